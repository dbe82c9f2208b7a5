"""Greedy insertion with blinks (Christiaens and Vanden Berghe 2020, algorithm 3).

Only places beside a stop's neighbours and in the routes just ruined are priced, so that the work does not
grow with the instance (the granular search of Toth and Vigo 2003). With skills, a route passes by many stops
that it may not serve. Its legs are then long, so all places in the neighbours' routes are priced.
"""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import inner, inner_inlined, pasted
from skerry.islands.support.rng import Rng, below, uniform
from skerry.problems.vrp.search.model import Model, distance, index, travel_time
from skerry.problems.vrp.search.plain.editing import (
    change_kind,
    head_at,
    insert,
    price_route,
    tail_at,
    write_route,
)
from skerry.problems.vrp.search.plain.room import kind_with_room, lacks_time
from skerry.problems.vrp.search.scratch import Scratch
from skerry.problems.vrp.search.solution import NO_ROUTE, Solution, take_slot
from skerry.problems.vrp.search.spans import can_join, joined, reaches, visit

_NEW_ROUTE = index(2**32 - 1)
_NOWHERE = index(2**32 - 2)


class Insertion(NamedTuple):
    cost: float
    slot: int
    kind: int
    before: int
    after: int


@inner_inlined
def _better(
    rng: Rng,
    model: Model,
    solution: Solution,
    stop: int,
    place: Insertion,
    old_leg: float,
    best: Insertion,
    blink_rate: float,
) -> Insertion:
    """`place`, whose cost so far is that of another vehicle, if it is feasible and beats `best`."""
    vehicle = model.vehicles[place.kind]
    leg_in = distance(model, place.before, stop)
    leg_out = distance(model, stop, place.after)
    cost = place.cost + vehicle.distance_cost * (leg_in + leg_out - old_leg)
    if not cost < best.cost:
        return best
    # Times are dearer to check than costs, so they come second.
    if model.timed:
        head = head_at(model, solution, place.kind, place.before)
        service = visit(model.nodes[stop])
        travel = travel_time(model, place.before, stop, leg_in)
        if not reaches(head, travel, service) or not can_join(
            joined(head, travel, service),
            travel_time(model, stop, place.after, leg_out),
            tail_at(model, solution, place.kind, place.after),
            vehicle.max_duration,
        ):
            return best
    if uniform(rng) < blink_rate:
        return best
    return Insertion(cost, place.slot, place.kind, place.before, place.after)


@inner_inlined
def _best_beside(
    rng: Rng,
    model: Model,
    solution: Solution,
    stop: int,
    left: int,
    right: int,
    best: Insertion,
    blink_rate: float,
) -> tuple[Insertion, bool]:
    """Try before `left` and after `right`, which share a route, and say whether it has room."""
    first = solution.links[left]
    last = solution.links[right]
    slot = index(first.route)
    kind, extra = kind_with_room(model, solution, slot, stop)
    if extra >= best.cost:
        return best, False
    before = Insertion(extra, slot, kind, first.before, left)
    after = Insertion(extra, slot, kind, right, last.after)
    best = _better(rng, model, solution, stop, before, first.leg_in, best, blink_rate)
    return _better(rng, model, solution, stop, after, last.leg_out, best, blink_rate), True


@pasted
def _best_nearby(
    rng: Rng, model: Model, solution: Solution, scratch: Scratch, gaps: int, stop: int
) -> Insertion:
    tuning = scratch.tuning[0]
    blink_rate = tuning.blink_rate
    best = Insertion(math.inf, _NOWHERE, index(0), stop, stop)
    # Try both sides of the nearest neighbours.
    tried = 0
    for rank in range(model.neighbours.shape[1]):
        neighbour = model.neighbours[stop, rank]
        if solution.links[neighbour].route != NO_ROUTE:
            best, has_room = _best_beside(rng, model, solution, stop, neighbour, neighbour, best, blink_rate)
            tried += has_room
            is_enough = tried >= tuning.neighbours_with_room or rank >= tuning.usual_neighbours
            if is_enough and best.cost < math.inf:
                break
    # Long legs pass by stops that neither of their ends is near: those to depots, and those over gaps.
    changed = solution.counts[0].saved_routes
    for entry in range(min(changed, tuning.changed_routes) + gaps):
        if entry < gaps:
            left = scratch.gaps[entry].after
            right = scratch.gaps[entry].before
            if left < model.first_stop or right < model.first_stop:
                continue
            if (
                solution.links[left].route != solution.links[right].route
                or solution.links[left].route == NO_ROUTE
            ):
                continue
        else:
            route = solution.routes[solution.saved_routes[changed - 1 - entry + gaps]]
            if route.size == 0:
                continue
            left = route.first
            right = route.last
        best, _ = _best_beside(rng, model, solution, stop, left, right, best, blink_rate)
    return best


