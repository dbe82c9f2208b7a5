"""Which columns of a table of places hold the names and coordinates."""

from skerry.islands.errors import require
from skerry.problems.files.grid import looks_numeric
from skerry.problems.files.table import Table


def with_columns_placed(table: Table, *amounts: str, geographic: bool = False) -> Table:
    """Without a header, the columns are a name if there is one, the coordinates, and then `amounts`."""
    if table.header:
        return table.with_names()
    place = ("latitude", "longitude") if geographic or table.has("latitude") else ("x", "y")
    if table.width == 2 and not table.has("name"):
        return table.by_position(*place)
    first = table.texts(0)
    # Beside amounts, a column that counts up could as well be x.
    is_numbered = _are_padded(first) or (not amounts and _count_up(first))
    is_named = table.has("name") or is_numbered or not all(map(looks_numeric, first))
    if table.has(*place):
        return table.with_names().by_position(*amounts) if is_named else table
    if table.width == 3 and not is_named and not any(map(looks_numeric, table.texts(2))):
        return table.by_position(*place, "name")
    require(
        is_named and table.width <= 3 + len(amounts),
        f"{table.source}: has {table.width} column(s) and no header, so their meaning is unclear: "
        f"add a header such as {','.join(['name', *place, *amounts])}",
    )
    return table.by_position("name", *place, *amounts)


def _are_padded(cells: list[str]) -> bool:
    return all(map(str.isdecimal, cells)) and any(len(cell) > 1 and cell[0] == "0" for cell in cells)


def _count_up(cells: list[str]) -> bool:
    if not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    return [int(cell) - int(cells[0]) for cell in cells] == list(range(len(cells)))
