"""Draws places and matrices. Pictures are drawn with math text off, so names need no escaping."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.problems.common.projections import (
    FALSE_NORTHING,
    HALF_TURN,
    POLE,
    pole_of,
    round_a_pole,
    stretch_of,
    west_edge,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 40
_MOST_PIXELS = 1000
_MARGIN = 0.06
_ROOM = 0.015
_ROUND_ONE_SPOT = 0.01
_MERIDIAN_STEP = 30
_WIDEST_WEDGE = 120


def shape_as_map(axes: "Axes", flat: np.ndarray, geographic: bool) -> None:
    """Give a kilometre the same length both ways, and mark the coordinates of the `flattened` places."""
    stretch = stretch_of(flat, geographic)
    axes.set_aspect(stretch, adjustable="datalim")
    axes.spines[["top", "right"]].set_visible(False)
    if not geographic:
        axes.set(xlabel="x", ylabel="y")
    elif pole := pole_of(flat):
        _mark_round_a_pole(axes, flat, pole)
    else:
        axes.set(xlabel="longitude", ylabel="latitude")
        if np.ptp(flat[:, 0]) > _MERIDIAN_STEP:
            # Steps that divide a whole turn stay round beyond the date line.
            axes.locator_params("x", nbins=8, steps=[1, 2, 3, 6, 10])
        _keep_on_the_globe(axes, flat, stretch)
        axes.xaxis.set_major_formatter(_longitude_label)
        axes.ticklabel_format(axis="y", useOffset=False)


def _longitude(east: float) -> float:
    return HALF_TURN - (HALF_TURN - east) % (2 * HALF_TURN) if abs(east) > HALF_TURN else east


def _longitude_label(east: float, _position: float) -> str:
    return f"{round(_longitude(east), 7):.10g}".replace("-", "\N{MINUS SIGN}")


def _keep_on_the_globe(axes: "Axes", flat: np.ndarray, stretch: float) -> None:
    """Axes that grew to fill the picture could pass a pole, or go round the world more than once."""
    low, high = flat.min(axis=0), flat.max(axis=0)
    middle = (low + high) / 2
    sides = (high - low) * [1 / stretch, 1]
    west = west_edge(flat)
    has_room = abs(middle[1]) + sides.max() < POLE and sides.max() * stretch < HALF_TURN
    if west is None and has_room and sides.any():
        return
    least = sides.max() / 2 or _ROUND_ONE_SPOT
    width, height = np.maximum(sides * (1 + 2 * _MARGIN), least) * [stretch, 1]
    width = 2 * HALF_TURN if west is not None else min(width, 2 * HALF_TURN)
    # A little room keeps a mark at the very edge whole.
    width, top = width * (1 + _ROOM), POLE + _ROOM * height
    south, north = max(middle[1] - height / 2, -top), min(middle[1] + height / 2, top)
    axes.set_aspect(stretch, adjustable="box")
    axes.set(xlim=(middle[0] - width / 2, middle[0] + width / 2), ylim=(south, north))
    axes.spines["left"].set_bounds(max(south, -POLE), min(north, POLE))


def _wedge(from_pole: np.ndarray, pole: int) -> np.ndarray:
    """The whole degrees of longitude that a polar map shows: all, unless the places lie to one side."""
    x, y = from_pole[from_pole.any(axis=1)].T
    sectors = np.unique(np.degrees(np.arctan2(x, -pole * y)) // _MERIDIAN_STEP).astype(int) * _MERIDIAN_STEP
    for west in sectors.tolist():
        width = ((sectors - west) % (2 * HALF_TURN)).max() + _MERIDIAN_STEP
        if width <= _WIDEST_WEDGE:
            return np.arange(west, west + width + 1)
    return np.arange(-HALF_TURN, HALF_TURN + 1)


def _mark_round_a_pole(axes: "Axes", flat: np.ndarray, pole: int) -> None:
    """Parallels and meridians stand in for the axes."""
    from matplotlib.collections import LineCollection
    from matplotlib.ticker import MaxNLocator

    centre = np.array([0, pole * FALSE_NORTHING])
    distances = np.hypot(*(flat - centre).T)
    reach = distances.max() or 1.0
    latitudes = np.asarray(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(POLE - reach, POLE))
    latitudes = latitudes[latitudes < POLE - reach / 100]
    longitudes = _wedge(flat - centre, pole)
    grid = round_a_pole(np.stack(np.broadcast_arrays(pole * latitudes[:, None], longitudes), axis=-1), pole)
    # A whole turn ends on the meridian on which it began.
    first = _MERIDIAN_STEP if np.ptp(longitudes) == 2 * HALF_TURN else 0
    meridians = slice(first, None, _MERIDIAN_STEP)
    rim = grid[0, meridians]
    lines = [*grid, *(np.array([centre, end]) for end in rim)]
    axes.add_collection(LineCollection(lines, colors="#cccccc", linewidths=0.6, zorder=0))
    style: dict[str, Any] = {"fontsize": 8, "color": "#555555", "ha": "center", "va": "center"}
    for longitude, end in zip(map(_longitude, longitudes[meridians]), rim, strict=True):
        side = "" if longitude % HALF_TURN == 0 else "E" if longitude > 0 else "W"
        outwards = 16 * (end - centre) / np.hypot(*(end - centre))
        axes.annotate(f"{abs(longitude)}°{side}", end, outwards, textcoords="offset points", **style)
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    for latitude, (x, y) in zip(latitudes, grid[:, _MERIDIAN_STEP // 2], strict=True):
        axes.text(x, y, f"{abs(latitude):.10g}°{'N' if pole * latitude >= 0 else 'S'}", bbox=backing, **style)
    axes.update_datalim(centre + (rim - centre) * (1 + _MARGIN))
    axes.autoscale_view()
    axes.set(xticks=[], yticks=[], xlabel=f"Seen from above the {'North' if pole > 0 else 'South'} Pole")
    axes.spines[:].set_visible(False)


def draw_matrix(
    figure: "Figure", costs: np.ndarray, rows: tuple[str, Sequence[str]], columns: tuple[str, Sequence[str]]
) -> None:
    """A colour for each cost, and white for a barred pair. Each side has a title and its names."""
    axes = figure.subplots()
    height, width = costs.shape
    shown = np.ma.masked_invalid(costs[:: 1 + height // _MOST_PIXELS, :: 1 + width // _MOST_PIXELS])
    extent = (-0.5, width - 0.5, height - 0.5, -0.5)
    figure.colorbar(axes.imshow(shown, aspect="auto", interpolation="nearest", extent=extent), label="cost")
    for axis, (title, names), turn in ((axes.yaxis, rows, 0), (axes.xaxis, columns, 90)):
        axis.set_label_text(title)
        if len(names) <= _MOST_LABELS:
            axis.set_ticks(range(len(names)), [name[:30] for name in names], fontsize=8, rotation=turn)
