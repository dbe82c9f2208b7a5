"""One vehicle's route: its timetable, its costs and the rules that it breaks."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from skerry.problems.common.wording import listing
from skerry.problems.vrp.checking.choices import Call
from skerry.problems.vrp.checking.loads import Trips, loads_on_board, misordered, overloads
from skerry.problems.vrp.checking.timetable import Event, EventKind, Timetable
from skerry.problems.vrp.checking.violations import Rule, Violation, excess
from skerry.problems.vrp.instance import Instance


class Costs(NamedTuple):
    fixed: float
    distance: float
    time: float
    changes: float
    """For stops that an earlier plan gave to another vehicle."""


class Trip(NamedTuple):
    """A vehicle's whole route, with its reloads."""

    events: list[Event]
    """From the depot, and to the depot unless the route is open. A barred leg takes no time or distance."""
    costs: Costs
    violations: list[Violation]

    @property
    def visits(self) -> list[Event]:
        """The events at places, which are all but the breaks."""
        return [event for event in self.events if event.kind != "break"]

    @property
    def stops(self) -> list[int]:
        """Those that are served."""
        return [event.stop for event in self.events if event.kind == "stop"]

    @property
    def distances(self) -> list[float]:
        """To each visit from the one before."""
        return [visit.distance for visit in self.visits]

    @property
    def loads(self) -> np.ndarray:
        """On board after each visit."""
        return np.array([visit.loads for visit in self.visits])

    @property
    def cost(self) -> float:
        return math.fsum(self.costs)

    @property
    def distance(self) -> float:
        return math.fsum(event.distance for event in self.events)

    @property
    def duration(self) -> float:
        return self.events[-1].departure - self.events[0].arrival


def drive(instance: Instance, vehicle: int, stops: Sequence[int]) -> Trip:
    """A depot's row among the stops is a reload."""
    terms = instance.type_of(vehicle)
    trips: Trips = [(terms.start, [])]
    kinds: list[EventKind] = ["start"]
    for stop in stops:
        if stop in instance.depots:
            trips.append((stop, []))
            kinds.append("reload")
        else:
            trips[-1][1].append(stop)
            kinds.append("stop")
    calls, barred = _calls(instance, vehicle, trips)
    loads = loads_on_board(instance, trips)
    timetable = Timetable(calls, [*kinds, "end"], list(map(tuple, loads.tolist())), terms.breaks)
    trip = Trip(timetable.events, Costs(0, 0, 0, 0), [])
    violations = [
        *barred,
        *timetable.violations,
        *overloads(instance, terms, trips, loads),
        *misordered(instance, trips),
        *_exceeded_limits(instance, vehicle, trip, trips),
        *_wrong_stops(instance, vehicle, stops),
    ]
    promised = instance.rules.promised
    changes = sum(promised.get(stop, vehicle) != vehicle for stop in stops if promised)
    costs = Costs(
        fixed=terms.fixed_cost,
        distance=terms.distance_cost * trip.distance,
        time=terms.time_cost * trip.duration,
        changes=instance.rules.change_cost * changes,
    )
    return Trip(trip.events, costs, violations)


def _calls(instance: Instance, vehicle: int, trips: Trips) -> tuple[list[Call], list[Violation]]:
    """Also the barred legs."""
    terms = instance.type_of(vehicle)
    rules = instance.rules
    rows = [row for depot, stops in trips for row in (depot, *stops)]
    path = np.array(rows if terms.end is None else [*rows, terms.end])
    legs = np.zeros((2, len(rows) + 1))
    legs[:, 1 : len(path)] = instance.legs(path[:-1], path[1:])
    is_barred = np.isinf(legs.sum(axis=0))
    legs[:, is_barred] = 0.0
    distances, travel = legs.tolist()

    columns = (rows, distances, travel, *(values[rows].tolist() for values in _times_of(instance)))
    calls = [
        Call(row, distance, time, rules.windows.get(row) or ((opens, closes),), service)
        for row, distance, time, opens, closes, service in zip(*columns, strict=False)
    ]
    shift_start, shift_end = instance.shift(terms)
    place = 0
    for depot, stops in trips:
        opens = 0.0 if rules.releases is None else float(rules.releases[stops].max(initial=0))
        closes = float(instance.closes[depot])
        if place:
            calls[place] = calls[place]._replace(service=instance.reload_time(terms))
        elif vehicle in rules.driven:
            closes = rules.driven[vehicle].departure
            opens = max(opens, closes)
        else:
            closes = math.inf
            opens = max(opens, shift_start)
        calls[place] = calls[place]._replace(windows=((opens, closes),))
        place += 1 + len(stops)
    calls.append(Call(terms.end, distances[-1], travel[-1], ((0.0, shift_end),), 0.0))
    return calls, [Violation(Rule.BARRED, stop) for stop in path[is_barred[: len(path)]].tolist()]


def _times_of(instance: Instance) -> tuple[np.ndarray, ...]:
    return instance.opens, instance.closes, instance.service


def _exceeded_limits(instance: Instance, vehicle: int, trip: Trip, trips: Trips) -> Iterator[Violation]:
    terms = instance.type_of(vehicle)
    began = trip.events[0].arrival
    amounts = {
        Rule.DURATION: excess(trip.events[-1].departure, began + terms.max_duration),
        Rule.DISTANCE: excess(trip.distance, terms.max_distance),
        Rule.STOPS: excess(sum(len(stops) for _, stops in trips), terms.max_stops),
        Rule.RELOADS: excess(len(trips) - 1, terms.reloads),
    }
    yield from (Violation(rule, None, amount) for rule, amount in amounts.items() if amount)
    yield from (Violation(Rule.RELOAD_DEPOT, depot) for depot, _ in trips if depot != terms.start)


def _wrong_stops(instance: Instance, vehicle: int, stops: Sequence[int]) -> Iterator[Violation]:
    rules = instance.rules
    for stop in stops if rules.skills or rules.locks else ():
        if lacking := instance.lacking_skills(vehicle, stop):
            yield Violation(Rule.SKILLS, stop, len(lacking), listing(sorted(lacking)))
        if instance.is_locked_out(vehicle, stop):
            yield Violation(Rule.LOCK, stop)
    if vehicle in rules.driven:
        driven = rules.driven[vehicle].stops
        if tuple(stops[: len(driven)]) != driven:
            yield Violation(Rule.DRIVEN)
