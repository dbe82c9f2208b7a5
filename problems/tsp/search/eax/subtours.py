"""Find the subtours that an E-set leaves, and join them by the cheapest exchanges of two edges."""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined, trailing_zeros
from skerry.islands.support.integers import wide
from skerry.problems.tsp.search.array_tour import wrap
from skerry.problems.tsp.search.eax.child import (
    ADDED,
    REMOVED,
    SEGMENTS,
    Child,
    Member,
    cross_segment,
    cut_into_segments,
    note_or_cancel,
    segment_at,
    segment_span,
)
from skerry.problems.tsp.search.graph import NOBODY, Graph, cost, is_fixed, is_on_rim
from skerry.problems.tsp.search.links import link, unlink
from skerry.problems.tsp.search.tuning import Crossing


class Subtours(NamedTuple):
    of_segment: np.ndarray
    sizes: np.ndarray
    is_brief: bool
    reach: int
    breadth: int
    rim: np.ndarray


class Splice(NamedTuple):
    """Replace a-b and c-d by a-c and b-d."""

    cost: float
    a: int
    b: int
    c: int
    d: int


def new_subtours(size: int, tuning: Crossing, is_brief: bool, rim: np.ndarray) -> Subtours:
    return Subtours(
        of_segment=np.empty(size + 4, np.int32),
        sizes=np.empty(size + 4, np.int64),
        is_brief=is_brief,
        reach=tuning.splice_reach,
        breadth=tuning.splice_breadth,
        rim=rim,
    )


@hot
def label_subtours(child: Child, member: Member, subtours: Subtours) -> int:
    cut_into_segments(child, member.position)
    size = len(member.order)
    count = 0
    for segment in range(child.counts[SEGMENTS]):
        subtours.of_segment[segment] = NOBODY
    for start in range(child.counts[SEGMENTS]):
        if subtours.of_segment[start] != NOBODY:
            continue
        city = wide(member.order[child.cuts[start]])
        previous = wide(member.links[city, 0])
        segment = start
        cities = 0
        while subtours.of_segment[segment] == NOBODY:
            subtours.of_segment[segment] = count
            cities += segment_span(child, segment, size)[1]
            previous, city = cross_segment(child, member, segment, previous, city)
            segment = segment_at(child, member.position[city])
        subtours.sizes[count] = cities
        count += 1
    return count


@inlined
def _better_splice(
    graph: Graph, rim: np.ndarray, links: np.ndarray, a: int, c: int, joining: float, best: Splice
) -> Splice:
    for side in range(2):
        b = wide(links[a, side])
        if is_fixed(graph, a, b) or is_on_rim(rim, a, b):
            continue
        opened = joining - cost(graph, a, b)
        for other_side in range(2):
            d = wide(links[c, other_side])
            total = opened + cost(graph, b, d) - cost(graph, c, d)
            if total < best.cost and not is_fixed(graph, c, d) and not is_on_rim(rim, c, d):
                best = Splice(total, a, b, c, d)
    return best


@inlined
def _candidates_elsewhere(
    graph: Graph, member: Member, a: int, breadth: int, most_cost: float, first: int, length: int
) -> int:
    """A bit for each candidate outside a's segment that costs less than `most_cost`. It has no branches."""
    bits = 0
    for candidate in range(breadth):
        place = member.position[np.uint32(graph.neighbours[a, candidate])]
        is_outside = np.uint64(place - first) >= np.uint64(length)
        bits |= wide(is_outside & (graph.neighbour_costs[a, candidate] <= most_cost)) << candidate
    return bits


@hot
def _cheapest_splice(
    graph: Graph, child: Child, member: Member, subtours: Subtours, subtour: int, budget: float
) -> Splice:
    """Look from the cities near a cut, so that a long subtour costs no more than a short one.

    Once it has a splice, a brief search tries only the candidates that could pay their half of a better one.
    """
    size = len(member.order)
    none = wide(NOBODY)
    links = member.links
    best = Splice(np.inf, none, none, none, none)
    for segment in range(child.counts[SEGMENTS]):
        if subtours.of_segment[segment] != subtour:
            continue
        first, length = segment_span(child, segment, size)
        skipped = max(0, length - 2 * subtours.reach)
        for step in range(length - skipped):
            place = first + step + skipped * (step >= subtours.reach)
            a = wide(np.uint32(member.order[wrap(place, size)]))
            breadth = graph.neighbours.shape[1]
            most_cost = np.inf
            if best.a != NOBODY:
                breadth = min(breadth, subtours.breadth)
            if best.a != NOBODY and subtours.is_brief:
                longer = max(cost(graph, a, links[a, 0]), cost(graph, a, links[a, 1]))
                most_cost = longer + min(best.cost, budget) / 2
            bits = _candidates_elsewhere(graph, member, a, breadth, most_cost, first, length)
            while bits:
                candidate = trailing_zeros(bits)
                bits = bits & (bits - 1)
                if candidate >= subtours.breadth and best.a != NOBODY:
                    break
                c = wide(np.uint32(graph.neighbours[a, candidate]))
                if subtours.of_segment[segment_at(child, member.position[c])] != subtour:
                    joining = graph.neighbour_costs[a, candidate]
                    best = _better_splice(graph, subtours.rim, links, a, c, joining, best)
    return best


@hot
def join_subtours(
    graph: Graph, child: Child, member: Member, subtours: Subtours, count: int, budget: float
) -> float:
    """Join the smallest subtour to another until one is left. Returns the cost, or infinity past `budget`."""
    total = 0.0
    for last in range(count - 1, 0, -1):
        # Find the smallest subtour's cheapest splice.
        smallest = 0
        for subtour in range(1, last + 1):
            if subtours.sizes[subtour] < subtours.sizes[smallest]:
                smallest = subtour
        added, a, b, c, d = _cheapest_splice(graph, child, member, subtours, smallest, budget - total)
        total += added
        if total >= budget:
            return np.inf

        # Make it in the links, and note it as part of the child.
        for one, other in ((a, b), (c, d)):
            unlink(member.links, one, other)
            note_or_cancel(child, wide(REMOVED), one, other)
        for one, other in ((a, c), (b, d)):
            link(member.links, one, other)
            note_or_cancel(child, wide(ADDED), one, other)

        # Its segments go to the host, and the last subtour takes its label.
        host = subtours.of_segment[segment_at(child, member.position[c])]
        subtours.sizes[host] += subtours.sizes[smallest]
        subtours.sizes[smallest] = subtours.sizes[last]
        for segment in range(child.counts[SEGMENTS]):
            if subtours.of_segment[segment] == smallest:
                subtours.of_segment[segment] = host
            if subtours.of_segment[segment] == last:
                subtours.of_segment[segment] = smallest
    return total
