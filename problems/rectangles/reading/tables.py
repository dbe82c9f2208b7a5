"""An order from a cut list."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from skerry.islands.support.errors import InputError, require
from skerry.problems.common.remarks import Remarks
from skerry.problems.cutting import columns
from skerry.problems.cutting.cut_lists import account_for_list, read_cut_list, read_quantities, texts_of
from skerry.problems.cutting.leftovers import described
from skerry.problems.cutting.lengths import smallest_unit
from skerry.problems.cutting.materials import read_materials
from skerry.problems.cutting.money import read_money
from skerry.problems.cutting.piece_tables import TIMES, finished_sizes, read_sizes, renamed
from skerry.problems.files.binding.binder import read_states
from skerry.problems.files.binding.columns import Column, Kind, Schema, phrases
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.table import Table
from skerry.problems.rectangles.instance.order import EDGE_NAMES, MOST_ITEMS, Item, Order
from skerry.problems.rectangles.reading import banding
from skerry.problems.rectangles.reading.turning import read_turnings

_SIDES = ("width", "height", "length")
_CUTLIST_OPTIMIZER = phrases("Length, Width, Qty, Enabled, Top band, Left band, Bottom band, Right band")
PANELS = Schema(
    "Rectangles to cut",
    (
        columns.NAME,
        columns.WIDTH,
        columns.HEIGHT,
        replace(columns.LENGTH, meaning="It stands for whichever of the width and the height is missing."),
        Column("size", Kind.LENGTH, "Both sides in one column, as in `600 x 400`.", phrases("dimensions")),
        columns.QUANTITY,
        Column("value", Kind.MONEY, "What a piece is worth in a knapsack.", phrases("profit, price, worth")),
        Column(
            "rotate",
            Kind.STATE,
            "`no` keeps the piece as it is written. `L` or `W` lays that side along the sheet's grain.",
            phrases(
                "can rotate, may rotate, rotatable, rotation, allow rotation, turn, drehbar, ignore grain"
            ),
            blank="it may turn",
            rule="grain",
        ),
        columns.GRAIN,
        columns.MATERIAL,
        columns.THICKNESS,
        columns.MATERIAL_TYPE,
        *columns.CUTTING_SIZES.values(),
        *columns.SWITCHES,
        columns.PART_NUMBER,
        *banding.COLUMNS,
    ),
    cautions=(columns.OTHER_STOCK,),
    descriptive=(*columns.DESCRIPTIVE, "cost"),
)


def table_order(source: object, chosen: Mapping[str, Any] | None) -> Order:
    numbers = ("width", "height", "quantity", "value")
    cut_list = read_cut_list(source, PANELS, chosen, numbers, MOST_ITEMS, "sheets")
    table = _with_two_sides(_with_size_parted(cut_list.table))
    # A length stands in for whichever of width and height is missing.
    across = "width" if table.has("width") else "length"
    up = "height" if table.has("height") else "length"
    widths, heights = read_sizes(table, across, up)
    unit = smallest_unit([*widths, *heights])
    sizes = [(width.to(unit), height.to(unit)) for width, height in zip(widths, heights, strict=True)]
    rows = zip(
        cut_list.rows,
        sizes,
        read_quantities(table),
        read_money(table, "value") if table.has("value") else [None] * len(table),
        read_turnings(table, across, up, [width > height for width, height in sizes]),
        read_materials(table),
        texts_of(table, "part_number"),
        strict=True,
    )
    wanted = []
    for row, (width, height), quantity, value, (may_turn, grain, is_free), material, mark in rows:
        name = cut_list.names[row] or str(row + 1)
        wanted.append(Item(name, width, height, quantity, value, may_turn, grain, material, is_free, mark))
    wanted = _with_finished_sizes(table, wanted, (across, up), unit)
    table, wanted, band_readings = _with_bands(table, wanted, across, up, unit)
    # A row that is left out keeps its place, so that the others keep their numbers.
    items = [
        Item(name or str(row), Fraction(0), Fraction(0), 0) for row, name in enumerate(cut_list.names, 1)
    ]
    for row, item in zip(cut_list.rows, wanted, strict=True):
        items[row] = item
    readings = cut_list.readings + band_readings
    if table.unused() and not table.has("quantity"):
        readings += ("no quantity column: one of each",)
    if table.has("length") and any(item.quantity and not item.may_turn for item in items):
        readings += (
            f"a locked piece's length runs along the sheet's {'width' if across == 'length' else 'height'}",
        )
    return Order(
        table.source,
        tuple(items),
        unit=unit,
        remarks=Remarks(readings) + account_for_list(table, unit),
        sides=(across, up),
        states_grain=any(item.is_free or item.grain or not item.may_turn for item in wanted),
    )


def _with_size_parted(table: Table) -> Table:
    """FreeCAD's Woodworking bench puts the two sides, and the x between them, in three cells."""
    if not table.has("size"):
        return table
    place = table.places["size"]
    table = table.without("size")
    if any(map(table.has, _SIDES)):
        return table
    is_spread = all(map(TIMES.fullmatch, table.texts(place + 1)))
    return table.with_column("width", place).with_column("height", place + 2 * is_spread)


