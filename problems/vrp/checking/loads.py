"""What is on board along a route, and the rules on what may be."""

import itertools
from collections.abc import Iterator

import numpy as np

from skerry.problems.routing.clock import grace
from skerry.problems.vrp.checking.violations import Rule, Violation
from skerry.problems.vrp.instance import Instance, VehicleType

Trips = list[tuple[int, list[int]]]
"""The depot from which each trip leaves, and its stops."""


def loads_on_board(instance: Instance, trips: Trips) -> np.ndarray:
    """A row for leaving each depot and stop, and one for what stays on board at the end."""
    rules = instance.rules
    rows = []
    passing: dict[int, np.ndarray] = {}  # The pairs' goods, by their receivers.
    nothing = np.zeros(instance.demands.shape[1])
    for _, stops in trips:
        loads = np.zeros((len(stops) + 1, len(nothing)))
        loads[:-1] = np.cumsum(instance.demands[stops][::-1], axis=0)[::-1]
        if rules.pickups is not None:
            returns = nothing
            loads[0] += sum(passing.values(), nothing)
            for place, stop in enumerate(stops, 1):
                passing.pop(stop, None)
                if stop in rules.receivers:
                    passing[rules.receivers[stop]] = rules.pickups[stop]
                else:
                    returns = returns + rules.pickups[stop]
                loads[place] += sum(passing.values(), returns)
        rows.append(loads)
    return np.vstack([*rows, sum(passing.values(), nothing)])


def overloads(
    instance: Instance, vehicle: VehicleType, trips: Trips, loads: np.ndarray
) -> Iterator[Violation]:
    """The worst of each trip, for each kind of load."""
    capacity = np.array(vehicle.capacity)
    if (loads <= capacity).all():
        return
    first = 0
    for depot, stops in trips:
        own = loads[first : first + 1 + len(stops)]
        first += len(own)
        for load in np.flatnonzero(own.max(axis=0) > capacity + grace(capacity)).tolist():
            place = int(own[:, load].argmax())
            amount = float(own[place, load] - capacity[load])
            yield Violation(Rule.CAPACITY, [depot, *stops][place], amount, instance.load_names[load])


def misordered(instance: Instance, trips: Trips) -> Iterator[Violation]:
    rules = instance.rules
    if rules.pickups is None:
        return
    places = {stop: place for place, stop in enumerate(itertools.chain(*(stops for _, stops in trips)))}
    for stop, place in places.items():
        sender = instance.senders.get(stop)
        if sender is not None and sender not in places:
            yield Violation(Rule.PAIR, sender, detail=repr(instance.names[stop]))
        if stop in rules.receivers and places.get(rules.receivers[stop], -1) < place:
            yield Violation(Rule.PAIR, stop, detail=repr(instance.names[rules.receivers[stop]]))
    for _, stops in trips if rules.pickups_last else ():
        has_delivered = False
        has_collected = False
        for stop in stops:
            if instance.demands[stop].any():
                has_delivered = True
                if has_collected:
                    yield Violation(Rule.PICKUPS_LAST, stop)
            if rules.pickups[stop].any() and stop not in rules.receivers:
                if rules.delivers_first and not (has_delivered or has_collected):
                    yield Violation(Rule.DELIVERS_FIRST, stop)
                has_collected = True
