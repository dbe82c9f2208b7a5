"""Joins the ends of two gaps the other way round: 2-opt* between routes, and 2-opt within one.

Removal and insertion move only a few stops at a time, so they cannot exchange the tails of long routes.
Right after a removal the routes have the most room for it.
"""

import math

import numpy as np

from skerry.islands.compiling import inner, inner_inlined
from skerry.islands.support.rng import Rng, below, uniform
from skerry.problems.vrp.search.model import Model, distance, index, unmarked
from skerry.problems.vrp.search.routes import list_stops, price_route, write_route
from skerry.problems.vrp.search.scratch import Scratch
from skerry.problems.vrp.search.solution import Solution, take_slot

_NO_KIND = index(2**32 - 1)


@inner_inlined
def _place_after(stops: np.ndarray, node: int) -> int:
    """0 if the node is a depot or has been removed."""
    for place in range(len(stops)):
        if unmarked(stops[place]) == node:
            return place + 1
    return 0


@inner_inlined
def _leg(model: Model, first: int, second: int) -> float:
    """In either direction, since the end of an open route is no origin."""
    return distance(model, max(first, second), min(first, second))


@inner
def _append(target: np.ndarray, size: int, stops: np.ndarray, backwards: bool) -> int:
    for place in range(len(stops)):
        target[size + place] = stops[len(stops) - 1 - place if backwards else place]
    return size + len(stops)


@inner
def _cheapest_kind(
    model: Model, solution: Solution, own: int, other: int, stops: np.ndarray
) -> tuple[int, float]:
    """`own`, or a spare kind. The last spare of the kind `other` is taken."""
    best_kind = own
    best_cost = math.inf
    for kind in range(len(model.vehicles)):
        if kind == own or solution.spare[kind] > (kind == other):
            cost = price_route(model, index(kind), stops)
            if cost < best_cost:
                best_kind = index(kind)
                best_cost = cost
    return best_kind, best_cost


@inner
def exchange_tails(
    rng: Rng, model: Model, solution: Solution, scratch: Scratch, gaps: int, saved: float
) -> None:
    """Do nothing if the result would be infeasible. `saved` is what the removal has saved."""
    # List the routes of two gaps, and find the gaps in the lists.
    chosen = below(rng, gaps)
    gap = scratch.gaps[chosen]
    other_gap = scratch.gaps[(chosen + 1 + below(rng, gaps - 1)) % gaps]
    slot = gap.slot
    other_slot = other_gap.slot
    kind = solution.routes[slot].kind
    other_kind = solution.routes[other_slot].kind
    # Long routes are slow to list, so first see whether the new legs could pay.
    may_swap = True
    may_turn = True
    if solution.routes[slot].size + solution.routes[other_slot].size > scratch.tuning[0].long_routes:
        rate = model.vehicles[kind].distance_cost
        old = _leg(model, gap.before, gap.after) + _leg(model, other_gap.before, other_gap.after)
        swapped = _leg(model, gap.before, other_gap.after) + _leg(model, other_gap.before, gap.after)
        crossed = _leg(model, gap.before, other_gap.before) + _leg(model, gap.after, other_gap.after)
        allowed = scratch.tuning[0].tail_allowance * saved
        may_swap = slot != other_slot and rate * (swapped - old) <= allowed
        may_turn = rate * (crossed - old) <= allowed
        if not (may_swap or may_turn):
            return
    rows = scratch.sequences
    stops = rows[0, : list_stops(model, solution, slot, rows[0])]
    others = rows[1, : list_stops(model, solution, other_slot, rows[1])]
    if len(stops) == 0 or len(others) == 0:
        return
    cut = _place_after(stops, gap.before)
    other_cut = _place_after(others, other_gap.before)

    # Within one route, reverse the stops between the gaps.
    if slot == other_slot:
        low = min(cut, other_cut)
        high = max(cut, other_cut)
        _append(stops, low, others[low:high], True)
        if price_route(model, kind, stops) < math.inf:
            write_route(model, solution, slot, kind, stops)
        return

    # Between two, swap the tails, or join head to head and tail to tail. Windows seldom allow the latter.
    turn_rate = 0.5
    attempts = 2
    if model.timed:
        turn_rate = 0.1
        attempts = 1
    turned = uniform(rng) < turn_rate
    if may_swap != may_turn:
        turned = may_turn
        attempts = 1
    for _ in range(attempts):
        size = _append(rows[2], 0, stops[:cut], False)
        if turned:
            size = _append(rows[2], size, others[:other_cut], True)
            other_size = _append(rows[3], 0, stops[cut:], True)
            other_size = _append(rows[3], other_size, others[other_cut:], False)
        else:
            size = _append(rows[2], size, others[other_cut:], False)
            other_size = _append(rows[3], 0, others[:other_cut], False)
            other_size = _append(rows[3], other_size, stops[cut:], False)
        first = rows[2, :size]
        second = rows[3, :other_size]
        # Keep the new routes if vehicles can drive both.
        new_kind, cost = _cheapest_kind(model, solution, kind, _NO_KIND, first)
        if cost < math.inf:
            new_other_kind, cost = _cheapest_kind(model, solution, other_kind, new_kind, second)
            if cost < math.inf:
                write_route(model, solution, slot, new_kind, first)
                write_route(model, solution, other_slot, new_other_kind, second)
                return
        turned = not turned


@inner
def split_route(model: Model, solution: Solution, scratch: Scratch) -> None:
    """Give the stops after the first gap a vehicle of their own."""
    slot = scratch.gaps[0].slot
    row = scratch.sequences[0]
    stops = row[: list_stops(model, solution, slot, row)]
    kind = solution.routes[slot].kind
    cut = _place_after(stops, scratch.gaps[0].before)
    if 0 < cut < len(stops):
        head_kind, head_cost = _cheapest_kind(model, solution, kind, _NO_KIND, stops[:cut])
        tail_kind, tail_cost = _cheapest_kind(model, solution, _NO_KIND, head_kind, stops[cut:])
        if head_cost + tail_cost < math.inf:
            write_route(model, solution, slot, head_kind, stops[:cut])
            write_route(model, solution, take_slot(solution), tail_kind, stops[cut:])
