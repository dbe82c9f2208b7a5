"""Refuses a required stop that no vehicle can serve, by its name and with the reason."""

import itertools

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.routing.clock import LARGEST_TIME, grace
from skerry.problems.routing.refusals import check_windows, refuse, shortest_paths
from skerry.problems.vrp.checking.reasons import obstacle_alone
from skerry.problems.vrp.instance import Instance, VehicleType

_MOST_KINDS = 2000
_MOST_DRIVEN = 2000
"""Trying a stop takes long. Any beyond these that no vehicle can serve is left out, with its reason."""
_REMEDY = "no vehicle can serve it. Change it or the fleet, or give it a prize to make it optional"
_TOO_LARGE, _NO_WAY, _TOO_LATE, _NO_RETURN, _TOO_LONG, _SERVED = range(6)
"""How far a vehicle gets with a stop. The vehicle that gets furthest gives the reason."""


def validate(instance: Instance) -> None:
    source = instance.source
    require(len(instance.stops), f"{source}: needs a depot and at least one stop")
    require(
        len(instance.kinds) <= _MOST_KINDS,
        f"{source}: has more than {_MOST_KINDS:,} different vehicles, the limit",
    )
    for matrix in (instance.distances, instance.times):
        require(
            matrix is None or (matrix >= 0).all(), f"{source}: a leg is negative: give numbers of at least 0"
        )
    if instance.points is not None:
        span = float(np.abs(instance.points).max()) * max(instance.pace, 1)
        require(
            span < LARGEST_TIME,
            f"{source}: a leg could take over {LARGEST_TIME:.0e}: check the places and the speed",
        )
    require(
        instance.demands.max() <= LARGEST_TIME, f"{source}: a demand is above {LARGEST_TIME:.0e}, the limit"
    )
    check_windows(instance, instance.opens, instance.closes, instance.service, instance.clock)
    stops = instance.stops[np.isinf(instance.prizes[instance.stops])]
    vehicles = [kind.terms for kind in instance.kinds]
    # Detours can only help where a matrix breaks the triangle inequality, and they are slow to find.
    for detours in (False, True) if instance.distances is not None else (False,):
        for vehicle in vehicles:
            if len(stops):
                stops = stops[_reach(instance, vehicle, stops, detours)[0] < _SERVED]
    if len(stops):
        outcomes = np.array([_reach(instance, vehicle, stops, detours) for vehicle in vehicles])
        faults = {
            stop: _reason(instance, stop, outcomes[:, :, place], vehicles)
            for place, stop in enumerate(stops.tolist())
        }
        refuse(instance, faults, _REMEDY)
    if instance.has_rules:
        refuse(instance, _against_rules(instance), _REMEDY)


def _against_rules(instance: Instance) -> dict[int, str]:
    """With a matrix, other stops may lie on a quicker way, so a stop's own route proves nothing."""
    required = instance.stops[np.isinf(instance.prizes[instance.stops])].tolist()
    stops = [stop for stop in required if stop not in instance.senders][:_MOST_DRIVEN]
    if instance.distances is not None:
        stops = _beyond_allowed_vehicles(instance, stops)
    obstacles = {stop: obstacle_alone(instance, instance.job_of(stop)) for stop in stops}
    return {stop: f"is out of reach ({obstacle})" for stop, obstacle in obstacles.items() if obstacle}


def _beyond_allowed_vehicles(instance: Instance, stops: list[int]) -> list[int]:
    """Those that no vehicle which their skills and locks allow can serve, even by a detour."""
    limited = {*instance.rules.skills, *instance.rules.locks}
    waiting = {stop for stop in stops if limited.intersection(instance.job_of(stop))}
    for detours in (False, True):
        for kind in instance.kinds:
            own = [
                stop
                for stop in waiting
                if all(instance.may_serve(kind.first, each) for each in instance.job_of(stop))
            ]
            if own:
                is_served = _reach(instance, kind.terms, np.array(own), detours)[0] == _SERVED
                waiting.difference_update(itertools.compress(own, is_served))
    return sorted(waiting)


def _reach(instance: Instance, vehicle: VehicleType, stops: np.ndarray, detours: bool) -> np.ndarray:
    """Two rows: how far the vehicle gets with each stop alone, and the time that it fails at."""
    back = np.zeros(len(stops))
    if detours:
        everyone = np.arange(instance.size)
        times = instance.legs(everyone[:, None], everyone)[1]
        out = shortest_paths(times, vehicle.start)[stops]
        if vehicle.end is not None:
            back = shortest_paths(times.T, vehicle.end)[stops]
    else:
        out = instance.legs(vehicle.start, stops)[1]
        if vehicle.end is not None:
            back = instance.legs(stops, vehicle.end)[1]
    starts, ends = instance.shift(vehicle)
    loading = instance.service[vehicle.start]
    begin = np.maximum(starts + loading + out, instance.opens[stops])
    home = begin + instance.service[stops] + back
    busy = loading + out + instance.service[stops] + back

    def exceeds(values: np.ndarray, limits: np.ndarray | float) -> np.ndarray:
        return values > limits + grace(np.asarray(limits))

    faults = [
        exceeds(instance.demands[stops], np.array(vehicle.capacity)).any(axis=1),
        np.isinf(busy),
        exceeds(begin, instance.closes[stops]),
        exceeds(home, ends),
        exceeds(busy, vehicle.max_duration),
    ]
    return np.array(
        [np.select(faults, range(_SERVED), _SERVED), np.select(faults, [0, 0, begin, home, busy])]
    )


def _reason(instance: Instance, stop: int, outcomes: np.ndarray, vehicles: list[VehicleType]) -> str:
    best = min(range(len(vehicles)), key=lambda kind: (-outcomes[kind, 0], outcomes[kind, 1]))
    stage, time = outcomes[best].tolist()
    show = instance.show
    if stage == _TOO_LARGE:
        demand = " and ".join(f"{amount:g}" for amount in instance.demands[stop])
        largest = " and ".join(f"{amount:g}" for amount in max(vehicle.capacity for vehicle in vehicles))
        return f"has a demand of {demand}, but the largest capacity is {largest}"
    if stage == _NO_WAY:
        return "has only barred legs between it and the depots"
    if stage == _TOO_LATE:
        return f"closes at {show(instance.closes[stop])} but cannot be reached before {show(time)}"
    if stage == _NO_RETURN:
        _, ends = instance.shift(vehicles[best])
        return f"cannot be done before {show(time)}, but the shift ends at {show(ends)}"
    return f"takes {time:.6g} by itself, but the longest duration is {vehicles[best].max_duration:g}"
