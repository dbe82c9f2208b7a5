"""Which rows of the stops are depots, and where each vehicle starts and ends."""

import contextlib
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from skerry.islands.support.checks import listed
from skerry.islands.support.errors import InputError, require
from skerry.problems.common.wording import listing
from skerry.problems.files.binding.binder import is_broad
from skerry.problems.files.binding.keys import find_rows, key_columns, loose
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import looks_numeric
from skerry.problems.files.tables.headers import PLACE, find_columns
from skerry.problems.files.tables.table import Table
from skerry.problems.routing.stop_tables import (
    DEPOT_WORDS,
    is_depot,
    marked_depots,
    named_depots,
    warn_of_likely_depot,
)

NOWHERE = {"none", "open", "-", "anywhere"}
_CALLED_DEPOT = re.compile(r"(?i)depot[ _-]?\w+")
_SAME_PLACE = 1e-5


class Depots(NamedTuple):
    rows: list[int]
    bases: list[int]
    """Those that have the vehicles which name no depot."""
    starts: list[int | None]
    ends: list[int | None]
    """For each row of the vehicles; None where it names none."""
    stops: Table
    vehicles: Table | None
    """Both with the columns that were taken."""


def read_depots(
    stops: Table,
    names: list[str],
    demands: np.ndarray,
    receivers: list[int | None],
    vehicles: Table | None,
    setting: object,
) -> Depots:
    """`demands` includes the pickups. The `receivers` of pairs may have neither, and yet be no depots."""
    is_empty = np.count_nonzero(demands, axis=1) == 0
    marked = marked_depots(stops)
    called = [
        row
        for row, name in enumerate(names)
        if is_depot(name) or (_CALLED_DEPOT.fullmatch(name) and is_empty[row])
    ]
    bases = (
        [row for depot in listed(setting) for row in named_depots(stops, names, depot)] or marked or called
    )
    ends: dict[str, list[int | None]] = {"depot": [], "end_depot": []}
    if vehicles is not None:
        vehicles = _with_depot_columns(vehicles, stops, names, is_empty if demands.any() else None, bases)
        for role in ends:
            ends[role], stops = _rows_named(vehicles, role, stops, names)
        if not vehicles.has("depot"):
            candidates = bases or np.flatnonzero(is_empty).tolist()
            ends["depot"], vehicles = _rows_by_coordinates(vehicles, stops, candidates)
        bases = bases + [row for rows in ends.values() for row in rows if row is not None]
    if not bases:
        warn_of_likely_depot(stops.source, names, 0)
    bases = sorted(set(bases)) or [0]
    idle = [row for row in marked + called if is_empty[row] and (row in marked or demands.any())]
    rows = sorted({*bases, *idle})
    if demands.any():
        is_idle = is_empty & ~np.isin(np.arange(len(names)), [row for row in receivers if row is not None])
        rows = sorted(rows + _like_depots(stops.source, names, is_idle, rows))
    for row in rows:
        if not is_empty[row]:
            warn(
                f"{stops.where(row)}: {names[row]!r} is taken as a depot, so its demand is not served: "
                "check problem.depot"
            )
    return Depots(rows, bases, ends["depot"], ends["end_depot"], stops, vehicles)


def _like_depots(source: str, names: list[str], is_empty: np.ndarray, depots: list[int]) -> list[int]:
    """Rows without a demand that are named like a depot and like no customer, as D2 is like D1."""

    def family(name: str) -> str:
        word = DEPOT_WORDS.search(name)
        return (word[0] if word else re.sub(r"[\W_]*\d+$", "", name)).casefold()

    families = {family(names[row]) for row in depots} - {""}
    rows = [row for row in np.flatnonzero(is_empty).tolist() if family(names[row]) in families]
    rows = sorted(set(rows) - set(depots))
    if rows:
        families -= {family(names[row]) for row in np.flatnonzero(~is_empty).tolist()}
        rows = [row for row in rows if family(names[row]) in families]
    if rows:
        warn(
            f"{source}: no vehicle visits {listing(repr(names[row]) for row in rows)}, taken as a depot "
            "without vehicles: give it a demand, or mark the depots in a column `kind`"
        )
    return rows


