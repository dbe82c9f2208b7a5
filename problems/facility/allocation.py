"""A whole solution, open sites and supply, in the fixed shape that members and checkpoints need."""

from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Arrays, Score
from skerry.islands.memetic.breeder import Member
from skerry.problems.common.geometry import nearest
from skerry.problems.facility.model import Distances, Model, Supply
from skerry.problems.location.transport import overflow, transport


class Allocation(NamedTuple):
    is_open: np.ndarray
    supply: Supply


def most_rows(model: Model) -> int:
    """A cheapest split supply needs at most one more row for each site; ties may take a few more."""
    return len(model.demand) + (3 * len(model.fixed) if model.sourcing == "split" else 0)


def score(model: Model, allocation: Allocation) -> Score:
    excess = 0.0 if model.sourcing == "none" else overflow(model.loads(allocation.supply), model.capacity)
    return Score(
        excess, float(model.fixed[allocation.is_open].sum() + model.row_costs(allocation.supply).sum())
    )


def packed(model: Model, allocation: Allocation, length: int | None = None) -> Member:
    padding = (0, (length or most_rows(model)) - len(allocation.supply.sites))
    customers, sites, shares = (np.pad(column, padding) for column in allocation.supply)
    rows = {"customers": customers.astype(np.int32), "sites": sites.astype(np.int32), "shares": shares}
    return Member(score(model, allocation), {"open": allocation.is_open, **rows})


def unpacked(model: Model, arrays: Arrays) -> Allocation:
    """From any member. Where it holds only the open sites, their cheapest supply follows."""
    is_open = arrays["open"]
    if "shares" in arrays:
        supply = Supply(arrays["customers"], arrays["sites"], arrays["shares"])
        return Allocation(is_open, supply.rows(supply.shares > 0))
    if "sites" in arrays:
        return Allocation(is_open, Supply.whole(arrays["sites"]))
    return Allocation(is_open, cheapest_supply(model, is_open))


def cheapest_supply(model: Model, is_open: np.ndarray) -> Supply:
    opened = np.flatnonzero(is_open)
    if model.sourcing == "none" and isinstance(model.costs, Distances):
        return Supply.whole(opened[nearest(model.costs.sites[opened], model.costs.customers)])
    costs = model.between(np.arange(len(model.demand))[:, None], opened)
    if model.sourcing == "none":
        return Supply.whole(opened[costs.argmin(axis=1)])
    shares = transport(costs, model.demand, model.capacity[opened]).shares
    customers, places = np.nonzero(shares > 1e-12)
    return Supply(customers, opened[places], shares[customers, places])
