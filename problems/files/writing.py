"""Exports in which a user's names stay text."""

import csv
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from skerry.formats.spreadsheet import inert
from skerry.islands.contracts.problem import Export
from skerry.islands.support.spreading import on_actors, on_threads

Columns = Sequence[np.ndarray | pa.Array]
_BLOCK_ROWS = 2**17


def as_exports(writers: Mapping[str, Export]) -> dict[str, Export]:
    """From functions that write one file each, by its name."""

    def export(name: str, folder: Path) -> str | None:
        return writers[name](folder / name)

    return {name: partial(export, name) for name in writers}


def inert_texts(texts: pa.Array) -> pa.Array:
    """`inert` for many names. Only those that start with neither a letter nor a digit can need it."""
    is_suspect = pc.invert(pc.utf8_is_alnum(pc.utf8_slice_codeunits(texts, 0, 1)))
    mended = pa.array(map(inert, texts.filter(is_suspect).to_pylist()), pa.string())
    return pc.replace_with_mask(texts, is_suspect, mended) if len(mended) else texts


def write_rows(
    file: BinaryIO, count: int, block: Callable[[int, int], Any], columns: Callable[[Any], Columns] = tuple
) -> None:
    """Millions of CSV rows, with NaN for an empty cell.

    `block(start, stop)` gives what an actor is sent, and there `columns` makes the rows' columns of it.
    """
    starts = range(0, count, _BLOCK_ROWS)
    blocks = on_threads(lambda start: block(start, min(start + _BLOCK_ROWS, count)), starts)
    file.writelines(on_actors(partial(_text, columns), blocks))


def _text(columns: Callable[[Any], Columns], block: Any) -> pa.Buffer:
    arrays = [_written(column) for column in columns(block)]
    table = pa.table(arrays, list(map(str, range(len(arrays)))))
    sink = pa.BufferOutputStream()
    pyarrow.csv.write_csv(table, sink, pyarrow.csv.WriteOptions(include_header=False, batch_size=2**13))
    return sink.getvalue()


def _written(column: np.ndarray | pa.Array) -> pa.Array:
    """Whole numbers are several times quicker to write as integers, and then take no exponent."""
    if not isinstance(column, np.ndarray):
        return column
    is_whole = (
        column.dtype.kind == "f" and np.abs(column).max() < 2**53 and np.array_equal(column, np.rint(column))
    )
    return pa.array(column.astype(np.int64) if is_whole else column, from_pandas=True)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(map(inert, header))
        writer.writerows(map(inert, row) for row in rows)