def _with_depot_columns(
    vehicles: Table, stops: Table, names: list[str], is_empty: np.ndarray | None, depots: list[int]
) -> Table:
    """Columns called start and end may hold the shift or the depots."""
    moves = {
        time: depot
        for time, depot in (("opens", "depot"), ("closes", "end_depot"))
        if vehicles.has(time) and time not in vehicles.chosen and not vehicles.has(depot)
    }
    if not moves:
        return vehicles
    columns = [vehicles.texts(time) for time in moves]
    cells = sorted({cell for column in columns for cell in column if cell})
    keys = [names, *key_columns(stops).values()]
    known = {*(loose(label) for labels in keys for label in labels), "none", "anywhere"}
    # A number is a depot's label only if that row could be a depot, or if no shift could be so.
    are_numbered = all(is_broad(vehicles, time) for time in moves) and any(
        None not in (rows := find_rows(labels, cells))
        and (
            columns[1:] == columns[:1]
            or all(row in depots or (is_empty is not None and is_empty[row]) for row in rows)
        )
        for labels in keys
    )
    if cells == ["0"] and list(moves) == ["opens"]:
        are_numbered = False  # A shift from 0 sets no rule.
    for (time, depot), column in zip(moves.items(), columns, strict=True):
        words = {cell for cell in column if cell and not looks_numeric(cell) and ":" not in cell}
        if are_numbered or not known.isdisjoint(map(loose, words)):
            vehicles = vehicles.without(time).with_column(depot, vehicles.places[time])
    return vehicles


def _rows_named(vehicles: Table, role: str, stops: Table, names: list[str]) -> tuple[list[int | None], Table]:
    """By whichever column of the stops holds all the labels. The stops come back with that column taken."""
    if not vehicles.has(role):
        return [None] * len(vehicles), stops
    cells = vehicles.texts(role)
    wanted = [cell for cell in cells if cell and not (role == "end_depot" and cell.lower() in NOWHERE)]
    own = key_columns(stops, "name", "location", "label")
    # Without a column of names, the stops go by their numbers, unless a column holds the labels.
    keys = [*own.items(), (None, names)]
    if stops.has("name"):
        keys = [(None, names), *own.items()]
    for place, labels in keys:
        rows = dict(zip(wanted, find_rows(labels, wanted), strict=True))
        if None not in rows.values():
            if place is not None and place not in stops.places.values():
                stops = stops.with_column("label", place)
            return [rows.get(cell) for cell in cells], stops
    label = wanted[find_rows(names, wanted).index(None)]
    fault = "several stops" if loose(label) in map(loose, names) else "no stop"
    raise InputError(f"{vehicles.where(cells.index(label))}: {role} is {label[:40]!r}, the name of {fault}")


def _with_coordinates(vehicles: Table, stops: Table) -> Table | None:
    """With the vehicles' own coordinates, if they are of the stops' kind."""
    axes = [axis for axis in PLACE if stops.has(axis)]
    free = vehicles.unused()
    header = [re.sub(r"(?i)^(start|depot|home|base)", "", free.get(at, "")) for at in range(vehicles.width)]
    with contextlib.suppress(InputError):
        places = find_columns(header, vehicles.body, {axis: PLACE[axis] for axis in axes}, {})
        if len(places) == len({stops.places[axis] for axis in axes}) == 2:
            placed = replace(vehicles, places=vehicles.places | places)
            placed.coordinates()
            return placed
    return None


def _rows_by_coordinates(vehicles: Table, stops: Table, depots: list[int]) -> tuple[list[int | None], Table]:
    if depots and (placed := _with_coordinates(vehicles, stops)):
        gaps = np.abs(placed.coordinates()[0][:, None] - stops.coordinates()[0][depots]).max(axis=2)
        if gaps.min(axis=1).max() <= _SAME_PLACE:
            return [depots[nearest] for nearest in gaps.argmin(axis=1)], placed
    return [None] * len(vehicles), vehicles


def with_vehicles_depots(stops: Table, demands: np.ndarray, vehicles: Table | None, setting: object) -> Table:
    """Where every row is an order, the vehicles' coordinates become depots in further rows."""
    if vehicles is None or vehicles.has("depot") or setting is not None or stops.has("kind"):
        return stops
    placed = _with_coordinates(vehicles, stops)
    if placed is None or not demands.any(axis=1).all() or any(map(is_depot, stops.names() or ())):
        return stops
    require(
        stops.has("name"),
        f"{stops.source}: has no depot: add a row for it, or a column of names to use the vehicles' places",
    )
    axes = [axis for axis in PLACE if placed.has(axis)]
    points = list(dict.fromkeys(zip(*map(placed.texts, axes), strict=True)))
    cells = []
    for number, point in enumerate(points, 1):
        own = {stops.places[axis]: value for axis, value in zip(axes, point, strict=True)}
        own[stops.places["name"]] = "depot" if len(points) == 1 else f"depot {number}"
        cells += [own.get(place, "") for place in range(stops.width)]
    body = stops.body
    added = np.arange(len(points))
    longer = replace(
        body,
        cells=pa.concat_arrays([body.cells, pa.array(cells, body.cells.type)]),
        starts=np.append(body.starts, len(body.cells) + stops.width * added),
        lengths=np.append(body.lengths, np.full(len(points), stops.width)),
        lines=np.append(body.lines, body.lines[-1] + 1 + added),
    )
    return replace(stops, body=longer)
