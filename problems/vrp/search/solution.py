"""Routes as doubly linked lists, with a journal that undoes a rejected change in the time it took to make.

A route's first and last stops link to its depots. Every route is feasible at all times, in its model.
"""

from typing import Any, NamedTuple

import numpy as np

from skerry.islands.compiling import inner_inlined
from skerry.problems.vrp.search.model import LOAD, Model, flag, index

NO_ROUTE = -1

_INDEX = np.uint32
LINK = np.dtype(
    [
        *(("before", _INDEX), ("after", _INDEX), ("route", np.int32)),
        ("change", _INDEX),  # the last change in which it was journalled
        *(("leg_in", float), ("leg_out", float)),
    ]
)
TIMES = np.dtype(
    [(name, float) for name in ("head_busy", "latest_start", "departure")]
    + [(name, float) for name in ("tail_busy", "latest_arrival", "earliest_end")]
)
ROUTE = np.dtype(
    [
        *((name, _INDEX) for name in ("first", "last", "kind", "change")),
        ("size", np.int64),
        ("room", float),  # the capacity that is left for the first kind of load
        ("distance", float),
        ("margin", float),  # with less room than this it pays for its load; see `elastic.py`
        ("barred", np.int64),  # the kinds that any of its stops bars
        ("searched", np.int64),  # the last of the `searches` that tried all its places
    ]
)
COUNTS = np.dtype(
    [(name, np.int64) for name in ("change", "saved_stops", "saved_routes", "free", "saved_free", "slots")]
    + [("stiffness", float)]  # the price for the square of what a route lacks of its margin
    + [("searches", np.int64)]
)

RICH_LINK = np.dtype([*LINK.descr, ("reloads", np.bool_)], align=True)  # on the way to this stop
RICH_ROUTE = np.dtype([*ROUTE.descr, ("cost", float)])
_SEGMENT = [
    *((name, float) for name in ("busy", "latest_start", "earliest_end", "distance")),
    *((name, np.int64) for name in ("reloads", "goods")),
]
HEAD = np.dtype([*_SEGMENT, ("trip_busy", float), ("latest_loading", float)])
TAIL = np.dtype(
    [
        *_SEGMENT,
        ("release", float),
        (
            "detour",
            float,
        ),  # for the receiver at hand, just before this node; infinite if it has no time there
        ("least_detour", float),  # there or later
    ]
)
SLOT = np.dtype(
    [
        ("measured", np.int64),  # the route's `change` when its segments were measured
        ("searched", np.int64),  # the last insertion that searched it; the last record counts them
        ("estimate", float),  # its cost by its segments
        ("busy", float),
    ]
)
OFFER = np.dtype(
    [
        ("cost", float),
        *((name, _INDEX) for name in ("slot", "before", "before_sender")),
        *((name, np.bool_) for name in ("reloads_before", "reloads_after", "reloads_before_sender")),
    ],
    align=True,
)
MOST_OFFERS = 32


class Caches(NamedTuple):
    """What the routes of a rich model keep outside the journal."""

    heads: np.ndarray
    tails: np.ndarray
    loads: np.ndarray
    """By node, side and kind of load."""
    slots: np.ndarray
    offers: np.ndarray


class Solution(NamedTuple):
    """The second half of `links`, `times`, `routes`, `other_loads` and `depot_rooms` is the journal's."""

    links: np.ndarray
    times: np.ndarray
    routes: np.ndarray
    other_loads: np.ndarray
    """By route, the kinds of load after the first. In a rich model, all that a depot limits."""
    depot_rooms: np.ndarray
    """What each depot can still send out; empty without such limits."""
    spare: np.ndarray
    """The vehicles of each kind that have no route."""
    free_slots: np.ndarray
    """A stack of the places in `routes` that are not in use."""
    saved_stops: np.ndarray
    saved_routes: np.ndarray
    counts: np.ndarray
    """One record. `slots` is past the highest slot ever used."""
    caches: Any = None
    """`Caches`, for a rich model."""


