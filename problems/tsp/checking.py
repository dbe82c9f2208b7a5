"""The cost of each leg of a route, straight from the instance. It shares nothing with the search."""

import numpy as np

from skerry.islands.support.spreading import on_actors, on_threads
from skerry.problems.common.geometry import EARTH_RADIUS, decimal_degrees
from skerry.problems.tsp.blocks import blocks_of, end_to_end
from skerry.problems.tsp.instance import Instance
from skerry.problems.tsp.search.graph import TSPLIB_EARTH_RADIUS

_ALL = slice(None)
_LEGS_AT_ONCE = 2**17


def radians(instance: Instance, rows: np.ndarray) -> np.ndarray:
    """Latitude and longitude. TSPLIB has its own value of pi."""
    degrees = in_degrees(instance, rows)
    if instance.metric == "GEO":
        return 3.141592 * degrees / 180
    return np.radians(degrees)


def costs_along(instance: Instance, visits: np.ndarray) -> np.ndarray:
    """From each visit to the next. The actors price a long route, and each gets the points of its stretch."""
    points = instance.points
    if instance.matrix is not None or points is None:
        return leg_costs(instance, visits[:-1], visits[1:])

    def stretch(legs: slice) -> Instance:
        return Instance(
            instance.name, instance.metric, points.take(visits[legs.start : legs.stop + 1], axis=0)
        )

    stretches = on_threads(stretch, blocks_of(len(visits) - 1, _LEGS_AT_ONCE))
    return end_to_end(list(on_actors(_costs_in_file_order, stretches)))


def _costs_in_file_order(instance: Instance) -> np.ndarray:
    rows = np.arange(instance.size)
    return leg_costs(instance, rows[:-1], rows[1:])


def leg_costs(instance: Instance, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    if instance.matrix is not None:
        return instance.matrix[sources, targets]
    assert instance.points is not None
    if instance.geographic:
        measure = _kilometres
        if instance.metric == "GEO":
            measure = _tsplib_kilometres
        return measure(radians(instance, sources).T, radians(instance, targets).T)
    steps = np.abs(instance.points.take(sources, axis=0) - instance.points.take(targets, axis=0))
    squares = sum(axis * axis for axis in steps.T)
    match instance.metric:
        case "euclidean":
            return np.hypot.reduce(steps, axis=1)
        case "EUC_2D" | "EUC_3D":
            return np.floor(np.sqrt(squares) + 0.5)
        case "CEIL_2D":
            return np.ceil(np.sqrt(squares))
        case "ATT":
            return np.ceil(np.sqrt(squares / 10))
        case "manhattan":
            return steps.sum(axis=1)
        case "MAN_2D" | "MAN_3D":
            return np.floor(steps.sum(axis=1) + 0.5)
        case "chebyshev":
            return steps.max(axis=1)
        case "MAX_2D" | "MAX_3D":
            return np.floor(steps.max(axis=1) + 0.5)
    raise ValueError(f"unknown metric {instance.metric}")


def _kilometres(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    north, east = np.sin((a - b) / 2) ** 2
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(1, north + np.cos(a[0]) * np.cos(b[0]) * east)))


def _tsplib_kilometres(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    east = np.cos(a[1] - b[1])
    north = np.cos(a[0] - b[0])
    mirrored = np.cos(a[0] + b[0])
    cosine = 0.5 * ((1 + east) * north - (1 - east) * mirrored)
    return np.floor(TSPLIB_EARTH_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1)


def in_degrees(instance: Instance, rows: np.ndarray | slice = _ALL) -> np.ndarray:
    """The points, with TSPLIB's degrees.minutes turned into decimal degrees."""
    assert instance.points is not None
    if instance.metric == "GEO":
        return decimal_degrees(instance.points[rows])
    return instance.points[rows]
