"""The routes of a fleet, with capacities, windows, depots, pickups, pairs, reloads and allowed clients."""

from pathlib import Path
from typing import Any

import numpy as np

from .fleet_files import Fleet, read_fleet
from .tsplib import straight_distances
from .verdicts import ROUNDING, indexes, require, require_counts, require_figure
from .windows import TIME_TOLERANCE, least_duration

ROUNDINGS = {
    "nearest": lambda distances: np.floor(distances + 0.5),
    "dimacs": lambda distances: np.floor(10 * distances) / 10,
    "exact": lambda distances: distances,
}


def check(
    file: Path, result: dict[str, Any], *, rounding: str | None = None, vehicles: int | None = None
) -> None:
    routes = result["solution"]["routes"]
    used = sum(bool(route["stops"]) for route in routes)
    require(vehicles is None or used <= vehicles, f"{used} vehicles are used, not {vehicles}")
    require_figure("objective", result["objective"], plan_cost(file, routes, rounding))


def plan_cost(file: Path, routes: list[dict[str, Any]], rounding: str | None = None) -> float:
    """Each route has its `vehicle` and its `stops`, in which the depot is a reload."""
    fleet = read_fleet(file)
    numbers = indexes([route["vehicle"] for route in routes], len(fleet.vehicles), "a vehicle")
    require(len(set(numbers)) == len(numbers), "a vehicle drives two routes")
    served = []
    for route in routes:
        vehicle = fleet.vehicles[route["vehicle"]]
        served += [stop for stop in route["stops"] if not (vehicle.reloads and stop == vehicle.home)]
    require_counts(indexes(served, len(fleet.is_client), "a stop"), fleet.is_client, "stop")
    used = (route for route in routes if route["stops"])
    return sum(_route_cost(fleet, route["vehicle"], route["stops"], rounding) for route in used)


def _route_cost(fleet: Fleet, number: int, stops: list[int], rounding: str | None) -> float:
    vehicle = fleet.vehicles[number]
    if vehicle.clients is not None:
        require(set(stops) <= {vehicle.home, *vehicle.clients}, f"vehicle {number} may not serve its stops")
    _check_pairs(fleet, stops)
    path = np.array([vehicle.home, *stops, vehicle.home])
    releases = np.zeros(len(path))
    loadings = np.flatnonzero(path[:-1] == vehicle.home)
    for loading, trip in zip(loadings, np.split(path[:-1], loadings[1:]), strict=True):
        _check_loads(fleet, number, trip[1:])
        releases[loading] = fleet.releases[trip].max()
    if fleet.matrix is None:
        legs = ROUNDINGS[rounding or fleet.rounding](straight_distances(fleet.points, path[:-1], path[1:]))
    else:
        legs = fleet.matrix[path[:-1], path[1:]]
    duration = least_duration(path, legs + fleet.service[path[:-1]], fleet.windows, releases)
    require(duration <= vehicle.longest + TIME_TOLERANCE, f"vehicle {number} is out too long")
    return float(vehicle.fixed_cost + vehicle.rate * legs.sum())


def _check_pairs(fleet: Fleet, stops: list[int]) -> None:
    places = {stop: place for place, stop in enumerate(stops)}
    for sender in places.keys() & fleet.receivers.keys():
        is_delivered = places.get(fleet.receivers[sender], -1) > places[sender]
        require(is_delivered, f"the pickup of stop {sender} is not delivered")


def _check_loads(fleet: Fleet, number: int, trip: np.ndarray) -> None:
    deliveries = fleet.deliveries[trip]
    pickups = fleet.pickups[trip]
    peak = deliveries.sum() + np.cumsum(pickups - deliveries).max(initial=0)
    require(peak <= fleet.vehicles[number].capacity * (1 + ROUNDING), f"vehicle {number} is overloaded")
    if fleet.pickups_last and pickups.any():
        first = np.flatnonzero(pickups)[0]
        require(not deliveries[first + 1 :].any(), f"vehicle {number} delivers after a pickup")
        require(deliveries.any(), f"vehicle {number} only collects")
