"""What a route's head and tail must know of themselves, so that they are joined in constant time.

A head runs from the start of a route to a stop, and a tail from a stop to its end. The rich search takes
its rules on times, distances and loads from here. Breaks and the gaps between windows are only bounded from
below, and `breaks.py` then settles them.

Windows come from `spans.py`, as they do in `plain/` and `paired/`. Those two keep a load as one sum, since
they have no reloads and no pickups for the depot. They never get an instance with another rule from here.
"""

import math
from typing import Any, NamedTuple

from skerry.islands.compiling import inner_inlined
from skerry.problems.vrp.search.model import COLLECTS, DELIVERS, Model, distance, travel_time
from skerry.problems.vrp.search.spans import Span, duration, followed, joined, shift_end, span_of


class Leg(NamedTuple):
    distance: float
    to_depot: float
    """The time to the depot, if the leg has a reload."""
    travel: float
    """From there, or else the whole time."""
    reloads: bool


class Head(NamedTuple):
    route: Span
    """It never ends if a rule is broken."""
    trip: Span
    """From the last loading, which a later stop's release may delay."""
    distance: float
    reloads: int
    goods: int
    """Whether the last trip `DELIVERS` and `COLLECTS`."""


class Tail(NamedTuple):
    route: Span
    release: float
    """The latest before the next reload."""
    distance: float
    reloads: int
    goods: int


class Load(NamedTuple):
    """Of one kind, within one trip."""

    delivered: float
    """From the depot."""
    left: float
    """What its pickups add to the load, less what its pairs take off."""
    peak: float
    passing: float
    """The part of `left` that stays on board at a reload."""


@inner_inlined
def leg_between(model: Model, vehicle: Any, origin: int, target: int, reloads: bool) -> Leg:
    homeward = 0.0
    to_depot = 0.0
    if reloads:
        homeward = distance(model, origin, vehicle.start)
        to_depot = travel_time(model, origin, vehicle.start, homeward)
        origin = vehicle.start
    length = distance(model, origin, target)
    return Leg(homeward + length, to_depot, travel_time(model, origin, target, length), reloads)


@inner_inlined
def first_head(vehicle: Any) -> Head:
    loading = span_of(vehicle.opens, vehicle.leaves_by, vehicle.loading)
    return Head(loading, loading, 0.0, 0, 0)


@inner_inlined
def last_tail(vehicle: Any) -> Tail:
    return Tail(shift_end(vehicle), 0.0, 0.0, 0, 0)


@inner_inlined
def reloading(vehicle: Any, release: float) -> Span:
    return span_of(release, vehicle.reloads_by, vehicle.reload_time)


@inner_inlined
def _only_collects(model: Model, head: Head) -> bool:
    return model.rules.delivers_first and head.goods == COLLECTS


@inner_inlined
def extended(model: Model, vehicle: Any, head: Head, leg: Leg, tail: Tail) -> Head:
    route = head.route
    trip = head.trip
    goods = head.goods
    is_sound = True
    if leg.reloads:
        is_sound = not _only_collects(model, head)
        trip = reloading(vehicle, 0.0)
        route = followed(route, leg.to_depot, trip)
        goods = 0
    # The trip cannot be loaded before the tail's goods are ready.
    end = max(route.earliest_end, tail.release + trip.busy)
    is_misordered = goods & COLLECTS != 0 and tail.goods & DELIVERS != 0
    if tail.release > trip.latest_start or is_misordered or not is_sound:
        end = math.inf
    return Head(
        followed(Span(route.busy, route.latest_start, end), leg.travel, tail.route),
        joined(trip, leg.travel, tail.route),
        head.distance + leg.distance + tail.distance,
        head.reloads + leg.reloads + tail.reloads,
        goods | tail.goods,
    )


@inner_inlined
def visited(model: Model, vehicle: Any, head: Head, leg: Leg, stop: int) -> Head:
    node = model.nodes[stop]
    opens = node.opens
    arrival = head.route.earliest_end + leg.to_depot + leg.travel
    for window in range(1, node.windows):
        if model.rules.windows[stop, window - 1, 1] < arrival:
            opens = model.rules.windows[stop, window, 0]
    alone = Tail(span_of(opens, node.closes, node.service), node.release, 0.0, 0, node.goods)
    return extended(model, vehicle, head, leg, alone)


@inner_inlined
def preceded(model: Model, vehicle: Any, stop: int, leg: Leg, tail: Tail) -> Tail:
    """Within a route that is feasible."""
    node = model.nodes[stop]
    rest = tail.route
    travel = leg.travel
    release = max(node.release, tail.release)
    goods = node.goods | tail.goods
    if leg.reloads:
        rest = joined(reloading(vehicle, tail.release), travel, rest)
        travel = leg.to_depot
        release = node.release
        goods = node.goods
    closes = node.closes
    for window in range(node.windows - 1, 0, -1):
        if model.rules.windows[stop, window, 0] + node.service + travel > rest.latest_start:
            closes = model.rules.windows[stop, window - 1, 1]
    route = joined(span_of(node.opens, closes, node.service), travel, rest)
    return Tail(route, release, leg.distance + tail.distance, leg.reloads + tail.reloads, goods)


@inner_inlined
def least_breaks(vehicle: Any, route: Span) -> float:
    """The time that breaks take, however the route is timed."""
    count = 0.0
    if route.busy > vehicle.break_after:
        count = math.ceil(route.busy / vehicle.break_after) - 1.0
    if route.earliest_end > vehicle.break_closes and route.latest_start < vehicle.break_opens:
        count = max(count, 1.0)
    return count * vehicle.break_duration


@inner_inlined
def least_duration(model: Model, vehicle: Any, whole: Head) -> float:
    """Of a head that has reached the route's end. It is infinite if the route breaks a rule."""
    busy = whole.route.busy + least_breaks(vehicle, whole.route)
    least = max(duration(whole.route), busy)
    if (
        whole.route.earliest_end == math.inf
        or least > vehicle.max_duration
        or vehicle.opens + busy > vehicle.closes
        or not whole.distance < vehicle.max_distance
        or whole.reloads > vehicle.reloads
        or _only_collects(model, whole)
    ):
        return math.inf
    return least


@inner_inlined
def cost_of(vehicle: Any, length: float, hours: float) -> float:
    if hours == math.inf:
        return math.inf
    return vehicle.fixed_cost + vehicle.distance_cost * length + vehicle.time_cost * hours


@inner_inlined
def load_of(record: Any) -> Load:
    return Load(record.delivered, record.left, record.peak, record.passing)


@inner_inlined
def no_load() -> Load:
    return Load(0.0, 0.0, 0.0, 0.0)


@inner_inlined
def loaded(first: Load, reloads: bool, second: Load) -> Load:
    """After a reload, only the last trip is described."""
    if reloads:
        first = Load(0.0, first.passing, first.passing, first.passing)
    return Load(
        first.delivered + second.delivered,
        first.left + second.left,
        max(first.peak + second.delivered, first.left + second.peak),
        first.passing + second.passing,
    )
