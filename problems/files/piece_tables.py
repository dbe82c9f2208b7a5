"""Tables of pieces to cut, with exact sizes and counts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from skerry.islands.errors import InputError, require
from skerry.problems.files.decimals import is_number
from skerry.problems.files.grid import looks_numeric
from skerry.problems.files.headers import Synonyms
from skerry.problems.files.table import Table, read_table
from skerry.problems.files.totals import TOTAL

Value = TypeVar("Value")
PIECE_NAME: Synonyms = {
    "name": ("label", "part", "part name", "piece", "product", "item", "description", "mark", "id", "code")
}
QUANTITY: Synonyms = {
    "quantity": (
        "qty",
        "count",
        "demand",
        "pcs",
        "pieces",
        "copies",
        "amount",
        "anzahl",
        "menge",
        "quantité",
        "数量",
    )
}


def sized_table(
    source: object, known: Synonyms, chosen: Mapping[str, Any] | None, numbers: Sequence[str], most_rows: int
) -> Table:
    """Without a header, the columns are `numbers` in that order, and a column of text is the name."""
    table = read_table(source, known, chosen)
    require(
        len(table) <= most_rows, f"{table.source}: has {len(table):,} rows, over the limit of {most_rows:,}"
    )
    if table.header is None:
        table = _by_position(table, numbers)
    for row, name in enumerate(table.names() or ()):
        if TOTAL.fullmatch(name):
            raise InputError(f"{table.where(row)}: {name!r} looks like a sum: delete the row, or rename it")
    return table


def _by_position(table: Table, numbers: Sequence[str]) -> Table:
    texts = [at for at, cell in enumerate(table.body.row(0)) if not (is_number(cell) or looks_numeric(cell))]
    if texts and texts[0] not in table.places.values():
        table = replace(table, places={"name": texts[0]} | table.places)
    return table.by_position(*numbers)


def read_column(table: Table, column: str, read: Callable[[object, str], Value]) -> list[Value]:
    cells, values = table.numerals(column), dict[str, Value]()
    for row, cell in enumerate(cells):
        if cell not in values:
            values[cell] = read(cell, f"{table.where(row)}: {column}")
    return [values[cell] for cell in cells]
