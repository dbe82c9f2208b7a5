"""A route's day, event by event. The vehicle leaves as late as it can without ending later."""

import math
from typing import Literal, NamedTuple

from skerry.problems.vrp.checking.choices import Call, Choice, Meal, best_choices
from skerry.problems.vrp.checking.violations import Rule, Violation, excess
from skerry.problems.vrp.rules import Breaks, Window

EventKind = Literal["start", "stop", "reload", "break", "end"]
_ALWAYS = (0.0, math.inf)


class Event(NamedTuple):
    kind: EventKind
    stop: int
    """The place's row. For a break, that of the place where the vehicle is, or which it has last left."""
    distance: float
    """From the place before. It is 0 for a break."""
    travel: float
    """The driving since the event before."""
    arrival: float
    wait: float
    departure: float
    late: float
    opens: float
    closes: float
    """The window that is used."""
    loads: tuple[float, ...]
    """On board afterwards."""

    @property
    def start(self) -> float:
        return self.arrival + self.wait


class Timetable:
    def __init__(
        self, calls: list[Call], kinds: list[EventKind], loads: list[tuple[float, ...]], breaks: Breaks
    ) -> None:
        """`kinds` and `loads` are those of the calls."""
        self.events: list[Event] = []
        self.violations: list[Violation] = []
        self._breaks = breaks
        choices = best_choices(calls, breaks)
        self._time = began = _departure(calls, choices, breaks)
        self._work = 0.0
        for call, choice, kind, on_board in zip(calls, choices, kinds, loads, strict=True):
            travel = call.travel
            if choice.rests or choice.meal:
                travel = self._take_breaks(call, choice)
            self._visit(call, kind, travel, choice.window, on_board)
        if _skips_meal(choices, breaks) and began < breaks.opens:
            self._note(Rule.BREAK_WINDOW, None, excess(self._time, breaks.closes))

    def _note(self, rule: Rule, stop: int | None, amount: float) -> None:
        if amount:
            self.violations.append(Violation(rule, stop, amount))

    def _visit(
        self, call: Call, kind: EventKind, travel: float, window: Window, loads: tuple[float, ...]
    ) -> None:
        arrival = self._time + travel
        begin = max(arrival, window[0])
        late = excess(begin, window[1])
        self._time = begin + call.service
        self._work += travel + call.service
        if late:
            rule = {"start": Rule.RELEASE, "end": Rule.SHIFT}.get(kind, Rule.WINDOW)
            self._note(rule, call.stop, late)
        if self._work > self._breaks.after:
            self._note(Rule.BREAK_AFTER, call.stop, excess(self._work, self._breaks.after))
        if call.stop is not None:
            wait = excess(begin, arrival)
            self.events.append(
                Event(kind, call.stop, call.distance, travel, arrival, wait, self._time, late, *window, loads)
            )

    def _take_breaks(self, call: Call, choice: Choice) -> float:
        """Returns the driving that is left after them."""
        breaks = self._breaks
        window = (breaks.opens, breaks.closes)
        left = call.travel
        meal = choice.meal
        # A break at a stop is handier than one on the road, and here it loses no time.
        if meal is Meal.ANYWHERE and self._time >= breaks.opens:
            meal = Meal.LEAVING
        elif meal is Meal.ANYWHERE and self._time + left <= breaks.closes:
            meal = Meal.ARRIVING
        if meal is Meal.LEAVING:
            self._rest(call, left, 0.0, window)
        elif meal is Meal.ANYWHERE:
            left = self._rest(call, left, breaks.opens - self._time, window)
        for _ in range(choice.rests):
            left = self._rest(call, left, min(max(breaks.after - self._work, 0.0), left), _ALWAYS)
        if meal is Meal.ARRIVING:
            left = self._rest(call, left, left, window)
        return left

    def _rest(self, call: Call, left: float, travel: float, window: Window) -> float:
        """Drive for `travel`, of the `left` to the call, and take a break. Returns what is left then."""
        last = self.events[-1]
        place = last.stop
        if travel == left and call.stop is not None:
            place = call.stop
        arrival = self._time + travel
        begin = max(arrival, window[0])
        late = excess(begin, window[1])
        self._note(Rule.BREAK_WINDOW, place, late)
        self._time = begin + self._breaks.duration
        self._work = 0.0
        wait = excess(begin, arrival)
        self.events.append(
            Event("break", place, 0.0, travel, arrival, wait, self._time, late, *window, last.loads)
        )
        return left - travel


def _skips_meal(choices: list[Choice], breaks: Breaks) -> bool:
    return breaks.has_window and not any(choice.meal for choice in choices)


def _departure(calls: list[Call], choices: list[Choice], breaks: Breaks) -> float:
    busy = 0.0
    without_waiting = 0.0
    latest = math.inf
    for call, ((opens, closes), rests, meal) in zip(calls, choices, strict=True):
        driving = call.travel + rests * breaks.duration
        if meal:
            without_waiting = max(without_waiting, breaks.opens - busy - driving * (meal is not Meal.LEAVING))
            latest = min(latest, breaks.closes - busy - driving * (meal is Meal.ARRIVING))
            busy += breaks.duration
        busy += driving
        if opens - busy > without_waiting:
            without_waiting = opens - busy
        if closes - busy < latest:
            latest = closes - busy
        busy += call.service
    earliest = choices[0].window[0]
    if _skips_meal(choices, breaks) and earliest < breaks.opens:
        latest = min(latest, breaks.closes - busy)
    return max(earliest, min(without_waiting, latest))
