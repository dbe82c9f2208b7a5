"""A table whose columns are found by their headers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skerry.islands.support.checks import listed, require_columns
from skerry.islands.support.errors import InputError, require, require_choice
from skerry.problems.files.binding.columns import Column, Schema
from skerry.problems.files.cells.errors import ERROR_VALUE, error_fault
from skerry.problems.files.cells.names import Names
from skerry.problems.files.cells.numerals import STYLES, plain_numerals
from skerry.problems.files.formats.geographic.notations import angles, has_angles
from skerry.problems.files.formats.tokens import LARGEST_NUMBER, floats, number_fault
from skerry.problems.files.opening import as_grid
from skerry.problems.files.scope import note_ignored, warn
from skerry.problems.files.tables.coordinates import find_coordinates, joined_points, warn_of_mixed_units
from skerry.problems.files.tables.grid import Grid, looks_numeric
from skerry.problems.files.tables.headers import (
    PLACE,
    Synonyms,
    find_columns,
    find_header_row,
    is_position,
    places_named,
)
from skerry.problems.files.tables.totals import refuse_totals

HINTS = ("sheet", "decimal", "ignore")
"""The keys of `problem.columns` that name no role."""
_UNDECLARED = Schema("", ())
_NEVER_TOTALS = {
    *("name", "route", "kind", "material", "from", "to", "site", "customer", "enabled"),
    *("length", "width", "height", "thickness", "opens", "closes", "window", "z", *PLACE),
}


def role_of(key: str) -> str:
    """Where several columns have one role, their keys are like `demand #3`."""
    return key.partition(" #")[0]


@dataclass(frozen=True)
class Table:
    body: Grid
    header: list[str] | None
    places: dict[str, int]
    """Where each known column was found."""
    decimal: str | None = None
    schema: Schema = _UNDECLARED
    chosen: frozenset[str] = frozenset()
    """The roles whose columns the user named."""
    ignored: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.body)

    @property
    def source(self) -> str:
        return self.body.source

    @property
    def width(self) -> int:
        return max(self.body.width, len(self.header or ()))

    def has(self, *columns: str) -> bool:
        return all(column in self.places for column in columns)

    def where(self, row: int) -> str:
        return self.body.where(row)

    def declared(self, column: str) -> Column:
        return self.schema.by_role[role_of(column)]

    def header_at(self, place: int) -> str:
        return self.header[place] if self.header and place < len(self.header) else ""

    def header_of(self, column: str) -> str:
        return self.header_at(self.places[column]) if self.has(column) else ""

    def with_column(self, column: str, place: int) -> "Table":
        return replace(self, places=self.places | {column: place})

    def without(self, *columns: str) -> "Table":
        """Those columns then count as unused."""
        return replace(self, places={key: at for key, at in self.places.items() if key not in columns})

    def _is_free(self, place: int) -> bool:
        return place not in self.places.values() and place not in self.ignored

    def select(self, rows: np.ndarray) -> "Table":
        return replace(self, body=self.body.select(rows))

    def by_position(self, *columns: str) -> "Table":
        """Name the columns from the left, for a table without a header. Those that the user placed stay."""
        free = [place for place in range(self.width) if self._is_free(place)]
        unplaced = [column for column in columns if column not in self.places]
        return replace(self, places=dict(zip(unplaced, free, strict=False)) | self.places)

    def with_names(self) -> "Table":
        """Under any header, a first column that has no other use holds the names."""
        return self if self.has("name") or not self._is_free(0) else self.by_position("name")

    def unused(self) -> dict[int, str]:
        """The headers of the columns without a meaning, by position. Ignored ones are left out."""
        header = self.header or [f"column {place + 1}" for place in range(self.width)]
        return {place: name for place, name in enumerate(header) if name and self._is_free(place)}

    def need(self, *columns: str) -> None:
        for column in columns:
            if column not in self.places:
                found = (
                    f"the headers are {', '.join(self.header)[:200]}" if self.header else "it has no header"
                )
                key = self.schema.key
                remedy = f"Rename one, or set {key}.{column} to its header or 0-based position"
                if column in ("x", "y") and not any(map(self.has, PLACE)):
                    # Naming x confirms the plane, so degrees would then pass without a warning.
                    remedy += f". For degrees, set {key}.latitude and {key}.longitude instead"
                raise InputError(f"{self.source}: has no column for {column}; {found}. {remedy}")

    def cells(self, column: str | int) -> pa.Array:
        if isinstance(column, str):
            self.need(column)
        place = self.places[column] if isinstance(column, str) else column
        cells = self.body.column(place)
        if isinstance(column, str):
            self._check_errors(column, cells)
            self._check_merged(column, place, cells)
        return cells

    def _check_errors(self, column: str, cells: pa.Array) -> None:
        if not pc.any(pc.or_(pc.starts_with(cells, "#"), pc.starts_with(cells, "Err:"))).as_py():
            return
        if (row := pc.index(pc.match_substring_regex(cells, ERROR_VALUE), True).as_py()) >= 0:
            fault = f"{self.where(row)}: {self._label(column)} {error_fault(cells[row].as_py())}"
            require(column == "name", fault)
            warn(fault)

    def _check_merged(self, column: str, place: int, cells: pa.Array) -> None:
        """A value merged down a column holds for each row, unless it could be their total."""
        for row, _, address in self.body.merged_cells(place, place + 1):
            cell = cells[row].as_py()
            where = f"{self.where(row)}: {self._label(column)} is in the merged cells {address}"
            require(cell or column == "name", f"{where}: unmerge them, and give each column its own value")
            require(
                column in _NEVER_TOTALS or not looks_numeric(cell),
                f"{where}, whose {cell[:40]} could be a total or hold for each row: "
                "unmerge them, and give each row its own value",
            )

    def _label(self, column: str | int) -> str:
        if isinstance(column, int):
            return f"column {column + 1}"
        return column if role_of(column) == column else self.header_of(column)

    def texts(self, column: str | int) -> list[str]:
        return self.cells(column).to_pylist()

    def numeral_cells(self, column: str | int) -> pa.Array:
        label = self._label(column)
        cells = self.cells(column)
        try:
            return plain_numerals(cells, self.body, self.decimal, lambda row: f"{self.where(row)}: {label}")
        except InputError as error:
            advice = str(error).replace("problem.columns.decimal", f"{self.schema.key}.decimal")
            raise InputError(advice) from None

    def numerals(self, column: str | int) -> list[str]:
        """Like `texts`, but numbers have a decimal point and no separators: for exact sizes and times."""
        return self.numeral_cells(column).to_pylist()

    def numbers(
        self,
        column: str | int,
        low: float = -LARGEST_NUMBER,
        high: float = LARGEST_NUMBER,
        default: float | None = None,
    ) -> np.ndarray:
        """Finite float64 values. `default` stands for empty cells and for a missing column."""
        if default is not None and isinstance(column, str) and not self.has(column):
            return np.full(len(self), float(default))
        cells = self.numeral_cells(column)
        values = floats(cells)
        allowed = (values >= low) & (values <= high)
        if default is not None:
            empty = pc.equal(cells, "").to_numpy(zero_copy_only=False)
            values[empty] = default
            allowed[empty] = True
        if not allowed.all():
            row = int(allowed.argmin())
            reason = number_fault(cells[row].as_py(), values[row], low, high)
            raise InputError(f"{self.where(row)}: {self._label(column)} {reason}")
        return values

    def names(self, column: str = "name") -> list[str] | None:
        """None without the column. A row with no name is known by its number, from 1."""
        if not self.has(column):
            return None
        return [name or str(number) for number, name in enumerate(self.texts(column), 1)]

    def points(self) -> tuple[np.ndarray, bool]:
        """The `PLACE` columns, and whether they are latitude and longitude rather than x and y."""
        points, geographic = self._points()
        self.refuse_totals(points)
        return points, geographic

    def refuse_totals(self, values: np.ndarray) -> None:
        if self.has("name"):
            refuse_totals(self.source, Names(self.cells("name")), values)

    def coordinates(self) -> tuple[np.ndarray, bool]:
        """Like `points`, with z in the plane if there is one, and with no search for a row of sums."""
        points, geographic = self._points()
        has_z = self.has("z") and not geographic
        return np.column_stack([points, self.numbers("z")]) if has_z else points, geographic

    def _points(self) -> tuple[np.ndarray, bool]:
        first, second = ("x", "y") if self.has("x", "y") else ("latitude", "longitude")
        if self.has(first, second) and self.places[first] == self.places[second]:
            header = dict(enumerate(self.header or ())).get(self.places[first]) or "the point"
            cells = self.cells(first)
            return joined_points(
                cells, header, first == "x", self.source, lambda row: f"{self.where(row)}: {header}"
            )
        if self.has("x", "y") or not (self.has("latitude") or self.has("longitude")):
            require(
                not self.has("latitude", "longitude"),
                f"{self.source}: has both x, y and latitude, longitude: "
                "choose by naming a pair, as in problem.columns.x=x problem.columns.y=y",
            )
            points = np.column_stack([self.numbers("x"), self.numbers("y")])
            warn_of_mixed_units([self.header_of(axis) for axis in "xyz" if self.has(axis)], self.source)
            return points, False
        return np.column_stack(
            [self._degrees("latitude", -90, 90), self._degrees("longitude", -180, 360)]
        ), True

    def _degrees(self, column: str, low: float, high: float) -> np.ndarray:
        cells = self.cells(column)
        if not has_angles(cells):
            return self.numbers(column, low, high)
        values = angles(
            cells, "NS" if column == "latitude" else "EW", lambda row: f"{self.where(row)}: {column}"
        )
        if (is_off := (values < low) | (values > high)).any():
            row = int(is_off.argmax())
            raise InputError(
                f"{self.where(row)}: {column} {number_fault(cells[row].as_py(), values[row], low, high)}"
            )
        return values


def read_table(
    source: object, known: Synonyms, chosen: Mapping[str, Any] | None = None, key: str = "problem.columns"
) -> Table:
    """The binder's first step, by the exact headers alone.

    `chosen` is the setting `key`: headers or positions by column, and the `HINTS`.
    """
    require_columns(key, chosen)
    chosen = {column: value for column, value in (chosen or {}).items() if value is not None}
    for column in chosen:
        require_choice(f"{key} key", column, [*known, *HINTS])
    sheet = chosen.pop("sheet", None)
    decimal = chosen.pop("decimal", None)
    unwanted = listed(chosen.pop("ignore", None))
    if decimal is not None:
        require_choice(f"{key}.decimal", decimal, STYLES)
    grid = as_grid(source, sheet).without_titles()
    header_row = find_header_row(grid, known, chosen)
    header, body = (None, grid) if header_row is None else header_and_body(grid, header_row)
    ignored = _ignored_places(header or [], grid.width, unwanted, key)
    places = find_columns(header or [], grid, known, chosen, ignored, key)
    if PLACE.keys() <= known.keys() and not PLACE.keys() & places.keys():
        places = _with_coordinates(places, header, body, chosen, ignored)
    return Table(body, header, places, decimal, chosen=frozenset(chosen), ignored=ignored)


def _ignored_places(header: list[str], width: int, unwanted: list[Any], key: str) -> tuple[int, ...]:
    places = []
    for column in unwanted:
        found = places_named(header, column)
        # The command line gives a position in a list as text.
        position = int(column) if isinstance(column, str) and re.fullmatch("[0-9]{1,9}", column) else column
        if not found and is_position(position, width):
            found = [position]
        note_ignored(key, column, bool(found))
        places += found
    return tuple(dict.fromkeys(places))


def _with_coordinates(
    places: dict[str, int],
    header: list[str] | None,
    body: Grid,
    chosen: Mapping[str, Any],
    ignored: tuple[int, ...],
) -> dict[str, int]:
    """A column called location may hold the points rather than the names."""
    taken = [place for column, place in places.items() if column != "name" or column in chosen]
    found = find_coordinates(header, body, [*taken, *ignored])
    return {column: place for column, place in places.items() if place not in found.values()} | found


def header_and_body(grid: Grid, header_row: int, *, all_headed: bool = False) -> tuple[list[str], Grid]:
    header = grid.row(header_row)
    body = grid.select(slice(header_row + 1, None))
    require(len(body), f"{grid.where(header_row)}: there are no rows below the header")
    require_headed(header, body, all_headed)
    return header, body


def require_headed(header: list[str], body: Grid, all_headed: bool = False) -> None:
    """Cells beyond the header may be remarks, but commas and spaces also part a value by mistake."""
    if (all_headed or body.delimiter in (",", " ")) and body.width > len(header):
        row = int(np.argmax(body.lengths > len(header)))
        raise InputError(
            f"{body.where(row)}: has {body.lengths[row]} cells, but the header has {len(header)}: "
            f"put quotation marks round a value that holds the separator, or add the missing header"
        )
