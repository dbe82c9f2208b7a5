"""What an earlier plan means for today: its routes' vehicles, its commitments, and a start."""

import math
from dataclasses import replace

from skerry.islands.support.errors import require
from skerry.problems.common.wording import counted, listing
from skerry.problems.files.scope import warn
from skerry.problems.vrp.checking import check, drive
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.plans import EarlierPlan
from skerry.problems.vrp.rules import DrivenPart

Numbered = dict[int, list[int]]
"""Each vehicle's stops and reloads."""


def numbered_routes(plan: EarlierPlan, instance: Instance) -> Numbered:
    """As they stand. A route without a vehicle of its own gets the spare one that suits it best."""
    vehicles: dict[int, int] = {}  # The place of each one's route in the plan.
    for place, (vehicle, _) in enumerate(plan.routes):
        if vehicle is not None:
            vehicles.setdefault(vehicle, place)
    spare = [(number for number in kind.numbers() if number not in vehicles) for kind in instance.kinds]
    offered = [next(numbers, None) for numbers in spare]
    for place in sorted(set(range(len(plan.routes))) - set(vehicles.values())):
        named, rows = plan.routes[place]
        kinds = [kind for kind, number in enumerate(offered) if number is not None]
        if named is not None and (own := instance.kind_of(named)) in kinds:
            kinds = [own]
        if not kinds:
            continue
        if len(kinds) > 1:
            trips = {kind: drive(instance, instance.kinds[kind].first, rows) for kind in kinds}
            kinds.sort(key=lambda kind: (len(trips[kind].violations), trips[kind].cost))
        vehicles[offered[kinds[0]] or 0] = place
        offered[kinds[0]] = next(spare[kinds[0]], None)
    if lost := len(plan.routes) - len(vehicles):
        warn(f"{plan.source}: the fleet has no vehicle left for {counted(lost, 'route')} of the plan")
    return {
        vehicle: plan.routes[vehicles[vehicle]][1] for vehicle in sorted(vehicles, key=vehicles.__getitem__)
    }


def with_commitments(instance: Instance, routes: Numbered, change_cost: float) -> Instance:
    """With the parts that are driven, and with a cost for giving a stop to another vehicle."""
    vehicle_of = {
        row: vehicle for vehicle, rows in routes.items() for row in rows if row not in instance.depots
    }
    unplanned = sorted(instance.driven - vehicle_of.keys() - set(instance.depots))
    names = listing(repr(instance.names[row]) for row in unplanned)
    require(
        not unplanned,
        f"{instance.source}: no route of problem.initial has {names}, "
        "marked as driven: give the plan that is being driven",
    )
    locks = dict(instance.rules.locks)
    prizes = instance.prizes.copy()
    driven = {}
    for vehicle, rows in routes.items():
        places = [place for place, row in enumerate(rows) if row in instance.driven and row in vehicle_of]
        if places:
            departure = drive(instance, vehicle, rows).events[0].arrival
            driven[vehicle] = DrivenPart(departure, tuple(rows[: places[-1] + 1]))
            for stop in _unavoidable(instance, driven[vehicle], rows):
                if stop in vehicle_of:
                    locks[stop] = (range(vehicle, vehicle + 1),)
                    prizes[stop] = math.inf
    rules = replace(instance.rules, locks=locks, driven=driven)
    if change_cost:
        rules = replace(rules, promised=vehicle_of, change_cost=change_cost)
    return replace(instance, prizes=prizes, rules=rules)


def _unavoidable(instance: Instance, driven: DrivenPart, rows: list[int]) -> list[int]:
    """The driven part, and the receivers of what it has picked up."""
    later = [row for row in rows[len(driven.stops) :] if instance.senders.get(row) in driven.stops]
    return [*driven.stops, *later]


def starting_routes(source: str, routes: Numbered, instance: Instance) -> list[tuple[int, list[int]]]:
    """The feasible ones, with their kinds. A route that its own cannot drive gets the cheapest left."""
    spare = [kind.count for kind in instance.kinds]
    kept = {}
    refused = []
    for vehicle, rows in routes.items():
        feasible = _feasible_start(source, instance, vehicle, rows)
        if feasible is None:
            refused.append((vehicle, rows))
        else:
            kept[vehicle] = (instance.kind_of(vehicle), feasible)
            spare[kept[vehicle][0]] -= 1
    moved = 0
    for vehicle, rows in refused:
        costs = {}
        for number, kind in enumerate(instance.kinds):
            own = _for_vehicle(instance, kind.first, rows)
            if spare[number] and not (trip := drive(instance, kind.first, own)).violations:
                costs[number] = (trip.cost, own)
        if costs:
            best = min(costs, key=costs.__getitem__)
            kept[vehicle] = (best, costs[best][1])
            spare[best] -= 1
            moved += instance.kinds[best].terms.start != instance.type_of(vehicle).start
    if moved:
        warn(f"{source}: another depot takes over {counted(moved, 'route')} that the plan's own cannot drive")
    if broken := len(routes) - len(kept):
        warn(
            f"{source}: no vehicle can drive {counted(broken, 'route')} of the plan, "
            "whose stops are planned anew if there is a search"
        )
    # Where a depot runs out, the routes that come last are dropped.
    order = sorted(routes, key=lambda vehicle: vehicle not in instance.rules.driven)
    return [kept[vehicle] for vehicle in order if vehicle in kept]


def _for_vehicle(instance: Instance, vehicle: int, rows: list[int]) -> list[int]:
    """It reloads at its own depot, if at all."""
    terms = instance.type_of(vehicle)
    depots = instance.depots
    return [terms.start if row in depots else row for row in rows if terms.reloads or row not in depots]


def _feasible_start(source: str, instance: Instance, vehicle: int, rows: list[int]) -> list[int] | None:
    """The whole route, or else what the vehicle cannot give up."""
    driven = instance.rules.driven.get(vehicle)
    own = rows if driven else _for_vehicle(instance, vehicle, rows)
    if not drive(instance, vehicle, own).violations:
        return own
    if driven is None:
        return None
    own = _unavoidable(instance, driven, rows)
    faults = [violation.words(instance) for _, violation in check(instance, {vehicle: own}).violations()]
    require(
        not faults,
        f"{source}: in the part that it has driven, {instance.vehicle_name(vehicle)} "
        f"{' and '.join(faults[:3])}: "
        "relax that rule, or correct the plan",
    )
    return own
