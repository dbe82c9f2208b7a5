"""A driver's timetable, to print and in the report."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from skerry.formats.pages import write_page
from skerry.formats.svg import Element, element
from skerry.problems.roads.doubts import shown_gap
from skerry.problems.roads.network import Roads
from skerry.problems.routing.own_columns import Details, OwnColumns, own_cells

SHEETS = "route_sheets.html"
MOST_STOPS_ON_SHEETS = 3000
"""Beyond this, nobody prints them, and the pages would be slow to write and to open."""
STYLE = """
.sheet header { display: flex; flex-wrap: wrap; gap: 2mm 6mm; justify-content: space-between }
.sheet header svg { max-width: 100%; height: auto }
.sheet dl { display: grid; grid-template-columns: fit-content(50%) 1fr; gap: 0.5mm 4mm; margin: 0 }
.sheet dl { align-content: start; align-items: baseline; flex: 1 1 60mm }
.sheet dt, .sheet small { color: #555; unicode-bidi: isolate }
.sheet dt, .sheet dd { margin: 0; overflow-wrap: anywhere; white-space: pre-line }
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
    details: Details
    faults: Sequence[str] = ()


class Sheet(NamedTuple):
    title: str
    facts: Details
    lines: Sequence[Line]
    map: Element | None = None
    faults: Sequence[str] = ()


def place_details(columns: OwnColumns, roads: Roads | None, row: int) -> Details:
    """The user's own cells, and the part of the way that the times leave out."""
    details = own_cells(columns, row)
    if roads and (gap := shown_gap(roads.gaps[row])):
        details.append(("off the road", gap))
    return details


def sheet_markup(sheet: Sheet) -> Element:
    """Without its title, except in the table's head, which a browser repeats on each printed page."""
    facts = [
        part
        for name, fact in sheet.facts
        if fact
        for part in (element("dt", name), element("dd", element("bdi", fact)))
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
    """Addresses and notes get the whole width, below the figures.

    Each keeps its own direction, or a phone number beside Arabic or Hebrew would be shown in reverse.
    """
    what = element("td", element("b", line.what), class_="what")
    figures = (_cell(line.figures.get(name, "")) for name in columns)
    rows = [element("tr", _cell(line.number), what, *figures)]
    more = [
        element("span", element("small", name), "\N{NO-BREAK SPACE}", element("bdi", text), " ")
        for name, text in line.details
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
