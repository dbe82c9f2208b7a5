"""Block E-sets: groups of AB-cycles that leave few subtours when they are taken together.

Two cycles touch wherever their edges follow each other along the receiver, shared edges aside. Each
touch between a cycle in the E-set and one outside it can open a subtour, so a block is grown to have few.

A long cycle is another way round the clusters. It pays only with most of the short cycles beside it, so its
block grows with its length. It would swamp the block of a short cycle, and is kept out of that.
"""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.islands.support.integers import wide
from skerry.islands.support.rng import Rng, uniform
from skerry.problems.tsp.search.eax.child import place_of_edge
from skerry.problems.tsp.search.eax.cycles import Cycles, still_applies
from skerry.problems.tsp.search.graph import NOBODY
from skerry.problems.tsp.search.tuning import Crossing

_TAKEN = -1
# A cycle may be this many times as long as the centre of its block.
_LONGER = 2


class Growth(NamedTuple):
    """As in `Crossing`."""

    blocks_per_cycle: float
    block_cycles: int
    touch_cost: float
    long_cycle: int
    longest_centre: int
    cycles_per_edge: float
    long_touch_cost: float


class Blocks(NamedTuple):
    edge_at: np.ndarray
    """By place in the receiver, the edge's index in `Cycles.cities`."""
    owner: np.ndarray
    touching: np.ndarray
    """Laid out like `Cycles.cities`: the cycles before and after each of the receiver's edges."""
    outside_touches: np.ndarray
    block_touches: np.ndarray
    frontier: np.ndarray
    chosen: np.ndarray
    growth: Growth


def _growth(tuning: Crossing, is_brief: bool) -> Growth:
    return Growth(
        blocks_per_cycle=tuning.brief_blocks_per_cycle if is_brief else tuning.blocks_per_cycle,
        block_cycles=tuning.block_cycles,
        touch_cost=tuning.touch_cost,
        long_cycle=tuning.long_cycle,
        longest_centre=tuning.longest_centre,
        cycles_per_edge=tuning.cycles_per_edge,
        long_touch_cost=tuning.long_touch_cost,
    )


def new_blocks(size: int, tuning: Crossing, is_brief: bool) -> Blocks:
    return Blocks(
        edge_at=np.full(size, NOBODY, np.int32),
        owner=np.empty(2 * size, np.int32),
        touching=np.empty(2 * size, np.int32),
        outside_touches=np.empty(size, np.int32),
        block_touches=np.zeros(size, np.int32),
        frontier=np.empty(size, np.int32),
        chosen=np.empty(size, np.int64),
        growth=_growth(tuning, is_brief),
    )


@hot
def find_touches(cycles: Cycles, count: int, position: np.ndarray, blocks: Blocks) -> None:
    # Lay the cycles' edges out along the receiver.
    last_place = 0
    for cycle in range(count):
        blocks.outside_touches[cycle] = 0
        for edge in range(cycles.starts[cycle], cycles.starts[cycle + 1], 2):
            place = place_of_edge(position, cycles.cities[edge], cycles.cities[edge + 1])
            blocks.edge_at[place] = edge
            blocks.owner[edge] = cycle
            last_place = max(last_place, place)

    # Each touches the next one there.
    previous = blocks.edge_at[last_place]
    for place in range(last_place + 1):
        edge = blocks.edge_at[place]
        if edge == NOBODY:
            continue
        before = blocks.owner[previous]
        after = blocks.owner[edge]
        blocks.touching[previous + 1] = after
        blocks.touching[edge] = before
        blocks.outside_touches[before] += before != after
        blocks.outside_touches[after] += before != after
        blocks.edge_at[place] = NOBODY
        previous = edge


@inlined
def _edges(cycles: Cycles, cycle: int) -> int:
    """Of the receiver."""
    return (cycles.starts[cycle + 1] - cycles.starts[cycle]) >> 1


@inlined
def gets_block(cycles: Cycles, blocks: Blocks, cycle: int, rng: Rng) -> bool:
    edges = _edges(cycles, cycle)
    growth = blocks.growth
    if edges > growth.long_cycle:
        return edges <= growth.longest_centre
    return uniform(rng) < growth.blocks_per_cycle


@inlined
def _take(cycles: Cycles, blocks: Blocks, cycle: int, waiting: int, longest: int) -> int:
    """Put a cycle in the block and those that it touches on the frontier, whose new size is returned."""
    blocks.block_touches[cycle] = _TAKEN
    for index in range(cycles.starts[cycle], cycles.starts[cycle + 1]):
        other = blocks.touching[index]
        if _edges(cycles, other) > longest:
            continue
        if blocks.block_touches[other] == 0:
            blocks.frontier[waiting] = other
            waiting += 1
        blocks.block_touches[other] += blocks.block_touches[other] != _TAKEN
    return waiting


@hot
def grow_block(cycles: Cycles, blocks: Blocks, links: np.ndarray, spacing: np.ndarray, rng: Rng) -> int:
    """Add to the first chosen cycle by gain less touches. Returns the size of the best block."""
    centre = blocks.chosen[0]
    growth = blocks.growth
    edges = _edges(cycles, centre)
    longest = max(growth.long_cycle, _LONGER * edges)
    most = growth.block_cycles
    touch_cost = growth.touch_cost
    if edges > growth.long_cycle:
        most += int(growth.cycles_per_edge * edges)
        touch_cost = growth.long_touch_cost
    touch_cost *= spacing[cycles.cities[cycles.starts[centre]]]
    size = 1
    waiting = _take(cycles, blocks, centre, 0, longest)
    value = 0.0
    best_value = -np.inf
    best_size = 0
    while waiting and size < most:
        # Rate the frontier, with a little noise.
        pick = 0
        pick_value = 0.0
        pick_rating = -np.inf
        for index in range(waiting):
            cycle = blocks.frontier[index]
            opened = blocks.outside_touches[cycle] - 2 * blocks.block_touches[cycle]
            change = cycles.gains[cycle] - touch_cost * opened
            rating = change + touch_cost * uniform(rng)
            if rating > pick_rating:
                pick = index
                pick_value = change
                pick_rating = rating

        # Take the best, unless an earlier child has used its edges.
        cycle = wide(blocks.frontier[pick])
        waiting -= 1
        blocks.frontier[pick] = blocks.frontier[waiting]
        if not still_applies(cycles, cycle, links):
            blocks.block_touches[cycle] = 0
            most -= 1
            continue
        blocks.chosen[size] = cycle
        size += 1
        value += pick_value
        waiting = _take(cycles, blocks, cycle, waiting, longest)
        if value > best_value:
            best_value = value
            best_size = size

    # Leave the counts at zero for the next block.
    for index in range(waiting):
        blocks.block_touches[blocks.frontier[index]] = 0
    for index in range(size):
        blocks.block_touches[blocks.chosen[index]] = 0
    return best_size
