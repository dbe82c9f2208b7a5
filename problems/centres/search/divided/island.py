"""The island of one region, which improves one placement window by window.

Each region also holds its neighbours' customers near the border, and their centres, which it cannot move.
After each epoch it sends its own centres there as elites, so both sides go on fitting each other.
"""

from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.contracts.island import WORST, Arrays, Epoch, Island, Score, Status
from skerry.islands.support.rng import Rng
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.centres.search.divided.area import Area
from skerry.problems.centres.search.divided.improvement import Improver
from skerry.problems.centres.search.divided.windows import Windows, window_size
from skerry.problems.centres.search.supply import score_of
from skerry.problems.centres.search.tuning import WindowTuning

_EPOCHS_IN_AN_UNTIMED_ROUND = 2


@dataclass(frozen=True)
class Placement:
    centres: np.ndarray
    assignment: np.ndarray
    pinned_by: np.ndarray


@dataclass(frozen=True)
class RegionState:
    rng: np.ndarray
    placement: Placement
    best: Score
    visits: np.ndarray
    searched: int
    is_done: bool


class RegionIsland(Island):
    """A generation has as many windows as would cover the region."""

    def __init__(self, area: Area, rng: Rng, tuning: WindowTuning) -> None:
        self._area = area
        self._rng = rng
        self._tuning = tuning
        self._visits = np.full(area.supply.movable, int(not area.is_raw))
        self._best = WORST
        self._searched = 0
        self._is_done = False
        self._move_to(Placement(area.supply.centres, area.supply.assignment, area.pinned_by))

    def _move_to(self, placement: Placement) -> None:
        self._pinned_by = placement.pinned_by
        supply = replace(
            self._area.supply,
            centres=placement.centres,
            assignment=placement.assignment,
            pinned=len(placement.pinned_by),
        )
        self.windows = Windows(supply, window_size(self._area.supply, self._tuning))

    def _placement(self) -> Placement:
        return Placement(self.windows.supply.centres, self.windows.supply.assignment, self._pinned_by)

    def evolve(self, epoch: Epoch) -> None:
        improver = Improver(self._rng, self._tuning, epoch.expired)
        # Neighbours take turns, or each might give up a centre because the other has one nearby.
        must_wait = (self._pinned_by > self._area.number) == bool(epoch.number % 2)
        self.windows.barred = self.windows.supply.movable + np.flatnonzero(must_wait)
        # A fraction is carried over, or a region with one more centre might keep all others waiting.
        due = 0.0
        for _ in epoch.generations():
            due += self.windows.in_a_sweep
            while due > 0:
                self.windows.search_next(improver, self._visits)
                self._searched += 1
                due -= 1
                if epoch.expired():
                    break
        self._best = min(self._best, self.handed_on_score())
        self._is_done = epoch.progress() is None and epoch.number + 1 >= _EPOCHS_IN_AN_UNTIMED_ROUND

    def handed_on_score(self) -> Score:
        """Of its own customers, so that the regions' scores add up."""
        supply = self.windows.supply
        costs = self.windows.costs - supply.costs(slice(self._area.own_customers, None))
        return score_of(costs, supply.loads(), supply.capacity)

    def status(self) -> Status:
        return Status(self._best, self.handed_on_score().cost, 0.0, self._searched, self._is_done)

    def best(self) -> Arrays:
        """Of its best placement it keeps only the score, since the merge takes the present one."""
        return packed(self._placement())

    def emigrants(self, count: int, choice: str) -> Arrays:
        score = self.handed_on_score()
        return _migrants(self.best() | {"violation": np.array(score.violation)}, score.cost, count)

    def border_elites(self, neighbour: int) -> Arrays:
        supply = self.windows.supply
        serving = np.unique(supply.assignment[self._area.shared[neighbour]])
        elites = {
            "elites": supply.centres[serving[serving < supply.movable]],
            "from": np.array(self._area.number),
        }
        return _migrants(elites, self.handed_on_score().cost, 1)

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        (cost,) = migrants.pop("cost")
        migrant = {name: rows[0] for name, rows in migrants.items() if name != "violation"}
        if "elites" in migrant:
            return [self._pin(migrant["elites"], int(migrant["from"]))]
        is_better = Score(migrants["violation"][0], cost) < self.handed_on_score()
        if is_better:
            self._move_to(unpacked(Placement, migrant))
        return [bool(is_better)]

    def _pin(self, elites: np.ndarray, source: int) -> bool:
        """They take the place of that region's earlier centres. False if none has moved."""
        supply = self.windows.supply
        is_outdated = np.append(np.zeros(supply.movable, bool), self._pinned_by == source)
        if np.array_equal(supply.centres[is_outdated], elites):
            return False
        self.windows.replace_pinned(is_outdated, elites)
        self._pinned_by = np.append(self._pinned_by[self._pinned_by != source], np.full(len(elites), source))
        return True

    def save(self) -> Arrays:
        return packed(
            RegionState(self._rng, self._placement(), self._best, self._visits, self._searched, self._is_done)
        )

    def restore(self, state: Arrays) -> None:
        saved = unpacked(RegionState, state)
        self._rng[:] = saved.rng
        self._best = saved.best
        self._visits = saved.visits
        self._searched = saved.searched
        self._is_done = saved.is_done
        self._move_to(saved.placement)


def _migrants(member: Arrays, cost: float, count: int) -> Arrays:
    """The member as one row, or as none if `count` is 0."""
    return {name: array[None][:count] for name, array in (member | {"cost": np.array(cost)}).items()}
