"""Searches a large supply one window at a time, as in Taillard's POPMUSIC (2003).

A window is a few dozen centres with their customers, so its cost does not grow with the map.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from skerry.islands.support.rng import below, uniform
from skerry.problems.centres.search.divided.improvement import Improver
from skerry.problems.centres.search.supply import Supply
from skerry.problems.centres.search.tuning import WindowTuning
from skerry.problems.common.geometry import closest, nearest

_MOST_CUSTOMERS = 40_000
_LEAST_CENTRES = 20
_MOST_CAPACITATED_PAIRS = 200_000
_TOURNAMENT = 4
_RELIEF_TOURNAMENT = 32
_CENTRES_IN_A_PATCH = 10


class Windows:
    """Changes the centres and the assignment of its `supply` in place. A window has `size` centres."""

    def __init__(self, supply: Supply, size: int) -> None:
        self.supply = replace(
            supply, centres=supply.centres.copy(), assignment=supply.assignment.astype(np.int32)
        )
        self.costs = supply.costs()
        """For each centre."""
        self._served = _grouped(np.arange(len(supply.assignment)), supply.assignment, len(supply.centres))
        self._size = size
        self.barred = np.zeros(0, np.int64)
        """Pinned centres that are left out of all windows, with their customers."""

    @property
    def in_a_sweep(self) -> float:
        return max(self.supply.movable / self._size, 1)

    def search_next(self, improver: Improver, visits: np.ndarray) -> None:
        """Round a centre that has had the fewest `visits`. Centres that have had none are only settled."""
        due = np.flatnonzero(visits == visits.min())
        seed = due[below(improver.rng, len(due))]
        if visits[seed] and len(overfull := self.supply.overfull()) and below(improver.rng, 2):
            self._relieve(overfull[below(improver.rng, len(overfull))], improver)
            return
        if visits[seed] and uniform(improver.rng) < improver.tuning.trade_share:
            self.trade(improver)
            return
        centres = self._around(seed, self._size)
        self._search(centres, improver.improved if visits[seed] else improver.settled)
        visits[centres[centres < len(visits)]] += 1

    def trade(self, improver: Improver) -> None:
        """One window of two distant patches, so that centres can leave the cheap one for the costly one.

        What a centre saves is in proportion to the cost of those around it, which so serves as its price.
        """
        drawn = [below(improver.rng, self.supply.movable) for _ in range(2 * _TOURNAMENT)]
        self._search(self._patches(drawn), improver.improved)

    def _relieve(self, overfull: int, improver: Improver) -> None:
        """One window with a centre that may lie far away, but is large or has much room."""
        room = self.supply.capacity
        assert room is not None
        if below(improver.rng, 2):
            room = room - self.supply.loads()
        drawn = [below(improver.rng, len(room)) for _ in range(_RELIEF_TOURNAMENT)]
        patches = [self._patch(overfull), self._patch(max(drawn, key=room.__getitem__))]
        self._search(np.union1d(*patches), improver.improved)

    def offers(self) -> np.ndarray:
        """The movable centres of about the cheapest patch and the costliest."""
        order = np.argsort(self.costs[: self.supply.movable], kind="stable")
        centres = self._patches([*order[:_TOURNAMENT], *order[-_TOURNAMENT:]])
        return centres[centres < self.supply.movable]

    def replace_pinned(self, is_outdated: np.ndarray, places: np.ndarray) -> None:
        """Some pinned centres go and others come. Their customers move to the nearest that there are then."""
        old = self.supply
        kept = np.flatnonzero(~is_outdated)
        orphans = old.served_by(np.flatnonzero(is_outdated))
        centres = np.vstack([old.centres[kept], places])
        assignment = (np.cumsum(~is_outdated, dtype=np.int32) - 1)[old.assignment]
        assignment[orphans] = nearest(centres, old.customers.vectors[orphans])
        self.supply = replace(old, centres=centres, assignment=assignment, pinned=len(centres) - old.movable)
        self._served = [self._served[centre] for centre in kept] + [orphans[:0]] * len(places)
        self.costs = np.append(self.costs[kept], np.zeros(len(places)))
        takers = np.unique(assignment[orphans])
        self._note(takers, np.concatenate([orphans, *(self._served[centre] for centre in takers)]))

    def _patches(self, seeds: list[int]) -> np.ndarray:
        """The cheapest and the costliest of the patches round these centres."""
        patches = sorted(map(self._patch, seeds), key=lambda patch: self.costs[patch].mean())
        return np.union1d(patches[0], patches[-1])

    def _patch(self, centre: int) -> np.ndarray:
        return self._around(centre, min(_CENTRES_IN_A_PATCH, self._size // 2))

    def _around(self, centre: int, count: int) -> np.ndarray:
        """In rising order, and with the centre itself, however many others share its place."""
        return np.union1d(closest(self.supply.centres, self.supply.centres[centre], count), [centre])

    def _search(self, centres: np.ndarray, improve: Callable[[Supply], Supply]) -> None:
        centres = np.setdiff1d(centres, self.barred)
        customers = np.concatenate([self._served[centre] for centre in centres])
        if not len(customers):
            return
        window = improve(self.supply.part(centres, customers))
        self.supply.centres[centres] = window.centres
        self.supply.assignment[customers] = centres[window.assignment]
        self._note(centres, customers)

    def _note(self, centres: np.ndarray, customers: np.ndarray) -> None:
        """Recount these centres, in rising order, which now serve these customers."""
        # In the order of a fresh count, so that a restored search has the same last digits.
        customers = np.sort(customers)
        self.costs[centres] = self.supply.costs(customers)[centres]
        ranks = np.searchsorted(centres, self.supply.assignment[customers])
        for centre, served in zip(centres, _grouped(customers, ranks, len(centres)), strict=False):
            self._served[centre] = served


def window_size(supply: Supply, tuning: WindowTuning) -> int:
    """In centres. Where each has very many customers, a window has fewer, so that it stays quick."""
    crowding = max(len(supply.assignment) / len(supply.centres), 1)
    if supply.capacity is None:
        return min(tuning.centres, max(int(_MOST_CUSTOMERS / crowding), _LEAST_CENTRES))
    return min(tuning.capacitated_centres, max(math.isqrt(int(_MOST_CAPACITATED_PAIRS / crowding)), 2))


def _grouped(customers: np.ndarray, assignment: np.ndarray, count: int) -> list[np.ndarray]:
    # NumPy sorts short integers by their digits, which is several times quicker.
    order = np.argsort(assignment.astype(np.min_scalar_type(count)), kind="stable")
    return np.split(customers[order], np.cumsum(np.bincount(assignment, minlength=count))[:-1])
