"""Routes as rows of visits. A pair is tried at many places before it takes one, and rows scan fastest."""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import inner, inner_inlined
from skerry.problems.vrp.search.model import index
from skerry.problems.vrp.search.solution import NO_ROUTE
from skerry.problems.vrp.search.spans import earliest_end_after, first_loading, latest_start_before
from skerry.problems.vrp.search.spans import visit as service_at

STOP = np.dtype(
    [(name, float) for name in ("opens", "closes", "service", "load", "alone", "scale", "least_price")]
    + [(name, np.uint32) for name in ("sender", "place")]
    + [("route", np.int64)]
)
VISIT = np.dtype(
    [("node", np.uint32)]
    + [(name, float) for name in ("departure", "latest_arrival", "load", "leg_out", "travel_out")],
    align=True,
)
ROUTE = np.dtype([("size", np.int64), ("cost", float), ("is_saved", np.int64)])


class Legs(NamedTuple):
    """Each matrix also transposed, so that the legs into a stop lie together. Equal ones are one array."""

    distances: np.ndarray
    distances_into: np.ndarray
    times: np.ndarray
    times_into: np.ndarray


class Paired(NamedTuple):
    stops: np.ndarray
    """By node. A receiver's follows its sender's."""
    legs: Legs
    vehicles: np.ndarray
    """One record."""
    routes: np.ndarray
    visits: np.ndarray
    """By route, from depot to depot. Here and in `routes`, the second half is for undoing a change."""
    first_stop: int


@inner
def measure(paired: Paired, route: int) -> None:
    """Fill in the visits from their nodes. The cost is infinite if one is late."""
    vehicle = paired.vehicles[0]
    visits = paired.visits[route]
    size = paired.routes[route].size
    visits[size + 1].node = vehicle.end
    # Forwards.
    clock = first_loading(vehicle).earliest_end
    load = 0.0
    length = 0.0
    is_late = False
    for place in range(size + 1):
        visit = visits[place]
        node = visits[place + 1].node
        visit.departure = clock
        visit.load = load
        visit.leg_out = paired.legs.distances[visit.node, node]
        visit.travel_out = paired.legs.times[visit.node, node]
        length += visit.leg_out
        clock += visit.travel_out
        if place < size:
            stop = paired.stops[node]
            stop.route = route
            stop.place = place + 1
            is_late |= clock > stop.closes
            clock = earliest_end_after(clock, service_at(stop))
            load += stop.load
    # Backwards.
    latest = vehicle.closes
    visits[size + 1].latest_arrival = latest
    for place in range(size, 0, -1):
        visit = visits[index(place)]
        latest = latest_start_before(service_at(paired.stops[visit.node]), visit.travel_out, latest)
        visit.latest_arrival = latest
    cost = vehicle.fixed_cost + vehicle.distance_cost * length
    if is_late or clock > vehicle.closes:
        cost = math.inf
    paired.routes[route].cost = cost if size else 0.0


@inner_inlined
def _copy(paired: Paired, source: int, target: int) -> None:
    paired.routes[target] = paired.routes[source]
    for place in range(paired.routes[source].size + 2):
        paired.visits[target, place] = paired.visits[source, place]


@inner_inlined
def save(paired: Paired, route: int) -> None:
    """Call this before changing a route."""
    if not paired.routes[route].is_saved:
        _copy(paired, route, index(route + len(paired.routes) // 2))
        paired.routes[route].is_saved = True


@inner
def settle(paired: Paired, is_kept: bool) -> None:
    """End a change. To undo it, the caller first takes the stops that it brought in out again."""
    half = len(paired.routes) // 2
    for route in range(half):
        if paired.routes[route].is_saved and not is_kept:
            _copy(paired, index(half + route), index(route))
            for place in range(1, paired.routes[route].size + 1):
                stop = paired.stops[paired.visits[route, place].node]
                stop.route = route
                stop.place = place
        paired.routes[route].is_saved = False


@inner_inlined
def take_out(paired: Paired, sender: int) -> None:
    """Its route keeps the pair's visits until `close_gaps`."""
    paired.stops[sender].route = NO_ROUTE
    paired.stops[sender + 1].route = NO_ROUTE


@inner_inlined
def close_gaps(paired: Paired, route: int) -> None:
    visits = paired.visits[route]
    size = 0
    for place in range(1, paired.routes[route].size + 1):
        node = visits[place].node
        visits[index(size + 1)].node = node
        size += paired.stops[node].route != NO_ROUTE
    paired.routes[route].size = size
    measure(paired, route)


@inner_inlined
def insert(paired: Paired, route: int, sender: int, first: int, second: int) -> None:
    """Put the sender after the visit at `first`, and its receiver after that at `second`."""
    save(paired, route)
    visits = paired.visits[route]
    for place in range(paired.routes[route].size, first, -1):
        visits[index(place + 1 + (place > second))].node = visits[index(place)].node
    visits[first + 1].node = sender
    visits[second + 2].node = sender + 1
    paired.routes[route].size += 2
    measure(paired, route)
