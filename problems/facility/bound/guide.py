"""What the bound's prices say about a good solution (Avella, Boccia, Salerno and Vasilyev 2012)."""

from dataclasses import dataclass, replace

import numpy as np

from skerry.problems.facility.bound.relaxation import cheapest_sites
from skerry.problems.facility.model import Model


@dataclass(frozen=True)
class Guide:
    prices: np.ndarray
    """By customer."""
    shares: np.ndarray
    """How far each site is open in the linear programme."""
    regrets: np.ndarray
    """Low for the sites that matter."""
    worth: float
    """What a typical open site earns."""
    site_price: float
    """What one more site would save, where their number is limited."""

    @classmethod
    def of(cls, model: Model, prices: np.ndarray, shares: np.ndarray, net_costs: np.ndarray) -> "Guide":
        rules = model.rules
        opened = cheapest_sites(rules, net_costs)
        worth = max(float((model.fixed - net_costs)[opened].mean()), 0.0)
        chosen = opened[rules.free[opened]]
        site_price = 0.0
        if len(chosen) and len(opened) in (rules.least, rules.most):
            site_price = -float(net_costs[chosen].max())
        return cls(prices, shares.copy(), net_costs - worth * shares, worth, site_price)

    def part(self, customers: np.ndarray, sites: np.ndarray) -> "Guide":
        return replace(
            self, prices=self.prices[customers], shares=self.shares[sites], regrets=self.regrets[sites]
        )
