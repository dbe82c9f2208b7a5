"""A TSPLIB file of millions of nodes, read a block at a time."""

import itertools
import re
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from skerry.islands.support.errors import InputError, require
from skerry.islands.support.spreading import on_threads
from skerry.problems.files.formats.blocks import MOST_PLACES, Block, parsed_columns, text_blocks
from skerry.problems.files.formats.text import MOST_BYTES, opened, too_large
from skerry.problems.files.formats.tokens import LARGEST_NUMBER, Tokens
from skerry.problems.files.formats.tsplib import Nodes, TsplibFile, require_node_lines
from skerry.problems.tsp.blocks import end_to_end

_NODES = re.compile(rb"(?im)^[ \t]*NODE_COORD_SECTION[ \t:]*\r?\n(?=\s*([-+0-9][^\n]*))")
_HEADING = re.compile(rb"(?m)^[ \t]*(?:[A-Za-z_]+[ \t]*:|(?i:\w+_SECTION|EOF)\b|\x1a|\0)")
_DIMENSION = re.compile(rb"(?im)^[ \t]*DIMENSION[ \t]*:[ \t]*([0-9]{1,12})")
# The ordinary reader takes this many, also with names or over several lines each.
_FEW_NODES = 2_000_000


class _Part(NamedTuple):
    ids: np.ndarray
    points: np.ndarray


def read_large_tsplib(path: Path) -> TsplibFile | None:
    """None unless the nodes come near the start, with a line each."""
    blocks = text_blocks(path)
    source = str(path)
    first = next(blocks).data
    start = _NODES.search(first)
    if start is None or (width := len(start[1].split())) not in (3, 4):
        return None
    header = first[: start.end()]
    stated = _DIMENSION.search(first, 0, start.end())
    too_many = f"{source}: has more than {MOST_PLACES:,} nodes, the limit"
    require(not stated or int(stated[1]) <= MOST_PLACES, too_many)
    delimiter = "\t" if b"\t" in start[1] else " "
    first_line = 1 + header.count(b"\n")
    parts = []
    count = 0
    rest = bytearray()
    lines = 0
    after_header = itertools.chain([Block(first[start.end() :], first_line)], blocks)
    for block, nodes in on_threads(
        lambda each: (each, _regular_nodes(each.data, delimiter, width)), after_header
    ):
        if rest:
            rest += block.data
            if len(rest) > MOST_BYTES:
                raise too_large(source, MOST_BYTES)
            continue
        if nodes is None:
            heading = _HEADING.search(block.data)
            data = block.data
            if heading:
                data = block.data[: heading.start()]
            rest += block.data[len(data) :]
            lines = block.line + data.count(b"\n") - first_line
            try:
                nodes = _irregular_nodes(Block(data, block.line), source, width)
            except InputError:
                if stated and int(stated[1]) <= _FEW_NODES:
                    return None
                raise
        parts.append(nodes)
        count += len(nodes.ids)
        require(count <= MOST_PLACES, too_many)
    ids = end_to_end([part.ids for part in parts])
    points = end_to_end([part.points for part in parts])
    listed = Nodes(ids, points, lines, partial(_where, path, first_line))
    return TsplibFile(Block(header + rest, 1).text(source), source, listed)


def _where(path: Path, first_line: int, row: int) -> str:
    """Only a fault needs a node's line, so the file is read again for it."""
    with opened(path) as stream:
        lines = itertools.islice(enumerate(stream, 1), first_line - 1, None)
        filled = (number for number, line in lines if line.strip())
        return f"{path}, line {next(itertools.islice(filled, row, None), first_line)}"


def _regular_nodes(data: bytes, delimiter: str, width: int) -> _Part | None:
    # Arrow would take a number in quotation marks, as it does in a table.
    if b'"' in data:
        return None
    parsed = parsed_columns(data, delimiter, dict.fromkeys(range(width), pa.float64()), width)
    columns = [column.to_numpy() for column in (parsed or {}).values()]
    is_sound = columns and all(np.abs(column).max(initial=0) <= LARGEST_NUMBER for column in columns)
    if not is_sound:
        return None
    return _Part(columns[0], np.column_stack(columns[1:]))


def _irregular_nodes(block: Block, source: str, width: int) -> _Part:
    tokens = Tokens(block.text(source) if block.data.strip() else "", source, block.line)
    require_node_lines(tokens, width - 1)
    values = tokens.numbers(tokens.remaining, "NODE_COORD_SECTION", -LARGEST_NUMBER, LARGEST_NUMBER)
    rows = values.reshape(-1, width)
    return _Part(rows[:, 0], rows[:, 1:])
