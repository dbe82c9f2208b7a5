"""The columns that mean nothing to a plan but much to a driver, such as addresses, phones and notes."""

from collections.abc import Collection

import pyarrow as pa
import pyarrow.compute as pc

from skerry.problems.files.tables.table import Table

OwnColumns = dict[str, pa.Array]
"""The cells as they were written, by their header."""
Details = list[tuple[str, str]]
"""Headers with their texts. A user's header may equal one of ours."""


def own_columns(table: Table, names: Collection[str] = ()) -> OwnColumns:
    """A column that one of the stops' `names` heads holds travel times."""
    columns: OwnColumns = {}
    for place, header in table.unused().items():
        cells = table.body.column(place)
        if header not in names and pc.any(pc.not_equal(cells, "")).as_py():
            columns[f"{header} (column {place + 1})" if header in columns else header] = cells
    return columns


def own_cells(columns: OwnColumns, row: int) -> Details:
    return [(header, cells[row].as_py()) for header, cells in columns.items()]
