"""A fleet's instance from a VRPLIB file."""

import itertools
import math

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.files.scope import warn
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.vrplib import VrplibFile
from skerry.problems.vrp.instance import MOST_STOPS, Instance, VehicleType

_KNOWN = (
    *("DEMAND", "TIME_WINDOW", "SERVICE_TIME", "PRIZE", "DEPOT", "CAPACITY", "DISTANCE", "VEHICLES"),
    *("VEHICLES_DEPOT", "VEHICLES_MAX_DURATION", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"),
    "VEHICLES_MAX_DISTANCE",
)
_TYPES = (
    *("CVRP", "ACVRP", "DCVRP", "VRP", "OVRP", "VRPTW", "CVRPTW", "HFVRP", "HFVRPTW", "MDVRP", "MDVRPTW"),
    *("PCVRP", "PCVRPTW"),
)


def read_vrplib(text: str, source: str, rounding: str | None = None, as_released: bool = False) -> Instance:
    """`as_released` reads as releases 0.1 and 0.2 did, whose runs go on that way."""
    file = VrplibFile(text, source, _KNOWN)
    is_open = file.kind(_TYPES) == "OVRP"
    demands = file.values("DEMAND", file.numbers, 0, None)
    depots = file.depots()
    prizes = file.values("PRIZE", file.numbers, 0)[:, 0]
    opens, closes = file.windows()
    loads = demands.shape[1]
    distances = None
    if file.matrix is not None:
        distances = np.where(file.matrix < LARGEST_TIME, file.matrix, math.inf)
    if rounding is None and as_released:
        rounding = "exact" if file.has("TIME_WINDOW") or file.matrix is not None else "nearest"
    if rounding is None:
        rounding = "exact" if file.has("TIME_WINDOW") else file.rounding("set problem.rounding to choose")
    limits_distance = not as_released
    return Instance(
        source=source,
        names=file.names,
        depots=depots,
        fleet=_fleet(file, source, depots, loads, is_open, limits_distance),
        demands=demands,
        opens=opens,
        closes=closes,
        service=file.service(depots),
        prizes=np.where(prizes > 0, prizes, math.inf),
        points=file.points,
        distances=distances,
        rounding=rounding,
        load_names=("load",) if loads == 1 else tuple(f"load {load + 1}" for load in range(loads)),
        numbers_vehicles=len(depots) == 1 or file.has("VEHICLES"),
    )


def _only_drives(file: VrplibFile, depots: list[int]) -> bool:
    """Then a route's distance is its duration."""
    return not (file.windows()[0].any() or file.service(depots).any())


def _longest_distances(file: VrplibFile, numbers: np.ndarray) -> np.ndarray:
    distances = file.values("VEHICLES_MAX_DISTANCE", numbers, math.inf)
    return np.where(distances == 0, math.inf, distances)


def _checked_distance(file: VrplibFile, source: str, depots: list[int]) -> float:
    """A limit that the search cannot aim for, but that its answer may well keep."""
    if _only_drives(file, depots):
        return math.inf
    numbers = np.arange(1, file.key("VEHICLES", len(depots))[0] + 1)
    distances = _longest_distances(file, numbers)
    latest_return = file.windows()[1][depots].max()
    if (distances >= np.minimum(_longest_durations(file, numbers), latest_return)).all():
        return math.inf
    require(
        distances.min() == distances.max(),
        f"{source}: VEHICLES_MAX_DISTANCE cannot differ by vehicle beside service times or waiting: "
        "remove it, or limit the routes with VEHICLES_MAX_DURATION",
    )
    warn(
        f"{source}: beside service times or waiting, the search does not aim for VEHICLES_MAX_DISTANCE, "
        "and an answer that exceeds it is not feasible: limit the routes with VEHICLES_MAX_DURATION"
    )
    return float(distances.min())


def _longest_durations(file: VrplibFile, numbers: np.ndarray) -> np.ndarray:
    return np.minimum(
        file.values("VEHICLES_MAX_DURATION", numbers, math.inf), file.key("DISTANCE", math.inf)[0] or math.inf
    )


def _fleet(
    file: VrplibFile, source: str, depots: list[int], loads: int, is_open: bool, limits_distance: bool
) -> list[VehicleType]:
    """Without a number of vehicles, each depot has as many as it could need."""
    stated = file.key("VEHICLES", len(depots))[0]
    require(
        stated.is_integer() and 1 <= stated <= MOST_STOPS,
        f"{source}: VEHICLES must be a whole number from 1 to {MOST_STOPS:,}",
    )
    numbers = np.arange(1, stated + 1)
    if file.has("VEHICLES"):
        each = 1
        homes = np.full(len(numbers), depots[0])
    else:
        each = file.size - len(depots)
        homes = np.array(depots)
    if file.has("VEHICLES_DEPOT"):
        rows = {file.numbers[depot]: depot for depot in depots}
        homes = np.array([rows.get(number, -1) for number in file.values("VEHICLES_DEPOT", numbers, 0)[:, 0]])
        require(homes.min() >= 0, f"{source}: VEHICLES_DEPOT names a node that DEPOT_SECTION lacks")
    elif file.has("VEHICLES"):
        require(
            len(depots) == 1,
            f"{source}: has several depots: say where each vehicle is with VEHICLES_DEPOT_SECTION",
        )
    durations = _longest_durations(file, numbers)
    if limits_distance and _only_drives(file, depots):
        durations = np.minimum(durations, _longest_distances(file, numbers))
    longest = _checked_distance(file, source, depots) if limits_distance else math.inf
    terms = np.column_stack(
        [
            homes,
            durations,
            file.values("VEHICLES_FIXED_COST", numbers, 0),
            file.values("VEHICLES_UNIT_DISTANCE_COST", numbers, 1),
            file.values("CAPACITY", numbers, math.inf, loads),
        ]
    )
    fleet: list[VehicleType] = []
    for (home, duration, fixed, rate, *capacity), alike in itertools.groupby(terms.tolist()):
        count = each * len(list(alike))
        start = int(home)
        vehicle = VehicleType(
            f"type {len(fleet) + 1}",
            count,
            tuple(capacity),
            start,
            None if is_open else start,
            max_duration=duration,
            fixed_cost=fixed,
            distance_cost=rate,
            max_distance=longest,
        )
        fleet.append(vehicle)
    return fleet
