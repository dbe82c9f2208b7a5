"""The few cities that regions see from afar, so that each region's tour goes on round the whole map.

A tour of a region and its overlap alone must close there. It goes into every bay and out again, and no merge
of such tours holds the edges that lead on through the bay.
"""

from typing import NamedTuple

import numpy as np

_MOST_SAMPLED = 500_000
_FEWEST = 8
_CELLS_ACROSS = 2**20


class Landmarks(NamedTuple):
    cities: np.ndarray
    ranges: np.ndarray
    """How far beyond a region's border each is still its guest."""


def landmarks(points: np.ndarray, spacing: float, cities_each: int, sight: float) -> Landmarks:
    """One city in each cell of ever coarser grids. It is seen from `sight` cells away.

    The finest grid has a cell for at least `cities_each` cities. `spacing` is the typical one.
    """
    chosen = np.random.default_rng(0).choice(len(points), min(len(points), _MOST_SAMPLED), replace=False)
    offsets = points[chosen] - points[chosen].min(axis=0)
    side = max(spacing * cities_each**0.5 / 2, 2 * offsets.max() / _CELLS_ACROSS)
    ranges = np.zeros(len(chosen))
    rows = np.arange(len(chosen))
    while len(rows) > _FEWEST:
        cells = (offsets[rows] / side).astype(np.int64) @ _CELLS_ACROSS ** np.arange(3)
        rows = rows[np.sort(np.unique(cells, return_index=True)[1])]
        if len(rows) * cities_each <= len(points):
            ranges[rows] = sight * side
        side *= 2
    return Landmarks(chosen[ranges > 0], ranges[ranges > 0])
