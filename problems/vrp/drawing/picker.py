"""The report's map, on which a click, or the Tab key, picks out a route. It needs no script."""

import numpy as np

from skerry.formats.colours import RED, route_colour
from skerry.formats.svg import Element, element, svg
from skerry.problems.common.wording import counted
from skerry.problems.routing.svg_maps import badge, depot_mark, fitted, polyline
from skerry.problems.vrp.drawing.layout import MOST_NUMBERED, dot_size, number_places, stretches
from skerry.problems.vrp.exports.solved import Solved

_MAP_SIZE = 1000
_KEY_WIDTH = 280
_KEY_LINE = 26
_KEY_ROWS = 32
_MOST_PICKED_STOPS = 30_000
_STYLE = """
.routes .route { cursor: pointer; outline: none }
.routes polyline { fill: none; stroke: currentColor; stroke-linejoin: round }
.routes .route > text, .routes .route > circle { fill: currentColor; font: 15px sans-serif }
.routes .depot-legs { opacity: var(--depot-legs) }
.routes .route > .details { display: none; font-size: 18px }
.routes:has(.route:focus) .route:not(:focus) { opacity: .15 }
.routes .route:hover, .routes .route:focus { stroke-width: 4; --depot-legs: 1 }
.routes .route:focus > .details { display: block }
.routes .on-top { pointer-events: none } .routes:has(.route:focus) .on-top { display: none }
"""


def route_picker(solved: Solved) -> Element | None:
    instance = solved.instance
    if instance.points is None:
        return None
    vehicles = list(solved.checked.trips)
    is_numbered = len(vehicles) <= MOST_NUMBERED
    pieces = stretches(solved)
    places, *lines = fitted(
        [instance.points, *(piece.line for piece in pieces)], instance.geographic, _MAP_SIZE
    )
    width, height = np.concatenate([places, *lines]).max(axis=0).tolist()
    parts: list[list[Element]] = [[] for _ in vehicles]
    for piece, line in zip(pieces, lines, strict=True):
        parts[piece.route].append(polyline(line, class_="depot-legs" if piece.is_depot_leg else None))
    for number, vehicle in enumerate(vehicles):
        parts[number] += _stops_and_words(solved, vehicle, places)
    box_width = max(width, 500) + 40
    numbers = []
    for number, place in enumerate(number_places(solved, places)):
        column, row = divmod(number, _KEY_ROWS)
        x = width + 50 + _KEY_WIDTH * column
        y = _KEY_LINE * row + 10
        name = element("text", instance.vehicle_name(vehicles[number])[:28], x=x + 18, y=y + 5)
        on_map = badge(place.tolist(), number + 1, 11)
        parts[number] += [on_map, badge((x, y), number + 1, 11), name]
        # Once more above all lines, until a route is picked.
        numbers.append(element("g", on_map, class_="on-top", color=route_colour(number)))
        box_width = max(box_width, x + _KEY_WIDTH)
        height = max(height, y)
    routes = [
        element("g", *own, class_="route", tabindex=0, color=route_colour(number))
        for number, own in enumerate(parts)
    ]
    depots = [depot_mark(places[row].tolist(), instance.names[row]) for row in instance.depots]
    return svg(
        (-20, -50, box_width, height + 70),
        [element("style", _STYLE), *routes, *numbers, *_crosses(solved, places), *depots],
        class_="routes",
        style=f"max-height: 85vh; --depot-legs: {0.5 if is_numbered else 0}",
        stroke_width=min(max(60 / instance.size**0.5, 0.5), 2.0),
    )


def _stops_and_words(solved: Solved, vehicle: int, places: np.ndarray) -> list[Element]:
    instance = solved.instance
    trip = solved.checked.trips[vehicle]
    name = instance.vehicle_name(vehicle)
    details = (
        f"{name}: {counted(len(trip.stops), 'stop')}, distance {trip.distance:.6g}, cost {trip.cost:.6g}"
    )
    parts = [element("title", details), element("text", details, x=0, y=-24, class_="details")]
    radius = round(1.2 * dot_size(instance.size) ** 0.5, 1)
    for visit in trip.visits if instance.size <= _MOST_PICKED_STOPS else ():
        if visit.kind == "stop":
            when = f" at {solved.times.moment(visit.start)}" if instance.has_times else ""
            title = element("title", f"{instance.names[visit.stop]}{when}, by {name}")
            x, y = places[visit.stop].tolist()
            parts.append(element("circle", title, cx=x, cy=y, r=radius))
    return parts


def _crosses(solved: Solved, places: np.ndarray) -> list[Element]:
    crosses = []
    for stop, fate, reason in solved.left_out() if solved.instance.size <= _MOST_PICKED_STOPS else ():
        x, y = places[stop].tolist()
        title = element("title", f"{solved.instance.names[stop]}, {fate}. {reason}")
        colour = RED if fate == "left out" else "grey"
        crosses.append(
            element("path", title, d=f"M{x - 5:g} {y - 5:g}l10 10m0-10l-10 10", stroke=colour, stroke_width=3)
        )
    return crosses
