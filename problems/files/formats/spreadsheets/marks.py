"""What the library that reads cells passes over: error values, merged cells and hidden rows."""

import io
import itertools
import posixpath
import re
import zipfile
from dataclasses import dataclass, field

from skerry.islands.support.errors import require
from skerry.problems.files.cells.errors import UNCALCULATED
from skerry.problems.files.formats.markup import elements
from skerry.problems.files.scope import warn

MOST_SHEET_CELLS = 10_000_000
Cell = tuple[int, int]
"""A row and a column, from 0."""
_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,9})")
_WORTH_A_SCAN = re.compile(
    rb"""t=["']e["']|hidden=["'][1t]|(?:f>|<(?:\w+:)?f\b[^<>]*/>)\s*(?:</(?:\w+:)?c>|<(?:\w+:)?v\s*(?:/>|>0?<))"""
)


@dataclass
class Marks:
    errors: dict[Cell, str] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    """First and last cells, where the library does not give them."""
    hidden_rows: list[range] = field(default_factory=list)


def column_number(letters: str) -> int:
    """From 1."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def is_open_document(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return "content.xml" in archive.namelist()


def read_marks(data: bytes, sheet: str, source: str) -> Marks:
    if not data.startswith(b"PK"):
        return _xls_marks(data, sheet)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if is_open_document(data):
            return _ods_marks(archive.read("content.xml"), sheet, source)
        if "xl/workbook.xml" in archive.namelist():
            return _xlsx_marks(archive, sheet, source)
    warn(f"{source}: error values and merged cells pass for blanks in this format: save it as xlsx")
    return Marks()


def _xlsx_marks(archive: zipfile.ZipFile, sheet: str, source: str) -> Marks:
    book = list(elements(archive.read("xl/workbook.xml"), source))
    link = next(
        each.attributes["id"] for each in book if each.tag == "sheet" and each.attributes["name"] == sheet
    )
    links = elements(archive.read("xl/_rels/workbook.xml.rels"), source)
    target = next(each.attributes["Target"] for each in links if each.attributes.get("Id") == link)
    member = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()
    content = archive.read(next(name for name in archive.namelist() if name.lower() == member))
    is_stale = any(each.attributes.get("fullCalcOnLoad") in ("1", "true") for each in book)
    return _scan_xlsx_sheet(content, is_stale, source) if _WORTH_A_SCAN.search(content) else Marks()


def _scan_xlsx_sheet(content: bytes, is_stale: bool, source: str) -> Marks:
    """Rows and cells may go without addresses, and then follow the one before."""
    marks = Marks()
    row = 0
    column = 0
    value = ""
    has_formula = False
    for element in elements(content, source, 4 * MOST_SHEET_CELLS):
        if element.tag == "row":
            row = int(element.attributes.get("r", row + 1))
            column = 0
            if element.attributes.get("hidden") in ("1", "true"):
                marks.hidden_rows.append(range(row - 1, row))
        elif element.inside("c"):
            has_formula = has_formula or element.tag == "f"
            value = element.text if element.tag == "v" else value
        elif element.tag == "c" and element.parent:
            address = _ADDRESS.fullmatch(element.attributes.get("r", ""))
            kind = element.attributes.get("t")
            column = column_number(address[1]) if address else column + 1
            cell = int(address[2] if address else element.parent.attributes.get("r", row + 1)) - 1, column - 1
            if kind == "e":
                marks.errors[cell] = value or "#ERROR!"
            elif has_formula and not value and kind not in ("str", "inlineStr"):
                marks.errors[cell] = UNCALCULATED
            elif has_formula and value == "0" and is_stale:
                warn(
                    f"{source}: its formulas await calculation, and some hold 0 until then: "
                    "open it in a spreadsheet program and save it"
                )
            value = ""
            has_formula = False
    return marks


def _ods_marks(content: bytes, sheet: str, source: str) -> Marks:
    marks = Marks()
    row = 0
    column = 0
    text = ""
    for element in elements(content, source, 4 * MOST_SHEET_CELLS):
        given = element.attributes
        if element.tag == "table":
            if given.get("name") == sheet:
                return marks
            marks = Marks()
            row = 0
        elif element.tag == "table-row":
            rows = range(row, row + int(given.get("number-rows-repeated", 1)))
            if given.get("visibility") in ("collapse", "filter"):
                marks.hidden_rows.append(rows)
            row = rows.stop
            column = 0
        elif element.tag == "p" and element.inside("table-cell"):
            text = element.text
        elif element.tag in ("table-cell", "covered-table-cell") and element.parent:
            rows = range(row, row + int(element.parent.attributes.get("number-rows-repeated", 1)))
            columns = range(column, column + int(given.get("number-columns-repeated", 1)))
            if error := _ods_error(given, text):
                count = len(marks.errors) + len(rows) * len(columns)
                require(count <= MOST_SHEET_CELLS // 10, f"{source}: is full of error values: correct them")
                marks.errors |= dict.fromkeys(itertools.product(rows, columns), error)
            height, width = (int(given.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if height * width > 1:
                marks.merged.append(((row, column), (row + height - 1, column + width - 1)))
            column = columns.stop
            text = ""
    return Marks()


def _ods_error(attributes: dict[str, str], text: str) -> str | None:
    """LibreOffice stores 0 or nothing as the value of an error, and shows its code."""
    has_formula = "formula" in attributes
    if attributes.get("value-type") == "error" or (has_formula and re.match(r"#[A-Z/0]+[!?]?$|Err:", text)):
        return text or "#ERROR!"
    return UNCALCULATED if has_formula and not text and "value-type" not in attributes else None


def _xls_marks(data: bytes, sheet: str) -> Marks:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    cells = xlrd.open_workbook(file_contents=data, **options).sheet_by_name(sheet)
    errors = {
        (row, column): xlrd.error_text_from_code.get(cells.cell_value(row, column), "#ERROR!")
        for row in range(cells.nrows)
        for column, kind in enumerate(cells.row_types(row))
        if kind == xlrd.XL_CELL_ERROR
    }
    return Marks(errors, [], [range(row, row + 1) for row, info in cells.rowinfo_map.items() if info.hidden])
