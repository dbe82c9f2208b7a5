"""What was read, in a line or two."""

from dataclasses import replace

import numpy as np

from skerry.islands.contracts.problem import Description
from skerry.problems.common.wording import counted, listing
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.columns import WINDOWS
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.columns import (
    CAPACITIES,
    DISTANCES,
    DURATIONS,
    FLEET_SIZE,
    PAIRS,
    PICKUP_RULE,
    RELEASES,
    RELOADS,
    SKILLS,
)


def describe(instance: Instance) -> Description:
    stops = instance.stops
    rules = instance.rules
    timed = int(np.count_nonzero((instance.opens[stops] > 0) | (instance.closes[stops] < LARGEST_TIME)))
    optional = int(np.isfinite(instance.prizes[stops]).sum())
    barred = 0
    if instance.distances is not None:
        barred = int(np.isinf(instance.distances).sum())
    is_limited = all(vehicle.count < len(stops) for vehicle in instance.fleet)
    fleet = "any number of vehicles"
    if is_limited:
        fleet = counted(instance.first_vehicles[-1], "vehicle")
    types = {replace(kind.terms, name="", count=0) for kind in instance.kinds}
    if len(types) > 1:
        fleet += f" of {len(types)} types"
    elif np.isfinite(capacity := instance.kinds[0].terms.capacity).any():
        fleet += f" of capacity {' and '.join(f'{amount:g}' for amount in capacity)}"
    roundings = {"nearest": "distances rounded to whole numbers", "dimacs": "distances cut to one decimal"}
    remarks = instance.remarks.with_rules(
        CAPACITIES if any(np.isfinite(vehicle.capacity).any() for vehicle in instance.fleet) else None,
        WINDOWS if np.isfinite(instance.closes).any() or timed else None,
        DURATIONS if any(np.isfinite(vehicle.max_duration) for vehicle in instance.fleet) else None,
        FLEET_SIZE if is_limited else None,
        "barred legs" if barred else None,
        PICKUP_RULE if rules.pickups is not None else None,
        PAIRS if rules.receivers else None,
        "pickups after deliveries" if rules.pickups_last else None,
        RELEASES if rules.releases is not None else None,
        SKILLS if rules.skills else None,
        RELOADS if any(vehicle.reloads for vehicle in instance.fleet) else None,
        DISTANCES if any(np.isfinite(vehicle.max_distance) for vehicle in instance.fleet) else None,
    )
    return remarks.description(
        f"{counted(len(stops), 'stop')} from {listing(repr(instance.names[row]) for row in instance.depots)}",
        f"{timed:,} with windows" if timed else None,
        f"{optional:,} optional" if optional else None,
        counted(len(rules.receivers), "pair") if rules.receivers else None,
        f"{counted(len(rules.driven), 'route')} under way" if rules.driven else None,
        fleet,
        counted(barred, "barred leg") if barred else None,
        roundings.get(instance.rounding),
    )
