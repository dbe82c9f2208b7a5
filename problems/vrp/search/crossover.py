"""Crossovers that pass on whole routes."""

import numpy as np

from skerry.islands.support.rng import Rng, below
from skerry.problems.vrp.search.completion import completed
from skerry.problems.vrp.search.encoding import (
    LEFT_OUT,
    RELOAD,
    Tour,
    depot_loads,
    joined,
    route_costs,
    tour_of,
    vehicles_used,
)
from skerry.problems.vrp.search.model import Model, depot_limits
from skerry.problems.vrp.search.tuning import FleetTuning


def _routes_by_node(model: Model, tour: Tour) -> np.ndarray:
    routes = np.full(len(model.nodes), -1)
    routes[tour.stops] = tour.route_numbers()
    return routes


def exchange_routes(rng: Rng, model: Model, first: Tour, second: Tour, tuning: FleetTuning) -> Tour:
    """Adjacent routes of `second` replace their like in `first`: SREX (Nagata and Kobayashi 2010)."""
    crossover = tuning.crossover
    donors = second.routes()
    route_of = _routes_by_node(model, second)
    wanted = 1 + below(rng, max(int(len(donors) * crossover.most_given), 1))
    chosen: list[int] = []
    nearby = [int(second.stops[below(rng, len(second.stops))])]
    for stop in nearby:
        route = int(route_of[stop])
        if route >= 0 and route not in chosen:
            chosen.append(route)
            nearby += model.neighbours[donors[route][1], : crossover.neighbours].T.ravel().tolist()
            if len(chosen) == wanted:
                break
    is_given = np.isin(route_of, chosen)
    kept = [
        (kind, stops[~is_given[stops]])
        for kind, stops in first.routes()
        if is_given[stops[stops != RELOAD]].mean() < crossover.replaced_share or _has_left(model, kind)
    ]
    return completed(rng, model, tour_of([*(donors[route] for route in chosen), *kept], first.stops), tuning)


def _has_left(model: Model, kind: int) -> bool:
    """Insertion cannot bring back the stops that a vehicle has driven to."""
    return model.rules is not None and model.vehicles["driven"][kind] > 0


def best_of_both(model: Model, first: Tour, second: Tour) -> Tour:
    """Partition crossover (Whitley et al. 2009) on routes. It is never worse than `first`.

    Wherever some routes of one parent serve just the stops that some of the other do, the cheaper stay.
    """
    parts = _shared_parts(model, first, second)
    gains = _costs_by_part(model, first, parts) - _costs_by_part(model, second, parts)
    spare = np.append(model.vehicles["count"], depot_limits(model)) - _used(model, first)
    is_taken = np.zeros(len(gains), bool)
    for part in np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 1e-9)].tolist():
        freed = _used(model, first.select(parts[first.stops] == part))
        needed = _used(model, second.select(parts[second.stops] == part))
        if (spare + freed >= needed).all():
            spare = spare + freed - needed
            is_taken[part] = True
    return joined([first.select(~is_taken[parts[first.stops]]), second.select(is_taken[parts[second.stops]])])


def _used(model: Model, tour: Tour) -> np.ndarray:
    """Of all that the routes share: the vehicles and the depots' goods."""
    return np.append(vehicles_used(model, tour), depot_loads(model, tour))


def _shared_parts(model: Model, first: Tour, second: Tour) -> np.ndarray:
    """For each node, the lowest node that it is linked to through the routes of either parent."""
    parts = np.arange(len(model.nodes))
    served = [tour.select(tour.kinds != LEFT_OUT) for tour in (first, second) if (tour.kinds >= 0).any()]
    while True:
        before = parts.copy()
        for tour in served:
            lowest = np.minimum.reduceat(parts[tour.stops], np.flatnonzero(tour.kinds >= 0))
            parts[tour.stops] = lowest[tour.route_numbers()]
        parts = parts[parts]
        if np.array_equal(parts, before):
            return parts


def _costs_by_part(model: Model, tour: Tour, parts: np.ndarray) -> np.ndarray:
    costs = np.zeros(len(tour.stops))
    costs[tour.kinds >= 0] = route_costs(model, tour)
    prizes = model.nodes["prize"][tour.stops[tour.kinds == LEFT_OUT]]
    costs[tour.kinds == LEFT_OUT] = np.where(np.isfinite(prizes), prizes, model.penalty * len(parts))
    return np.bincount(parts[tour.stops], costs, len(parts))


def broken_pairs(first: Tour, second: Tour) -> float:
    """The share of the neighbouring stops in `first` that are not neighbours in `second`."""
    place = np.zeros(int(first.stops.max()) + 1, np.int64)
    place[second.stops] = np.arange(len(second.stops)) + np.cumsum(second.kinds >= 0)
    apart = np.abs(np.diff(place[first.stops]))[first.kinds[1:] < 0]
    if not len(apart):
        return 0.0
    return float(np.mean(apart != 1))
