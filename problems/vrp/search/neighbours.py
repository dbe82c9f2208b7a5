"""Which stops are near each other."""

import numpy as np

from skerry.problems.vrp.search.model import Model

_ROWS_AT_ONCE = 2000
_MOST_COMPARED = 1200
"""Up to this many stops, comparing all pairs is quicker than importing a k-d tree."""
_BITS = 16
_CANDIDATES = 4
"""With skills, each neighbour is chosen from among this many of the nearest stops."""
_WAITING_WEIGHT = 0.3


def coordinates(model: Model) -> np.ndarray:
    return np.column_stack([model.nodes[axis] for axis in ("xyz" if model.geographic else "xy")])


def spatial_order(vectors: np.ndarray) -> np.ndarray:
    """Along Morton's Z curve. Checkpoints number the stops in this order, so it must not change."""
    cells = ((vectors - vectors.min(axis=0)) / (np.ptp(vectors, axis=0).max() or 1) * (2**_BITS - 1)).astype(
        np.int64
    )
    keys = np.zeros(len(vectors), np.int64)
    for bit in range(_BITS):
        for axis in range(3):
            keys |= (cells[:, axis] >> bit & 1) << (3 * bit + axis)
    return np.argsort(keys, kind="stable")


def nearest_neighbours(model: Model, count: int) -> np.ndarray:
    """A row for each node, although only stops have neighbours and only stops are neighbours."""
    first = model.first_stop
    points = coordinates(model)[model.first_stop :]
    count = max(min(count, len(points) - 1), 0)
    neighbours = np.zeros((len(model.nodes), count), np.uint32)
    if not count:
        return neighbours
    candidates = count
    if model.has_skills:
        candidates = min(_CANDIDATES * count, len(points) - 1)
    tree = None
    if not len(model.distances) and len(points) > _MOST_COMPARED:
        from scipy.spatial import KDTree

        tree = KDTree(points)
    for low in range(0, len(points), _ROWS_AT_ONCE):
        rows = np.arange(low, min(low + _ROWS_AT_ONCE, len(points)))
        if tree is None:
            all_lengths = _lengths(model, points, rows)
            found = np.argsort(all_lengths, axis=1, kind="stable")[:, : candidates + 1]
            lengths = np.take_along_axis(all_lengths, found, axis=1)
        else:
            lengths, found = tree.query(points[rows], candidates + 1)
        if model.has_skills:
            order = _by_fit(model, first + rows[:, None], first + found, lengths)
            found = np.take_along_axis(found, order[:, : count + 1], axis=1)
        # Among stops at one address, a stop need not come first in its own list, or be in it at all.
        is_other = found != rows[:, None]
        is_other[is_other.all(axis=1), -1] = False
        neighbours[first + rows] = first + found[is_other].reshape(-1, count)
    return neighbours


def _by_fit(model: Model, stops: np.ndarray, others: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Orders each row by how well a stop could follow the other. Those that share no vehicle come last."""
    opens, closes, service, barred = (model.nodes[name] for name in ("opens", "closes", "service", "barred"))
    travel = lengths * model.pace
    if len(model.times):
        travel = np.minimum(model.times[stops, others], model.times[others, stops])
    leaves_by = closes + service
    apart = np.maximum(opens[others] - leaves_by[stops], opens[stops] - leaves_by[others])
    waiting = np.maximum(apart - travel, 0)
    shares_no_vehicle = barred[stops] | barred[others] == 2 ** len(model.vehicles) - 1
    return np.lexsort([lengths, travel + _WAITING_WEIGHT * waiting, shares_no_vehicle])


def _lengths(model: Model, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
    if len(model.distances):
        among = model.distances[model.first_stop :, model.first_stop :]
        return np.minimum(among[rows], among[:, rows].T)
    return np.sqrt(sum(np.square(axis[rows, None] - axis) for axis in points.T))
