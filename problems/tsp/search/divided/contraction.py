"""A tour with some of its stretches replaced by fixed edges: a small TSP, whose tours expand again."""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot
from skerry.problems.tsp.blocks import rows_of
from skerry.problems.tsp.search.graph import NOBODY, Graph


class Contraction(NamedTuple):
    """Its nodes are numbered along the tour."""

    tour: np.ndarray
    places: np.ndarray
    """Where in the tour each node stands, ascending."""
    pinned: np.ndarray
    """Whether the edge from each node to the next must stay."""

    @property
    def cities(self) -> np.ndarray:
        if len(self.places) == len(self.tour):
            return self.tour
        return self.tour[self.places]

    @property
    def stretches(self) -> np.ndarray:
        """For each node, the cities that are left out between it and the next."""
        return np.diff(self.places, append=self.places[0] + len(self.tour)) - 1

    def fixed(self) -> np.ndarray:
        """In the form of `Graph.fixed`."""
        if not self.pinned.any():
            return np.empty((0, 2), np.int32)
        nodes = np.arange(len(self.places), dtype=np.int32)
        partners = np.column_stack([np.roll(nodes, 1), np.roll(nodes, -1)])
        partners[~np.column_stack([np.roll(self.pinned, 1), self.pinned])] = NOBODY
        return partners

    def subgraph(self, graph: Graph) -> Graph:
        return graph._replace(points=rows_of(graph.points, self.cities), fixed=self.fixed(), offset=0.0)

    def expanded(self, ring: np.ndarray) -> np.ndarray:
        """The whole tour, for a tour of the nodes that keeps the pinned edges."""
        if len(self.places) == len(self.tour):
            return rows_of(self.tour, ring)
        following = np.roll(np.arange(len(self.places)), -1)
        tour = np.concatenate([self.tour, self.tour[: self.places[0]]])
        return gathered(tour, segments(ring, self.places, self.stretches, following))


def contracted(graph: Graph, tour: np.ndarray, free: np.ndarray) -> Contraction:
    """Keep the cities marked `free` and their neighbours on the tour, so that all their edges can change."""
    if free.all():
        return contracted_at(graph, tour, np.arange(len(tour)))
    kept = free[tour]
    return contracted_at(graph, tour, np.flatnonzero(kept | np.roll(kept, 1) | np.roll(kept, -1)))


def contracted_at(graph: Graph, tour: np.ndarray, places: np.ndarray) -> Contraction:
    contraction = Contraction(tour, places, np.zeros(len(places), np.bool_))
    if len(places) < len(tour):
        contraction.pinned[:] = contraction.stretches > 0
    if len(graph.fixed):
        cities = contraction.cities
        contraction.pinned[:] |= (graph.fixed[cities] == np.roll(cities, -1)[:, None]).any(axis=1)
    return contraction


def with_cities_left_out(graph: Graph, before: np.ndarray, changed: np.ndarray) -> np.ndarray:
    """The whole tour, where `changed` is a new order for a contraction of the tour `before`."""
    if len(changed) == len(before):
        return changed
    nodes = np.full(len(before), NOBODY, np.int32)
    nodes[changed] = 0
    contraction = contracted_at(graph, before, np.flatnonzero(nodes[before] != NOBODY))
    nodes[contraction.cities] = np.arange(len(changed))
    return contraction.expanded(nodes[changed])


def segments(
    ring: np.ndarray, places: np.ndarray, stretches: np.ndarray, following: np.ndarray
) -> np.ndarray:
    """A first place, a step and a length for each node of `ring`: itself and the stretch that comes next.

    A node's stretch lies after its place, and leads to the node `following` it.
    """
    after = np.roll(ring, -1)
    forwards = following[ring] == after
    backwards = following[after] == ring
    own = np.column_stack([places[ring], np.ones(len(ring), np.int64), 1 + stretches[ring] * forwards])
    back = np.column_stack([places[after] + stretches[after], -own[:, 1], stretches[after] * backwards])
    both = np.stack([own, back], axis=1).reshape(-1, 3).astype(np.int64)
    return both[both[:, 2] > 0]


def gathered(cities: np.ndarray, pieces: np.ndarray) -> np.ndarray:
    tour = np.empty(pieces[:, 2].sum(), np.int32)
    _gather(cities, pieces, tour)
    return tour


@hot
def _gather(cities: np.ndarray, pieces: np.ndarray, tour: np.ndarray) -> None:
    filled = 0
    for piece in range(len(pieces)):
        for step in range(pieces[piece, 2]):
            tour[filled + step] = cities[pieces[piece, 0] + step * pieces[piece, 1]]
        filled += pieces[piece, 2]
