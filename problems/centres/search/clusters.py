"""Cooper's alternation, each customer to its nearest centre and each centre to its median, done locally.

Only centres that moved are looked at again, and only by clusters near enough to care.
"""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.problems.centres.search.median import Customers, length, median_step, put, row, squared_chord

FINE_TOLERANCE = 1e-11
_STEPS_PER_ROUND = 2


class Clusters(NamedTuple):
    centres: np.ndarray
    heads: np.ndarray
    """With `following`, a linked list of each centre's customers."""
    following: np.ndarray
    costs: np.ndarray
    reaches: np.ndarray
    """The chord to each centre's furthest customer."""


class Work(NamedTuple):
    moved: np.ndarray
    """Centres whose new place the customers have not seen."""
    unsettled: np.ndarray
    """Centres that may not be at their median."""
    movers: np.ndarray
    contenders: np.ndarray
    group: np.ndarray
    movable: int
    """The centres from this one on stay where they are."""


def new_clusters(centres: np.ndarray, assignment: np.ndarray) -> Clusters:
    """Costs and reaches are unknown until `settle` has seen every centre as moved."""
    count = len(centres)
    clusters = Clusters(
        centres.copy(),
        np.full(count, -1, np.int32),
        np.empty(len(assignment), np.int32),
        *np.zeros((2, count)),
    )
    _link(clusters, assignment.astype(np.int32))
    return clusters


def new_work(customers: int, count: int, pinned: int = 0) -> Work:
    return Work(
        np.ones(count, bool),
        np.ones(count, bool),
        np.empty(count, np.int32),
        np.empty(count, np.int32),
        np.empty(customers, np.int32),
        count - pinned,
    )


def assignment_of(clusters: Clusters) -> np.ndarray:
    assignment = np.empty(len(clusters.following), np.int32)
    _unlink(clusters, assignment)
    return assignment


@inlined
def _join(clusters: Clusters, customer: int, centre: int) -> None:
    clusters.following[customer] = clusters.heads[centre]
    clusters.heads[centre] = customer


@hot
def _link(clusters: Clusters, assignment: np.ndarray) -> None:
    for customer in range(len(assignment)):
        _join(clusters, customer, assignment[customer])


@hot
def _unlink(clusters: Clusters, assignment: np.ndarray) -> None:
    for centre in range(len(clusters.heads)):
        customer = clusters.heads[centre]
        while customer >= 0:
            assignment[customer] = centre
            customer = clusters.following[customer]


@inlined
def gather(clusters: Clusters, centre: int, group: np.ndarray) -> int:
    size = 0
    customer = clusters.heads[centre]
    while customer >= 0:
        group[size] = customer
        size = size + 1
        customer = clusters.following[customer]
    return size


@hot
def _measure(customers: Customers, clusters: Clusters, centre: int) -> None:
    cost = 0.0
    furthest = 0.0
    customer = clusters.heads[centre]
    while customer >= 0:
        squared = squared_chord(row(customers.vectors, customer), row(clusters.centres, centre))
        cost += customers.demand[customer] * length(squared, customers.radius)
        furthest = max(furthest, squared)
        customer = clusters.following[customer]
    clusters.costs[centre] = cost
    clusters.reaches[centre] = math.sqrt(furthest)


@inlined
def _find_contenders(clusters: Clusters, work: Work, centre: int, movers: int) -> int:
    """Centres that could win one of this centre's customers: none further than twice its reach can."""
    count = 0
    limit = (2 * clusters.reaches[centre]) ** 2
    place = row(clusters.centres, centre)
    has_moved = work.moved[centre]
    for index in range(len(work.moved) if has_moved else movers):
        other = index if has_moved else work.movers[index]
        if squared_chord(place, row(clusters.centres, other)) < limit and other != centre:
            work.contenders[count] = other
            count = count + 1
    return count


@hot
def _reallocate(customers: Customers, clusters: Clusters, work: Work, centre: int, contenders: int) -> None:
    size = gather(clusters, centre, work.group)
    clusters.heads[centre] = -1
    for place in range(size - 1, -1, -1):
        point = row(customers.vectors, work.group[place])
        winner = centre
        least = squared_chord(point, row(clusters.centres, centre))
        for contender in range(contenders):
            squared = squared_chord(point, row(clusters.centres, work.contenders[contender]))
            if squared < least:
                winner = work.contenders[contender]
                least = squared
        _join(clusters, work.group[place], winner)
        if winner != centre:
            work.unsettled[centre] = work.unsettled[winner] = True


@hot
def _follow_movers(customers: Customers, clusters: Clusters, work: Work) -> None:
    movers = 0
    for centre in range(len(work.moved)):
        if work.moved[centre]:
            _measure(customers, clusters, centre)
            work.movers[movers] = centre
            movers = movers + 1
    for centre in range(len(work.moved)):
        contenders = _find_contenders(clusters, work, centre, movers)
        if contenders:
            _reallocate(customers, clusters, work, centre, contenders)


@hot
def _approach_median(
    customers: Customers, clusters: Clusters, group: np.ndarray, centre: int, steps: int, least_gain: float
) -> bool:
    """Step while a step saves more than `least_gain`, and say whether any did."""
    size = gather(clusters, centre, group)
    for step in range(steps):
        place, gain = median_step(customers, group, size, row(clusters.centres, centre))
        if not gain > least_gain:
            return step > 0
        put(clusters.centres, centre, place)
    return True


@hot
def settle(customers: Customers, clusters: Clusters, work: Work, rounds: int, tolerance: float) -> bool:
    """Alternate until no step saves `tolerance` of its cluster's cost, and say whether that was reached."""
    count = len(work.moved)
    for turn in range(rounds + 1):
        _follow_movers(customers, clusters, work)
        is_settled = True
        for centre in range(count):
            work.moved[centre] = False
            if work.unsettled[centre] and turn < rounds and centre < work.movable:
                least_gain = tolerance * clusters.costs[centre]
                work.moved[centre] = _approach_median(
                    customers, clusters, work.group, centre, _STEPS_PER_ROUND, least_gain
                )
            if work.unsettled[centre] and not work.moved[centre]:
                _measure(customers, clusters, centre)
            work.unsettled[centre] = work.moved[centre] or (work.unsettled[centre] and turn == rounds)
            is_settled = is_settled and not work.unsettled[centre]
        if is_settled:
            return True
    return False


@hot
def centre_on_groups(customers: Customers, clusters: Clusters, group: np.ndarray, tolerance: float) -> None:
    """Move every centre to its median, with its customers held."""
    for centre in range(len(clusters.heads)):
        _measure(customers, clusters, centre)
        _approach_median(customers, clusters, group, centre, 1000, tolerance * clusters.costs[centre])
        _measure(customers, clusters, centre)
