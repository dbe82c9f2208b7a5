"""A fleet's instance from a table of stops, and perhaps one of vehicles."""

import math
from dataclasses import replace

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.common.remarks import Remarks
from skerry.problems.files.binding.accounts import account
from skerry.problems.files.binding.binder import read_states
from skerry.problems.files.binding.keys import key_columns
from skerry.problems.files.tables.grid import Grid
from skerry.problems.files.tables.table import Table
from skerry.problems.routing.matrices import in_own_unit
from skerry.problems.routing.own_columns import own_columns
from skerry.problems.routing.stop_tables import account_for_stops
from skerry.problems.routing.units import read_service, unit_name, unit_words
from skerry.problems.vrp.instance import MOST_STOPS, Instance, VehicleType
from skerry.problems.vrp.options import Options
from skerry.problems.vrp.reading.assignments import (
    named_receivers,
    read_pairs,
    read_skills,
    warn_of_pairs_demands,
    with_locks,
)
from skerry.problems.vrp.reading.columns import LATER_ROLES, STOPS, VEHICLES
from skerry.problems.vrp.reading.depots import Depots, read_depots, with_vehicles_depots
from skerry.problems.vrp.reading.loads import Loads, read_loads
from skerry.problems.vrp.reading.prices import Prices, prices_of, read_prizes
from skerry.problems.vrp.reading.stop_columns import bind_stops, warn_of_pickup_rows, without_roles
from skerry.problems.vrp.reading.times import Times, read_times
from skerry.problems.vrp.reading.travel import Travel, read_travel, warn_of_distance_units
from skerry.problems.vrp.reading.vehicles import plain_fleet, read_fleet, read_vehicle_table
from skerry.problems.vrp.rules import Rules


def read_stops(grid: Grid, options: Options, as_released: bool = False) -> Instance:
    """`as_released` leaves the columns unused that releases 0.1 and 0.2 did not know."""
    loads = _tables_and_loads(grid, options, LATER_ROLES if as_released else ())
    names = loads.stops.names() or [str(row + 1) for row in range(len(loads.stops))]
    receivers = list(named_receivers(loads.stops).values())
    depots = read_depots(loads.stops, names, loads.handled, receivers, loads.vehicles, options.depot)
    loads.demands[depots.rows] = 0
    loads.pickups[depots.rows] = 0
    vehicles = depots.vehicles
    travel = read_travel(depots.stops, names, options)
    stops = travel.stops
    if vehicles is None or not vehicles.has("skills"):
        stops = stops.without("skills")
    moments = read_times(travel, names, vehicles, depots.bases, options)
    units = moments.units
    rules = _rules(stops, names, depots.rows, loads, moments)
    prices = prices_of([stops] if vehicles is None else [vehicles, stops], travel.distance_unit)
    if vehicles is None:
        fleet = plain_fleet(names, depots, tuple(loads.capacities[0].tolist()), options.vehicle_count)
    else:
        fleet = read_fleet(
            vehicles, names, depots, loads.capacities, moments.shifts, moments.break_windows, units, prices
        )
        needed = frozenset().union(*rules.skills.values())
        fleet = [replace(vehicle, skills=vehicle.skills & needed) for vehicle in fleet]
        if not stops.has("skills"):
            vehicles = vehicles.without("skills")
    has_times = bool(
        travel.times is not None or options.speed or _is_timed(moments, fleet) or not travel.geographic
    )
    times = travel.times
    pace = 1.0
    remarks = Remarks(units.readings if has_times else ())
    if times is not None:
        times = in_own_unit(
            stops.source, times, travel.time_unit, units, travel.points if travel.geographic else None
        )
    elif has_times:
        pace, reading = travel.pace(units, options.speed)
        remarks += reading
    warn_of_distance_units(travel, vehicles, has_times and times is None, options.speed)
    if travel.counts_times:
        remarks += Remarks(("travel times counted as the distances",))
    instance = Instance(
        source=stops.source,
        names=names,
        depots=depots.rows,
        fleet=fleet,
        demands=loads.demands,
        opens=moments.opens,
        closes=moments.closes,
        service=read_service(stops, names, units),
        prizes=read_prizes(stops, depots.rows, rules.receivers, prices),
        points=travel.points,
        geographic=travel.geographic,
        distances=times if travel.counts_times else travel.distances,
        times=None if travel.counts_times else times,
        pace=pace,
        clock=units.clock,
        load_names=loads.names,
        has_times=has_times,
        roads=travel.roads,
        units=_units_of_answer(loads, travel, prices, units.unit if has_times else None),
        labels=[] if options.initial is None else _labels(depots.stops),
        rules=rules,
        driven=frozenset(row for row, state in enumerate(read_states(stops, "driven")) if state == "yes"),
    )
    instance, stops = with_locks(instance, stops)
    warn_of_pairs_demands(instance)
    if rules.pickups is None:
        warn_of_pickup_rows(stops)

    if np.isinf(instance.prizes).all():
        stops = replace(stops, chosen=stops.chosen | {"prize"})  # It changes nothing, so needs no warning.
    remarks += account_for_stops(stops, names, units, loads.conversions | prices.conversions)
    if vehicles is not None:
        remarks += account(vehicles, unit_words(vehicles, units) | loads.conversions | prices.conversions)
    return replace(
        instance,
        remarks=remarks + travel.remarks,
        own_columns=own_columns(stops, set(names)),
        fleets_own_columns={} if vehicles is None else own_columns(vehicles.select(_type_rows(depots))),
    )


