"""Tells generators, VRPLIB files, Solomon's and Cordeau's files, and tables apart."""

from collections.abc import Mapping
from dataclasses import replace

from skerry.islands.support.checks import listed
from skerry.islands.support.errors import require
from skerry.problems.files.formats.delimited import grid_of_text
from skerry.problems.files.formats.tsplib import is_tsplib
from skerry.problems.files.opening import grid_or_text
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import Grid
from skerry.problems.routing.solomon import read_solomon
from skerry.problems.vrp.instance import Instance, VehicleType
from skerry.problems.vrp.options import Options
from skerry.problems.vrp.reading.cordeau import is_cordeau, read_cordeau
from skerry.problems.vrp.reading.generators import generated
from skerry.problems.vrp.reading.paired_files import read_paired_file
from skerry.problems.vrp.reading.stops import read_stops
from skerry.problems.vrp.reading.vrplib import read_vrplib


def read_instance(source: object, options: Options, as_released: bool = False) -> Instance:
    instance = _read(source, options, as_released)
    if not options.closed:
        instance = replace(instance, fleet=[replace(vehicle, end=None) for vehicle in instance.fleet])
    if options.rounding:
        require(
            instance.distances is None or options.rounding == "exact",
            "a matrix is used as it is: leave problem.rounding unset",
        )
        instance = replace(instance, rounding=options.rounding)
    if options.pickups:
        instance = _with_order_of_pickups(instance, options.pickups == "last")
    return instance


def _with_order_of_pickups(instance: Instance, are_last: bool) -> Instance:
    rules = instance.rules
    if rules.pickups is None:
        warn(f"{instance.source}: has no pickups, so problem.pickups changes nothing: add a column pickup")
        return instance
    rules = replace(rules, pickups_last=are_last, delivers_first=are_last and rules.delivers_first)
    return replace(instance, rules=rules)


def _read(source: object, options: Options, as_released: bool) -> Instance:
    if instance := generated(source):
        return _with_fleet_options(instance, options)
    content = grid_or_text(source, options.columns.get("sheet"))
    if isinstance(content, Grid):
        return read_stops(content, options, as_released)
    if solomon := read_solomon(content, str(source)):
        if options.vehicle_table is None:
            vehicles = options.vehicles or solomon.vehicles
            capacity = options.capacity or solomon.capacity
            options = replace(options, vehicles=vehicles or None, capacity=capacity or None)
        return read_stops(solomon.stops, options)
    if paired := read_paired_file(content, str(source)):
        return _with_fleet_options(paired, options)
    if is_tsplib(content):
        return _with_fleet_options(read_vrplib(content, str(source), options.rounding, as_released), options)
    if is_cordeau(content):
        return _with_fleet_options(read_cordeau(content, str(source)), options)
    return read_stops(grid_of_text(content, str(source)), options, as_released)


def _with_fleet_options(instance: Instance, options: Options) -> Instance:
    """An instance that has all it needs may still be tried with more vehicles, or larger ones."""
    source = instance.source
    fleet = instance.fleet
    for key in ("speed", "matrix", "distances", "roads", "depot", "time_unit"):
        require(
            getattr(options, key) is None,
            f"{source}: has its own times and depots: leave problem.{key} unset",
        )
    require(
        options.vehicle_table is None,
        f"{source}: has its own vehicles: problem.vehicles may only give their number",
    )
    if options.vehicle_count:
        fleet = _first_vehicles(instance, options.vehicle_count)
    if options.capacity is not None:
        capacity = listed(options.capacity)
        loads = len(instance.load_names)
        is_sound = len(capacity) == loads and not isinstance(options.capacity, Mapping)
        require(
            is_sound, f"{source}: problem.capacity needs {loads} plain number(s), one for each kind of load"
        )
        fleet = [replace(vehicle, capacity=tuple(map(float, capacity))) for vehicle in fleet]
    return replace(instance, fleet=fleet)


def _first_vehicles(instance: Instance, count: int) -> list[VehicleType]:
    fleet = instance.fleet
    if len(fleet) == 1:
        return [replace(fleet[0], count=count)]
    require(
        instance.numbers_vehicles and count <= instance.first_vehicles[-1],
        f"{instance.source}: has several types of vehicle, so problem.vehicles can only keep the first ones "
        "that it lists: lower it, or leave it unset",
    )
    firsts = zip(fleet, instance.first_vehicles, strict=False)
    return [
        replace(vehicle, count=min(vehicle.count, count - first))
        for vehicle, first in firsts
        if first < count
    ]
