"""A fleet's instance from a VRPLIB file."""

import math
from dataclasses import replace

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.vrplib import VrplibFile
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.paired_files import paired_rules
from skerry.problems.vrp.reading.vrplib_fleet import VEHICLE_SECTIONS, with_fleet
from skerry.problems.vrp.rules import Rules

_KNOWN = (
    *("DEMAND", "TIME_WINDOW", "SERVICE_TIME", "PRIZE", "DEPOT", "BACKHAUL", "RELEASE_TIME"),
    *("PICKUP_AND_DELIVERY", *VEHICLE_SECTIONS),
)
_PICKUPS_LAST = ("VRPB", "VRPBTW")
_SIMULTANEOUS = ("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW")
_TYPES = (
    *("CVRP", "ACVRP", "DCVRP", "VRP", "OVRP", "VRPTW", "CVRPTW", "HFVRP", "HFVRPTW", "MDVRP", "MDVRPTW"),
    *("PCVRP", "PCVRPTW", "SDVRPTW", "MTVRP", "MTVRPTW", "MTVRPTWR", "PDPTW", *_PICKUPS_LAST, *_SIMULTANEOUS),
)


def read_vrplib(text: str, source: str, rounding: str | None = None, as_released: bool = False) -> Instance:
    """`as_released` reads as releases 0.1 and 0.2 did, whose runs go on that way."""
    file = VrplibFile(text, source, _KNOWN)
    kind = file.kind(_TYPES)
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
    instance = Instance(
        source=source,
        names=file.names,
        depots=depots,
        fleet=[],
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
    if not as_released:
        instance = _with_releases(file, _with_pickups(file, kind, instance))
    return with_fleet(file, instance, kind == "OVRP", as_released)


def _with_pickups(file: VrplibFile, kind: str, instance: Instance) -> Instance:
    if file.has("PICKUP_AND_DELIVERY") or kind == "PDPTW":
        return _with_lkh_section(file, kind, instance)
    pickups = file.values("BACKHAUL", file.numbers, 0, len(instance.load_names))
    pickups[instance.depots] = 0
    if not pickups.any():
        return instance
    are_last = kind in _PICKUPS_LAST
    return replace(instance, rules=Rules(pickups, pickups_last=are_last, delivers_first=are_last))


def _with_lkh_section(file: VrplibFile, kind: str, instance: Instance) -> Instance:
    """Its last two columns are amounts, or else the numbers of the partners."""
    source = instance.source
    others = [name for name in ("DEMAND", "BACKHAUL", "TIME_WINDOW", "SERVICE_TIME") if file.has(name)]
    require(
        file.has("PICKUP_AND_DELIVERY") and kind in ("PDPTW", *_SIMULTANEOUS) and not others,
        f"{source}: PICKUP_AND_DELIVERY_SECTION holds all loads and times of a file whose TYPE is PDPTW "
        f"or one of {', '.join(_SIMULTANEOUS)}: give both, and no other section for those",
    )
    columns = file.values("PICKUP_AND_DELIVERY", file.numbers, 0, 6, lowest=-LARGEST_TIME).T.copy()
    loads, opens, closes, service, pickups, deliveries = columns
    require(columns[1:].min() >= 0, f"{source}: in PICKUP_AND_DELIVERY_SECTION only a demand may be negative")
    instance = replace(instance, opens=opens, closes=closes, service=service)
    if kind == "PDPTW":
        rules = paired_rules(source, file.numbers, instance.depots, loads, pickups, deliveries)
        return replace(instance, rules=rules)
    require(
        not loads.any(), f"{source}: a {kind} file has its loads in the last two columns: set the first to 0"
    )
    pickups[instance.depots] = 0
    deliveries[instance.depots] = 0
    return replace(instance, demands=deliveries[:, None], rules=Rules(pickups[:, None]))


def _with_releases(file: VrplibFile, instance: Instance) -> Instance:
    releases = file.values("RELEASE_TIME", file.numbers, 0)[:, 0]
    if not releases.any():
        return instance
    return replace(instance, rules=replace(instance.rules, releases=releases))
