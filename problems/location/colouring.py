"""Colours for the suppliers on a map, such that neighbouring cells differ."""

import math

import numpy as np

from skerry.formats.colours import COLOURS, ROUTE_COLOURS

PALETTE = ROUTE_COLOURS
"""Those beyond `COLOURS` are only for a cell whose neighbours have all of these."""
_MOST_TRIANGULATED = 5000
_DELIVERIES_PER_SQUARE = 2
# Around the unit square, so that places in a row, or fewer than three, have triangles too.
_FRAME = np.array([[-9.0, -9.0], [10.0, -9.0], [0.5, 10.0]])


def cell_colours(origins: np.ndarray, ends: np.ndarray, suppliers: np.ndarray) -> np.ndarray:
    """For each origin, an index into `PALETTE`. `ends` and `suppliers` have a row for each delivery.

    Capacities and roads bend the cells, so suppliers are neighbours also where their customers are.
    """
    served = _triangle_sides(ends) if len(ends) <= _MOST_TRIANGULATED else _in_touching_squares(ends)
    pairs = np.vstack([_triangle_sides(origins), suppliers[served]])
    first, second = pairs[pairs[:, 0] != pairs[:, 1]].T.astype(np.int64)
    count = len(origins)
    links = np.unique(np.concatenate([first * count + second, second * count + first]))
    return _coloured(count, links // count, links % count)


def _in_unit_square(places: np.ndarray) -> np.ndarray:
    shifted = places - [axis.min() for axis in places.T]
    return shifted / (shifted.max() or 1.0)


def _triangle_sides(places: np.ndarray) -> np.ndarray:
    """The pairs of rows that Delaunay's triangles join: the cells nearest to these places share a border."""
    from scipy.spatial import Delaunay

    # QJ shakes the places a little, so that none is left out for lying on another.
    triangles = Delaunay(np.vstack([_in_unit_square(places), _FRAME]), qhull_options="QJ").simplices
    sides = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    return sides[(sides < len(places)).all(axis=1)]


def _in_touching_squares(places: np.ndarray) -> np.ndarray:
    """Pairs of rows, one for each square of a grid. Triangles would take seconds for a million places."""
    side = math.isqrt(len(places) // _DELIVERIES_PER_SQUARE)
    x, y = (_in_unit_square(places) * side).astype(np.int32).T
    grid = np.full((side + 1, side + 1), -1, np.int32)
    grid[x, y] = np.arange(len(places))
    first = np.concatenate([grid[:-1], grid[:, :-1]], axis=None)
    second = np.concatenate([grid[1:], grid[:, 1:]], axis=None)
    return np.column_stack([first, second])[(first >= 0) & (second >= 0)]


def _coloured(count: int, cells: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """Each cell takes the free colour that has waited longest. The links are sorted, and go both ways."""
    starts = np.searchsorted(cells, np.arange(count + 1)).tolist()
    others = neighbours.tolist()
    colours = [-1] * count
    waiting = list(range(len(COLOURS)))
    spare = range(len(COLOURS), len(PALETTE))
    for cell in _hardest_first(count, cells, neighbours).tolist():
        taken = {colours[other] for other in others[starts[cell] : starts[cell + 1]]}
        free = (colour for colour in (*waiting, *spare) if colour not in taken)
        colours[cell] = colour = next(free, waiting[0])
        if colour in waiting:
            waiting.remove(colour)
            waiting.append(colour)
    return np.array(colours)


def _hardest_first(count: int, cells: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """A cell with fewer neighbours than there are colours can come last, and then hinders no other.

    Where no links cross there is always such a cell, so that no spare colour is needed.
    """
    is_left = np.ones(count, bool)
    layers = []
    while is_left.any():
        degrees = np.bincount(cells, minlength=count)
        is_easy = is_left & (degrees <= max(len(COLOURS) - 1, degrees[is_left].mean()))
        layers.append(np.flatnonzero(is_easy))
        is_left &= ~is_easy
        stays = is_left[cells] & is_left[neighbours]
        cells = cells[stays]
        neighbours = neighbours[stays]
    return np.concatenate(layers[::-1])
