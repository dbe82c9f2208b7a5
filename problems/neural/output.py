"""A trained net as plain values, as a table and as a picture."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.problems.files.writing import write_csv
from skerry.problems.neural.dataset import Dataset, Split
from skerry.problems.neural.method import Method
from skerry.problems.neural.network import Net

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NAMES = 40
_POSITIVE, _NEGATIVE = "#1f6fb2", "#d9730d"


def description(method: Method, net: Net, dataset: Dataset, rows: Split) -> dict[str, Any]:
    """All that a prediction needs. Pruned hidden units are left out; pruned connections weigh 0."""
    shape = method.shape
    units = shape.live_units(net.kept)
    units[0][:] = units[-1][:] = True
    matrices = zip(shape.matrices(net.weights), units, units[1:], strict=False)
    return {
        "layers": [int(layer.sum()) for layer in units],
        "weights": [matrix[sources][:, targets].tolist() for matrix, sources, targets in matrices],
        "biases": [
            bias[live].tolist() for bias, live in zip(shape.biases(net.weights), units[1:], strict=True)
        ],
        "activations": ["tanh" if method.modern else "sigmoid"] * (len(units) - 2) + ["sigmoid"],
        "inputs": dataset.input_names,
        "input_offset": rows.offset.tolist(),
        "input_scale": rows.scale.tolist(),
        "classes": dataset.classes,
        "test_rows": sorted((rows.test.rows - (dataset.test_start or 0)).tolist()),
    }


def _unit_names(solution: dict[str, Any]) -> list[list[str]]:
    layers = solution["layers"]
    hidden = [
        [f"hidden {layer}.{unit + 1}" for unit in range(size)] for layer, size in enumerate(layers[1:-1], 1)
    ]
    return [solution["inputs"], *hidden, [f"is {name}" for name in solution["classes"][-layers[-1] :]]]


def _connections(solution: dict[str, Any]) -> Iterator[tuple[int, int, int, float]]:
    for layer, matrix in enumerate(solution["weights"]):
        for source, target in np.argwhere(matrix).tolist():
            yield layer, source, target, matrix[source][target]


def write_connections(solution: dict[str, Any], path: Path) -> None:
    names = _unit_names(solution)
    rows = [
        [names[layer][source], names[layer + 1][target], weight]
        for layer, source, target, weight in _connections(solution)
    ]
    for layer, biases in zip(names[1:], solution["biases"], strict=True):
        rows += [["(bias)", name, bias] for name, bias in zip(layer, biases, strict=True)]
    write_csv(path, ["from", "to", "weight"], rows)


def draw_network(solution: dict[str, Any], figure: "Figure") -> None:
    """Of many inputs, only those in use are shown."""
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    connections, names = list(_connections(solution)), _unit_names(solution)
    used = {source for layer, source, _, _ in connections if layer == 0}
    shown = [list(range(size)) for size in solution["layers"]]
    if len(shown[0]) > 12:
        shown[0] = sorted(used)
    heights = [{unit: 1 - (place + 0.5) / len(units) for place, unit in enumerate(units)} for units in shown]
    weights = np.array([weight for *_, weight in connections])
    axes = figure.subplots()
    axes.add_collection(
        LineCollection(
            [
                [(layer, heights[layer][a]), (layer + 1, heights[layer + 1][b])]
                for layer, a, b, _ in connections
            ],
            colors=[_POSITIVE if weight > 0 else _NEGATIVE for weight in weights],
            linewidths=0.5 + 3.5 * abs(weights) / abs(weights).max(initial=1e-9),
            alpha=0.8,
        )
    )
    last = len(shown) - 1
    for layer, places in enumerate(heights):
        edges = ["0.2" if layer or unit in used else "0.75" for unit in places]
        size = min(300, 6000 / max(len(places), 1))
        axes.scatter([layer] * len(places), list(places.values()), size, "white", edgecolors=edges, zorder=2)
        if layer in (0, last) and len(places) <= _MOST_NAMES:
            for (unit, height), colour in zip(places.items(), edges, strict=True):
                axes.annotate(
                    names[layer][unit][:24],
                    (layer, height),
                    (14 if layer else -14, 0),
                    textcoords="offset points",
                    ha="left" if layer else "right",
                    va="center",
                    color=colour,
                    parse_math=False,
                )
    axes.legend(
        [Line2D([], [], color=colour, linewidth=3) for colour in (_POSITIVE, _NEGATIVE)],
        ["positive weight", "negative weight"],
        title=f"{len(connections)} connections from {len(used)} of {solution['layers'][0]} inputs",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=2,
        frameon=False,
    )
    axes.set(xlim=(-0.25 * last, 1.25 * last), ylim=(0, 1))
    axes.set_axis_off()
