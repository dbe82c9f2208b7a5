"""String removal for pairs, in which a pair may stay out at a price.

The price of a pair rises while it is out, so those that are hard to place push others out, as with the
absence counters of Christiaens and Vanden Berghe (2020). Since the prices are finite, a fleet that is just
large enough can pass from one full plan to another through plans that are not.
"""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inner, inner_inlined
from skerry.islands.support.rng import Rng, below, uniform
from skerry.problems.vrp.search.encoding import LEFT_OUT, SAME_ROUTE, Tour
from skerry.problems.vrp.search.model import index
from skerry.problems.vrp.search.paired.insertion import best_places
from skerry.problems.vrp.search.paired.routes import (
    Paired,
    close_gaps,
    insert,
    measure,
    save,
    settle,
    take_out,
)
from skerry.problems.vrp.search.scratch import sort_in
from skerry.problems.vrp.search.solution import NO_ROUTE


class Work(NamedTuple):
    neighbours: np.ndarray
    """Each stop is its own first."""
    prices: np.ndarray
    """By sender, what leaving its pair out costs beyond its `least_price`."""
    absent: np.ndarray
    """The senders that are left out."""
    removed: np.ndarray
    keys: np.ndarray
    tuning: np.ndarray
    """One record: `PairTuning`."""


