"""Finds the columns that hold loads, and those that limit them."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import pyarrow as pa

from skerry.islands.support.checks import listed
from skerry.islands.support.errors import require
from skerry.problems.files.binding.columns import Kind
from skerry.problems.files.binding.contents import Content, content_of, distinct_cells, is_amount
from skerry.problems.files.binding.descriptive import is_key, telling_words
from skerry.problems.files.binding.quantities import column_unit, implied_dimension
from skerry.problems.files.binding.unit_columns import holds_units
from skerry.problems.files.cells.units import Dimension, Unit, split_header
from skerry.problems.files.tables.headers import header_words, plain_header
from skerry.problems.files.tables.table import Table
from skerry.problems.vrp.reading.columns import MEASURES, STOPS, VEHICLES

DEMAND_WORDS = set(STOPS.by_role["demand"].words)
CAPACITY_WORDS = set(VEHICLES.by_role["capacity"].words)
PICKUP_WORDS = set(STOPS.by_role["pickup"].words)
FILLERS = {"vehicle", "max", "maximum", "of", "in", "total", "order", "delivery"}
_NOT_CARRIED = {"fuel", "battery"}
_COUNTED = (Dimension.PALLETS, Dimension.PIECES)
CARRIED = (Dimension.MASS, Dimension.VOLUME, Dimension.LOADING_METRES, *_COUNTED)


class Load(NamedTuple):
    """A column of demands or of capacities."""

    label: str
    name: str
    """Its header, less its unit and the word that says which of the two it is. It may be empty."""
    unit: Unit | None = None
    tag: str = ""
    """What stands in brackets, if that is no unit."""
    place: int | None = None
    value: float = math.inf
    """A capacity that `problem.capacity` gives."""

    @property
    def dimension(self) -> Dimension | None:
        return self.unit.dimension if self.unit else implied_dimension(self.label)

    @property
    def is_plain(self) -> bool:
        """Whether its header names nothing but a load, unlike `pickup floor`."""
        return not self.name or self.is_measure or self.dimension in CARRIED

    @property
    def is_measure(self) -> bool:
        return (self.name or str(self.unit or self.tag)) in MEASURES


def is_demand(header: str) -> bool:
    return not telling_words(header).isdisjoint((*DEMAND_WORDS, *MEASURES)) and not is_key(header)


def _load(header: str, marks: Collection[str] = ()) -> Load:
    """`marks` are further words that only say which role the column has."""
    stem, unit = split_header(header, Kind.LOAD.dimensions)
    brackets = re.search(r"[(\[](.*)[)\]]", header)
    # What is counted, such as crates, is a name as well as a unit.
    words = header_words(" ".join(stem) if unit and unit.dimension not in _COUNTED else header)
    name = "".join(word for word in words if word not in {*DEMAND_WORDS, *CAPACITY_WORDS, *FILLERS, *marks})
    tag = plain_header(brackets[1]) if brackets and not unit else ""
    return Load(header, re.sub("^(demand|capacity)", "", name), unit, tag)


def load_columns(table: Table, role: str, marks: Collection[str] = ()) -> list[Load]:
    """The column that the user chose for `role`, and all that have no use."""
    headers = {place: header for place, header in table.unused().items() if not holds_units(table, place)}
    if table.has(role):
        headers[table.places[role]] = table.header_of(role) or role
    loads = []
    for place, header in sorted(headers.items()):
        load = _load(header, marks)._replace(place=place)
        if load.unit is None and content_of(table.body.column(place)) is Content.AMOUNTS:
            load = load._replace(unit=column_unit(table.with_column(role, place), role))
        loads.append(load)
    return loads


def holds_amounts(table: Table, load: Load) -> bool:
    assert load.place is not None
    return content_of(table.body.column(load.place)) not in (Content.TEXT, Content.WORDS, Content.TIMES)


def holds_words(cells: pa.Array) -> bool:
    """Yes and no are words too, but 1 and 0 are not."""
    content = content_of(cells)
    if content is Content.FLAGS:
        return not all(map(is_amount, distinct_cells(cells)))
    return content in (Content.TEXT, Content.WORDS)


def limits_of(vehicles: Table | None, capacity: Any) -> list[Load]:
    if isinstance(capacity, Mapping):
        given = [_load(str(name))._replace(value=float(value)) for name, value in capacity.items()]
    else:
        given = [Load("problem.capacity", "", value=float(value)) for value in listed(capacity)]
    if vehicles is None:
        return given
    own = []
    for load in load_columns(vehicles, "capacity"):
        words = telling_words(load.label)
        is_most = bool(words & {"max", "maximum"}) and (load.dimension in CARRIED or "load" in words)
        is_likely = (load.is_measure or (is_most and not given)) and holds_amounts(vehicles, load)
        if load.place == vehicles.places.get("capacity") or (
            (words & CAPACITY_WORDS or is_likely) and not words & _NOT_CARRIED
        ):
            own.append(load)
    require(not (own and given), f"{vehicles.source}: has its own capacities: leave problem.capacity unset")
    return own or given


def pickup_columns(stops: Table) -> list[Load]:
    """Such as `pickup` or `pickup weight`, but not `pickup time`."""
    if "pickup" not in stops.schema.by_role:
        return []
    return [
        load
        for load in load_columns(stops, "pickup", PICKUP_WORDS)
        if load.place == stops.places.get("pickup")
        or (
            PICKUP_WORDS & telling_words(load.label)
            and holds_amounts(stops, load)
            and not (is_key(load.label) or holds_words(stops.body.column(load.place or 0)))
        )
    ]


def supply_columns(stops: Table) -> list[Load]:
    if "depot_capacity" not in stops.schema.by_role:
        return []
    return [
        load
        for load in load_columns(stops, "depot_capacity", ("depot",))
        if load.place == stops.places.get("depot_capacity")
        or ("depot" in (words := telling_words(load.label)) and words & CAPACITY_WORDS)
    ]
