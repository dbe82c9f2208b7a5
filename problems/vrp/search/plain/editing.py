"""Changes to routes that keep their loads, distances and times up to date."""

import math

import numpy as np

from skerry.islands.compiling import inner, inner_inlined
from skerry.problems.vrp.search.model import Model, bars, distance, index, travel_time
from skerry.problems.vrp.search.scratch import Scratch
from skerry.problems.vrp.search.solution import NO_ROUTE, Solution, save_route, save_stop
from skerry.problems.vrp.search.spans import Span, can_join, first_loading, joined, reaches, shift_end, visit

_BARRED_RATIO = 1000
"""A leg this much longer than a route marks a closed road, and adding it would cost the sum its digits."""


@inner_inlined
def head_at(model: Model, solution: Solution, kind: int, node: int) -> Span:
    if node < model.first_stop:
        return first_loading(model.vehicles[kind])
    times = solution.times[node]
    return Span(times.head_busy, times.latest_start, times.departure)


@inner_inlined
def tail_at(model: Model, solution: Solution, kind: int, node: int) -> Span:
    if node < model.first_stop:
        return shift_end(model.vehicles[kind])
    times = solution.times[node]
    return Span(times.tail_busy, times.latest_arrival, times.earliest_end)


@inner_inlined
def _update_times(model: Model, solution: Solution, kind: int, first: int, last: int, changed: int) -> None:
    """The heads from `first` onwards, and the tails from `last` backwards.

    After `changed` stops, each pass ends where waiting has absorbed the change.
    """
    links = solution.links
    may_end = not model.limits_duration
    # Forwards: when the vehicle can leave each stop.
    stop = first
    done = 0
    while stop >= model.first_stop:
        link = links[stop]
        times = solution.times[stop]
        travel = travel_time(model, link.before, stop, link.leg_in)
        head = joined(head_at(model, solution, kind, link.before), travel, visit(model.nodes[stop]))
        if may_end and done >= changed and head.earliest_end == times.departure:
            break
        save_stop(solution, stop)
        times.head_busy, times.latest_start, times.departure = head
        stop = link.after
        done = done + 1
    # Backwards: how late it may reach each stop.
    stop = last
    done = 0
    while stop >= model.first_stop:
        link = links[stop]
        times = solution.times[stop]
        travel = travel_time(model, stop, link.after, link.leg_out)
        tail = joined(visit(model.nodes[stop]), travel, tail_at(model, solution, kind, link.after))
        if may_end and done >= changed and tail.latest_start == times.latest_arrival:
            break
        save_stop(solution, stop)
        times.tail_busy, times.latest_arrival, times.earliest_end = tail
        stop = link.before
        done = done + 1


@inner_inlined
def _connect(model: Model, solution: Solution, slot: int, origin: int, target: int, leg: float) -> None:
    if origin >= model.first_stop:
        save_stop(solution, origin)
        solution.links[origin].after = target
        solution.links[origin].leg_out = leg
    else:
        solution.routes[slot].first = target
    if target >= model.first_stop:
        save_stop(solution, target)
        solution.links[target].before = origin
        solution.links[target].leg_in = leg
    else:
        solution.routes[slot].last = origin


@inner_inlined
def _add_load(model: Model, solution: Solution, slot: int, stop: int, sign: int) -> None:
    solution.routes[slot].room -= sign * model.nodes[stop].demand
    solution.routes[slot].size += sign
    for load in range(model.other_demands.shape[1]):
        solution.other_loads[slot, load] += sign * model.other_demands[stop, load]


@inner_inlined
def _update_barred(model: Model, solution: Solution, slot: int) -> None:
    route = solution.routes[slot]
    route.barred = 0
    stop = route.first
    for _ in range(route.size):
        route.barred |= model.nodes[stop].barred
        stop = solution.links[stop].after


@inner_inlined
def insert(model: Model, solution: Solution, slot: int, before: int, stop: int, after: int) -> None:
    save_route(solution, slot)
    route = solution.routes[slot]
    leg_in = distance(model, before, stop)
    leg_out = distance(model, stop, after)
    old = solution.links[before].leg_out if before >= model.first_stop else solution.links[after].leg_in
    route.distance += leg_in + leg_out - old
    _connect(model, solution, slot, before, stop, leg_in)
    _connect(model, solution, slot, stop, after, leg_out)
    solution.links[stop].route = slot
    _add_load(model, solution, slot, stop, 1)
    route.barred |= model.nodes[stop].barred
    if model.timed:
        _update_times(model, solution, route.kind, stop, stop, index(1))


@inner_inlined
def remove_string(model: Model, solution: Solution, first: int, last: int, removed: np.ndarray) -> int:
    """Take out the stops from `first` to `last`, list them in `removed`, and count them.

    They stay if the shortcut is barred or too slow, which can be where the triangle inequality fails.
    """
    links = solution.links
    slot = index(links[first].route)
    before = links[first].before
    after = links[last].after
    route = solution.routes[slot]
    # Check the leg that would close the gap.
    shortcut = 0.0
    if before >= model.first_stop or after >= model.first_stop:
        shortcut = distance(model, before, after)
        if shortcut > _BARRED_RATIO * route.distance:
            return 0
        if model.timed and not can_join(
            head_at(model, solution, route.kind, before),
            travel_time(model, before, after, shortcut),
            tail_at(model, solution, route.kind, after),
            model.vehicles[route.kind].max_duration,
        ):
            return 0
    # Take the stops out, with their legs and loads.
    save_route(solution, slot)
    route.distance += shortcut - links[first].leg_in
    stop = first
    count = 0
    while stop != after:
        save_stop(solution, stop)
        links[stop].route = NO_ROUTE
        route.distance -= links[stop].leg_out
        _add_load(model, solution, slot, stop, -1)
        removed[count] = stop
        stop = links[stop].after
        count = count + 1
    # Close the gap. An emptied route frees its vehicle.
    _connect(model, solution, slot, before, after, shortcut)
    if route.size == 0:
        solution.spare[route.kind] += 1
    elif model.timed:
        _update_times(model, solution, route.kind, after, before, index(0))
    if model.has_skills:
        _update_barred(model, solution, slot)
    return count


