"""A table whose columns are found by their headers. All problems read their tables through it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skerry.islands.errors import InputError, require, require_choice
from skerry.problems.files.grid import Grid, grid_of_rows, looks_numeric, read_grid
from skerry.problems.files.numerals import STYLES, plain_numerals
from skerry.problems.files.tokens import floats, number_fault
from skerry.problems.files.totals import refuse_totals
from skerry.problems.files.workbooks import cell_text

Synonyms = Mapping[str, Sequence[str]]
"""For each column that a problem knows, its other headers, the preferred ones first."""

NAME: Synonyms = {
    "name": ("label", "city", "stop", "customer", "site", "location", "place", "town", "id", "node", "code")
}
PLACE: Synonyms = {
    "x": ("x coord", "x coordinate", "coord x", "pos x", "easting"),
    "y": ("y coord", "y coordinate", "coord y", "pos y", "northing"),
    "latitude": ("lat", "緯度"),
    "longitude": ("lon", "lng", "long", "経度"),
}
LARGEST_NUMBER = 1e100
_HINTS = ("sheet", "decimal")
_HEADER_WITHIN = 30


@dataclass(frozen=True)
class Table:
    body: Grid
    header: list[str] | None
    places: dict[str, int]
    """Where each known column was found."""
    decimal: str | None = None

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

    def select(self, rows: np.ndarray) -> "Table":
        return replace(self, body=self.body.select(rows))

    def by_position(self, *columns: str) -> "Table":
        """Name the columns from the left, for a table without a header. Those that the user placed stay."""
        free = [place for place in range(self.width) if place not in self.places.values()]
        unplaced = [column for column in columns if column not in self.places]
        return replace(self, places=dict(zip(unplaced, free, strict=False)) | self.places)

    def need(self, *columns: str) -> None:
        for column in columns:
            if column not in self.places:
                found = (
                    f"the headers are {', '.join(self.header)[:200]}" if self.header else "it has no header"
                )
                raise InputError(
                    f"{self.source}: has no column for {column}; {found}. "
                    f"Rename one, or set problem.columns.{column} to its header or 0-based position"
                )

    def _cells(self, column: str | int) -> pa.Array:
        if isinstance(column, str):
            self.need(column)
        return self.body.column(self.places[column] if isinstance(column, str) else column)

    def _label(self, column: str | int) -> str:
        return column if isinstance(column, str) else f"column {column + 1}"

    def texts(self, column: str | int) -> list[str]:
        return self._cells(column).to_pylist()

    def _numerals(self, column: str | int) -> pa.Array:
        label = self._label(column)
        return plain_numerals(
            self._cells(column), self.body, self.decimal, lambda r: f"{self.where(r)}: {label}"
        )

    def numerals(self, column: str | int) -> list[str]:
        """Like `texts`, but numbers have a decimal point and no separators: for exact sizes and times."""
        return self._numerals(column).to_pylist()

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
        cells = self._numerals(column)
        values = floats(cells)
        allowed = (values >= low) & (values <= high)
        if default is not None:
            empty = pc.equal(cells, "").to_numpy(zero_copy_only=False)
            values[empty], allowed[empty] = default, True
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
        if self.has("name"):
            refuse_totals(self.source, self.texts("name"), points)
        return points, geographic

    def _points(self) -> tuple[np.ndarray, bool]:
        if self.has("x", "y") or not (self.has("latitude") or self.has("longitude")):
            require(
                not self.has("latitude", "longitude"),
                f"{self.source}: has both x, y and latitude, longitude: "
                "choose by naming a pair, as in problem.columns.x=x problem.columns.y=y",
            )
            return np.column_stack([self.numbers("x"), self.numbers("y")]), False
        return np.column_stack(
            [self.numbers("latitude", -90, 90), self.numbers("longitude", -180, 360)]
        ), True


def read_table(source: object, known: Synonyms, chosen: Mapping[str, Any] | None = None) -> Table:
    """`source` is a path, a `Grid`, a data frame, a dict of columns, or a list of rows or dicts.

    `chosen` is `problem.columns`: headers or positions by column, and the hints `sheet` and `decimal`.
    """
    require(
        isinstance(chosen, Mapping | None), "problem.columns is a mapping: write problem.columns.x=HEADER"
    )
    chosen = {key: value for key, value in (chosen or {}).items() if value is not None}
    for key in chosen:
        require_choice("problem.columns key", key, [*known, *_HINTS])
    sheet, decimal = chosen.pop("sheet", None), chosen.pop("decimal", None)
    if decimal is not None:
        require_choice("problem.columns.decimal", decimal, STYLES)
    grid = as_grid(source, sheet).without_titles()
    header_row = _header_row(grid, known, chosen)
    if header_row is None:
        return Table(grid, None, _places([], grid, known, chosen), decimal)
    header, body = grid.row(header_row), grid.select(slice(header_row + 1, None))
    require(len(body), f"{grid.where(header_row)}: there are no rows below the header")
    if grid.delimiter in (",", " ") and body.width > len(header):
        row = int(np.argmax(body.lengths > len(header)))
        raise InputError(
            f"{body.where(row)}: has {body.lengths[row]} cells, but the header has {len(header)}: "
            f"put quotation marks round a value that holds {grid.delimiter!r}, or add the missing header"
        )
    return Table(body, header, _places(header, grid, known, chosen), decimal)


def as_grid(source: Any, sheet: object = None) -> Grid:
    if isinstance(source, Grid):
        return source
    if hasattr(source, "__arrow_c_stream__"):
        source = pa.table(source).to_pydict()
    if isinstance(source, Mapping):
        sizes = {len(column) if hasattr(column, "__len__") else -1 for column in source.values()}
        require(len(sizes) == 1 and sizes != {-1}, "the table's columns must be lists of one length")
        source = [list(source), *zip(*source.values(), strict=True)]
    if not isinstance(source, list | tuple | np.ndarray):
        return read_grid(source, sheet)
    if len(source) and all(isinstance(row, Mapping) for row in source):
        header = list(dict.fromkeys(key for row in source for key in row))
        source = [header, *([row.get(key) for key in header] for row in source)]
    rows = (row if isinstance(row, list | tuple | np.ndarray) else [row] for row in source)
    return grid_of_rows(([cell_text(cell) for cell in row] for row in rows), "the table")


def _plain(header: object) -> str:
    """Without case, accents, punctuation, or a unit in brackets."""
    text = unicodedata.normalize("NFKD", str(header)[:200]).casefold()
    return re.sub(r"[\W_]", "", re.sub(r"(?<=.)[(\[].*[)\]]", "", text))


def _header_row(grid: Grid, known: Synonyms, chosen: Mapping[str, Any]) -> int | None:
    words = {_plain(word) for column, others in known.items() for word in (column, *others)}
    words |= {_plain(header) for header in chosen.values() if isinstance(header, str)}
    best, most, last_text = None, 0, None
    for number in range(min(len(grid), _HEADER_WITHIN)):
        row = grid.row(number)[:1000]
        matches, numeric = sum(_plain(cell) in words for cell in row), any(map(looks_numeric, row))
        # One match beside numbers is more likely a place called X.
        if matches > max(most, numeric):
            best, most = number, matches
        if numeric and 2 * len(row) > min(grid.width, 1000) + 1:
            break
        if not numeric and last_text is None:
            last_text = number
    if best is None and last_text is not None and len(grid) > 1 and not any(map(looks_numeric, grid.row(0))):
        return last_text
    return best


def _places(header: list[str], grid: Grid, known: Synonyms, chosen: Mapping[str, Any]) -> dict[str, int]:
    plain = [_plain(cell) for cell in header]
    places: dict[str, int] = {}

    def find(word: object, column: str) -> int | None:
        found = [place for place, cell in enumerate(header) if cell == word and column in chosen]
        found = found or [place for place, cell in enumerate(plain) if cell == _plain(word) and cell]
        found = [place for place in found if column in chosen or place not in places.values()]
        require(
            len(found) < 2,
            f"{grid.source}: {len(found)} columns could be {column}: "
            f"rename one, or set problem.columns.{column} to a 0-based position",
        )
        return found[0] if found else None

    for column, word in chosen.items():
        is_position = isinstance(word, int) and not isinstance(word, bool) and 0 <= word < grid.width
        place = word if is_position else find(word, column)
        if place is None:
            raise InputError(
                f"{grid.source}: problem.columns.{column}={word} is none of the headers {header[:30]}"
            )
        places[column] = place
    # Naming one pair of coordinates sets the other aside.
    pairs = ({"x", "y"}, {"latitude", "longitude"})
    aside = next((b for a, b in (pairs, pairs[::-1]) if a & chosen.keys() and not b & chosen.keys()), set())
    for rank in range(1 + max(map(len, known.values()), default=0)):
        for column, others in known.items():
            wanted = column not in places and column not in aside and rank <= len(others)
            if wanted and (place := find((column, *others)[rank], column)) is not None:
                places[column] = place
    return places