def _with_two_sides(table: Table) -> Table:
    """Of three sizes, the user names the two sides, unless a list of materials shows its thickness."""
    if not table.has(*_SIDES):
        if sum(map(table.has, _SIDES)) < 2:
            table.need("width", "height")
        return table
    named = [side for side in _SIDES if side in table.chosen]
    spare = next(side for side in _SIDES if side not in named) if len(named) == 2 else "height"
    is_thickness = not table.has("thickness") and _is_thinnest(table, spare)
    require(
        len(named) == 2 or (is_thickness and table.has("material")),
        f"{table.source}: has a width, a height and a length: say which two are the sides, "
        "as in problem.columns.width=width problem.columns.height=length",
    )
    if len(named) != 2:
        warn(
            f"{table.source}: the height, the smallest size in every row, is taken as the thickness. "
            "If not, name the two sides in problem.columns"
        )
    if is_thickness:
        return renamed(table, spare, "thickness")
    return described(table.without(spare), table.places[spare])


def _is_thinnest(table: Table, side: str) -> bool:
    try:
        rows = zip(*read_sizes(table, side, *(other for other in _SIDES if other != side)), strict=True)
    except InputError:
        return False
    return all(own.to("mm") <= min(other.to("mm") for other in others) for own, *others in rows)


def _with_finished_sizes(
    table: Table, items: list[Item], sides: tuple[str, str], unit: str | None
) -> list[Item]:
    """A cutting size is cut as it is, since whoever wrote it has allowed for the bands."""
    if not any(table.has(f"cutting_{side}") for side in sides):
        return items
    raw = zip(*(texts_of(table, f"cutting_{side}") for side in sides), strict=True)
    finished = zip(*(finished_sizes(table, side, unit) for side in sides), strict=True)
    changed = []
    for item, (raw_width, raw_height), (width, height) in zip(items, raw, finished, strict=True):
        sizes = width or item.width, height or item.height
        own = None if sizes == (item.width, item.height) else sizes
        changed.append(replace(item, finished=own, holds_bands=(not raw_width, not raw_height)))
    return changed


def _with_bands(
    table: Table, items: list[Item], across: str, up: str, unit: str | None
) -> tuple[Table, list[Item], tuple[str, ...]]:
    table, by_row = banding.read_bands(table, unit)
    edges = {edge for bands in by_row for edge in bands}
    if not edges:
        return table, items, ()
    readings: tuple[str, ...] = ()
    is_facing = "length_1" in edges or "length_2" in edges
    if is_facing and edges.isdisjoint(("top", "bottom", "width_1", "width_2")):
        # Beside a front and a back, left and right are the ends.
        ends = {"left": "width_1", "right": "width_2"}
        by_row = [{ends.get(edge, edge): band for edge, band in bands.items()} for bands in by_row]
    elif "length" in (across, up) and any(map(_depends_on_the_view, by_row)):
        readings = (f"top and bottom bands along the {across}",)
        if not _is_of_cutlist_optimizer(table):
            warn(
                f"{table.source}: the top and bottom bands are taken to run along the {across}. Programs "
                "differ on this, so to be sure call the columns edge length 1 and 2, and edge width 1 and 2"
            )
    # In a list of widths and heights, L is for long, unless there is a W too.
    is_by_size = "length" not in (across, up) and edges.isdisjoint(("width_1", "width_2"))
    changed = []
    for item, bands, included in zip(items, by_row, read_states(table, "band_included"), strict=True):
        is_wide = item.width > item.height
        laid = banding.laid_out(bands, is_wide if is_by_size else across == "length", is_wide)
        holds = (False, False) if included == "no" else item.holds_bands
        changed.append(replace(item, bands=laid, holds_bands=holds))
    return table, changed, readings


def _is_of_cutlist_optimizer(table: Table) -> bool:
    """It draws the width along x too. Other programs have its columns of bands, but not `Enabled`."""
    return set(_CUTLIST_OPTIMIZER).issubset(table.header or ())


def _depends_on_the_view(bands: Mapping[str, object]) -> bool:
    left, bottom, right, top = map(bands.get, EDGE_NAMES)
    return (left, right) not in ((bottom, top), (top, bottom))
