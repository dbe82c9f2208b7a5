"""Links the runs of all slices into one tour again, on a doubly linked list of their ends.

Slices that each keep the tour whole may together split it into subtours. The cheapest splices join those.
"""

import numpy as np

from skerry.islands.compiling import hot
from skerry.islands.support.integers import wide
from skerry.problems.tsp.search.carried.runs import Splices
from skerry.problems.tsp.search.divided.patching import root_of


def relinked(firsts: np.ndarray, ports: np.ndarray, splices: Splices, size: int) -> np.ndarray | None:
    """The tour as a first place, a step and a length for each segment. None if no splices can make one.

    Places count through the slices' orders, laid end to end. Ends 2i and 2i + 1 are those of run i.
    """
    # The edges between slices have not changed: each joins a path's last port to the next path's first.
    ports = ports.ravel()
    end_at = np.empty_like(ports)
    end_at[ports] = np.arange(len(ports))
    across = end_at[(ports + 2 * (ports & 1) - 1) % len(ports)]

    places = splices.places[np.argsort(splices.costs, kind="stable")]
    runs = np.searchsorted(firsts, places[:, ::2], side="right") - 1
    is_chosen = np.zeros(len(places), np.bool_)
    subtours = _choose(
        across, runs, places, np.arange(len(firsts)), np.empty(2 * len(firsts), np.int64), is_chosen
    )
    if subtours > 1:
        return None

    # Each splice cuts two runs. The list is made again for the ends of the segments that this leaves.
    a, b, c, d = places[is_chosen].T
    starts = np.sort(np.concatenate([firsts, np.maximum(a, b), np.maximum(c, d)]))

    def end_of(place: np.ndarray, neighbour: np.ndarray) -> np.ndarray:
        return 2 * np.searchsorted(starts, np.maximum(place, neighbour)) - (place < neighbour)

    lasts = np.append(firsts[1:], size) - 1
    ends = np.column_stack([end_of(firsts, firsts - 1), end_of(lasts, lasts + 1)]).ravel()
    links = np.empty(2 * len(starts), np.int64)
    links[ends] = ends[across]
    for one, other in ((end_of(a, b), end_of(c, d)), (end_of(b, a), end_of(d, c))):
        links[one] = other
        links[other] = one

    entered = np.empty(len(starts), np.int64)
    _walk(links, entered)
    lengths = np.diff(starts, append=size)[entered >> 1]
    is_backwards = entered & 1
    return np.column_stack(
        [starts[entered >> 1] + is_backwards * (lengths - 1), 1 - 2 * is_backwards, lengths]
    )


@hot
def _choose(
    across: np.ndarray,
    runs: np.ndarray,
    places: np.ndarray,
    parents: np.ndarray,
    cuts: np.ndarray,
    is_chosen: np.ndarray,
) -> int:
    """Kruskal's method over the subtours. Returns how many are left."""
    subtours = len(parents)
    for end in range(len(across)):
        subtours -= _unite(parents, end >> 1, across[end] >> 1)

    made = 0
    for splice in range(len(runs)):
        if subtours == 1:
            break
        if root_of(parents, runs[splice, 0]) == root_of(parents, runs[splice, 1]):
            continue

        # An edge can be cut only once.
        cuts[made] = max(places[splice, 0], places[splice, 1])
        cuts[made + 1] = max(places[splice, 2], places[splice, 3])
        clashes = 0
        for earlier in range(made):
            clashes += (cuts[earlier] == cuts[made]) | (cuts[earlier] == cuts[made + 1])
        if not clashes:
            made += 2
            is_chosen[splice] = True
            subtours -= _unite(parents, runs[splice, 0], runs[splice, 1])
    return subtours


@hot
def _unite(parents: np.ndarray, one: int, other: int) -> int:
    """1 if they were apart."""
    one = root_of(parents, one)
    other = root_of(parents, other)
    parents[one] = other
    return wide(one != other)


@hot
def _walk(links: np.ndarray, entered: np.ndarray) -> None:
    """The end at which the tour enters each of its segments."""
    end = 0
    for rank in range(len(entered)):
        entered[rank] = end
        end = links[end ^ 1]
