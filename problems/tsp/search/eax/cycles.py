"""Split the edges in which two tours differ into AB-cycles, whose edges alternate between the two."""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.islands.support.integers import unsigned, wide
from skerry.islands.support.rng import Rng, random_bits
from skerry.problems.tsp.search.graph import NOBODY, Graph, cost, is_on_rim
from skerry.problems.tsp.search.links import are_linked


class Cycles(NamedTuple):
    cities: np.ndarray
    """Cycle after cycle; in each, the edges from even places are the receiver's."""
    starts: np.ndarray
    gains: np.ndarray
    """What the receiver saves by taking the donor's edges, before subtours are joined."""


class Walk(NamedTuple):
    """Room for tracing."""

    unused: np.ndarray
    """By city and parent, the edges that the other parent lacks and no cycle has yet."""
    path: np.ndarray
    seen_at: np.ndarray
    differing: np.ndarray
    rim: np.ndarray


def new_cycles(size: int) -> Cycles:
    return Cycles(np.empty(2 * size, np.int32), np.zeros(size + 1, np.int64), np.empty(size))


def new_walk(size: int, rim: np.ndarray) -> Walk:
    return Walk(
        np.full((size, 2, 2), NOBODY, np.int32),
        np.empty(2 * size + 1, np.int32),
        np.full((size, 2), NOBODY, np.int32),
        np.empty(size + 1, np.int32),
        rim,
    )


@inlined
def _list_differences(receiver: np.ndarray, donor: np.ndarray, walk: Walk) -> int:
    count = 0
    for city in range(len(receiver)):
        walk.differing[count] = city
        count += (receiver[city, 0] != donor[city, 0]) | (receiver[city, 1] != donor[city, 1])
    for index in range(count):
        city = unsigned(walk.differing[index])
        for side in range(2):
            own = receiver[city, side]
            other = donor[city, side]
            walk.unused[city, 0, side] = NOBODY if are_linked(donor, city, own) else own
            walk.unused[city, 1, side] = NOBODY if are_linked(receiver, city, other) else other
            if is_on_rim(walk.rim, city, own):
                walk.unused[city, 0, side] = NOBODY
            if is_on_rim(walk.rim, city, other):
                walk.unused[city, 1, side] = NOBODY
    return count


@inlined
def _take_edge(unused: np.ndarray, city: int, parent: int, rng: Rng) -> int:
    first = unused[city, parent, 0]
    second = unused[city, parent, 1]
    coin = wide(random_bits(rng) & np.uint64(1))
    side = wide(first == NOBODY) | (coin & wide(second != NOBODY))
    other = unsigned(unused[city, parent, side])
    unused[city, parent, side] = NOBODY
    unused[other, parent, wide(unused[other, parent, 1] == city)] = NOBODY
    return wide(other)


@inlined
def _store(graph: Graph, walk: Walk, cycles: Cycles, cycle: int, low: int, high: int) -> None:
    start = cycles.starts[cycle]
    shift = low & 1
    gain = 0.0
    for step in range(0, high - low, 2):
        a = walk.path[low + shift + step]
        b = walk.path[low + shift + step + 1]
        c = walk.path[low + shift + step + 2 if step + 2 < high - low else low + shift]
        cycles.cities[start + step] = a
        cycles.cities[start + step + 1] = b
        gain += cost(graph, a, b) - cost(graph, b, c)
    cycles.starts[cycle + 1] = start + high - low
    cycles.gains[cycle] = gain
    for place in range(low + 1, high):
        walk.seen_at[walk.path[place], place & 1] = NOBODY


@hot
def find_cycles(
    graph: Graph, receiver: np.ndarray, donor: np.ndarray, walk: Walk, cycles: Cycles, rng: Rng
) -> int:
    """Trace at random, cutting off a cycle whenever the path meets itself. Returns how many there are."""
    count = 0
    for index in range(_list_differences(receiver, donor, walk)):
        start = walk.differing[index]
        walk.path[0] = start
        walk.seen_at[start, 0] = 0
        depth = 0
        while depth or max(walk.unused[start, 0, 0], walk.unused[start, 0, 1]) != NOBODY:
            end = unsigned(walk.path[depth])
            if max(walk.unused[end, depth & 1, 0], walk.unused[end, depth & 1, 1]) == NOBODY:
                # A dead end, where an edge on the rim would lead on.
                walk.seen_at[end, depth & 1] = NOBODY
                depth -= 1
                continue
            city = _take_edge(walk.unused, end, depth & 1, rng)
            depth += 1
            walk.path[depth] = city
            earlier = wide(walk.seen_at[city, depth & 1])
            if earlier == NOBODY:
                walk.seen_at[city, depth & 1] = depth
            else:
                _store(graph, walk, cycles, count, earlier, depth)
                count += 1
                depth = earlier
        walk.seen_at[start, 0] = NOBODY
    return count


@inlined
def donor_edge_end(cycles: Cycles, cycle: int, place: int) -> int:
    """Where the donor's edge leads that follows the receiver's edge at `place`."""
    return cycles.cities[place + 2 if place + 2 < cycles.starts[cycle + 1] else cycles.starts[cycle]]


@inlined
def still_applies(cycles: Cycles, cycle: int, links: np.ndarray) -> bool:
    """Whether the receiver, which may have changed since the tracing, can still take a cycle."""
    for place in range(cycles.starts[cycle], cycles.starts[cycle + 1], 2):
        a = cycles.cities[place]
        b = cycles.cities[place + 1]
        if not are_linked(links, a, b) or are_linked(links, b, donor_edge_end(cycles, cycle, place)):
            return False
    return True
