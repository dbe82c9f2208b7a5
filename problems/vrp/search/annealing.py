"""Ruin and recreate under simulated annealing: SISR (Christiaens and Vanden Berghe 2020, algorithm 1)."""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inner, inner_inlined, pasted
from skerry.islands.support.rng import Rng, below, uniform
from skerry.problems.vrp.search.encoding import Tour, encode
from skerry.problems.vrp.search.model import Model, index, nearby_stop
from skerry.problems.vrp.search.routes import place_stop, route_cost
from skerry.problems.vrp.search.ruin import ruin, sort_removed
from skerry.problems.vrp.search.scratch import Scratch
from skerry.problems.vrp.search.solution import (
    NO_ROUTE,
    Solution,
    accept_change,
    begin_change,
    is_supplied,
    undo_change,
)
from skerry.problems.vrp.search.tails import exchange_tails, split_route
from skerry.problems.vrp.search.vehicles import choose_cheapest_kinds, try_new_route, try_random_kind

_SEED_WINDOW = 256
"""Seeds come from this many consecutive stops, which lie close together and so stay in the cache."""
_ITERATIONS_PER_STEP = 4
_STOPS_SCANNED = 512
_MOST_COPIED_AT_ONCE = 2000
"""With more stops, copying the solution at every gain would cost more than the search."""

PROGRESS = np.dtype(
    [
        *((name, np.int64) for name in ("iterations", "missing", "best_missing")),
        *((name, float) for name in ("cost", "best_cost")),
    ]
)


class Chain(NamedTuple):
    """What an annealing run keeps beside its current solution."""

    progress: np.ndarray
    """One record. `missing` counts the required stops that are left out."""
    best: Tour
    absences: np.ndarray
    """How often each required stop has failed to get in. Those that are hard to place push others out."""


@inner_inlined
def _find_missing(rng: Rng, model: Model, solution: Solution) -> int:
    """A required stop that is left out, or 0 if a short scan finds none."""
    stops = len(model.nodes) - model.first_stop
    stop = model.first_stop + below(rng, stops)
    for _ in range(min(stops, _STOPS_SCANNED)):
        if solution.links[stop].route == NO_ROUTE and model.nodes[stop].prize == math.inf:
            return stop
        stop += 1
        if stop == len(model.nodes):
            stop = model.first_stop
    return 0


@inner
def _add_left_out(
    rng: Rng, model: Model, solution: Solution, scratch: Scratch, count: int, seed: int, missing: int
) -> int:
    """Add `missing`, and some stops near `seed` that were left out earlier, to the removed ones."""
    most = count + 1 + below(rng, scratch.tuning[0].most_retried)
    if missing:
        scratch.removed[count] = missing
        count += 1
    for rank in range(-1, model.neighbours.shape[1]):
        stop = nearby_stop(model, seed, rank)
        link = solution.links[stop]
        if (
            count < most
            and link.route == NO_ROUTE
            and link.change != solution.counts[0].change
            and stop != missing
        ):
            scratch.removed[count] = stop
            count += 1
    return count


@inner_inlined
def _change_in_route_costs(model: Model, solution: Solution) -> float:
    change = 0.0
    for entry in range(solution.counts[0].saved_routes):
        change += route_cost(model, solution, solution.saved_routes[entry])
        change -= route_cost(model, solution, index(len(solution.saved_routes) + entry))
    return change


@inner_inlined
def _absence_cost(model: Model, chain: Chain, stop: int) -> float:
    prize = model.nodes[stop].prize
    if prize < math.inf:
        return prize
    return model.penalty * (1 + chain.absences[stop])


@pasted
def _perturb(rng: Rng, model: Model, solution: Solution, scratch: Scratch, gaps: int) -> None:
    """Changes that removal and insertion alone would hardly make."""
    tuning = scratch.tuning[0]
    draw = uniform(rng)
    if gaps > 1 and draw < tuning.tail_exchange_rate:
        # Numba first takes `gaps` for a literal 0, and would compile the exchange for that too.
        count = gaps + 0
        exchange_tails(rng, model, solution, scratch, count, -_change_in_route_costs(model, solution))
    elif gaps and draw > 1 - tuning.route_split_rate:
        split_route(model, solution, scratch)
    elif gaps and len(model.vehicles) > 1 and uniform(rng) < tuning.random_kind_rate:
        slot = scratch.gaps[below(rng, gaps)].slot
        try_random_kind(rng, model, solution, slot, scratch.sequences[0])


