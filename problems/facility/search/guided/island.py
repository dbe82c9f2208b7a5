"""The island of a large map without capacities."""

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.ga.rows import Rows
from skerry.islands.memetic.island import MemeticIsland
from skerry.islands.memetic.members import unstacked
from skerry.problems.facility.search.guided.breeder import GuidedBreeder


class Learning(MemeticIsland):
    """A migrant gives the parts in which it is cheaper, so islands that search different windows add up."""

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        if not isinstance(self.breeder, GuidedBreeder):
            return super().immigrate(migrants, replacement)
        return [self.learn(member.arrays["open"]) for member in unstacked(Rows.among(migrants))]

    def learn(self, is_open: np.ndarray) -> bool:
        assert isinstance(self.breeder, GuidedBreeder)
        best = self.best_member
        child = self.breeder.crossed(best, is_open)
        return child.score < best.score and self.admit(child)
