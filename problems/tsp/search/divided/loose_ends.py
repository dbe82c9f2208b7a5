"""Closes the gaps in doubly linked lists by alternating paths, as a matching algorithm would.

Where two regions disagree, the loose ends can lie far apart, and an edge between them would be too long
for any later window to remove. So an end moves in short steps instead: it joins a near city, which lets go
of a neighbour, and that neighbour is the loose end now.
"""

import heapq
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined, kernel
from skerry.islands.support.integers import wide
from skerry.problems.tsp.search.graph import NOBODY, Graph, cost, is_fixed
from skerry.problems.tsp.search.links import are_linked, link, unlink

# In spacings. Ends that are cheap to pair go first, or they would be taken by far ones.
# The last are for paths that were followed only in part.
_COST_LIMITS = (0.5, 1, 2, 4, 8, 16, *[np.inf] * 30)
# Of the added edge's cost: the least that a step counts, so that the search heads somewhere.
_TOLL = 0.03
# On long lists, the search for a far end would cover them all, time after time. So it heads for the nearest.
_LONG_LISTS = 50_000
_PULL = 0.2


class _Search(NamedTuple):
    """By the city that the loose end has reached."""

    costs: np.ndarray
    came_from: np.ndarray
    joined: np.ndarray
    """The city that let go of it."""
    is_barred: np.ndarray
    """A path has failed there, and would be found again and again."""


def pair_loose_ends(graph: Graph, links: np.ndarray) -> None:
    """It may leave subtours, and ends between which the candidate lists have no way."""
    size = len(links)
    search = _Search(
        np.full(size, np.inf), np.empty(size, np.int64), np.empty(size, np.int64), np.zeros(size, np.bool_)
    )
    for limit in _COST_LIMITS:
        ends = np.flatnonzero(links[:, 0] == NOBODY)
        pull = _PULL if limit == np.inf and size >= _LONG_LISTS else 0.0
        _pair_within(graph, links, search, ends, float(limit), pull)
        # After the call, so that a warm-up without loose ends compiles it too.
        if not len(ends):
            return


@kernel
def _pair_within(
    graph: Graph, links: np.ndarray, search: _Search, ends: np.ndarray, limit: float, pull: float
) -> None:
    for start in ends:
        if links[start, 0] == NOBODY:
            goal = _nearest_end(graph, links, ends, start) if pull else start
            last, partner = _cheapest_path(
                graph, links, search, start, limit * graph.spacing[start], goal, pull
            )
            if partner != NOBODY:
                path = [last]
                while path[-1] != start:
                    path.append(search.came_from[path[-1]])
                _follow(links, search, np.array(path[::-1]), partner)


@hot
def _nearest_end(graph: Graph, links: np.ndarray, ends: np.ndarray, start: int) -> int:
    nearest = start
    least = np.inf
    for end in ends:
        if end != start and links[end, 0] == NOBODY and cost(graph, start, end) < least:
            nearest = end
            least = cost(graph, start, end)
    return nearest


@inlined
def _step_cost(graph: Graph, end: int, joined: int, freed: int) -> float:
    """Each end's nearest edge is set against it. Those cancel along a path, and keep most steps above 0."""
    added = cost(graph, end, joined)
    change = (
        added - graph.neighbour_costs[end, 0] - cost(graph, joined, freed) + graph.neighbour_costs[freed, 0]
    )
    return max(change, 0.0) + _TOLL * added


@kernel
def _cheapest_path(
    graph: Graph, links: np.ndarray, search: _Search, start: int, limit: float, goal: int, pull: float
) -> tuple[int, int]:
    """Returns the city where the end arrives, and the other loose end that it joins.

    Dijkstra's search, or with a `pull` A*, which expects that share of the distance to `goal` as a cost.
    """
    waiting = [(0.0, start, 0.0)]
    reached = [start]
    last = start
    partner = wide(NOBODY)
    search.costs[start] = 0.0
    while waiting and waiting[0][0] < limit:
        _, end, so_far = heapq.heappop(waiting)
        if so_far > search.costs[end]:
            continue
        # No later way to it is taken, though A* might find a cheaper one.
        search.costs[end] = -1.0
        for candidate in range(graph.neighbours.shape[1]):
            joined = wide(graph.neighbours[end, candidate])
            if are_linked(links, end, joined):
                continue
            # The start has room for the path's last edge only if it lacks both of its own.
            if links[joined, wide(joined == start)] == NOBODY:
                total = so_far + graph.neighbour_costs[end, candidate] - graph.neighbour_costs[end, 0]
                if total < limit:
                    limit = total
                    last = end
                    partner = joined
                continue

            # Otherwise it lets go of either neighbour.
            for side in range(2):
                freed = wide(links[joined, side])
                if freed == NOBODY or search.is_barred[freed] or is_fixed(graph, joined, freed):
                    continue
                total = so_far + _step_cost(graph, end, joined, freed)
                if total < search.costs[freed]:
                    search.costs[freed] = total
                    search.came_from[freed] = end
                    search.joined[freed] = joined
                    reached.append(freed)
                    expected = pull * cost(graph, freed, goal) if pull else 0.0
                    heapq.heappush(waiting, (total + expected, freed, total))
    for city in reached:
        search.costs[city] = np.inf
    return last, partner


@hot
def _follow(links: np.ndarray, search: _Search, path: np.ndarray, partner: int) -> None:
    """A path that uses an edge twice is followed only that far, and the next search goes on from there."""
    for step in range(1, len(path)):
        end = path[step - 1]
        freed = path[step]
        joined = search.joined[freed]
        if are_linked(links, end, joined) or not are_linked(links, joined, freed):
            search.is_barred[freed] = True
            return
        unlink(links, joined, freed)
        link(links, end, joined)
    if links[partner, 0] == NOBODY and not are_linked(links, path[-1], partner):
        link(links, path[-1], partner)
