"""Finds the cheapest places for a stop, or for a pair, in one route. Each is judged in constant time."""

import math
from typing import Any, NamedTuple

import numpy as np

from skerry.islands.compiling import inner_inlined, pasted
from skerry.islands.support.rng import Rng, uniform
from skerry.problems.vrp.search.model import SENDER, Model, distance, flag, index, travel_time
from skerry.problems.vrp.search.rich.caches import HEAD, TAIL, head_at, measure, store_load, tail_at
from skerry.problems.vrp.search.rich.pricing import change_cost, may_serve
from skerry.problems.vrp.search.rich.segments import (
    Head,
    cost_of,
    extended,
    least_duration,
    leg_between,
    load_of,
    loaded,
    visited,
)
from skerry.problems.vrp.search.solution import Solution
from skerry.problems.vrp.search.spans import Span, joined, reaches, visit


class Search(NamedTuple):
    """What stays the same while one route is searched."""

    slot: int
    kind: int
    base: float
    """What an offer costs beyond the estimate for the new route."""
    shortest: float
    """The route's distance now."""
    changes: float
    blink_rate: float


class Sender(NamedTuple):
    """Where the first stop of a pair goes."""

    before: int
    reloads: bool


@inner_inlined
def _is_hopeless(vehicle: Any, offers: np.ndarray, search: Search, length: float) -> bool:
    return not search.changes + vehicle.distance_cost * (length - search.shortest) < offers[-1].cost


@inner_inlined
def _old_leg(model: Model, solution: Solution, before: int, after: int) -> float:
    return solution.links[before].leg_out if after < model.first_stop else solution.links[after].leg_in


@inner_inlined
def _is_worth_a_look(
    model: Model,
    solution: Solution,
    offers: np.ndarray,
    search: Search,
    head: Span,
    before: int,
    stop: int,
    after: int,
) -> bool:
    """By the direct legs, the quickest tests first. A way by the depot or by a receiver is hardly shorter."""
    vehicle = model.vehicles[search.kind]
    service = visit(model.nodes[stop])
    tail = tail_at(model, solution, vehicle, after).route
    if not reaches(service, 0.0, tail):
        return False
    leg_in = distance(model, before, stop)
    leg_out = distance(model, stop, after)
    length = search.shortest + leg_in + leg_out - _old_leg(model, solution, before, after)
    if length == math.inf:
        return True
    if _is_hopeless(vehicle, offers, search, length):
        return False
    travel = travel_time(model, before, stop, leg_in)
    return reaches(head, travel, service) and reaches(
        joined(head, travel, service), travel_time(model, stop, after, leg_out), tail
    )


@pasted
def _measure_detours(model: Model, solution: Solution, slot: int, receiver: int) -> None:
    """A place that fails the receiver alone fails the pair too. This spares most of a pair's search."""
    route = solution.routes[slot]
    vehicle = model.vehicles[route.kind]
    service = visit(model.nodes[receiver])
    least = math.inf
    after = vehicle.end
    before = route.last
    for _ in range(route.size + 1):
        leg_in = leg_between(model, vehicle, before, receiver, flag(False))
        leg_out = leg_between(model, vehicle, receiver, after, flag(False))
        head = head_at(model, solution, vehicle, before).route
        tail = tail_at(model, solution, vehicle, after).route
        detour = math.inf
        if reaches(head, leg_in.travel, service) and reaches(
            joined(head, leg_in.travel, service), leg_out.travel, tail
        ):
            detour = leg_in.distance + leg_out.distance - _old_leg(model, solution, before, after)
        least = min(least, detour)
        solution.caches.tails[after].detour = detour
        solution.caches.tails[after].least_detour = least
        after = before
        before = solution.links[before].before


@inner_inlined
def _make_room(offers: np.ndarray, cost: float) -> Any:
    """The record for a new offer. They are sorted, and the dearest drops out."""
    place = len(offers) - 1
    while place and offers[place - 1].cost > cost:
        offers[place] = offers[place - 1]
        place -= 1
    offers[place].cost = cost
    return offers[place]


