"""The picture of a route."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from skerry.formats.colours import BLUE, COLOURS, RED
from skerry.islands.contracts.problem import Drawing
from skerry.problems.common.maps import draw_matrix, shape_as_map
from skerry.problems.common.projections import (
    broken_at_edges,
    flattened,
    flattened_together,
    legs_over_edges,
    west_edge,
)
from skerry.problems.tsp.blocks import by_blocks, rows_where
from skerry.problems.tsp.checking import in_degrees
from skerry.problems.tsp.instance import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_NAMED = 60
_MOST_MARKED = 3000
_MOST_DRAWN = 300_000
_PART_DRAWN = 100_000
# Matplotlib leaves a leg out wherever it splits a longer line itself.
_LEGS_AT_ONCE = 15_000


def draw_tour(
    instance: Instance,
    order: np.ndarray,
    legs: np.ndarray,
    closed: bool,
    regions: np.ndarray | None,
    figure: "Figure",
) -> None:
    """`regions` holds the region of each city's row."""
    if is_drawn_in_part(instance):
        part_drawing(instance, order, regions)(figure)
        return
    axes = figure.subplots()
    if instance.points is None:
        axes.stairs(np.nan_to_num(legs, posinf=np.nan), np.arange(len(legs) + 1) + 0.5, fill=True, color=BLUE)
        axes.set(xlabel="leg of the route", ylabel="cost")
        return
    flat = _flat_places(instance)
    visits = np.append(order, order[0]) if closed else order
    colours = np.zeros(len(visits), np.int64) if regions is None else regions[visits] % len(COLOURS)
    if instance.roads:
        flat, line = flattened_together([instance.points, *instance.roads.lines([visits])], geographic=True)
        axes.plot(*line.T, color=BLUE, linewidth=1.2)
    else:
        _draw_legs(axes, flat[visits], colours, west_edge(flat) if instance.geographic else None)
    if len(order) <= _MOST_MARKED:
        axes.plot(*flat[order[0]], markersize=8, marker="s", color=RED, zorder=4)
        _mark_cities(axes, instance, flat)
    shape_as_map(axes, flat, instance.geographic)


def draw_cities(instance: Instance, figure: "Figure") -> None:
    if instance.points is None:
        assert instance.matrix is not None
        draw_matrix(figure, instance.matrix, ("from", instance.labels()), ("to", instance.labels()))
        return
    axes = figure.subplots()
    flat = _flat_places(instance)
    _mark_cities(axes, instance, flat[:: 1 + len(flat) // _MOST_DRAWN])
    shape_as_map(axes, flat, instance.geographic)


def _flat_places(instance: Instance) -> np.ndarray:
    return flattened(in_degrees(instance), instance.geographic)


def _mark_cities(axes: "Axes", instance: Instance, flat: np.ndarray) -> None:
    from skerry.problems.common.place_names import name_places

    axes.scatter(
        flat[:, 0],
        flat[:, 1],
        s=float(np.clip(2500 / len(flat), 0.3, 16)),
        color="#222222",
        linewidths=0,
        zorder=3,
    )
    if instance.size <= _MOST_NAMED:
        name_places(axes, (name[:40] for name in instance.labels()), flat, fontsize=9)


def is_drawn_in_part(instance: Instance) -> bool:
    return instance.points is not None and instance.size > _MOST_DRAWN


def part_drawing(instance: Instance, order: np.ndarray, regions: np.ndarray | None) -> Drawing:
    """The legs of a huge tour are smaller than a pixel, so only those round its middle city are drawn."""
    flat = _flat_places(instance)
    sample = flat[:: 1 + len(flat) // _MOST_DRAWN]
    centre = sample[np.abs(sample - sample.mean(axis=0)).sum(axis=1).argmin()]
    reach = np.quantile(np.abs(sample - centre).max(axis=1), _PART_DRAWN / len(flat))

    def lie_near(block: slice) -> np.ndarray:
        return (np.abs(flat[block, 0] - centre[0]) <= reach) & (np.abs(flat[block, 1] - centre[1]) <= reach)

    is_near = by_blocks(lie_near, len(flat))
    places = rows_where(lambda block: is_near.take(order[block]), len(order))
    shown = order[places]
    gaps = np.flatnonzero(np.diff(places) > 1) + 1
    colours = np.zeros(len(shown), np.int64) if regions is None else regions[shown] % len(COLOURS)
    line = np.insert(flat[shown], gaps, np.nan, axis=0)
    title = f"The middle {len(shown):,} of {len(order):,} cities"
    return partial(_draw_part, line, np.insert(colours, gaps, 0), instance.geographic, title)


def _draw_part(line: np.ndarray, colours: np.ndarray, geographic: bool, title: str, figure: "Figure") -> None:
    axes = figure.subplots()
    flat = line[~np.isnan(line[:, 0])]
    _draw_legs(axes, line, colours, west_edge(flat) if geographic else None)
    figure.suptitle(title)
    shape_as_map(axes, flat, geographic)


def _draw_legs(axes: "Axes", line: np.ndarray, colours: np.ndarray, west: float | None) -> None:
    """One broken line for each colour, which is far quicker than a collection of legs."""
    width = float(np.clip(60 / np.sqrt(len(line)), 0.12, 1.6))
    ends = legs_over_edges(line, west).repeat(3)
    colours = np.insert(colours, ends, colours[ends - 1])
    line = broken_at_edges(line, west)
    for colour in np.unique(colours):
        starts = colours == colour
        drawn = starts | np.append(False, starts[:-1])
        gaps = np.flatnonzero(~starts[drawn]) + 1
        points = np.insert(line[drawn], gaps, np.nan, axis=0)
        for low in range(0, len(points), _LEGS_AT_ONCE):
            axes.plot(*points[low : low + _LEGS_AT_ONCE + 1].T, color=COLOURS[colour], linewidth=width)
