"""The two ends of each window in a table, before they are put on one time line."""

import functools
import math
import re
from dataclasses import dataclass

from skerry.islands.support.errors import InputError
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.table import Table
from skerry.problems.routing.clock import (
    DAY,
    LARGEST_TIME,
    NOON,
    Moment,
    normalised,
    parse_moment,
    plain_time,
)
from skerry.problems.routing.units import BLANKS, header_unit

End = Moment | float | None
"""None is open."""
Pair = tuple[str, str]

_ALL_DAY = {"all day", "24/7", "24h", "24 h"}
_BETWEEN = re.compile(r"\s*(?:[-–—~〜/]|\b(?:to|until|till|bis|and)\b)\s*")
_AND = re.compile(r"(?i)[;,&|\n]|\b(?:and|or|und)\b")
_ONE_END = re.compile(
    r"(?:(before|by|until|till|<=?|≤|[-–])|after|from|>=?|≥) ?(.+)|(.+?) ?(?:[-–]|onwards?)"
)
_RANGE = re.compile(r"(\d\d?):(\d\d) ?[-–—] ?(\d\d?):(\d\d)")
_FOUR_DIGITS = re.compile(r"([012]?\d)([0-5]\d)")


@dataclass
class Window:
    table: Table
    row: int
    label: str
    """Such as "stop 'Mill'"."""
    texts: tuple[str, str]
    ends: list[End]

    def where(self, end: int) -> str:
        verb = ("opens", "closes")[end]
        return f"{self.table.where(self.row)}: {self.label} {verb} at {self.texts[end][:40]!r}"

    def unit(self, end: int) -> float | None:
        """The minutes in the unit that this end's header names."""
        column = ("opens", "closes")[end]
        return header_unit(self.table, column if self.table.has(column) else "window")


def read_window_cells(table: Table, names: list[str], noun: str, several: bool = False) -> list[Window]:
    """One for each row. With `several`, a cell may list more, and those follow."""
    texts, further = _texts(table, several)
    rows = [*range(len(texts)), *(row for row, _ in further)]
    texts += [pair for _, pair in further]
    if _are_four_digit_times([text for pair in set(texts) for text in pair]):
        texts = [(_with_colon(opens), _with_colon(closes)) for opens, closes in texts]
    windows = []
    parse = functools.cache(_parse_ends)
    for row, pair in zip(rows, texts, strict=True):
        ends, took_half = parse(*pair)
        window = Window(table, row, f"{noun} {names[row]!r}", pair, list(ends))
        for end, value in enumerate(ends):
            if isinstance(value, float) and math.isnan(value):
                raise InputError(f"{window.where(end)}: write a number, or a time such as 9:30 or 2:15 PM")
        if took_half and table.has("opens", "closes"):
            warn(f"{table.source}: some times lack AM or PM, and take it from the window's other end: add it")
        windows.append(window)
    return windows


def _texts(table: Table, several: bool) -> tuple[list[Pair], list[tuple[int, Pair]]]:
    opens, closes = (
        table.numerals(end) if table.has(end) else [""] * len(table) for end in ("opens", "closes")
    )
    pairs = list(zip(opens, closes, strict=True))
    further = []
    split = functools.cache(_split)
    for row, text in enumerate(table.texts("window") if table.has("window") else ()):
        if all(map(_is_open, pairs[row])):
            listed = _with_semicolons(text)
            ends = split(normalised(listed))
            if ends is None and several:
                parts = [split(part) for part in map(normalised, _AND.split(listed)) if part]
                if parts and all(part and any(part) for part in parts):
                    ends = parts[0]
                    further += [(row, part) for part in parts[1:] if part]
            if ends is None and not table.has("opens", "closes"):
                more = "with semicolons between several" if several else "and give only one"
                raise InputError(
                    f"{table.where(row)}: write the window {text[:40]!r} like 9:00-11:30, {more}"
                )
            if ends is None:
                warn(f"{table.source}: a window such as {text[:40]!r} is not used: write it like 9:00-11:30")
            pairs[row] = ends or pairs[row]
    return pairs, further


