"""Improves a map too large for a cost matrix one window at a time: a few open sites and their customers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Epoch, Score
from skerry.islands.memetic.breeder import Breeder, Member
from skerry.islands.support.rng import Rng, numpy_generator
from skerry.problems.facility.allocation import (
    Allocation,
    cheapest_supply,
    most_rows,
    packed,
    score,
    unpacked,
)
from skerry.problems.facility.model import MapModel, Model, Supply
from skerry.problems.facility.search.breeding import repaired, set_distances
from skerry.problems.facility.search.capacitated import CapacitatedSearch, Effort
from skerry.problems.facility.search.move_costs import ranked_costs
from skerry.problems.facility.search.parts import Part
from skerry.problems.facility.search.tabu import TabuSearch


class Size(NamedTuple):
    customers: int
    opened: int
    cells: int


_UNCAPACITATED = Size(customers=2000, opened=40, cells=200_000)
_CAPACITATED = Size(customers=600, opened=16, cells=40_000)
_CANDIDATES = (12, 150)
_WINDOWS_PER_CHILD = 16
_PATIENCE = 12
_EFFORT = Effort(tries=6, quick_rounds=6, final_rounds=30)


class WindowBreeder(Breeder):
    def __init__(self, model: MapModel, start: Allocation, windows: int = _WINDOWS_PER_CHILD) -> None:
        self._model = model
        self._distances = model.costs
        self._windows = windows
        self._rows = max(most_rows(model), len(start.supply.sites))
        self._start = start
        self._size = _UNCAPACITATED if model.sourcing == "none" else _CAPACITATED

    def create(self, rng: Rng, epoch: Epoch) -> Member:
        return self._improved(self._start, rng, epoch)

    def breed(self, first: Member, second: Member, rng: Rng, epoch: Epoch) -> Member:
        parents = sorted([first, second], key=lambda member: member.score)
        return self._improved(
            better_parts(self._model, *(unpacked(self._model, parent.arrays) for parent in parents)),
            rng,
            epoch,
        )

    def distance(self, first: Member, second: Member) -> float:
        return self.distances(first, [second])[0]

    def distances(self, member: Member, others: Sequence[Member]) -> Sequence[float]:
        return set_distances(member, others)

    def _improved(self, allocation: Allocation, rng: Rng, epoch: Epoch) -> Member:
        model = self._model
        generator = numpy_generator(rng)
        for _ in range(self._windows):
            if epoch.expired():
                break
            allocation = self._solve_window(allocation, self._window_sites(allocation, generator), rng, epoch)
        if model.sourcing == "none":
            allocation = Allocation(allocation.is_open, cheapest_supply(model, allocation.is_open))
        return packed(model, allocation, self._rows)

    def _window_sites(self, allocation: Allocation, generator: np.random.Generator) -> np.ndarray:
        """Open sites round a costly customer and its site, and some closed ones among them."""
        vectors = self._distances.sites
        rules = self._model.rules
        # A second region lets a site move across the map when their number is bound.
        is_bound = np.count_nonzero(allocation.is_open) in (rules.least, rules.most)
        foci = [
            self._focus(allocation.supply, generator)
            for _ in range(2 if is_bound and generator.random() < 0.3 else 1)
        ]
        remoteness = np.square(vectors[:, None] - np.concatenate(foci)).sum(axis=2).min(axis=1)
        by_remoteness = np.argsort(remoteness, kind="stable")
        opened = by_remoteness[allocation.is_open[by_remoteness]]
        served = np.bincount(allocation.supply.sites, minlength=len(vectors))[opened].cumsum()
        fitting = min(int(np.searchsorted(served, self._size.customers)), self._size.opened)
        count = min(max(fitting, int(generator.integers(2, 8))), len(opened))

        closed = by_remoteness[(rules.free & ~allocation.is_open)[by_remoteness]]
        wanted = int(np.clip(self._size.cells // max(served[count - 1], 1), *_CANDIDATES))
        border = remoteness[opened[count]] if count < len(opened) else np.inf
        closed = closed[: max(np.count_nonzero(remoteness[closed] <= border), wanted)]
        gaps = np.square(vectors[closed, None] - vectors[opened[:count]]).sum(axis=2).min(axis=1)
        # Sites next to open ones are the likeliest gains, but every site must be drawn at times.
        draws = generator.exponential(size=len(closed)) * np.sqrt(gaps)
        return np.append(opened[:count], closed[np.argsort(draws, kind="stable")[:wanted]])

    def _focus(self, supply: Supply, generator: np.random.Generator) -> np.ndarray:
        drawn = supply.rows(generator.integers(len(supply.sites), size=generator.choice([1, 1, 4, 64])))
        row = self._model.row_costs(drawn).argmax()
        return np.array(
            [self._distances.customers[drawn.customers[row]], self._distances.sites[drawn.sites[row]]]
        )

    def _solve_window(self, allocation: Allocation, sites: np.ndarray, rng: Rng, epoch: Epoch) -> Allocation:
        part = Part.of(self._model, allocation, sites)
        if not len(part.customers):
            return allocation
        window = part.model.with_matrix()
        to_beat = score(window, part.start)
        found = _search(window, part.start.is_open, to_beat, rng, epoch)
        if found.score >= to_beat:
            return allocation
        chosen, inside = unpacked(window, found.arrays)
        is_outside = ~np.isin(allocation.supply.sites, sites, kind="table")
        supply = allocation.supply.rows(is_outside).joined(part.outward(inside))
        is_open = allocation.is_open.copy()
        is_open[sites] = chosen
        return Allocation(is_open, supply) if len(supply.sites) <= self._rows else allocation


def _search(window: Model, is_open: np.ndarray, to_beat: Score, rng: Rng, epoch: Epoch) -> Member:
    if window.sourcing == "none":  # Only in the runs of earlier releases.
        return TabuSearch(window, ranked_costs(window), _PATIENCE).improve(is_open, rng, epoch)
    generator = numpy_generator(rng)
    is_open[generator.integers(np.count_nonzero(is_open), size=generator.integers(3))] = False
    return CapacitatedSearch(window, _EFFORT).improve(
        repaired(window, is_open, generator), rng, epoch, to_beat
    )


def better_parts(model: Model, best: Allocation, other: Allocation) -> Allocation:
    """Split the sites into groups that the two supply independently, and take the cheaper of each group."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    if best.is_open is other.is_open:
        return best
    shape = (len(model.demand), len(model.fixed))
    own, theirs = (csr_array((rows.shares, rows[:2]), shape) for rows in (best.supply, other.supply))
    links = (own + theirs)[np.flatnonzero(abs(own - theirs).sum(axis=1))]
    groups = connected_components(links.T @ links, directed=False)[1]
    own_costs, their_costs = (
        np.bincount(groups, model.fixed * is_open + np.bincount(rows.sites, model.row_costs(rows), shape[1]))
        for is_open, rows in (best, other)
    )
    switches = (their_costs < own_costs)[groups]
    child = Allocation(
        np.where(switches, other.is_open, best.is_open),
        best.supply.rows(~switches[best.supply.sites]).joined(
            other.supply.rows(switches[other.supply.sites])
        ),
    )
    is_valid = model.rules.least <= np.count_nonzero(child.is_open) <= model.rules.most
    is_valid &= len(child.supply.sites) <= most_rows(model)
    return child if is_valid and score(model, child) < score(model, best) else best
