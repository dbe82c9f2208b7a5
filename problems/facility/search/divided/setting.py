"""What the regions of a round and its merge have in common."""

from dataclasses import dataclass
from typing import Any

from skerry.islands.support.rng import Rng, new_rng


@dataclass(frozen=True)
class Setting:
    seed: int
    round: int
    population: int
    tuning: dict[str, Any]
    passes: float | None
    """How often a region's windows should cover it. None leaves the round to the clock."""

    def cutting_rng(self) -> Rng:
        return new_rng(self.seed, self.round, 0)

    def merging_rng(self) -> Rng:
        return new_rng(self.seed, self.round, 1)

    def island_rng(self, number: int) -> Rng:
        return new_rng(self.seed, self.round, 2 + number)
