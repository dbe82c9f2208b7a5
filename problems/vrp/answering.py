"""A checked plan as the answer of a run."""

from collections import Counter
from typing import Any

import numpy as np

from skerry.islands.contracts.problem import Answer
from skerry.problems.vrp.checking import Checked, Rule, Violation
from skerry.problems.vrp.checking.reasons import reasons_for
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.plan_vehicles import EarlierPlan

_MOST_NAMED = 20
_MOST_VIOLATIONS = 1000


def numbered(
    instance: Instance, routes: list[tuple[int, list[int]]], earlier: dict[int, int]
) -> dict[int, list[int]]:
    """Give each route a vehicle of its kind: if it can be, the one that had the most of its stops earlier."""
    kinds = {vehicle: instance.kind_of(vehicle) for vehicle in set(earlier.values())}
    shared = Counter(
        (place, earlier[row])
        for place, (kind, rows) in enumerate(routes if earlier else ())
        for row in rows
        if row in earlier and kinds[earlier[row]] == kind
    )
    places: dict[int, int] = {}
    waiting = dict(enumerate(routes))
    for (place, vehicle), _ in shared.most_common():
        if vehicle not in places and place in waiting:
            del waiting[place]
            places[vehicle] = place
    spare = [(number for number in kind.numbers() if number not in places) for kind in instance.kinds]
    for place, (kind, _) in waiting.items():
        places[next(spare[kind])] = place
    return {vehicle: routes[place][1] for vehicle, place in sorted(places.items())}


def answer_of(
    instance: Instance, checked: Checked, earlier: EarlierPlan | None, warnings: list[str]
) -> Answer:
    is_required = np.isinf(instance.prizes[checked.left_out])
    missing = checked.left_out[is_required].tolist()
    broken = list(checked.violations())
    violations = [*broken, *((None, Violation(Rule.REQUIRED, stop)) for stop in missing[:_MOST_VIOLATIONS])]
    facts: dict[str, Any] = {
        "stops": len(instance.stops) - len(checked.left_out),
        "vehicles": len(checked.trips),
        "distance": round(sum(trip.distance for trip in checked.trips.values()), 6),
    }
    if earlier:
        facts["moved_stops"] = sum(
            row in earlier.stranded or earlier.vehicle_of.get(row, vehicle) != vehicle
            for vehicle, rows in checked.routes.items()
            for row in rows
        )
    optional_facts = {
        "left_out": _first_few([instance.names[stop] for stop in missing]),
        "skipped_optional_stops": int(np.count_nonzero(~is_required)),
        "faults": _first_few([violation.sentence(instance, vehicle) for vehicle, violation in broken]),
        "violations": [_record(instance, *each) for each in violations[:_MOST_VIOLATIONS]],
        "units": ", ".join(f"{what} in {unit}" for what, unit in instance.units.items()),
        "notes": instance.remarks.notes(),
        "warnings": warnings,
    }
    solution: dict[str, Any] = {
        "routes": [_route(instance, checked, vehicle) for vehicle in checked.trips],
        "left_out": checked.left_out.tolist(),
    }
    if len(checked.left_out):
        solution["reasons"] = reasons_for(instance, checked)
    facts |= {name: value for name, value in optional_facts.items() if value}
    return Answer(checked.cost, not violations, solution, facts)


def _route(instance: Instance, checked: Checked, vehicle: int) -> dict[str, Any]:
    trip = checked.trips[vehicle]
    route = {
        "vehicle": vehicle,
        "name": instance.vehicle_name(vehicle),
        "stops": checked.routes[vehicle],
        "distance": trip.distance,
        "cost": trip.cost,
        "load": list(trip.events[0].loads),
    }
    if vehicle in instance.rules.driven:  # Its stops no longer tell when it left.
        route["departure"] = trip.events[0].departure
    return route


def _record(instance: Instance, vehicle: int | None, violation: Violation) -> dict[str, Any]:
    record = {
        "rule": violation.name,
        "vehicle": None if vehicle is None else instance.vehicle_name(vehicle),
        "vehicle_number": vehicle,
        "stop": None if violation.stop is None else instance.names[violation.stop],
        "amount": float(f"{violation.amount:.10g}"),
        "detail": violation.detail or None,
    }
    return {key: value for key, value in record.items() if value is not None}


def _first_few(names: list[str]) -> list[str]:
    more = len(names) - _MOST_NAMED
    if more > 0:
        return [*names[:_MOST_NAMED], f"and {more:,} more"]
    return names
