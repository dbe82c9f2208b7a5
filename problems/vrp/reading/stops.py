"""A fleet's instance from a table of stops, and perhaps one of vehicles."""

from dataclasses import replace

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.common.remarks import Remarks
from skerry.problems.files.binding.accounts import account
from skerry.problems.files.binding.keys import key_columns
from skerry.problems.files.tables.grid import Grid
from skerry.problems.files.tables.table import Table
from skerry.problems.routing.matrices import in_own_unit
from skerry.problems.routing.own_columns import own_cells_by_name, own_columns
from skerry.problems.routing.stop_tables import account_for_stops, read_stop_table
from skerry.problems.routing.units import read_service, time_clues, unit_name, unit_words
from skerry.problems.routing.window_cells import read_window_cells
from skerry.problems.routing.windows import Windows, read_windows
from skerry.problems.vrp.instance import MOST_STOPS, Instance
from skerry.problems.vrp.options import Options
from skerry.problems.vrp.reading.columns import STOPS
from skerry.problems.vrp.reading.depots import read_depots, with_vehicles_depots
from skerry.problems.vrp.reading.loads import Loads, is_demand, read_loads
from skerry.problems.vrp.reading.prices import Prices, prices_of, read_prizes
from skerry.problems.vrp.reading.travel import Travel, read_travel, warn_of_distance_units
from skerry.problems.vrp.reading.vehicles import plain_fleet, read_fleet, read_vehicle_table, vehicle_names


def read_stops(grid: Grid, options: Options) -> Instance:
    loads = _tables_and_loads(grid, options)
    names = loads.stops.names() or [str(row + 1) for row in range(len(loads.stops))]
    depots = read_depots(loads.stops, names, loads.demands, loads.vehicles, options.depot)
    loads.demands[depots.rows] = 0
    vehicles = depots.vehicles
    travel = read_travel(depots.stops, names, options)
    stops = travel.stops
    size = len(stops)
    opens, closes, units = _windows(travel, names, vehicles, depots.bases, options)
    prices = prices_of([stops] if vehicles is None else [vehicles, stops], travel.distance_unit)
    if vehicles is None:
        fleet = plain_fleet(names, depots, tuple(loads.capacities[0].tolist()), options.vehicle_count)
    else:
        shifts = np.column_stack([opens, closes])[size:]
        fleet = read_fleet(vehicles, names, depots, loads.capacities, shifts, units, prices)
    is_timed = opens.any() or np.isfinite([closes.min(), *(vehicle.max_duration for vehicle in fleet)]).any()
    has_times = bool(travel.times is not None or options.speed or is_timed or not travel.geographic)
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
    prizes = read_prizes(stops, depots.rows, prices)
    if np.isinf(prizes).all():
        stops = replace(stops, chosen=stops.chosen | {"prize"})  # It changes nothing, so needs no warning.

    if travel.counts_times:
        remarks += Remarks(("travel times counted as the distances",))
    remarks += account_for_stops(stops, names, units, prices.conversions)
    if vehicles is not None:
        remarks += account(vehicles, unit_words(vehicles, units) | loads.conversions | prices.conversions)
    return Instance(
        source=stops.source,
        names=names,
        depots=depots.rows,
        fleet=fleet,
        demands=loads.demands,
        opens=opens[:size],
        closes=closes[:size],
        service=read_service(stops, names, units),
        prizes=prizes,
        points=travel.points,
        geographic=travel.geographic,
        distances=times if travel.counts_times else travel.distances,
        times=None if travel.counts_times else times,
        pace=pace,
        clock=units.clock,
        load_names=loads.names,
        has_times=has_times,
        remarks=remarks + travel.remarks,
        roads=travel.roads,
        own_columns=own_columns(stops, set(names)),
        vehicles_own_cells={} if vehicles is None else own_cells_by_name(vehicles, vehicle_names(vehicles)),
        units=_units_of_answer(loads, travel, prices, units.unit if has_times else None),
        labels=[] if options.initial is None else _labels(depots.stops),
    )


def _tables_and_loads(grid: Grid, options: Options) -> Loads:
    stops = read_stop_table(grid, STOPS, options.columns)
    if stops.places.get("name") == 0 and "name" not in stops.chosen and is_demand(stops.header_at(0)):
        stops = stops.without("name")
    require(len(stops) <= MOST_STOPS, f"{stops.source}: has more than {MOST_STOPS:,} stops, the limit")
    vehicles = None
    if options.vehicle_table is not None:
        vehicles = read_vehicle_table(options.vehicle_table, options.vehicle_columns)
    loads = read_loads(stops, vehicles, options.capacity)
    longer = with_vehicles_depots(loads.stops, loads.demands, loads.vehicles, options.depot)
    if len(longer) == len(stops):
        return loads
    return read_loads(replace(stops, body=longer.body), vehicles, options.capacity)


def _windows(
    travel: Travel, names: list[str], vehicles: Table | None, depots: list[int], options: Options
) -> Windows:
    tables = [travel.stops]
    shifts = []
    if vehicles is not None:
        tables.append(vehicles)
        shifts = read_window_cells(vehicles, vehicle_names(vehicles), "vehicle")
    clues = time_clues(tables, travel.time_unit, travel.has_hourly_speed(options.speed))
    in_minutes = travel.geographic and (travel.times is None or travel.roads is not None)
    cells = read_window_cells(travel.stops, names, "stop")
    return read_windows(cells, depots, options.time_unit, in_minutes, shifts, clues)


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
