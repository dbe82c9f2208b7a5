"""Maps of the routes and the regions, and each vehicle's day."""

from typing import TYPE_CHECKING

import numpy as np

from skerry.formats.colours import BLUE, RED, ROUTE_COLOURS, route_colour
from skerry.problems.common.maps import draw_matrix, shape_as_map
from skerry.problems.common.projections import broken_at_edges, flattened, flattened_together, west_edge
from skerry.problems.routing.timetables import label_times
from skerry.problems.vrp.drawing.layout import MOST_NUMBERED, dot_size, number_places, stretches
from skerry.problems.vrp.exports.solved import Solved
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.search.encoding import SAME_ROUTE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 40
_FAINT = "70"
"""The opacity of a leg to a depot, as the end of a colour's code."""
_OTHER_BARS = {"break": "breaks are white", "reload": "reloads are black"}


def _start_map(instance: Instance, axes: "Axes", title: str) -> np.ndarray:
    assert instance.points is not None
    flat = flattened(instance.points, instance.geographic)
    axes.plot(*flat[instance.depots].T, "s", color="black", markersize=8, zorder=4)
    axes.update_datalim(flat)
    shape_as_map(axes, flat, instance.geographic)
    axes.set_title(title)
    return flat


def _add_lines(axes: "Axes", lines: list[np.ndarray], colours: list[str], size: int) -> None:
    from matplotlib.collections import LineCollection

    axes.add_collection(LineCollection(lines, colors=colours, linewidths=min(max(30 / size**0.5, 0.2), 1.4)))
    axes.autoscale_view()


def draw_stops(instance: Instance, figure: "Figure") -> None:
    from skerry.problems.common.place_names import name_places

    if instance.points is None:
        assert instance.distances is not None
        draw_matrix(figure, instance.distances, ("from", instance.names), ("to", instance.names))
        return
    axes = figure.add_subplot()
    flat = _start_map(instance, axes, "Stops, by their demand")
    demands = instance.demands[instance.stops, 0]
    areas = dot_size(instance.size) * (0.3 + 2 * demands / (demands.mean() or 1))
    axes.scatter(flat[instance.stops, 0], flat[instance.stops, 1], s=areas, color=BLUE, linewidths=0)
    if instance.size > _MOST_LABELS:
        return
    name_places(axes, (name[:24] for name in instance.names), flat)


def draw_routes(solved: Solved, figure: "Figure") -> None:
    instance = solved.instance
    if instance.points is None:
        _draw_timeline(solved, figure.add_subplot())
    elif np.isfinite(instance.closes).any() and len(solved.checked.trips) <= MOST_NUMBERED:
        figure.set_size_inches(13, 6.5)
        _draw_timeline(solved, figure.add_subplot(1, 2, 2))
        _draw_map(solved, instance.points, figure.add_subplot(1, 2, 1))
    else:
        _draw_map(solved, instance.points, figure.add_subplot())


def _draw_map(solved: Solved, points: np.ndarray, axes: "Axes") -> None:
    instance = solved.instance
    trips = list(solved.checked.trips.values())
    pieces = stretches(solved)
    title = "Routes"
    if len(trips) > MOST_NUMBERED:
        title = "Routes, without their legs to the depots"
        pieces = [piece for piece in pieces if not piece.is_depot_leg]
    flat = _start_map(instance, axes, title)
    _, *lines = flattened_together([points, *(piece.line for piece in pieces)], instance.geographic)
    colours = [route_colour(piece.route) + _FAINT * piece.is_depot_leg for piece in pieces]
    _add_lines(axes, lines, colours, instance.size)
    for number, colour in enumerate(ROUTE_COLOURS[: len(trips)]):
        dots = flat[[stop for trip in trips[number :: len(ROUTE_COLOURS)] for stop in trip.stops]]
        axes.scatter(dots[:, 0], dots[:, 1], s=dot_size(instance.size), color=colour, linewidths=0, zorder=3)
    for number, (x, y) in enumerate(number_places(solved, flat)):
        ring = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": route_colour(number)}
        axes.text(x, y, str(number + 1), fontsize=7, ha="center", va="center", bbox=ring, zorder=5)
    left_out = solved.checked.left_out
    is_required = np.isinf(instance.prizes[left_out])
    for rows, colour, label in (
        (left_out[is_required], RED, "left out"),
        (left_out[~is_required], "grey", "skipped"),
    ):
        if len(rows):
            axes.plot(*flat[rows].T, "x", color=colour, label=label)
            axes.legend(loc="upper right", fontsize=8)


def _draw_timeline(solved: Solved, axes: "Axes") -> None:
    instance = solved.instance
    trips = solved.checked.trips
    spans = [(trip.events[0].arrival, trip.events[-1].departure) for trip in trips.values()]
    for number, (trip, span) in enumerate(zip(trips.values(), spans, strict=True)):
        colour = route_colour(number)
        axes.plot(span, [number, number], color=colour, linewidth=1, zorder=1)
        styles = {"stop": (colour, colour), "reload": ("black", "black"), "break": ("white", "black")}
        for kind, (face, edge) in styles.items():
            if bars := [
                (each.start, each.departure - each.start) for each in trip.events if each.kind == kind
            ]:
                axes.broken_barh(bars, (number - 0.25, 0.5), facecolor=face, edgecolor=edge, linewidth=0.6)
    if len(spans) <= _MOST_LABELS:
        labels = [
            f"{instance.vehicle_name(vehicle)[:24]} ({number})" for number, vehicle in enumerate(trips, 1)
        ]
        axes.set_yticks(range(len(spans)), labels, fontsize=8)
    shown = spans or [(0.0, 1.0)]
    left = np.min(shown)
    right = np.max(shown)
    margin = (right - left) / 30 or 1.0
    label_times(axes, max(left - margin, 0), right + margin, instance.clock)
    kinds = {event.kind for trip in trips.values() for event in trip.events}
    title = "Each vehicle's day, with a bar for each service"
    if others := [words for kind, words in _OTHER_BARS.items() if kind in kinds]:
        title += f"\n{', and '.join(others).capitalize()}"
    axes.set(title=title, ylim=(len(spans), -1))


def draw_regions(
    instance: Instance, rows: np.ndarray, pieces: np.ndarray, kinds: np.ndarray, figure: "Figure"
) -> None:
    """`pieces` gives each stop's region, or -1 for the seam."""
    axes = figure.add_subplot()
    regions = int(pieces.max()) + 1
    pieces = pieces % (regions + 1)
    if instance.points is None:
        axes.bar(range(regions + 1), np.bincount(pieces), tick_label=[*map(str, range(regions)), "seam"])
        axes.set(xlabel="region", ylabel="stops")
        return
    flat = _start_map(instance, axes, "The first regions, and in black the routes that the merge reworked")
    starts = np.flatnonzero(kinds != SAME_ROUTE)
    colours = ["black" if piece == regions else route_colour(piece) for piece in pieces[starts].tolist()]
    west = west_edge(flat) if instance.geographic else None
    lines = [broken_at_edges(line, west) for line in np.split(flat[rows], starts[1:])]
    _add_lines(axes, lines, colours, instance.size)
