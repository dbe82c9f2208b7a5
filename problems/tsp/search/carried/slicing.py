"""Cuts a population of whole tours into slices, each with what all members do in one part of the map."""

import math
from dataclasses import dataclass

import numpy as np

from skerry.islands.compiling import hot
from skerry.islands.support.integers import wide
from skerry.islands.support.spreading import side_by_side
from skerry.problems.tsp.search.array_tour import wrap
from skerry.problems.tsp.search.divided.cutting import Cells, cut
from skerry.problems.tsp.search.graph import NOBODY, Graph, subgraph

MEMBER, NUMBER, FIRST = range(3)
_TIP_PER_TURN = 0.7


@dataclass(frozen=True)
class Slice:
    """A member's paths through the cell follow each other in its row, joined by *bridges*.

    A bridge stands for the way round outside the cell. It differs between members, and must stay.
    """

    cities: np.ndarray
    graph: Graph
    """Of those cities, without candidate lists."""
    orders: np.ndarray
    paths: np.ndarray
    """For each path, its MEMBER, its NUMBER along that whole tour, and its FIRST place in the row."""


def cells_for(graph: Graph, spacing: np.ndarray, tour: np.ndarray, count: int, turn: int) -> Cells:
    """Each `turn` has other borders. The node that closes an open path goes with one of its ends."""
    points = graph.points.copy()
    if np.isnan(points[-1, 0]):
        place = np.flatnonzero(tour == len(tour) - 1)[0]
        points[-1] = points[tour[(place + (-1) ** turn) % len(tour)]]
    if points[:, 2].any():
        # The lines turn only round the third axis. A sine's last digit differs between machines.
        cosine = round(math.cos(turn * _TIP_PER_TURN), 9)
        sine = round(math.sin(turn * _TIP_PER_TURN), 9)
        depths = points[:, 2].copy()
        points[:, 2] = depths * cosine - points[:, 1] * sine
        points[:, 1] = depths * sine + points[:, 1] * cosine
    return cut(points, spacing, count, turn=turn)


def slices_of(graph: Graph, orders: np.ndarray, cells: Cells) -> list[Slice]:
    """A lone cell has one path, whose bridge is the edge that closes the tour."""
    sizes = np.array([len(cities) for cities in cells.members])
    lows = np.cumsum(sizes) - sizes
    places = np.empty((len(cells.home), 2), np.int32)
    places[:, 0] = cells.home
    for cities in cells.members:
        places[cities, 1] = np.arange(len(cities))
    rows = np.empty_like(orders)

    def paths_of(member: int) -> np.ndarray:
        firsts = np.empty(len(places), np.int64)
        count = _share_out(orders[member], places, lows.copy(), rows[member], firsts)
        return np.column_stack([np.full(count, member), np.arange(count), firsts[:count]])

    paths = np.vstack(side_by_side(paths_of, range(len(orders))))
    hosts = np.searchsorted(lows, paths[:, FIRST], side="right") - 1
    paths[:, FIRST] -= lows[hosts]
    by_host = np.split(paths[np.argsort(hosts, kind="stable")], np.cumsum(np.bincount(hosts))[:-1])
    return [
        Slice(cities, subgraph(graph, cities), np.ascontiguousarray(rows[:, low : low + len(cities)]), own)
        for cities, low, own in zip(cells.members, lows, by_host, strict=True)
    ]


@hot
def _share_out(
    order: np.ndarray, places: np.ndarray, ends: np.ndarray, row: np.ndarray, firsts: np.ndarray
) -> int:
    """Append each city to its cell's part of `row`. `places` holds its cell and its number there."""
    # Start where a path does.
    cell = wide(places[order[0], 0])
    start = 1
    while start < len(order) and places[order[start], 0] == cell:
        start += 1
    cell = wide(NOBODY)

    paths = 0
    for step in range(len(order)):
        city = order[wrap(start + step, len(order))]
        if places[city, 0] != cell:
            cell = wide(places[city, 0])
            firsts[paths] = ends[cell]
            paths += 1
        row[ends[cell]] = places[city, 1]
        ends[cell] += 1
    return paths
