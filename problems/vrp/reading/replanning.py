"""What an earlier plan means for today: its commitments, and a start."""

import math
from dataclasses import replace

from skerry.islands.support.errors import InputError, require
from skerry.problems.common.wording import counted, listing
from skerry.problems.files.scope import warn
from skerry.problems.routing.clock import clock_minutes, plain_time
from skerry.problems.routing.units import SECOND
from skerry.problems.vrp.checking import check, drive
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.plan_vehicles import EarlierPlan
from skerry.problems.vrp.rules import DrivenPart


def with_commitments(instance: Instance, plan: EarlierPlan, change_cost: float) -> Instance:
    """With the parts that are driven, and with a cost for giving a stop to another vehicle."""
    _require_drivers(instance, plan)
    locks = dict(instance.rules.locks)
    prizes = instance.prizes.copy()
    driven = {}
    for vehicle, route in plan.routes.items():
        if part := _driven_part(instance, plan, vehicle):
            driven[vehicle] = part
            for stop in _unavoidable(instance, part, route.rows):
                if stop in plan.vehicle_of:
                    locks[stop] = (range(vehicle, vehicle + 1),)
                    prizes[stop] = math.inf
    rules = replace(instance.rules, locks=locks, driven=driven)
    if change_cost:
        rules = replace(rules, promised=plan.vehicle_of, change_cost=change_cost)
    return replace(instance, prizes=prizes, rules=rules)


def _require_drivers(instance: Instance, plan: EarlierPlan) -> None:
    def names(stops: frozenset[int]) -> str:
        return listing(repr(instance.names[stop]) for stop in sorted(stops))

    stranded = instance.driven & plan.stranded
    require(
        not stranded,
        f"{instance.source}: the vehicle that has driven to {names(stranded)} is not in use: "
        "remove those stops if they are served, or list the vehicle by the name that the plan gives it",
    )
    unplanned = instance.driven.difference(plan.vehicle_of, instance.depots)
    require(
        not unplanned,
        f"{instance.source}: no route of problem.initial has {names(unplanned)}, "
        "marked as driven: give the plan that is being driven",
    )


def _driven_part(instance: Instance, plan: EarlierPlan, vehicle: int) -> DrivenPart | None:
    """It left when the plan says. Planned afresh, the departure would follow the route's later stops."""
    route = plan.routes[vehicle]
    places = [
        place for place, row in enumerate(route.rows) if row in instance.driven and row in plan.vehicle_of
    ]
    if not places:
        return None
    stops = tuple(route.rows[: places[-1] + 1])
    planned = drive(instance, vehicle, route.rows).events[0].arrival
    if not route.departure:
        return DrivenPart(planned, stops)
    start = _moment(instance, plan, vehicle) - float(instance.service[instance.type_of(vehicle).start])
    # A time of day is written to the second, and the rounding must not break a rule.
    rounding = SECOND / 2 * instance.clock
    starts = [start, start - rounding, start + rounding]
    if abs(start - planned) <= rounding:
        starts = [planned]

    def faults(part: DrivenPart) -> int:
        left = replace(instance, rules=replace(instance.rules, driven={vehicle: part}))
        return len(drive(left, vehicle, route.rows).violations)

    return min((DrivenPart(start, stops) for start in starts), key=faults)


def _moment(instance: Instance, plan: EarlierPlan, vehicle: int) -> float:
    text = plan.routes[vehicle].departure
    time = plain_time(text)
    if time is None and instance.clock:
        time = clock_minutes(text)
    if time is None or not 0 <= time < math.inf:
        raise InputError(
            f"{plan.source}: {instance.vehicle_name(vehicle)} has left at {text[:40]!r}: write its departure "
            f"like {instance.show(450)}, or leave it empty"
        )
    return time


def _unavoidable(instance: Instance, driven: DrivenPart, rows: list[int]) -> list[int]:
    """The driven part, and the receivers of what it has picked up."""
    later = [row for row in rows[len(driven.stops) :] if instance.senders.get(row) in driven.stops]
    return [*driven.stops, *later]


def starting_routes(plan: EarlierPlan, instance: Instance) -> list[tuple[int, list[int]]]:
    """The feasible ones, with their kinds. A route that its own cannot drive gets the cheapest left."""
    source = plan.source
    routes = {vehicle: route.rows for vehicle, route in plan.routes.items()}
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
