"""All routes together: their cost, the stops that they leave out, and the limits of the depots."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from skerry.problems.vrp.checking.routes import Trip, drive
from skerry.problems.vrp.checking.violations import Rule, Violation, excess
from skerry.problems.vrp.instance import Instance


class Checked(NamedTuple):
    routes: dict[int, list[int]]
    """Each vehicle's stops and reloads, as they were given."""
    trips: dict[int, Trip]
    """By vehicle."""
    left_out: np.ndarray
    cost: float
    overdrawn: list[Violation]
    """The depots that send out too much."""

    def violations(self) -> Iterator[tuple[int | None, Violation]]:
        """Each with its vehicle, if it has one. Stops that are left out are not among them."""
        for vehicle, trip in self.trips.items():
            yield from ((vehicle, violation) for violation in trip.violations)
        yield from ((None, violation) for violation in self.overdrawn)


def check(instance: Instance, routes: dict[int, list[int]]) -> Checked:
    """`routes` gives each vehicle's stops. A depot's row among them is a reload."""
    rows = np.array([row for stops in routes.values() for row in stops], np.int64)
    served = rows[~np.isin(rows, instance.depots)]
    if len(np.unique(served)) < len(served) or not np.isin(served, instance.stops).all():
        raise ValueError("the routes must serve only stops, and none of them twice")
    trips = {vehicle: drive(instance, vehicle, stops) for vehicle, stops in routes.items()}
    left_out = np.setdiff1d(instance.stops, served)
    prizes = instance.prizes[left_out]
    cost = math.fsum([*(trip.cost for trip in trips.values()), *prizes[np.isfinite(prizes)]])
    overdrawn = [
        violation
        for depot in instance.rules.depot_capacities
        for violation in overdrafts(instance, depot, sent_out(instance, depot, trips))
    ]
    return Checked(routes, trips, left_out, cost, overdrawn)


def sent_out(instance: Instance, depot: int, trips: dict[int, Trip]) -> np.ndarray:
    stops = [stop for trip in trips.values() if trip.events[0].stop == depot for stop in trip.stops]
    return instance.demands[stops].sum(axis=0)


def overdrafts(instance: Instance, depot: int, amounts: np.ndarray) -> Iterator[Violation]:
    limits = instance.rules.depot_capacities.get(depot, ())
    for load, amount, limit in zip(instance.load_names, amounts.tolist(), limits, strict=False):
        if over := excess(amount, limit):
            yield Violation(Rule.DEPOT_CAPACITY, depot, over, load)
