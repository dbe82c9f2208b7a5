"""Chooses a route's departure, its breaks and the window of each stop, so that it takes the least time.

This is a labelling method, as for shortest paths with resources: after each call, every way to get there is
kept unless another is as good in all respects. Where every way breaks a rule, the least broken one stays.
"""

import math
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from skerry.problems.vrp.checking.violations import excess
from skerry.problems.vrp.rules import Breaks, Window

_MOST_BREAKS_ON_A_LEG = 1000


class Call(NamedTuple):
    """A place on a route, with the leg that leads to it."""

    stop: int | None
    """None for the end of an open route."""
    distance: float
    travel: float
    windows: tuple[Window, ...]
    service: float


class Meal(Enum):
    """Where on a leg the break that has a window is taken."""

    ANYWHERE = auto()
    LEAVING = auto()
    ARRIVING = auto()


class Choice(NamedTuple):
    window: Window
    rests: int = 0
    """The breaks on the leg that the hours worked call for. Each is as late as it can be."""
    meal: Meal | None = None


class _Way(NamedTuple):
    end: float = -math.inf
    """The earliest."""
    latest_start: float = math.inf
    busy: float = 0.0
    work: float = 0.0
    """Since the last break."""
    needs_meal: bool = False
    fault: float = 0.0
    """All the time by which it breaks rules."""
    choices: tuple[Choice, ...] = ()

    def then(self, travel: float, window: Window, service: float) -> "_Way":
        opens, closes = window
        begin = max(self.end + travel, opens)
        return self._replace(
            end=begin + service,
            latest_start=min(self.latest_start, closes - travel - self.busy),
            busy=self.busy + travel + service,
            fault=self.fault + excess(begin, closes),
        )

    def covers(self, other: "_Way") -> bool:
        return (
            self.end <= other.end
            and self.latest_start >= other.latest_start
            and self.busy <= other.busy
            and self.work <= other.work
            and self.needs_meal <= other.needs_meal
        )

    @property
    def duration(self) -> float:
        return max(self.busy, self.end - self.latest_start)


def best_choices(calls: list[Call], breaks: Breaks) -> list[Choice]:
    if not breaks and all(len(call.windows) == 1 for call in calls):
        return [Choice(call.windows[0]) for call in calls]
    ways = list(_departures(calls[0], breaks))
    for call in calls[1:]:
        ways = _best_ways([longer for way in ways for longer in _ways_on(way, call, breaks)], breaks)
    # A route that still needs its break must end before that is due.
    ways = [_ended_by(way, breaks.closes) if way.needs_meal else way for way in ways]
    return list(min(ways, key=lambda way: (way.fault, round(way.duration, 10), way.busy, way.end)).choices)


def _ended_by(way: _Way, time: float) -> _Way:
    return way._replace(latest_start=min(way.latest_start, time - way.busy))


def _departures(call: Call, breaks: Breaks) -> Iterator[_Way]:
    """A route that starts once the break's window has opened needs no such break."""
    opens, closes = call.windows[0]
    needs_meal = breaks.has_window and opens < breaks.opens
    starts = [(opens, needs_meal)]
    if needs_meal and breaks.opens <= closes:
        starts.append((breaks.opens, False))
    for start, needs in starts:
        yield from _served(_Way(needs_meal=needs), call._replace(windows=((start, closes),)), breaks, 0, None)


def _ways_on(way: _Way, call: Call, breaks: Breaks) -> Iterator[_Way]:
    for driven, rests in _driven(way, call.travel, breaks):
        yield from _served(driven, call, breaks, rests, None)
    if not way.needs_meal:
        return
    if breaks.after == math.inf:
        fed = way.then(0.0, (0.0, breaks.closes), 0.0)
        fed = fed.then(call.travel, (breaks.opens, math.inf), breaks.duration)
        yield from _served(fed._replace(needs_meal=False), call, breaks, 0, Meal.ANYWHERE)
        return
    # On the road, it would leave the hours worked after it to depend on the departure.
    for driven, rests in _driven(_fed(way, breaks), call.travel, breaks):
        yield from _served(driven, call, breaks, rests, Meal.LEAVING)
    driven, rests = next(_driven(way, call.travel, breaks))
    yield from _served(_fed(driven, breaks), call, breaks, rests, Meal.ARRIVING)


def _fed(way: _Way, breaks: Breaks) -> _Way:
    return way.then(0.0, (breaks.opens, breaks.closes), breaks.duration)._replace(needs_meal=False, work=0.0)


def _driven(way: _Way, travel: float, breaks: Breaks) -> Iterator[tuple[_Way, int]]:
    """With the fewest breaks that the leg needs, and then with one more at its end."""
    always = (-math.inf, math.inf)
    if breaks.after == math.inf:
        yield way.then(travel, always, 0.0), 0
        return
    work = min(way.work, breaks.after) + travel
    rests = 0
    while excess(work, breaks.after) and rests < _MOST_BREAKS_ON_A_LEG:
        work -= breaks.after
        rests += 1
    yield way.then(travel, always, rests * breaks.duration)._replace(work=work), rests
    yield way.then(travel, always, (rests + 1) * breaks.duration)._replace(work=0.0), rests + 1


def _served(way: _Way, call: Call, breaks: Breaks, rests: int, meal: Meal | None) -> Iterator[_Way]:
    if breaks.after < math.inf:
        work = way.work + call.service
        way = way._replace(work=work, fault=way.fault + excess(work, breaks.after))
    for window in call.windows:
        choices = (*way.choices, Choice(window, rests, meal))
        yield way.then(0.0, window, call.service)._replace(choices=choices)


def _best_ways(ways: list[_Way], breaks: Breaks) -> list[_Way]:
    faults = [way.fault + way.needs_meal * excess(way.end, breaks.closes) for way in ways]
    least = min(faults)
    kept: list[_Way] = []
    for way, fault in zip(ways, faults, strict=True):
        if fault == least and not any(other.covers(way) for other in kept):
            kept = [*(other for other in kept if not way.covers(other)), way]
    return kept
