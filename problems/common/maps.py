"""Draws places and matrices. Pictures are drawn with math text off, so names need no escaping."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 40
_MOST_PIXELS = 1000


def flattened(points: np.ndarray, geographic: bool) -> np.ndarray:
    """Horizontal and vertical coordinates. Places round the date line stay together."""
    if not geographic:
        return points[:, :2]
    east = min((points[:, 1], points[:, 1] % 360), key=lambda longitudes: np.ptp(longitudes).round(6))
    return np.column_stack([east, points[:, 0]])


def flattened_together(lines: Sequence[np.ndarray], geographic: bool) -> list[np.ndarray]:
    """Several sets of points, all on the same side of the date line."""
    ends = np.cumsum([len(line) for line in lines])
    return np.split(flattened(np.concatenate(lines), geographic), ends[:-1])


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


def shape_as_map(axes: "Axes", flat: np.ndarray, geographic: bool) -> None:
    """Give a kilometre the same length both ways."""
    stretch = 1 / max(np.cos(np.radians(flat[:, 1].mean())), 0.1) if geographic else 1.0
    axes.set_aspect(stretch, adjustable="datalim")
    axes.set(xlabel="longitude" if geographic else "x", ylabel="latitude" if geographic else "y")
    axes.spines[["top", "right"]].set_visible(False)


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
