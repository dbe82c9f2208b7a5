"""Ranks the results of a search with several objectives, where each island's best is a front."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import WORST, Arrays, Score, Scored
from skerry.islands.contracts.ranking import Ranking
from skerry.islands.pareto.union import score_against, united


@dataclass(frozen=True)
class FrontRanking(Ranking):
    """The run's best is the union of the fronts, scored as a set by its negated hypervolume."""

    size: int
    reference: np.ndarray | None
    known: tuple[Arrays, ...] = ()
    """Results that the user gave, of which the islands hold only the few that they start from."""

    def to_beat(self, held: Score) -> Score:
        """Any front may add to the union."""
        return WORST

    def best_of(self, candidates: Sequence[Scored]) -> Scored:
        fronts = [candidate.solution for candidate in candidates]
        return united([*fronts, *self.known], self.size, self.reference)

    def island_score(self, own: Score, sent: Arrays | None, best: Arrays | None) -> Score:
        if sent and best:
            return score_against(sent, best)
        return own

    def member_cost(self, cost: float) -> None:
        """A member has no single cost."""

    def mark(self, islands: Score, held: Score) -> Score:
        """The union's `tiebreak` falls whenever the front has advanced."""
        return Score(held.violation, held.tiebreak)
