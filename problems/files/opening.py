"""Opens a file or Python data as cells, by its content and not by its suffix."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from skerry.islands.errors import require
from skerry.problems.files import workbooks
from skerry.problems.files.delimited import grid_of_text
from skerry.problems.files.grid import Grid, grid_of_rows
from skerry.problems.files.text import as_path, decode, read_bytes
from skerry.problems.files.workbooks import cell_text

_LEAST_PADDING = b"\0" * 4


def read_grid(source: object, sheet: object = None) -> Grid:
    path = as_path(source)
    content = grid_or_text(path, sheet)
    return grid_of_text(content, str(path)) if isinstance(content, str) else content


def _typed_grid(data: bytes, source: str, sheet: object) -> Grid | None:
    """The cells of a workbook or a Parquet file; None for anything else."""
    if data.startswith(b"PAR1"):
        return grid_of_rows(workbooks.parquet_rows(data, source), source)
    if workbooks.is_workbook(data):
        return grid_of_rows(workbooks.sheet_rows(data, source, None if sheet is None else str(sheet)), source)
    return None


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


def grid_or_text(source: object, sheet: object, *, cut_at_padding: bool = False) -> Grid | str:
    """The text of a text file, and the cells of anything else."""
    if not isinstance(source, str | os.PathLike):
        return as_grid(source, sheet)
    data = read_bytes(Path(source))
    if grid := _typed_grid(data, str(Path(source)), sheet):
        return grid
    return decode(_before_padding(data) if cut_at_padding else data, str(source))


def _before_padding(data: bytes) -> bytes:
    """Some of Holmberg's files hold the remains of another file behind their padding."""
    content = data.partition(_LEAST_PADDING)[0]
    return content if content and not content.translate(None, b"0123456789. \t\r\n\x1a") else data
