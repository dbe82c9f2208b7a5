"""A closed tour of a TSPLIB file, by the distances of Reinelt's definition."""

from pathlib import Path
from typing import Any

import numpy as np

from .tsplib import Tsplib, read_tsplib, squared_distances, straight_distances
from .verdicts import indexes, require, require_counts, require_figure, support

TSPLIB_PI = 3.141592
TSPLIB_EARTH_RADIUS = 6378.388
TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
}


def check(file: Path, result: dict[str, Any]) -> None:
    require_figure("objective", result["objective"], tour_length(file, result["solution"]["order"]))


def tour_length(file: Path, order: Any) -> float:
    instance = read_tsplib(file)
    cities = indexes(order, instance.size, "a city")
    require_counts(cities, np.ones(instance.size, int), "city")
    # Taken in the file's order, the legs read memory at random only at one end.
    following = np.empty_like(cities)
    following[cities] = np.roll(cities, -1)
    for one, other in instance.sections.get("FIXED_EDGES", np.zeros(1))[:-1].astype(int).reshape(-1, 2) - 1:
        require(
            following[one] == other or following[other] == one, f"the fixed edge {one}-{other} is missing"
        )
    return float(_distances(instance, np.arange(instance.size), following).sum())


def _distances(instance: Tsplib, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    kind = instance.keys["EDGE_WEIGHT_TYPE"]
    if kind == "EXPLICIT":
        return _matrix(instance)[sources, targets]
    if kind == "GEO":
        return _geographical(instance.points(), sources, targets)
    if kind == "ATT":
        return np.ceil(np.sqrt(squared_distances(instance.points(), sources, targets) / 10))
    support(kind in ("EUC_2D", "EUC_3D", "CEIL_2D"), f"the distance {kind}")
    points = instance.points(axes=3 if kind == "EUC_3D" else 2)
    straight = straight_distances(points, sources, targets)
    return np.ceil(straight) if kind == "CEIL_2D" else np.floor(straight + 0.5)


def _matrix(instance: Tsplib) -> np.ndarray:
    layout = instance.keys["EDGE_WEIGHT_FORMAT"]
    weights = instance.sections["EDGE_WEIGHT"]
    if layout == "FULL_MATRIX":
        return weights.reshape(instance.size, instance.size)
    support(layout in TRIANGLES, f"the matrix layout {layout}")
    triangle, diagonal = TRIANGLES[layout]
    rows, columns = triangle(instance.size, diagonal)
    matrix = np.zeros((instance.size, instance.size))
    matrix[rows, columns] = matrix[columns, rows] = weights
    return matrix


def _geographical(points: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Coordinates are written as degrees.minutes."""
    degrees = np.trunc(points)
    latitude, longitude = (TSPLIB_PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(longitude[sources] - longitude[targets])
    apart, together = (np.cos(latitude[sources] + sign * latitude[targets]) for sign in (-1, 1))
    cosine = 0.5 * ((1 + across) * apart - (1 - across) * together)
    return np.floor(TSPLIB_EARTH_RADIUS * np.arccos(cosine.clip(-1, 1)) + 1)
