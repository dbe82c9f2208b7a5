"""Turns the CSV files that skerry writes back into typed tables."""

import csv
import io
import re

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

_NAMES = (
    "name",
    "member",
    "vehicle",
    "depot",
    "customer",
    "site",
    "centre",
    "part",
    "stock",
    "material",
    "mark",
    "folder",
    "cuts",
)
"""These columns are text, even where every name is a number."""
_NO_NUMBER = {
    "stop": ["left out", "skipped"],
    "travel": ["barred"],
    "pattern": ["not cut"],
    "layout": ["not cut"],
}
_COUNTS = re.compile(
    "stop|row|pattern|layout|count|cut|stage|panel|copy|copies|quantity|sheet|parts|edges|customers"
)
_AMOUNTS = re.compile(
    r"(capacity|load|demand|pickup|length|width|height|thickness)( .*)?|x|y|latitude|longitude|distance"
    "|travel|share|amount|cost|price|total|objective|seconds|stock_length|used_length|offcut|at|from|to|fence"
    "|rotation|left|bottom|right|top|weight"
)
"""Columns of these two kinds hold numbers, which their cells cannot show if all are empty."""
_WINDOW = ("opens", "closes")
_NUMBER = r"^-?((0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?|inf|nan)$"


def text_table(content: bytes) -> pa.Table:
    """With a null for each empty cell."""
    stream = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="")
    header = next(csv.reader(stream), None)
    if not header:
        return pa.table({})
    return pyarrow.csv.read_csv(
        pa.py_buffer(content),
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(header, pa.string()), null_values=[""], strings_can_be_null=True
        ),
    )


def typed(table: pa.Table, has_users_headers: bool = False) -> pa.Table:
    """A header that the user chose says nothing of its column's type."""
    columns = []
    for header, cells in zip(table.column_names, table.columns, strict=True):
        cells = _typed("" if has_users_headers else header, cells)
        if cells.null_count == len(cells) and not has_users_headers:
            cells = cells.cast(_type_when_empty(header, table))
        columns.append(cells)
    return pa.table(columns, table.column_names)


def _type_when_empty(header: str, table: pa.Table) -> pa.DataType:
    if header in _WINDOW and "arrival" in table.column_names:
        return _typed("arrival", table["arrival"]).type  # Numbers, or clock times.
    if _COUNTS.fullmatch(header):
        return pa.int64()
    if _AMOUNTS.fullmatch(header):
        return pa.float64()
    return pa.string()


def _typed(header: str, cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if header in _NO_NUMBER:
        cells = pc.if_else(pc.is_in(cells, pa.array(_NO_NUMBER[header])), None, cells)
    if header in _NAMES or not pc.all(pc.match_substring_regex(cells, _NUMBER)).as_py():
        # This undoes `spreadsheet.inert`.
        return pc.replace_substring_regex(cells, r"^'([=+\-@\t\r])", r"\1")
    try:
        return cells.cast(pa.int64())
    except pa.ArrowInvalid:
        return cells.cast(pa.float64())
