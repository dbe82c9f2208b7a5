"""Writes the tables of deliveries and of suppliers."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from skerry.islands.contracts.problem import Export
from skerry.problems.files.writing import inert_texts, write_csv, write_rows

_MOST_ROUNDED_ROWS = 20_000


def table_export(name: str, columns: Callable[[], Mapping[str, Any]]) -> Export:
    def export(folder: Path) -> None:
        table = columns()
        count = len(next(iter(table.values())))
        if count > _MOST_ROUNDED_ROWS:
            _write_long(folder / name, table, count)
        else:
            write_csv(folder / name, list(table), zip(*map(_cells, table.values()), strict=True))

    return export


def _write_long(path: Path, table: Mapping[str, Any], count: int) -> None:
    """Many times quicker, but with all 17 digits, and with names in quotes."""
    columns = [_column(cells) for cells in table.values()]

    def block(start: int, stop: int) -> list[np.ndarray | pa.Array]:
        """A slice of an Arrow array would take the whole column along to an actor."""
        return [column.take(np.arange(start, stop)) for column in columns]

    with path.open("wb") as file:
        file.write(f"{','.join(table)}\n".encode())
        write_rows(file, count, block)


def _column(cells: Any) -> np.ndarray | pa.Array:
    if isinstance(cells[0], str):
        return inert_texts(pa.array(list(cells), pa.string()))
    return np.asarray(cells)


def _cells(column: Any) -> list[Any]:
    values = column.tolist() if isinstance(column, np.ndarray) else column
    return [_numeral(value) if isinstance(value, float) else value for value in values]


def _numeral(value: float) -> float | str:
    """To the 15 digits that a spreadsheet holds. Whole numbers lose their point, and NaN is left blank."""
    if math.isnan(value):
        return ""
    value = float(f"{value:.15g}")
    return int(value) if value.is_integer() else value
