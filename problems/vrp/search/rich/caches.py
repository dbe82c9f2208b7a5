"""The head and the tail at each stop. A route's are measured when they are next needed after a change."""

from typing import Any

from skerry.islands.compiling import inner_inlined, pasted
from skerry.problems.vrp.search.model import Model, flag
from skerry.problems.vrp.search.rich.segments import (
    Head,
    Load,
    Tail,
    cost_of,
    extended,
    first_head,
    last_tail,
    least_duration,
    leg_between,
    load_of,
    loaded,
    no_load,
    preceded,
    visited,
)
from skerry.problems.vrp.search.solution import Solution
from skerry.problems.vrp.search.spans import Span

HEAD, TAIL = range(2)
"""The sides of `Caches.loads`. A depot has no load on either."""


@inner_inlined
def head_at(model: Model, solution: Solution, vehicle: Any, node: int) -> Head:
    if node < model.first_stop:
        return first_head(vehicle)
    head = solution.caches.heads[node]
    route = Span(head.busy, head.latest_start, head.earliest_end)
    return Head(
        route, Span(head.trip_busy, head.latest_loading, 0.0), head.distance, head.reloads, head.goods
    )


@inner_inlined
def tail_at(model: Model, solution: Solution, vehicle: Any, node: int) -> Tail:
    if node < model.first_stop:
        return last_tail(vehicle)
    tail = solution.caches.tails[node]
    route = Span(tail.busy, tail.latest_start, tail.earliest_end)
    return Tail(route, tail.release, tail.distance, tail.reloads, tail.goods)


@inner_inlined
def store_load(record: Any, load: Load) -> None:
    record.delivered, record.left, record.peak, record.passing = load


@inner_inlined
def _store(record: Any, part: Any) -> None:
    record.busy, record.latest_start, record.earliest_end = part.route
    record.distance = part.distance
    record.reloads = part.reloads
    record.goods = part.goods


@pasted
def _measure_times(model: Model, solution: Solution, slot: int) -> None:
    route = solution.routes[slot]
    vehicle = model.vehicles[route.kind]
    caches = solution.caches
    # Forwards.
    head = first_head(vehicle)
    stop = route.first
    for _ in range(route.size):
        link = solution.links[stop]
        head = visited(
            model, vehicle, head, leg_between(model, vehicle, link.before, stop, link.reloads), stop
        )
        _store(caches.heads[stop], head)
        caches.heads[stop].trip_busy = head.trip.busy
        caches.heads[stop].latest_loading = head.trip.latest_start
        stop = link.after
    leg = leg_between(model, vehicle, route.last, vehicle.end, flag(False))
    tail = last_tail(vehicle)
    whole = extended(model, vehicle, head, leg, tail)
    caches.slots[slot].estimate = cost_of(vehicle, whole.distance, least_duration(model, vehicle, whole))
    caches.slots[slot].busy = whole.route.busy
    # Backwards.
    stop = route.last
    for _ in range(route.size):
        link = solution.links[stop]
        tail = preceded(model, vehicle, stop, leg, tail)
        _store(caches.tails[stop], tail)
        caches.tails[stop].release = tail.release
        leg = leg_between(model, vehicle, link.before, stop, link.reloads)
        stop = link.before


@pasted
def _measure_loads(model: Model, solution: Solution, slot: int, goods: int) -> None:
    route = solution.routes[slot]
    loads = solution.caches.loads
    load = no_load()
    stop = route.first
    for _ in range(route.size):
        load = loaded(load, solution.links[stop].reloads, load_of(model.rules.loads[stop, goods]))
        store_load(loads[stop, HEAD, goods], load)
        stop = solution.links[stop].after
    load = no_load()
    stop = route.last
    for _ in range(route.size):
        load = loaded(load_of(model.rules.loads[stop, goods]), flag(False), load)
        store_load(loads[stop, TAIL, goods], load)
        if solution.links[stop].reloads:
            load = no_load()
        stop = solution.links[stop].before


@inner_inlined
def measure(model: Model, solution: Solution, slot: int) -> None:
    """An undone change gives the route an earlier number again, and so outdates this too."""
    _measure_times(model, solution, slot)
    for goods in range(model.rules.capacities.shape[1]):
        _measure_loads(model, solution, slot, goods)
    solution.caches.slots[slot].measured = solution.routes[slot].change