@inner_inlined
def _best_in_route(
    rng: Rng, model: Model, solution: Solution, slot: int, stop: int, best: Insertion, blink_rate: float
) -> tuple[Insertion, bool]:
    """Try every place that the stop's window leaves, and say whether the route has room."""
    route = solution.routes[slot]
    kind, extra = kind_with_room(model, solution, slot, stop)
    if (
        route.size == 0
        or extra >= best.cost
        or (model.has_skills and lacks_time(model, solution, slot, stop))
    ):
        return best, False
    service = visit(model.nodes[stop])
    after = route.first
    before = solution.links[after].before
    leg = solution.links[after].leg_in
    for _ in range(route.size + 1):
        if not model.timed or reaches(service, 0.0, tail_at(model, solution, kind, after)):
            place = Insertion(extra, slot, kind, before, after)
            best = _better(rng, model, solution, stop, place, leg, best, blink_rate)
        if model.timed and not reaches(head_at(model, solution, kind, after), 0.0, service):
            break
        before = after
        leg = solution.links[before].leg_out
        after = solution.links[before].after
    return best, True


@inner
def _best_in_routes_nearby(
    rng: Rng, model: Model, solution: Solution, scratch: Scratch, stop: int, limit: float
) -> Insertion:
    """Search the routes just changed, and then those of the nearest neighbours."""
    tuning = scratch.tuning[0]
    counts = solution.counts[0]
    counts.searches += 1
    best = Insertion(limit, _NOWHERE, index(0), stop, stop)
    with_room = 0
    for rank in range(-min(counts.saved_routes, tuning.changed_routes), model.neighbours.shape[1]):
        if rank < 0:
            slot = np.int64(solution.saved_routes[counts.saved_routes + rank])
        else:
            slot = np.int64(solution.links[model.neighbours[stop, rank]].route)
        if slot != NO_ROUTE and solution.routes[slot].searched != counts.searches:
            solution.routes[slot].searched = counts.searches
            best, has_room = _best_in_route(rng, model, solution, index(slot), stop, best, tuning.blink_rate)
            with_room += has_room and rank >= 0
        is_enough = with_room >= tuning.routes_with_room or rank >= tuning.usual_neighbours
        if is_enough and best.slot != _NOWHERE:
            break
    return best


@inner
def _best_anywhere(
    rng: Rng, model: Model, solution: Solution, stop: int, best: Insertion, routes: int, blink_rate: float
) -> Insertion:
    """Try every place in a sample of so many routes."""
    slots = solution.counts[0].slots
    first = below(rng, slots)
    for step in range(min(slots, routes)):
        number = first + step
        if number >= slots:
            number -= slots
        best, _ = _best_in_route(rng, model, solution, index(number), stop, best, blink_rate)
    return best


@inner
def _best_alone(model: Model, solution: Solution, stops: np.ndarray, best: Insertion) -> Insertion:
    for kind in range(len(model.vehicles)):
        if solution.spare[kind] > 0:
            cost = price_route(model, index(kind), stops)
            if cost < best.cost:
                best = Insertion(cost, _NEW_ROUTE, index(kind), best.before, best.after)
    return best


@inner_inlined
def place_stop(
    rng: Rng, model: Model, solution: Solution, scratch: Scratch, gaps: int, entry: int, limit: float
) -> float:
    """Insert a removed stop where it costs least, and return the cost; infinite if that is above `limit`."""
    tuning = scratch.tuning[0]
    stop = scratch.removed[entry]
    # Look nearby, then further if that was poor, and last at a route of its own.
    if model.has_skills:
        best = _best_in_routes_nearby(rng, model, solution, scratch, stop, limit)
    else:
        best = _best_nearby(rng, model, solution, scratch, gaps, stop)
    alone = model.nodes[stop].alone
    if best.cost > tuning.poor_share * alone:
        best = _best_anywhere(rng, model, solution, stop, best, tuning.sampled_routes, tuning.blink_rate)
    if alone < best.cost and alone <= limit:
        best = _best_alone(model, solution, scratch.removed[entry : entry + 1], best)
    if best.cost > limit or best.slot == _NOWHERE:
        return math.inf
    # Carry out the best insertion.
    if best.slot == _NEW_ROUTE:
        write_route(model, solution, take_slot(solution), best.kind, scratch.removed[entry : entry + 1])
    else:
        if best.kind != solution.routes[best.slot].kind:
            change_kind(model, solution, best.slot, best.kind)
        insert(model, solution, best.slot, best.before, stop, best.after)
    return best.cost
