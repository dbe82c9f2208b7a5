"""The cells of one sheet, as the user sees them."""

import datetime
import inspect
import io
import re
import zipfile
from dataclasses import replace
from typing import Any

from skerry.islands.support.errors import InputError, require, require_choice
from skerry.problems.common.wording import counted
from skerry.problems.files.cells.errors import is_error_value
from skerry.problems.files.formats.spreadsheets.marks import (
    MOST_SHEET_CELLS,
    Cell,
    Marks,
    column_number,
    is_open_document,
    read_marks,
)
from skerry.problems.files.formats.text import MOST_BYTES
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import Grid, cell_text, grid_of_rows

ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_CELL_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""")
_DAY_ZERO = datetime.datetime(1899, 12, 31)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, _OLD_EXCEL))


def sheet_grid(data: bytes, source: str, name: str | None) -> Grid:
    """The named sheet, or the only visible one that holds anything."""
    try:
        if data.startswith(ZIP):
            _check_size(data, source)
        # The library has no merged cells for this format, so its marks hold them.
        is_ods = is_open_document(data)
        sheet = _sheet(data, source, name, with_merged=not is_ods)
        values = sheet.to_python(skip_empty_area=False)
        marks = read_marks(data, sheet.name, source)
        merged = marks.merged if is_ods else [*(sheet.merged_cell_ranges or ()), *marks.merged]
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{source}: is not a workbook that can be read ({error}). Save it again") from None
    rows = _texts(values)
    _put_errors(rows, marks, source)
    _warn_of_hidden_rows(rows, marks, source)
    covered = _fill_merged(rows, merged, source)
    grid = grid_of_rows(rows, source)
    places = {(row + 1, column - grid.margin): address for (row, column), address in covered.items()}
    return replace(grid, merged=places)


def _sheet(data: bytes, source: str, name: str | None, with_merged: bool) -> Any:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if name is not None:
        require_choice("problem.columns.sheet", name, book.sheet_names)
    names = book.sheet_names if name is None else [name]
    # Older versions of the library load merged cells unasked.
    options = {}
    if "load_merged_cells" in inspect.signature(book.get_sheet_by_name).parameters:
        options["load_merged_cells"] = with_merged
    used = [sheet for each in names if (sheet := book.get_sheet_by_name(each, **options)).height]
    require(used, f"{source}: the table is empty")
    shown = {each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible}
    used = [sheet for sheet in used if sheet.name in shown] or used
    require(
        len(used) == 1,
        f"{source}: has the sheets {', '.join(sheet.name for sheet in used)}: "
        "choose one with problem.columns.sheet=NAME",
    )
    return used[0]


def _texts(values: list[list[Any]]) -> list[list[str]]:
    """The library gives a date for a moment at 00:00, so a column's other moments tell which is meant."""
    timed = {at for row in values for at, value in enumerate(row) if isinstance(value, datetime.datetime)}

    def text(column: int, value: Any) -> str:
        if isinstance(value, datetime.date):
            moment = (
                value if isinstance(value, datetime.datetime) else datetime.datetime(*value.timetuple()[:3])
            )
            # 24:00 and 25:30 are stored as the first days of the calendar.
            if moment < datetime.datetime(1900, 3, 1):
                return cell_text(moment - _DAY_ZERO)
            return cell_text(moment if column in timed else value)
        return cell_text(value).strip()

    return [[text(column, value) for column, value in enumerate(row)] for row in values]


def _put_errors(rows: list[list[str]], marks: Marks, source: str) -> None:
    if not marks.errors:
        return
    height, width = (1 + max(axis) for axis in zip(*marks.errors, strict=True))
    _require_span(height * width, source)
    rows += [[] for _ in range(height - len(rows))]
    for (row, column), error in marks.errors.items():
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = error if is_error_value(error) else "#ERROR!"


def _warn_of_hidden_rows(rows: list[list[str]], marks: Marks, source: str) -> None:
    hidden = [
        row for span in marks.hidden_rows for row in span[: max(len(rows) - span.start, 0)] if any(rows[row])
    ]
    if hidden:
        warn(
            f"{source}: {counted(len(hidden), 'hidden or filtered row')}, from row {min(hidden) + 1} on, "
            "count like the others: delete any that should not"
        )


def _fill_merged(rows: list[list[str]], merged: list[tuple[Cell, Cell]], source: str) -> dict[Cell, str]:
    """Copy each merged value down its first column. Returns the covered cells, with their ranges.

    Rows that hold nothing else stay empty: they only make a header or an entry taller.
    """
    covered: dict[Cell, str] = {}
    in_use = [any(row) for row in rows]
    width = max(map(len, rows))
    area = 0
    for (top, left), (bottom, right) in merged:
        if top >= len(rows) or left >= len(rows[top]) or not rows[top][left]:
            continue
        address = f"{_letters(left)}{top + 1}:{_letters(right)}{bottom + 1}"
        down = range(top, min(bottom + 1, len(rows)))
        across = range(left, min(right + 1, width))
        area += len(down) * len(across)
        _require_span(area, source)
        for row in (row for row in down if in_use[row]):
            rows[row] += [""] * (across.stop - len(rows[row]))
            for column in (column for column in across if (row, column) != (top, left)):
                covered[row, column] = address
                rows[row][column] = rows[top][left] if column == left else ""
    return covered


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _require_span(cells: int, source: str) -> None:
    require(
        cells <= MOST_SHEET_CELLS,
        f"{source}: a sheet spans more than {MOST_SHEET_CELLS:,} cells: clear stray ones",
    )


def _check_size(data: bytes, source: str) -> None:
    """The reader fills the whole rectangle up to the farthest cell, however few there are."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        require(unpacked <= MOST_BYTES, f"{source}: unpacks to more than {MOST_BYTES // 2**20} MB, the limit")
        for name in archive.namelist():
            content = archive.read(name)
            rows = 0
            letters = {b"A"}
            for address in _CELL_ADDRESS.finditer(content):
                letters.add(address[1])
                rows = max(rows, int(address[2]))
            _require_span(rows * max(column_number(word.decode()) for word in letters), source)
