"""Rows of text from the files that store typed cells: spreadsheets and Parquet."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator

from skerry.islands.errors import InputError, require, require_choice
from skerry.problems.files.text import MOST_BYTES
from skerry.problems.files.tokens import MOST_VALUES

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELL_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""")
_MOST_SHEET_CELLS = 10_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def cell_text(value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e16 else repr(float(value))
    if isinstance(value, datetime.timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def sheet_rows(data: bytes, source: str, sheet: str | None) -> Iterator[list[str]]:
    """The named sheet, or the only one that holds anything."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(_ZIP):
            _check_size(data, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None:
            require_choice("problem.columns.sheet", sheet, book.sheet_names)
        names = book.sheet_names if sheet is None else [sheet]
        used = [found for found in map(book.get_sheet_by_name, names) if found.height]
        require(used, f"{source}: the table is empty")
        require(
            len(used) == 1,
            f"{source}: has the sheets {', '.join(found.name for found in used)}: "
            "choose one with problem.columns.sheet=NAME",
        )
        rows = used[0].to_python(skip_empty_area=False)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{source}: is not a workbook that can be read ({error}). Save it again") from None
    return ([cell_text(cell) for cell in row] for row in rows)


def _check_size(data: bytes, source: str) -> None:
    """The reader fills the whole rectangle up to the farthest cell, however few there are."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        require(unpacked <= MOST_BYTES, f"{source}: unpacks to more than {MOST_BYTES // 2**20} MB, the limit")
        for name in archive.namelist():
            content, rows, letters = archive.read(name), 0, {b"A"}
            for address in _CELL_ADDRESS.finditer(content):
                letters.add(address[1])
                rows = max(rows, int(address[2]))
            columns = max(sum((c - 64) * 26**p for p, c in enumerate(word[::-1])) for word in letters)
            require(
                rows * columns <= _MOST_SHEET_CELLS,
                f"{source}: a sheet spans more than {_MOST_SHEET_CELLS:,} cells: clear stray ones",
            )


def parquet_rows(data: bytes, source: str) -> Iterator[list[str]]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(data))
        groups = [file.metadata.row_group(number) for number in range(file.num_row_groups)]
        require(
            file.metadata.num_rows * file.metadata.num_columns <= MOST_VALUES
            and sum(group.total_byte_size for group in groups) <= MOST_BYTES,
            f"{source}: has more than {MOST_VALUES:,} cells or {MOST_BYTES // 2**20} MB, the limit",
        )
        yield file.schema_arrow.names
        unpacked = 0
        for batch in file.iter_batches(256):
            unpacked += batch.nbytes
            require(
                unpacked <= 2 * MOST_BYTES, f"{source}: unpacks to over {MOST_BYTES // 2**19} MB, the limit"
            )
            # By way of text, a float32 0.1 stays 0.1.
            columns = (
                column.cast(pa.string()) if column.type == pa.float32() else column for column in batch
            )
            for row in zip(*(column.to_pylist() for column in columns), strict=True):
                yield [cell_text(cell) for cell in row]
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise InputError(f"{source}: is not a Parquet file that can be read ({error})") from None
