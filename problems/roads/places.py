"""A place as one whole number, made of the millionths of a degree that OSRM works in."""

import numpy as np

_PER_DEGREE = 1_000_000
_TURN = 360 * _PER_DEGREE


def place_keys(points: np.ndarray) -> np.ndarray:
    """From latitudes and longitudes."""
    north, east = np.rint(points * _PER_DEGREE).astype(np.int64).T
    return north * _TURN + (east + _TURN // 2) % _TURN


def place_points(keys: np.ndarray) -> np.ndarray:
    north, east = np.divmod(keys, _TURN)
    return np.column_stack([north, east - _TURN // 2]) / _PER_DEGREE


def written_places(keys: np.ndarray) -> str:
    """OSRM takes the longitude first."""
    return ";".join(f"{east:.6f},{north:.6f}" for north, east in place_points(keys).tolist())
