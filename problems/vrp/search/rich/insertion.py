"""Greedy insertion with blinks. The routes near a stop make offers, and the best of those are priced."""

import math
from typing import Any

import numpy as np

from skerry.islands.compiling import inner, inner_inlined, pasted
from skerry.islands.support.rng import Rng, below
from skerry.problems.vrp.search.model import RECEIVER, SENDER, Model, index, marked
from skerry.problems.vrp.search.rich.editing import list_job, write_priced
from skerry.problems.vrp.search.rich.offers import has_supplies, offer_route
from skerry.problems.vrp.search.rich.pricing import price_route
from skerry.problems.vrp.search.scratch import Scratch
from skerry.problems.vrp.search.solution import NO_ROUTE, Solution, take_slot


@inner_inlined
def _list_offer(model: Model, solution: Solution, offer: Any, stop: int, stops: np.ndarray) -> int:
    route = solution.routes[offer.slot]
    is_pair = model.nodes[stop].role == SENDER
    size = 0
    last = model.vehicles[route.kind].start
    after = route.first
    for place in range(route.size + 1):
        reloads = solution.links[after].reloads
        if is_pair and last == offer.before_sender:
            stops[size] = marked(stop, offer.reloads_before_sender)
            size += 1
            reloads = reloads and not offer.reloads_before_sender
            last = stop
        if last == offer.before:
            stops[size] = marked(index(stop + is_pair), offer.reloads_before)
            size += 1
            reloads = offer.reloads_after
        if place < route.size:
            stops[size] = marked(after, reloads)
            size += 1
        last = after
        after = solution.links[after].after
    return size


@pasted
def _gather(
    rng: Rng, model: Model, solution: Solution, scratch: Scratch, offers: np.ndarray, stop: int, is_near: bool
) -> None:
    """From the routes of the nearest neighbours and those just changed, or else from a sample of all.

    One loop serves the three, so that the search of a route is compiled only once.
    """
    tuning = scratch.tuning[0]
    counts = solution.counts[0]
    slots = solution.caches.slots
    is_pair = np.int64(model.nodes[stop].role == SENDER)
    neighbours = model.neighbours.shape[1] << is_pair
    others = min(counts.saved_routes, tuning.changed_routes)
    first = 0
    if not is_near:
        neighbours = 0
        others = min(counts.slots, tuning.sampled_routes)
        first = below(rng, counts.slots)
    with_room = 0
    step = 0
    while step < neighbours + others:
        rank = step >> is_pair
        if step < neighbours:
            slot = np.int64(solution.links[model.neighbours[stop + (step & is_pair), rank]].route)
        elif is_near:
            slot = np.int64(solution.saved_routes[counts.saved_routes - 1 - step + neighbours])
        else:
            slot = (first + step) % counts.slots
        if slot != NO_ROUTE and slots[slot].searched != slots[-1].searched and solution.routes[slot].size:
            slots[slot].searched = slots[-1].searched
            with_room += offer_route(rng, model, solution, offers, index(slot), stop, tuning.blink_rate)
        step += 1
        is_enough = with_room >= tuning.routes_with_room or rank >= tuning.usual_neighbours
        if is_enough and offers[0].cost < math.inf:
            step = max(step, neighbours)


@inner
def place_stop(
    rng: Rng, model: Model, solution: Solution, scratch: Scratch, gaps: int, entry: int, limit: float
) -> float:
    """A sender takes its receiver along, which so costs nothing by itself."""
    stop = scratch.removed[entry]
    node = model.nodes[stop]
    if node.role == RECEIVER:
        return 0.0
    if node.place:
        return math.inf
    tuning = scratch.tuning[0]
    # Without breaks and several windows, an offer is exact.
    offers = solution.caches.offers[: tuning.priced_offers if model.rules.has_choices else 1]
    solution.caches.slots[-1].searched += 1
    rows = scratch.sequences
    row = 0  # The other one lists the best route so far.
    least = math.inf
    price = math.inf
    slot = NO_ROUTE
    kind = index(0)
    size = 0

    # Look nearby, and then further if that was poor.
    for attempt in range(2):
        for place in range(len(offers)):
            offers[place].cost = least
        _gather(rng, model, solution, scratch, offers, stop, attempt == 0)
        estimate = min(least, offers[0].cost)
        for place in range(len(offers)):
            offer = offers[place]
            if offer.cost >= least or offer.cost > limit:
                break
            route = solution.routes[offer.slot]
            stops = rows[row, : _list_offer(model, solution, offer, stop, rows[row])]
            cost = price_route(model, route.kind, stops)
            if cost - route.cost < least:
                least = cost - route.cost
                price = cost
                slot = offer.slot
                kind = route.kind
                size = len(stops)
                row = 1 - row
        if (estimate if estimate > limit else least) < tuning.poor_share * node.alone:
            break

    # Try a route of its own.
    for spare in range(len(model.vehicles) if node.alone < least and node.alone <= limit else 0):
        if solution.spare[spare] > 0 and has_supplies(model, solution, index(spare), stop):
            stops = rows[row, : list_job(model, stop, rows[row])]
            cost = price_route(model, index(spare), stops)
            if cost < least:
                least = cost
                price = cost
                slot = NO_ROUTE
                kind = index(spare)
                size = len(stops)
                row = 1 - row
    if least > limit or least == math.inf:
        return math.inf
    if slot == NO_ROUTE:
        slot = take_slot(solution)
    write_priced(model, solution, index(slot), kind, rows[1 - row, :size], price)
    return least
