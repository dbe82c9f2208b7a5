"""Whom the prices are for: the customers or groups of them, in an order that is quick to search."""

import numpy as np

from skerry.problems.facility.allocation import Allocation
from skerry.problems.facility.bound.audit import Auditor
from skerry.problems.facility.curve import curve_order, grouped, runs
from skerry.problems.facility.model import MapModel, Model

_MOST_PAIRS = 10_000_000
_GROUPED_PAIRS = 5_000_000
_OVERHEAD = 10
"""A customer's own work, in pairs."""
_GROUPS_PER_OPEN_SITE = (15, 500)


class Priced:
    """A customer's price reaches about as many sites as there are for each open one.

    Where that makes too many pairs, neighbouring customers are priced as one.
    """

    def __init__(self, model: Model, opened: int) -> None:
        customers = len(model.demand)
        self.has_whole_costs = _has_whole_costs(model)
        self.order = np.arange(customers)
        self.site_places = np.arange(len(model.fixed))
        self.model = model
        self.auditor: Auditor | None = None
        """Only where customers are priced in groups."""
        self._groups = np.arange(customers)
        self._portions = np.ones(customers)
        if not isinstance(model, MapModel):
            return
        self.order = curve_order(model.costs)
        sites = curve_order(model.costs, of_sites=True)
        self.site_places[sites] = np.arange(len(sites))
        ordered = model.of_customers(self.order).of_sites(sites, model.rules.least, model.rules.most)
        self.model = ordered
        reach = len(model.fixed) / opened + _OVERHEAD
        count = opened * int(np.clip(_GROUPED_PAIRS / reach / opened, *_GROUPS_PER_OPEN_SITE))
        if customers * reach > _MOST_PAIRS and 2 * count <= customers:
            self._groups = runs(ordered.costs, count)
            self.model = rough = grouped(ordered, self._groups)
            self._portions = ordered.costs.weights / np.maximum(rough.costs.weights, 1e-300)[self._groups]
            self.auditor = Auditor(ordered, self._groups, opened)

    def gathered(self, prices: np.ndarray) -> np.ndarray:
        """From the customers' prices, in their own order, to those of `model`."""
        return np.bincount(self._groups, prices[self.order])

    def spread(self, prices: np.ndarray) -> np.ndarray:
        """The way back."""
        spread = np.empty(len(self.order))
        spread[self.order] = self._portions * prices[self._groups]
        return spread


def first_prices(model: Model, start: Allocation) -> np.ndarray:
    """The customers of each open site share its costs by their demand. None offers less than it pays."""
    supply = start.supply
    paid = model.row_costs(supply)
    totals = np.bincount(supply.sites, paid, len(model.fixed)) + model.fixed
    if model.rules.limits_count:
        totals += worth_of_a_site(paid, start.is_open)
    weights = supply.shares * (model.demand[supply.customers] + 1e-3 * (model.demand.mean() or 1.0))
    offers = totals[supply.sites] * weights / np.bincount(supply.sites, weights)[supply.sites]
    return np.bincount(supply.customers, np.maximum(offers, paid), len(model.demand))


def worth_of_a_site(paid: np.ndarray, is_open: np.ndarray) -> float:
    """On a map the supply cost falls with the square root of the sites' number, so one more saves this."""
    return float(paid.sum() / (2 * np.count_nonzero(is_open)))


def _has_whole_costs(model: Model) -> bool:
    """Then so has every solution, and a bound may be rounded up."""
    if model.sourcing == "split" or (model.fixed % 1).any():
        return False
    if isinstance(model, MapModel):
        return model.costs.rounding != "exact" and not (model.costs.weights % 1).any()
    return bool((np.floor(model.matrix()) == model.matrix()).all())
