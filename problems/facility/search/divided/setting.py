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
    passes: float
    """How often a region's windows must cover it, however slow the machine is."""
    ending: tuple[float, float]
    """Between these shares of its time, a round may end once it has had its passes."""

    def cutting_rng(self) -> Rng:
        return new_rng(self.seed, self.round, 0)

    def merging_rng(self) -> Rng:
        return new_rng(self.seed, self.round, 1)

    def island_rng(self, number: int) -> Rng:
        return new_rng(self.seed, self.round, 2 + number)
