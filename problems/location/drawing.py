"""The map of suppliers and their customers."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.formats.colours import BLUE
from skerry.problems.common.geometry import Surface
from skerry.problems.common.maps import shape_as_map
from skerry.problems.common.projections import broken_at_edges, flattened, flattened_together, west_edge
from skerry.problems.location.colouring import PALETTE, cell_colours
from skerry.problems.location.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_NAMED = 40
_MOST_LINES = 5000


def draw_places(
    figure: "Figure",
    surface: Surface,
    names: Sequence[str],
    customers: np.ndarray,
    demand: np.ndarray,
    site_names: Sequence[str] = (),
    sites: np.ndarray | None = None,
) -> None:
    """The customers, sized by their demand, and any candidate sites."""
    axes = figure.subplots()
    geographic = surface.geographic
    places = customers if sites is None else np.vstack([customers, sites])
    flat = flattened(places[:, ::-1] if geographic else places, geographic)
    ends, origins = np.split(flat, [len(customers)])
    sizes = np.clip(12_000 / len(ends), 1, 40) * np.clip(demand / (demand.mean() or 1), 0.3, 6)
    axes.scatter(ends[:, 0], ends[:, 1], s=sizes, c=BLUE, linewidths=0, label="customer")
    if len(origins):
        size = np.clip(3000 / len(origins), 4, 70)
        axes.scatter(
            origins[:, 0], origins[:, 1], s=size, c="none", marker="s", edgecolors="#111111", label="site"
        )
    if len(ends) <= _MOST_NAMED:
        _name(axes, names, ends, color="#444444")
    if len(origins) <= _MOST_NAMED and sites is not customers:
        _name(axes, site_names, origins, fontsize=9, fontweight="bold")
    shape_as_map(axes, flat, geographic)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)


def draw_network(network: Network, figure: "Figure") -> None:
    axes = figure.subplots()
    geographic = network.surface.geographic
    places = np.vstack([network.supplier_places, network.customer_places])
    lines = [places[:, ::-1] if geographic else places, *(network.road_lines() or ())]
    flat, *by_road = flattened_together(lines, geographic)
    origins, ends = np.split(flat, [len(network.is_open)])
    opened = origins[network.is_open]
    closed = origins[~network.is_open]
    among_open = (np.cumsum(network.is_open) - 1)[network.suppliers]
    colours = cell_colours(opened, ends[network.customers], among_open)
    of_deliveries = colours[among_open]
    for number in np.unique(colours):
        _draw_deliveries(axes, network, of_deliveries == number, origins, ends, by_road, PALETTE[number])
    if 0 < len(closed) <= _MOST_LINES // 2:
        size = np.clip(3000 / len(closed), 5, 40)
        axes.scatter(
            closed[:, 0],
            closed[:, 1],
            s=size,
            c="none",
            marker="s",
            edgecolors="#999999",
            linewidths=0.7,
            label="closed site",
        )
    label = "open site" if network.role == "site" else network.role
    size = np.clip(3000 / len(opened), 4, 70)
    outline: dict[str, Any] = {"edgecolors": "white", "linewidths": 0.5 if size > 20 else 0}
    axes.scatter(
        opened[:, 0], opened[:, 1], s=size, c="#111111", marker="s", zorder=4, label=label, **outline
    )
    axes.scatter([], [], 20, BLUE, label="customer")
    if len(ends) <= _MOST_NAMED:
        _name(axes, network.customer_names, ends, color="#444444")
    if len(opened) <= _MOST_NAMED:
        names = [network.supplier_names[row] for row in np.flatnonzero(network.is_open).tolist()]
        _name(axes, names, opened, fontsize=9, fontweight="bold")
    shape_as_map(axes, flat, geographic)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)


def _draw_deliveries(
    axes: "Axes",
    network: Network,
    rows: np.ndarray,
    origins: np.ndarray,
    ends: np.ndarray,
    by_road: list[np.ndarray],
    colour: str,
) -> None:
    customers = network.customers[rows]
    count = len(ends)
    size = float(np.clip(12_000 / count, 2.5, 40))
    if count > _MOST_LINES:
        axes.plot(*ends[customers].T, "o", color=colour, markersize=size**0.5, markeredgewidth=0, alpha=0.45)
        return
    breaks = np.full((len(customers), 2), np.nan)
    line = np.stack([origins[network.suppliers[rows]], ends[customers], breaks], axis=1).reshape(-1, 2)
    if network.surface.geographic:
        line = broken_at_edges(line, west_edge(np.vstack([origins, ends])))
    if by_road and len(customers):
        line = np.vstack([part for row in np.flatnonzero(rows) for part in (by_road[row], breaks[0])])
    axes.plot(*line.T, color=colour, linewidth=np.clip(15 / np.sqrt(count), 0.25, 1.1), alpha=0.55)
    weights = np.clip(network.demand[customers] / (network.demand.mean() or 1), 0.3, 6)
    axes.scatter(ends[customers, 0], ends[customers, 1], s=size * weights, c=colour, linewidths=0, zorder=3)


def _name(axes: "Axes", names: Sequence[str], places: np.ndarray, **style: Any) -> None:
    from matplotlib.patheffects import withStroke

    from skerry.problems.common.place_names import name_places

    style["path_effects"] = [withStroke(linewidth=2.5, foreground="white")]
    name_places(axes, (name[:30] for name in names), places, zorder=5, **style)
