"""An earlier plan to start from. Stops may have come and gone since it was made."""

import itertools
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from skerry.islands.contracts.earlier import EarlierResult, require_solution
from skerry.islands.support.checks import is_number
from skerry.islands.support.errors import InputError, require
from skerry.problems.common.wording import listing
from skerry.problems.files.binding.binder import bind
from skerry.problems.files.formats.json_file import read_json
from skerry.problems.files.formats.text import as_path, read_text, suffix
from skerry.problems.files.opening import as_grid
from skerry.problems.files.scope import warn
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.columns import PLAN
from skerry.problems.vrp.reading.plan_tables import routes_in
from skerry.problems.vrp.reading.plan_vehicles import EarlierPlan, Route, with_vehicles

_SOL_ROUTE = re.compile(r"(?im)^[ \t]*route[ \t]*#?([0-9]{1,9})[ \t]*:(.*)")
_SOL_DEPOTS = re.compile(r"(?im)^[ \t]*depots[ \t]*:(.*)")


def read_plan(source: Any, instance: Instance) -> EarlierPlan:
    label = "problem.initial"
    if isinstance(source, EarlierResult):
        routes = _from_result(source, instance)
    elif _is_frame(source):
        routes = _from_frame(source, instance)
    elif isinstance(source, list | tuple):
        routes = _from_data(source, label)
    else:
        path = as_path(source, "problem.initial")
        label = str(path)
        routes = _from_file(path, instance)
    visits = Counter(stop for route in routes for stop in route.rows if stop not in instance.depots)
    for stop, times in visits.items():
        require(0 <= stop < instance.size, f"{label}: the instance has no row {stop}")
        require(times == 1, f"{label}: stop {instance.names[stop]!r} is served {times} times: list it once")
    trimmed = [route._replace(rows=_trimmed(route.rows, instance)) for route in routes]
    return with_vehicles(label, [route for route in trimmed if route.rows], instance)


def _trimmed(rows: list[int], instance: Instance) -> list[int]:
    """Without the depots at its ends, or twice in a row."""
    kept: list[int] = []
    for row, following in itertools.pairwise([*rows, instance.depots[0]]):
        if row not in instance.depots or (kept and following not in instance.depots):
            kept.append(row)
    return kept


def _from_result(result: EarlierResult, instance: Instance) -> list[Route]:
    """Its timetable names the stops, whose rows may have moved."""
    require_solution(result, "routes", "vrp")
    routes = result.solution["routes"]
    if routes and "solution" in result.tables:
        return _from_frame(result.tables["solution"], instance)
    if routes:
        warn(
            "problem.initial: the result lacks its own solution.csv, so its stops go by their rows and not "
            "by their names. If you have edited that file, give the file instead"
        )
    return _from_data(routes, "problem.initial")


def _is_frame(source: object) -> bool:
    """A list of dicts may hold a table's rows, or routes with their `stops`."""
    if isinstance(source, list | tuple):
        return bool(source) and all(isinstance(row, Mapping) and "stops" not in row for row in source)
    return isinstance(source, Mapping) or hasattr(source, "__arrow_c_stream__")


def _from_frame(frame: object, instance: Instance) -> list[Route]:
    grid = replace(as_grid(frame), source="problem.initial")
    return routes_in(bind(grid, PLAN), instance)


def _from_file(path: Path, instance: Instance) -> list[Route]:
    if suffix(path) == ".json":
        match read_json(path):
            case {"solution": {"routes": list() as routes}}:
                return _from_data(routes, str(path))
        raise InputError(f"{path}: has no solution.routes: give the result.json of a run with problem=vrp")
    if suffix(path) in (".sol", ".txt") and _SOL_ROUTE.search(text := read_text(path)):
        return _from_sol(text, path, instance)
    return routes_in(bind(path, PLAN), instance)


def _from_sol(text: str, path: Path, instance: Instance) -> list[Route]:
    routes = []
    for number, stops in _SOL_ROUTE.findall(text):
        require(
            re.fullmatch(r"(\s*[0-9]{1,9}\b)*\s*", stops), f"{path}: route {number} must list whole numbers"
        )
        vehicle = int(number) - 1 if instance.numbers_vehicles else None
        routes.append(Route([*map(int, stops.split())], number=vehicle))
    if not (lines := _SOL_DEPOTS.findall(text)):
        return routes
    depots = " ".join(lines).split()
    based = {
        str(vehicle.start): instance.first_vehicles[number]
        for number, vehicle in enumerate(instance.fleet)
        if vehicle.count
    }
    if len(depots) != len(routes):
        warn(f"{path}: the line Depots is not used, since it must give one depot for each route")
        return routes
    if unknown := sorted(set(depots) - set(based)):
        warn(f"{path}: no vehicle starts from {listing(unknown)} of the line Depots, so other depots step in")
    return [route._replace(number=based.get(depot)) for depot, route in zip(depots, routes, strict=True)]


def _from_data(routes: list[Any] | tuple[Any, ...], source: str) -> list[Route]:
    read = []
    for route in routes:
        fields = route if isinstance(route, Mapping) else {"stops": route}
        stops = fields.get("stops")
        require(
            isinstance(stops, list | tuple | np.ndarray)
            and all(is_number(stop, whole=True) for stop in stops),
            f"{source}: a route is a list of 0-based rows",
        )
        vehicle = fields.get("vehicle")
        number = vehicle if is_number(vehicle, whole=True) else None
        name = fields.get("name", vehicle if isinstance(vehicle, str) else "")
        rows = np.array(stops, object).tolist()
        read.append(Route(rows, str(name), number, str(fields.get("departure", ""))))
    return read
