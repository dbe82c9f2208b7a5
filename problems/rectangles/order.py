"""What the user wants cut, in the user's own units."""

from dataclasses import dataclass
from fractions import Fraction

from skerry.islands.errors import require
from skerry.problems.files.decimals import exact, plain

MOST_ITEMS = 20_000
MOST_PIECES = 100_000


@dataclass(frozen=True)
class Item:
    name: str
    width: Fraction
    height: Fraction
    quantity: int = 1
    value: Fraction | None = None
    """None makes it worth its area."""
    may_turn: bool = True

    @property
    def worth(self) -> Fraction:
        return self.width * self.height if self.value is None else self.value

    def __str__(self) -> str:
        return f"{self.name!r} ({plain(self.width)} × {plain(self.height)})"


@dataclass(frozen=True)
class Order:
    source: str
    items: tuple[Item, ...]
    width: Fraction | None = None
    height: Fraction | None = None
    """The sheet, where the source gives one."""
    goal: str = "sheets"
    """What `problem.goal=auto` means when there is a whole sheet."""
    notes: tuple[str, ...] = ()
    """What the reader had to assume."""


def require_few_items(source: str, count: int) -> None:
    require(
        count <= MOST_ITEMS, f"{source} has {count:,} items, and the limit is {MOST_ITEMS:,}: split the order"
    )


def read_size(written: object, where: str) -> Fraction:
    size = exact(written, where)
    require(size > 0, f"{where} is {plain(size)}: a size must be above 0")
    return size


def read_quantity(written: object, where: str) -> int:
    quantity = exact(written, where)
    require(
        quantity >= 0 and quantity.denominator == 1,
        f"{where} is {plain(quantity)}: give a whole number, 0 or more",
    )
    return int(quantity)


def read_value(written: object, where: str) -> Fraction:
    value = exact(written, where)
    require(value >= 0, f"{where} is {plain(value)}: a value must be 0 or more")
    return value
