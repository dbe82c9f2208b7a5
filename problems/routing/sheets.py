"""A driver's timetable, to print and in the report."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from skerry.formats.pages import write_page
from skerry.formats.svg import Element, element
from skerry.problems.routing.clock import LARGEST_TIME, show_time

SHEETS = "route_sheets.html"
MOST_STOPS_ON_SHEETS = 3000
"""Beyond this, nobody prints them, and the pages would be slow to write and to open."""
STYLE = """
.sheet header { display: flex; flex-wrap: wrap; gap: 2mm 6mm; justify-content: space-between }
.sheet header svg { max-width: 100%; height: auto; max-height: 75mm }
.sheet dl { display: grid; grid-template-columns: auto auto; gap: 0.5mm 4mm; align-content: start; margin: 0 }
.sheet dl { align-items: baseline; max-width: 70mm }
.sheet dt, .sheet small { color: #555 } .sheet dd { margin: 0; overflow-wrap: anywhere }
.sheet table { border-collapse: collapse; width: 100%; margin-top: 3mm; font-variant-numeric: tabular-nums }
.sheet thead, .sheet tbody { border-bottom: 0.2mm solid #999; break-inside: avoid }
.sheet tbody:not(.stop) { background: #eef0f2 }
.sheet th, .sheet td { border: 0; padding: 0.8mm 1.5mm; vertical-align: top }
.sheet th, .sheet td { text-align: right; white-space: pre }
.sheet th { white-space: normal; vertical-align: bottom }
.sheet .what { text-align: left; white-space: normal; width: 100%; min-width: 30mm; overflow-wrap: anywhere }
.sheet .more { text-align: left; white-space: pre-line; padding-top: 0; overflow-wrap: anywhere }
.sheet .more span { margin-right: 3mm }
.sheet .fault { color: #b02a37; font-weight: bold }
"""
_PRINT_STYLE = """
@page { margin: 12mm }
body { font: 10pt/1.3 sans-serif; margin: 0 auto; padding: 0 2mm; max-width: 190mm }
tbody { print-color-adjust: exact }
h1 { font-size: 16pt; margin: 0 0 3mm; overflow-wrap: anywhere }
section + section { break-before: page }
@media screen { section { padding: 6mm 0; overflow-x: auto } }
"""


class Line(NamedTuple):
    kind: str
    """`stop`, or any other word for what is no delivery."""
    number: str
    what: str
    figures: Mapping[str, str]
    """By their headers. A column without any is left off."""
    details: Mapping[str, str] = {}
    faults: Sequence[str] = ()


class Sheet(NamedTuple):
    title: str
    facts: Mapping[str, str]
    lines: Sequence[Line]
    map: Element | None = None
    faults: Sequence[str] = ()


def shown_moment(time: float, clock: bool) -> str:
    """Nobody drives to the second."""
    return show_time(round(time, 0 if clock else 2), clock)


def shown_duration(time: float, clock: bool) -> str:
    if not clock:
        return shown_amount(time)
    hours, minutes = divmod(round(time), 60)
    return f"{hours} h {minutes:02d} min" if hours else f"{minutes} min"


def shown_amount(amount: float) -> str:
    if 0 < abs(amount) < 1:
        return f"{amount:.3g}"
    return f"{amount:,.2f}".rstrip("0").rstrip(".")


def shown_window(opens: float, closes: float, clock: bool) -> str:
    if closes >= LARGEST_TIME:
        return f"from {shown_moment(opens, clock)}" if opens else ""
    if not opens:
        return f"by {shown_moment(closes, clock)}"
    return f"{shown_moment(opens, clock)}–{shown_moment(closes, clock)}"


def time_figures(arrival: float, wait: float, departure: float, window: str, clock: bool) -> dict[str, str]:
    is_noticed = round(wait, 0 if clock else 2) > 0
    return {
        "arrive": shown_moment(arrival, clock),
        "wait": shown_duration(wait, clock) if is_noticed else "",
        "leave": shown_moment(departure, clock),
        "window": window,
    }


def sheet_markup(sheet: Sheet) -> Element:
    """Without its title, except in the table's head, which a browser repeats on each printed page."""
    facts = [
        part
        for name, fact in sheet.facts.items()
        if fact
        for part in (element("dt", name), element("dd", fact))
    ]
    header = element("header", element("dl", "", *facts), sheet.map or "")
    faults = (element("p", fault, class_="fault") for fault in sheet.faults)
    every = dict.fromkeys(name for line in sheet.lines for name in line.figures)
    columns = [name for name in every if any(line.figures.get(name) for line in sheet.lines)]
    heads = element(
        "tr",
        element("th", "#"),
        element("th", sheet.title, class_="what"),
        *(element("th", name) for name in columns),
    )
    rows = (_rows(line, columns) for line in sheet.lines)
    table = element("table", element("thead", heads), *rows)
    return element("div", header, *faults, table, class_="sheet")


@functools.lru_cache(4096)
def _cell(text: str) -> Element:
    """Most times and amounts come up again and again."""
    return element("td", text)


def _rows(line: Line, columns: list[str]) -> Element:
    """Addresses and notes get the whole width, below the figures."""
    what = element("td", element("b", line.what), class_="what")
    figures = (_cell(line.figures.get(name, "")) for name in columns)
    rows = [element("tr", _cell(line.number), what, *figures)]
    more = [
        element("span", element("small", name), f"\N{NO-BREAK SPACE}{text} ")
        for name, text in line.details.items()
        if text
    ]
    more += [element("div", fault, class_="fault") for fault in line.faults]
    if more:
        rows.append(element("tr", _cell(""), element("td", *more, colspan=1 + len(columns), class_="more")))
    return element("tbody", *rows, class_=line.kind)


def write_sheets(path: Path, sheets: Iterable[Sheet]) -> None:
    """Each starts on a new page."""
    pages = (element("section", element("h1", sheet.title), sheet_markup(sheet)) for sheet in sheets)
    write_page(path, "Route sheets", STYLE + _PRINT_STYLE, pages)


def report_style() -> list[Element]:
    """What the report needs before any sheet."""
    link = element("a", SHEETS, href=SHEETS)
    return [
        element("style", Element(STYLE)),
        element("p", "The version to print is ", link, ".", class_="quiet"),
    ]
