"""The map and the timeline."""

from typing import TYPE_CHECKING

import numpy as np

from skerry.formats.colours import BLUE, ORANGE, RED
from skerry.problems.common.maps import shape_as_map
from skerry.problems.common.projections import flattened, flattened_together, unbroken_parts
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.timetables import Visit, label_times
from skerry.problems.tsptw.instance import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 45
_ROUTE = BLUE
_WINDOW = "#d5e5d0"
_WAIT = ORANGE
_LATE = RED


def draw_route(instance: Instance, visits: list[Visit], figure: "Figure") -> None:
    figure.set_layout_engine("constrained")
    if instance.points is None:
        _draw_timeline(instance, visits, figure.add_subplot())
    else:
        figure.set_size_inches(13, 6.5)
        _draw_map(instance, visits, figure.add_subplot(1, 2, 1))
        _draw_timeline(instance, visits, figure.add_subplot(1, 2, 2))


def draw_stops(instance: Instance, figure: "Figure") -> None:
    """What was read: the places if there are any, and each stop's window."""
    figure.set_layout_engine("constrained")
    if instance.points is None:
        windows = figure.add_subplot()
    else:
        figure.set_size_inches(13, 6.5)
        flat = flattened(instance.points, instance.geographic)
        axes = figure.add_subplot(1, 2, 1)
        axes.plot(*flat[1:].T, "o", color=_ROUTE, markersize=4)
        axes.plot(*flat[0], "s", color="black", markersize=8)
        if instance.size <= _MOST_LABELS:
            from skerry.problems.common.place_names import name_places

            name_places(axes, map(_short, instance.names), flat)
        shape_as_map(axes, flat, instance.geographic)
        axes.set_title("Stops")
        windows = figure.add_subplot(1, 2, 2)
    opens = instance.opens
    closes = instance.closes
    right = 1.05 * max(opens.max(), closes[closes < LARGEST_TIME].max(initial=0)) or 1.0
    windows.barh(range(instance.size), np.minimum(closes, right) - opens, 0.7, opens, color=_WINDOW)
    if instance.size <= _MOST_LABELS:
        windows.set_yticks(range(instance.size), map(_short, instance.names), fontsize=8)
    label_times(windows, 0, right, instance.clock)
    windows.set(title="Windows", ylim=(instance.size, -1))


def _short(name: str) -> str:
    return name if len(name) <= 24 else name[:23] + "…"


def _draw_map(instance: Instance, visits: list[Visit], axes: "Axes") -> None:
    flat, line = flattened_together(instance.on_the_map(visits), instance.geographic)
    x, y = flat.T
    late = np.array([visit.late > 0 for visit in visits])
    axes.plot(*line.T, color=_ROUTE, linewidth=1.2)
    axes.plot(x, y, "o", color=_ROUTE, markersize=4 if len(x) < 300 else 1.5)
    axes.plot(x[late], y[late], "o", color=_LATE, markersize=7)
    axes.plot(x[0], y[0], "s", color="black", markersize=8)
    first_leg = line[: 1 + int(np.nanargmin(np.abs(line - flat[1]).sum(axis=1)))]
    _point_the_way(axes, unbroken_parts(first_leg)[0])
    if len(visits) <= _MOST_LABELS:
        from skerry.problems.common.place_names import name_places

        labels = [
            _short(instance.names[visit.stop]) if len(visits) <= 20 else str(place)
            for place, visit in enumerate(visits[:-1])
        ]
        name_places(axes, labels, np.column_stack([x, y])[: len(labels)])
    axes.margins(0.12)
    shape_as_map(axes, flat, instance.geographic)
    axes.set_title("Route")


def _point_the_way(axes: "Axes", leg: np.ndarray) -> None:
    """An arrow's head in the middle of the leg, with no shaft to stray from a winding road."""
    middle = (len(leg) - 1) // 2
    tip = leg[middle : middle + 2].mean(axis=0)
    head = {"arrowstyle": "-|>", "color": _ROUTE, "linewidth": 0, "mutation_scale": 20, "shrinkB": 0}
    axes.annotate("", tip, leg[middle * 3 // 4], arrowprops=head)


def _draw_timeline(instance: Instance, visits: list[Visit], axes: "Axes") -> None:
    stops, _, arrival, wait, departure, late = np.array(visits).T
    stops = stops.astype(int)
    places = np.arange(len(visits))
    margin = (arrival[-1] - arrival[0]) / 20 or 1.0
    left = max(arrival[0] - margin, 0)
    right = arrival[-1] + margin
    opens = instance.opens[stops]
    closes = instance.closes[stops]
    timed = (opens > 0) | (closes < np.inf)
    widths = np.minimum(closes, right) - opens
    axes.barh(places[timed], widths[timed], 0.7, opens[timed], color=_WINDOW, label="window")
    times = np.column_stack([arrival, departure]).ravel()
    axes.plot(times, places.repeat(2), color=_ROUTE, linewidth=1.4, label="vehicle")
    if wait.any():
        axes.hlines(places, arrival, arrival + wait, color=_WAIT, linewidth=3, label="waiting", zorder=3)
    if late.any():
        axes.plot(arrival[late > 0], places[late > 0], "o", color=_LATE, label="late")
    if len(visits) <= _MOST_LABELS:
        labels = [
            f"{_short(instance.names[stop])}  {place % (len(stops) - 1):>2}"
            for place, stop in enumerate(stops)
        ]
        axes.set_yticks(places, labels, fontsize=8)
    else:
        axes.set_ylabel("place in the route")
    label_times(axes, left, right, instance.clock)
    axes.set(title="Timeline", ylim=(len(visits), -1))
    axes.legend(loc="upper right", fontsize=8)
