"""Reads millions of places a block at a time, in little more memory than the result takes.

The start of the file goes through the ordinary reader, which settles what the columns mean. Arrow then
parses each block straight to numbers. A block that it does not take goes through the ordinary reader too,
which reads it or names the fault.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from skerry.islands.support.errors import InputError, require
from skerry.islands.support.spreading import on_threads
from skerry.problems.files.cells.names import Names
from skerry.problems.files.cells.numerals import proven_style
from skerry.problems.files.formats.blocks import (
    MOST_LARGE_BYTES,
    MOST_PLACES,
    Block,
    parsed_columns,
    text_blocks,
)
from skerry.problems.files.formats.delimited import grid_of_text
from skerry.problems.files.formats.parquet import batch_rows, column_texts, parquet_faults
from skerry.problems.files.formats.text import MOST_BYTES, too_large
from skerry.problems.files.formats.tokens import LARGEST_NUMBER
from skerry.problems.files.tables.grid import Grid, gathered, grid_of_rows, trimmed_grid
from skerry.problems.files.tables.table import Table, require_headed
from skerry.problems.files.tables.totals import refuse_totals
from skerry.problems.tsp.blocks import end_to_end

_HEAD_ROWS = 10_000
_MOST_COLUMNS = 100
_BATCH_ROWS = 2**18
_RANGES = {"latitude": (-90, 90), "longitude": (-180, 360)}

Placer = Callable[[Grid], Table | None]
"""Gives the start of a table its columns, or None if it is no table of places."""


class LargeTable(NamedTuple):
    head: Table
    points: np.ndarray
    """As `Table.points` gives them, with z if there is one."""
    geographic: bool
    names: Names | None


class _Part(NamedTuple):
    points: np.ndarray
    geographic: bool
    names: pa.Array | None


def read_large_text(path: Path, place: Placer) -> LargeTable | None:
    blocks = text_blocks(path)
    first = next(blocks)
    grid = grid_of_text(first.text(str(path)), str(path))
    try:
        if (placed := place(grid)) is None:
            return None
        head = replace(placed, decimal=placed.decimal or proven_style(grid.cells))
        part = _ordinary_part(head)
    except InputError:
        # Later rows may settle a doubt, if the ordinary reader can take them all.
        if path.stat().st_size <= MOST_BYTES:
            return None
        raise
    parsed = on_threads(lambda block: (block, _regular_part(head, grid, block)), blocks)
    return _joined(head, (regular or _irregular_part(head, grid, block) for block, regular in parsed), part)


def _regular_part(head: Table, grid: Grid, block: Block) -> _Part | None:
    is_doubtful = head.decimal is None and grid.delimiter == ";"
    if is_doubtful and b"." in block.data:
        return None
    kinds = {head.places[axis] + grid.margin: pa.float64() for axis in _axes(head)}
    if head.has("name"):
        kinds[head.places["name"] + grid.margin] = pa.string()
    data = block.data
    if b'"' in data:
        # As in the ordinary reader, a cell's lines end alike on every system.
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    columns = parsed_columns(data, grid.delimiter, kinds, head.width + grid.margin, head.decimal)
    if not columns:
        return None
    return _typed_part(head, {at - grid.margin: each for at, each in columns.items()})


def _irregular_part(head: Table, grid: Grid, block: Block) -> _Part | None:
    if not block.data.strip(b" \t\r\n\0\x1a" + grid.delimiter.encode()):
        return None
    body = grid_of_text(block.text(head.source), head.source, grid.delimiter, block.line)
    body = body.from_column(grid.margin)
    require_headed(head.header or [""] * head.width, body)
    return _ordinary_part(replace(head, body=body))


def read_large_parquet(path: Path, place: Placer) -> LargeTable | None:
    import pyarrow.parquet as pq

    with parquet_faults(str(path)), pq.ParquetFile(path) as file:
        _require_count(file.metadata.num_rows, str(path))
        groups = [file.metadata.row_group(number) for number in range(file.num_row_groups)]
        if sum(group.total_byte_size for group in groups) > MOST_LARGE_BYTES:
            raise too_large(str(path), MOST_LARGE_BYTES)
        if file.metadata.num_rows <= _HEAD_ROWS or file.metadata.num_columns > _MOST_COLUMNS:
            return None
        # Names that repeat are stored once, and may unpack to far more than the file holds.
        rows = max(256, min(_BATCH_ROWS, 2**26 * 256 // max(next(file.iter_batches(256)).nbytes, 1)))
        return _read_batches(file.iter_batches(rows), str(path), place)


def read_large_frame(frame: pa.Table, place: Placer) -> LargeTable | None:
    _require_count(len(frame), "the table")
    if len(frame) <= _HEAD_ROWS or frame.num_columns > _MOST_COLUMNS:
        return None
    return _read_batches(_combined(frame).to_batches(_BATCH_ROWS), "the table", place)


def _combined(frame: pa.Table) -> pa.Table:
    try:
        return frame.combine_chunks()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        # Arrow cannot join every kind of dictionary, so these are spelt out.
        for place, field in enumerate(frame.schema):
            if pa.types.is_dictionary(field.type):
                texts = [column_texts(field.name, chunk) for chunk in frame[place].chunks]
                frame = frame.set_column(place, field.name, pa.chunked_array(texts, pa.string()))
        return frame.combine_chunks()


def _read_batches(batches: Iterable[pa.RecordBatch], source: str, place: Placer) -> LargeTable | None:
    rest = iter(batches)
    first = next(rest)
    start = first.slice(0, _HEAD_ROWS)
    head = place(grid_of_rows(itertools.chain([first.schema.names], batch_rows(start)), source))
    if head is None or head.header != [name.strip() for name in first.schema.names]:
        return None

    def parts() -> Iterator[_Part | None]:
        row = 2
        for batch in itertools.chain([first], rest):
            yield _batch_part(head, batch, row)
            row += len(batch)

    return _joined(head, parts())


def _batch_part(head: Table, batch: pa.RecordBatch, first_row: int) -> _Part | None:
    columns = {place: _plain(batch.schema.names[place], batch[place]) for place in head.places.values()}
    if part := _typed_part(head, columns):
        return part
    rows = [(number, row) for number, row in enumerate(batch_rows(batch), first_row) if "".join(row).strip()]
    if not rows:
        return None
    return _ordinary_part(replace(head, body=trimmed_grid(*gathered(rows), head.source, "").from_column(0)))


def _plain(name: str, column: pa.Array) -> pa.Array:
    """Numbers and text as they are, and anything else as the ordinary reader spells it."""
    if column.type == pa.float32():
        return column.cast(pa.string()).cast(pa.float64())
    if pa.types.is_integer(column.type) or column.type in (pa.float64(), pa.string(), pa.large_string()):
        return column
    return pa.array(column_texts(name, column), pa.string())


def _axes(table: Table) -> list[str]:
    if table.has("x", "y"):
        if table.has("z"):
            return ["x", "y", "z"]
        return ["x", "y"]
    return ["latitude", "longitude"]


def _typed_part(head: Table, columns: dict[int, pa.Array]) -> _Part | None:
    """None unless every value is beyond doubt."""
    axes = []
    for axis in _axes(head):
        column = columns[head.places[axis]]
        low, high = _RANGES.get(axis, (-LARGEST_NUMBER, LARGEST_NUMBER))
        if not (pa.types.is_integer(column.type) or pa.types.is_floating(column.type)):
            return None
        axes.append(column.to_numpy(zero_copy_only=False).astype(np.float64, copy=False))
        if not (len(column) and low <= axes[-1].min() and axes[-1].max() <= high):
            return None
    names = None
    if head.has("name"):
        names = columns[head.places["name"]].cast(pa.string()).fill_null("")
    return _Part(np.column_stack(axes), not head.has("x", "y"), names)


def _ordinary_part(table: Table) -> _Part:
    points, geographic = table.coordinates()
    return _Part(points, geographic, table.cells("name") if table.has("name") else None)


def _joined(head: Table, parts: Iterable[_Part | None], first: _Part | None = None) -> LargeTable:
    geographic = head.coordinates()[1]
    kept = []
    count = 0
    size = 0
    for part in filter(None, itertools.chain([first], parts)):
        require(
            part.geographic == geographic,
            f"{head.source}: mixes degrees with other coordinates: use one system",
        )
        kept.append(part)
        count = count + len(part.points)
        if part.names is not None:
            size += part.names.nbytes
        _require_count(count, head.source)
        if size > MOST_LARGE_BYTES:
            raise too_large(head.source, MOST_LARGE_BYTES)
    points = end_to_end([part.points for part in kept])
    names = None
    if head.has("name"):
        names = Names.of_cells([part.names for part in kept])
    if names is not None:
        refuse_totals(head.source, names, points)
    return LargeTable(head, points, geographic, names)


def _require_count(count: int, source: str) -> None:
    require(count <= MOST_PLACES, f"{source}: has more than {MOST_PLACES:,} rows, the limit")
