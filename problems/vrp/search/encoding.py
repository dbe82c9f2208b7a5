"""A solution as two arrays of fixed size, the form in which it is stored and sent."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot
from skerry.islands.contracts.island import Arrays, Score
from skerry.problems.vrp.search.model import (
    RECEIVER,
    RELOAD_MARK,
    Model,
    depot_limits,
    has_reload,
    index,
    unmarked,
)
from skerry.problems.vrp.search.routes import list_stops, price_route, route_cost, write_route
from skerry.problems.vrp.search.solution import (
    NO_ROUTE,
    Solution,
    begin_change,
    is_supplied,
    take_slot,
    undo_change,
)

SAME_ROUTE = -1
LEFT_OUT = -2
AFTER_RELOAD = -3
RELOAD = 0
"""Stands for a reload among the nodes of a route."""


class Tour(NamedTuple):
    """All routes one after another, and the stops that are left out: a giant tour with its cuts."""

    stops: np.ndarray
    kinds: np.ndarray
    """The kind of vehicle where a route starts, and otherwise `SAME_ROUTE`, `AFTER_RELOAD` or `LEFT_OUT`."""

    @classmethod
    def of(cls, arrays: Arrays) -> "Tour":
        return cls(arrays["stops"], arrays["kinds"]).copy()

    def arrays(self) -> Arrays:
        return self.copy()._asdict()

    def copy(self) -> "Tour":
        return Tour(np.array(self.stops, np.uint32), np.array(self.kinds, np.int32))

    def route_numbers(self) -> np.ndarray:
        """For each place, the number of its route, or -1."""
        return np.where(self.kinds == LEFT_OUT, -1, np.cumsum(self.kinds >= 0) - 1)

    def select(self, places: np.ndarray) -> "Tour":
        return Tour(self.stops[places], self.kinds[places])

    def routes(self) -> list[tuple[int, np.ndarray]]:
        served = self.select(self.kinds != LEFT_OUT)
        reloads = np.flatnonzero(served.kinds == AFTER_RELOAD)
        nodes = np.insert(served.stops, reloads, RELOAD)
        kinds = np.insert(served.kinds, reloads, SAME_ROUTE)
        starts = np.flatnonzero(kinds >= 0)
        return list(zip(kinds[starts].tolist(), np.split(nodes, starts)[1:], strict=True))

    def with_marks(self) -> "Tour":
        """A copy for the kernels, which take the reloads as marks on the stops."""
        tour = self.copy()
        is_reloaded = tour.kinds == AFTER_RELOAD
        tour.stops[is_reloaded] += RELOAD_MARK
        tour.kinds[is_reloaded] = SAME_ROUTE
        return tour


def left_out(stops: np.ndarray) -> Tour:
    return Tour(stops.astype(np.uint32), np.full(len(stops), LEFT_OUT, np.int32))


def joined(tours: Iterable[Tour]) -> Tour:
    return Tour(*map(np.concatenate, zip(*tours, strict=True)))


def tour_of(routes: Sequence[tuple[int, np.ndarray]], stops: np.ndarray) -> Tour:
    """Those of `stops` that are in no route are left out. A reload counts only between two stops."""
    nodes = np.concatenate([stops[:0], *(route for _, route in routes)]).astype(np.uint32)
    numbers = np.repeat(np.arange(len(routes)), [len(route) for _, route in routes])
    is_stop = nodes != RELOAD
    kinds = np.where(np.roll(is_stop, 1), SAME_ROUTE, AFTER_RELOAD).astype(np.int32)[is_stop]
    used, starts = np.unique(numbers[is_stop], return_index=True)
    kinds[starts] = [routes[number][0] for number in used.tolist()]
    return joined([Tour(nodes[is_stop], kinds), left_out(np.setdiff1d(stops, nodes))])


def route_groups(model: Model, tour: Tour) -> np.ndarray:
    """For each place the number of its route, where a stop or a pair that is left out is a route too."""
    is_left_out = tour.kinds == LEFT_OUT
    if model.rules is not None:
        is_left_out &= model.nodes["role"][tour.stops] != RECEIVER
    return np.cumsum((tour.kinds >= 0) | is_left_out) - 1


def decode(model: Model, tour: Tour, solution: Solution) -> None:
    """A route that is infeasible, or for which no vehicle or goods are left, has its stops left out."""
    if model.rules is not None:
        solution.depot_rooms[: len(model.rules.depot_limits)] = model.rules.depot_limits
    _decode(model, tour.with_marks(), solution)


@hot
def _decode(model: Model, tour: Tour, solution: Solution) -> None:
    counts = solution.counts[0]
    slots = len(solution.free_slots)
    # Begin with no routes, and all vehicles spare.
    for node in range(len(model.nodes)):
        solution.links[node].route = NO_ROUTE
        solution.links[node].change = 0
    for slot in range(slots):
        solution.routes[slot].size = solution.routes[slot].change = 0
        solution.free_slots[slot] = slots - 1 - slot
    for kind in range(len(model.vehicles)):
        solution.spare[kind] = model.vehicles[kind].count
    counts.change = 0
    counts.free = slots
    counts.slots = 0
    # Write each route that is feasible.
    for start in range(len(tour.stops)):
        kind = index(tour.kinds[start])
        if tour.kinds[start] >= 0 and solution.spare[kind] > 0:
            end = start + 1
            while end < len(tour.stops) and tour.kinds[end] == SAME_ROUTE:
                end += 1
            if price_route(model, kind, tour.stops[start:end]) < math.inf:
                begin_change(solution)
                write_route(model, solution, take_slot(solution), kind, tour.stops[start:end])
                if not is_supplied(solution):
                    undo_change(solution)


@hot
def encode(model: Model, solution: Solution, tour: Tour) -> tuple[int, float]:
    """Return the number of required stops that are left out, and the cost."""
    place = 0
    missing = 0
    cost = 0.0
    # The routes come first.
    for slot in range(solution.counts[0].slots):
        size = list_stops(model, solution, index(slot), tour.stops[place:])
        for step in range(place, place + size):
            tour.kinds[step] = AFTER_RELOAD if has_reload(tour.stops[step]) else SAME_ROUTE
            tour.stops[step] = unmarked(tour.stops[step])
        if size:
            tour.kinds[place] = solution.routes[slot].kind
        place = place + size
        cost = cost + route_cost(model, solution, index(slot))
    # The stops that are left out follow.
    for stop in range(model.first_stop, len(model.nodes)):
        if solution.links[stop].route == NO_ROUTE:
            tour.stops[place] = stop
            tour.kinds[place] = LEFT_OUT
            place += 1
            if model.nodes[stop].prize == math.inf:
                missing += 1
            else:
                cost += model.nodes[stop].prize
    return missing, cost


def route_costs(model: Model, tour: Tour) -> np.ndarray:
    costs = np.zeros(np.count_nonzero(tour.kinds >= 0))
    served = tour.select(tour.kinds != LEFT_OUT).with_marks()
    _price_routes(model, served, np.flatnonzero(np.append(served.kinds >= 0, True)), costs)
    return costs


@hot
def _price_routes(model: Model, tour: Tour, starts: np.ndarray, costs: np.ndarray) -> None:
    for route in range(len(costs)):
        kind = index(tour.kinds[starts[route]])
        costs[route] = price_route(model, kind, tour.stops[starts[route] : starts[route + 1]])


def score_of(model: Model, tour: Tour) -> Score:
    """The violation is the number of required stops that are left out."""
    prizes = model.nodes["prize"][tour.stops[tour.kinds == LEFT_OUT]]
    is_optional = np.isfinite(prizes)
    return Score(
        float(np.sum(~is_optional)), float(route_costs(model, tour).sum() + prizes[is_optional].sum())
    )


def vehicles_used(model: Model, tour: Tour) -> np.ndarray:
    return np.bincount(tour.kinds[tour.kinds >= 0], minlength=len(model.vehicles))


def depot_loads(model: Model, tour: Tour) -> np.ndarray:
    """What the routes take from the depots, in the shape of `depot_limits`."""
    loads = np.zeros_like(depot_limits(model))
    if model.rules is not None and len(loads):
        served = tour.select(tour.kinds != LEFT_OUT)
        depots = model.vehicles["start"][served.kinds[served.kinds >= 0]][served.route_numbers()]
        np.add.at(loads, depots, model.rules.loads["delivered"][served.stops])
    return loads
