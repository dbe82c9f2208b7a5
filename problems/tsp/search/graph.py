"""The symmetric graph that the kernels search, and its costs."""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.problems.common.geometry import EARTH_RADIUS

# How a cost is found. The first three lie in the plane and are the quick path.
ROUNDED, CEILED, EXACT, MATRIX, DIRECTED, SPACE, ROUNDED_SPACE, PSEUDO = range(8)
MANHATTAN, ROUNDED_MANHATTAN, CHEBYSHEV, ROUNDED_CHEBYSHEV, SPHERE, TSPLIB_SPHERE = range(8, 14)

TSPLIB_EARTH_RADIUS = 6378.388
NOBODY = -1


class Graph(NamedTuple):
    kind: int
    points: np.ndarray
    """Three coordinates per node; unit vectors on a sphere. A node at NaN is next to all others."""
    matrix: np.ndarray
    neighbours: np.ndarray
    """The candidates of each node, nearest first."""
    neighbour_costs: np.ndarray
    fixed: np.ndarray
    """Up to two nodes that each node must stay joined to; no rows when there are none at all."""
    spacing: np.ndarray
    """The size of a typical difference in cost near each node; the search's settings are in this unit."""
    offset: float
    """A cost that every tour pays."""


@hot
def _unusual_cost(kind: int, dx: float, dy: float, dz: float) -> float:
    if math.isnan(dx):
        return 0.0
    square = dx * dx + dy * dy + dz * dz
    if kind == PSEUDO:
        return np.ceil(math.sqrt(square / 10))
    if kind >= SPHERE:
        angle = 2 * math.asin(min(1.0, math.sqrt(square) / 2))
        if kind == SPHERE:
            return EARTH_RADIUS * angle
        return np.floor(TSPLIB_EARTH_RADIUS * angle + 1)
    if kind >= CHEBYSHEV:
        length = max(abs(dx), abs(dy), abs(dz))
    elif kind >= MANHATTAN:
        length = abs(dx) + abs(dy) + abs(dz)
    else:
        length = math.sqrt(square)
    rounds = (kind == ROUNDED_SPACE) | (kind == ROUNDED_MANHATTAN) | (kind == ROUNDED_CHEBYSHEV)
    return np.floor(length + 0.5) if rounds else length


@inlined
def cost(graph: Graph, a: int, b: int) -> float:
    kind = graph.kind
    points = graph.points
    if kind == MATRIX:
        return graph.matrix[a, b]
    if kind == DIRECTED:
        # City i is two nodes, arrival 2i and departure 2i + 1, held together by a fixed edge.
        if (a ^ b) & 1 == 0:
            return np.inf
        if a & 1:
            return graph.matrix[a >> 1, b >> 1]
        return graph.matrix[b >> 1, a >> 1]
    dx = points[a, 0] - points[b, 0]
    dy = points[a, 1] - points[b, 1]
    if kind > EXACT:
        return _unusual_cost(kind, dx, dy, points[a, 2] - points[b, 2])
    square = dx * dx + dy * dy
    length = math.sqrt(square) if square > 0 else 0.0
    if kind == ROUNDED:
        return np.floor(length + 0.5)
    return np.ceil(length) if kind == CEILED else length


@inlined
def is_fixed(graph: Graph, a: int, b: int) -> bool:
    return len(graph.fixed) > 0 and (graph.fixed[a, 0] == b or graph.fixed[a, 1] == b)


@inlined
def is_on_rim(rim: np.ndarray, a: int, b: int) -> bool:
    """In a slice of the map, such an edge may stand for a way round outside, and must stay."""
    return len(rim) > 0 and rim[a] & rim[b]


@hot
def tour_length(graph: Graph, order: np.ndarray) -> float:
    total = graph.offset
    previous = order[-1]
    for city in order:
        total += cost(graph, previous, city)
        previous = city
    return total


@hot
def fill_costs(graph: Graph, sources: np.ndarray, targets: np.ndarray, costs: np.ndarray) -> None:
    """The cost from each source to each target in its row."""
    for row in range(len(sources)):
        for column in range(targets.shape[1]):
            costs[row, column] = cost(graph, sources[row], targets[row, column])


def leg_lengths(graph: Graph, tour: np.ndarray) -> np.ndarray:
    """From each city to the next."""
    costs = np.empty((len(tour), 1))
    fill_costs(graph, tour, np.roll(tour, -1).reshape(-1, 1), costs)
    return costs[:, 0]


def fixed_pairs(graph: Graph) -> np.ndarray:
    """Each fixed edge, once from either end."""
    holders, slots = np.nonzero(graph.fixed != NOBODY)
    return np.column_stack([holders, graph.fixed[holders, slots]]).astype(np.int32)


def node_count(graph: Graph) -> int:
    """Also of a graph that has no candidate lists yet."""
    return len(graph.points) or len(graph.neighbours)


def subgraph(graph: Graph, nodes: np.ndarray) -> Graph:
    """Of a graph of points that has no candidate lists. Fixed edges to other nodes are dropped."""
    fixed = graph.fixed
    if len(fixed):
        rows = np.full(len(graph.points) + 1, NOBODY, np.int32)
        rows[nodes] = np.arange(len(nodes))
        fixed = rows[fixed[nodes]]
    return graph._replace(points=graph.points.take(nodes, axis=0), fixed=fixed, offset=0.0)
