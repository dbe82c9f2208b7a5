"""The first calls among many real genes: two along each axis, and then all axes' best guesses together."""

from dataclasses import dataclass

import numpy as np

from skerry.islands.continuous.space import Box
from skerry.islands.support.storing import Named


@dataclass
class AxisDesign(Named, name="engine.axis_design"):
    """Its fields are its whole state."""

    origin: np.ndarray
    value: float
    offsets: np.ndarray
    """Two rows, with a step for each axis."""
    changes: np.ndarray
    """Of the cost at those steps. It is empty until they have been scored."""
    is_separable: bool = False
    """Whether the genes act independently."""
    finished: bool = False

    @classmethod
    def around(cls, box: Box, origin: np.ndarray, value: float, radius: float) -> "AxisDesign":
        """`value` is NaN if the origin has yet to be scored. Near a bound, both steps go the other way."""
        first = np.where(origin + radius <= box.high, radius, -radius)
        has_room = (box.low <= origin - first) & (origin - first <= box.high)
        return cls(origin, value, np.stack([first, np.where(has_room, -first, first / 2)]), np.zeros(0))

    def ask(self, box: Box) -> np.ndarray:
        if not self.changes.size:
            probes = self.origin + np.concatenate([np.diag(row) for row in self.offsets])
            if np.isnan(self.value):
                return np.concatenate([self.origin[None], probes])
            return probes
        slopes, curvatures = self.parabolas()
        vertex = -slopes / curvatures
        corner = np.choose(self.changes.argmin(axis=0), self.offsets)
        return box.clipped(self.origin + np.array([corner, vertex, vertex / 2]))

    def tell(self, values: np.ndarray) -> None:
        if self.changes.size:
            separate = self.changes.min(axis=0)
            self.is_separable = abs(values[0] - self.value - separate.sum()) < 1e-6 * abs(separate).sum()
            self.finished = True
            return
        if np.isnan(self.value):
            self.value = float(values[0])
        self.changes = values[-self.offsets.size :].reshape(self.offsets.shape) - self.value
        self.finished = not (abs(self.changes) < 1e100).all()

    def parabolas(self) -> tuple[np.ndarray, np.ndarray]:
        """The slope and curvature along each axis. The latter is positive, with the vertex in reach."""
        secants = self.changes / self.offsets
        curvatures = 2 * (secants[0] - secants[1]) / (self.offsets[0] - self.offsets[1])
        slopes = secants[0] - curvatures * self.offsets[0] / 2
        return slopes, np.maximum(abs(curvatures), abs(slopes) + 1e-100)
