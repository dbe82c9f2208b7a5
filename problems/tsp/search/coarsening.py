"""First tours that are laid out from coarse to fine.

A greedy tour goes from one cluster to the next wherever its fragments happen to end, and local search cannot
see across the gap. On a coarse grid a cluster is a few cells, and the same search finds the way round.
"""

from typing import NamedTuple

import numpy as np

from skerry.problems.tsp.search.construction import conformed, greedy_tour, short_edges
from skerry.problems.tsp.search.graph import EXACT, SPACE, Graph
from skerry.problems.tsp.search.local_search import improve
from skerry.problems.tsp.search.neighbours import bare_graph, with_candidates

_COARSEST = 60
_FEWEST_CELLS = 16
_CANDIDATES = 10
# A level is searched once it has this many times the places of the last one that was.
_GROWTH = 2.5
_CELLS_ACROSS = 2**20
_NO_EDGES = np.empty((0, 2), np.int64)


class _Level(NamedTuple):
    points: np.ndarray
    cells: np.ndarray
    """For each point, its cell, which is a point of the next coarser level."""


class Grids(NamedTuple):
    levels: list[_Level]
    """Finest first."""
    centres: np.ndarray
    """Of the last level's cells."""

    def coarsest(self) -> Graph:
        return _searchable(self.centres)


def laid_out(graph: Graph, generator: np.random.Generator, depth: int) -> np.ndarray:
    """Of a graph of points. The finest level is left for the caller's local search."""
    grids = coarsened(graph, generator, _COARSEST)
    top = grids.coarsest()
    order = greedy_tour(top, short_edges(top, _CANDIDATES), generator)
    improve(top, order, np.arange(len(order), dtype=np.int32), depth)
    return refined(graph, grids, order, depth)


def coarsened(graph: Graph, generator: np.random.Generator, most_cells: int) -> Grids:
    """Each call has other grids, so that the tours differ."""
    points = graph.points[~np.isnan(graph.points[:, 0])]
    side = float(np.median(graph.spacing)) * (0.7 + 0.7 * generator.random())
    side = max(side, 2 * np.ptp(points, axis=0).max() / _CELLS_ACROSS)
    levels = []
    while len(points) > most_cells:
        squares = np.floor((points - points.min(axis=0)) / side + generator.random(3)).astype(np.int64)
        _, cells, counts = np.unique(
            squares @ _CELLS_ACROSS ** np.arange(3), return_inverse=True, return_counts=True
        )
        if len(counts) < _FEWEST_CELLS:
            break
        levels.append(_Level(points, cells))
        points = np.column_stack([np.bincount(cells, along) / counts for along in points.T])
        side *= 2
    return Grids(levels, points)


def refined(graph: Graph, grids: Grids, order: np.ndarray, depth: int) -> np.ndarray:
    """A tour of the graph, from one of the coarsest cells."""
    coarser = grids.centres
    searched = len(order)
    for level in reversed(grids.levels):
        if len(order) > _GROWTH * searched and _GROWTH * len(order) < len(graph.points):
            improve(_searchable(coarser), order, np.arange(len(order), dtype=np.int32), depth)
            searched = len(order)
        order = _through_cells(level, coarser, order)
        coarser = level.points
    if len(graph.fixed) or len(order) < len(graph.points):
        return conformed(graph, order)
    return order


def _searchable(points: np.ndarray) -> Graph:
    kind = SPACE if points[:, 2].any() else EXACT
    return with_candidates(bare_graph(kind, points, _NO_EDGES), _CANDIDATES)


def _through_cells(level: _Level, centres: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Visit the cells in `order`, and each one's points in the direction of travel."""
    ranks = np.argsort(order)[level.cells]
    headings = centres[np.roll(order, -1)] - centres[np.roll(order, 1)]
    return np.lexsort([(level.points * headings[ranks]).sum(axis=1), ranks]).astype(np.int32)
