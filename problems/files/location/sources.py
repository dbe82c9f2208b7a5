"""Opens an instance that may be a table or a benchmark's text, and reads places from either."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from skerry.islands.errors import InputError, require
from skerry.problems.files.grid import Grid, looks_numeric, typed_grid
from skerry.problems.files.location.checks import LARGEST
from skerry.problems.files.location.geometry import Surface
from skerry.problems.files.table import NAME, PLACE, Synonyms, Table, as_grid
from skerry.problems.files.text import decode, read_bytes
from skerry.problems.files.tsplib import TsplibFile

CUSTOMER_COLUMNS: Synonyms = {
    "name": ("customer name", "customer", *NAME["name"], "customer id", "client", "store", "需要先"),
    **PLACE,
    "demand": ("demands", "weight", "quantity", "qty", "amount", "volume", "population", "要求量", "需要"),
}
_LEAST_PADDING = b"\0" * 4


class Points(NamedTuple):
    names: Sequence[str]
    coordinates: np.ndarray
    surface: Surface
    notes: list[str]
    """What was assumed in reading."""


def grid_or_text(source: object, columns: Mapping[str, Any]) -> Grid | str:
    """The text of a text file, and the cells of anything else."""
    sheet = columns.get("sheet")
    if not isinstance(source, str | os.PathLike):
        return as_grid(source, sheet)
    data = read_bytes(Path(source))
    if grid := typed_grid(data, str(Path(source)), sheet):
        return grid
    # Some of Holmberg's files hold the remains of another file behind their padding.
    content, padding, _ = data.partition(_LEAST_PADDING)
    if padding and content and not content.translate(None, b"0123456789. \t\r\n\x1a"):
        data = content
    return decode(data, str(source))


def row_names(count: int) -> list[str]:
    """What has no name goes by its row, from 0."""
    return [str(row) for row in range(count)]


def with_columns_placed(table: Table, *amounts: str) -> Table:
    """Without a header, columns are a name if there is one, x, y, and then `amounts`."""
    if table.header is None:
        is_named = table.has("name") or not all(map(looks_numeric, table.texts(0)))
        place = ("latitude", "longitude") if table.has("latitude") else ("x", "y")
        require(
            table.width == 2 or (is_named and table.width <= 3 + len(amounts)) or table.has(*place),
            f"{table.source}: has {table.width} column(s) and no header, so their meaning is unclear: "
            f"add a header such as name,x,y,{','.join(amounts)}",
        )
        if table.has(*place) and not is_named:
            return table
        return table.by_position(*["name"] * is_named, *place, *amounts)
    is_first_unused = not table.has("name") and 0 not in table.places.values()
    return table.by_position("name") if is_first_unused else table


def table_points(table: Table) -> Points:
    points, geographic = table.points()
    if (is_far := (np.abs(points) > LARGEST).any(axis=1)).any():
        raise InputError(f"{table.where(int(is_far.argmax()))}: a coordinate is beyond ±{LARGEST:.0e}")
    names = table.names() or row_names(len(table))
    unused = [cell for place, cell in enumerate(table.header or []) if place not in table.places.values()]
    notes = [f"columns not used: {', '.join(filter(None, unused))[:200]}"] if any(unused) else []
    coordinates = points[:, ::-1].copy() if geographic else points
    return Points(names, coordinates, Surface(geographic), notes)


def table_demand(table: Table) -> np.ndarray:
    return amounts(table, "demand") if table.has("demand") else np.ones(len(table))


def amounts(table: Table, column: str, default: float | None = None) -> np.ndarray:
    values = table.numbers(column, high=LARGEST, default=default)
    if (values < 0).any():
        row = int((values < 0).argmax())
        what = column.replace("_", " ")
        raise InputError(f"{table.where(row)}: the {what} is negative ({values[row]:g}): give 0 or more")
    return values


def tsplib_points(text: str, source: str) -> Points:
    """Distances are never rounded, since a centre may lie anywhere."""
    read = TsplibFile(text, source).instance()
    points = read.points
    if points is None or read.matrix is not None or points.shape[1] != 2:
        raise InputError(f"{source}: EDGE_WEIGHT_TYPE {read.metric} gives no points in a plane: use EUC_2D")
    require(np.abs(points).max() <= LARGEST, f"{source}: a coordinate is beyond ±{LARGEST:.0e}")
    names = read.names or [str(number) for number in range(1, len(points) + 1)]
    if read.metric == "GEO":
        is_off = (np.abs(points) > [90, 360]).any(axis=1)
        require(not is_off.any(), f"{source}: node {names[is_off.argmax()]} is not on the globe: check it")
        degrees = np.trunc(points)
        return Points(names, (degrees + (points - degrees) * 100 / 60)[:, ::-1].copy(), Surface(True), [])
    notes = [] if read.metric == "EUC_2D" else [f"distances are Euclidean, not {read.metric}"]
    return Points(names, points, Surface(False), notes)
