"""Turns arcs into chords, and closed lines into regions that cover the true curves."""

import math

import numpy as np
import shapely

from skerry.islands.support.errors import require
from skerry.problems.nesting.order import MOST_POINTS, Region

BULGE = 2
STRAY = 3
"""The columns of a line's path that follow x and y."""
CHORD_SHARE = 0.35
"""A chord strays from its curve by this share of the tolerance. Covering both sides of it takes the rest."""


def chord_count(needed: float) -> int:
    require(needed <= MOST_POINTS, f"a curve needs over {MOST_POINTS:,} points: raise problem.tolerance")
    return max(1, math.ceil(needed))


def straight_path(points: object, stray: float = 0.0) -> np.ndarray:
    corners = np.array(points, float).reshape(-1, 2)
    return np.column_stack([corners, np.zeros(len(corners)), np.full(len(corners), stray)])


def arc_path(centre: complex, start: complex, sweep: float) -> np.ndarray:
    """In steps of up to a quarter turn, because a bulge cannot say a whole one. `sweep` is in radians."""
    steps = max(1, math.ceil(abs(sweep) / (math.pi / 2) - 1e-9))
    points = centre + (start - centre) * np.exp(1j * np.linspace(0, sweep, steps + 1))
    path = straight_path(np.column_stack([points.real, points.imag]))
    path[:-1, BULGE] = math.tan(sweep / steps / 4)
    return path


def has_length(path: np.ndarray) -> bool:
    return bool((path[1:, :BULGE] != path[:1, :BULGE]).any())


def joined(paths: list[np.ndarray]) -> np.ndarray:
    """Each path ends where the next one starts."""
    return np.concatenate([*(path[:-1] for path in paths), paths[-1][-1:]])


def reversed_path(path: np.ndarray) -> np.ndarray:
    result = path[::-1].copy()
    result[:-1, BULGE:] = path[-2::-1, BULGE:]
    result[-1, BULGE:] = path[-1, BULGE:]
    result[:, BULGE] *= -1
    return result


def length_of(path: np.ndarray) -> float:
    """Along its arcs."""
    chords = np.hypot(*np.diff(path[:, :BULGE], axis=0).T)
    half_sweeps = 2 * np.arctan(path[:-1, BULGE])
    return float((chords / np.sinc(half_sweeps / np.pi)).sum())


def flattened(path: np.ndarray, tolerance: float) -> np.ndarray:
    """The same path without bulges."""
    pieces = []
    done = 0
    stray = CHORD_SHARE * tolerance
    for row in np.flatnonzero(path[:-1, BULGE]).tolist():
        start = complex(*path[row, :BULGE])
        end = complex(*path[row + 1, :BULGE])
        bulge = path[row, BULGE]
        sweep = 4 * math.atan(bulge)
        chord = end - start
        radius = abs(chord) * (1 + bulge**2) / (4 * abs(bulge))
        steps = chord_count(abs(sweep) * max(math.sqrt(radius / (8 * stray)), 2 / math.pi))
        points = start + chord * np.expm1(1j * sweep * np.arange(steps) / steps) / np.expm1(1j * sweep)
        sagitta = 2 * radius * math.sin(sweep / steps / 4) ** 2
        pieces += [path[done:row], straight_path(np.column_stack([points.real, points.imag]), sagitta)]
        done = row + 1
    return np.concatenate([*pieces, path[done:]])


def curve_bands(flat: np.ndarray) -> list[Region]:
    """A thin band round each run of chords, which holds the curve that they stand for."""
    curved = np.concatenate([[False], flat[:-1, STRAY] > 0, [False]])
    runs = np.flatnonzero(np.diff(curved)).reshape(-1, 2)
    # Buffering may smooth its input by 1% of the distance.
    return [
        shapely.LineString(flat[first : end + 1, :BULGE]).buffer(
            1.02 * flat[first:end, STRAY].max(), cap_style="square", join_style="mitre", mitre_limit=1.5
        )
        for first, end in runs
    ]