def _with_semicolons(text: str) -> str:
    """8:00-12:00 / 14:00-18:00 is two windows, and not one whose ends have offsets from UTC."""
    if text.count(":") < 4 or _RANGE.sub("", text).strip(" /+"):
        return text
    ranges = list(_RANGE.finditer(text))
    if all((int(each[1]), each[2]) < (int(each[3]), each[4]) for each in ranges):
        return "; ".join(each[0] for each in ranges)
    return text


def _is_open(text: str) -> bool:
    return text.lower() in BLANKS


def _split(text: str) -> tuple[str, str] | None:
    """Dates and offsets hold dashes too, so the cut is the first that leaves a time on each side."""
    if _is_open(text) or text in _ALL_DAY:
        return "", ""
    text = text.removeprefix("between ")
    for mark in _BETWEEN.finditer(text):
        opens = text[: mark.start()].removeprefix("from ")
        closes = text[mark.end() :]
        ends, _ = _parse_ends(opens, closes)
        is_read = not any(isinstance(end, float) and math.isnan(end) for end in ends)
        if opens and closes and is_read:
            return opens, closes
    if one := _ONE_END.fullmatch(text):
        time = one[2] or one[3]
        if parse_moment(time) or plain_time(time) is not None:
            return ("", time) if one[1] else (time, "")
    return None


def _are_four_digit_times(texts: list[str]) -> bool:
    """A plain number has no leading zero, so 0930 shows that 1400 is a time of day too."""
    filled = [text for text in texts if not _is_open(text)]
    return all(map(_FOUR_DIGITS.fullmatch, filled)) and any(
        len(text) == 4 and text[0] == "0" for text in filled
    )


def _with_colon(text: str) -> str:
    return _FOUR_DIGITS.sub(r"\1:\2", text)


def _parse_ends(opens: str, closes: str) -> tuple[tuple[End, End], bool]:
    """NaN stands for what cannot be read. Also say whether an end took PM from the other."""
    texts = (opens, closes)
    ends = [_parse_end(text, end) for end, text in enumerate(texts)]
    took_half = False
    for end, other in ((0, ends[1]), (1, ends[0])):
        if not isinstance(other, Moment):
            continue
        bare = re.fullmatch(r"(\d\d?)(?:\.(\d\d))?", texts[end])
        if (
            bare
            and not other.days
            and (other.has_half or texts[1 - end].endswith(("h", "uhr")))
            and ends[end] is not None
        ):
            ends[end] = parse_moment(f"{bare[1]}:{bare[2] or '00'}") or math.nan
        own = ends[end]
        if other.has_half and isinstance(own, Moment) and own.may_lack_half:
            minutes = _nearest_half(own.minutes, other.minutes, end)
            ends[end] = own._replace(minutes=minutes, has_half=True, may_lack_half=False)
            took_half = minutes != own.minutes
    first, second = ends
    if isinstance(first, Moment) and isinstance(second, Moment) and first.days and not second.days:
        days = first.days if second.minutes >= first.minutes else tuple(day and day + 1 for day in first.days)
        second = second._replace(
            days=(days[0], days[1]), offset=first.offset if second.offset is None else second.offset
        )
    return (first, second), took_half


def _parse_end(text: str, end: int) -> End:
    if _is_open(text):
        return None
    number = plain_time(text)
    if number is None:
        return parse_moment(text) or math.nan
    return None if (number >= LARGEST_TIME if end else number == 0) else number


def _nearest_half(minutes: float, other: float, end: int) -> float:
    """In the half of the day that gives the shorter window, so 1:00 - 2:00 PM is one hour long."""
    sign = 1 if end else -1
    return min(minutes % NOON, minutes % NOON + NOON, key=lambda own: sign * (own - other) % DAY or DAY)
