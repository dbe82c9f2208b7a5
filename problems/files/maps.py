"""Axes for drawing places. Pictures are drawn with math text off, so names need no escaping."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def flattened(points: np.ndarray, geographic: bool) -> np.ndarray:
    """Horizontal and vertical coordinates. Places round the date line stay together."""
    if not geographic:
        return points[:, :2]
    east = min((points[:, 1], points[:, 1] % 360), key=lambda longitudes: np.ptp(longitudes).round(6))
    return np.column_stack([east, points[:, 0]])


def shape_as_map(axes: "Axes", flat: np.ndarray, geographic: bool) -> None:
    """Give a kilometre the same length both ways."""
    stretch = 1 / max(np.cos(np.radians(flat[:, 1].mean())), 0.1) if geographic else 1.0
    axes.set_aspect(stretch, adjustable="datalim")
    axes.set(xlabel="longitude" if geographic else "x", ylabel="latitude" if geographic else "y")
    axes.spines[["top", "right"]].set_visible(False)
