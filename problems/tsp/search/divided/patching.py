"""Turns paths and subtours on doubly linked lists into one tour, as far as cheap changes can."""

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.islands.support.integers import wide
from skerry.problems.tsp.search.construction import edges_to
from skerry.problems.tsp.search.graph import NOBODY, Graph, cost, is_fixed
from skerry.problems.tsp.search.links import are_linked, link, unlink
from skerry.problems.tsp.search.neighbours import nearest_among

_END_CANDIDATES = 5


@hot
def add_edges(links: np.ndarray, edges: np.ndarray) -> int:
    """Link each pair in turn where both have room, even if that closes a subtour. Returns how many."""
    added = 0
    for edge in range(len(edges)):
        a = edges[edge, 0]
        b = edges[edge, 1]
        if links[a, 0] == NOBODY and links[b, 0] == NOBODY and not are_linked(links, a, b):
            link(links, a, b)
            added += 1
    return added


def join_ends(graph: Graph, links: np.ndarray) -> None:
    """Pair the loose ends, the nearest first."""
    while len(ends := np.flatnonzero(links[:, 0] == NOBODY).astype(np.int32)) > 1:
        sources, targets, costs = edges_to(ends, *nearest_among(graph, ends, _END_CANDIDATES))
        if not add_edges(links, np.column_stack([sources, targets])[np.argsort(costs, kind="stable")]):
            return


def patch_subtours(graph: Graph, links: np.ndarray) -> None:
    """Karp's patching: join two subtours by exchanging an edge of each, the cheapest exchange first."""
    parents = np.arange(len(links), dtype=np.int32)
    _group_linked(links, parents)
    exchanges = np.empty((len(links), 4), np.int32)
    costs = np.empty(len(links))
    while count := _list_exchanges(graph, links, parents, exchanges, costs):
        _make_exchanges(links, parents, exchanges[np.argsort(costs[:count], kind="stable")])


@inlined
def root_of(parents: np.ndarray, node: int) -> int:
    root = wide(node)
    while parents[root] != root:
        parents[root] = parents[parents[root]]
        root = wide(parents[root])
    return root


@hot
def _group_linked(links: np.ndarray, parents: np.ndarray) -> None:
    for node in range(len(links)):
        for side in range(2):
            if links[node, side] > node:
                parents[root_of(parents, links[node, side])] = root_of(parents, node)


@hot
def _list_exchanges(
    graph: Graph, links: np.ndarray, parents: np.ndarray, exchanges: np.ndarray, costs: np.ndarray
) -> int:
    """For each node a, its cheapest change of a-b and c-d into a-c and b-d, with c in another subtour."""
    count = 0
    for a in range(len(links)):
        best = np.inf
        subtour = root_of(parents, a)
        for candidate in range(graph.neighbours.shape[1]):
            c = wide(graph.neighbours[a, candidate])
            if root_of(parents, c) == subtour:
                continue
            for sides in range(4):
                b = wide(links[a, sides & 1])
                d = wide(links[c, sides >> 1])
                if min(b, d) == NOBODY or is_fixed(graph, a, b) or is_fixed(graph, c, d):
                    continue
                added = cost(graph, a, c) + cost(graph, b, d) - cost(graph, a, b) - cost(graph, c, d)
                if added < best:
                    best = costs[count] = added
                    exchanges[count, 0] = a
                    exchanges[count, 1] = b
                    exchanges[count, 2] = c
                    exchanges[count, 3] = d
        count += best < np.inf
    return count


@hot
def _make_exchanges(links: np.ndarray, parents: np.ndarray, exchanges: np.ndarray) -> None:
    for row in range(len(exchanges)):
        a = exchanges[row, 0]
        b = exchanges[row, 1]
        c = exchanges[row, 2]
        d = exchanges[row, 3]
        if root_of(parents, a) != root_of(parents, c) and are_linked(links, a, b) and are_linked(links, c, d):
            unlink(links, a, b)
            unlink(links, c, d)
            link(links, a, c)
            link(links, b, d)
            parents[root_of(parents, c)] = root_of(parents, a)
