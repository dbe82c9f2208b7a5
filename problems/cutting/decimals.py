"""Numbers read exactly as they were written."""

import re
from decimal import Context
from fractions import Fraction
from numbers import Number

from skerry.islands.support.errors import InputError, require

MOST_PLACES = 9
LARGEST_SIZE = 10**15

_EXAMPLE = "12.5 or 12 1/2"
_DECIMAL = re.compile(r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,3})?")
_FRACTION = re.compile(r"(?:(\d{1,9})[ -])?(\d{1,9})/([1-9]\d{0,8})")


def is_number(value: object) -> bool:
    text = str(value).strip() if isinstance(value, str | Number) else ""
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def exact(value: object, where: str, example: str = _EXAMPLE) -> Fraction:
    """The number as it was written: 0.1, "0.1", "1e3" or "12 3/8". `where` names it in an error."""
    number = _parse(value, where, example)
    require(
        10**MOST_PLACES % number.denominator == 0,
        f"{where} is {value}, which has more than {MOST_PLACES} decimal places: round it",
    )
    return number


def _parse(value: object, where: str, example: str = _EXAMPLE) -> Fraction:
    text = str(value).strip()
    if _DECIMAL.fullmatch(text):
        # Fifteen digits is what a spreadsheet shows; the rest of a float is rounding noise.
        number = Fraction(Context(prec=15).create_decimal(text))
    elif parts := _FRACTION.fullmatch(text):
        number = int(parts[1] or 0) + Fraction(int(parts[2]), int(parts[3]))
    else:
        found = f"{text[:40]!r}, which is not a number" if text else "empty"
        raise InputError(f"{where} is {found}: write it like {example}, without a unit")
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
    count = exact(written, where, "4")
    require(
        count >= 0 and count.denominator == 1, f"{where} is {plain(count)}: give a whole number, 0 or more"
    )
    return int(count)


def plain(number: Fraction) -> int | float:
    """For JSON and messages: an integer where it is whole, else the nearest float."""
    return int(number) if number.denominator == 1 else float(number)
