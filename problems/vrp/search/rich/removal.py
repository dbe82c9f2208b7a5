"""Removal in two steps: the strings are marked, and then each route is priced and written once."""

import math

import numpy as np

from skerry.islands.compiling import inner, inner_inlined
from skerry.problems.vrp.search.model import RECEIVER, SENDER, Model, index, marked
from skerry.problems.vrp.search.rich.editing import write_priced
from skerry.problems.vrp.search.rich.pricing import price_route
from skerry.problems.vrp.search.scratch import Scratch
from skerry.problems.vrp.search.solution import NO_ROUTE, Solution, save_route, save_stop


@inner_inlined
def mark_string(model: Model, solution: Solution, first: int, last: int, removed: np.ndarray) -> int:
    """A stop takes its partner with it. One that has been driven to stays."""
    links = solution.links
    count = 0
    stop = first
    while stop != links[last].after:
        node = model.nodes[stop]
        if links[stop].route != NO_ROUTE and not node.place:
            save_route(solution, index(links[stop].route))
            for each in range(stop - (node.role == RECEIVER), stop + 1 + (node.role == SENDER)):
                save_stop(solution, index(each))
                links[each].route = NO_ROUTE
            count += 1
        stop = links[stop].after
    return count


@inner_inlined
def _list_unmarked(solution: Solution, slot: int, stops: np.ndarray) -> int:
    """A reload stays as long as there are stops on both sides of it."""
    size = 0
    reloads = False
    stop = solution.routes[slot].first
    for _ in range(solution.routes[slot].size):
        link = solution.links[stop]
        reloads |= link.reloads
        if link.route != NO_ROUTE:
            stops[size] = marked(stop, reloads and size > 0)
            size += 1
            reloads = False
        stop = link.after
    return size


@inner
def close_gaps(model: Model, solution: Solution, scratch: Scratch, count: int) -> int:
    """List the removed stops, without the receivers, which follow their senders. Return their number."""
    count = 0
    row = scratch.sequences[0]
    for entry in range(solution.counts[0].saved_routes):
        slot = solution.saved_routes[entry]
        route = solution.routes[slot]
        size = _list_unmarked(solution, slot, row)
        price = price_route(model, route.kind, row[:size])
        # Pickups that have lost their deliveries go too. Any other route that is now infeasible stays whole.
        is_emptied = price == math.inf and model.rules.delivers_first
        if is_emptied:
            size = 0
            price = 0.0
        stop = route.first
        for _ in range(route.size):
            link = solution.links[stop]
            if is_emptied:
                save_stop(solution, stop)
                link.route = NO_ROUTE
            if price == math.inf:
                link.route = slot
            elif link.route == NO_ROUTE and model.nodes[stop].role != RECEIVER:
                scratch.removed[count] = stop
                count += 1
            stop = link.after
        if price < math.inf:
            write_priced(model, solution, slot, route.kind, row[:size], price)
    return count
