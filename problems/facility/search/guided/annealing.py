"""Simulated annealing over adds, drops and swaps, where each move reads only the customers near one site."""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inner
from skerry.islands.support.rng import Rng, below, uniform
from skerry.problems.facility.pairs import Pairs


class Ground(NamedTuple):
    """The sites that may open, and the pairs that are cheap enough to count."""

    by_site: Pairs
    by_customer: Pairs
    fixed: np.ndarray
    is_forced: np.ndarray
    penalties: np.ndarray
    """What a customer pays if none of its listed sites is open."""


class Heat(NamedTuple):
    """The terms of one sweep."""

    temperature: float
    price: float
    """Charged for each open site."""
    least: int
    most: int
    toll: float
    """Charged for the first site too many or too few, twice over for the second, and so on."""
    noise: float
    """A smaller gain may be rounding, and does not count."""


class Layout(NamedTuple):
    """The number of sites stands for no site."""

    is_open: np.ndarray
    size: np.ndarray
    """The number of open sites, in its one entry."""
    first: np.ndarray
    second: np.ndarray
    first_cost: np.ndarray
    second_cost: np.ndarray
    losses: np.ndarray
    """The supply cost that closing a site adds."""
    reliefs: np.ndarray
    """How much of that a newcomer would spare. Zero between moves."""
    relieved: np.ndarray


def new_layout(ground: Ground, is_open: np.ndarray) -> Layout:
    sites = len(is_open)
    customers = len(ground.penalties)
    layout = Layout(
        is_open=is_open.copy(),
        size=np.array([np.count_nonzero(is_open)]),
        first=np.full(customers, sites, np.uint32),
        second=np.full(customers, sites, np.uint32),
        first_cost=ground.penalties.copy(),
        second_cost=ground.penalties.copy(),
        losses=np.zeros(sites + 1),
        reliefs=np.zeros(sites + 1),
        relieved=np.zeros(sites + 2, np.int64),
    )
    _seat_all(ground, layout)
    return layout


@inner
def _seat(ground: Ground, layout: Layout, site: int) -> None:
    """Offer a site that has opened to its customers."""
    pairs = ground.by_site
    for pair in range(np.uint64(pairs.starts[site]), np.uint64(pairs.starts[site + 1])):
        customer = pairs.partners[pair]
        cost = pairs.costs[pair]
        if cost >= layout.second_cost[customer]:
            continue
        first = layout.first[customer]
        first_cost = layout.first_cost[customer]
        if cost < first_cost:
            layout.losses[first] -= layout.second_cost[customer] - first_cost
            layout.losses[site] += first_cost - cost
            layout.second[customer] = first
            layout.second_cost[customer] = first_cost
            layout.first[customer] = site
            layout.first_cost[customer] = cost
        else:
            layout.losses[first] -= layout.second_cost[customer] - cost
            layout.second[customer] = site
            layout.second_cost[customer] = cost


@hot
def _seat_all(ground: Ground, layout: Layout) -> None:
    for site in range(len(layout.is_open)):
        if layout.is_open[site]:
            _seat(ground, layout, site)


@inner
def _open(ground: Ground, layout: Layout, site: int) -> None:
    layout.is_open[site] = True
    layout.size[0] += 1
    layout.losses[site] = 0.0
    _seat(ground, layout, site)


@inner
def _close(ground: Ground, layout: Layout, site: int) -> None:
    layout.is_open[site] = False
    layout.size[0] -= 1
    pairs = ground.by_site
    choices = ground.by_customer
    for pair in range(np.uint64(pairs.starts[site]), np.uint64(pairs.starts[site + 1])):
        customer = pairs.partners[pair]
        if layout.first[customer] == site:
            layout.first[customer] = layout.second[customer]
            layout.first_cost[customer] = layout.second_cost[customer]
        elif layout.second[customer] != site:
            continue
        first = layout.first[customer]
        second = np.uint32(len(layout.is_open))
        second_cost = ground.penalties[customer]
        for choice in range(np.uint64(choices.starts[customer]), np.uint64(choices.starts[customer + 1])):
            other = choices.partners[choice]
            if layout.is_open[other] & (other != first) & (choices.costs[choice] < second_cost):
                second = other
                second_cost = choices.costs[choice]
        layout.losses[first] += second_cost - layout.second_cost[customer]
        layout.second[customer] = second
        layout.second_cost[customer] = second_cost


@inner
def _entry(ground: Ground, layout: Layout, site: int, spare: int) -> tuple[float, float, int]:
    """What opening a site changes; what closing the best other one then changes; and that site, or -1.

    The sites that would lose customers to it are weighed, and one `spare` site from anywhere.
    """
    pairs = ground.by_site
    nowhere = len(layout.is_open)
    entry = ground.fixed[site]
    layout.relieved[0] = spare
    touched = 1
    for pair in range(np.uint64(pairs.starts[site]), np.uint64(pairs.starts[site + 1])):
        customer = pairs.partners[pair]
        cost = pairs.costs[pair]
        paid = max(cost, layout.first_cost[customer])
        entry -= paid - cost
        relief = max(layout.second_cost[customer] - paid, 0.0)
        first = layout.first[customer]
        layout.relieved[touched] = first
        touched += (layout.reliefs[first] == 0) & (relief > 0) & (first != spare)
        layout.reliefs[first] += relief
    least = np.inf
    leaving = -1
    for place in range(touched):
        other = layout.relieved[place]
        if other < nowhere and layout.is_open[other] and not ground.is_forced[other]:
            change = layout.losses[other] - layout.reliefs[other] - ground.fixed[other]
            if change < least:
                least = change
                leaving = other
        layout.reliefs[other] = 0.0
    return entry, least, leaving


@inner
def _surcharge(heat: Heat, count: int) -> float:
    """For one site more than `count`."""
    if count >= heat.most:
        return heat.price + heat.toll * (count + 1 - heat.most)
    if count < heat.least:
        return heat.price - heat.toll * (heat.least - count)
    return heat.price


@inner
def _spare(ground: Ground, layout: Layout) -> int:
    """The open site that is cheapest to close."""
    spare = 0
    least = np.inf
    for site in range(len(layout.is_open)):
        change = layout.losses[site] - ground.fixed[site]
        if layout.is_open[site] & (not ground.is_forced[site]) & (change < least):
            spare = site
            least = change
    return spare


@hot
def sweep(ground: Ground, layout: Layout, heat: Heat, rng: Rng) -> int:
    """Try a move at each site, and count those made."""
    sites = len(layout.is_open)
    spare = _spare(ground, layout)
    moves = 0
    offset = below(rng, sites)
    for step in range(sites):
        site = (offset + step) % sites
        count = layout.size[0]
        allowed = -heat.temperature * math.log(1 - uniform(rng)) - heat.noise
        if layout.is_open[site]:
            change = layout.losses[site] - ground.fixed[site] - _surcharge(heat, count - 1)
            if count > 1 and not ground.is_forced[site] and change < allowed:
                _close(ground, layout, site)
                moves += 1
            continue
        entry, exit_cost, leaving = _entry(ground, layout, site, spare)
        surcharge = _surcharge(heat, count)
        if entry + min(exit_cost, surcharge) < allowed:
            _open(ground, layout, site)
            if exit_cost < surcharge:
                _close(ground, layout, leaving)
            moves += 1
    return moves
