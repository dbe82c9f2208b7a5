"""Writes names beside the places on a map, clear of each other where there is room."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

# The offset in points and the alignment, in the order of preference.
_SIDES = (
    ((6, 3), "left", "bottom"),
    ((6, -3), "left", "top"),
    ((-6, 3), "right", "bottom"),
    ((-6, -3), "right", "top"),
    ((0, 7), "center", "bottom"),
    ((0, -7), "center", "top"),
    # A crowd stacks its names.
    *(((6, rise), "left", "bottom") for rise in (15, 27, 39)),
    *(((-6, -drop), "right", "top") for drop in (15, 27, 39)),
)


class _Name(Annotation):
    """It chooses its side when it is drawn, since only then is the map's scale known."""

    def __init__(self, name: str, place: Any, earlier: Sequence["_Name"], style: dict[str, Any]) -> None:
        super().__init__(name, place, _SIDES[0][0], textcoords="offset points", **style)
        self._earlier = earlier
        self._room = np.zeros(4)

    def draw(self, renderer: Any) -> None:
        taken = np.array([name._room for name in self._earlier]).reshape(-1, 4)
        frame = self.axes.bbox if self.axes else Bbox.unit()
        hidden = []
        for side in _SIDES:
            self._move_to(side, renderer)
            inside = _shared_area(self._room, np.array([frame.extents]))
            outside = _shared_area(self._room, self._room[None]) - inside
            hidden.append(_shared_area(self._room, taken) + outside)
            if not hidden[-1]:
                break
        self._move_to(_SIDES[int(np.argmin(hidden))], renderer)
        super().draw(renderer)

    def _move_to(self, side: tuple[tuple[int, int], str, str], renderer: Any) -> None:
        self.xyann, across, upright = side
        self.set(horizontalalignment=across, verticalalignment=upright)
        self._room = np.array(self.get_window_extent(renderer).extents)


def _shared_area(box: np.ndarray, others: np.ndarray) -> float:
    sides = np.minimum(box[2:], others[:, 2:]) - np.maximum(box[:2], others[:, :2])
    return float(sides.clip(0).prod(axis=1).sum())


def name_places(axes: Axes, names: Iterable[str], places: np.ndarray, **style: Any) -> None:
    """They also keep clear of the names that these axes have already."""
    written = [text for text in axes.texts if isinstance(text, _Name)]
    for name, place in zip(names, places.tolist(), strict=True):
        written.append(_Name(name, place, tuple(written), {"fontsize": 8} | style))
        # `add_artist` would clip a long name at the frame.
        axes.add_artist(written[-1]).set_clip_on(False)
