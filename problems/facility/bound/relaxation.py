"""The Lagrangian relaxation of the rule that each customer is supplied exactly once.

Each customer offers a price. A site earns what the prices exceed its supply costs by, as far as its
capacity goes, and the sites open that gain most. Whatever the prices, no solution costs less than their sum
less those gains. The best prices give the bound of the linear programme.
"""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.problems.facility.model import Model, Rules
from skerry.problems.facility.pairs import Pairs

_KNAPSACK_STEPS = 30
_TURN = 0.1
_LEAD = 0.15
"""The weight of the latest subgradient beside the mean, which damps the swings."""
_FALL = 0.75
_ROUNDING = 1e-13


class Takings(NamedTuple):
    """By site."""

    earnings: np.ndarray
    rents: np.ndarray
    """What a customer must offer for each unit of demand, above its cost, to get a place."""
    last_shares: np.ndarray
    """How much of their demand those get who offer just that."""


class Relaxed(NamedTuple):
    bound: float
    net_costs: np.ndarray
    """Each site's fixed cost less its earnings."""
    opened: np.ndarray
    unmet: np.ndarray
    """The share of each customer's demand that is left over, or negative if it gets more: a subgradient."""


def relaxed(model: Model, pairs: Pairs, prices: np.ndarray, fixed: np.ndarray) -> Relaxed:
    """`pairs` has a row for each site, with every customer whose price is above the cost."""
    found = takings(model, pairs, prices, model.capacity)
    net_costs = fixed - found.earnings
    opened = cheapest_sites(model.rules, net_costs)
    unmet = np.ones(len(prices))
    _supply(pairs, prices, _writable(model.demand), found, opened, unmet)
    return Relaxed(safe_sum(prices, net_costs[opened]), net_costs, opened, unmet)


def ascend(
    prices: np.ndarray, heading: np.ndarray, unmet: np.ndarray, limits: np.ndarray, step: float
) -> None:
    """Move each price, by a share of its limit, along a running mean of the subgradients."""
    heading += _TURN * (unmet - heading)
    # Dozens of sites may rush at one town, whose prices would crash and take long to recover.
    # Holding them up is a bias, so it fades as the steps shrink.
    prices += step * limits * np.maximum(heading + _LEAD * unmet, -_FALL / step**0.2)
    np.clip(prices, 0.0, limits, out=prices)


def safe_sum(prices: np.ndarray, net_costs: np.ndarray) -> float:
    """The bound, lowered by more than rounding can have added."""
    return float(prices.sum() * (1 - _ROUNDING) + net_costs.sum() - _ROUNDING * np.abs(net_costs).sum())


def takings(model: Model, pairs: Pairs, prices: np.ndarray, capacity: np.ndarray) -> Takings:
    """`capacity` is that of the sites in `pairs`."""
    found = Takings(*np.zeros((3, len(capacity))))
    if model.sourcing == "none":
        _earn_freely(pairs, prices, found.earnings)
    else:
        _earn_within(pairs, prices, _writable(model.demand), _writable(capacity), found)
    return found


def cheapest_sites(rules: Rules, net_costs: np.ndarray) -> np.ndarray:
    """The set that keeps the rules at the least net cost."""
    keys = net_costs.copy()
    keys[rules.forced] = -np.inf
    keys[rules.shut] = np.inf
    count = min(max(int(np.count_nonzero(keys < 0)), rules.least), rules.most)
    # Ties go by place, since the order of a partition depends on the processor.
    last = np.partition(keys, count - 1)[count - 1]
    below = np.flatnonzero(keys < last)
    return np.concatenate([below, np.flatnonzero(keys == last)[: count - len(below)]])


def _writable(values: np.ndarray) -> np.ndarray:
    """Actors get read-only arrays, for which a kernel would be compiled again."""
    return np.require(values, float, ["C", "W"])


@hot
def _earn_freely(pairs: Pairs, prices: np.ndarray, earnings: np.ndarray) -> None:
    for site in range(len(earnings)):
        earned = 0.0
        for pair in range(np.uint64(pairs.starts[site]), np.uint64(pairs.starts[site + 1])):
            earned += max(prices[pairs.partners[pair]] - pairs.costs[pair], 0.0)
        earnings[site] = earned


@inlined
def _offers_above(
    pairs: Pairs, prices: np.ndarray, demand: np.ndarray, site: int, rent: float
) -> tuple[float, float]:
    """The margins and the demand of the customers who can pay a rent."""
    margins = 0.0
    load = 0.0
    for pair in range(np.uint64(pairs.starts[site]), np.uint64(pairs.starts[site + 1])):
        customer = pairs.partners[pair]
        margin = prices[customer] - pairs.costs[pair]
        pays = margin > rent * demand[customer]
        margins += margin * pays
        load += demand[customer] * pays
    return margins, load


@hot
def _earn_within(
    pairs: Pairs, prices: np.ndarray, demand: np.ndarray, capacity: np.ndarray, found: Takings
) -> None:
    """A fractional knapsack for each site, by cutting planes on its rent. Any rent gives an upper bound."""
    for site in range(len(capacity)):
        room = capacity[site]
        over_margins, over_load = _offers_above(pairs, prices, demand, site, 0.0)
        found.earnings[site] = over_margins
        if over_load <= room:
            continue
        under_margins = 0.0
        under_load = 0.0
        for _ in range(_KNAPSACK_STEPS):
            rent = (over_margins - under_margins) / (over_load - under_load)
            margins, load = _offers_above(pairs, prices, demand, site, rent)
            found.earnings[site] = margins + rent * (room - load)
            found.rents[site] = rent
            if load >= over_load or (load <= under_load and margins <= under_margins):
                break
            if load > room:
                over_margins = margins
                over_load = load
            else:
                under_margins = margins
                under_load = load
        found.last_shares[site] = (room - under_load) / (over_load - under_load)


@hot
def _supply(
    pairs: Pairs, prices: np.ndarray, demand: np.ndarray, found: Takings, rows: np.ndarray, unmet: np.ndarray
) -> None:
    for site in rows:
        if found.rents[site] == 0 and found.last_shares[site] == 0:
            # The usual case needs no demands, and is twice as quick.
            for pair in range(np.uint64(pairs.starts[site]), np.uint64(pairs.starts[site + 1])):
                customer = pairs.partners[pair]
                unmet[customer] -= prices[customer] > pairs.costs[pair]
            continue
        low = found.rents[site] * (1 - 1e-9)
        high = found.rents[site] * (1 + 1e-9)
        for pair in range(np.uint64(pairs.starts[site]), np.uint64(pairs.starts[site + 1])):
            customer = pairs.partners[pair]
            margin = prices[customer] - pairs.costs[pair]
            is_in = margin > high * demand[customer]
            is_last = margin > low * demand[customer]
            unmet[customer] -= max(1.0 * is_in, found.last_shares[site] * is_last)
