"""The rules that a plan can break."""

from enum import Enum
from typing import NamedTuple

from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.vrp.instance import Instance


class Rule(Enum):
    """Each value is the rule's name in `facts.violations`, and what a vehicle or depot does to break it."""

    BARRED = "barred leg", "uses a barred leg to {stop}"
    WINDOW = "window", "is late at {stop} by {time}"
    SHIFT = "shift", "is late at the end of its shift by {time}"
    DURATION = "max duration", "is out too long by {time}"
    BREAK_WINDOW = "break window", "misses its break by {time}"
    BREAK_AFTER = "break after", "works {time} too long without a break, at {stop}"
    RELEASE = "release", "has left {time} before its goods are ready"
    CAPACITY = "capacity", "is overloaded by {amount} on leaving {stop}"
    DISTANCE = "max distance", "drives too far by {amount}"
    STOPS = "max stops", "has too many stops, by {amount}"
    RELOADS = "reloads", "reloads too often, by {amount}"
    RELOAD_DEPOT = "reloads", "reloads at {stop}, which is not its depot"
    SKILLS = "skills", "lacks {detail} for {stop}"
    LOCK = "vehicle", "serves {stop}, which is locked to another vehicle"
    PAIR = "deliver to", "does not take the pickup of {stop} on to {detail}"
    PICKUPS_LAST = "pickups last", "delivers to {stop} after a pickup"
    DELIVERS_FIRST = "pickups last", "collects at {stop} before any delivery"
    DRIVEN = "driven", "does not begin with the stops that it has driven"
    DEPOT_CAPACITY = "depot capacity", "{stop} sends out {amount} too much"
    REQUIRED = "required", "{stop} is not served"


class Violation(NamedTuple):
    rule: Rule
    stop: int | None = None
    amount: float = 1.0
    """In the rule's own unit, or else a count."""
    detail: str = ""
    """The kind of load, the missing skills, or the other stop of a pair."""

    @property
    def name(self) -> str:
        return self.rule.value[0]

    def words(self, instance: Instance) -> str:
        amount = f"{self.amount:.6g}"
        time = amount
        if instance.clock:
            time = f"{self.amount:.4g} min"
        if self.rule in (Rule.CAPACITY, Rule.DEPOT_CAPACITY) and len(instance.load_names) > 1:
            amount += f" ({self.detail})"
        stop = "" if self.stop is None else repr(instance.names[self.stop])
        template: str = self.rule.value[1]
        return template.format(stop=stop, time=time, amount=amount, detail=self.detail)

    def sentence(self, instance: Instance, vehicle: int | None) -> str:
        if vehicle is None or self.rule is Rule.DEPOT_CAPACITY:
            return self.words(instance)
        return f"{instance.vehicle_name(vehicle)} {self.words(instance)}"


def excess(value: float, limit: float) -> float:
    """Rounding noise does not count, as in `clock.grace`, which is too slow for single numbers."""
    if value - limit > 1e-9 + 1e-12 * abs(limit) and limit < LARGEST_TIME:
        return value - limit
    return 0.0
