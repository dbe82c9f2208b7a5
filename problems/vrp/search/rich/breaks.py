"""The least duration of a route whose breaks must be placed, or whose stops have several windows.

This is a labelling method: after each call, every way to get there is kept unless another is as good in
all respects. The check of an answer finds the same duration with code of its own.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from skerry.islands.compiling import inner, inner_inlined, pasted
from skerry.problems.vrp.search.model import Model, has_reload, unmarked
from skerry.problems.vrp.search.rich.segments import leg_between, reloading
from skerry.problems.vrp.search.spans import Span, duration, followed, shift_end, span_of, visit

_NO_MEAL, _MEAL_FIRST, _MEAL_LAST = range(3)
"""Whether the break that has a window is taken on a leg, and on which side of its other breaks."""


class Way(NamedTuple):
    span: Span
    work: float
    """Since the last break."""
    needs_meal: bool


@inner_inlined
def _way_at(record: Any) -> Way:
    return Way(Span(record.busy, record.latest_start, record.earliest_end), record.work, record.needs_meal)


@inner_inlined
def _covers(first: Way, second: Way) -> bool:
    return (
        (first.span.earliest_end <= second.span.earliest_end)
        & (first.span.latest_start >= second.span.latest_start)
        & (first.span.busy <= second.span.busy)
        & (first.work <= second.work)
        & (first.needs_meal <= second.needs_meal)
    )


@inner_inlined
def _keep(ways: np.ndarray, count: int, way: Way) -> int:
    """Add `way` unless it is covered, and return the new count. Without room it is lost, which is safe."""
    for place in range(count):
        if _covers(_way_at(ways[place]), way):
            return count
    kept = 0
    for place in range(count):
        if not _covers(way, _way_at(ways[place])):
            if kept < place:
                ways[kept] = ways[place]
            kept += 1
    if kept == len(ways):
        return kept
    record = ways[kept]
    record.busy, record.latest_start, record.earliest_end = way.span
    record.work = way.work
    record.needs_meal = way.needs_meal
    return kept + 1


@inner_inlined
def _driven(vehicle: Any, way: Way, travel: float, meal: int, rests_at_end: bool) -> Way:
    span = way.span
    at_a_stop = span_of(vehicle.break_opens, vehicle.break_closes, vehicle.break_duration)
    needs_meal = way.needs_meal and meal == _NO_MEAL
    if vehicle.break_after == math.inf:
        leg = span_of(-math.inf, math.inf, travel)
        if meal != _NO_MEAL:  # Anywhere on the road.
            leg = Span(travel + at_a_stop.busy, at_a_stop.latest_start, at_a_stop.earliest_end)
        return Way(followed(span, 0.0, leg), 0.0, needs_meal)
    work = way.work + travel
    if meal == _MEAL_FIRST:
        span = followed(span, 0.0, at_a_stop)
        work = travel
    rests = 0.0
    if work > vehicle.break_after:
        rests = math.ceil(work / vehicle.break_after) - 1.0
        work -= rests * vehicle.break_after
    if rests_at_end:
        rests += 1
        work = 0.0
    span = followed(span, travel, span_of(-math.inf, math.inf, rests * vehicle.break_duration))
    if meal == _MEAL_LAST:
        span = followed(span, 0.0, at_a_stop)
        work = 0.0
    return Way(span, work, needs_meal)


@pasted
def _advance(
    model: Model, vehicle: Any, ways: np.ndarray, longer: np.ndarray, travel: float, call: Span, stop: int
) -> int:
    """Fill `longer` with the ways through one more call, and count them. `stop` is 0 for a depot."""
    counts_work = vehicle.break_after < math.inf
    windows = model.nodes[stop].windows
    count = 0
    for place in range(len(ways)):
        way = _way_at(ways[place])
        for meal in range(1 + way.needs_meal * (1 + counts_work)):
            for rests_at_end in range(1 + (counts_work and meal != _MEAL_LAST)):
                driven = _driven(vehicle, way, travel, meal, rests_at_end == 1)
                work = driven.work + call.busy * counts_work
                for window in range(max(windows, 1)):
                    served = call
                    if windows:
                        hours = model.rules.windows[stop, window]
                        served = span_of(hours[0], hours[1], call.busy)
                    span = followed(driven.span, 0.0, served)
                    is_hungry = driven.needs_meal and span.earliest_end > vehicle.break_closes
                    if span.earliest_end < math.inf and work <= vehicle.break_after and not is_hungry:
                        count = _keep(longer, count, Way(span, work, driven.needs_meal))
    return count


@inner_inlined
def _release(model: Model, stops: np.ndarray, first: int) -> float:
    """Of the trip that begins at this place."""
    release = 0.0
    for place in range(first, len(stops)):
        if place > first and has_reload(stops[place]):
            break
        release = max(release, model.nodes[unmarked(stops[place])].release)
    return release


@inner_inlined
def _departures(vehicle: Any, release: float, ways: np.ndarray) -> int:
    """A route that starts once the break's window has opened needs no such break."""
    if vehicle.loading > vehicle.break_after:
        return 0
    opens = max(vehicle.opens, release)
    work = vehicle.loading * (vehicle.break_after < math.inf)
    needs_meal = vehicle.break_closes < math.inf and opens < vehicle.break_opens
    count = 0
    for is_late in range(1 + (needs_meal and vehicle.break_opens <= vehicle.leaves_by)):
        loading = span_of(vehicle.break_opens if is_late else opens, vehicle.leaves_by, vehicle.loading)
        count = _keep(ways, count, Way(loading, work, needs_meal and not is_late))
    return count


@inner
def settled_duration(model: Model, kind: int, stops: np.ndarray) -> float:
    """For a route whose segments are feasible, and so has no barred leg. Infinite if no way is."""
    vehicle = model.vehicles[kind]
    rows = model.rules.ways
    row = 0
    count = _departures(vehicle, _release(model, stops, 0), rows[row])
    before = vehicle.start
    for place in range(len(stops) + 1):
        is_stop = place < len(stops)
        node = unmarked(stops[place]) if is_stop else vehicle.end
        leg = leg_between(model, vehicle, before, node, is_stop and place > 0 and has_reload(stops[place]))
        # A leg with a reload has two calls.
        for calls_to_come in range(1 * leg.reloads, -1, -1):
            travel = leg.travel
            stop = 0
            if calls_to_come:
                travel = leg.to_depot
                call = reloading(vehicle, _release(model, stops, place))
            elif is_stop:
                stop = node
                call = visit(model.nodes[node])
            else:
                call = shift_end(vehicle)
            count = _advance(model, vehicle, rows[row, :count], rows[1 - row], travel, call, stop)
            row = 1 - row
        if count == 0:
            return math.inf
        before = node
    least = math.inf
    for place in range(count):
        least = min(least, duration(_way_at(rows[row, place]).span))
    if least > vehicle.max_duration:
        return math.inf
    return least
