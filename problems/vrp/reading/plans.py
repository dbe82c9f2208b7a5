"""An earlier plan to start from. Stops may have come and gone since it was made."""

import itertools
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from skerry.islands.contracts.earlier import EarlierResult, require_solution
from skerry.islands.support.checks import is_number
from skerry.islands.support.errors import InputError, require
from skerry.problems.common.wording import listing
from skerry.problems.files.binding.binder import bind
from skerry.problems.files.binding.descriptive import is_key
from skerry.problems.files.binding.keys import find_rows, key_columns
from skerry.problems.files.formats.json_file import read_json
from skerry.problems.files.formats.text import as_path, read_text, suffix
from skerry.problems.files.opening import as_grid
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import looks_numeric
from skerry.problems.files.tables.table import Table
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.assignments import vehicles_named
from skerry.problems.vrp.reading.columns import PLAN

Routes = list[tuple[int | None, list[int]]]
"""Each route's vehicle, if it is known, and its stops."""

_SOL_ROUTE = re.compile(r"(?im)^[ \t]*route[ \t]*#?([0-9]{1,9})[ \t]*:(.*)")
_SOL_DEPOTS = re.compile(r"(?im)^[ \t]*depots[ \t]*:(.*)")


class EarlierPlan(NamedTuple):
    source: str
    routes: Routes
    """None is empty, and a depot's row stands only between two stops."""


def read_plan(source: Any, instance: Instance) -> EarlierPlan:
    if isinstance(source, EarlierResult):
        label = "problem.initial"
        routes = _from_result(source, instance)
    elif isinstance(source, list | tuple):
        label = "problem.initial"
        routes = _from_data(source, "problem.initial", instance)
    else:
        path = as_path(source, "problem.initial")
        label = str(path)
        routes = _from_file(path, instance)
    visits = Counter(stop for _, stops in routes for stop in stops if stop not in instance.depots)
    for stop, times in visits.items():
        require(0 <= stop < instance.size, f"{label}: the instance has no row {stop}")
        require(times == 1, f"{label}: stop {instance.names[stop]!r} is served {times} times: list it once")
    fleet = range(instance.first_vehicles[-1])
    trimmed = [
        (None if vehicle is None or vehicle not in fleet else vehicle, _trimmed(rows, instance))
        for vehicle, rows in routes
    ]
    return EarlierPlan(label, [route for route in trimmed if route[1]])


def _trimmed(rows: list[int], instance: Instance) -> list[int]:
    """Without the depots at its ends, or twice in a row."""
    kept: list[int] = []
    for row, following in itertools.pairwise([*rows, instance.depots[0]]):
        if row not in instance.depots or (kept and following not in instance.depots):
            kept.append(row)
    return kept


def _from_result(result: EarlierResult, instance: Instance) -> Routes:
    """Its timetable names the stops, whose rows may have moved."""
    require_solution(result, "routes", "vrp")
    if result.solution["routes"] and "solution" in result.tables:
        grid = replace(as_grid(result.tables["solution"]), source="problem.initial")
        return _from_table(bind(grid, PLAN), instance)
    return _from_data(result.solution["routes"], "problem.initial", instance)


def _from_file(path: Path, instance: Instance) -> Routes:
    if suffix(path) == ".json":
        match read_json(path):
            case {"solution": {"routes": list() as routes}}:
                return _from_data(routes, str(path), instance)
        raise InputError(f"{path}: has no solution.routes: give the result.json of a run with problem=vrp")
    if suffix(path) in (".sol", ".txt") and _SOL_ROUTE.search(text := read_text(path)):
        return _from_sol(text, path, instance)
    return _from_table(bind(path, PLAN), instance)


def _from_sol(text: str, path: Path, instance: Instance) -> Routes:
    routes: Routes = []
    for number, stops in _SOL_ROUTE.findall(text):
        require(
            re.fullmatch(r"(\s*[0-9]{1,9}\b)*\s*", stops), f"{path}: route {number} must list whole numbers"
        )
        routes.append((int(number) - 1 if instance.numbers_vehicles else None, [*map(int, stops.split())]))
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
    return [(based.get(depot), stops) for depot, (_, stops) in zip(depots, routes, strict=True)]


def _from_data(routes: list[Any] | tuple[Any, ...], source: str, instance: Instance) -> Routes:
    read: Routes = []
    for route in routes:
        vehicle, stops = (
            (route.get("vehicle"), route.get("stops")) if isinstance(route, Mapping) else (None, route)
        )
        require(
            isinstance(stops, list | tuple | np.ndarray)
            and all(is_number(stop, whole=True) for stop in stops),
            f"{source}: a route is a list of 0-based rows",
        )
        name = route.get("name", vehicle) if isinstance(route, Mapping) else None
        number = _vehicle(instance, str(name), vehicle if is_number(vehicle, whole=True) else None)
        read.append((number, np.array(stops, object).tolist()))
    return read


def _vehicle(instance: Instance, name: str, number: int | None) -> int | None:
    """By its name before its number, since the numbers move when the table of vehicles is edited."""
    if (
        number is not None
        and 0 <= number < instance.first_vehicles[-1]
        and instance.vehicle_name(number) == name
    ):
        return number
    unquoted = name.removeprefix("'")
    for label in (name, unquoted, re.sub(r" #\d+$", "", unquoted)):
        for found in itertools.chain(*vehicles_named(instance, label)):
            return found
    return number


def _from_table(table: Table, instance: Instance) -> Routes:
    path = table.source
    require(table.has("vehicle"), f"{path}: needs the columns vehicle and name")
    stops = _by_labels(table, instance)
    if stops is None:
        require(
            table.has("row"), f"{path}: no column tells the instance's stops apart: give one `row`, from 0"
        )
        rows = table.numbers("row", 0, instance.size - 1, default=-1).tolist()
        stops = [None if row < 0 else int(row) for row in rows]
    numbers = table.numbers("vehicle_number", 0, 2**53, default=-1).astype(int).tolist()
    routes: dict[tuple[str, int], list[int]] = {}
    for vehicle, number, stop in zip(table.texts("vehicle"), numbers, stops, strict=True):
        if vehicle and stop is not None:
            routes.setdefault((vehicle, number), []).append(stop)
    return [
        (_vehicle(instance, name, None if number < 0 else number), route)
        for (name, number), route in routes.items()
    ]


def _by_labels(table: Table, instance: Instance) -> list[int | None] | None:
    """By the two columns that share the most labels, since rows move when the table of stops is edited."""
    best: list[int | None] | None = None
    gone: list[str] = []
    for place, cells in key_columns(table, "name").items():
        is_name = place == table.places.get("name")
        if not (
            is_name or is_key(table.header_at(place)) or not all(map(looks_numeric, filter(None, cells)))
        ):
            continue
        for labels in (instance.names, *instance.labels):
            known = set(labels)
            # A name that a spreadsheet could take for a formula was written with an apostrophe before it.
            wanted = [cell if cell in known else cell.removeprefix("'") for cell in cells]
            rows = find_rows(labels, wanted)
            # The row of a break names no stop.
            missing = [cell for cell, row in zip(wanted, rows, strict=True) if cell and row is None]
            is_own = is_name and labels is instance.names
            if (
                known.isdisjoint(missing)
                and (is_own or any(row is not None for row in rows))
                and (best is None or len(missing) < len(gone))
            ):
                best = rows
                gone = missing
    if gone:
        warn(f"{table.source}: the instance has no {listing(gone)}, so the plan goes on without")
    return best