@pasted
def _iterate(
    rng: Rng,
    model: Model,
    solution: Solution,
    scratch: Scratch,
    chain: Chain,
    seed: int,
    temperature: float,
    counts_absences: bool,
) -> None:
    progress = chain.progress[0]
    counts = solution.counts[0]
    tuning = scratch.tuning[0]
    begin_change(solution)

    # Ruin the routes around the seed, or around a required stop that is left out.
    missing = 0
    if progress.missing:
        missing = _find_missing(rng, model, solution)
    if missing and uniform(rng) < tuning.missing_seed_rate:
        seed = index(missing)
    mean_size = (len(model.nodes) - model.first_stop) / max(len(solution.free_slots) - counts.free, 1)
    ruined, gaps = ruin(rng, model, solution, scratch, seed, mean_size)
    _perturb(rng, model, solution, scratch, gaps)
    count = ruined
    if progress.missing or model.has_prizes:
        count = _add_left_out(rng, model, solution, scratch, ruined, seed, missing)

    # Draw beforehand how much dearer the routes may become, so that a hopeless repair can end early.
    threshold = -temperature * model.nodes[seed].scale * math.log(1 - uniform(rng))
    missing_change = 0
    prize_change = 0.0
    for stop in scratch.removed[ruined:count]:
        threshold += _absence_cost(model, chain, stop)
        if model.nodes[stop].prize == math.inf:
            missing_change -= 1
        else:
            prize_change -= model.nodes[stop].prize

    # Recreate: insert the removed stops one by one, while the budget lasts.
    sort_removed(rng, model, scratch, count)
    first = 0
    if (
        count
        and uniform(rng) < tuning.new_route_rate
        and try_new_route(rng, model, solution, scratch.removed[0], scratch.sequences[0])
    ):
        first = 1
    # A group of optional stops may pay its way although none of them would alone.
    ignores_prizes = model.has_prizes and uniform(rng) < tuning.ignored_prizes_rate
    # With several kinds of vehicle, a cheaper one may still win back part of the cost.
    may_save_by_kind = len(model.vehicles) > 1 and not model.kinds_cost_alike
    budget = math.inf
    if not may_save_by_kind:
        budget = threshold - _change_in_route_costs(model, solution)
    for entry in range(first, count):
        stop = scratch.removed[entry]
        prize = model.nodes[stop].prize
        limit = budget
        if not ignores_prizes:
            limit = min(budget, prize)
        cost = place_stop(rng, model, solution, scratch, index(gaps), index(entry), limit)
        if cost == math.inf:
            cost = _absence_cost(model, chain, stop)
            threshold -= cost
            if prize == math.inf:
                missing_change += 1
            else:
                prize_change += prize
        budget -= cost
        if budget < 0:
            break
    if may_save_by_kind:
        choose_cheapest_kinds(model, solution, scratch.sequences[0])

    # Accept or undo. A stop that has failed again will push harder next time.
    change = _change_in_route_costs(model, solution)
    if budget >= 0 and (change <= threshold or missing_change < 0) and is_supplied(solution):
        accept_change(solution)
        progress.cost += change + prize_change
        progress.missing += missing_change
    else:
        undo_change(solution)
    if missing and counts_absences and solution.links[missing].route == NO_ROUTE:
        chain.absences[missing] += 1


@hot
def anneal(
    rng: Rng,
    model: Model,
    solution: Solution,
    scratch: Scratch,
    chain: Chain,
    iterations: int,
    temperature: float,
    counts_absences: bool,
) -> None:
    """Work at one temperature, and keep the best solution in `chain` unless the capacity is elastic."""
    progress = chain.progress[0]
    stops = len(model.nodes) - model.first_stop
    check_every = 1
    if stops > _MOST_COPIED_AT_ONCE:
        check_every = iterations
    for iteration in range(1, iterations + 1):
        # Ruin and recreate around a seed from a window that moves along the stops.
        offset = progress.iterations // _ITERATIONS_PER_STEP + below(rng, min(stops, _SEED_WINDOW))
        seed = index(model.first_stop + offset % stops)
        _iterate(rng, model, solution, scratch, chain, seed, temperature, counts_absences)
        progress.iterations += 1

        # Keep a new best. Encoding it also clears the rounding errors of the running cost.
        is_best = (progress.missing, progress.cost) < (
            progress.best_missing,
            progress.best_cost * (1 - 1e-12),
        )
        is_kept = is_best and not solution.counts[0].stiffness
        if is_kept and (iteration % check_every == 0 or iteration == iterations):
            progress.missing, progress.cost = encode(model, solution, chain.best)
            progress.best_missing = progress.missing
            progress.best_cost = progress.cost


@hot
def insert_left_out(rng: Rng, model: Model, solution: Solution, scratch: Scratch, stops: np.ndarray) -> None:
    """Insert those of `stops` that have no route, in this order and whatever their prizes."""
    for stop in stops:
        if solution.links[stop].route == NO_ROUTE:
            begin_change(solution)
            scratch.removed[0] = stop
            place_stop(rng, model, solution, scratch, index(0), index(0), math.inf)
