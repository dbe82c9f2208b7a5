"""Lays the globe flat: by longitude and latitude, or from above a pole."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

HALF_TURN = 180
POLE = 90
FALSE_NORTHING = 1000
"""A polar map has its pole this far up or down, where no latitude can be, so its points tell their kind."""
_SAMPLE = 100_000
_HIGH_LATITUDE = 60
_MIDDLE_LATITUDE = 30
_THIRD_OF_A_TURN = 120
_MOST_SQUEEZED = 5
"""How many times longer a map's parallels may be at one edge than at the other."""
_SMALL_GAP = 30
"""A map is cut elsewhere than at the date line only if that makes it this many degrees narrower."""


class _View(NamedTuple):
    pole: int
    """1 from above the North Pole, -1 from above the South Pole, and otherwise 0."""
    meridian: float
    """The longitude in the middle."""

    def flatten(self, points: np.ndarray) -> np.ndarray:
        if self.pole:
            return round_a_pole(points[:, :2], self.pole)
        turns = np.round((points[:, 1] - self.meridian) / (2 * HALF_TURN))
        east = points[:, 1] - 2 * HALF_TURN * turns
        return np.column_stack([np.where(np.abs(points[:, 0]) == POLE, self.meridian, east), points[:, 0]])


def _view_of(points: np.ndarray) -> _View:
    latitudes, longitudes = points[:: 1 + len(points) // _SAMPLE, :2].T
    # A pole's longitude says nothing.
    if (is_off_the_poles := np.abs(latitudes) != POLE).any():
        longitudes = longitudes[is_off_the_poles]
    eastwards = np.sort(longitudes % (2 * HALF_TURN))
    gaps = np.diff(eastwards, append=eastwards[0] + 2 * HALF_TURN)
    span = 2 * HALF_TURN - gaps.max()
    pole = 1 if np.median(latitudes) > 0 else -1
    if _is_polar(pole * latitudes, span):
        return _View(pole, 0.0)
    if np.ptp(longitudes) <= span + _SMALL_GAP:
        return _View(0, (longitudes.min() + longitudes.max()) / 2)
    return _View(0, (eastwards[gaps.argmax()] - span / 2) % (2 * HALF_TURN))


def _is_polar(latitudes: np.ndarray, span: float) -> bool:
    """`latitudes` count towards the pole in question, and `span` is that of the longitudes."""
    lowest = latitudes.min()
    if lowest >= _MIDDLE_LATITUDE and span > HALF_TURN:
        return True
    if lowest < -_MIDDLE_LATITUDE or np.median(latitudes) < _HIGH_LATITUDE:
        return False
    return span > _THIRD_OF_A_TURN or POLE - lowest >= _MOST_SQUEEZED * (POLE - latitudes.max())


def flattened(points: np.ndarray, geographic: bool) -> np.ndarray:
    """Horizontal and vertical coordinates. Places round the date line or a pole stay together."""
    return _view_of(points).flatten(points) if geographic else points[:, :2]


def flattened_together(lines: Sequence[np.ndarray], geographic: bool) -> list[np.ndarray]:
    """Places, and then lines among them, on the map that `flattened` makes of the places.

    The lines are `broken_at_edges`.
    """
    if not geographic:
        return [line[:, :2] for line in lines]
    ends = np.cumsum([len(line) for line in lines])
    places, *others = np.split(_view_of(lines[0]).flatten(np.concatenate(lines)), ends[:-1])
    west = west_edge(places)
    return [places, *(broken_at_edges(line, west) for line in others)]


def pole_of(flat: np.ndarray) -> int:
    """1 or -1 if these flattened latitudes and longitudes are seen from above a pole, and otherwise 0."""
    return round(float(flat[0, 1]) / FALSE_NORTHING)


def stretch_of(flat: np.ndarray, geographic: bool) -> float:
    """How many times longer a step up the map is than a step across it."""
    if not geographic or pole_of(flat):
        return 1.0
    return 1 / float(np.cos(np.radians(flat[:, 1].min() + flat[:, 1].max()) / 2))


def west_edge(flat: np.ndarray) -> float | None:
    """Where a leg leaves a map of the world to come back in the east. Other maps have no such edge."""
    west, east = flat[:, 0].min(), flat[:, 0].max()
    if pole_of(flat) or east - west <= HALF_TURN:
        return None
    return float(west + east) / 2 - HALF_TURN


def legs_over_edges(line: np.ndarray, west: float | None) -> np.ndarray:
    """The rows at which they end."""
    if west is None:
        return np.zeros(0, np.int64)
    return np.flatnonzero(np.abs(np.diff(line[:, 0])) > HALF_TURN) + 1


def broken_at_edges(line: np.ndarray, west: float | None) -> np.ndarray:
    """A leg over the edge gains three rows: where it leaves, a gap of NaN, and where it comes back."""
    ends = legs_over_edges(line, west)
    if west is None or not len(ends):
        return line
    (x, y), (next_x, next_y) = line[ends - 1].T, line[ends].T
    leaves = west + 2 * HALF_TURN * (x > next_x)
    returns = west + 2 * HALF_TURN * (x < next_x)
    before, after = np.abs(leaves - x), np.abs(next_x - returns)
    height = y + (next_y - y) * before / np.maximum(before + after, np.finfo(float).tiny)
    gap = np.full(len(ends), np.nan)
    added = np.column_stack([leaves, height, gap, gap, returns, height]).reshape(-1, 2)
    return np.insert(line, ends.repeat(3), added, axis=0)


def unbroken_parts(line: np.ndarray) -> list[np.ndarray]:
    first, *others = np.split(line, np.flatnonzero(~np.isfinite(line[:, 0])))
    return [first, *(part[1:] for part in others)]


def round_a_pole(degrees: np.ndarray, pole: int) -> np.ndarray:
    """A step of one is a degree of latitude."""
    from_pole = np.degrees(seen_from_above(degrees, np.array([[pole * POLE, 0.0]])))
    # Rounding puts places at the pole on one point, whatever their longitudes.
    return from_pole.round(10) + np.array([0, pole * FALSE_NORTHING])


def seen_from_above(degrees: np.ndarray, middle: np.ndarray) -> np.ndarray:
    """The azimuthal equidistant projection, in radians. Shapes near `middle` stay true, even at a pole.

    Both have latitudes and longitudes along their last axis.
    """
    out = _unit_vectors(middle).sum(axis=0)
    latitude = np.arctan2(out[2], np.hypot(out[0], out[1]))
    longitude = np.arctan2(out[1], out[0])
    frame = _unit_vectors(
        np.degrees([[0, longitude + np.pi / 2], [latitude + np.pi / 2, longitude], [latitude, longitude]])
    )
    east, north, up = np.moveaxis(_unit_vectors(degrees) @ frame.T, -1, 0)
    distance = np.arctan2(np.hypot(east, north), up)
    bearing = np.arctan2(east, north)
    return np.stack([distance * np.sin(bearing), distance * np.cos(bearing)], axis=-1)


def _unit_vectors(degrees: np.ndarray) -> np.ndarray:
    latitude, longitude = np.moveaxis(np.radians(degrees), -1, 0)
    radius = np.cos(latitude)
    return np.stack([radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)], axis=-1)
