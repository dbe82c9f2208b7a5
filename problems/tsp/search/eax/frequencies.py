"""How many tours of the population hold each edge, and the entropy of those counts."""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.islands.support.integers import wide
from skerry.problems.tsp.search.graph import NOBODY

_PARTNER, _COUNT, _NEXT = range(3)


class Frequencies(NamedTuple):
    """A short list for each city, of its edges to higher cities."""

    heads: np.ndarray
    entries: np.ndarray
    totals: np.ndarray
    """Entries in use, and the sum of the squared counts."""
    entropy: np.ndarray
    """By count, what one edge adds to the population's entropy."""


def count_edges(links: np.ndarray) -> Frequencies:
    members, size, _ = links.shape
    counts = np.arange(2 * members + 2)
    frequencies = Frequencies(
        np.full(size, NOBODY, np.int32),
        # The worst case. Pages that are never touched take no memory.
        np.empty((3 * members * size, 3), np.int32),
        np.zeros(2, np.int64),
        -counts * np.log(np.maximum(counts, 1) / members),
    )
    _count_all(frequencies, links)
    return frequencies


def diversity(frequencies: Frequencies, members: int) -> float:
    """The share of its edges in which a tour differs from another, on average."""
    if members < 2:
        return 0.0
    held = members * len(frequencies.heads)
    return float(1 - (frequencies.totals[1] - held) / (held * (members - 1)))


@hot
def _count_all(frequencies: Frequencies, links: np.ndarray) -> None:
    for city in range(links.shape[1]):
        for member in range(len(links)):
            for side in range(2):
                if links[member, city, side] > city:
                    change_count(frequencies, city, links[member, city, side], 1)


@hot
def recount(frequencies: Frequencies, before: np.ndarray, after: np.ndarray) -> None:
    """One tour's links have changed."""
    for city in range(len(before)):
        if before[city, 0] == after[city, 0] and before[city, 1] == after[city, 1]:
            continue
        for side in range(2):
            if before[city, side] > city:
                change_count(frequencies, city, before[city, side], -1)
            if after[city, side] > city:
                change_count(frequencies, city, after[city, side], 1)


@inlined
def count_of(frequencies: Frequencies, a: int, b: int) -> int:
    entry = frequencies.heads[min(a, b)]
    partner = max(a, b)
    while entry != NOBODY:
        if frequencies.entries[entry, _PARTNER] == partner:
            return frequencies.entries[entry, _COUNT]
        entry = frequencies.entries[entry, _NEXT]
    return 0


@inlined
def change_count(frequencies: Frequencies, a: int, b: int, change: int) -> None:
    entries = frequencies.entries
    city = min(a, b)
    partner = max(a, b)
    entry = wide(frequencies.heads[city])
    spare = NOBODY
    while entry != NOBODY and entries[entry, _PARTNER] != partner:
        if entries[entry, _COUNT] == 0:
            spare = entry
        entry = entries[entry, _NEXT]
    if entry == NOBODY:
        entry = spare
        if entry == NOBODY:
            entry = frequencies.totals[0]
            frequencies.totals[0] += 1
            entries[entry, _NEXT] = frequencies.heads[city]
            frequencies.heads[city] = entry
        entries[entry, _PARTNER] = partner
        entries[entry, _COUNT] = 0
    frequencies.totals[1] += change * (2 * entries[entry, _COUNT] + change)
    entries[entry, _COUNT] += change
