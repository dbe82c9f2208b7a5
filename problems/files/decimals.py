"""Decimal sizes as whole numbers of one step, so that three cuts of 0.1 fit 0.3."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from skerry.islands.errors import InputError, require

MOST_PLACES = 9
LARGEST_SIZE = 10**15

_DECIMAL = re.compile(r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,3})?")
_FRACTION = re.compile(r"(?:(\d{1,9})[ -])?(\d{1,9})/([1-9]\d{0,8})")


def exact(value: object, where: str) -> Fraction:
    """The number as it was written: 0.1, "0.1", "1e3" or "12 3/8". `where` names it in an error."""
    if isinstance(value, Fraction):
        number = value
    else:
        # Fifteen digits is what a spreadsheet shows; the rest of a float is rounding noise.
        number = _parse(f"{value:.15g}" if isinstance(value, float) else str(value).strip(), where)
    require(abs(number) <= LARGEST_SIZE, f"{where} is larger than {LARGEST_SIZE:.0e}: use a larger unit")
    require(
        10**MOST_PLACES % number.denominator == 0,
        f"{where} is {value}, which has more than {MOST_PLACES} decimal places: round it",
    )
    return number


def _parse(text: str, where: str) -> Fraction:
    if _DECIMAL.fullmatch(text):
        return Fraction(Decimal(text))
    if parts := _FRACTION.fullmatch(text):
        return int(parts[1] or 0) + Fraction(int(parts[2]), int(parts[3]))
    raise InputError(f"{where} is {text[:40]!r}, which is not a number: write it like 12.5 or 12 1/2")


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