@inner_inlined
def _fits(
    model: Model, solution: Solution, kind: int, loaded_at: int, stop: int, after: int, reloads: int
) -> bool:
    loads = solution.caches.loads
    for goods in range(loads.shape[2]):
        own = load_of(model.rules.loads[stop, goods])
        head = loaded(load_of(loads[loaded_at, HEAD, goods]), reloads & 1 != 0, own)
        whole = loaded(head, reloads & 2 != 0, load_of(loads[after, TAIL, goods]))
        if max(head.peak, whole.peak) > model.rules.capacities[kind, goods]:
            return False
    return True


@inner_inlined
def _offer_between(
    rng: Rng,
    model: Model,
    solution: Solution,
    offers: np.ndarray,
    search: Search,
    sender: Sender,
    head: Head,
    loaded_at: int,
    before: int,
    stop: int,
    after: int,
) -> None:
    """With and without a reload on either side. `loaded_at` is the node that has the head's loads."""
    vehicle = model.vehicles[search.kind]
    tail = tail_at(model, solution, vehicle, after)
    for reloads in range(1 + 3 * (head.reloads + tail.reloads < vehicle.reloads)):
        if (reloads & 1 and before < model.first_stop) or (reloads & 2 and after < model.first_stop):
            continue
        leg_in = leg_between(model, vehicle, before, stop, reloads & 1 != 0)
        leg_out = leg_between(model, vehicle, stop, after, reloads & 2 != 0)
        length = head.distance + leg_in.distance + leg_out.distance + tail.distance
        if _is_hopeless(vehicle, offers, search, length):
            if reloads == 0 and length < math.inf:
                return  # A way by the depot is hardly shorter.
            continue
        if not _fits(model, solution, search.kind, loaded_at, stop, after, reloads):
            continue
        whole = extended(model, vehicle, visited(model, vehicle, head, leg_in, stop), leg_out, tail)
        cost = search.base + cost_of(vehicle, length, least_duration(model, vehicle, whole))
        if cost < offers[-1].cost and uniform(rng) >= search.blink_rate:
            offer = _make_room(offers, cost)
            offer.slot = search.slot
            offer.before = before
            offer.reloads_before = leg_in.reloads
            offer.reloads_after = leg_out.reloads
            offer.before_sender = sender.before
            offer.reloads_before_sender = sender.reloads


@inner_inlined
def _carry_on(
    model: Model, solution: Solution, kind: int, loaded_at: int, stop: int, reloads: bool, sender: int
) -> bool:
    """Extend a head's loads by a stop. The sender has no route, so its own cache can hold them."""
    loads = solution.caches.loads
    for goods in range(loads.shape[2]):
        load = loaded(
            load_of(loads[loaded_at, HEAD, goods]), reloads, load_of(model.rules.loads[stop, goods])
        )
        if load.peak > model.rules.capacities[kind, goods]:
            return False
        store_load(loads[sender, HEAD, goods], load)
    return True


@pasted
def _offer_pair(
    rng: Rng,
    model: Model,
    solution: Solution,
    offers: np.ndarray,
    search: Search,
    sender: Sender,
    head: Head,
    stop: int,
    after: int,
) -> None:
    """Put the sender before `after`, and drive on while trying the receiver after each stop."""
    vehicle = model.vehicles[search.kind]
    before = sender.before
    loaded_at = sender.before
    node = stop
    reloads = sender.reloads
    while node >= model.first_stop:
        leg = leg_between(model, vehicle, before, node, reloads)
        head = visited(model, vehicle, head, leg, node)
        if head.route.earliest_end > model.nodes[stop + 1].closes or head.route.earliest_end == math.inf:
            return
        is_promising = True
        if node != stop:
            tail = solution.caches.tails[node]
            detours = solution.caches.tails[after]
            length = head.distance + tail.distance
            is_late = head.route.earliest_end - model.nodes[node].service > tail.latest_start
            if is_late or _is_hopeless(vehicle, offers, search, length + detours.least_detour):
                return
            is_promising = not _is_hopeless(vehicle, offers, search, length + detours.detour)
        if not _carry_on(model, solution, search.kind, loaded_at, node, reloads, stop):
            return
        if is_promising:
            receiver = index(stop + 1)
            _offer_between(rng, model, solution, offers, search, sender, head, stop, node, receiver, after)
        # A reload that has moved before the sender is not repeated after it.
        reloads = solution.links[after].reloads and not (node == stop and sender.reloads)
        loaded_at = stop
        before = node
        node = after
        after = solution.links[after].after


