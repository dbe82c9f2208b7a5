"""The pieces that a decoder has yet to place, and the choice of one for a gap.

Each kind has one slot, showing its earliest piece in the order. A choice is then one pass over a few
32-bit arrays without a branch, which the compiler turns into vector instructions.
"""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.problems.rectangles.job import Job

TURNED, PATIENT, CONTRARY, JOINED = 1, 2, 4, 8
"""A piece's habits: it is tried turned first; a good fit does not move it up the queue; it takes the
other side of a gap, or the other cut; it keeps the next piece in its row, or closes the gap beside it."""

NONE = -1
TOO_LONG = 2**31 - 1
FIT = 1 << 24
"""One point for fitting well, which outweighs any place in the order."""


class Genes(NamedTuple):
    order: np.ndarray
    """Pieces, the most urgent first."""
    habits: np.ndarray
    """By piece."""


class Waiting(NamedTuple):
    width: np.ndarray
    height: np.ndarray
    turned_width: np.ndarray
    """`TOO_LONG` where the piece may not turn."""
    rank: np.ndarray
    """Twice the position in the order."""
    eagerness: np.ndarray
    """A mask for the points of a fit. All fields down to here are by slot."""
    slot_of_kind: np.ndarray
    next_copy: np.ndarray
    """For a position in the order, the next one with the same kind."""


def new_waiting(job: Job) -> Waiting:
    by_kind = np.full((6, len(job.width)), NONE, np.int32)
    return Waiting._make([*by_kind, np.empty(len(job.kind), np.int32)])


@inlined
def _show(job: Job, genes: Genes, waiting: Waiting, slot: int, position: int) -> None:
    piece = genes.order[position]
    kind, habits = job.kind[piece], genes.habits[piece]
    width, height = job.width[kind], job.height[kind]
    if job.may_turn[kind] and habits & TURNED:
        width, height = height, width
    waiting.width[slot], waiting.height[slot] = width, height
    waiting.turned_width[slot] = height if job.may_turn[kind] else TOO_LONG
    waiting.rank[slot] = 2 * position
    waiting.eagerness[slot] = 0 if habits & PATIENT else -1


@hot
def line_up(job: Job, genes: Genes, count: int, waiting: Waiting) -> int:
    """Let the first `count` pieces of the order wait. Returns the number of slots in use."""
    for position in range(count):
        waiting.slot_of_kind[job.kind[genes.order[position]]] = NONE
    slots = 0
    for position in range(count - 1, -1, -1):
        kind = job.kind[genes.order[position]]
        slot = waiting.slot_of_kind[kind]
        if slot == NONE:
            slot = waiting.slot_of_kind[kind] = slots
            slots += 1
            waiting.next_copy[position] = NONE
        else:
            waiting.next_copy[position] = waiting.rank[slot] >> 1
        _show(job, genes, waiting, slot, position)
    return slots


class Gap(NamedTuple):
    width: np.int32
    height: np.int32
    near_wall: np.int32
    """The height of the neighbour that the piece will touch."""
    far_wall: np.int32
    narrowest: np.int32
    """A rest that is narrower than this is waste."""


@inlined
def new_gap(width: int, height: int, near_wall: int, far_wall: int, narrowest: int) -> Gap:
    most = TOO_LONG - 1
    return Gap(
        np.int32(width),
        np.int32(min(height, most)),
        np.int32(min(near_wall, most)),
        np.int32(min(far_wall, most)),
        np.int32(narrowest),
    )


@inlined
def _key(gap: Gap, width: np.int32, height: np.int32, rank: np.int32, eagerness: np.int32) -> np.int32:
    """Lower is better; the low bits keep the rank."""
    spans = width == gap.width
    points = np.int32(2 * FIT if spans else 0)
    points = np.int32(points + (FIT if height == gap.near_wall else 0))
    points = np.int32(points + (FIT if spans & (height == gap.far_wall) else 0))
    points = np.int32(
        points - (2 * FIT if (not spans) & (width > np.int32(gap.width - gap.narrowest)) else 0)
    )
    fits = (width <= gap.width) & (height <= gap.height)
    return np.int32(rank - (points & eagerness)) if fits else np.int32(TOO_LONG)


@inlined
def choose(waiting: Waiting, slots: int, gap: Gap) -> int:
    """The rank of the earliest among the pieces that fit best, plus 1 if it must turn; or `NONE`."""
    best = np.int32(TOO_LONG)
    for slot in range(slots):
        width, rank, eagerness = waiting.width[slot], waiting.rank[slot], waiting.eagerness[slot]
        best = min(best, _key(gap, width, waiting.height[slot], rank, eagerness))
        best = min(best, _key(gap, waiting.turned_width[slot], width, np.int32(rank + 1), eagerness))
    return NONE if best == TOO_LONG else int(best) & (FIT - 1)


@inlined
def narrowest_side(waiting: Waiting, slots: int) -> int:
    least = np.int32(TOO_LONG)
    for slot in range(slots):
        least = min(least, min(waiting.width[slot], waiting.turned_width[slot]))
    return int(least)


@inlined
def take(job: Job, genes: Genes, waiting: Waiting, slots: int, choice: int) -> tuple[int, int, int]:
    """Remove a chosen piece. Returns its width and height as it will lie, and the slots still in use."""
    position = choice >> 1
    slot = waiting.slot_of_kind[job.kind[genes.order[position]]]
    width, height = int(waiting.width[slot]), int(waiting.height[slot])
    successor = waiting.next_copy[position]
    if successor == NONE:
        slots -= 1
        successor = waiting.rank[slots] >> 1
        waiting.slot_of_kind[job.kind[genes.order[successor]]] = slot
    _show(job, genes, waiting, slot, successor)
    return (height, width, slots) if choice & 1 else (width, height, slots)
