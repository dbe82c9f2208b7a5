"""What a list of stops costs with a kind of vehicle. No route is written that has not been priced here."""

import math

import numpy as np

from skerry.islands.compiling import inner, inner_inlined
from skerry.problems.vrp.search.model import RECEIVER, SENDER, Model, flag, has_reload, unmarked
from skerry.problems.vrp.search.rich.breaks import settled_duration
from skerry.problems.vrp.search.rich.segments import (
    cost_of,
    extended,
    first_head,
    last_tail,
    least_duration,
    leg_between,
    load_of,
    loaded,
    no_load,
    visited,
)


@inner_inlined
def may_serve(model: Model, kind: int, stop: int) -> bool:
    return model.rules.allowed[model.nodes[stop].needs, kind]


@inner_inlined
def change_cost(model: Model, kind: int, stop: int) -> float:
    promised = model.nodes[stop].promised
    return model.rules.change_cost * (promised >= 0 and promised != kind)


@inner_inlined
def _suits(model: Model, kind: int, stops: np.ndarray) -> bool:
    """The rules that say which stops a vehicle may serve, and in what order."""
    vehicle = model.vehicles[kind]
    if not vehicle.driven <= len(stops) <= vehicle.max_stops:
        return False
    expected = model.rules.expected
    expected[0] += 1
    open_pairs = 0
    for place in range(len(stops)):
        stop = unmarked(stops[place])
        node = model.nodes[stop]
        if not may_serve(model, kind, stop):
            return False
        if place < vehicle.driven and (node.place != place + 1 or node.reloads != has_reload(stops[place])):
            return False
        if node.role == SENDER:
            expected[stop + 1] = expected[0]
            open_pairs += 1
        elif node.role == RECEIVER:
            if expected[stop] != expected[0]:
                return False
            open_pairs -= 1
    return open_pairs == 0


@inner_inlined
def _carries(model: Model, kind: int, stops: np.ndarray) -> bool:
    rules = model.rules
    for goods in range(rules.capacities.shape[1]):
        load = no_load()
        for entry in stops:
            load = loaded(load, has_reload(entry), load_of(rules.loads[unmarked(entry), goods]))
            if load.peak > rules.capacities[kind, goods]:
                return False
    return True


@inner
def price_route(model: Model, kind: int, stops: np.ndarray) -> float:
    """Infinite if the route breaks a rule. A reload before the first stop does not count."""
    if len(stops) == 0:
        return 0.0
    if not (_suits(model, kind, stops) and _carries(model, kind, stops)):
        return math.inf
    vehicle = model.vehicles[kind]
    head = first_head(vehicle)
    before = vehicle.start
    changes = 0.0
    has_choices = False
    for place in range(len(stops)):
        stop = unmarked(stops[place])
        leg = leg_between(model, vehicle, before, stop, place > 0 and has_reload(stops[place]))
        head = visited(model, vehicle, head, leg, stop)
        if head.route.earliest_end == math.inf:
            return math.inf
        changes += change_cost(model, kind, stop)
        has_choices |= model.nodes[stop].windows > 0
        before = stop
    leg = leg_between(model, vehicle, before, vehicle.end, flag(False))
    head = extended(model, vehicle, head, leg, last_tail(vehicle))
    hours = least_duration(model, vehicle, head)
    may_need_break = head.route.busy > vehicle.break_after or head.route.earliest_end > vehicle.break_closes
    if hours < math.inf and (has_choices or may_need_break):
        hours = settled_duration(model, kind, stops)
    return cost_of(vehicle, head.distance, hours) + changes