def _tables_and_loads(grid: Grid, options: Options, unknown_roles: tuple[str, ...]) -> Loads:
    stops = bind_stops(grid, without_roles(STOPS, unknown_roles), options)
    require(len(stops) <= MOST_STOPS, f"{stops.source}: has more than {MOST_STOPS:,} stops, the limit")
    vehicles = None
    if options.vehicle_table is not None:
        schema = without_roles(VEHICLES, unknown_roles)
        vehicles = read_vehicle_table(options.vehicle_table, schema, options.vehicle_columns)
    loads = read_loads(stops, vehicles, options.capacity)
    handled = loads.handled
    handled[[row for row in named_receivers(stops).values() if row is not None]] = 1
    longer = with_vehicles_depots(loads.stops, handled, loads.vehicles, options.depot)
    if len(longer) == len(stops):
        return loads
    return read_loads(replace(stops, body=longer.body), vehicles, options.capacity)


def _rules(stops: Table, names: list[str], depots: list[int], loads: Loads, moments: Times) -> Rules:
    receivers = read_pairs(stops, names, depots)
    limited = np.flatnonzero(np.isfinite(loads.supplies).any(axis=1)).tolist()
    for row in limited:
        require(
            row in depots, f"{stops.where(row)}: {names[row]!r} is no depot: leave its depot capacity empty"
        )
    return Rules(
        pickups=loads.pickups if receivers or loads.pickups.any() else None,
        receivers=receivers,
        releases=moments.releases,
        windows=moments.windows,
        skills={row: skills for row, skills in read_skills(stops).items() if row not in depots},
        depot_capacities={row: tuple(loads.supplies[row].tolist()) for row in limited},
    )


def _is_timed(moments: Times, fleet: list[VehicleType]) -> bool:
    """Whether any rule or cost needs the time."""
    has_windows = moments.opens.any() or moments.closes.min() < math.inf or moments.releases is not None
    return bool(has_windows) or any(
        vehicle.opens
        or min(vehicle.closes, vehicle.max_duration) < math.inf
        or vehicle.time_cost
        or vehicle.breaks
        for vehicle in fleet
    )


def _type_rows(depots: Depots) -> np.ndarray:
    """Each type's row among the vehicles. A row that names no depot gives a type for each."""
    types = [len(depots.bases) if start is None else 1 for start in depots.starts]
    return np.repeat(np.arange(len(types)), types)


def _labels(stops: Table) -> list[list[str]]:
    return [
        cells
        for cells in key_columns(stops, "location", "label").values()
        if len(set(cells)) > len(cells) / 2
    ]


def _units_of_answer(loads: Loads, travel: Travel, prices: Prices, time_unit: float | None) -> dict[str, str]:
    units = {
        "distance": str(travel.distance_unit or ""),
        "cost": prices.currency.symbol,
        **{name: str(unit or "") for name, unit in zip(loads.names, loads.units, strict=True)},
        "time": unit_name(time_unit) if time_unit else "",
    }
    return {what: unit for what, unit in units.items() if unit}
