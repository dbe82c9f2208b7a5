"""A table of stops: one route, or many told apart by a route column."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from skerry.islands.support.errors import InputError, require
from skerry.problems.common.remarks import Remarks
from skerry.problems.files.binding.columns import Caution, Column, Kind, Schema, phrases
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.table import Table
from skerry.problems.roads.network import Server, named_server
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.columns import CHOICES, NO_RULES, ORDER, STOP_COLUMNS, TIMES
from skerry.problems.routing.matrices import Times, in_own_unit, read_times, times_in_table, with_keys
from skerry.problems.routing.own_columns import own_columns
from skerry.problems.routing.stop_tables import (
    account_for_stops,
    is_depot,
    marked_depots,
    named_depots,
    read_points,
    read_stop_table,
    warn_of_likely_depot,
)
from skerry.problems.routing.travel import no_travel, require_own_times, times_by_speed
from skerry.problems.routing.units import read_service, time_clues, unit_name
from skerry.problems.routing.window_cells import read_window_cells
from skerry.problems.routing.windows import read_windows
from skerry.problems.tsptw.instance import Instance, require_size
from skerry.problems.tsptw.options import Options

Routes = dict[str, Callable[[], Instance]]

_ROUTE = Column(
    "route",
    Kind.TEXT,
    "The route that the stop belongs to, if there are [many routes](tsptw.md#many-routes).",
    phrases("route id, route name, route no, route number, tour, vehicle, vehicle id"),
    broad=("tour", "vehicle"),
)
_LOADS = Caution(
    "one route has no capacity, but problem=vrp has", phrases("demand, load, weight, volume, pallets, pickup")
)
STOPS = Schema(
    "Stops of a route",
    (*STOP_COLUMNS, _ROUTE),
    cautions=(TIMES, _LOADS, CHOICES, ORDER),
    descriptive=NO_RULES,
)
_NO_ROUTE = "(no route)"


def read_stops(source: object, options: Options) -> Instance | Routes:
    table = read_stop_table(source, STOPS, options.columns)
    names = table.names() or [str(row + 1) for row in range(len(table))]
    times = read_times(options.matrix, table, options.columns)
    table = with_keys(table, [times] if times else [])
    own_options = replace(options, matrix=None)
    server = named_server(options.roads)

    def reader(rows: list[int], route: str | None = None) -> Callable[[], Instance]:
        chosen = np.array(rows)
        own_names = [names[row] for row in rows]
        own_times = times.among(chosen) if times else None
        own_table = _compact(table.select(chosen))
        return partial(_instance, route, own_table, own_names, chosen, own_times, server, own_options)

    depots = named_depots(table, names, options.depot)
    marked = marked_depots(table)
    likely = set(depots or marked or (row for row, name in enumerate(names) if is_depot(name)))
    if not table.has("route"):
        return reader(_depot_first(list(range(len(table))), likely))()
    members: dict[str, list[int]] = {}
    for row, route in enumerate(table.texts("route")):
        members.setdefault(route, []).append(row)
    strays = members.pop("", [])
    shared = [row for row in strays if row in likely or (row == 0 and not (depots or marked))][:1]
    if len(depots or marked) == 1:
        shared = depots or marked
    routes: Routes = {}
    for route, rows in members.items():
        if depots and not shared and not set(depots) & set(rows):
            fault = f"{table.source}, route {route}: has no stop {options.depot!r}, which problem.depot names"
            routes[route] = partial(refuse, fault)
        elif rows != shared:
            routes[route] = reader(_depot_first(rows, likely, shared), route)
    if strays := [row for row in strays if row not in shared]:
        fault = f"{table.where(strays[0])}: {len(strays)} stop(s), from {names[strays[0]]!r} on, need a route"
        routes[_NO_ROUTE] = partial(refuse, fault)
    require(routes, f"{table.source}: a route needs a depot and at least one stop")
    return routes


def refuse(message: str) -> Instance:
    raise InputError(message)


def _depot_first(rows: list[int], depots: set[int], shared: list[int] | None = None) -> list[int]:
    own = [row for row in rows if row in depots]
    depot = (own or shared or rows)[0]
    return [depot, *(row for row in rows if row != depot)]


def _compact(table: Table) -> Table:
    """Without the other routes' cells, which would travel to every worker."""
    body = table.body
    width = table.body.width
    return replace(table, body=replace(body, cells=body.block(0, width), starts=width * np.arange(len(body))))


def _instance(
    route: str | None,
    table: Table,
    names: list[str],
    rows: np.ndarray,
    times: Times | None,
    server: Server | None,
    options: Options,
) -> Instance:
    source = table.source if route is None else f"{table.source}, route {route}"
    require_size(source, len(table))
    marked = marked_depots(table)
    if options.depot is None and not marked:
        warn_of_likely_depot(source, names, 0)
    if others := [row for row in marked if names[row] != names[0]]:
        warn(f"{source}: a route has one depot, so {names[others[0]]!r} is visited as a stop: remove its row")
    travel = times.between(table) if times else times_in_table(table, names)
    points, geographic = read_points(table, options.columns)
    cells = read_window_cells(table, names, "stop")
    clues = time_clues([table], times.unit if times else None)
    opens, closes, units = read_windows(
        cells, [0], options.time_unit, geographic and travel is None, (), clues
    )
    roads = None
    if travel is not None:
        require_own_times(source, options)
        travel = in_own_unit(
            source, travel, times.unit if times else None, units, points if geographic else None
        )
        travel = np.minimum(travel, LARGEST_TIME)
    elif server:
        roads = server.roads(source, points, geographic, names)
        travel = np.minimum(roads.minutes(), LARGEST_TIME)
    elif points is not None:
        travel = times_by_speed(source, points, geographic, units.clock, options.speed)
        require(
            travel.max() < LARGEST_TIME,
            f"{source}: a leg takes over {LARGEST_TIME:.0e}: check the places and the speed",
        )
    else:
        raise no_travel(source)
    remarks = Remarks(units.readings) + account_for_stops(table, names, units)
    if times:
        remarks += times.remarks
    if roads:
        remarks += Remarks(("travel times by road",))
    service = read_service(table, names, units)
    return Instance(
        source,
        names,
        travel,
        opens,
        closes,
        service,
        rows,
        points,
        geographic,
        units.clock,
        remarks,
        roads,
        own_columns(table, set(names)),
        route,
        unit_name(units.unit) if units.unit else None,
    )
