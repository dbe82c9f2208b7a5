"""The vehicles of a VRPLIB file."""

import itertools
import math
from dataclasses import replace

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.routing.vrplib import VrplibFile
from skerry.problems.vrp.instance import MOST_STOPS, Instance, VehicleType

VEHICLE_SECTIONS = (
    *("CAPACITY", "DISTANCE", "VEHICLES", "VEHICLES_DEPOT", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE"),
    *("VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST", "VEHICLES_ALLOWED_CLIENTS"),
    *("VEHICLES_RELOAD_DEPOT", "VEHICLES_MAX_RELOADS"),
)


def with_fleet(file: VrplibFile, instance: Instance, is_open: bool, as_released: bool) -> Instance:
    """Without a number of vehicles, each depot has as many as it could need."""
    stated = file.key("VEHICLES", len(instance.depots))[0]
    require(
        stated.is_integer() and 1 <= stated <= MOST_STOPS,
        f"{instance.source}: VEHICLES must be a whole number from 1 to {MOST_STOPS:,}",
    )
    numbers = np.arange(1, stated + 1)
    homes = _homes(file, instance, numbers)
    durations, distances = _longest_routes(file, instance, numbers, as_released)
    needs, skills = _sites(file, instance, numbers)
    terms = np.column_stack(
        [
            homes,
            durations,
            distances,
            _reloads(file, instance, numbers, homes),
            file.values("VEHICLES_FIXED_COST", numbers, 0),
            file.values("VEHICLES_UNIT_DISTANCE_COST", numbers, 1),
            file.values("CAPACITY", numbers, math.inf, len(instance.load_names)),
        ]
    )
    each = 1 if file.has("VEHICLES") else len(instance.stops)
    fleet: list[VehicleType] = []
    for (row, own_skills), alike in itertools.groupby(zip(terms.tolist(), skills, strict=True)):
        home, duration, distance, reloads, fixed, rate, *capacity = row
        vehicle = VehicleType(
            f"type {len(fleet) + 1}",
            each * len(list(alike)),
            tuple(capacity),
            int(home),
            None if is_open else int(home),
            max_duration=duration,
            fixed_cost=fixed,
            distance_cost=rate,
            skills=own_skills,
            reloads=int(reloads),
            max_distance=distance,
        )
        fleet.append(vehicle)
    return replace(instance, fleet=fleet, rules=replace(instance.rules, skills=needs))


def _homes(file: VrplibFile, instance: Instance, numbers: np.ndarray) -> np.ndarray:
    source = instance.source
    depots = instance.depots
    if file.has("VEHICLES_DEPOT"):
        rows = {file.numbers[depot]: depot for depot in depots}
        homes = np.array([rows.get(number, -1) for number in file.values("VEHICLES_DEPOT", numbers, 0)[:, 0]])
        require(homes.min() >= 0, f"{source}: VEHICLES_DEPOT names a node that DEPOT_SECTION lacks")
        return homes
    if not file.has("VEHICLES"):
        return np.array(depots)
    require(
        len(depots) == 1,
        f"{source}: has several depots: say where each vehicle is with VEHICLES_DEPOT_SECTION",
    )
    return np.full(len(numbers), depots[0])


def _longest_routes(
    file: VrplibFile, instance: Instance, numbers: np.ndarray, as_released: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Durations and distances. A limit on the distance is left out where it adds no rule of its own."""
    durations = np.minimum(
        file.values("VEHICLES_MAX_DURATION", numbers, math.inf), file.key("DISTANCE", math.inf)[0] or math.inf
    )
    unlimited = np.full_like(durations, math.inf)
    if as_released:
        return durations, unlimited
    distances = file.values("VEHICLES_MAX_DISTANCE", numbers, math.inf)
    distances = np.where(distances == 0, math.inf, distances)
    only_drives = not (instance.opens.any() or instance.service.any() or instance.rules)
    if only_drives:
        return np.minimum(durations, distances), unlimited
    if (distances >= np.minimum(durations, instance.closes[instance.depots].max())).all():
        return durations, unlimited
    return durations, distances


def _reloads(file: VrplibFile, instance: Instance, numbers: np.ndarray, homes: np.ndarray) -> np.ndarray:
    source = instance.source
    places = file.lists("VEHICLES_RELOAD_DEPOT", numbers)
    if places is None:
        return np.zeros(len(numbers))
    for number, home, depots in zip(numbers.tolist(), homes.tolist(), places, strict=True):
        require(
            set(depots) <= {file.numbers[home]},
            f"{source}: vehicle {number:g} reloads away from home: list only its own depot in "
            "VEHICLES_RELOAD_DEPOT_SECTION",
        )
    most = file.values("VEHICLES_MAX_RELOADS", numbers, MOST_STOPS)[:, 0]
    return np.where(list(map(bool, places)), np.minimum(most, MOST_STOPS), 0)


def _sites(
    file: VrplibFile, instance: Instance, numbers: np.ndarray
) -> tuple[dict[int, frozenset[str]], list[frozenset[str]]]:
    """The stops' needs and the vehicles' skills. Stops that allow the same vehicles need the same skill."""
    clients = file.lists("VEHICLES_ALLOWED_CLIENTS", numbers)
    if clients is None:
        return {}, [frozenset()] * len(numbers)
    require(
        set(itertools.chain(*clients)) <= set(file.numbers.tolist()),
        f"{instance.source}: VEHICLES_ALLOWED_CLIENTS_SECTION names a node that the file lacks",
    )
    allowed = np.column_stack([np.isin(file.numbers, own) for own in clients])
    stops = instance.stops[~allowed[instance.stops].all(axis=1)]
    sites, site_of = np.unique(allowed[stops], axis=0, return_inverse=True)
    names = np.array([f"access {site + 1}" for site in range(len(sites))], object)
    needs = {
        stop: frozenset([names[site]]) for stop, site in zip(stops.tolist(), site_of.ravel(), strict=True)
    }
    return needs, [frozenset(names[column]) for column in sites.T]
