"""Moves that give a route another kind of vehicle, which may also mean another depot."""

import math

import numpy as np

from skerry.islands.compiling import inner
from skerry.islands.support.rng import Rng, below
from skerry.problems.vrp.search.model import Model, distance, index
from skerry.problems.vrp.search.routes import (
    least_further_cost,
    list_job,
    list_stops,
    price_route,
    route_cost,
    write_route,
)
from skerry.problems.vrp.search.solution import Solution, take_slot


@inner
def choose_cheapest_kinds(model: Model, solution: Solution, stops: np.ndarray) -> None:
    """For each changed route."""
    for entry in range(solution.counts[0].saved_routes):
        slot = solution.saved_routes[entry]
        route = solution.routes[slot]
        if route.size == 0:
            continue
        inner = route.distance - solution.links[route.first].leg_in - solution.links[route.last].leg_out
        load = model.vehicles[route.kind].capacity - route.room
        best_kind = route.kind
        best_cost = route_cost(model, solution, slot)
        size = 0
        for kind in range(len(model.vehicles)):
            vehicle = model.vehicles[kind]
            if kind == route.kind or solution.spare[kind] == 0 or load > vehicle.capacity:
                continue
            # Only a kind that would be cheaper is worth the check of the whole route.
            length = (
                distance(model, vehicle.start, route.first) + inner + distance(model, route.last, vehicle.end)
            )
            further = least_further_cost(model, solution, slot, index(kind))
            if vehicle.fixed_cost + vehicle.distance_cost * length + further < best_cost:
                size = size or list_stops(model, solution, slot, stops)
                cost = price_route(model, index(kind), stops[:size])
                if cost < best_cost:
                    best_kind = index(kind)
                    best_cost = cost
        if best_kind != route.kind:
            write_route(model, solution, slot, best_kind, stops[:size])


@inner
def try_random_kind(rng: Rng, model: Model, solution: Solution, slot: int, stops: np.ndarray) -> None:
    """Greedy insertion alone would never pay for a vehicle that only several more stops make worthwhile."""
    kind = index(below(rng, len(model.vehicles)))
    size = list_stops(model, solution, slot, stops)
    if size and solution.spare[kind] > 0 and price_route(model, kind, stops[:size]) < math.inf:
        write_route(model, solution, slot, kind, stops[:size])


@inner
def try_new_route(rng: Rng, model: Model, solution: Solution, stop: int, row: np.ndarray) -> bool:
    """Give a stop a spare vehicle of a random kind, whatever it costs."""
    stops = row[: list_job(model, stop, row)]
    kind = index(below(rng, len(model.vehicles)))
    if solution.spare[kind] == 0 or price_route(model, kind, stops) == math.inf:
        return False
    write_route(model, solution, take_slot(solution), kind, stops)
    return True
