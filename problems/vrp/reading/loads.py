"""Demands, pickups and the capacities of vehicles and depots, in one unit for each kind of load."""

import math
from typing import Any, NamedTuple

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.files.binding.quantities import Quantity, read_quantity
from skerry.problems.files.cells.units import Unit
from skerry.problems.files.tables.table import Table
from skerry.problems.files.tables.totals import refuse_totals
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.vrp.reading.load_columns import Load, limits_of, pickup_columns, supply_columns
from skerry.problems.vrp.reading.load_pairs import paired_demands, place_among

_ROLES = ("demand", "pickup", "depot_capacity")


class Loads(NamedTuple):
    names: tuple[str, ...]
    demands: np.ndarray
    pickups: np.ndarray
    supplies: np.ndarray
    """The most that each row can send out as a depot."""
    capacities: np.ndarray
    """A row for each row of the vehicles, or one for all. They are in the demands' units."""
    stops: Table
    vehicles: Table | None
    """Both with the columns that were taken."""
    units: list[Unit | None]
    conversions: dict[str, str]
    """Of the columns, in words."""

    @property
    def handled(self) -> np.ndarray:
        return self.demands + self.pickups


def read_loads(stops: Table, vehicles: Table | None, capacity: Any) -> Loads:
    kinds = _kinds_of_load(stops, limits_of(vehicles, capacity))
    stops = stops.without(*_ROLES)
    vehicles = vehicles and vehicles.without("capacity")
    demands, pickups, supplies = np.zeros((len(_ROLES), len(stops), max(len(kinds), 1)))
    supplies[:] = math.inf
    capacities = np.full((len(vehicles) if vehicles else 1, demands.shape[1]), math.inf)
    units: list[Unit | None] = [None] * demands.shape[1]
    conversions = {}
    for number, kind in enumerate(kinds):
        amounts = {}
        for role, values, blank in zip(_ROLES, (demands, pickups, supplies), (0, 0, math.inf), strict=True):
            if role in kind:
                key = f"{role} #{kind[role].place}"
                stops = stops.with_column(key, kind[role].place or 0)
                amounts[key] = values, read_quantity(stops, key, 0, LARGEST_TIME, default=blank)
        limit = kind["capacity"]
        most = Quantity(np.full(len(capacities), limit.value), limit.unit, limit.label)
        key = f"capacity #{limit.place}"
        if vehicles is not None and limit.place is not None:
            vehicles = vehicles.with_column(key, limit.place)
            most = read_quantity(vehicles, key, 0, LARGEST_TIME, default=math.inf)
        first = next(iter(amounts.values()))[1]
        # A demand that names no unit is in that of its capacity.
        units[number] = first.unit or most.unit
        for own, (values, amount) in (amounts | {key: (capacities, most)}).items():
            values[:, number] = amount.to(units[number], first.label, stops.source)
            conversions[own] = amount.conversion(units[number])
    if kinds and stops.has("name"):
        refuse_totals(stops.source, stops.texts("name"), demands)
    names: tuple[str, ...] = ("load",)
    if len(kinds) > 1:
        columns = [kind.get("demand") or kind["pickup"] for kind in kinds]
        names = tuple(
            f"load {load.name or load.unit or load.tag or number}" for number, load in enumerate(columns, 1)
        )
    return Loads(names, demands, pickups, supplies, capacities, stops, vehicles, units, conversions)


def _kinds_of_load(stops: Table, limits: list[Load]) -> list[dict[str, Load]]:
    """The columns of each, by their roles. A load that nothing limits is not read."""
    pickups = pickup_columns(stops)
    supplies = supply_columns(stops)
    others = stops
    for load in (*pickups, *supplies):
        others = others.with_column(f"other #{load.place}", load.place or 0)
    limits = limits or [load._replace(place=None) for load in supplies]
    pairs = paired_demands(others, limits, any(load.is_plain for load in pickups))
    kinds = [{"demand": demand, "capacity": limit} for demand, limit in pairs]
    kinds += [{"capacity": limit} for limit in limits if all(limit is not own for _, own in pairs)]
    for role, columns in (("pickup", pickups), ("depot_capacity", supplies)):
        for load in columns if limits else ():
            is_chosen = load.place == stops.places.get(role)
            own = load._replace(name="") if is_chosen and len(kinds) == 1 else load
            place = place_among(own, [list(kind.values()) for kind in kinds])
            if place is not None and role not in kinds[place]:
                kinds[place][role] = load
            else:
                require(
                    not (is_chosen or (load.is_plain and not load.name)),
                    f"{stops.source}: it is not clear which capacity limits {load.label}: name each such "
                    f"column like its demand, as in {role.replace('_', ' ')} weight",
                )
    return [kind for kind in kinds if "demand" in kind or "pickup" in kind]
