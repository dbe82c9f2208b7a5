"""A table of vehicle types."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.common.wording import listing
from skerry.problems.files.binding.binder import bind, holds_states, is_broad, read_states
from skerry.problems.files.binding.columns import Schema
from skerry.problems.files.binding.descriptive import telling_words
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import looks_numeric
from skerry.problems.files.tables.headers import plain_header, slug
from skerry.problems.files.tables.table import Table
from skerry.problems.files.tables.totals import TOTAL
from skerry.problems.routing.clock import plain_time
from skerry.problems.routing.units import TimeUnits, read_durations
from skerry.problems.vrp.instance import MOST_STOPS, VehicleType
from skerry.problems.vrp.reading.depots import NOWHERE, Depots
from skerry.problems.vrp.reading.prices import Prices
from skerry.problems.vrp.reading.terms import UNLIMITED, read_terms, warn_of_hours

_UNLIMITED = {"", *UNLIMITED}
_OF_ONE_VEHICLE = {"driver", "plate", "registration", "reg", "licence", "license", "vin"}


def read_vehicle_table(source: object, schema: Schema, chosen: Mapping[str, Any]) -> Table:
    table = bind(source, schema, chosen)
    require(table.header, f"{table.source}: needs a header, such as name,count,capacity,fixed_cost")
    return _with_counts_settled(table)


def _with_counts_settled(table: Table) -> Table:
    """The headers number, amount and available may or may not count the vehicles."""
    if "count" in table.chosen:
        return table
    if not table.has("count"):
        words = {place: telling_words(header) for place, header in table.unused().items()}
        amounts = [place for place, own in words.items() if own == {"amount"}]
        has_capacity = any(own.intersection(table.declared("capacity").words) for own in words.values())
        if amounts and has_capacity and all(map(str.isdecimal, table.texts(amounts[0]))):
            return table.with_column("count", amounts[0])
        return table
    place = table.places["count"]
    cells = table.texts("count")
    is_worded = any(cell and not looks_numeric(cell) and cell.lower() not in _UNLIMITED for cell in cells)
    if is_worded and not table.has("status") and holds_states(table, place, table.declared("status")):
        return table.without("count").with_column("status", place)
    are_distinct = len(set(cells)) == len(cells) and all(cells)
    if is_broad(table, "count") and are_distinct and (is_worded or _lists_single_vehicles(table)):
        header = table.header_of("count")
        warn(
            f"{table.source}: {header!r} is taken as each vehicle's own number: "
            f"if it counts them, set problem.vehicle_columns.count={slug(header)}"
        )
        return table.without("count").with_column("label" if table.has("name") else "name", place)
    return table


def _lists_single_vehicles(table: Table) -> bool:
    headers = [table.header_of("name"), *table.unused().values()]
    return any(_OF_ONE_VEHICLE & telling_words(header) for header in headers)


def vehicle_names(table: Table) -> list[str]:
    return table.names() or [f"type {number}" for number in range(1, len(table) + 1)]


def plain_fleet(
    names: list[str], depots: Depots, capacity: tuple[float, ...], count: int | None
) -> list[VehicleType]:
    return [
        VehicleType(
            "vehicle" if len(depots.bases) == 1 else names[depot],
            count or len(names) - len(depots.rows),
            capacity,
            depot,
            depot,
        )
        for depot in _homes(f"problem.vehicles={count}", depots.bases, count)
    ]


def read_fleet(
    table: Table,
    stop_names: list[str],
    depots: Depots,
    capacities: np.ndarray,
    shifts: np.ndarray,
    break_windows: np.ndarray,
    units: TimeUnits,
    prices: Prices,
) -> list[VehicleType]:
    """`shifts` and `break_windows` have a row for each vehicle, with its start and its end."""
    names = vehicle_names(table)
    _check_rows(table, names)
    durations = read_durations(table, "max_duration", names, units, math.inf)
    warn_of_hours(table, "max_duration", durations, units)
    terms = read_terms(table, names, break_windows, units, prices)
    fixed_costs = prices.read(table, "fixed_cost", 0)
    distance_costs = prices.read(table, "distance_cost", 1)
    fleet = []
    for row, (count, returns) in enumerate(zip(_usable_counts(table, names), _returns(table), strict=True)):
        require(
            shifts[row, 0] <= shifts[row, 1],
            f"{table.where(row)}: the shift of {names[row]!r} ends before it starts",
        )
        require(durations[row] > 0, f"{table.where(row)}: max_duration must be above 0, or empty")
        start = depots.starts[row]
        end = depots.ends[row]
        for home in _homes(table.where(row), depots.bases if start is None else [start], count):
            name = names[row]
            if start is None and len(depots.bases) > 1:
                name = f"{name} at {stop_names[home]}"
            last = None
            if returns:
                last = home if end is None else end
            vehicle = VehicleType(
                name=name,
                count=len(stop_names) - len(depots.rows) if count is None else count,
                capacity=tuple(capacities[row].tolist()),
                start=home,
                end=last,
                opens=float(shifts[row, 0]),
                closes=float(shifts[row, 1]),
                max_duration=float(durations[row]),
                fixed_cost=float(fixed_costs[row]),
                distance_cost=float(distance_costs[row]),
                **terms[row],
            )
            fleet.append(vehicle)
    require(
        any(vehicle.count for vehicle in fleet), f"{table.source}: has no vehicle: give one a count above 0"
    )
    return fleet


def _check_rows(table: Table, names: list[str]) -> None:
    """Empty cells mean no limit, so a footnote would pass for the best vehicle of all."""
    for row, name in enumerate(names):
        cells = [cell for cell in table.body.row(row) if cell]
        # A merged cell repeats a note, while vehicle 1 may well have a count of 1.
        is_bare = set(cells) <= {name} and (len(cells) < 2 or not looks_numeric(name))
        is_bare = is_bare and table.has("name") and table.width > 1
        require(
            not is_bare and not (row and TOTAL.fullmatch(name)),
            f"{table.where(row)}: {name[:40]!r} does not look like a vehicle: remove the row, or fill it in",
        )
    rates = []
    if table.has("distance_cost"):
        rates = table.texts("distance_cost")
    if any(rates) and not all(rates):
        warn(f"{table.where(rates.index(''))}: an empty cost per distance is taken as 1: fill it in")


def _homes(where: str, depots: list[int], count: int | None) -> list[int]:
    """Vehicles without a number can be at every depot."""
    require(
        count is None or len(depots) == 1,
        f"{where}: there are {len(depots)} depots: "
        "say where the vehicles are, in a table with a depot column",
    )
    return depots


def _usable_counts(table: Table, names: list[str]) -> list[int | None]:
    is_out = [state == "no" for state in read_states(table, "status")]
    if any(is_out) and is_broad(table, "status"):
        out = listing(repr(name) for name, own in zip(names, is_out, strict=True) if own)
        header = table.header_of("status")
        warn(
            f"{table.source}: {header!r} takes {out} out of use: confirm it with "
            f"problem.vehicle_columns.status={slug(header)}, or add it to problem.vehicle_columns.ignore"
        )
    return [0 if own else count for own, count in zip(is_out, _counts(table), strict=True)]


def _counts(table: Table) -> list[int | None]:
    if not table.has("count"):
        has_ids = not {"id", "vehicleid", "number"}.isdisjoint(map(plain_header, table.header or ()))
        if not (has_ids or _lists_single_vehicles(table)):
            warn(
                f"{table.source}: has no count, so each row is one vehicle: "
                "add the column, and leave it empty for any number"
            )
        return [1] * len(table)
    counts: list[int | None] = []
    for row, text in enumerate(table.numerals("count")):
        number = plain_time(text)
        is_whole = number is not None and number.is_integer() and 0 <= number <= MOST_STOPS
        require(
            is_whole or text.lower() in _UNLIMITED,
            f"{table.where(row)}: count is {text[:40]!r}: write a whole number, or nothing for any",
        )
        counts.append(int(number or 0) if is_whole else None)
    return counts


def _returns(table: Table) -> list[bool]:
    ends = table.texts("end_depot") if table.has("end_depot") else [""] * len(table)
    return [
        state != "no" and end.lower() not in NOWHERE
        for state, end in zip(read_states(table, "returns"), ends, strict=True)
    ]
