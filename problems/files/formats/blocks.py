"""Large text files, in blocks of whole lines."""

import io
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from skerry.islands.support.errors import require
from skerry.problems.files.formats.delimited import LONGEST_LINE
from skerry.problems.files.formats.text import decode, decoded, opened, tidied, too_large
from skerry.problems.files.scope import chosen_encoding

MOST_PLACES = 20_000_000
MOST_LARGE_BYTES = 2**30
FIRST_BLOCK_BYTES = 2**18
BLOCK_BYTES = 2**22
_MOST_LINES_IN_CELL = 100


class Block(NamedTuple):
    data: bytes
    line: int
    """That of its first byte."""

    def text(self, source: str) -> str:
        try:
            return tidied(self.data.decode(), source, self.line)
        except UnicodeDecodeError:
            return decode(self.data, source, self.line)


def text_blocks(path: Path) -> Iterator[Block]:
    """The first is small, for a look at the format. None ends inside a quoted cell.

    A chosen encoding is turned into UTF-8. Otherwise the bytes stay as they are until their text is needed,
    since a file may be joined from several, or be damaged only in a column that is never read.
    """
    for block in _raw_blocks(path):
        if chosen_encoding():
            text = decoded(block.data, str(path), block.line)
            yield Block(text.encode(errors="replace"), block.line)
        else:
            yield block


def _raw_blocks(path: Path) -> Iterator[Block]:
    with opened(path) as stream:
        size = 0
        line = 1
        wanted = FIRST_BLOCK_BYTES
        while data := stream.read(wanted):
            data += (tail := stream.readline(LONGEST_LINE))
            if b'"' in data and data.count(b'"') % 2:
                data += _rest_of_quotation(stream)
            last = line + int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
            require(
                len(tail) < LONGEST_LINE and (data.endswith(b"\n") or not stream.read(1)),
                f"{path}, line {last}: is longer than {LONGEST_LINE // 2**20} MB, the limit",
            )
            size += len(data)
            if max(size, path.stat().st_size) > MOST_LARGE_BYTES:
                raise too_large(str(path), MOST_LARGE_BYTES)
            require(last <= 2 * MOST_PLACES, f"{path}: has more than {2 * MOST_PLACES:,} lines, the limit")
            if line > 1 and not data[:1].isascii():
                # Only a file can begin with a byte-order mark, so no parser may find one at a block's start.
                yield Block(b"\n" + data, line - 1)
            else:
                yield Block(data, line)
            line = last
            wanted = BLOCK_BYTES


def _rest_of_quotation(stream: io.BufferedIOBase) -> bytes:
    """The odd mark may also stand for inches, so the search for its partner is short."""
    lines: list[bytes] = []
    while len(lines) < _MOST_LINES_IN_CELL and (line := stream.readline(LONGEST_LINE)):
        lines.append(line)
        if line.count(b'"') % 2 or len(line) == LONGEST_LINE:
            break
    return b"".join(lines)


def parsed_columns(
    data: bytes, delimiter: str, kinds: Mapping[int, pa.DataType], width: int, decimal: str | None = None
) -> dict[int, pa.Array] | None:
    """The columns at these places. None unless the lines are regular and `width` cells long."""
    is_plain = b"\0" not in data and delimiter.isascii()
    # Arrow would let an open quotation run to the end.
    if not is_plain or (b'"' in data and data.count(b'"') % 2):
        return None
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(
                column_names=list(map(str, range(width))), use_threads=False, block_size=len(data) + 1
            ),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(
                column_types={str(place): kind for place, kind in kinds.items()},
                include_columns=list(map(str, kinds)),
                null_values=[],
                decimal_point="," if decimal == "comma" else ".",
            ),
        )
    except pa.ArrowInvalid:
        return None
    return {place: table[str(place)].combine_chunks() for place in kinds}
