"""Adjacent string removal (Christiaens and Vanden Berghe 2020, algorithm 2)."""

import math

from skerry.islands.compiling import inner_inlined, pasted
from skerry.islands.support.rng import Rng, below, uniform
from skerry.problems.vrp.search.model import Model, nearby_stop
from skerry.problems.vrp.search.routes import close_gaps, remove_string
from skerry.problems.vrp.search.scratch import MOST_GAPS, Scratch, sort_in
from skerry.problems.vrp.search.solution import NO_ROUTE, Solution


@inner_inlined
def _string_around(rng: Rng, model: Model, solution: Solution, stop: int, size: int) -> int:
    """The first of `size` consecutive stops that include `stop`."""
    links = solution.links
    first = stop
    last = stop
    ahead = below(rng, size)
    length = 1
    while length <= ahead and links[last].after >= model.first_stop:
        last = links[last].after
        length = length + 1
    while length < size and links[first].before >= model.first_stop:
        first = links[first].before
        length = length + 1
    return first


@inner_inlined
def _skip(solution: Solution, stop: int, steps: int) -> int:
    for _ in range(steps):
        stop = solution.links[stop].after
    return stop


@pasted
def ruin(
    rng: Rng, model: Model, solution: Solution, scratch: Scratch, seed: int, mean_size: float
) -> tuple[int, int]:
    """Remove a string from each of a few routes near `seed`. Return the numbers of stops and of gaps."""
    tuning = scratch.tuning[0]
    longest = min(tuning.longest_string, mean_size)
    most_strings = 4 * tuning.mean_removed / (1 + longest) - 1
    strings = min(1 + int(uniform(rng) * most_strings), MOST_GAPS // 2)
    revisits = uniform(rng) < tuning.revisit_rate
    whole_route = uniform(rng) < tuning.whole_route_rate
    count = 0
    gaps = 0
    for rank in range(-1, model.neighbours.shape[1]):
        # Take the next route near the seed that is not ruined yet.
        stop = nearby_stop(model, seed, rank)
        slot = solution.links[stop].route
        if slot == NO_ROUTE:
            continue
        route = solution.routes[slot]
        if route.change == solution.counts[0].change and not (revisits and route.size > 2 * longest):
            continue

        # Draw the string, and how many stops it keeps in its middle.
        size = route.size
        if rank >= 0 or not whole_route:
            size = 1 + int(uniform(rng) * min(route.size, longest))
        kept = 0
        if 1 < size < route.size and uniform(rng) < tuning.split_rate:
            kept = min(1 + int(-math.log(1 - uniform(rng)) * tuning.mean_kept), route.size - size)
        first = _string_around(rng, model, solution, stop, size + kept)

        # Remove its one or two parts, and note the gaps that they leave.
        parts = 1
        part = size
        if kept:
            parts = 2
            part = 1 + below(rng, size - 1)
        for _ in range(parts):
            last = _skip(solution, first, part - 1)
            gap = scratch.gaps[gaps]
            gap.slot = slot
            gap.before = solution.links[first].before
            gap.after = solution.links[last].after
            taken = remove_string(model, solution, first, last, scratch.removed[count:])
            count = count + taken
            gaps = gaps + (taken > 0)
            first = _skip(solution, gap.after, kept)
            part = size - part
        strings -= 1
        if strings == 0:
            break
    return close_gaps(model, solution, scratch, count), gaps


@inner_inlined
def sort_removed(rng: Rng, model: Model, scratch: Scratch, count: int) -> None:
    """At random, by demand, from far or from near, and with windows also by their width or closing."""
    rule = below(rng, 15 if model.timed else 11)
    for place in range(count):
        # The widths of the ranges are the weights of the rules.
        node = model.nodes[scratch.removed[place]]
        if rule < 4:
            key = uniform(rng)
        elif rule < 8:
            key = -node.demand
        elif rule < 10:
            key = -node.alone
        elif rule < 11:
            key = node.alone
        elif rule < 13:
            key = node.closes - node.opens
        elif rule < 14:
            key = node.opens
        else:
            key = -node.closes
        sort_in(scratch.removed, scratch.keys, place, key)
