"""Gives each route of an earlier plan a vehicle of today's fleet, which may have changed since."""

import itertools
import re
from typing import NamedTuple

from skerry.problems.common.wording import counted
from skerry.problems.files.scope import warn
from skerry.problems.vrp.checking import drive
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.assignments import vehicles_named
from skerry.problems.vrp.rules import Vehicles


class Route(NamedTuple):
    """As the plan has it."""

    rows: list[int]
    """Its stops and reloads."""
    name: str = ""
    number: int | None = None
    """Both are its vehicle's."""
    departure: str = ""


class EarlierPlan(NamedTuple):
    source: str
    routes: dict[int, Route]
    """By today's vehicles, in the plan's order."""
    stranded: frozenset[int]
    """The stops whose vehicle the fleet no longer has. Another one may stand in for it in `routes`."""
    vehicle_of: dict[int, int]
    """For the other stops."""


def own_vehicle(instance: Instance, name: str, number: int | None) -> int | None:
    """By its name before its number, since the numbers move when the table of vehicles is edited."""
    if _is_in_fleet(instance, number) and (not name or name == instance.vehicle_name(number or 0)):
        return number
    named = _named(instance, name)
    if sum(map(len, named)) == 1:
        return next(itertools.chain(*named))
    return None


def _is_in_fleet(instance: Instance, number: int | None) -> bool:
    return number is not None and 0 <= number < instance.first_vehicles[-1]


def _named(instance: Instance, name: str) -> Vehicles:
    """A name that a spreadsheet could take for a formula was written with an apostrophe before it."""
    if not name:
        return ()
    return vehicles_named(instance, name) or vehicles_named(instance, name.removeprefix("'"))


def _type_named(instance: Instance, name: str) -> Vehicles:
    return _named(instance, name) or _named(instance, re.sub(r" #\d+$", "", name))


def _likely_vehicle(instance: Instance, route: Route) -> int | None:
    """The first of its type, or else the one with its number, which may have been renamed."""
    numbered = route.number if _is_in_fleet(instance, route.number) else None
    return next(itertools.chain(*_type_named(instance, route.name)), numbered)


def with_vehicles(source: str, routes: list[Route], instance: Instance) -> EarlierPlan:
    own = [own_vehicle(instance, route.name, route.number) for route in routes]
    places = _places(routes, own, instance)
    names = {place: instance.vehicle_name(vehicle) for vehicle, place in places.items()}
    # A plan that names none of the vehicles only labels its routes.
    names_the_fleet = any(_type_named(instance, route.name) for route in routes)
    stranded: set[int] = set()
    for place, route in enumerate(routes):
        if place not in names:
            stranded.update(route.rows)
        elif own[place] is None and names_the_fleet and route.name and not any(_named(instance, route.name)):
            stranded.update(route.rows)
            warn(f"{source}: no vehicle {route.name!r} is in use, so {names[place]!r} stands in for it")
    if lost := len(routes) - len(places):
        warn(f"{source}: the fleet has no vehicle left for {counted(lost, 'route')} of the plan")
    numbered = {vehicle: routes[places[vehicle]] for vehicle in sorted(places, key=places.__getitem__)}
    others = stranded | set(instance.depots)
    vehicle_of = {
        row: vehicle for vehicle, route in numbered.items() for row in route.rows if row not in others
    }
    return EarlierPlan(source, numbered, frozenset(stranded - set(instance.depots)), vehicle_of)


def _places(routes: list[Route], own: list[int | None], instance: Instance) -> dict[int, int]:
    """Of each vehicle's route in the plan. A route without one gets the spare one that suits it best."""
    likely = [
        _likely_vehicle(instance, route) if vehicle is None else vehicle
        for route, vehicle in zip(routes, own, strict=True)
    ]
    places: dict[int, int] = {}
    for place, vehicle in [*enumerate(own), *enumerate(likely)]:
        if vehicle is not None:
            places.setdefault(vehicle, place)
    spare = [(number for number in kind.numbers() if number not in places) for kind in instance.kinds]
    offered = [next(numbers, None) for numbers in spare]
    for place in sorted(set(range(len(routes))) - set(places.values())):
        kinds = [kind for kind, number in enumerate(offered) if number is not None]
        if (vehicle := likely[place]) is not None and (kind := instance.kind_of(vehicle)) in kinds:
            kinds = [kind]
        if not kinds:
            continue
        if len(kinds) > 1:
            trips = {kind: drive(instance, instance.kinds[kind].first, routes[place].rows) for kind in kinds}
            kinds.sort(key=lambda kind: (len(trips[kind].violations), trips[kind].cost))
        places[offered[kinds[0]] or 0] = place
        offered[kinds[0]] = next(spare[kinds[0]], None)
    return places
