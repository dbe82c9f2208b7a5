"""The local search of one window."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.support.rng import Rng, below
from skerry.problems.centres.search.cells import cells_of
from skerry.problems.centres.search.clusters import assignment_of, new_clusters, new_work, settle
from skerry.problems.centres.search.relocation import TRIAL_TOLERANCE, Effort, relocate
from skerry.problems.centres.search.supply import Supply
from skerry.problems.centres.search.tuning import WindowTuning
from skerry.problems.common.geometry import nearest

_SETTLING_ROUNDS = 20
_TRIALS_PER_CLOCK_CHECK = 8
_MOST_ALTERNATIONS = 5
_CUSTOMERS_PER_CELL = 5
"""With fewer, a summary does not pay."""
_MOST_EXTRA_TRIALS = 8
"""A summary gets up to this many times the trials, since it must be made and then refined."""


@dataclass(frozen=True)
class Improver:
    """What it gives is worse than the window only while there is `tuning.heat`."""

    rng: Rng
    tuning: WindowTuning
    expired: Callable[[], bool] = lambda: False

    def settled(self, window: Supply) -> Supply:
        """By alternation alone."""
        if window.capacity is None:
            return self._relocated(window, 0)
        return min(window, self._alternated(window), key=Supply.score)

    def improved(self, window: Supply) -> Supply:
        if len(window.centres) == 1:
            return self.settled(window)
        if window.capacity is not None:
            best = self.settled(window)
            changed = self._with_a_swap(best) or self._with_a_jump(best)
            return min(best, self._alternated(changed), key=Supply.score)
        trials = round(self.tuning.trials * window.movable)
        cells = self.tuning.cells * len(window.centres)
        crowding = len(window.assignment) // cells
        if crowding < _CUSTOMERS_PER_CELL:
            return self._relocated(window, trials)
        summary, of_customers = cells_of(window.customers, cells)
        coarse = replace(window, customers=summary, assignment=nearest(window.centres, summary.vectors))
        coarse = self._relocated(coarse, trials * min(crowding, _MOST_EXTRA_TRIALS))
        found = replace(window, centres=coarse.centres, assignment=coarse.assignment[of_customers])
        return min(window, self.settled(found), key=Supply.score)

    def _relocated(self, window: Supply, trials: int) -> Supply:
        clusters = new_clusters(window.centres, window.assignment)
        trial = new_clusters(window.centres, window.assignment)
        work = new_work(len(window.assignment), len(window.centres), window.pinned)
        settle(window.customers, clusters, work, _SETTLING_ROUNDS, TRIAL_TOLERANCE)
        for done in range(0, trials, _TRIALS_PER_CLOCK_CHECK):
            if self.expired():
                break
            effort = Effort(
                min(trials - done, _TRIALS_PER_CLOCK_CHECK), self.tuning.patience, self.tuning.heat
            )
            relocate(window.customers, clusters, trial, work, self.rng, effort)
        return replace(window, centres=clusters.centres, assignment=assignment_of(clusters))

    def _with_a_swap(self, window: Supply) -> Supply | None:
        """An overfull centre changes places with a larger one, if there are such."""
        assert window.capacity is not None
        overfull = window.overfull()
        if not len(overfull):
            return None
        small = overfull[below(self.rng, len(overfull))]
        larger = np.flatnonzero(window.capacity > window.capacity[small])
        if not len(larger):
            return None
        large = larger[below(self.rng, len(larger))]
        centres = window.centres.copy()
        centres[[small, large]] = centres[[large, small]]
        return replace(window, centres=centres)

    def _with_a_jump(self, window: Supply) -> Supply:
        """A cheap centre lands on a customer of a costly one."""
        costs = window.costs()
        movers = [below(self.rng, len(costs)) for _ in range(2)]
        targets = [below(self.rng, len(window.assignment)) for _ in range(2)]
        target = max(targets, key=lambda customer: costs[window.assignment[customer]])
        centres = window.centres.copy()
        centres[min(movers, key=costs.__getitem__)] = window.customers.vectors[target]
        return replace(window, centres=centres)

    def _alternated(self, window: Supply) -> Supply:
        best = window.alternated(self.rng)
        for _ in range(_MOST_ALTERNATIONS):
            if self.expired():
                break
            following = best.alternated(self.rng)
            if np.array_equal(following.assignment, best.assignment) or following.score() >= best.score():
                break
            best = following
        return best
