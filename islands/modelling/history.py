"""Every call so far, as the models see it."""

import math
from dataclasses import dataclass

import numpy as np

from skerry.islands.continuous.method import Point
from skerry.islands.contracts.island import Score

_MOST_ROWS = 3000  # Bounds the time of a proposal, in a run that goes on far beyond its first budget.
_LARGEST = 1e100  # Its squares must not overflow.


@dataclass
class History:
    """A row for each call. A failed one has an infinite cost."""

    positions: np.ndarray
    costs: np.ndarray
    violations: np.ndarray
    amounts: np.ndarray
    """A column for each constraint: 0 or less where it holds, and NaN where that is not known."""

    @classmethod
    def empty(cls, dimensions: int) -> "History":
        return cls(np.zeros((0, dimensions)), np.zeros(0), np.zeros(0), np.zeros((0, 0)))

    @property
    def size(self) -> int:
        return len(self.costs)

    @property
    def is_constrained(self) -> bool:
        return self.amounts.shape[1] > 0

    def has_value(self) -> np.ndarray:
        return (abs(self.costs) < _LARGEST) & (self.violations < _LARGEST)

    def has_amounts(self) -> np.ndarray:
        return np.asarray((abs(self.amounts) < _LARGEST).all(axis=1))

    def ranking(self) -> np.ndarray:
        return np.lexsort((self.costs, self.violations))

    def point(self, row: int) -> Point:
        return Point(self.positions[row].copy(), Score(self.violations.item(row), self.costs.item(row)))

    def best(self) -> Point:
        return self.point(self.ranking()[0])

    def rows(self, chosen: slice | np.ndarray) -> "History":
        return History(
            self.positions[chosen], self.costs[chosen], self.violations[chosen], self.amounts[chosen]
        )

    def joined(self, other: "History") -> "History":
        """Beyond a few thousand rows, the best and the latest stay."""
        width = max(self.amounts.shape[1], other.amounts.shape[1])
        whole = History(
            np.concatenate([self.positions, other.positions]),
            np.concatenate([self.costs, other.costs]),
            np.concatenate([self.violations, other.violations]),
            np.concatenate([_widened(self.amounts, width), _widened(other.amounts, width)]),
        )
        if whole.size <= _MOST_ROWS:
            return whole
        kept = _MOST_ROWS // 3
        return whole.rows(np.union1d(whole.ranking()[:kept], np.arange(whole.size - kept, whole.size)))


def _widened(amounts: np.ndarray, width: int) -> np.ndarray:
    return np.hstack([amounts, np.full((len(amounts), width - amounts.shape[1]), math.nan)])


def is_among(position: np.ndarray, others: np.ndarray) -> bool:
    """Apart from rounding."""
    return bool((abs(others - position) <= 1e-14 * (1 + abs(position))).all(axis=1).any())
