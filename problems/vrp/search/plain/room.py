"""Whether a route has room for one more stop, perhaps with another kind of vehicle."""

import math

from skerry.islands.compiling import inner_inlined, trailing_zeros
from skerry.problems.vrp.search.model import Model, bars, index, travel_time
from skerry.problems.vrp.search.plain.editing import strain
from skerry.problems.vrp.search.solution import Solution


@inner_inlined
def _may_take_over(model: Model, solution: Solution, slot: int, stop: int, kind: int) -> bool:
    route = solution.routes[slot]
    room = route.room + model.vehicles[kind].capacity - model.vehicles[route.kind].capacity
    return solution.spare[kind] > 0 and model.nodes[stop].demand <= room


@inner_inlined
def _cost_of_change(model: Model, solution: Solution, slot: int, kind: int) -> float:
    route = solution.routes[slot]
    own = model.vehicles[route.kind]
    other = model.vehicles[kind]
    return other.fixed_cost - own.fixed_cost + (other.distance_cost - own.distance_cost) * route.distance


@inner_inlined
def _other_kind(model: Model, solution: Solution, slot: int, stop: int) -> tuple[int, float]:
    """The next larger. With skills it is the cheapest that all the stops allow, and then the least scarce."""
    route = solution.routes[slot]
    own = model.vehicles[route.kind]
    if not model.has_skills:
        if own.larger < 0 or not _may_take_over(model, solution, slot, stop, index(own.larger)):
            return route.kind, math.inf
        return index(own.larger), _cost_of_change(model, solution, slot, index(own.larger))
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
    kind = route.kind
    extra = 0.0
    if solution.counts[0].stiffness:
        extra = strain(solution, slot, node.demand) - strain(solution, slot, 0.0)
    # The first kind of load or the stop's skills may call for another vehicle.
    if node.demand > route.room or (model.has_skills and bars(node.barred, kind)):
        kind, extra = _other_kind(model, solution, slot, stop)
    # The other kinds must fit into that one.
    for load in range(model.other_demands.shape[1]):
        if (
            solution.other_loads[slot, load] + model.other_demands[stop, load]
            > model.other_capacities[kind, load]
        ):
            return kind, math.inf
    return kind, extra


@inner_inlined
def lacks_time(model: Model, solution: Solution, slot: int, stop: int) -> bool:
    """Whether the stop's service would make the route too long, even without a detour."""
    if not model.limits_duration:
        return False
    route = solution.routes[slot]
    vehicle = model.vehicles[route.kind]
    homeward = travel_time(model, route.last, vehicle.end, solution.links[route.last].leg_out)
    return solution.times[route.last].head_busy + homeward + model.nodes[stop].service > vehicle.max_duration
