"""The benchmark files of fleets: VRPLIB's, Li and Lim's, and Sartori and Buriol's."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .tsplib import Tsplib, read_tsplib
from .verdicts import support

VEHICLE_DEFAULTS = {
    "CAPACITY": np.inf,
    "VEHICLES_MAX_DURATION": np.inf,
    "VEHICLES_FIXED_COST": 0,
    "VEHICLES_UNIT_DISTANCE_COST": 1,
}
KNOWN = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "NODE_COORD", "DEPOT", "DEMAND", "SCALE"),
    *("TIME_WINDOW", "SERVICE_TIME", "VEHICLES", "VEHICLES_DEPOT", "DISTANCE", *VEHICLE_DEFAULTS),
    *("BACKHAUL", "PICKUP_AND_DELIVERY", "RELEASE_TIME", "VEHICLES_RELOAD_DEPOT", "VEHICLES_ALLOWED_CLIENTS"),
}


@dataclass(frozen=True)
class Vehicle:
    home: int
    capacity: float
    longest: float = np.inf
    fixed_cost: float = 0
    rate: float = 1
    reloads: bool = False
    clients: set[int] | None = None
    """None if it may serve all."""


@dataclass(frozen=True)
class Fleet:
    vehicles: list[Vehicle]
    is_client: np.ndarray
    points: np.ndarray
    rounding: str
    """Unless the run sets another."""
    deliveries: np.ndarray
    """From the depot."""
    pickups: np.ndarray
    """Negative at the receiver of a pair."""
    windows: np.ndarray
    service: np.ndarray
    releases: np.ndarray
    receivers: dict[int, int] = field(default_factory=dict)
    pickups_last: bool = False
    matrix: np.ndarray | None = None


def read_fleet(file: Path) -> Fleet:
    text = file.read_text(encoding="latin-1")
    if text.lstrip()[:1].isdigit():
        count, capacity, _, *places = map(float, text.split())
        return _paired(np.array(places), int(count), capacity, None)
    if parts := re.search(r"(?ms)^CAPACITY: *(\S+).*^NODES(.*)^EDGES(.*?)(?:EOF|\Z)", text):
        places, legs = (np.array(part.split(), float) for part in (parts[2], parts[3]))
        size = len(places) // 9
        return _paired(places, size, float(parts[1]), legs.reshape(size, size))
    return _vrplib(read_tsplib(file), text)


def _paired(places: np.ndarray, count: int, capacity: float, matrix: np.ndarray | None) -> Fleet:
    places = places.reshape(-1, 9)
    size = len(places)
    support(np.array_equal(places[:, 0], np.arange(size)), "places that are out of order")
    return Fleet(
        vehicles=[Vehicle(0, capacity)] * count,
        is_client=np.arange(size) > 0,
        points=places[:, 1:3],
        rounding="exact",
        deliveries=np.zeros(size),
        pickups=places[:, 3],
        windows=places[:, 4:6],
        service=places[:, 6],
        releases=np.zeros(size),
        receivers={sender: int(receiver) for sender, receiver in enumerate(places[:, 8]) if receiver},
        matrix=matrix,
    )


def _vrplib(instance: Tsplib, text: str) -> Fleet:
    unknown = {*instance.keys, *instance.sections} - KNOWN
    support(not unknown, ", ".join(sorted(unknown)))
    distances = instance.keys["EDGE_WEIGHT_TYPE"]
    support(distances in ("EUC_2D", "EXACT_2D"), "distances other than EUC_2D and EXACT_2D")
    kind = instance.keys.get("TYPE", "")
    support(kind not in ("OVRP", "PDPTW"), f"the type {kind}")
    size = instance.size
    depots = instance.sections.get("DEPOT", np.ones(1))
    depots = depots[depots > 0].astype(int) - 1
    support(len(depots) == 1 or "VEHICLES_DEPOT" in instance.sections, "vehicles that choose their depot")
    is_client = ~np.isin(np.arange(size), depots)

    deliveries = _column(instance, "DEMAND", size, 0)
    pickups = _column(instance, "BACKHAUL", size, 0)
    service = _column(instance, "SERVICE_TIME", size, 0)
    if "SERVICE_TIME" in instance.keys:
        service = service * is_client
    has_windows = "TIME_WINDOW" in instance.sections
    windows = instance.numbered("TIME_WINDOW", size) if has_windows else np.tile([0, np.inf], (size, 1))
    if "PICKUP_AND_DELIVERY" in instance.sections:
        table = instance.numbered("PICKUP_AND_DELIVERY", size)
        windows = table[:, 1:3]
        service, pickups, deliveries = table[:, 3:].T
    return Fleet(
        vehicles=_vehicles(instance, text, depots[0]),
        is_client=is_client,
        points=instance.points(),
        rounding="exact" if has_windows or distances == "EXACT_2D" else "nearest",
        deliveries=deliveries * is_client,
        pickups=pickups * is_client,
        windows=windows,
        service=service,
        releases=_column(instance, "RELEASE_TIME", size, 0),
        pickups_last=kind.startswith("VRPB"),
    )


def _vehicles(instance: Tsplib, text: str, depot: int) -> list[Vehicle]:
    count = int(instance.keys.get("VEHICLES", instance.size))
    homes = _column(instance, "VEHICLES_DEPOT", count, depot + 1).astype(int) - 1
    terms = {name: _column(instance, name, count, default) for name, default in VEHICLE_DEFAULTS.items()}
    longest = np.minimum(terms["VEHICLES_MAX_DURATION"], float(instance.keys.get("DISTANCE", 0)) or np.inf)
    reloads = _lists(text, "VEHICLES_RELOAD_DEPOT") or {}
    clients = _lists(text, "VEHICLES_ALLOWED_CLIENTS")
    return [
        Vehicle(
            home=home,
            capacity=terms["CAPACITY"][number],
            longest=longest[number],
            fixed_cost=terms["VEHICLES_FIXED_COST"][number],
            rate=terms["VEHICLES_UNIT_DISTANCE_COST"][number],
            reloads=home in reloads.get(number, ()),
            clients=clients and clients[number],
        )
        for number, home in enumerate(homes.tolist())
    ]


def _column(instance: Tsplib, name: str, rows: int, default: float) -> np.ndarray:
    """A file gives a section with a value for each row, or a key with one for all."""
    if name in instance.sections:
        return instance.numbered(name, rows).reshape(rows)
    return np.full(rows, float(instance.keys.get(name, default)))


def _lists(text: str, name: str) -> dict[int, set[int]] | None:
    """A section with any number of nodes on each vehicle's line. Both count from 0 here."""
    section = re.search(rf"{name}_SECTION([\d\s]*)", text)
    if section is None:
        return None
    lines = ([int(word) - 1 for word in line.split()] for line in section[1].strip().splitlines())
    return {vehicle: set(nodes) for vehicle, *nodes in filter(None, lines)}
