"""Turns a route into a ring over a symmetric graph, and a ring back into a route.

Checkpoints hold node numbers, so the numbering made here is part of the stored format.
"""

from functools import cached_property

import numpy as np

from skerry.problems.tsp.blocks import by_blocks, rows_of, rows_where
from skerry.problems.tsp.checking import radians
from skerry.problems.tsp.route import Route
from skerry.problems.tsp.search import graph as kinds
from skerry.problems.tsp.search.assignment import reduced
from skerry.problems.tsp.search.barriers import tamed
from skerry.problems.tsp.search.construction import conformed
from skerry.problems.tsp.search.graph import Graph
from skerry.problems.tsp.search.kdtree import build_tree
from skerry.problems.tsp.search.neighbours import bare_graph, matrix_graph, with_candidates

_KINDS = {
    "EUC_2D": kinds.ROUNDED,
    "CEIL_2D": kinds.CEILED,
    "EUC_3D": kinds.ROUNDED_SPACE,
    "ATT": kinds.PSEUDO,
    "MAN_2D": kinds.ROUNDED_MANHATTAN,
    "MAN_3D": kinds.ROUNDED_MANHATTAN,
    "MAX_2D": kinds.ROUNDED_CHEBYSHEV,
    "MAX_3D": kinds.ROUNDED_CHEBYSHEV,
    "GEO": kinds.TSPLIB_SPHERE,
    "euclidean": kinds.EXACT,
    "manhattan": kinds.MANHATTAN,
    "chebyshev": kinds.CHEBYSHEV,
    "great_circle": kinds.SPHERE,
}
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)


