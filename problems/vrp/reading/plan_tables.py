"""The routes in a table with a row for each stop, such as a solution.csv that someone has edited."""

import functools
from collections.abc import Iterable

from skerry.islands.support.errors import require
from skerry.problems.common.wording import listing
from skerry.problems.files.binding.descriptive import is_key
from skerry.problems.files.binding.keys import find_rows, key_columns
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import looks_numeric
from skerry.problems.files.tables.headers import plain_header
from skerry.problems.files.tables.table import Table
from skerry.problems.routing.clock import plain_time
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.plan_vehicles import Route, own_vehicle

_OF_THE_ORDER = {"stop", "stopnumber", "sequence", "seq", "position"}


def routes_in(table: Table, instance: Instance) -> list[Route]:
    require(table.has("vehicle"), f"{table.source}: needs the columns vehicle and name")
    stops = _stops(table, instance)
    events = _texts(table, "event")
    departures = _texts(table, "departure")
    names = table.texts("vehicle")
    numbers = [
        None if number < 0 else int(number)
        for number in table.numbers("vehicle_number", 0, 2**53, default=-1)
    ]
    # Whoever gives a stop to another vehicle changes its name, and leaves the number.
    vehicle_of = functools.cache(functools.partial(own_vehicle, instance))
    groups: dict[object, list[int]] = {}
    for line, label in enumerate(zip(names, numbers, strict=True)):
        if names[line] and stops[line] is not None:
            vehicle = vehicle_of(*label)
            groups.setdefault(label if vehicle is None else vehicle, []).append(line)
    _warn_of_order(table, groups.values())
    routes = []
    for lines in groups.values():
        # A stop's row may stand outside its route's ends, which must not pass for reloads.
        ends = {line for line in lines if events[line] in ("start", "end") and stops[line] in instance.depots}
        rows = [stop for line in lines if line not in ends and (stop := stops[line]) is not None]
        departure = next((departures[line] for line in lines if events[line] == "start"), "")
        routes.append(Route(rows, names[lines[0]], numbers[lines[0]], departure))
    return routes


def _texts(table: Table, role: str) -> list[str]:
    return table.texts(role) if table.has(role) else [""] * len(table)


def _warn_of_order(table: Table, routes: Iterable[list[int]]) -> None:
    for place, header in table.unused().items():
        if plain_header(header) in _OF_THE_ORDER:
            numbers = list(map(plain_time, table.texts(place)))
            orders = ([own for line in lines if (own := numbers[line]) is not None] for lines in routes)
            if any(order != sorted(order) for order in orders):
                warn(
                    f"{table.source}: the stops are taken in the order of their rows, which is not that of "
                    f"{header!r}: sort the rows if you meant that one"
                )


def _stops(table: Table, instance: Instance) -> list[int | None]:
    stops = _by_labels(table, instance)
    if stops is not None:
        return stops
    require(
        table.has("row"),
        f"{table.source}: no column tells the instance's stops apart: give one `row`, from 0",
    )
    rows = table.numbers("row", 0, instance.size - 1, default=-1).tolist()
    return [None if row < 0 else int(row) for row in rows]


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
