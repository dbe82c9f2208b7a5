"""A close-up of the seams before and after the merge, small enough to keep for the report."""

import functools

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.problems.tsp.blocks import by_blocks, in_blocks, rows_of
from skerry.problems.tsp.search.divided.cutting import Cells
from skerry.problems.tsp.search.graph import SPHERE, TSPLIB_SPHERE, Graph

_MAP_CITIES = 20_000
_CLOSE_UP_CITIES = 1500


def _map_sample(cities: int) -> np.ndarray:
    return np.arange(0, cities, 1 + cities // _MAP_CITIES)


def close_up(graph: Graph, cells: Cells) -> np.ndarray:
    """Marks the cities in a square on the border that is nearest to the middle of the map."""
    placed = graph.points[: len(cells.home)]
    border = np.flatnonzero(cells.depth <= max(1.0, cells.depth.min()))
    middle = placed[_map_sample(len(placed))].mean(axis=0)
    centre = placed[border[np.abs(placed[border] - middle).sum(axis=1).argmin()]]
    # A solid is shown from above, but the far side of the globe is hidden.
    axes = range(3 if graph.kind in (SPHERE, TSPLIB_SPHERE) else 2)

    def from_centre(block: slice) -> np.ndarray:
        return functools.reduce(np.maximum, (np.abs(placed[block, axis] - centre[axis]) for axis in axes))

    nearest = np.concatenate(in_blocks(lambda block: _least(from_centre(block)), len(placed)))
    reach = _least(nearest).max()
    return by_blocks(lambda block: from_centre(block) <= reach, len(placed))


def _least(distances: np.ndarray) -> np.ndarray:
    last = min(_CLOSE_UP_CITIES, len(distances) - 1)
    return np.partition(distances, last)[: last + 1].copy()


def edges_among(tour: np.ndarray, is_shown: np.ndarray) -> np.ndarray:
    shown = rows_of(is_shown, tour)
    starts = np.flatnonzero(shown & np.roll(shown, -1))
    return np.column_stack([tour[starts], tour[(starts + 1) % len(tour)]])


def sketch_of(pieces: list[Arrays], merged: np.ndarray, placed: int) -> Arrays:
    """Each of `before` and `after` has a row for an edge: its two cities, and then its region or regions."""
    home = np.empty(len(merged), np.int32)
    is_shown = np.zeros(len(merged), np.bool_)
    before = []
    for region, piece in enumerate(pieces):
        home[piece["cities"]] = region
        is_shown[piece["sketched"]] = True
        before.append(np.column_stack([piece["before"], np.full(len(piece["before"]), region)]))
    after = edges_among(merged, is_shown)
    sample = _map_sample(placed)
    return {
        "map": sample,
        "map_regions": home[sample],
        "before": np.vstack(before),
        "after": np.column_stack([after, home[after]]),
    }
