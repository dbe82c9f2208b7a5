"""The printable plan: one HTML file that a browser prints on A4 or Letter."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from skerry.formats.pages import write_page
from skerry.formats.svg import Element, element
from skerry.islands.contracts.problem import Description
from skerry.problems.cutting.purchases import Row, stock_table

_STYLE = """
@page { size: landscape; margin: 10mm }
body { font: 10pt/1.3 sans-serif; margin: 0 auto; max-width: 255mm; print-color-adjust: exact }
h1 { font-size: 16pt } h2 { font-size: 13pt; margin: 0 0 2mm } h3 { font-size: 10pt; margin: 2mm 0 1mm }
section { break-inside: avoid; padding-top: 4mm }
section.page { break-before: page; break-inside: auto }
svg { display: block }
table { border-collapse: collapse; margin-bottom: 3mm }
th, td { border-bottom: 0.2mm solid #bbb; padding: 0.3mm 4mm 0.3mm 0; text-align: left }
ol, ul { columns: 56mm; column-gap: 4mm; font-size: 8pt; margin: 0; padding: 0; list-style-position: inside }
li { break-inside: avoid } ul { list-style: none }
li span { display: block; font-style: italic; margin-left: -7mm; padding-top: 0.5mm }
ol.cuts { columns: 60mm; list-style: none } ol.cuts li { padding-left: 7mm }
li i { color: #b02a37; display: inline-block; font-style: normal; margin-left: -7mm; width: 7mm }
.key { font-size: 8pt; margin: 0 } .key b { margin-left: 3mm }
@media print { .on-screen { display: none } }
.warning { border-left: 1mm solid #b02a37; padding-left: 2mm }
"""


def html_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[Element]:
    """With its heading; nothing if there are no rows."""

    def line(tag: str, cells: Iterable[object]) -> Element:
        return element("tr", *(element(tag, "" if cell is None else str(cell)) for cell in cells))

    lines = [line("td", row) for row in rows]
    return [element("h2", title), element("table", line("th", header), *lines)] if lines else []


def stock_sections(solution: Row, sides: Sequence[str], unit: str | None) -> list[Element]:
    return [
        part
        for name, title in (("purchases", "Stock used"), ("offcuts", "Offcuts worth keeping"))
        for part in html_table(title, *stock_table(solution.get(name, []), sides, unit))
    ]


def write_plan(path: Path, description: Description, content: Iterable[Element]) -> None:
    doubts = (element("p", warning, class_="warning") for warning in description.warnings)
    labels = element("p", element("a", "Labels for the pieces", href="labels.html"), class_="on-screen")
    heading = element("h1", "Cutting plan"), element("p", description.summary), *doubts, labels
    write_page(path, "Cutting plan", _STYLE, [*heading, *content])
