"""A checked plan with its instance, which is what every output is made from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skerry.problems.roads.network import course
from skerry.problems.routing.figures import TimeStyle
from skerry.problems.vrp.checking import Checked, Event
from skerry.problems.vrp.instance import Instance


@dataclass(frozen=True)
class Solved:
    instance: Instance
    checked: Checked
    reasons: Sequence[str] = ()
    """For the stops that are left out."""

    @property
    def times(self) -> TimeStyle:
        return TimeStyle(self.instance.clock, self.instance.units.get("time"))

    def path(self, vehicle: int) -> list[int]:
        return [visit.stop for visit in self.checked.trips[vehicle].visits]

    @cached_property
    def lines(self) -> dict[int, np.ndarray]:
        """Each vehicle's course on the map. All are asked for together, which takes fewer requests."""
        assert self.instance.points is not None
        vehicles = list(self.checked.trips)
        lines = course(self.instance.roads, self.instance.points, map(self.path, vehicles))
        return dict(zip(vehicles, lines, strict=True))

    def numbered_events(self, vehicle: int) -> Iterator[tuple[int | None, Event]]:
        """Visits count from 0 at the depot. A break has no number."""
        number = 0
        for event in self.checked.trips[vehicle].events:
            if event.kind == "break":
                yield None, event
            else:
                yield number, event
                number += 1

    def left_out(self) -> Iterator[tuple[int, str, str]]:
        """Each stop's row, what became of it, and why."""
        stops = self.checked.left_out.tolist()
        for stop, reason in zip(stops, self.reasons or [""] * len(stops), strict=True):
            yield stop, "left out" if math.isinf(self.instance.prizes[stop]) else "skipped", reason

    def delivered(self, stop: int) -> list[float]:
        """From the depot, and from the other stop of its pair."""
        instance = self.instance
        amounts = instance.demands[stop]
        if stop in instance.senders and instance.rules.pickups is not None:
            amounts = amounts + instance.rules.pickups[instance.senders[stop]]
        return amounts.tolist()

    def collected(self, stop: int) -> list[float]:
        """Empty where the instance has no pickups."""
        pickups = self.instance.rules.pickups
        return [] if pickups is None else pickups[stop].tolist()
