"""Pieces of the maps in the report and on the route sheets."""

import math
from collections.abc import Sequence

import numpy as np

from skerry.formats.svg import Element, element, svg
from skerry.problems.common.maps import flattened_together

_SMALL_SIDE = 400
_SMALL_MARGIN = 14
_MOST_NUMBERED = 80


def fitted(lines: Sequence[np.ndarray], geographic: bool, side: float) -> list[np.ndarray]:
    """In a square with that side, and with north at the top."""
    flat = flattened_together(lines, geographic)
    scale = np.array([1.0, -1.0])
    if geographic:
        scale[0] = max(math.cos(math.radians(flat[0][:, 1].mean())), 0.1)
    every = np.concatenate(flat) * scale
    corner = every.min(axis=0)
    zoom = side / (np.ptp(every, axis=0).max() or 1)
    return [((line * scale - corner) * zoom).round(1) for line in flat]


def polyline(line: np.ndarray, **attributes: object) -> Element:
    """A road has many points within one pixel, of which one is enough."""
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
    places, line = fitted([places, line], geographic, _SMALL_SIDE)
    parts = [polyline(line, fill="none", stroke=colour, stroke_width=2, stroke_linejoin="round")]
    for number, place in enumerate(places.tolist()):
        if number not in depots and len(places) <= _MOST_NUMBERED:
            parts.append(badge(place, number, 8))
    parts += [depot_mark(places[number].tolist(), name) for number, name in depots.items()]
    width, height = line.max(axis=0) + 2 * _SMALL_MARGIN
    box = (-_SMALL_MARGIN, -_SMALL_MARGIN, width, height)
    return svg(box, parts, color=colour, width=round(width), role="img", aria_label="A map of the route")
