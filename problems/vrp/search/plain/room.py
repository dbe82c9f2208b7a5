"""Whether a route has room for one more stop, perhaps with another kind of vehicle."""

import math

from skerry.islands.compiling import inner_inlined, trailing_zeros
from skerry.problems.vrp.search.model import Model, bars, index, travel_time
from skerry.problems.vrp.search.plain.editing import strain
from skerry.problems.vrp.search.solution import Solution

_MOST_PEERS_TRIED = 16
"""Every full route nearby asks, so the work must not grow with a fleet of hundreds of kinds."""


@inner_inlined
def _other_loads_fit(model: Model, solution: Solution, slot: int, stop: int, kind: int) -> bool:
    for load in range(model.other_demands.shape[1]):
        total = solution.other_loads[slot, load] + model.other_demands[stop, load]
        if total > model.other_capacities[kind, load]:
            return False
    return True


@inner_inlined
def _may_take_over(model: Model, solution: Solution, slot: int, stop: int, kind: int) -> bool:
    route = solution.routes[slot]
    room = route.room + model.vehicles[kind].capacity - model.vehicles[route.kind].capacity
    return (
        solution.spare[kind] > 0
        and model.nodes[stop].demand <= room
        and _other_loads_fit(model, solution, slot, stop, kind)
    )


@inner_inlined
def _cost_of_change(model: Model, solution: Solution, slot: int, kind: int) -> float:
    route = solution.routes[slot]
    own = model.vehicles[route.kind]
    other = model.vehicles[kind]
    return other.fixed_cost - own.fixed_cost + (other.distance_cost - own.distance_cost) * route.distance


@inner_inlined
def _next_larger(model: Model, solution: Solution, slot: int, stop: int) -> tuple[int, float]:
    route = solution.routes[slot]
    larger = model.vehicles[route.kind].larger
    if larger < 0 or not _may_take_over(model, solution, slot, stop, index(larger)):
        return route.kind, math.inf
    return index(larger), _cost_of_change(model, solution, slot, index(larger))


@inner_inlined
def _cheapest_peer(model: Model, solution: Solution, slot: int, stop: int) -> tuple[int, float]:
    """With several kinds of load, the vehicle that has room may be smaller in one of them."""
    own = solution.routes[slot].kind
    best = own
    least = math.inf
    kind = own
    for _ in range(_MOST_PEERS_TRIED):
        kind = index(model.vehicles[kind].next_peer)
        if kind == own:
            break
        if _may_take_over(model, solution, slot, stop, kind):
            cost = _cost_of_change(model, solution, slot, kind)
            if cost < least:
                best = kind
                least = cost
    return best, least


@inner_inlined
def _cheapest_allowed(model: Model, solution: Solution, slot: int, stop: int) -> tuple[int, float]:
    """By the skills of all the stops. Of those that cost alike, the least scarce."""
    route = solution.routes[slot]
    own = model.vehicles[route.kind]
    best = route.kind
    least = math.inf
    kinds = own.peers & ~(route.barred | model.nodes[stop].barred)
    while kinds:
        kind = index(trailing_zeros(kinds))
        kinds &= kinds - 1
        if _may_take_over(model, solution, slot, stop, kind):
            cost = _cost_of_change(model, solution, slot, kind)
            if (cost, -solution.spare[kind]) < (least, -solution.spare[best]):
                best = kind
                least = cost
    return best, least


@inner_inlined
def kind_with_room(model: Model, solution: Solution, slot: int, stop: int) -> tuple[int, float]:
    """The route's own kind of vehicle or another, and what the change costs; infinite if none will do."""
    route = solution.routes[slot]
    node = model.nodes[stop]
    if model.has_skills:
        has_room = node.demand <= route.room and _other_loads_fit(model, solution, slot, stop, route.kind)
        if not has_room or bars(node.barred, route.kind):
            return _cheapest_allowed(model, solution, slot, stop)
    elif model.other_demands.shape[1]:
        if node.demand > route.room or not _other_loads_fit(model, solution, slot, stop, route.kind):
            return _cheapest_peer(model, solution, slot, stop)
    elif node.demand > route.room:
        return _next_larger(model, solution, slot, stop)
    if solution.counts[0].stiffness:
        return route.kind, strain(solution, slot, node.demand) - strain(solution, slot, 0.0)
    return route.kind, 0.0


@inner_inlined
def lacks_time(model: Model, solution: Solution, slot: int, stop: int) -> bool:
    """Whether the stop's service would make the route too long, even without a detour."""
    if not model.limits_duration:
        return False
    route = solution.routes[slot]
    vehicle = model.vehicles[route.kind]
    homeward = travel_time(model, route.last, vehicle.end, solution.links[route.last].leg_out)
    return solution.times[route.last].head_busy + homeward + model.nodes[stop].service > vehicle.max_duration
