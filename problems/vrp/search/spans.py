"""The times of a part of a route. Two parts are joined in constant time (Vidal et al. 2014).

A route may leave late in order to wait less, so its duration is the least that its windows allow.
"""

import math
from typing import Any, NamedTuple

from skerry.islands.compiling import inner_inlined


class Span(NamedTuple):
    busy: float
    """Travel and service, without waiting."""
    latest_start: float
    earliest_end: float


@inner_inlined
def span_of(opens: float, closes: float, service: float) -> Span:
    return Span(service, closes, opens + service)


@inner_inlined
def visit(node: Any) -> Span:
    return span_of(node.opens, node.closes, node.service)


@inner_inlined
def first_loading(vehicle: Any) -> Span:
    return span_of(vehicle.opens, math.inf, vehicle.loading)


@inner_inlined
def shift_end(vehicle: Any) -> Span:
    return span_of(-math.inf, vehicle.closes, 0.0)


@inner_inlined
def reaches(first: Span, travel: float, second: Span) -> bool:
    return first.earliest_end + travel <= second.latest_start


@inner_inlined
def earliest_end_after(arrival: float, span: Span) -> float:
    return max(arrival + span.busy, span.earliest_end)


@inner_inlined
def latest_start_before(span: Span, travel: float, latest_arrival: float) -> float:
    return min(span.latest_start, latest_arrival - (span.busy + travel))


@inner_inlined
def joined(first: Span, travel: float, second: Span) -> Span:
    """For parts of which the first `reaches` the second."""
    return Span(
        first.busy + travel + second.busy,
        latest_start_before(first, travel, second.latest_start),
        earliest_end_after(first.earliest_end + travel, second),
    )


@inner_inlined
def followed(first: Span, travel: float, second: Span) -> Span:
    """For any parts. The result never ends if the second cannot be reached in time."""
    if reaches(first, travel, second):
        return joined(first, travel, second)
    return Span(0.0, 0.0, math.inf)


@inner_inlined
def duration(span: Span) -> float:
    return max(span.busy, span.earliest_end - span.latest_start)


@inner_inlined
def can_join(head: Span, travel: float, tail: Span, max_duration: float) -> bool:
    if not reaches(head, travel, tail):
        return False
    return max_duration == math.inf or duration(joined(head, travel, tail)) <= max_duration
