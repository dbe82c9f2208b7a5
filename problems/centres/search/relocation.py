"""Moves a centre that is little missed onto a customer where it saves much, and keeps the move if it pays."""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.islands.support.integers import wide
from skerry.islands.support.rng import Rng, below, uniform
from skerry.problems.centres.search.clusters import Clusters, Work, gather, settle
from skerry.problems.centres.search.median import Customers, length, put, row, squared_chord

TRIAL_TOLERANCE = 1e-5
_TRIAL_ROUNDS = 30
_ROUNDS_PER_CHECK = 2
_LARGEST_TOURNAMENT = 8
_NEARBY_SHARE = 0.3


class Effort(NamedTuple):
    trials: int
    patience: float = math.inf
    """A trial is given up once it is behind by this many times what its last rounds gained."""
    heat: float = 0.0
    """A trial may be kept at a loss of about this share of what the moved centre's customers cost."""


@inlined
def _total(clusters: Clusters) -> float:
    total = 0.0
    for centre in range(len(clusters.costs)):
        total += clusters.costs[centre]
    return total


@hot
def _copy(source: Clusters, target: Clusters) -> None:
    for centre in range(len(source.heads)):
        put(target.centres, centre, row(source.centres, centre))
        target.heads[centre] = source.heads[centre]
        target.costs[centre] = source.costs[centre]
        target.reaches[centre] = source.reaches[centre]
    for customer in range(len(source.following)):
        target.following[customer] = source.following[customer]


@hot
def _loss(customers: Customers, clusters: Clusters, work: Work, centre: int) -> float:
    """What the centre's customers would pay more without it."""
    place = row(clusters.centres, centre)
    nearest = np.inf
    for other in range(len(work.contenders)):
        if other != centre:
            nearest = min(nearest, squared_chord(place, row(clusters.centres, other)))
    contenders = 0
    limit = (math.sqrt(nearest) + 2 * clusters.reaches[centre]) ** 2
    for other in range(len(work.contenders)):
        if other != centre and squared_chord(place, row(clusters.centres, other)) <= limit:
            work.contenders[contenders] = other
            contenders = contenders + 1
    cost = 0.0
    customer = clusters.heads[centre]
    while customer >= 0:
        point = row(customers.vectors, customer)
        least = np.inf
        for contender in range(contenders):
            least = min(least, squared_chord(point, row(clusters.centres, work.contenders[contender])))
        cost += customers.demand[customer] * length(least, customers.radius)
        customer = clusters.following[customer]
    return cost - clusters.costs[centre]


@hot
def _gain(customers: Customers, clusters: Clusters, target: int) -> float:
    """What one more centre on the customer `target` would save."""
    gain = 0.0
    place = row(customers.vectors, target)
    radius = customers.radius
    for centre in range(len(clusters.heads)):
        if squared_chord(place, row(clusters.centres, centre)) < (2 * clusters.reaches[centre]) ** 2:
            customer = clusters.heads[centre]
            while customer >= 0:
                point = row(customers.vectors, customer)
                now = squared_chord(point, row(clusters.centres, centre))
                then = squared_chord(point, place)
                if then < now:
                    gain += customers.demand[customer] * (length(now, radius) - length(then, radius))
                customer = clusters.following[customer]
    return gain


@inlined
def _costly_customer(customers: Customers, clusters: Clusters, rng: Rng) -> int:
    """Drawn by cost, so that a few heavy customers among many are still found."""
    centre = 0
    left = uniform(rng) * _total(clusters)
    while centre < len(clusters.costs) - 1 and left >= clusters.costs[centre]:
        left = left - clusters.costs[centre]
        centre = centre + 1
    customer = clusters.heads[centre]
    while customer >= 0:
        squared = squared_chord(row(customers.vectors, customer), row(clusters.centres, centre))
        left -= customers.demand[customer] * length(squared, customers.radius)
        if left <= 0:
            return customer
        customer = clusters.following[customer]
    return below(rng, len(customers.demand))


@hot
def _choose(customers: Customers, clusters: Clusters, work: Work, rng: Rng) -> tuple[int, int]:
    """A centre to move and the customer to move it to, each the best of a few, or a short hop."""
    mover = below(rng, work.movable)
    least = np.inf
    if uniform(rng) < _NEARBY_SHARE and clusters.heads[mover] >= 0:
        return mover, work.group[below(rng, gather(clusters, mover, work.group))]
    for _ in range(1 + below(rng, _LARGEST_TOURNAMENT)):
        centre = below(rng, work.movable)
        loss = _loss(customers, clusters, work, centre)
        if loss < least:
            mover = centre
            least = loss
    target = 0
    most = -np.inf
    for _ in range(1 + below(rng, _LARGEST_TOURNAMENT)):
        customer = _costly_customer(customers, clusters, rng)
        gain = _gain(customers, clusters, customer)
        if gain > most:
            target = customer
            most = gain
    return mover, target


@inlined
def _settle_while_hopeful(
    customers: Customers, trial: Clusters, work: Work, to_beat: float, patience: float
) -> None:
    rounds = _TRIAL_ROUNDS if patience == np.inf else _ROUNDS_PER_CHECK
    before = np.inf
    for _ in range(_TRIAL_ROUNDS // rounds):
        if settle(customers, trial, work, wide(rounds), TRIAL_TOLERANCE):
            return
        cost = _total(trial)
        if cost - to_beat > patience * (before - cost):
            return
        before = cost


@hot
def relocate(
    customers: Customers, clusters: Clusters, trial: Clusters, work: Work, rng: Rng, effort: Effort
) -> int:
    """Try some relocations on settled clusters, and return how many were kept."""
    kept = 0
    for _ in range(effort.trials):
        mover, target = _choose(customers, clusters, work, rng)
        _copy(clusters, trial)
        put(trial.centres, mover, row(customers.vectors, target))
        for centre in range(len(work.moved)):
            work.moved[centre] = work.unsettled[centre] = centre == mover
        to_beat = _total(clusters) - TRIAL_TOLERANCE * clusters.costs[mover]
        if effort.heat > 0:
            to_beat -= effort.heat * clusters.costs[mover] * math.log(1 - uniform(rng))
        _settle_while_hopeful(customers, trial, work, to_beat, effort.patience)
        if _total(trial) < to_beat:
            _copy(trial, clusters)
            kept += 1
    return kept
