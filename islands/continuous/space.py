"""A genome as a box of real numbers, in which every side is 1 long."""

from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.ga.genome import Choice, NamedParts, Reals


class Box(NamedTuple):
    """It is scaled but not shifted, so that small values between wide bounds keep their digits."""

    low: np.ndarray
    high: np.ndarray
    grain: np.ndarray
    """The distance between a gene's whole numbers, which are its multiples; 0 for a real gene."""

    @property
    def dimensions(self) -> int:
        return len(self.low)

    @property
    def centre(self) -> np.ndarray:
        return (self.low + self.high) / 2

    def clipped(self, positions: np.ndarray) -> np.ndarray:
        return np.minimum(np.maximum(positions, self.low), self.high)

    def snapped(self, positions: np.ndarray) -> np.ndarray:
        """Within the box, and with whole numbers where they belong."""
        inside = np.minimum(np.maximum(positions, self.low + self.grain / 2), self.high - self.grain / 2)
        return np.where(self.grain > 0, np.rint(inside / np.maximum(self.grain, 1e-100)) * self.grain, inside)


class Space:
    """Turns genes into positions in the box, and back. Genes that have one value only are left out."""

    def __init__(self, genome: NamedParts) -> None:
        parts = genome.parts
        self._parts = parts
        lengths = [part.length for part in parts.values()]
        ends = np.cumsum(lengths).tolist()
        self._columns = {
            name: slice(end - size, end) for name, size, end in zip(parts, lengths, ends, strict=True)
        }
        low = self._unscaled({name: part.low[None] for name, part in parts.items()})[0]
        high = self._unscaled({name: part.high[None] for name, part in parts.items()})[0]
        whole = np.repeat([not isinstance(part, Reals) for part in parts.values()], lengths)
        self._fixed = low
        self._free = np.flatnonzero(high > low)
        is_choice = np.repeat([isinstance(part, Choice) for part in parts.values()], lengths)
        self.is_choice = is_choice[self._free]
        # Each whole number gets an equal stretch, those on the bounds too.
        whole = whole[self._free]
        low = low[self._free] - whole / 2
        high = high[self._free] + whole / 2
        self._scale = high - low
        self.box = Box(low / self._scale, high / self._scale, whole / self._scale)

    def _unscaled(self, genes: Arrays) -> np.ndarray:
        return np.hstack([part._linear(genes[name]) for name, part in self._parts.items()], dtype=float)

    def positions(self, genes: Arrays) -> np.ndarray:
        return np.ascontiguousarray(self._unscaled(genes)[:, self._free]) / self._scale

    def genes(self, positions: np.ndarray) -> Arrays:
        values = positions * self._scale
        if len(self._free) < len(self._fixed):
            free_values = values
            values = np.tile(self._fixed, (len(positions), 1))
            values[:, self._free] = free_values
        return {name: part._nearest(values[:, self._columns[name]]) for name, part in self._parts.items()}
