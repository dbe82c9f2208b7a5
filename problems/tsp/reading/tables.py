"""Tells a table of places from a matrix and from a list of legs, and reads it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.common.remarks import Remarks
from skerry.problems.files.binding.accounts import account
from skerry.problems.files.binding.binder import bind
from skerry.problems.files.binding.columns import Caution, Column, Kind, Schema, phrases
from skerry.problems.files.cells.costs import is_barring
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import Grid, looks_numeric
from skerry.problems.files.tables.headers import NAME
from skerry.problems.files.tables.legs import LEG_COLUMNS, find_legs, legs_matrix, legs_rather_than_places
from skerry.problems.files.tables.matrix import read_matrix, without_size_line
from skerry.problems.files.tables.places import (
    PLACE_COLUMNS,
    has_coordinates,
    warn_of_doubtful_points,
    with_columns_placed,
)
from skerry.problems.files.tables.table import Table
from skerry.problems.tsp.instance import Instance
from skerry.problems.tsp.reading.arrays import is_small_matrix

CITIES = Schema(
    "Cities of a tour",
    (
        Column(
            "name",
            Kind.TEXT,
            "Without it, a first column that has no other use.",
            tuple(NAME["name"]),
            blank="the row's number",
        ),
        *PLACE_COLUMNS,
        Column(
            "z",
            Kind.COORDINATE,
            "A third axis, beside `x` and `y`.",
            phrases("z coord, z coordinate, point z"),
        ),
    ),
    # A tour has no use for amounts such as a population, and nobody expects one.
    doubts_amounts=False,
    cautions=(
        Caution(
            "a tour has no times, but problem=tsptw has",
            phrases("window, tw, opens, closes, earliest, latest, ready, due, deadline"),
        ),
        Caution("a tour has no loads, but problem=vrp has", phrases("demand, pickup, prize")),
        Caution(
            "every row is visited, in any order",
            phrases("visit, skip, include, exclude, enabled, optional, priority, precedence"),
        ),
    ),
)
_WIDEST_TABLE_OF_PLACES = 8


def from_grid(grid: Grid, name: str, metric: str | None, columns: Mapping[str, Any]) -> Instance:
    grid = without_size_line(grid.without_titles())
    # R writes no header above the names of the rows.
    is_labelled = len(grid) == grid.width > 2 and grid.row(0) == grid.column(0).to_pylist()[1:]
    is_matrix = is_labelled or metric == "matrix" or LEG_COLUMNS.keys() & columns.keys()
    table = None if is_matrix else bind(grid, CITIES, columns)
    find = partial(find_legs, grid, columns)
    legs = find() if table is None else legs_rather_than_places(table, find)
    if legs is not None:
        values, names, _ = legs_matrix(legs, barred=True)
        remarks = Remarks(("from a list of legs",)) + account(legs)
        return Instance(name, "matrix", matrix=values, names=names, remarks=remarks)
    if table is None or _holds_matrix(table, grid, metric):
        values, names, _ = read_matrix(grid, columns, square=True, barred=True)
        return Instance(name, "matrix", matrix=values, names=names)
    table = _placed(table, metric)
    points, geographic = table.coordinates()
    table.refuse_totals(points)
    return from_points(table, points, geographic, table.names(), name, metric, columns)


def table_of_places(grid: Grid, metric: str | None, columns: Mapping[str, Any]) -> Table | None:
    """For the start of a large file. None where it may be a matrix or a list of legs."""
    if metric == "matrix" or LEG_COLUMNS.keys() & columns.keys() or len(grid) <= 2 * grid.width:
        return None
    table = bind(grid, CITIES, columns)
    if legs_rather_than_places(table, partial(find_legs, grid, columns)) is not None:
        return None
    return _placed(table, metric)


def from_points(
    table: Table,
    points: np.ndarray,
    geographic: bool,
    names: Sequence[str] | None,
    name: str,
    metric: str | None,
    columns: Mapping[str, Any],
) -> Instance:
    if geographic or metric is None:
        warn_of_doubtful_points(table, points, geographic, columns)
    remarks = account(table)
    return Instance(name, "great_circle" if geographic else "euclidean", points, names=names, remarks=remarks)


def _placed(table: Table, metric: str | None) -> Table:
    table = with_columns_placed(table, geographic=metric == "great_circle")
    if metric == "great_circle" and table.has("x", "y") and not table.has("latitude"):
        axes = {"x": "longitude", "y": "latitude"}
        return replace(table, places={axes.get(column, column): at for column, at in table.places.items()})
    return table


def _holds_matrix(table: Table, grid: Grid, metric: str | None) -> bool:
    if abs(len(grid) - grid.width) > 1:
        return False
    if table.header and len(table) > 1 and _folded(table.texts(0)) == _folded(table.header[-len(table) :]):
        return True
    if has_coordinates(table) or metric is not None:
        return False
    if not table.header and grid.width <= 3:
        rows = [grid.row(number) for number in range(len(grid))]
        if len(grid) != grid.width or not all(looks_numeric(row[0]) for row in rows):
            return not rows[0][0]
        if all(len(row) == grid.width and all(map(looks_numeric, row)) for row in rows):
            return is_small_matrix(
                grid.source, np.column_stack([table.numbers(at) for at in range(grid.width)])
            )
    if not _has_diagonal(grid):
        doubt = (
            f"{grid.source}: has no columns x and y or latitude and longitude, nor a matrix's diagonal of 0"
        )
        remedy = (
            "name the coordinates with problem.columns.x and .y, or .latitude and .longitude, "
            "or set problem.metric=matrix"
        )
        require(grid.width > _WIDEST_TABLE_OF_PLACES, f"{doubt}: {remedy}")
        warn(f"{doubt}, and is taken as a matrix: {remedy}")
    return True


def _has_diagonal(grid: Grid) -> bool:
    """Whether one value, or none, runs down from a corner, with or without labels before it."""
    rows = np.arange(len(grid))

    def is_uniform(top: int, left: int) -> bool:
        places = rows[top:] - top + left
        held = places < grid.lengths[top:]
        cells = grid.cells.take((grid.starts[top:] + places)[held]).unique().to_pylist()
        values = {cell for cell in cells if cell.strip("0.,") and not is_barring(cell)}
        # A blank diagonal may leave the last column empty.
        missing_columns = len(places) - (grid.width - left)
        return len(places) > 1 and missing_columns in (0, 1) and len(values) + missing_columns <= 1

    return any(is_uniform(top, left) for top in (0, 1) for left in (0, 1))


def _folded(names: list[str]) -> set[str]:
    return {name.casefold() for name in names}