@inner
def _read(paired: Paired, tour: Tour, absent: np.ndarray) -> int:
    """List the senders that are left out, and count them."""
    for route in range(len(paired.routes) // 2):
        paired.routes[route].size = 0
        paired.visits[route, 0].node = paired.vehicles[0].start
    count = 0
    route = -1
    for place in range(len(tour.stops)):
        node = tour.stops[place]
        if tour.kinds[place] != LEFT_OUT:
            route += tour.kinds[place] >= 0
            paired.routes[route].size += 1
            paired.visits[route, paired.routes[route].size].node = node
        elif paired.stops[node].sender == node:
            take_out(paired, node)
            absent[count] = node
            count += 1
    for route in range(len(paired.routes) // 2):
        measure(paired, index(route))
    return count


@inner
def _write(paired: Paired, tour: Tour) -> None:
    place = 0
    for route in range(len(paired.routes) // 2):
        for step in range(paired.routes[route].size):
            tour.stops[place] = paired.visits[route, step + 1].node
            tour.kinds[place] = SAME_ROUTE if step else 0
            place += 1
    for node in range(paired.first_stop, len(paired.stops)):
        if paired.stops[node].route == NO_ROUTE:
            tour.stops[place] = node
            tour.kinds[place] = LEFT_OUT
            place += 1


@inner_inlined
def _cost(paired: Paired) -> float:
    cost = 0.0
    for route in range(len(paired.routes) // 2):
        cost += paired.routes[route].cost
    return cost


@inner_inlined
def _has_empty_route(paired: Paired) -> bool:
    has_one = False
    for route in range(len(paired.routes) // 2):
        has_one |= paired.routes[route].size == 0
    return has_one


@inner
def _ruin(rng: Rng, paired: Paired, work: Work, seed: int) -> int:
    """Remove the pairs of a string in each of a few routes near `seed`, list their senders and count them."""
    tuning = work.tuning[0]
    longest = tuning.longest_string
    strings = 1 + int(uniform(rng) * (4 * tuning.mean_removed / (1 + longest) - 1))
    count = 0
    for node in work.neighbours[seed]:
        stop = paired.stops[node]
        if stop.route == NO_ROUTE or paired.routes[stop.route].is_saved:
            continue
        route = index(stop.route)
        save(paired, route)
        # Draw the string, and the part of its middle that stays.
        stops = paired.routes[route].size
        size = 1 + int(uniform(rng) * min(stops, longest))
        kept = 0
        if 1 < size < stops and uniform(rng) < tuning.split_rate:
            kept = min(1 + int(-math.log(1 - uniform(rng)) * tuning.mean_kept), stops - size)
        first = min(max(stop.place - below(rng, size + kept), 1), stops + 1 - size - kept)
        split = 1 + below(rng, size - 1)
        for step in range(size):
            sender = paired.stops[paired.visits[route, first + step + kept * (step >= split)].node].sender
            if paired.stops[sender].route != NO_ROUTE:
                take_out(paired, sender)
                work.removed[count] = sender
                count += 1
        close_gaps(paired, route)
        strings -= 1
        if strings <= 0:
            break
    return count


@inner
def _sort(rng: Rng, paired: Paired, work: Work, count: int) -> None:
    """At random, by price, by load, from far or from near, or by the windows."""
    rule = below(rng, 17)
    for place in range(count):
        # The widths of the ranges are the weights of the rules.
        sender = work.removed[place]
        pickup = paired.stops[sender]
        delivery = paired.stops[sender + 1]
        if rule < 4:
            key = uniform(rng)
        elif rule < 6:
            key = -pickup.load
        elif rule < 8:
            key = -pickup.alone
        elif rule < 9:
            key = pickup.alone
        elif rule < 11:
            key = pickup.closes - pickup.opens + delivery.closes - delivery.opens
        elif rule < 12:
            key = pickup.opens
        elif rule < 13:
            key = -delivery.closes
        else:
            key = -work.prices[sender] * (0.5 + uniform(rng))
        sort_in(work.removed, work.keys, place, key)


@inner_inlined
def _price(paired: Paired, work: Work, sender: int) -> float:
    return paired.stops[sender].least_price + work.prices[sender]


@inner
def _iterate(rng: Rng, paired: Paired, work: Work, absent: int, temperature: float) -> int:
    """Return the number of pairs that are left out now."""
    tuning = work.tuning[0]
    # Bring the absent pairs that get another try to the end of their list.
    retried = min(absent, 1 + below(rng, tuning.most_retried))
    for place in range(absent - 1, absent - 1 - retried, -1):
        other = below(rng, place + 1)
        work.absent[place], work.absent[other] = work.absent[other], work.absent[place]

    # Ruin the routes around any stop, or around one that is left out.
    seed = paired.first_stop + below(rng, len(paired.stops) - paired.first_stop)
    if absent and uniform(rng) < tuning.missing_seed_rate:
        seed = work.absent[absent - 1] + below(rng, 2)
    most = _cost(paired) - temperature * paired.stops[seed].scale * math.log(1 - uniform(rng))
    count = _ruin(rng, paired, work, index(seed))
    for sender in work.absent[absent - retried : absent]:
        most += _price(paired, work, sender)
        work.removed[count] = sender
        count += 1

    # Recreate, while the budget lasts.
    _sort(rng, paired, work, count)
    budget = most - _cost(paired)
    for sender in work.removed[:count]:
        if budget < 0:
            break
        price = _price(paired, work, sender)
        limit = budget
        # The first pair in a route costs more than its price, and the next ones make up for that.
        if not _has_empty_route(paired):
            limit = min(budget, price)
        places = best_places(rng, paired, sender, limit, tuning.blink_rate)
        if places.route == NO_ROUTE:
            budget -= price
        else:
            budget += paired.routes[places.route].cost
            insert(paired, index(places.route), sender, places.first, places.second)
            budget -= paired.routes[places.route].cost

    # Accept or undo.
    is_kept = budget >= 0
    if is_kept:
        absent -= retried
        for sender in work.removed[:count]:
            if paired.stops[sender].route == NO_ROUTE:
                work.absent[absent] = sender
                absent += 1
    else:
        for sender in work.absent[absent - retried : absent]:
            take_out(paired, sender)
    settle(paired, is_kept)
    return absent


@hot
def anneal_pairs(
    rng: Rng, paired: Paired, work: Work, current: Tour, best: Tour, iterations: int, temperature: float
) -> None:
    """Change `current`, and put the best solution on the way into `best`."""
    absent = _read(paired, current, work.absent)
    record = (len(paired.stops), math.inf)
    for _ in range(iterations):
        absent = _iterate(rng, paired, work, absent, temperature)
        for sender in work.absent[:absent]:
            work.prices[sender] += work.tuning[0].price_rise * paired.stops[sender].scale / absent
        score = (absent, _cost(paired))
        if score < record:
            record = score
            _write(paired, best)
    _write(paired, current)
