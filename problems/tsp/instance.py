"""A travelling salesman instance, as read and before any preparation for search."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from skerry.problems.common.remarks import Remarks
from skerry.problems.files.cells.names import Names
from skerry.problems.roads.network import Roads


@dataclass(frozen=True)
class Instance:
    name: str
    metric: str
    """`euclidean`, `manhattan`, `chebyshev`, `great_circle`, `matrix`, or a TSPLIB type such as `EUC_2D`."""
    points: np.ndarray | None = None
    """A float64 row per city: x, y and perhaps z, or latitude and longitude. With a matrix, only drawn."""
    matrix: np.ndarray | None = None
    """Float64 costs from row to column, with a zero diagonal. A barred leg is infinite."""
    names: Sequence[str] | None = None
    """The user's names; without them cities are numbered from 1."""
    fixed_edges: np.ndarray = field(default_factory=lambda: np.empty((0, 2), np.int64))
    """Pairs of rows that the tour must join; from the first to the second where costs are asymmetric."""
    remarks: Remarks = field(default_factory=Remarks)
    roads: Roads | None = None
    """Where the matrix comes from them. The points are then latitudes and longitudes."""

    @property
    def size(self) -> int:
        rows = self.matrix if self.matrix is not None else self.points
        assert rows is not None
        return len(rows)

    @property
    def geographic(self) -> bool:
        return self.metric in ("GEO", "great_circle") or self.roads is not None

    def labels(self) -> Sequence[str]:
        return self.names or Names.of_numbers(np.arange(1, self.size + 1))
