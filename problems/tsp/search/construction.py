"""First tours, by joining path fragments along the cheapest edges."""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot
from skerry.islands.support.integers import wide
from skerry.problems.tsp.search.graph import NOBODY, Graph, fixed_pairs, leg_lengths, node_count
from skerry.problems.tsp.search.links import beyond, fill_order, link
from skerry.problems.tsp.search.neighbours import nearest_among

_END_CANDIDATES = 5
NOISE = 3.0


class _Fragments(NamedTuple):
    links: np.ndarray
    far_end: np.ndarray


class Edges(NamedTuple):
    sources: np.ndarray
    targets: np.ndarray
    costs: np.ndarray


def edges_to(nodes: np.ndarray, nearest: np.ndarray, costs: np.ndarray) -> Edges:
    """The usable edges of some candidate lists, each once."""
    sources = np.repeat(nodes, nearest.shape[1]).reshape(nearest.shape)
    reach = np.zeros(max(nodes[-1], nearest.max()) + 1)
    reach[nodes] = costs[:, -1]
    wanted = ((sources < nearest) | (costs >= reach[nearest])) & np.isfinite(costs)
    return Edges(sources[wanted], nearest[wanted], costs[wanted])


def short_edges(graph: Graph, count: int) -> Edges:
    nodes = np.arange(len(graph.neighbours), dtype=np.int32)
    return edges_to(nodes, graph.neighbours[:, :count], graph.neighbour_costs[:, :count])


def greedy_tour(
    graph: Graph, edges: Edges, generator: np.random.Generator | None = None, noise: float = NOISE
) -> np.ndarray:
    """A tour of the fixed edges, then of `edges` by cost as far as they fit, then of what joins the rest.

    With `generator`, each cost is raised by a random share of up to `noise`, so that each tour differs.
    """
    return join_fragments(graph, np.full((node_count(graph), 2), NOBODY, np.int32), edges, generator, noise)


def join_fragments(
    graph: Graph, links: np.ndarray, edges: Edges, generator: np.random.Generator | None, noise: float = NOISE
) -> np.ndarray:
    """Like `greedy_tour`, but starting from the paths in `links`, which must avoid all fixed nodes."""
    size = len(links)
    fragments = _Fragments(links, np.arange(size, dtype=np.int32))
    _find_far_ends(fragments)
    sources, targets = np.ascontiguousarray(fixed_pairs(graph).T)
    _join(fragments, sources, targets, np.arange(len(sources)))
    while True:
        _join(fragments, edges.sources, edges.targets, _ranking(edges.costs, generator, noise))
        ends = np.flatnonzero(fragments.links[:, 0] == NOBODY).astype(np.int32)
        if len(ends) <= 2 and fragments.far_end[ends[0]] == ends[-1]:
            break
        edges = edges_to(ends, *nearest_among(graph, ends, _END_CANDIDATES))
    order = np.empty(size, np.int32)
    fill_order(fragments.links, int(ends[0]), order)
    return order


def compatible_edges(size: int, edges: np.ndarray) -> np.ndarray:
    """As many of the pairs as one tour can hold, the first ones first, in the form of `Graph.fixed`."""
    fragments = _Fragments(np.full((size, 2), NOBODY, np.int32), np.arange(size, dtype=np.int32))
    sources, targets = np.ascontiguousarray(edges.T, np.int32)
    _join(fragments, sources, targets, np.arange(len(edges)))
    if len(edges):
        return fragments.links
    return fragments.links[:0]


def _ranking(costs: np.ndarray, generator: np.random.Generator | None, noise: float) -> np.ndarray:
    """An argsort to single precision. Unique keys make NumPy's quickest sort the same on every machine."""
    costs = costs - costs.min(initial=0.0)
    if generator:
        costs *= 1 + noise * generator.random(len(costs))
    try:
        with np.errstate(over="raise", under="raise"):
            bits = costs.astype(np.float32).view(np.int32).astype(np.int64)
    except FloatingPointError:
        return np.argsort(costs, kind="stable")
    return np.sort(bits << 32 | np.arange(len(costs))) & 0xFFFFFFFF


@hot
def _find_far_ends(fragments: _Fragments) -> None:
    links, far_end = fragments
    for end in range(len(links)):
        if links[end, 0] == NOBODY and links[end, 1] != NOBODY and far_end[end] == end:
            previous = end
            city = wide(links[end, 1])
            while links[city, 0] != NOBODY:
                previous, city = city, beyond(links, previous, city)
            far_end[end] = city
            far_end[city] = end


@hot
def _join(fragments: _Fragments, sources: np.ndarray, targets: np.ndarray, ranking: np.ndarray) -> None:
    links, far_end = fragments
    for edge in ranking:
        a = sources[edge]
        b = targets[edge]
        if links[a, 0] == NOBODY and links[b, 0] == NOBODY and far_end[a] != b:
            link(links, a, b)
            end_a = far_end[a]
            end_b = far_end[b]
            far_end[end_a] = end_b
            far_end[end_b] = end_a


def conformed(graph: Graph, cities: np.ndarray) -> np.ndarray:
    """A valid tour that follows the ring `cities`, which may lack nodes and fixed edges, where it can."""
    return greedy_tour(graph, Edges(cities, np.roll(cities, -1), leg_lengths(graph, cities)))


def following_edges(graph: Graph, pairs: np.ndarray, tour: np.ndarray) -> np.ndarray:
    """A tour with these pairs as edges, and elsewhere those of `tour`, as far as they fit."""
    sources = np.append(pairs[:, 0], tour)
    targets = np.append(pairs[:, 1], np.roll(tour, -1))
    return greedy_tour(graph, Edges(sources, targets, np.arange(len(sources), dtype=float)))
