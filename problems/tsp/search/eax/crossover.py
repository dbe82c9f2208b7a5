"""Cross pairs of tours: try each E-set on the receiver, and keep those worth the diversity they cost."""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.islands.support.integers import wide
from skerry.islands.support.rng import Rng
from skerry.problems.tsp.search.eax.blocks import Blocks, find_touches, gets_block, grow_block, new_blocks
from skerry.problems.tsp.search.eax.child import (
    ADDED,
    REMOVED,
    Child,
    Member,
    adopt,
    new_child,
    note,
    swap_edges,
)
from skerry.problems.tsp.search.eax.cycles import (
    Cycles,
    Walk,
    donor_edge_end,
    find_cycles,
    new_cycles,
    new_walk,
    still_applies,
)
from skerry.problems.tsp.search.eax.frequencies import Frequencies, change_count, count_of
from skerry.problems.tsp.search.eax.subtours import Subtours, join_subtours, label_subtours, new_subtours
from skerry.problems.tsp.search.graph import Graph, tour_length
from skerry.problems.tsp.search.tuning import Crossing

_LEAST_GAIN = 1e-10

CHANGES, TRIED, KEPT = range(3)


class Tours(NamedTuple):
    """A row per member."""

    links: np.ndarray
    orders: np.ndarray
    positions: np.ndarray
    lengths: np.ndarray
    rngs: np.ndarray


class Workspace(NamedTuple):
    """What one thread needs."""

    walk: Walk
    cycles: Cycles
    blocks: Blocks
    child: Child
    subtours: Subtours
    changes: np.ndarray
    """Edges gained and lost, which reach the frequencies only after all threads have finished."""
    totals: np.ndarray
    slack: float


def new_workspace(size: int, pairs: int, tuning: Crossing, is_brief: bool, rim: np.ndarray) -> Workspace:
    return Workspace(
        walk=new_walk(size, rim),
        cycles=new_cycles(size),
        blocks=new_blocks(size, tuning, is_brief),
        child=new_child(size),
        subtours=new_subtours(size, tuning, is_brief, rim),
        changes=np.empty((pairs * (4 * size + 8), 3), np.int32),
        totals=np.zeros(3, np.int64),
        slack=tuning.brief_slack if is_brief else tuning.slack,
    )


@hot
def _entropy_lost(frequencies: Frequencies, spacing: np.ndarray, child: Child) -> float:
    """Weighted by spacing, so that dense and sparse parts of a map settle together."""
    total = 0.0
    for kind in range(2):
        for row in range(child.counts[kind]):
            a = child.edges[kind, row, 0]
            b = child.edges[kind, row, 1]
            count = count_of(frequencies, a, b)
            changed = count + 1 if kind == ADDED else max(count - 1, 0)
            total += (frequencies.entropy[count] - frequencies.entropy[changed]) * (spacing[a] + spacing[b])
    return total / 2


@inlined
def _record_changes(work: Workspace) -> None:
    child = work.child
    for kind in range(2):
        for row in range(child.counts[kind]):
            entry = work.totals[CHANGES]
            work.changes[entry, 0] = child.edges[kind, row, 0]
            work.changes[entry, 1] = child.edges[kind, row, 1]
            work.changes[entry, 2] = 1 if kind == ADDED else -1
            work.totals[CHANGES] = entry + 1


@hot
def apply_changes(frequencies: Frequencies, changes: np.ndarray) -> None:
    for entry in range(len(changes)):
        change_count(frequencies, changes[entry, 0], changes[entry, 1], changes[entry, 2])


@inlined
def _note_e_set(work: Workspace, size: int) -> float:
    """Start a child from the first `size` chosen cycles, and return their gain."""
    cycles = work.cycles
    child = work.child
    gain = 0.0
    child.counts[REMOVED] = child.counts[ADDED] = 0
    for index in range(size):
        cycle = work.blocks.chosen[index]
        gain += cycles.gains[cycle]
        for place in range(cycles.starts[cycle], cycles.starts[cycle + 1], 2):
            note(child, REMOVED, cycles.cities[place], cycles.cities[place + 1])
            note(child, ADDED, cycles.cities[place + 1], donor_edge_end(cycles, cycle, place))
    return gain


@inlined
def _try_child(
    graph: Graph, frequencies: Frequencies, member: Member, work: Workspace, gain: float, temperature: float
) -> float:
    """Finish the noted child. If it replaces the receiver, return its gain."""
    child = work.child
    spacing = graph.spacing[child.edges[REMOVED, 0, 0]]

    # Most children cannot pay for the diversity that they cost, and are dropped unbuilt.
    needed = temperature * _entropy_lost(frequencies, graph.spacing, child)
    budget = gain + work.slack * spacing - needed
    if budget <= 0:
        return 0.0

    # Take the donor's edges, and join the subtours that they leave.
    work.totals[TRIED] += 1
    swap_edges(child, member.links, wide(REMOVED))
    count = label_subtours(child, member, work.subtours)
    if count > 1:
        gain -= join_subtours(graph, child, member, work.subtours, count, budget)
        if gain > -np.inf:
            needed = temperature * _entropy_lost(frequencies, graph.spacing, child)

    # Undo the child, or let it replace the receiver.
    if gain <= needed + _LEAST_GAIN * spacing or child.counts[REMOVED] == 0:
        swap_edges(child, member.links, wide(ADDED))
        return 0.0
    adopt(child, member)
    _record_changes(work)
    work.totals[KEPT] += 1
    return gain


@inlined
def _cross(
    graph: Graph,
    frequencies: Frequencies,
    member: Member,
    donor: np.ndarray,
    work: Workspace,
    temperature: float,
    rng: Rng,
) -> float:
    """Try every AB-cycle alone, then blocks round some of them. Returns what the receiver gained."""
    count = find_cycles(graph, member.links, donor, work.walk, work.cycles, rng)
    gain = 0.0
    if count:
        find_touches(work.cycles, count, member.position, work.blocks)
    most_changes = work.totals[CHANGES] + 2 * len(donor)
    for attempt in range(2 * count):
        is_block = attempt >= count
        cycle = attempt - count * is_block
        if is_block and not gets_block(work.cycles, work.blocks, cycle, rng):
            continue
        if work.totals[CHANGES] > most_changes or not still_applies(work.cycles, cycle, member.links):
            continue
        work.blocks.chosen[0] = cycle
        size = 1
        if is_block:
            size = grow_block(work.cycles, work.blocks, member.links, graph.spacing, rng)
        if size:
            gain += _try_child(graph, frequencies, member, work, _note_e_set(work, size), temperature)
    return gain


@hot
def cross_pairs(
    graph: Graph,
    frequencies: Frequencies,
    tours: Tours,
    pairs: np.ndarray,
    work: Workspace,
    temperature: float,
) -> None:
    """Each pair is a receiver and a donor. Threads may share `tours` while no receiver is also a donor.

    `temperature` is the length, in spacings, that a unit of the population's entropy is worth.
    """
    for pair in range(len(pairs)):
        receiver = pairs[pair, 0]
        donor = pairs[pair, 1]
        member = Member(tours.links[receiver], tours.orders[receiver], tours.positions[receiver])
        gain = _cross(graph, frequencies, member, tours.links[donor], work, temperature, tours.rngs[receiver])
        tours.lengths[receiver] -= gain
        # Dropping a prohibitive edge cancels the digits that matter.
        if abs(gain) > abs(tours.lengths[receiver]):
            tours.lengths[receiver] = tour_length(graph, member.order)