def new_solution(model: Model) -> Solution:
    size = len(model.nodes)
    # A route that is emptied keeps its slot until the change is accepted.
    slots = 2 * min(int(model.vehicles["count"].sum()), size) + 1
    solution = Solution(
        links=np.zeros(2 * size, LINK),
        times=np.zeros(2 * size if model.timed else 0, TIMES),
        routes=np.zeros(2 * slots, ROUTE),
        other_loads=np.zeros((2 * slots, model.other_demands.shape[1])),
        depot_rooms=np.zeros((0, 0)),
        spare=np.zeros(len(model.vehicles), np.int64),
        free_slots=np.zeros(slots, _INDEX),
        saved_stops=np.zeros(size, _INDEX),
        saved_routes=np.zeros(slots, _INDEX),
        counts=np.zeros(1, COUNTS),
    )
    if model.rules is None:
        return solution
    limits = model.rules.depot_limits
    return solution._replace(
        links=np.zeros(2 * size, RICH_LINK),
        times=np.zeros(0, TIMES),
        routes=np.zeros(2 * slots, RICH_ROUTE),
        other_loads=np.zeros((2 * slots, limits.shape[1])),
        depot_rooms=np.vstack([limits, limits]),
        caches=Caches(
            heads=np.zeros(size, HEAD),
            tails=np.zeros(size, TAIL),
            loads=np.zeros((size, 2, model.rules.loads.shape[1]), LOAD),
            slots=np.zeros(slots + 1, SLOT),
            offers=np.zeros(MOST_OFFERS, OFFER),
        ),
    )


@inner_inlined
def _copy_depot_rooms(solution: Solution, is_undoing: bool) -> None:
    rooms = solution.depot_rooms
    half = len(rooms) // 2
    for depot in range(half):
        for load in range(rooms.shape[1]):
            rooms[depot + half * (not is_undoing), load] = rooms[depot + half * is_undoing, load]


@inner_inlined
def is_supplied(solution: Solution) -> bool:
    """Whether every depot keeps its limit."""
    for depot in range(len(solution.depot_rooms) // 2):
        for load in range(solution.depot_rooms.shape[1]):
            if solution.depot_rooms[depot, load] < 0:
                return False
    return True


@inner_inlined
def begin_change(solution: Solution) -> None:
    counts = solution.counts[0]
    counts.change += 1
    counts.saved_stops = counts.saved_routes = 0
    counts.saved_free = counts.free
    _copy_depot_rooms(solution, flag(False))


@inner_inlined
def save_stop(solution: Solution, stop: int) -> None:
    """Call this before changing a stop's links or times."""
    counts = solution.counts[0]
    if solution.links[stop].change != counts.change:
        copy = index(len(solution.saved_stops) + counts.saved_stops)
        solution.links[copy] = solution.links[stop]
        if len(solution.times):
            solution.times[copy] = solution.times[stop]
        solution.links[stop].change = counts.change
        solution.saved_stops[index(counts.saved_stops)] = stop
        counts.saved_stops += 1


@inner_inlined
def save_route(solution: Solution, slot: int) -> None:
    counts = solution.counts[0]
    if solution.routes[slot].change != counts.change:
        _copy_route(solution, slot, index(len(solution.saved_routes) + counts.saved_routes))
        solution.routes[slot].change = counts.change
        solution.saved_routes[counts.saved_routes] = slot
        counts.saved_routes += 1


@inner_inlined
def _copy_route(solution: Solution, source: int, target: int) -> None:
    solution.routes[target] = solution.routes[source]
    for load in range(solution.other_loads.shape[1]):
        solution.other_loads[target, load] = solution.other_loads[source, load]


@inner_inlined
def undo_change(solution: Solution) -> None:
    counts = solution.counts[0]
    # Copy the stops back, and then the routes, whose vehicles may become spare or busy again.
    for entry in range(counts.saved_stops):
        stop = solution.saved_stops[entry]
        copy = index(len(solution.saved_stops) + entry)
        solution.links[stop] = solution.links[copy]
        if len(solution.times):
            solution.times[stop] = solution.times[copy]
    for entry in range(counts.saved_routes):
        slot = solution.saved_routes[entry]
        route = solution.routes[slot]
        solution.spare[route.kind] += route.size > 0
        _copy_route(solution, index(len(solution.saved_routes) + entry), slot)
        solution.spare[route.kind] -= route.size > 0
    counts.free = counts.saved_free
    _copy_depot_rooms(solution, flag(True))


@inner_inlined
def accept_change(solution: Solution) -> None:
    counts = solution.counts[0]
    for entry in range(counts.saved_routes):
        slot = solution.saved_routes[entry]
        if solution.routes[slot].size == 0:
            solution.free_slots[counts.free] = slot
            counts.free += 1


@inner_inlined
def take_slot(solution: Solution) -> int:
    counts = solution.counts[0]
    counts.free -= 1
    slot = solution.free_slots[counts.free]
    counts.slots = max(counts.slots, slot + 1)
    return slot
