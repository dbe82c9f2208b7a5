"""A first set of sites for a large map without capacities: one in the middle of each run of customers."""

import numpy as np

from skerry.problems.facility.bound.priced import worth_of_a_site
from skerry.problems.facility.curve import middles, runs
from skerry.problems.facility.model import MapModel
from skerry.problems.facility.search.guided.siting import Siting, nearest_among

_SAMPLED_CUSTOMERS = 20_000
_SAMPLED_PER_SITE = 20
_ESTIMATES = 3
_CHOICE = 5


def first_sites(model: MapModel) -> np.ndarray:
    """The customers must be in the curve's order."""
    return _spread(model, likely_count(model))


def likely_count(model: MapModel) -> int:
    """The number of sites at which one more saves about what it costs."""
    rules = model.rules
    fixed = model.fixed[~rules.shut]
    most = max(min(rules.most, len(model.demand)), rules.least)
    if rules.least == most or not fixed.any():
        return most
    customers = len(model.demand)
    count = int(np.clip(np.sqrt(customers), rules.least, most))
    totals = {}
    for _ in range(_ESTIMATES):
        stride = 1 + customers // max(_SAMPLED_CUSTOMERS, _SAMPLED_PER_SITE * count)
        sample = model.of_customers(np.arange(0, customers, stride), stride)
        siting = Siting.of(sample, _spread(sample, count))
        # The more sites there are to choose from, the cheaper are those that open.
        price = np.quantile(fixed, min(_CHOICE * count / len(fixed), 0.5)) or fixed.mean()
        totals[count] = siting.costs.sum() + count * price
        factor = (worth_of_a_site(siting.costs, siting.is_open) / price) ** (2 / 3)
        count = int(np.clip(count * factor, rules.least, most))
    return min(totals, key=totals.__getitem__)


def _spread(model: MapModel, count: int) -> np.ndarray:
    rules = model.rules
    costs = model.costs
    is_open = rules.forced.copy()
    if wanted := count - int(is_open.sum()):
        is_open[nearest_among(model, ~rules.shut, middles(costs, runs(costs, wanted)))] = True
    # Several runs may have chosen one site.
    if missing := count - np.count_nonzero(is_open):
        neediest = np.argsort(-Siting.of(model, is_open).costs, kind="stable")[:missing]
        is_open[nearest_among(model, rules.free & ~is_open, costs.customers[neediest])] = True
    closed = np.flatnonzero(rules.free & ~is_open)
    is_open[closed[np.argsort(model.fixed[closed], kind="stable")[: count - np.count_nonzero(is_open)]]] = (
        True
    )
    return is_open
