"""Reads and writes whole routes. In a list of stops, a mark on one says that a reload comes before it."""

import math

import numpy as np

from skerry.islands.compiling import inner, inner_inlined
from skerry.problems.vrp.search.model import SENDER, Model, flag, has_reload, marked, unmarked
from skerry.problems.vrp.search.rich.pricing import price_route
from skerry.problems.vrp.search.rich.segments import leg_between
from skerry.problems.vrp.search.solution import Solution, save_route, save_stop


@inner_inlined
def route_cost(model: Model, solution: Solution, slot: int) -> float:
    if not solution.routes[slot].size:
        return 0.0
    return solution.routes[slot].cost


@inner_inlined
def least_further_cost(model: Model, solution: Solution, slot: int, kind: int) -> float:
    """The wages for the same hours. Infinite if the kind's depot could not supply the route."""
    route = solution.routes[slot]
    own = model.vehicles[route.kind]
    depot = model.vehicles[kind].start
    if depot != own.start:
        for goods in range(solution.other_loads.shape[1]):
            if solution.other_loads[slot, goods] > solution.depot_rooms[depot, goods]:
                return math.inf
    if not own.time_cost or model.rules.change_cost:
        return 0.0
    wages = route.cost - own.fixed_cost - own.distance_cost * route.distance
    return wages * (model.vehicles[kind].time_cost / own.time_cost)


@inner_inlined
def list_stops(model: Model, solution: Solution, slot: int, stops: np.ndarray) -> int:
    stop = solution.routes[slot].first
    for place in range(solution.routes[slot].size):
        stops[place] = marked(stop, solution.links[stop].reloads)
        stop = solution.links[stop].after
    return solution.routes[slot].size


@inner_inlined
def list_job(model: Model, stop: int, stops: np.ndarray) -> int:
    stops[0] = stop
    if model.nodes[stop].role != SENDER:
        return 1
    stops[1] = stop + 1
    return 2


@inner_inlined
def _draw_on_depot(model: Model, solution: Solution, slot: int, kind: int, stops: np.ndarray) -> None:
    """Give back what the route took from its depot, and take what the new stops need."""
    route = solution.routes[slot]
    for goods in range(solution.other_loads.shape[1]):
        if route.size:
            solution.depot_rooms[model.vehicles[route.kind].start, goods] += solution.other_loads[slot, goods]
        total = 0.0
        for entry in stops:
            total += model.rules.loads[unmarked(entry), goods].delivered
        solution.other_loads[slot, goods] = total
        solution.depot_rooms[model.vehicles[kind].start, goods] -= total


@inner_inlined
def write_priced(
    model: Model, solution: Solution, slot: int, kind: int, stops: np.ndarray, price: float
) -> None:
    """Only the links that change are journalled."""
    save_route(solution, slot)
    _draw_on_depot(model, solution, slot, kind, stops)
    route = solution.routes[slot]
    vehicle = model.vehicles[kind]
    solution.spare[route.kind] += route.size > 0
    solution.spare[kind] -= len(stops) > 0
    is_same_kind = route.kind == kind
    solution.caches.slots[slot].measured = 0
    route.kind = kind
    route.size = len(stops)
    route.room = vehicle.capacity
    route.cost = price
    route.distance = 0.0
    before = vehicle.start
    for place in range(len(stops)):
        stop = unmarked(stops[place])
        reloads = place > 0 and has_reload(stops[place])
        is_last = place + 1 == len(stops)
        after = vehicle.end if is_last else unmarked(stops[place + 1])
        link = solution.links[stop]
        is_as_before = link.route == slot and link.before == before and link.after == after
        if not (is_as_before and is_same_kind and link.reloads == reloads):
            save_stop(solution, stop)
            link.route = slot
            link.before = before
            link.after = after
            link.reloads = reloads
            link.leg_in = leg_between(model, vehicle, before, stop, reloads).distance
            if is_last:
                link.leg_out = leg_between(model, vehicle, stop, after, flag(False)).distance
        route.distance += link.leg_in
        before = stop
    if len(stops):
        route.first = unmarked(stops[0])
        route.last = before
        route.distance += solution.links[before].leg_out


@inner
def write_route(model: Model, solution: Solution, slot: int, kind: int, stops: np.ndarray) -> None:
    write_priced(model, solution, slot, kind, stops, price_route(model, kind, stops))
