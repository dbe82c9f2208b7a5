"""Lists with a row for each leg: from, to and cost, as routing engines and GIS programs export them."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skerry.islands.support.errors import InputError, require
from skerry.problems.files.binding.binder import bind
from skerry.problems.files.binding.columns import Caution, Column, Kind, Schema, phrases
from skerry.problems.files.binding.keys import loose
from skerry.problems.files.binding.quantities import cost_numerals
from skerry.problems.files.cells.costs import (
    Matrix,
    is_barring,
    parse_costs,
    require_costs,
    warn_of_markers,
    warn_of_missing,
)
from skerry.problems.files.formats.tokens import LARGEST_NUMBER, MOST_VALUES
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import Grid, looks_numeric
from skerry.problems.files.tables.headers import NAME, PLACE, Synonyms, plain_header
from skerry.problems.files.tables.places import has_coordinates
from skerry.problems.files.tables.table import HINTS, Table


def _joined(*parts: tuple[str, ...]) -> tuple[str, ...]:
    """Every header made of one word from each part."""
    return tuple(f"{first} {rest}" for first in parts[0] for rest in _joined(*parts[1:])) if parts else ("",)


_IDS = (
    "name",
    "",
    "id",
    "oid",
    "vid",
    "fid",
    "code",
    "no",
    "node",
    "city",
    "stop",
    "zone",
    "index",
    "location",
)
_UNITS = (
    "",
    "km",
    "m",
    "mi",
    "miles",
    "meters",
    "s",
    "sec",
    "seconds",
    "min",
    "mins",
    "minutes",
    "h",
    "hours",
)
_FROM = _joined(("from", "origin", "orig", "source", "start", "src", "input"), _IDS)
_TO = _joined(("to", "destination", "dest", "target", "end", "dst"), _IDS)
_MEASURES: Synonyms = {
    "cost": (*_joined(("total", "agg", "", "transport", "shipping", "supply"), ("cost", "costs")), "kosten"),
    "distance": (
        *_joined(("total", "", "travel", "road", "driving"), ("distance", "dist", "length"), _UNITS[:6]),
        *_joined(("total", ""), ("km", "kilometers", "kilometres", "miles", "meters", "metres")),
        *("near dist", "hub dist", "entfernung", "distanz", "distancia", "расстояние", "距離", "距离"),
    ),
    "time": (
        *_joined(("total", ""), ("time", "duration", "travel time", "drive time"), ("", *_UNITS[6:], "p50")),
        *_joined(("total", ""), ("minutes", "seconds", "hours")),
        *("dauer", "fahrzeit", "время", "時間", "时间"),
    ),
}
LEGS = Schema(
    "A list of legs",
    (
        Column(
            "from",
            Kind.KEY,
            "Where the leg starts.",
            (*_FROM, *phrases("in fid, von, origen, origine, откуда, 出発地, 起点")),
        ),
        Column(
            "to",
            Kind.KEY,
            "Where it ends.",
            (*_TO, *phrases("near fid, nach, ziel, destino, куда, 目的地, 终点")),
        ),
        Column(
            "cost",
            Kind.MONEY,
            "Its cost. One of these three is enough.",
            tuple(_MEASURES["cost"]),
            blank="barred",
        ),
        Column("distance", Kind.LENGTH, "Its length.", tuple(_MEASURES["distance"]), blank="barred"),
        Column("time", Kind.DURATION, "Its travel time.", tuple(_MEASURES["time"]), blank="barred"),
    ),
    cautions=(
        Caution(
            "each leg has one cost, and only inf bars it",
            phrases("toll, tolls, oneway, closed, blocked, allowed, forbidden, capacity"),
        ),
    ),
    doubts_amounts=False,
)
LEG_COLUMNS = LEGS.synonyms
_WIDEST = 60
_HEADER_WITHIN = 30


class Side(NamedTuple):
    names: list[str]
    """In the order in which they first appear."""
    numbers: np.ndarray
    """For each row, its place in `names`."""


def find_legs(
    grid: Grid,
    chosen: Mapping[str, Any],
    prefer: str = "distance",
    schema: Schema = LEGS,
    ends: tuple[tuple[str, str], ...] = (("from", "to"),),
) -> Table | None:
    """The list as a table with the columns from, to and cost, or None if nothing shows that it is one.

    `prefer` is distance or time. `ends` are the pairs of columns that may name a leg's two places.
    """
    grid = grid.without_titles()
    known = schema.synonyms
    is_asked = any(column in chosen for column in (*(end for pair in ends for end in pair), *_MEASURES))
    if not is_asked and (grid.width > _WIDEST or chosen.keys() - {*known, *HINTS}):
        return None
    if is_asked or _has_header(grid, known, ends):
        table = _with_ends(bind(grid, schema, chosen), ends, chosen)
        if is_asked or table.has("from", "to"):
            table.need("from", "to")
            return _with_cost(table, prefer, chosen)
    return _by_structure(grid, chosen, schema)


def legs_rather_than_places(places: Table, find: Callable[[], Table | None]) -> Table | None:
    """A list of legs may carry coordinates too, but then they repeat, or are those of lines."""
    if not has_coordinates(places):
        return find()
    sample = places.body.select(slice(1000))
    axes = [sample.column(places.places[axis]).to_pylist() for axis in PLACE if places.has(axis)]
    if any("LINESTRING" in cell.upper() for cell in axes[0]):
        return find()
    if len(sample) < 6 or 2 * len(set(zip(*axes, strict=True))) > len(sample):
        return None
    # Stops that share a building may have a start and an end, which are times.
    with contextlib.suppress(InputError):
        if (legs := find()) is not None and not any(":" in name for name in leg_ends(legs)[0].names):
            warn(
                f"{places.source}: is taken as a list of legs: "
                "if it lists places, name their coordinates with problem.columns"
            )
            return legs
    return None


def _has_header(grid: Grid, known: Synonyms, ends: tuple[tuple[str, str], ...]) -> bool:
    rows = [grid.row(number) for number in range(min(len(grid), _HEADER_WITHIN))]
    # The places of a matrix may be called Start and End.
    if len(grid) <= grid.width + 1 and set(rows[0][1:]) <= set(grid.column(0).to_pylist()):
        return False
    words = {column: {plain_header(word) for word in (column, *others)} for column, others in known.items()}
    for row in rows:
        cells = set(map(plain_header, row))
        found = {column for column in words if words[column] & cells}
        has_end = any(found & {*pair} for pair in ends)
        if any(found >= {*pair} for pair in ends) or (
            has_end and found & _MEASURES.keys() and "name" in cells
        ):
            return grid.width > 2
    return False


def _with_ends(table: Table, ends: tuple[tuple[str, str], ...], chosen: Mapping[str, Any]) -> Table:
    """Where only one end has a telling header, the other is the column of names."""
    places = table.places
    whole = [pair for pair in ends if table.has(*pair)]
    if whole:
        first, second = max(whole, key=lambda pair: len(chosen.keys() & {*pair}))
        return replace(table, places=places | {"from": places[first], "to": places[second]})
    named = [
        place for place, header in table.unused().items() if plain_header(header) in ("name", *NAME["name"])
    ]
    for pair in ends:
        if named and places.keys() & {*pair}:
            start, end = (places.get(column, named[0]) for column in pair)
            return replace(table, places=places | {"from": start, "to": end})
    return table


def _with_cost(table: Table, prefer: str, chosen: Mapping[str, Any]) -> Table:
    order = ("time", "cost", "distance") if prefer == "time" else ("cost", "distance", "time")
    given = [measure for measure in order if table.has(measure)]
    asked = [measure for measure in given if measure in chosen]
    if not given:
        numeric = [place for place in table.unused() if _holds_costs(table.body, place)]
        if len(numeric) != 1:
            table.need("cost")
        return replace(table, places=table.places | {"cost": numeric[0]})
    measure = (asked or given)[0]
    if len(given) > 1 and not asked and measure != "time" and table.header:
        taken, *others = (table.header[table.places[each]] for each in given)
        warn(
            f"{table.source}: the cost of a leg is taken from {taken}, not {' or '.join(others)}: "
            "choose with problem.columns.cost"
        )
    places = {column: place for column, place in table.places.items() if column not in given}
    return replace(table, places=places | dict.fromkeys(("cost", measure), table.places[measure]))


def _holds_costs(body: Grid, place: int) -> bool:
    cells = body.select(slice(100)).column(place).to_pylist()
    return any(map(looks_numeric, cells)) and all(looks_numeric(cell) or is_barring(cell) for cell in cells)


def _by_structure(grid: Grid, chosen: Mapping[str, Any], schema: Schema) -> Table | None:
    """Three columns, of which the first two name most pairs of their places once each."""
    if grid.width != 3 or len(grid) < 3:
        return None
    last = grid.row(0)[2:]
    has_header = bool(last) and not (looks_numeric(last[0]) or is_barring(last[0]))
    body = grid.select(slice(int(has_header), None))
    start = _side(body.column(0))
    end = _side(body.column(1))
    names = [*start.names, *end.names]
    pairs = len(start.names) * len(end.names)
    if not (len(body) <= pairs <= 2 * len(body) and max(len(start.names), len(end.names)) < len(body)):
        return None
    if not _holds_costs(body, 2) or len(np.unique(start.numbers * len(end.names) + end.numbers)) < len(body):
        return None
    # Points on a lattice, each with an amount, have this shape too, unless the places pair with each other.
    if any(map(looks_numeric, names)):
        loops = body.column(2).filter(pc.equal(body.column(0), body.column(1)))
        is_shared = len(set(start.names) ^ set(end.names)) <= 2 < len(set(start.names) & set(end.names))
        if len(body) < 6 or not is_shared or np.nan_to_num(parse_costs(loops)[0], nan=1, posinf=0).any():
            return None
    warn(
        f"{grid.source}: its columns are taken as from, to and cost: give it a header that says what they are"
    )
    places = {"from": 0, "to": 1, "cost": 2}
    return Table(body, grid.row(0) if has_header else None, places, chosen.get("decimal"), schema)


def _side(cells: pa.Array) -> Side:
    coded = cells.dictionary_encode()
    return Side(coded.dictionary.to_pylist(), coded.indices.to_numpy().astype(np.int64))


def leg_ends(table: Table) -> tuple[Side, Side]:
    start = _side(table.cells("from"))
    end = _side(table.cells("to"))
    for column, side in (("from", start), ("to", end)):
        for number, name in enumerate(side.names):
            if not name.strip("-–—"):
                row = int(np.argmax(side.numbers == number))
                raise InputError(f"{table.where(row)}: {column} is {name or 'empty'}, but must name a place")
    return start, end


def shared_ends(start: Side, end: Side) -> tuple[Side, Side]:
    """Both ends numbered among all the places."""
    names = list(dict.fromkeys([*start.names, *end.names]))
    number = {name: place for place, name in enumerate(names)}
    return Side(names, start.numbers), Side(
        names, np.array([number[name] for name in end.names])[end.numbers]
    )


def listed_costs(table: Table, start: Side, end: Side, low: float, barred: bool) -> np.ndarray:
    """By start and end, with NaN for a pair that is not listed or has no cost."""
    require(
        len(start.names) * len(end.names) <= MOST_VALUES,
        f"{table.source}: names {len(start.names):,} × {len(end.names):,} places, "
        f"and a matrix holds at most {MOST_VALUES:,} costs",
    )
    for side in (start, end):
        _warn_of_spellings(side.names, table.source)
    cells, _ = cost_numerals(
        table.cells("cost"), table.body, table.decimal, lambda row: f"{table.where(row)}: cost"
    )
    costs, is_missing = parse_costs(cells)
    is_loop = (start.numbers == end.numbers) & (start.names is end.names)
    require_costs(
        np.where(is_loop, 0, costs), cells, lambda row: f"{table.where(row)}: the cost", low, barred
    )
    values = np.full((len(start.names), len(end.names)), np.nan)
    values[start.numbers, end.numbers] = costs
    if (differs := (values[start.numbers, end.numbers] != costs) & ~is_loop).any():
        row = int(differs.argmax())
        raise InputError(
            f"{table.where(row)}: the leg from {start.names[start.numbers[row]]} to "
            f"{end.names[end.numbers[row]]} is listed again with another cost: keep one"
        )
    values[start.numbers[is_missing], end.numbers[is_missing]] = np.nan
    return values


def _warn_of_spellings(names: list[str], source: str) -> None:
    first_spellings: dict[str, str] = {}
    for name in names:
        first = first_spellings.setdefault(loose(name), name)
        if first != name:
            warn(f"{source}: {first!r} and {name!r} are taken as two places: if they are one, spell it alike")
            return


def legs_matrix(table: Table, low: float = -LARGEST_NUMBER, barred: bool = False) -> Matrix:
    """Square, over all the places. Where no pair is listed both ways, each cost holds both ways."""
    start, end = shared_ends(*leg_ends(table))
    values = listed_costs(table, start, end, low, barred)
    names = start.names
    is_listed = np.zeros(values.shape, bool)
    is_listed[start.numbers, end.numbers] = start.numbers != end.numbers
    if not (is_listed & is_listed.T).any():
        values = np.where(is_listed, values, values.T)
        if 2 * np.count_nonzero(is_listed) < len(names) * (len(names) - 1):
            warn(
                f"{table.source}: no leg is listed both ways, so each holds both ways: "
                "for one-way legs, list the way back with the cost inf"
            )
    np.fill_diagonal(values, 0)
    is_missing = np.isnan(values)
    if is_missing.any() and not barred:
        row, column = np.argwhere(is_missing)[0]
        raise InputError(f"{table.source}: has no leg from {names[row]} to {names[column]}: list every pair")
    warn_of_missing(is_missing, table.source, names, names)
    values[is_missing] = np.inf
    warn_of_markers(values, table.source)
    return Matrix(values, names, names)
