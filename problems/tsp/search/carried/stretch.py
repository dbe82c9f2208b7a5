"""What one round asks of its islands."""

from dataclasses import dataclass
from typing import Any

from skerry.islands.support.rng import Rng, new_rng
from skerry.problems.tsp.search.eax.schedule import Schedule


@dataclass(frozen=True)
class Stretch:
    """The round's part of the cooling, which all rounds together go through once."""

    schedule: Schedule
    seed: int
    stream: int
    tuning: dict[str, Any]

    def rng(self, island: int) -> Rng:
        return new_rng(self.seed, self.stream, island)
