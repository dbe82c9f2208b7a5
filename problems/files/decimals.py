"""Exact sizes: read as they were written, and counted in one step, so that three cuts of 0.1 fit 0.3."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Context
from fractions import Fraction
from numbers import Number
from typing import Any, TypeVar

from skerry.islands.errors import InputError, require
from skerry.problems.files.grid import looks_numeric
from skerry.problems.files.table import Synonyms, Table, read_table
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

MOST_PLACES = 9
LARGEST_SIZE = 10**15

_DECIMAL = re.compile(r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,3})?")
_FRACTION = re.compile(r"(?:(\d{1,9})[ -])?(\d{1,9})/([1-9]\d{0,8})")


def is_number(value: object) -> bool:
    text = str(value).strip() if isinstance(value, str | Number) else ""
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def exact(value: object, where: str) -> Fraction:
    """The number as it was written: 0.1, "0.1", "1e3" or "12 3/8". `where` names it in an error."""
    number = _parse(value, where)
    require(
        10**MOST_PLACES % number.denominator == 0,
        f"{where} is {value}, which has more than {MOST_PLACES} decimal places: round it",
    )
    return number


def _parse(value: object, where: str) -> Fraction:
    text = str(value).strip()
    if _DECIMAL.fullmatch(text):
        # Fifteen digits is what a spreadsheet shows; the rest of a float is rounding noise.
        number = Fraction(Context(prec=15).create_decimal(text))
    elif parts := _FRACTION.fullmatch(text):
        number = int(parts[1] or 0) + Fraction(int(parts[2]), int(parts[3]))
    else:
        found = f"{text[:40]!r}, which is not a number" if text else "empty"
        raise InputError(f"{where} is {found}: write it like 12.5 or 12 1/2, without a unit")
    require(abs(number) <= LARGEST_SIZE, f"{where} is larger than {LARGEST_SIZE:.0e}: use a larger unit")
    return number


def read_size(written: object, where: str) -> Fraction:
    size = exact(written, where)
    require(size > 0, f"{where} is {plain(size)}: it must be above 0")
    return size


def read_amount(written: object, where: str) -> Fraction:
    amount = exact(written, where)
    require(amount >= 0, f"{where} is {plain(amount)}: it must be 0 or more")
    return amount


def read_share(written: object, where: str) -> Fraction:
    """Unlike a size, it may be 1/3."""
    text = str(written).strip()
    share = _parse(text.removesuffix("%"), where) / (100 if text.endswith("%") else 1)
    require(share >= 0, f"{where} is {text}: it must be 0 or more")
    return share


def read_count(written: object, where: str) -> int:
    count = exact(written, where)
    require(
        count >= 0 and count.denominator == 1, f"{where} is {plain(count)}: give a whole number, 0 or more"
    )
    return int(count)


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


def unused_columns(table: Table) -> list[str]:
    """A note for the user, since such a column may be a quantity or a material that matters."""
    header = table.header or [f"column {at + 1}" for at in range(table.width)]
    unused = [name for at, name in enumerate(header) if name and at not in table.places.values()]
    return [f"{table.source}: no use is made of {', '.join(unused)[:200]}"] if unused else []


def plain(number: Fraction) -> int | float:
    """For JSON and messages: an integer where it is whole, else the nearest float."""
    return int(number) if number.denominator == 1 else float(number)


@dataclass(frozen=True)
class Scale:
    """Converts between the user's sizes and whole steps."""

    step: Fraction

    def steps(self, size: Fraction) -> int:
        """For one of the sizes that the scale was made from, or a sum of them."""
        count = size / self.step
        if count.denominator != 1:
            raise ValueError(f"{size} is not a multiple of {self.step}")
        return int(count)

    def size(self, steps: int) -> Fraction:
        return int(steps) * self.step

    def number(self, steps: int) -> int | float:
        return plain(self.size(steps))


def common_scale(sizes: Iterable[Fraction], where: str, most_steps: int = 10**9) -> Scale:
    """The largest step that divides every size. No size may come to more than `most_steps`."""
    distinct = set(sizes)
    denominator = math.lcm(*(size.denominator for size in distinct))
    step = Fraction(math.gcd(*(int(size * denominator) for size in distinct)) or 1, denominator)
    largest = max(map(abs, distinct), default=step)
    require(
        largest <= most_steps * step,
        f"{where}: sizes up to {plain(largest)} in steps of {plain(step)} need more than "
        f"{most_steps:,} steps: round the sizes to fewer decimal places",
    )
    return Scale(step)
