"""Reads a tour to start from."""

import numpy as np
import pyarrow as pa

from skerry.islands.contracts.earlier import EarlierResult, require_solution
from skerry.islands.support.errors import InputError, require
from skerry.problems.files.binding.binder import bind
from skerry.problems.files.binding.columns import Column, Kind, Schema
from skerry.problems.files.binding.descriptive import is_key
from skerry.problems.files.binding.keys import find_rows, key_columns
from skerry.problems.files.cells.names import name_array
from skerry.problems.files.formats.delimited import grid_of_text
from skerry.problems.files.formats.json_file import read_json
from skerry.problems.files.formats.text import as_path, suffix
from skerry.problems.files.formats.tsplib import TsplibFile, is_tsplib
from skerry.problems.files.opening import as_grid, grid_or_text
from skerry.problems.files.tables.grid import Grid, looks_numeric
from skerry.problems.files.tables.headers import NAME
from skerry.problems.files.tables.table import Table
from skerry.problems.tsp.instance import Instance

_TOUR = Schema("", (Column("row", Kind.COUNT, ""), Column("name", Kind.TEXT, "", tuple(NAME["name"]))))
_MOST_MATCHED = 200_000


def read_tour(source: object, instance: Instance) -> np.ndarray:
    """0-based rows, from a list of them, a result, a TSPLIB tour, a table or a result.json."""
    if isinstance(source, EarlierResult):
        return _checked(_from_result(source, instance), instance, "problem.initial")
    if isinstance(source, list | tuple | np.ndarray):
        return _checked(source, instance, "problem.initial")
    path = as_path(source, "problem.initial")
    if suffix(path) == ".json":
        match read_json(path):
            case {"solution": {"order": list() as order}}:
                return _checked(order, instance, str(path))
        raise InputError(f"{path}: has no solution.order: give the result.json of a TSP run")
    content = grid_or_text(path, None)
    if isinstance(content, str):
        if is_tsplib(content):
            return _checked(TsplibFile(content, str(path)).tour(node_numbers(instance)), instance, str(path))
        content = grid_of_text(content, str(path))
    return _checked(_from_table(content, instance), instance, str(path))


def node_numbers(instance: Instance) -> np.ndarray:
    """What a TSPLIB tour calls each row: a TSPLIB file's own numbers, or else 1, 2, 3 and so on."""
    if instance.names and instance.metric.isupper():
        return name_array(instance.names).cast(pa.float64()).to_numpy()
    return np.arange(1.0, instance.size + 1)


def _from_result(result: EarlierResult, instance: Instance) -> list[float]:
    require_solution(result, "order", "tsp")
    if instance.names and "solution" in result.tables:
        visits = result.tables["solution"].select(["name", "row"]).slice(0, len(result.solution["order"]))
        return _from_table(as_grid(visits), instance)
    return result.solution["order"]


def _from_table(grid: Grid, instance: Instance) -> list[float]:
    path = grid.source
    table = bind(grid, _TOUR)
    if by_labels := _by_labels(table, instance):
        return by_labels
    if table.has("row"):
        return table.numbers("row").tolist()
    if table.width == 1 and not table.has("name"):
        names = [*(table.header or ()), *table.texts(0)][-max(len(table), instance.size) :]
    else:
        names = table.texts("name")
    rows = {name: row for row, name in enumerate(instance.labels())}
    require(len(rows) == instance.size, f"{path}: the instance's names repeat: give a column `row`, from 0")
    for name in names:
        require(name in rows, f"{path}: the instance has no city named {name!r}")
    return [rows[name] for name in names]


def _by_labels(table: Table, instance: Instance) -> list[float]:
    """Names come before rows, which move when the table of cities is sorted."""
    if not instance.names or len(table) < instance.size or (table.has("row") and len(table) > _MOST_MATCHED):
        return []
    labels = list(instance.names)
    for place, cells in key_columns(table, "name").items():
        if place in table.places.values() or is_key(table.header_at(place)) or not looks_numeric(cells[0]):
            rows: list[float] = [row for row in find_rows(labels, cells) if row is not None]
            if len(rows) == len(cells) and len(set(rows)) == instance.size:
                return rows
    return []


def _checked(rows: list | tuple | np.ndarray, instance: Instance, source: str) -> np.ndarray:
    require(
        isinstance(rows, np.ndarray) or all(isinstance(row, int | float | np.number) for row in rows),
        f"{source}: a tour is a list of 0-based rows",
    )
    order = np.asarray(rows).ravel()
    if len(order) == instance.size + 1 and order[0] == order[-1]:
        order = order[:-1]
    missing = np.setdiff1d(np.arange(instance.size), order)
    if len(missing):
        raise InputError(
            f"{source}: the tour leaves out city {instance.labels()[missing[0]]}: list each once"
        )
    require(len(order) == instance.size, f"{source}: has {len(order)} stops for {instance.size} cities")
    return order.astype(np.int64)
