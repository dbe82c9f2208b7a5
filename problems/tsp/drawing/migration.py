"""The arrows between regions, kept clear of each other however close the regions lie."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from skerry.formats.colours import COLOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#222222"
_MOST_LABELLED = 32
_SPACING = 0.75
"""The least distance between marks, as a share of what an even grid over the map would give."""
_MOST_PUSHES = 200
_BENDS = np.array([0, 0.1, -0.1, 0.2, -0.2, 0.3, -0.3, 0.45, -0.45])
_CLEARANCE = 0.5
"""How far an arrow tries to stay from the marks that it passes, in spacings."""
_ALONG = np.linspace(0, 1, 25)[:, None]


def draw_migration(
    axes: "Axes", places: np.ndarray, regions: np.ndarray, migrants: Mapping[tuple[int, int], int]
) -> None:
    """A mark that had to make room is tied to its region by a line in the region's colour."""
    from matplotlib.collections import LineCollection

    numbers = np.unique(regions).tolist()
    centres = np.array([np.median(places[regions == region], axis=0) for region in numbers])
    shown = set(numbers)
    routes = {pair: count for pair, count in migrants.items() if count and shown >= set(pair)}
    if len(numbers) > _MOST_LABELLED:
        _draw_unlabelled(axes, dict(zip(numbers, centres, strict=True)), routes)
        return
    spacing = _SPACING * (np.ptp(places, axis=0).max() or 1) / np.sqrt(len(numbers) + 1)
    spots = spread_out(centres, spacing)
    colours = [COLOURS[region % len(COLOURS)] for region in numbers]
    axes.add_collection(
        LineCollection(list(np.stack([centres, spots], axis=1)), colors=colours, linestyles=":")
    )
    axes.margins(0.06)
    _draw_labelled(axes, dict(zip(numbers, spots, strict=True)), routes, spacing)


def _draw_unlabelled(
    axes: "Axes", centres: dict[int, np.ndarray], routes: dict[tuple[int, int], int]
) -> None:
    """All in one, since a thousand arrows of their own take seconds."""
    if not routes:
        return
    sources, targets = np.array([[centres[region] for region in pair] for pair in routes]).swapaxes(0, 1)
    steps = 0.45 * (targets - sources)
    width = min(0.002, 0.02 / np.sqrt(len(centres)))
    axes.quiver(
        *sources.T, *steps.T, angles="xy", scale_units="xy", scale=1, width=width, color=INK, zorder=3
    )


def spread_out(centres: np.ndarray, spacing: float) -> np.ndarray:
    """Pushes apart any two that are nearer than about `spacing`."""
    from scipy.spatial import KDTree

    # Centres on one point or one line need a hint of which way to go.
    turns = np.arange(len(centres)) * np.pi * (3 - np.sqrt(5))
    spots = centres + spacing / 100 * np.column_stack([np.cos(turns), np.sin(turns)])
    for _ in range(_MOST_PUSHES):
        first, second = KDTree(spots).query_pairs(0.95 * spacing, output_type="ndarray").T
        if not len(first):
            break
        steps = spots[second] - spots[first]
        pushes = steps * (spacing / np.hypot(*steps.T)[:, None] - 1) / 2
        crowd = np.sqrt(np.bincount(np.append(first, second)))[:, None]
        np.add.at(spots, first, -pushes / crowd[first])
        np.add.at(spots, second, pushes / crowd[second])
    return spots


def _draw_labelled(
    axes: "Axes", spot_of: dict[int, np.ndarray], routes: dict[tuple[int, int], int], spacing: float
) -> None:
    """Two regions share one arrow, which has a head at each that took in elites from the other."""
    from matplotlib.patches import FancyArrowPatch

    for source, target in routes:
        is_mutual = (target, source) in routes
        if is_mutual and source > target:
            continue
        others = np.array([spot for region, spot in spot_of.items() if region not in (source, target)])
        bend = _bend(spot_of[source], spot_of[target], others.reshape(-1, 2), _CLEARANCE * spacing)
        arrow = FancyArrowPatch(
            tuple(spot_of[source]),
            tuple(spot_of[target]),
            arrowstyle="<|-|>" if is_mutual else "-|>",
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=10,
            shrinkA=17,
            shrinkB=17,
            color=INK,
            linewidth=0.9,
            clip_on=False,
            in_layout=False,
            zorder=3,
        )
        # As a patch it would widen the view by its shrinking, reckoned at a scale that is not yet set.
        axes.add_artist(arrow)
    for region, (x, y) in spot_of.items():
        taken = sum(count for (_, target), count in routes.items() if target == region)
        ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "linewidth": 2}
        ring["edgecolor"] = COLOURS[region % len(COLOURS)]
        label = f"{region}\n+{taken}" if routes else str(region)
        axes.text(x, y, label, fontsize=8, ha="center", va="center", bbox=ring, zorder=4)


def _bend(start: np.ndarray, end: np.ndarray, others: np.ndarray, clearance: float) -> float:
    """The slightest that clears the other marks, or else the one that comes least near to them."""
    step = end - start
    bulges = _BENDS[:, None, None] * np.array([step[1], -step[0]])
    curves = start + _ALONG * step + 2 * _ALONG * (1 - _ALONG) * bulges
    room = np.linalg.norm(curves[:, :, None] - others, axis=-1).min(axis=(1, 2), initial=clearance)
    return float(_BENDS[room.argmax()])
