"""Makes a bound of the prices of groups, by finding the most that each site can earn from the real customers.

Every site is tried on coarse cells of customers, which overstate its earnings. Only the sites that then seem
to gain most go on to finer cells, and at last to the customers themselves. The bound holds after every step.
"""

import functools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from skerry.problems.common.geometry import Surface
from skerry.problems.facility.bound.relaxation import cheapest_sites, safe_sum, takings
from skerry.problems.facility.model import ROUNDING_OFFSETS, MapModel
from skerry.problems.facility.pairs import pairs_within

_PAIRS_PER_STEP = 3_000_000
_MOST_PAIRS = 1e9
_PARTS_OF_A_CELL = 4
_ROUGH_DEPTH = 2
_SAFETY = 1e-9


@dataclass
class Audit:
    ceilings: np.ndarray
    """No site earns more."""
    depths: np.ndarray
    """The number of levels on which each site has been tried."""
    last_depth: int
    pairs: float = 0.0
    """Listed so far."""


class Level(NamedTuple):
    """Customers from whom every site earns at least as much as from the real ones."""

    model: MapModel
    groups: np.ndarray
    extra_reach: np.ndarray
    """A price is a customer's weight times a distance, which is this much longer than its group's."""

    def prices(self, reaches: np.ndarray) -> np.ndarray:
        return self.model.costs.weights * (reaches[self.groups] + self.extra_reach)


class Step(NamedTuple):
    bound: float
    pairs: int
    is_last: bool


class Auditor:
    """The customers of a group share its price by their weights. `opened` is a guess at the open sites."""

    def __init__(self, model: MapModel, groups: np.ndarray, opened: int) -> None:
        self._real = Level(model, groups, np.zeros(len(groups)))
        self._opened = opened
        self._group_weights = np.bincount(groups, model.costs.weights)
        self._paying = np.flatnonzero(model.costs.weights)
        crowding = max(len(self._paying) / len(self._group_weights), 1)
        self._coarse_levels = int(math.log(crowding, _PARTS_OF_A_CELL))
        self._level = functools.cache(self._made_level)

    def begin(self, is_rough: bool) -> Audit:
        sites = len(self._real.model.fixed)
        last_depth = self._coarse_levels + 1
        if is_rough:
            last_depth = min(last_depth, _ROUGH_DEPTH)
        return Audit(np.full(sites, np.inf), np.zeros(sites, np.int64), last_depth)

    def step(self, audit: Audit, group_prices: np.ndarray) -> Step:
        """Takes the most promising sites of one depth a level further."""
        model = self._real.model
        reaches = np.zeros(len(group_prices))
        np.divide(group_prices, self._group_weights, out=reaches, where=self._group_weights > 0)
        depth = self._due_depth(audit)
        level = self._level(depth)
        sites = self._promising(audit, depth, 1 + _PAIRS_PER_STEP * self._opened // len(level.groups))
        prices = level.prices(reaches)
        pairs = pairs_within(level.model, prices, sites)
        earnings = takings(level.model, pairs, prices, model.capacity[sites]).earnings
        audit.ceilings[sites] = np.minimum(audit.ceilings[sites], earnings)
        audit.depths[sites] += 1
        audit.pairs += len(pairs.costs)

        net_costs = model.fixed - audit.ceilings
        bound = safe_sum(self._real.prices(reaches), net_costs[cheapest_sites(model.rules, net_costs)])
        due = self._due_depth(audit)
        is_last = due == audit.last_depth or (due > 0 and audit.pairs > _MOST_PAIRS)
        return Step(max(bound, 0.0), len(pairs.costs), is_last)

    def _due_depth(self, audit: Audit) -> int:
        """The least among the sites that the bound now counts on."""
        model = self._real.model
        return int(audit.depths[cheapest_sites(model.rules, model.fixed - audit.ceilings)].min())

    def _promising(self, audit: Audit, depth: int, count: int) -> np.ndarray:
        model = self._real.model
        sites = np.flatnonzero((audit.depths == depth) & ~model.rules.shut)
        if len(sites) <= count:
            return sites
        keys = np.where(model.rules.forced, -np.inf, model.fixed - audit.ceilings)[sites]
        return sites[keys <= np.partition(keys, count - 1)[count - 1]][:count]

    def _made_level(self, depth: int) -> Level:
        if depth == self._coarse_levels:
            return self._real
        model = self._real.model.of_customers(self._paying)
        groups = self._real.groups[self._paying]
        cells = _renumbered(groups)
        for _ in range(depth):
            is_beyond = model.costs.customers > _centres(model, cells)[cells]
            cells = _renumbered(8 * cells + is_beyond @ [1, 2, 4])
        return _stand_ins(model, groups, cells)


def _renumbered(cells: np.ndarray) -> np.ndarray:
    return (np.cumsum(np.bincount(cells) > 0) - 1)[cells]


def _centres(model: MapModel, cells: np.ndarray) -> np.ndarray:
    """Exactly those of gravity, on which the ceilings depend."""
    weights = model.costs.weights
    sums = np.column_stack([np.bincount(cells, weights * axis) for axis in model.costs.customers.T])
    return sums / np.bincount(cells, weights)[:, None]


def _stand_ins(model: MapModel, groups: np.ndarray, cells: np.ndarray) -> Level:
    """Each cell becomes two halves at its centre, which reach its radius further and less far.

    Seen from any site, the cell's customers are within that radius of the centre's distance, and on average
    no nearer. Earnings are convex in the distance, so they are highest with half at each extreme.
    That holds at any rent too, since demands are in proportion to weights.
    """
    costs = model.costs
    centres = _centres(model, cells)
    radii = np.zeros(len(centres))
    np.maximum.at(radii, cells, np.linalg.norm(costs.customers - centres[cells], axis=1))
    cell_groups = np.zeros(len(centres), np.int64)
    cell_groups[cells] = groups
    # The halves pay for chords, which are shorter than arcs, less all that rounding can take off.
    discount = _SAFETY * np.abs(costs.customers).max()
    if costs.rounding != "exact":
        discount += 1 - ROUNDING_OFFSETS[costs.rounding]
    halves = replace(
        costs,
        surface=Surface(False),
        customers=centres.repeat(2, axis=0),
        weights=np.bincount(cells, costs.weights).repeat(2) / 2,
        rounding="exact",
    )
    demand = np.bincount(cells, model.demand).repeat(2) / 2
    extra_reach = np.outer(radii, [1, -1]).ravel() + discount
    return Level(replace(model, costs=halves, demand=demand), cell_groups.repeat(2), extra_reach)
