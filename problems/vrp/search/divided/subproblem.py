"""Some of a fleet's stops as an instance of their own, and their part in the cooling of the whole."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from skerry.islands.support.rng import Rng, new_rng
from skerry.problems.vrp.search.annealer import Cooling
from skerry.problems.vrp.search.building import region_model
from skerry.problems.vrp.search.encoding import Tour
from skerry.problems.vrp.search.model import Model


@dataclass(frozen=True)
class Subproblem:
    """A model of some stops, which it numbers in its own way."""

    model: Model
    stops: np.ndarray
    """In the numbering of the larger model, ascending."""

    @classmethod
    def of(cls, model: Model, stops: np.ndarray) -> "Subproblem":
        stops = np.sort(stops)
        return cls(region_model(model, stops), stops)

    def inward(self, tour: Tour) -> Tour:
        return Tour(self.model.first_stop + np.searchsorted(self.stops, tour.stops), tour.kinds).copy()

    def outward(self, tour: Tour) -> Tour:
        return Tour(self.stops[tour.stops - self.model.first_stop], tour.kinds).copy()


@dataclass(frozen=True)
class RoundSchedule:
    """A round's part in the cooling of the whole solution."""

    cooling: Cooling
    shares: tuple[float, float]
    seed: tuple[int, int]
    """The run's seed and the round's number."""
    tuning: dict[str, Any]
    """That of the plan."""

    def rng(self, stream: int) -> Rng:
        return new_rng(*self.seed, stream)
