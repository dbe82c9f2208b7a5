"""The picture of a division: who migrated to whom, and the seams before and after the merge."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from skerry.formats.colours import COLOURS
from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.problem import Drawing
from skerry.problems.common.projections import seen_from_above
from skerry.problems.tsp.checking import in_degrees
from skerry.problems.tsp.drawing.migration import INK, draw_migration
from skerry.problems.tsp.instance import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_IN_A_SMALL_MAP = 6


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

    is_small = sketch["map_regions"].max() < _MOST_IN_A_SMALL_MAP
    figure.set_size_inches(12, 4.4 if is_small else 8.4)
    overview, *close_ups = figure.subplot_mosaic("MBA" if is_small else "MMB;MMA").values()
    _draw_regions(overview, places["map"], sketch["map_regions"], migrants)
    before = sketch["before"]
    after = sketch["after"]
    if len(after):
        shown = places["after"].reshape(-1, 2)
        overview.add_patch(Rectangle(shown.min(axis=0), *np.ptp(shown, axis=0), fill=False, color="#888888"))
    colours = (
        region_colours(before[:, 2]),
        np.where(after[:, 2] == after[:, 3], region_colours(after[:, 2]), INK),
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
    for number, colour in enumerate(COLOURS):
        axes.plot(*places[regions % len(COLOURS) == number].T, ".", markersize=1.5, alpha=0.45, color=colour)
    draw_migration(axes, places, regions, migrants)
    title = "Regions, and the elites that each took in" if any(migrants.values()) else "Regions"
    axes.set_title(title, fontsize=11)
