"""Pieces of the maps in the report and on the route sheets."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from skerry.formats.svg import Element, element, svg
from skerry.problems.common.projections import flattened_together, stretch_of, unbroken_parts

_SMALL_WIDTH = 380
_SMALL_HEIGHT = 250
"""In pixels, so that the numbers have the same size on each sheet."""
_SMALL_MARGIN = 14
_MOST_NUMBERED = 80
_BADGE_RADIUS = 8
_SHORT_STEPS = 45
_STEPS_ASIDE = np.array(
    [
        cmath.rect(_BADGE_RADIUS * ring, 2 * math.pi * step / (1 + 4 * ring))
        for ring in range(13)
        for step in range(1 + 4 * ring)
    ]
)
"""Where a number may go if its own place is taken, nearest first."""


def fitted(lines: Sequence[np.ndarray], geographic: bool, side: float) -> list[np.ndarray]:
    """In a square with that side, and with north at the top.

    A gap in a line is minus infinity, so that the line's maximum is still its extent.
    """
    flat = flattened_together(lines, geographic)
    scale = np.array([1 / stretch_of(flat[0], geographic), -1.0])
    every = np.concatenate(flat) * scale
    corner = np.nanmin(every, axis=0)
    zoom = side / (np.nanmax(every - corner) or 1)
    return [np.fmax(((line * scale - corner) * zoom).round(1), -np.inf) for line in flat]


def polyline(line: np.ndarray, **attributes: object) -> Element:
    """A road has many points within one pixel, of which one is enough."""
    if np.isinf(line).any():
        return element("g", *(polyline(part) for part in unbroken_parts(line)), **attributes)
    is_shown = np.ones(len(line), bool)
    is_shown[1:-1] = np.diff(np.floor(line[:-1]), axis=0).any(axis=1)
    points = " ".join(f"{x:g},{y:g}" for x, y in line[is_shown].tolist())
    return element("polyline", points=points, **attributes)


def badge(place: Sequence[float], number: int, radius: float) -> Element:
    """A number in a ring of the current colour."""
    x, y = place
    ring = element(
        "circle", cx=x, cy=y, r=radius, fill="#fff", stroke="currentColor", stroke_width=radius / 4
    )
    size = radius * (1.15 if number < 100 else 0.85)
    text = element(
        "text", str(number), x=x, y=round(y + size / 2.8, 1), font_size=round(size, 1), fill="#111"
    )
    return element("g", ring, text, class_="badge", text_anchor="middle", font_family="sans-serif")


def depot_mark(place: Sequence[float], name: str) -> Element:
    x, y = place
    return element("rect", element("title", name), x=x - 7, y=y - 7, width=14, height=14, fill="#111")


def route_map(
    places: np.ndarray, line: np.ndarray, depots: dict[int, str], geographic: bool, colour: str
) -> Element:
    """One route with its numbered visits. `depots` names those of the visits that are at a depot."""
    height_share = fitted([places, line], geographic, 100)[1][:, 1].max() / 100
    side = _SMALL_HEIGHT / max(height_share, _SMALL_HEIGHT / _SMALL_WIDTH)
    places, line = fitted([places, line], geographic, side)
    parts = [polyline(line, fill="none", stroke=colour, stroke_width=2, stroke_linejoin="round")]
    parts += [depot_mark(places[number].tolist(), name) for number, name in depots.items()]
    spots = _spread(places, list(depots)) if len(places) <= _MOST_NUMBERED else {}
    for number, spot in spots.items():
        x, y = places[number].tolist()
        if spot != (x, y):
            parts.append(element("circle", cx=x, cy=y, r=2, fill="#111"))
            parts.append(element("line", x1=x, y1=y, x2=spot[0], y2=spot[1], stroke="#111"))
    parts += [badge(spot, number, _BADGE_RADIUS) for number, spot in spots.items()]
    every = np.vstack([*unbroken_parts(line), *spots.values()])
    width, height = np.ptp(every, axis=0) + 2 * _SMALL_MARGIN
    box = (*(every.min(axis=0) - _SMALL_MARGIN), width, height)
    return svg(box, parts, color=colour, width=round(width), role="img", aria_label="A map of the route")


def _spread(places: np.ndarray, depots: list[int]) -> dict[int, tuple[float, float]]:
    """A spot for each stop's number, which hides neither a depot nor another number."""
    points = [complex(x, y) for x, y in places.tolist()]
    taken = [points[number] for number in depots]
    spots = {}
    for number, point in enumerate(points):
        if number not in depots:
            spot = _free_spot(point, taken)
            taken.append(spot)
            spots[number] = round(spot.real, 1), round(spot.imag, 1)
    return spots


def _free_spot(point: complex, taken: list[complex]) -> complex:
    """Most numbers need only a short step, so those are tried first."""
    for steps in (_STEPS_ASIDE[:_SHORT_STEPS], _STEPS_ASIDE):
        spots = point + steps
        is_free = np.abs(spots[:, None] - taken).min(axis=1) >= 2 * _BADGE_RADIUS
        if is_free.any():
            return complex(spots[is_free.argmax()])
    return point
