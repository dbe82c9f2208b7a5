"""The columns of money in a fleet's tables, in one currency and for the distances' own unit."""

import math
from typing import NamedTuple

import numpy as np

from skerry.problems.files.binding.binder import read_states
from skerry.problems.files.binding.columns import Kind
from skerry.problems.files.binding.quantities import column_unit, read_quantity
from skerry.problems.files.cells.units import MONEY, Dimension, Unit
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.table import Table
from skerry.problems.routing.clock import LARGEST_TIME


class Prices(NamedTuple):
    currency: Unit
    named_by: str
    """The header that gave the currency."""
    per: dict[Dimension, Unit]
    """The units in which the instance measures what a rate may be for."""
    conversions: dict[str, str]
    """In words, by role. `read` adds to them."""

    def read(self, table: Table, role: str, default: float) -> np.ndarray:
        price = read_quantity(table, role, 0, LARGEST_TIME, default)
        target = self.currency
        dimension = table.declared(role).per
        if dimension and price.unit and price.unit.per:
            own = price.unit.per
            plain = own._replace(scale=1.0, symbol=own.symbol.rpartition(" ")[2])
            target = target._replace(per=self.per.get(dimension, plain))
        self.conversions[role] = price.conversion(target)
        return price.to(target, self.named_by, table.source)


def prices_of(tables: list[Table], distance_unit: Unit | None) -> Prices:
    """The costs keep their unit if they share one, such as cents, and are otherwise in the whole currency."""
    units = {
        table.header_of(role): (column_unit(table, role) or MONEY)._replace(per=None)
        for table in tables
        for role in table.places
        if role in table.schema.by_role and table.declared(role).kind is Kind.MONEY
    }
    header, currency = max(
        units.items(), key=lambda each: (each[1].scale >= 1, bool(each[1].symbol)), default=("", MONEY)
    )
    if len({unit.scale for unit in units.values()}) > 1:
        currency = currency._replace(scale=1.0, symbol=currency.symbol.rpartition(" ")[2])
    return Prices(currency, header, {Dimension.LENGTH: distance_unit} if distance_unit else {}, {})


def read_prizes(stops: Table, depots: list[int], pairs: dict[int, int], prices: Prices) -> np.ndarray:
    """Infinite where a stop must be served. A pair needs a prize on only one of its stops."""
    prizes = prices.read(stops, "prize", math.inf)
    states = np.array(read_states(stops, "required"))
    states[depots] = ""
    prizes[depots] = math.inf
    prizes[states == "yes"] = math.inf
    is_worthless = prizes == 0
    for pair in map(list, pairs.items()):
        own = prizes[pair]
        is_optional = np.isfinite(own).any() and "yes" not in states[pair]
        prizes[pair] = np.where(np.isfinite(own), own, 0) if is_optional else math.inf
        is_worthless[pair] = prizes[pair].sum() == 0
    if is_worthless.any():
        warn(
            f"{stops.source}: a stop with a prize of 0 is not worth serving: "
            "leave the prize empty where it must be served"
        )
    if np.isinf(prizes[states == "no"]).any():
        warn(
            f"{stops.source}: stops that {stops.header_of('required')!r} does not require are served too: "
            "give each a prize, the cost of skipping it"
        )
    return prizes
