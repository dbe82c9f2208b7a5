"""Finds the cheapest places for a pair in all routes. Windows, loads and the best so far prune the search."""

from typing import NamedTuple

from skerry.islands.compiling import inner, inner_inlined
from skerry.islands.support.rng import Rng, below, uniform
from skerry.problems.vrp.search.model import index
from skerry.problems.vrp.search.paired.routes import Paired
from skerry.problems.vrp.search.solution import NO_ROUTE
from skerry.problems.vrp.search.spans import earliest_end_after
from skerry.problems.vrp.search.spans import visit as service_at


class Places(NamedTuple):
    detour: float
    route: int
    first: int
    """The visit that the sender follows."""
    second: int
    """The visit that the receiver follows, with only the sender between them if it is the same."""


@inner_inlined
def _best_in_route(
    rng: Rng, paired: Paired, route: int, sender: int, best: Places, blink_rate: float
) -> Places:
    vehicle = paired.vehicles[0]
    legs = paired.legs
    visits = paired.visits[route]
    size = paired.routes[route].size
    receiver = index(sender + 1)
    pickup = service_at(paired.stops[sender])
    delivery = service_at(paired.stops[receiver])
    room = vehicle.capacity - paired.stops[sender].load
    for first in range(size + 1):
        # Try the sender here.
        visit = visits[first]
        after = visits[first + 1]
        if after.latest_arrival < pickup.earliest_end:
            continue
        if visit.departure > pickup.latest_start:
            break
        clock = visit.departure + legs.times_into[sender, visit.node]
        if clock > pickup.latest_start or visit.load > room:
            continue
        clock = earliest_end_after(clock, pickup)
        detour = legs.distances_into[sender, visit.node] - visit.leg_out
        if not size:
            detour += visit.leg_out + vehicle.fixed_cost / vehicle.distance_cost
        # Drive on, and try the receiver after each stop.
        leg_in = legs.distances[sender, receiver]
        travel_in = legs.times[sender, receiver]
        leg_out = legs.distances[sender, after.node]
        travel_out = legs.times[sender, after.node]
        sender_detour = detour + leg_out
        if not sender_detour < best.detour:
            continue
        second = first
        while True:
            total = detour + leg_in + legs.distances[receiver, after.node]
            if total < best.detour and clock + travel_in <= delivery.latest_start:
                leaving = earliest_end_after(clock + travel_in, delivery)
                is_in_time = leaving + legs.times[receiver, after.node] <= after.latest_arrival
                if is_in_time and uniform(rng) >= blink_rate:
                    best = Places(total, route, first, second)
            clock += travel_out
            if second == size or clock > after.latest_arrival or after.load > room:
                break
            clock = earliest_end_after(clock, service_at(paired.stops[after.node]))
            if clock > delivery.latest_start:
                break
            leg_in = legs.distances_into[receiver, after.node]
            travel_in = legs.times_into[receiver, after.node]
            travel_out = after.travel_out
            detour = sender_detour - after.leg_out
            second += 1
            after = visits[index(second + 1)]
    return best


@inner
def best_places(rng: Rng, paired: Paired, sender: int, limit: float, blink_rate: float) -> Places:
    """Its route is `NO_ROUTE` if none costs less than `limit`. Of the empty routes, only one is tried."""
    best = Places(limit / paired.vehicles[0].distance_cost, NO_ROUTE, 0, 0)
    routes = len(paired.routes) // 2
    route = below(rng, routes)
    has_tried_empty = False
    for _ in range(routes):
        route = route + 1 if route + 1 < routes else 0
        size = paired.routes[route].size
        if size + 4 <= paired.visits.shape[1] and (size or not has_tried_empty):
            has_tried_empty |= size == 0
            best = _best_in_route(rng, paired, route, sender, best, blink_rate)
    return best
