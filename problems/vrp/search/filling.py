"""Fills one vehicle after another, each from the farthest stop that is left: cluster first, route second.

Where the depot is far away, full vehicles matter more than short legs. The savings method leaves a part
load in every village, which annealing is slow to gather.
"""

import math

import numpy as np

from skerry.islands.compiling import hot, inner
from skerry.problems.vrp.search.encoding import SAME_ROUTE, Tour, joined, left_out
from skerry.problems.vrp.search.model import Model, demands_and_capacities, distance, index
from skerry.problems.vrp.search.scratch import sort_in

_PULL = 0.5
"""The share of a stop's way towards the depot that does not count as distance from the route's seed."""
_MOST_CANDIDATES = 600
_SCANNED_PER_CANDIDATE = 100


def filled_tour(model: Model, kinds: np.ndarray) -> Tour:
    """`kinds` gives each node a kind of vehicle, or -1. Windows are ignored."""
    stops = np.flatnonzero(kinds >= 0).astype(np.uint32)
    radii = np.zeros(len(kinds))
    _measure_radii(model, kinds, stops, radii)
    demands, capacities = demands_and_capacities(model)
    tours = [left_out(model.first_stop + np.flatnonzero(kinds[model.first_stop :] < 0))]
    for kind in np.unique(kinds[stops]).tolist():
        own = stops[kinds[stops] == kind]
        own = own[np.argsort(-radii[own], kind="stable")]
        stops_in_a_load = (capacities[kind] / np.maximum(demands[own].mean(axis=0), 1e-12)).min()
        candidates = int(min(2 * stops_in_a_load + 8, _MOST_CANDIDATES))
        tour = left_out(own)
        following = np.zeros(len(kinds), np.uint32)
        following[np.append(0, own[:-1])] = own
        scratch = np.zeros(candidates, np.uint32), np.zeros(candidates), np.zeros(len(kinds), np.bool_)
        _fill(
            model, index(kind), radii, demands, np.tile(capacities[kind], (2, 1)), following, *scratch, tour
        )
        tours.append(tour)
    return joined(tours).copy()


@hot
def _measure_radii(model: Model, kinds: np.ndarray, stops: np.ndarray, radii: np.ndarray) -> None:
    for stop in stops:
        radii[stop] = distance(model, model.vehicles[kinds[stop]].start, stop)


@inner
def _find_candidates(
    model: Model,
    radii: np.ndarray,
    following: np.ndarray,
    is_routed: np.ndarray,
    candidates: np.ndarray,
    keys: np.ndarray,
) -> int:
    """List the seed and the waiting stops nearest to it, and count them.

    `following` links the waiting stops from node 0, the farthest first, so the scan can end early.
    """
    before = index(0)
    count = 0
    for _ in range(_SCANNED_PER_CANDIDATE * len(candidates)):
        # Unlink the stops that have got a route since the last scan.
        stop = following[before]
        while is_routed[stop]:
            stop = following[stop]
        following[before] = stop
        before = stop
        # End where even a stop straight inwards from the seed would be too far.
        seed = following[0]
        inwards = radii[seed] - radii[stop]
        is_full = count == len(keys)
        if not stop or (is_full and (1 - _PULL) * inwards >= keys[-1]):
            break
        # Sort the stop into the list, in which the seed stays first.
        key = distance(model, seed, stop) - _PULL * inwards if count else -math.inf
        if not is_full or key < keys[-1]:
            place = min(count, len(keys) - 1)
            candidates[place] = stop
            sort_in(candidates, keys, place, key)
            count = count + (not is_full)
    return count


@inner
def _insert_cheapest(model: Model, kind: int, route: np.ndarray, stop: int) -> None:
    """The last place of `route` is free."""
    vehicle = model.vehicles[kind]
    last = len(route) - 1
    before = vehicle.start
    best = 0
    least = math.inf
    for place in range(len(route)):
        after = vehicle.end
        if place < last:
            after = route[place]
        cost = distance(model, before, stop) + distance(model, stop, after) - distance(model, before, after)
        if cost < least:
            best = place
            least = cost
        before = after
    for place in range(last, best, -1):
        route[place] = route[place - 1]
    route[best] = stop


@hot
def _fill(
    model: Model,
    kind: int,
    radii: np.ndarray,
    demands: np.ndarray,
    limits: np.ndarray,
    following: np.ndarray,
    candidates: np.ndarray,
    keys: np.ndarray,
    is_routed: np.ndarray,
    tour: Tour,
) -> None:
    """The rows of `limits` are the capacity and the room that is left. Each stop fits by itself."""
    capacity = limits[0]
    room = limits[1]
    end = 0
    while end < len(tour.stops):
        # Begin an empty vehicle.
        start = end
        for load in range(len(room)):
            room[load] = capacity[load]
        # Give it the farthest stop, and whatever fits of those near that one.
        for stop in candidates[: _find_candidates(model, radii, following, is_routed, candidates, keys)]:
            fits = True
            for load in range(len(room)):
                fits &= demands[stop, load] <= room[load]
            if fits or end == start:
                for load in range(len(room)):
                    room[load] -= demands[stop, load]
                tour.kinds[end] = np.int32(kind) if end == start else SAME_ROUTE
                is_routed[stop] = True
                end = end + 1
                _insert_cheapest(model, kind, tour.stops[start:end], stop)
