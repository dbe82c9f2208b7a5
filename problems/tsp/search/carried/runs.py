"""What the merge must know of one member in one slice: its runs, and where two of them can be spliced.

A *run* is the way from one bridge to the next. Its ends are *ports*: path k of the tour that was cut began
at port 2k and ended at port 2k + 1. The search may have paired the ports differently since.
"""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.islands.support.integers import wide
from skerry.problems.tsp.search.graph import NOBODY, Graph, cost, is_fixed

# The most other runs for which one run keeps its cheapest splice.
_PARTNERS = 6


class Runs(NamedTuple):
    origin: int
    """The place in the member's order from which the others are counted."""
    firsts: np.ndarray
    ports: np.ndarray
    """At each run's first and last city."""


class Splices(NamedTuple):
    """Each replaces a-b and c-d by a-c and b-d."""

    places: np.ndarray
    """Of a, b, c and d."""
    costs: np.ndarray


class _Offers(NamedTuple):
    """By run and partner."""

    partners: np.ndarray
    places: np.ndarray
    costs: np.ndarray


def runs_of(numbers: np.ndarray, entries: np.ndarray, exits: np.ndarray, size: int) -> Runs:
    """From the numbers of the paths that were cut, and the places where their ends stand now."""
    # Bridge k leads from the end of path k to the start of the next.
    next_entries = np.roll(entries, -1)
    entry_ports = 2 * np.roll(numbers, -1)
    exit_ports = 2 * numbers + 1
    is_forwards = (next_entries - exits) % size == 1
    firsts = np.where(is_forwards, next_entries, exits)
    along = np.argsort(firsts)
    after = np.where(is_forwards, entry_ports, exit_ports)[along]
    before = np.where(is_forwards, exit_ports, entry_ports)[along]
    origin = int(firsts.min())
    return Runs(origin, firsts[along] - origin, np.column_stack([after, np.roll(before, -1)]))


def splices_of(graph: Graph, order: np.ndarray, runs: Runs) -> Splices:
    """`order` begins at the runs' origin."""
    count = len(runs.firsts)
    if count == 1:
        order = order[:0]
    whereabouts = np.empty((len(order), 2), np.int32)
    _locate(order, runs.firsts, whereabouts)
    offers = _Offers(
        np.full((count, _PARTNERS), NOBODY, np.int32),
        np.empty((count, _PARTNERS, 4), np.int32),
        np.full((count, _PARTNERS), np.inf),
    )
    _find_offers(graph, order, whereabouts, offers)
    is_made = np.isfinite(offers.costs)
    return Splices(offers.places[is_made], offers.costs[is_made])


@hot
def _locate(order: np.ndarray, firsts: np.ndarray, whereabouts: np.ndarray) -> None:
    """Each city's run and place."""
    run = 0
    for place in range(len(order)):
        run += run + 1 < len(firsts) and firsts[run + 1] == place
        whereabouts[order[place], 0] = run
        whereabouts[order[place], 1] = place


@inlined
def _slot(offers: _Offers, run: int, partner: int) -> int:
    """The partner's own, or else the dearest."""
    dearest = 0
    for slot in range(_PARTNERS):
        if offers.partners[run, slot] == partner:
            return slot
        if offers.costs[run, slot] > offers.costs[run, dearest]:
            dearest = slot
    return dearest


@inlined
def _free_neighbour(graph: Graph, order: np.ndarray, whereabouts: np.ndarray, city: int, step: int) -> int:
    """The next city along its run, if their edge may go."""
    place = whereabouts[city, 1] + step
    if place < 0 or place >= len(order):
        return NOBODY
    other = wide(order[place])
    if whereabouts[other, 0] != whereabouts[city, 0] or is_fixed(graph, city, other):
        return NOBODY
    return other


@hot
def _find_offers(graph: Graph, order: np.ndarray, whereabouts: np.ndarray, offers: _Offers) -> None:
    for a in range(len(order)):
        run = whereabouts[a, 0]
        for candidate in range(graph.neighbours.shape[1]):
            c = wide(graph.neighbours[a, candidate])
            if whereabouts[c, 0] == run:
                continue
            slot = _slot(offers, run, whereabouts[c, 0])
            for step in range(-1, 2, 2):
                b = _free_neighbour(graph, order, whereabouts, a, step)
                if b == NOBODY:
                    continue

                # One half of a cheaper splice costs under half as much, and it is found from that side.
                opened = graph.neighbour_costs[a, candidate] - cost(graph, a, b)
                if 2 * opened >= offers.costs[run, slot]:
                    continue
                for other_step in range(-1, 2, 2):
                    d = _free_neighbour(graph, order, whereabouts, c, other_step)
                    if d == NOBODY:
                        continue
                    total = opened + cost(graph, b, d) - cost(graph, c, d)
                    if total < offers.costs[run, slot]:
                        offers.costs[run, slot] = total
                        offers.partners[run, slot] = whereabouts[c, 0]
                        offers.places[run, slot, 0] = whereabouts[a, 1]
                        offers.places[run, slot, 1] = whereabouts[b, 1]
                        offers.places[run, slot, 2] = whereabouts[c, 1]
                        offers.places[run, slot, 3] = whereabouts[d, 1]
