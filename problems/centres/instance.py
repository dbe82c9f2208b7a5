"""Customers, and what is asked of the centres."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from skerry.problems.files.geometry import Surface


@dataclass(frozen=True)
class Instance:
    names: Sequence[str]
    coordinates: np.ndarray
    demand: np.ndarray
    surface: Surface
    count: int
    handling: float = 0.0
    capacity: np.ndarray | None = None
    """For each centre."""
    notes: list[str] = field(default_factory=list)
    """What was assumed in reading."""

    def distances(self, centres: np.ndarray, assignment: np.ndarray) -> np.ndarray:
        """From each customer to its centre. The centres are vectors."""
        return self.surface.distances(self.surface.vectors(self.coordinates), centres[assignment])

    def cost(self, centres: np.ndarray, assignment: np.ndarray) -> float:
        return float((self.demand * (self.distances(centres, assignment) + self.handling)).sum())
