"""The picture of a division: who migrated to whom, and the seams before and after the merge."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from skerry.formats.colours import COLOURS
from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.problem import Drawing
from skerry.problems.common.maps import seen_from_above
from skerry.problems.tsp.checking import in_degrees
from skerry.problems.tsp.instance import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELLED = 32
_INK = "#222222"


def region_colours(regions: np.ndarray) -> np.ndarray:
    return np.array(COLOURS)[regions % len(COLOURS)]


def merge_drawing(
    instance: Instance, rows: np.ndarray, sketch: Arrays, migrants: Mapping[tuple[int, int], int]
) -> Drawing:
    """`rows` has the instance's row for each stop that a sketch can name."""
    stops = {"map": sketch["map"], "before": sketch["before"][:, :2], "after": sketch["after"][:, :2]}
    points = {name: in_degrees(instance, rows[each])[..., :2] for name, each in stops.items()}
    if instance.geographic:
        middle = points["after"][:, 0] if len(points["after"]) else points["map"]
        points = {name: seen_from_above(each, middle) for name, each in points.items()}
    return partial(_draw_merge, points, sketch, migrants)


def _draw_merge(
    places: Arrays, sketch: Arrays, migrants: Mapping[tuple[int, int], int], figure: "Figure"
) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patches import Rectangle

    figure.set_size_inches(12, 4.4)
    overview, *close_ups = figure.subplots(1, 3)
    _draw_regions(overview, places["map"], sketch["map_regions"], migrants)
    before = sketch["before"]
    after = sketch["after"]
    if len(after):
        shown = places["after"].reshape(-1, 2)
        overview.add_patch(Rectangle(shown.min(axis=0), *np.ptp(shown, axis=0), fill=False, color=_INK))
    colours = (
        region_colours(before[:, 2]),
        np.where(after[:, 2] == after[:, 3], region_colours(after[:, 2]), _INK),
    )
    titles = "Before the merge: the regions' tours overlap", "After: one tour, with its joins in black"
    for axes, moment, colour, title in zip(close_ups, ("before", "after"), colours, titles, strict=True):
        opacity = 0.6 if moment == "before" else 1.0
        axes.add_collection(
            LineCollection(places[moment].tolist(), colors=colour.tolist(), linewidths=1.1, alpha=opacity)
        )
        axes.autoscale_view()
        axes.set_title(title, fontsize=11)
    for axes in (overview, *close_ups):
        axes.set_aspect("equal", adjustable="datalim")
        axes.set_axis_off()


def _draw_regions(
    axes: "Axes", places: np.ndarray, regions: np.ndarray, migrants: Mapping[tuple[int, int], int]
) -> None:
    centres = {region: places[regions == region].mean(axis=0) for region in np.unique(regions).tolist()}
    for number, colour in enumerate(COLOURS):
        axes.plot(*places[regions % len(COLOURS) == number].T, ".", markersize=1.5, alpha=0.45, color=colour)
    routes = {pair: count for pair, count in migrants.items() if centres.keys() >= set(pair)}
    if len(centres) <= _MOST_LABELLED:
        _draw_labelled(axes, centres, routes)
    elif routes:
        # All in one, since a thousand arrows of their own take seconds.
        sources, targets = np.array(
            [[centres[source], centres[target]] for source, target in routes]
        ).swapaxes(0, 1)
        steps = 0.45 * (targets - sources)
        axes.quiver(
            *sources.T, *steps.T, angles="xy", scale_units="xy", scale=1, width=0.003, color=_INK, zorder=3
        )
    axes.set_title("Regions, and the elites that each took in", fontsize=11)


def _draw_labelled(axes: "Axes", centres: dict[int, np.ndarray], routes: dict[tuple[int, int], int]) -> None:
    arrow = {
        "arrowstyle": "-|>",
        "connectionstyle": "arc3,rad=0.15",
        "shrinkA": 12,
        "shrinkB": 12,
        "color": _INK,
    }
    for (source, target), count in routes.items():
        axes.annotate("", tuple(centres[target]), tuple(centres[source]), arrowprops=arrow)
        step = centres[target] - centres[source]
        spot = centres[source] + 0.35 * step + 0.13 * np.array([step[1], -step[0]])
        axes.text(spot[0], spot[1], str(count), ha="center", va="center", fontsize=9)
    box = {"boxstyle": "circle", "facecolor": "white"}
    for region, centre in centres.items():
        axes.text(centre[0], centre[1], str(region), ha="center", va="center", bbox=box)
