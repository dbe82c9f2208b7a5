"""A table of numbers from row to column, with or without labels."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from skerry.islands.support.errors import InputError, require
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
from skerry.problems.files.cells.errors import is_error_value
from skerry.problems.files.formats.tokens import LARGEST_NUMBER
from skerry.problems.files.opening import as_grid
from skerry.problems.files.tables.grid import Grid, looks_numeric
from skerry.problems.files.tables.legs import find_legs, legs_matrix

# A label may be like 1A or 5 m, so only plain units show a cost.
_WITH_UNIT = re.compile(r"[$€£¥] ?\d[\d.,]*|\d[\d.,]*\s?(km|mi|miles|min|mins|[$€£])")
RAGGED = "its rows differ in length, and spaces do not show which cells are empty: write inf in those"


def read_matrix(
    source: object,
    hints: Mapping[str, Any] | None = None,
    *,
    square: bool,
    low: float = -LARGEST_NUMBER,
    barred: bool = False,
    prefer: str = "distance",
) -> Matrix:
    """`hints` is `problem.columns`. With `barred`, an empty, NA or infinite cell is infinite.

    A square matrix gets a zero diagonal, and columns in row order. It may be given as one triangle, or as a
    list of legs; `prefer` chooses between a list's distance and time.
    """
    hints = {key: value for key, value in (hints or {}).items() if value is not None}
    grid = as_grid(source, hints.get("sheet")).without_titles()
    grid = without_size_line(grid) if square else grid
    if not square:
        matrix, is_missing = _read(grid, hints, False, low, barred)
    elif (legs := find_legs(grid, hints, prefer)) is not None:
        return legs_matrix(legs, low, barred)
    else:
        matrix, is_missing = _read(grid, hints, True, low, barred)
        warn_of_markers(matrix.values, grid.source)
    warn_of_missing(is_missing, grid.source, matrix.row_names, matrix.column_names)
    return matrix


def without_size_line(grid: Grid) -> Grid:
    """Many files state the number of places on a line of its own."""
    rest = grid.select(slice(1, None))
    is_square = len(rest) > 1 and (rest.lengths == len(rest)).all()
    return rest if is_square and grid.row(0) == [str(len(rest))] else grid


def read_rectangle(grid: Grid, hints: Mapping[str, Any]) -> tuple[Matrix, np.ndarray]:
    """With barred pairs, and which of them are merely missing, for a caller that knows which cells matter."""
    return _read(grid, hints, False, -LARGEST_NUMBER, True)


def _read(
    grid: Grid, hints: Mapping[str, Any], square: bool, low: float, barred: bool
) -> tuple[Matrix, np.ndarray]:
    body, first, width, rows, columns = _frame(grid, square)

    def where(cell: int) -> str:
        return f"{body.where(cell // width)}: column {cell % width + first + 1}"

    if merged := body.merged_cells(first, first + width):
        row, place, address = merged[0]
        fault = f"is in the merged cells {address}: unmerge them, and give each pair its own cost"
        raise InputError(f"{where(row * width + place - first)} {fault}")
    cells, _ = cost_numerals(body.block(first, first + width), grid, hints.get("decimal"), where)
    values, is_missing = (each.reshape(-1, width) for each in parse_costs(cells))
    if not square:
        require_costs(values, cells, where, low, barred)
        return Matrix(values, rows, columns), is_missing
    if rows and columns and set(rows).isdisjoint(columns):
        # A data frame numbers the side that was given no labels.
        positions = [str(place) for place in range(width)]
        rows, columns = (None if side == positions else side for side in (rows, columns))
    own = _own_columns(grid, rows, columns, width)
    is_missing = _complete_square(values, is_missing, own, grid)
    require_costs(values, cells, where, low, barred)
    return Matrix(values[:, own].copy(order="C"), rows or columns, rows or columns), is_missing[:, own]


def _frame(grid: Grid, square: bool) -> tuple[Grid, int, int, list[str] | None, list[str] | None]:
    """The rows of values, their first column and their width, and the labels of the rows and columns."""
    has_header, has_labels = _labelling(grid, square)
    body = grid.select(slice(int(has_header), None))
    first = int(has_labels)
    width = max(grid.width - first, len(body) if square else 0)
    require(len(body) and width, f"{grid.source}: the matrix has no values")
    require(
        not square or grid.width - first in (len(body), len(body) - 1),
        f"{grid.source}: has {len(body)} rows of {grid.width - first} values, but the matrix must be square",
    )
    columns = grid.row(0)[-width:] if has_header else None
    require(
        columns is None or len(columns) == width,
        f"{grid.where(0)}: has {len(columns or ())} headers for {width} columns",
    )
    return body, first, width, body.column(0).to_pylist() if has_labels else None, columns


def _complete_square(values: np.ndarray, is_missing: np.ndarray, own: np.ndarray, grid: Grid) -> np.ndarray:
    """Clear the diagonal, and mirror a triangle. Returns the cells that are still missing."""
    diagonal = np.arange(len(own)), own
    is_aligned = len(np.unique(values[diagonal][np.isfinite(values[diagonal])])) <= 1
    values[diagonal] = 0
    is_missing[diagonal] = False
    if not is_missing.any():
        return is_missing
    require(
        is_aligned,
        f"{grid.source}: has empty cells and a diagonal of differing values, so its rows may be shifted: "
        "give every row in full, with 0 on the diagonal and inf for a barred leg",
    )
    below = np.tri(len(own), k=-1, dtype=bool)
    is_in_order = len(own) > 2 and np.array_equal(own, diagonal[0])
    for half in (below.T,) if grid.delimiter == " " else (below.T, below):
        if is_in_order and is_missing[half].all():
            values[half] = values.T[half]
            return is_missing & is_missing.T
    require(grid.delimiter != " " or np.ptp(grid.lengths[1:]) == 0, f"{grid.source}: {RAGGED}")
    return is_missing


def is_value(cell: str) -> bool:
    return looks_numeric(cell) or is_barring(cell) or is_error_value(cell) or bool(_WITH_UNIT.fullmatch(cell))


def _labelling(grid: Grid, square: bool) -> tuple[bool, bool]:
    """Whether there are labels along the top and down the side. The corner may be a blank diagonal."""
    top = grid.row(0)
    side = grid.select(slice(1, None)).column(0).to_pylist()
    header = len(top) > 1 and 2 * sum(not is_value(cell) for cell in top[1:]) >= len(top)
    labels = 2 * sum(map(is_value, side)) < len(side)
    if header or labels:
        is_numbered = not top[0] or (square and len(grid) == grid.width)
        return header or is_numbered, labels or is_numbered
    # With numbers for labels, a blank corner tells them from a diagonal that is blank throughout.
    blank_diagonal = square and len(grid) > 1 and not any(map(looks_numeric, grid.row(1)[1:2]))
    is_corner = not looks_numeric(top[0]) and (square or not top[0] or not is_barring(top[0]))
    if is_corner and (not blank_diagonal or (len(grid) > 2 and top[1:] == side != [])):
        return True, True
    if not square and len(top) > 5 and top in (list(map(str, range(at, at + len(top)))) for at in (0, 1)):
        return True, False
    is_headed = square and len(grid) == grid.width + 1 and len(top) == grid.width and all(top)
    return is_headed, square and len(grid) == grid.width - 1


def _own_columns(grid: Grid, rows: list[str] | None, columns: list[str] | None, size: int) -> np.ndarray:
    if rows is None or columns is None or rows == columns:
        return np.arange(size)
    # Only as loosely as is needed, since 01 and 1 may be two places.
    for spelling in (str.casefold, loose):
        if set(rows) != set(columns):
            rows = list(map(spelling, rows))
            columns = list(map(spelling, columns))
    place = {name: number for number, name in enumerate(columns)}
    for number, name in enumerate(rows):
        require(
            name in place, f"{grid.where(number + 1)}: no column is headed {name!r}: label both ways alike"
        )
    require(len(set(rows)) == size, f"{grid.source}: labels repeat and differ in order: give each its own")
    return np.array([place[name] for name in rows])