@inner_inlined
def close_gaps(model: Model, solution: Solution, scratch: Scratch, count: int) -> int:
    """Count the stops to insert again, once all strings are removed. These routes have no gaps by then."""
    return count


@inner_inlined
def change_kind(model: Model, solution: Solution, slot: int, kind: int) -> None:
    """Between kinds with the same depots and hours, so that the links and times stay."""
    save_route(solution, slot)
    route = solution.routes[slot]
    route.room += model.vehicles[kind].capacity - model.vehicles[route.kind].capacity
    solution.spare[route.kind] += 1
    solution.spare[kind] -= 1
    route.kind = kind


@inner_inlined
def strain(solution: Solution, slot: int, demand: float) -> float:
    """What an elastic capacity charges the route, with so much more on board."""
    route = solution.routes[slot]
    return solution.counts[0].stiffness * max(route.margin - route.room + demand, 0.0) ** 2


@inner_inlined
def route_cost(model: Model, solution: Solution, slot: int) -> float:
    route = solution.routes[slot]
    vehicle = model.vehicles[route.kind]
    if not route.size:
        return 0.0
    return vehicle.fixed_cost + vehicle.distance_cost * route.distance + strain(solution, slot, 0.0)


@inner_inlined
def least_further_cost(model: Model, solution: Solution, slot: int, kind: int) -> float:
    """What the route would cost with another kind of vehicle, beyond the fixed cost and the distance."""
    return 0.0


@inner_inlined
def list_job(model: Model, stop: int, stops: np.ndarray) -> int:
    """List the stop with any that must come along, and count them."""
    stops[0] = stop
    return 1


@inner_inlined
def list_stops(model: Model, solution: Solution, slot: int, stops: np.ndarray) -> int:
    stop = solution.routes[slot].first
    for place in range(solution.routes[slot].size):
        stops[place] = stop
        stop = solution.links[stop].after
    return solution.routes[slot].size


@inner
def price_route(model: Model, kind: int, stops: np.ndarray) -> float:
    """What these stops would cost in this order with this kind of vehicle; infinite if it is infeasible."""
    if len(stops) == 0:
        return 0.0
    vehicle = model.vehicles[kind]
    # The loads and the skills are quickest to check.
    room = vehicle.capacity
    barred = 0
    for stop in stops:
        room -= model.nodes[stop].demand
        barred |= model.nodes[stop].barred
    if room < 0 or bars(barred, kind):
        return math.inf
    for load in range(model.other_demands.shape[1]):
        total = 0.0
        for stop in stops:
            total += model.other_demands[stop, load]
        if total > model.other_capacities[kind, load]:
            return math.inf
    # Drive through the windows.
    head = first_loading(vehicle)
    before = vehicle.start
    length = 0.0
    for stop in stops:
        service = visit(model.nodes[stop])
        leg = distance(model, before, stop)
        travel = travel_time(model, before, stop, leg)
        length += leg
        if not reaches(head, travel, service):
            return math.inf
        head = joined(head, travel, service)
        before = stop
    # Return within the shift and the longest duration.
    leg = distance(model, before, vehicle.end)
    in_time = can_join(
        head, travel_time(model, before, vehicle.end, leg), shift_end(vehicle), vehicle.max_duration
    )
    if not in_time or length + leg == math.inf:
        return math.inf
    return vehicle.fixed_cost + vehicle.distance_cost * (length + leg)


@inner
def write_route(model: Model, solution: Solution, slot: int, kind: int, stops: np.ndarray) -> None:
    """Replace a route. The caller sees to the stops that it had."""
    save_route(solution, slot)
    route = solution.routes[slot]
    vehicle = model.vehicles[kind]
    # Empty the slot.
    if route.size:
        solution.spare[route.kind] += 1
    route.kind = kind
    route.size = 0
    route.room = vehicle.capacity
    route.distance = 0.0
    for load in range(model.other_demands.shape[1]):
        solution.other_loads[slot, load] = 0.0
    if len(stops) == 0:
        return
    # Link the stops from depot to depot.
    solution.spare[kind] -= 1
    before = vehicle.start
    for place in range(len(stops) + 1):
        node = vehicle.end
        if place < len(stops):
            node = stops[place]
        leg = distance(model, before, node)
        _connect(model, solution, slot, before, node, leg)
        route.distance += leg
        if place < len(stops):
            solution.links[node].route = slot
            _add_load(model, solution, slot, node, 1)
        before = node
    if model.timed:
        _update_times(model, solution, kind, route.first, route.last, index(route.size))
    if model.has_skills:
        _update_barred(model, solution, slot)
