"""Joins the best solution of one island to the bound of another."""

from collections.abc import Sequence

import numpy as np

from skerry.islands.contracts.island import WORST, Score, Scored
from skerry.islands.contracts.ranking import Ranking
from skerry.problems.facility.bound.proof import BOUND


class BoundRanking(Ranking):
    def to_beat(self, held: Score) -> Score:
        """The island with the bound must report even while it is behind."""
        return WORST

    def best_of(self, candidates: Sequence[Scored]) -> Scored:
        best = min(candidates, key=lambda candidate: candidate.score[:2])
        bound = max(float(candidate.solution.get(BOUND, 0.0)) for candidate in candidates)
        if best.solution.get(BOUND) == bound:
            return best
        return Scored(best.score, best.solution | {BOUND: np.array(bound)})