class Model:
    """Cities at one spot share a stop. An open path has one more stop; a directed stop is two nodes."""

    def __init__(self, route: Route, by_place: bool) -> None:
        """Stops are numbered in file order, which is quick, or `by_place`, which makes a search quick."""
        self.route = route
        instance = route.instance
        self.rows = np.arange(instance.size)
        """For each stop, the row of one of its cities."""
        self.stop_of_row = self.rows
        self._repeats = self.rows[:0].copy()
        """The rows that are not in `rows`, ascending."""
        if instance.matrix is None:
            gather = self._gather_in_file_order
            if by_place:
                gather = self._gather_by_place
            gather()
        self.stops = len(self.rows) + (not route.closed)

    def _coinciding(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`rows` sorted by their points, and which of them begin a new stop."""
        assert self.route.instance.points is not None
        # A city with a fixed edge keeps a stop to itself.
        pinned = np.where(np.isin(rows, self.route.fixed_edges), rows + 1, 0)
        keys = np.column_stack([_in_space(self.route.instance.points[rows]), pinned])
        by_place = np.lexsort(keys.T[keys.any(axis=0) | (np.arange(4) == 0)])
        return rows[by_place], np.append(True, np.diff(keys[by_place], axis=0).any(axis=1))

    def _gather_in_file_order(self) -> None:
        """Only the few cities whose points hash alike are compared."""
        points = self.route.instance.points
        assert points is not None
        hashes = by_blocks(lambda block: _hashed(points[block]), len(points))
        if not len(repeated := _repeated(hashes)):
            return
        rows, is_new = self._coinciding(
            rows_where(lambda block: _among(hashes[block], repeated), len(points))
        )
        repeats = np.sort(rows[~is_new])
        every = self.rows
        stops = every[: len(every) - len(repeats)]

        # A stop's row is later than its number by the repeats before it.
        stops_before = repeats - np.arange(len(repeats))
        self._repeats = repeats
        self.rows = by_blocks(
            lambda at: stops[at] + stops_before.searchsorted(stops[at], "right"), len(stops)
        )
        self.stop_of_row = by_blocks(lambda at: every[at] - repeats.searchsorted(every[at]), len(every))
        self.stop_of_row[rows] = self.stop_of_row[rows[is_new]][np.cumsum(is_new) - 1]

    def _gather_by_place(self) -> None:
        assert self.route.instance.points is not None
        points = _in_space(self.route.instance.points)
        by_place, is_new = self._coinciding(self.rows)
        distinct = by_place[is_new]
        numbering = build_tree(points[distinct]).rows
        stop_of_distinct = np.empty(len(distinct), np.int64)
        stop_of_distinct[numbering] = np.arange(len(distinct))
        self.rows = distinct[numbering]
        self.stop_of_row = np.empty(len(points), np.int64)
        self.stop_of_row[by_place] = stop_of_distinct[np.cumsum(is_new) - 1]
        self._repeats = np.sort(by_place[~is_new])

    @cached_property
    def graph(self) -> Graph:
        """With candidate lists."""
        route = self.route
        matrix = self.route.instance.matrix
        if matrix is None:
            return with_candidates(self.bare_graph)
        matrix, prohibitive = tamed(matrix)
        matrix = np.pad(matrix, (0, int(not route.closed)))
        if not route.directed:
            return matrix_graph(kinds.MATRIX, matrix, self._fixed_edges, prohibitive)
        halves = np.arange(2 * self.stops).reshape(-1, 2)
        fixed = np.vstack([halves, 2 * self._fixed_edges + [1, 0]])
        matrix, offset = reduced(matrix)
        return matrix_graph(kinds.DIRECTED, matrix, fixed, prohibitive)._replace(offset=offset)

    @property
    def _fixed_edges(self) -> np.ndarray:
        """The city that closes an open path is the last stop."""
        edges = self.route.fixed_edges
        return np.where(
            edges < len(self.stop_of_row), self.stop_of_row.take(edges, mode="clip"), len(self.rows)
        )

    @cached_property
    def bare_graph(self) -> Graph:
        route = self.route
        instance = self.route.instance
        if instance.matrix is not None:
            return self.graph
        assert instance.points is not None
        kind = _KINDS[instance.metric]
        if kind in (kinds.SPHERE, kinds.TSPLIB_SPHERE):
            points = _on_sphere(radians(instance, self.rows))
        else:
            given = instance.points
            points = by_blocks(lambda block: _in_space(given.take(self.rows[block], axis=0)), len(self.rows))
            if kind == kinds.EXACT and points[:, 2].any():
                kind = kinds.SPACE
        if not route.closed:
            points = np.vstack([points, np.full(3, np.nan)])
        # TSPLIB's sphere charges 1 even for staying put.
        offset = 0.0
        if kind == kinds.TSPLIB_SPHERE:
            offset = float(instance.size - len(self.rows))
        return bare_graph(kind, points, self._fixed_edges)._replace(offset=offset)

    def to_rows(self, ring: np.ndarray) -> np.ndarray:
        route = self.route
        if route.directed:
            arrival = int(np.flatnonzero(ring == 0)[0])
            if ring[(arrival + 1) % len(ring)] != 1:
                ring = ring[::-1]
            ring = ring[::2] // 2
        first = self.stop_of_row[route.start or 0] if route.closed else self.stops - 1
        ring = _beginning_with(first, ring)
        if not route.closed:
            ring = ring[1:]
        order = rows_of(self.rows, ring)
        if len(self._repeats):
            order = np.insert(order, _places_of(self.stop_of_row[self._repeats], ring) + 1, self._repeats)
        if route.closed:
            return _beginning_with(route.start or 0, order)
        backwards = route.start not in (None, order[0]) or route.end not in (None, order[-1])
        if backwards:
            return order[::-1]
        return order

    def to_ring(self, order: np.ndarray) -> np.ndarray:
        """The ring that follows a user's tour as far as the fixed edges and ends allow."""
        stops = self.stop_of_row[order]
        stops = stops[np.sort(np.unique(stops, return_index=True)[1])]
        if not self.route.closed:
            stops = np.append(stops, self.stops - 1)
        nodes = stops
        if self.route.directed:
            nodes = (2 * stops[:, None] + [0, 1]).ravel()
        return conformed(self.bare_graph, nodes.astype(np.int32))


def _hashed(points: np.ndarray) -> np.ndarray:
    hashes = np.zeros(len(points), np.uint64)
    for coordinates in points.T:
        hashes = (hashes ^ (coordinates + 0.0).view(np.uint64)) * _HASH_FACTOR
        hashes ^= hashes >> np.uint64(32)
    return hashes


def _repeated(values: np.ndarray) -> np.ndarray:
    ordered = np.sort(values)
    return np.unique(ordered[1:][ordered[1:] == ordered[:-1]])


def _among(values: np.ndarray, ascending: np.ndarray) -> np.ndarray:
    return ascending.take(np.searchsorted(ascending, values), mode="clip") == values


def _places_of(stops: np.ndarray, ring: np.ndarray) -> np.ndarray:
    is_wanted = np.zeros(len(ring), np.bool_)
    is_wanted[stops] = True
    places = rows_where(lambda block: is_wanted.take(ring[block]), len(ring))
    places = places[np.argsort(ring[places])]
    return places[np.searchsorted(ring[places], stops)]


def _beginning_with(first: int, ring: np.ndarray) -> np.ndarray:
    if ring[0] == first:
        return ring
    return np.roll(ring, -int(np.flatnonzero(ring == first)[0]))


def _in_space(points: np.ndarray) -> np.ndarray:
    padded = np.zeros((len(points), 3))
    for axis, coordinates in enumerate(points.T):
        padded[:, axis] = coordinates
    return padded


def _on_sphere(angles: np.ndarray) -> np.ndarray:
    """Unit vectors, turned so that the first two axes are east and north where most cities are."""
    latitude, longitude = angles.T
    east = longitude - np.arctan2(np.sin(longitude).sum(), np.cos(longitude).sum()).round(3)
    tilt = latitude.mean().round(3)
    out = np.cos(latitude) * np.cos(east)
    up = np.sin(latitude)
    across = np.cos(latitude) * np.sin(east)
    return np.column_stack(
        [across, up * np.cos(tilt) - out * np.sin(tilt), up * np.sin(tilt) + out * np.cos(tilt)]
    )
