"""The cells of a CSV, Excel or Parquet file, as text, before any meaning is given to them."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skerry.islands.errors import InputError, require
from skerry.problems.files import workbooks
from skerry.problems.files.text import as_path, decode, read_bytes
from skerry.problems.files.tokens import MOST_VALUES, count_words, split_lines, split_words

_DELIMITERS = "\t;|,"
_SNIFFED_LINES = 60
_ROWS_PER_BATCH = 2000
_NUMERIC = re.compile(r"[+\-−]?[.,]?\d[\d.,'’\s]*([eE][+-]?\d+)?")


def looks_numeric(cell: str) -> bool:
    return _NUMERIC.fullmatch(cell) is not None


@dataclass(frozen=True)
class Grid:
    """Rows may differ in length. Cells are trimmed, and empty rows are gone."""

    source: str
    cells: pa.Array
    starts: np.ndarray
    lengths: np.ndarray
    """Up to each row's last cell that is not empty."""
    lines: np.ndarray
    delimiter: str = ""
    """Empty where the file stores numbers as numbers."""

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, number: int) -> list[str]:
        return self.cells.slice(self.starts[number], self.lengths[number]).to_pylist()

    def column(self, place: int) -> pa.Array:
        return self.block(place, place + 1)

    def block(self, low: int, high: int) -> pa.Array:
        """Columns `[low, high)`, row by row, with empty cells where a row is short."""
        require(len(self) * (high - low) <= MOST_VALUES, f"{self.source}: has over {MOST_VALUES:,} cells")
        places = np.arange(low, high, dtype=np.int32)
        missing = places >= self.lengths[:, None]
        indices = pa.array((self.starts[:, None] + places).ravel(), mask=missing.ravel())
        return self.cells.take(indices).fill_null("")

    def select(self, rows: slice | np.ndarray) -> "Grid":
        return replace(self, starts=self.starts[rows], lengths=self.lengths[rows], lines=self.lines[rows])

    def where(self, row: int) -> str:
        return f"{self.source}, {'line' if self.delimiter else 'row'} {self.lines[row]}"

    @cached_property
    def width(self) -> int:
        return int(self.lengths.max(initial=0))

    def without_titles(self) -> "Grid":
        """Without the comments and lone pieces of text above the table."""
        for number in range(min(len(self) - 1, _SNIFFED_LINES)):
            filled = [cell for cell in self.row(number) if cell]
            lone_text = len(filled) == 1 and not looks_numeric(filled[0]) and self.width > 1
            if not lone_text and not filled[0].startswith("# "):
                return self.select(slice(number, None))
        return self.select(slice(min(len(self) - 1, _SNIFFED_LINES), None))


def read_grid(source: object, sheet: object = None) -> Grid:
    path = as_path(source)
    data = read_bytes(path)
    return typed_grid(data, str(path), sheet) or grid_of_text(decode(data, str(path)), str(path))


def typed_grid(data: bytes, source: str, sheet: object) -> Grid | None:
    """The cells of a workbook or a Parquet file; None for anything else."""
    if data.startswith(b"PAR1"):
        return grid_of_rows(workbooks.parquet_rows(data, source), source)
    if workbooks.is_workbook(data):
        return grid_of_rows(workbooks.sheet_rows(data, source, None if sheet is None else str(sheet)), source)
    return None


def grid_of_rows(rows: Iterable[list[str]], source: str) -> Grid:
    return _grid(*_gather(enumerate(rows, 1)), source, "")


def grid_of_text(text: str, source: str) -> Grid:
    if declared := re.match(r'(?i)"?sep=(.)"?\n', text):
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        delimiter = _delimiter(text)
    values = count_words(text) if delimiter == " " else text.count(delimiter) + text.count("\n")
    require(values <= MOST_VALUES, f"{source}: has more than {MOST_VALUES:,} cells, the limit")
    if '"' in text:
        return _grid(*_gather(_quoted_rows(text, delimiter, source)), source, delimiter)
    lines = split_lines(text, source)
    rows = split_words(lines) if delimiter == " " else pc.split_pattern(lines, delimiter)
    return _grid(rows, np.arange(1, len(rows) + 1), source, delimiter)


def _delimiter(text: str) -> str:
    """The first that splits nearly as many lines alike as any other, since a comma may be a decimal mark."""
    unquoted = re.sub(r'"[^"]*"', "", text[: 2**20])
    lines = [line for line in unquoted.split("\n", _SNIFFED_LINES)[:_SNIFFED_LINES] if line.strip()]
    split = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS}
    if 2 * max(split.values()) <= len(lines) and not (lines and any(mark in lines[-1] for mark in split)):
        spaced = sum(len(line.split()) > 1 and looks_numeric(line.split()[-1]) for line in lines)
        return " " if 2 * spaced >= max(1, len(lines)) else ","
    alike = {
        mark: max(Counter(line.count(mark) for line in lines if mark in line).values(), default=0)
        for mark in _DELIMITERS
    }
    return next(mark for mark in _DELIMITERS if split[mark] and alike[mark] >= 0.75 * max(alike.values()))


def _quoted_rows(text: str, delimiter: str, source: str) -> Iterator[tuple[int, list[str]]]:
    spaced = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    line = 1
    try:
        reader = csv.reader(io.StringIO(spaced), delimiter=delimiter, skipinitialspace=True, strict=True)
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"{source}, line {line}: a quotation mark is not closed properly ({error})"
        ) from None


def _gather(rows: Iterable[tuple[int, list[str]]]) -> tuple[pa.Array, np.ndarray]:
    """In batches, since Python's strings take ten times the room."""
    kind, remaining = pa.list_(pa.string()), iter(rows)
    batches, lines = [pa.array([], kind)], [np.empty(0, np.int64)]
    while batch := list(itertools.islice(remaining, _ROWS_PER_BATCH)):
        batches.append(pa.array([row for _, row in batch], kind))
        lines.append(np.array([line for line, _ in batch]))
    return pa.concat_arrays(batches), np.concatenate(lines)


def _grid(rows: pa.Array, lines: np.ndarray, source: str, delimiter: str) -> Grid:
    cells, offsets = pc.utf8_trim_whitespace(rows.flatten()), rows.offsets.to_numpy()
    filled = np.flatnonzero(pc.not_equal(cells, "").to_numpy(zero_copy_only=False))
    require(len(filled), f"{source}: the table is empty")
    filled_before = np.searchsorted(filled, offsets)
    kept = np.diff(filled_before) > 0
    starts = offsets[:-1][kept]
    # Spreadsheets often leave the first columns blank.
    starts = starts + int((filled[filled_before[:-1][kept]] - starts).min())
    lengths = filled[filled_before[1:][kept] - 1] + 1 - starts
    return Grid(source, cells, starts, lengths, lines[kept], delimiter)
