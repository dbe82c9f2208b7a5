"""Candidate lists: the few nodes that a good tour may join each node to."""

import numpy as np

from skerry.problems.tsp.blocks import in_blocks
from skerry.problems.tsp.search.graph import DIRECTED, MATRIX, NOBODY, Graph, fill_costs, node_count, subgraph
from skerry.problems.tsp.search.kdtree import build_tree, nearest_rows, spatial_order

POINT_CANDIDATES = 14
# Without geometry to spread them round a node, more are needed.
MATRIX_CANDIDATES = 20
_ROWS_AT_ONCE = 256
# Where most legs are barred, few children are usable, and diversity is worth this much more.
_SPARSE_SPACING = 4.0


def bare_graph(kind: int, points: np.ndarray, fixed_edges: np.ndarray) -> Graph:
    """It gives costs, but has no candidate lists to search with."""
    return Graph(
        kind,
        np.ascontiguousarray(points),
        np.empty((0, 0)),
        np.empty((0, 0), np.int32),
        np.empty((0, 0)),
        fixed_partners(len(points), fixed_edges),
        np.empty(0),
        0.0,
    )


def matrix_graph(
    kind: int, matrix: np.ndarray, fixed_edges: np.ndarray, prohibitive: float = np.inf
) -> Graph:
    size = len(matrix) * (2 if kind == DIRECTED else 1)
    graph = bare_graph(kind, np.empty((0, 3)), fixed_edges[:0])._replace(
        matrix=np.ascontiguousarray(matrix),
        neighbours=np.empty((size, 0), np.int32),
        fixed=fixed_partners(size, fixed_edges),
    )
    return with_candidates(graph, MATRIX_CANDIDATES, prohibitive)


def numbered_by_place(graph: Graph) -> tuple[Graph, np.ndarray]:
    """The graph with near nodes numbered alike, which keeps a search in the cache, and their old numbers."""
    rows = spatial_order(graph.points)
    return subgraph(graph, rows), rows


def with_candidates(graph: Graph, count: int = POINT_CANDIDATES, prohibitive: float = np.inf) -> Graph:
    """Costs from `prohibitive` on say nothing of the instance's scale."""
    neighbours, costs = nearest_among(
        graph, np.arange(node_count(graph), dtype=np.int32), count, all_round=True
    )
    return graph._replace(
        neighbours=neighbours, neighbour_costs=costs, spacing=_spacing(graph.kind, costs, prohibitive)
    )


def _spacing(kind: int, costs: np.ndarray, prohibitive: float) -> np.ndarray:
    """The spread of each node's candidates, drawn towards the typical one.

    A spread, unlike a distance, stays the same when a constant is added to every cost.
    """
    # A directed node's first candidate is its own other half.
    costs = costs[:, int(kind == DIRECTED) :][:, :POINT_CANDIDATES]
    if not costs.size:
        return np.ones(len(costs))
    is_usable = costs < prohibitive
    spread = np.where(is_usable, costs - costs[:, :1], 0).sum(axis=1) / is_usable.sum(axis=1).clip(min=1)
    if prohibitive < np.inf and not is_usable.all():
        spread *= _SPARSE_SPACING
    typical = 1.0
    if spread.any():
        typical = float(np.median(spread[spread > 0]))
    # Square roots round alike on every machine, which a general power does not.
    root = np.sqrt(np.clip(spread / typical, 0.01, 100))
    return typical * root * np.sqrt(root)


def fixed_partners(size: int, edges: np.ndarray) -> np.ndarray:
    partners = np.full((size if len(edges) else 0, 2), NOBODY, np.int32)
    for a, b in edges.tolist():
        partners[a, int(partners[a, 0] != NOBODY)] = b
        partners[b, int(partners[b, 0] != NOBODY)] = a
    return partners


def nearest_among(
    graph: Graph, nodes: np.ndarray, count: int, all_round: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """For each of the ascending `nodes`, up to `count` of the others and their costs, cheapest first."""
    count = min(count, len(nodes) - 1)
    if graph.kind in (MATRIX, DIRECTED) or len(nodes) <= count + 2:
        nearest = _by_scanning(graph, nodes, count)
    elif np.isnan(graph.points[nodes[-1], 0]):
        # The node that closes an open path is free to reach, so it is everyone's candidate.
        cities = nodes[:-1]
        nearest = np.full((len(nodes), count), nodes[-1], np.int32)
        nearest[:-1, 1:] = cities[nearest_rows(build_tree(graph.points[cities]), count - 1, all_round)]
        nearest[-1] = cities[np.linspace(0, len(cities) - 1, count).astype(int)]
    else:
        nearest = nodes[nearest_rows(build_tree(graph.points[nodes]), count, all_round)]
    costs = np.empty(nearest.shape)

    def put_in_order(block: slice) -> None:
        fill_costs(graph, nodes[block], nearest[block], costs[block])
        ranks = np.argsort(costs[block], axis=1, kind="stable")
        nearest[block] = np.take_along_axis(nearest[block], ranks, 1)
        costs[block] = np.take_along_axis(costs[block], ranks, 1)

    in_blocks(put_in_order, len(nodes))
    return nearest, costs


def _by_scanning(graph: Graph, nodes: np.ndarray, count: int) -> np.ndarray:
    nearest = np.empty((len(nodes), count), np.int32)
    # Each row starts after its own node, so that ties do not all fall on the same few candidates.
    offsets = np.arange(1, len(nodes))
    for low in range(0, len(nodes), _ROWS_AT_ONCE):
        rows = np.arange(low, min(low + _ROWS_AT_ONCE, len(nodes)))
        others = nodes[(rows[:, None] + offsets) % len(nodes)]
        costs = np.empty(others.shape)
        fill_costs(graph, nodes[rows], others, costs)
        nearest[rows] = np.take_along_axis(others, np.argsort(costs, axis=1, kind="stable")[:, :count], 1)
    return nearest