@inner_inlined
def has_supplies(model: Model, solution: Solution, kind: int, stop: int) -> bool:
    """Whether the kind's depot can send what the stop and its receiver need."""
    for goods in range(solution.depot_rooms.shape[1]):
        needed = model.rules.loads[stop, goods].delivered
        if model.nodes[stop].role == SENDER:
            needed += model.rules.loads[stop + 1, goods].delivered
        if needed > solution.depot_rooms[model.vehicles[kind].start, goods]:
            return False
    return True


@inner_inlined
def _is_full(model: Model, solution: Solution, slot: int, stop: int) -> bool:
    """For a vehicle that cannot reload: whether its first or its last leg would be overloaded."""
    route = solution.routes[slot]
    for goods in range(model.rules.capacities.shape[1]):
        own = model.rules.loads[stop, goods]
        whole = solution.caches.loads[route.last, HEAD, goods]
        most = max(whole.delivered + own.delivered, whole.left + own.left - own.passing)
        if most > model.rules.capacities[route.kind, goods]:
            return True
    return False


@pasted
def offer_route(
    rng: Rng, model: Model, solution: Solution, offers: np.ndarray, slot: int, stop: int, blink_rate: float
) -> bool:
    """Add the route's places to `offers` where they beat the dearest. Say whether it was worth a search."""
    route = solution.routes[slot]
    kind = route.kind
    vehicle = model.vehicles[kind]
    is_pair = model.nodes[stop].role == SENDER
    has_place = route.size + is_pair < vehicle.max_stops
    if not (has_place and may_serve(model, kind, stop) and has_supplies(model, solution, kind, stop)):
        return False
    if solution.caches.slots[slot].measured != route.change:
        measure(model, solution, slot)
    if not vehicle.reloads and _is_full(model, solution, slot, stop):
        return False
    service = visit(model.nodes[stop])
    busy = solution.caches.slots[slot].busy + service.busy + is_pair * model.nodes[stop + is_pair].service
    if not vehicle.reloads and busy > min(vehicle.max_duration, vehicle.closes - vehicle.opens):
        return False
    changes = change_cost(model, kind, stop)
    if is_pair:
        changes += change_cost(model, kind, index(stop + 1))
        _measure_detours(model, solution, slot, index(stop + 1))
    base = changes - solution.caches.slots[slot].estimate
    search = Search(slot, kind, base, route.distance, changes, blink_rate)
    before = vehicle.start
    after = route.first
    for place in range(route.size + 1):
        head = head_at(model, solution, vehicle, before)
        if head.route.earliest_end > service.latest_start:
            break
        if place >= vehicle.driven and _is_worth_a_look(
            model, solution, offers, search, head.route, before, stop, after
        ):
            if is_pair:
                for reloads in range(1 + (place > 0 and vehicle.reloads > 0)):
                    sender = Sender(before, reloads == 1)
                    _offer_pair(rng, model, solution, offers, search, sender, head, stop, after)
            else:
                alone = Sender(before, flag(False))
                _offer_between(rng, model, solution, offers, search, alone, head, before, before, stop, after)
        before = after
        after = solution.links[after].after
    return True
