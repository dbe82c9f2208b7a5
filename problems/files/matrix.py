"""A table of numbers from row to column, with or without labels."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from skerry.islands.errors import InputError, require
from skerry.problems.files.grid import Grid, looks_numeric
from skerry.problems.files.numerals import plain_numerals
from skerry.problems.files.opening import as_grid
from skerry.problems.files.table import LARGEST_NUMBER
from skerry.problems.files.tokens import floats, number_fault


class Matrix(NamedTuple):
    values: np.ndarray
    row_names: list[str] | None
    column_names: list[str] | None


def read_matrix(
    source: object, hints: Mapping[str, Any] | None = None, *, square: bool, low: float = -LARGEST_NUMBER
) -> Matrix:
    """`hints` is `problem.columns`. A square matrix gets a zero diagonal, and columns in row order."""
    hints = hints or {}
    grid = as_grid(source, hints.get("sheet")).without_titles()
    has_header, has_labels = _labelling(grid, square)
    body, first = grid.select(slice(int(has_header), None)), int(has_labels)
    width = max(grid.width - first, len(body) if square else 0)
    require(len(body) and width, f"{grid.source}: the matrix has no values")
    require(
        not square or grid.width - first in (len(body), len(body) - 1),
        f"{grid.source}: has {len(body)} rows of {grid.width - first} values, but the matrix must be square",
    )
    row_names = body.column(0).to_pylist() if has_labels else None
    column_names = grid.row(0)[-width:] if has_header else None
    require(
        column_names is None or len(column_names) == width,
        f"{grid.where(0)}: has {len(column_names or ())} headers for {width} columns",
    )
    own_column = _own_columns(grid, row_names, column_names, width) if square else None

    def where(cell: int) -> str:
        return f"{body.where(cell // width)}: column {cell % width + first + 1}"

    cells = plain_numerals(body.block(first, first + width), grid, hints.get("decimal"), where)
    values = floats(cells).reshape(-1, width)
    allowed = (values >= low) & (values <= LARGEST_NUMBER)
    if own_column is not None:
        values[np.arange(width), own_column], allowed[np.arange(width), own_column] = 0, True
    if not allowed.all():
        cell = int(allowed.argmin())
        raise InputError(
            f"{where(cell)} {number_fault(cells[cell].as_py(), values.flat[cell], low, LARGEST_NUMBER)}"
        )
    if own_column is None:
        return Matrix(values, row_names, column_names)
    return Matrix(values[:, own_column].copy(order="C"), row_names or column_names, row_names or column_names)


def _labelling(grid: Grid, square: bool) -> tuple[bool, bool]:
    """Whether there are labels along the top and down the side. The corner may be a blank diagonal."""
    top, side = grid.row(0), grid.select(slice(1, None)).column(0)
    header = len(top) > 1 and 2 * sum(not looks_numeric(cell) for cell in top[1:]) >= len(top)
    labels = (
        2 * pc.sum(pc.match_substring_regex(side, r"^[+\-−.,]?[0-9][0-9.,eE+\-' ]*$"), min_count=0).as_py()
    )
    labels = labels < len(side)
    if header or labels:
        numbered_top = labels and (not top[0] or (square and len(grid) == grid.width))
        numbered_side = header and (not top[0] or (square and len(grid) == grid.width))
        return header or numbered_top, labels or numbered_side
    # With numbers for labels, a blank corner tells them from a diagonal that is blank throughout.
    blank_diagonal = square and len(grid) > 1 and not any(map(looks_numeric, grid.row(1)[1:2]))
    if not looks_numeric(top[0]) and (
        not blank_diagonal or (len(grid) > 2 and top[1:] == side.to_pylist() != [])
    ):
        return True, True
    return square and len(grid) == grid.width + 1, square and len(grid) == grid.width - 1


def _own_columns(grid: Grid, rows: list[str] | None, columns: list[str] | None, size: int) -> np.ndarray:
    if rows is None or columns is None or rows == columns:
        return np.arange(size)
    if set(rows) != set(columns):
        rows, columns = [name.casefold() for name in rows], [name.casefold() for name in columns]
    place = {name: number for number, name in enumerate(columns)}
    for number, name in enumerate(rows):
        require(
            name in place, f"{grid.where(number + 1)}: no column is headed {name!r}: label both ways alike"
        )
    require(len(set(rows)) == size, f"{grid.source}: labels repeat and differ in order: give each its own")
    return np.array([place[name] for name in rows])
