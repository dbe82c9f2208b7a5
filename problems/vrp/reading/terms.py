"""The columns of a vehicle's further rules: wages, skills, breaks, reloads and limits on a route."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skerry.islands.support.errors import InputError, require
from skerry.problems.files.binding.contents import BLANKS
from skerry.problems.files.binding.quantities import column_unit, read_quantity
from skerry.problems.files.cells.units import Dimension
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.table import Table
from skerry.problems.routing.clock import LARGEST_TIME, plain_time
from skerry.problems.routing.units import TimeUnits, minutes_in, read_durations
from skerry.problems.vrp.instance import MOST_STOPS
from skerry.problems.vrp.reading.assignments import read_skills
from skerry.problems.vrp.reading.prices import Prices
from skerry.problems.vrp.rules import Breaks

UNLIMITED = {"inf", "unlimited", "any", "∞"}


def read_terms(
    table: Table, names: list[str], break_windows: np.ndarray, units: TimeUnits, prices: Prices
) -> list[dict[str, Any]]:
    """For each row, by the fields of `VehicleType`."""
    skills = read_skills(table)
    distance_unit = prices.per.get(Dimension.LENGTH)
    reloads = [min(count, MOST_STOPS) for count in _whole_numbers(table, "reloads", 0)]
    reload_times = _durations(table, "reload_time", names, units, math.inf)
    longest = read_quantity(_emptied(table, {*BLANKS, *UNLIMITED}), "max_distance", 0, LARGEST_TIME, math.inf)
    columns: dict[str, list[Any]] = {
        "time_cost": _wages(table, units, prices).tolist(),
        "skills": [skills.get(row, frozenset()) for row in range(len(table))],
        "breaks": _breaks(table, names, break_windows, units),
        "reloads": list(map(int, reloads)),
        "reload_time": [
            time if count and time < math.inf else None
            for count, time in zip(reloads, reload_times, strict=True)
        ],
        "max_distance": longest.to(distance_unit, "the distances", table.source).tolist(),
        "max_stops": _whole_numbers(table, "max_stops", math.inf),
    }
    for limit in ("max_distance", "max_stops"):
        if 0 in columns[limit]:
            raise InputError(f"{table.where(columns[limit].index(0))}: {limit} must be above 0, or empty")
    if longest.unit and not distance_unit:
        warn(
            f"{table.source}: the distances name no unit, and are taken to be in {longest.unit} like "
            f"{longest.label}: name theirs, as in x ({longest.unit})"
        )
    if table.has("reload_time") and not table.has("reloads"):
        warn(f"{table.source}: no vehicle reloads, whatever its reload time: add a column reloads")
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _emptied(table: Table, words: set[str]) -> Table:
    """With empty cells in place of these words."""
    cells = table.body.cells
    is_word = pc.is_in(pc.utf8_lower(cells), pa.array(words, cells.type))
    return replace(table, body=replace(table.body, cells=pc.if_else(is_word, "", cells)))


def _whole_numbers(table: Table, role: str, blank: float) -> list[float]:
    """A word such as `unlimited` is infinite."""
    numbers = [blank] * len(table)
    for row, text in enumerate(_emptied(table, {*BLANKS, "no"}).numerals(role) if table.has(role) else []):
        number = math.inf if text.lower() in UNLIMITED else plain_time(text)
        require(
            not text or number == math.inf or (number is not None and number.is_integer() and number >= 0),
            f"{table.where(row)}: {role} is {text[:40]!r}: write a whole number, or `any`",
        )
        if number is not None:
            numbers[row] = number
    return numbers


def _durations(table: Table, role: str, names: list[str], units: TimeUnits, blank: float) -> list[float]:
    durations = read_durations(table, role, names, units, blank)
    require(durations.min() >= 0, f"{table.where(int(durations.argmin()))}: {role} must not be negative")
    return durations.tolist()


def warn_of_hours(table: Table, role: str, durations: np.ndarray, units: TimeUnits) -> None:
    if units.unit == 1 and 0 < durations.min() <= 24:
        warn(f"{table.source}: {role} is taken as {durations.min():g} minutes: write hours like 8 h or 8:00")


def _wages(table: Table, units: TimeUnits, prices: Prices) -> np.ndarray:
    """For each of the instance's units of time."""
    wages = prices.read(table, "hourly_cost", 0)
    if not wages.any():
        return wages
    header = table.header_of("hourly_cost")
    unit = column_unit(table, "hourly_cost")
    minutes = minutes_in(unit.per) if unit and unit.per else 60.0
    require(minutes, f"{table.source}: {header!r} is for too long a time: give the cost per hour")
    assert minutes
    if units.unit is None:
        warn(
            f"{table.source}: {header!r} is charged for each unit of time, since the times name no unit: "
            "set problem.time_unit to s, min or h"
        )
        return wages
    return wages * (units.unit / minutes)


def _breaks(table: Table, names: list[str], windows: np.ndarray, units: TimeUnits) -> list[Breaks]:
    durations = _durations(table, "break_duration", names, units, 0.0)
    afters = _durations(table, "break_after", names, units, math.inf)
    warn_of_hours(table, "break_after", np.array(afters), units)
    breaks = []
    for row, (duration, (opens, closes), after) in enumerate(
        zip(durations, windows.tolist(), afters, strict=True)
    ):
        where = f"{table.where(row)}: the break of {names[row]!r}"
        own = Breaks(duration, opens, closes, after)
        is_whole = 0 < opens <= closes < math.inf
        require(is_whole or (opens, closes) == (0, math.inf), f"{where} needs a window like 11:30-13:30")
        require(after > 0, f"{where} is due after no work at all: give `break after` above 0, or none")
        require(own or not duration, f"{where} has no time: add a `break window` or a `break after`")
        require(0 < duration < LARGEST_TIME or not own, f"{where} needs a `break duration`, such as 30 min")
        breaks.append(own)
    return breaks
