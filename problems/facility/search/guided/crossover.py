"""Takes the better side of each independent difference between two sets of sites, without capacities."""

import numpy as np

from skerry.problems.facility.model import Model
from skerry.problems.facility.search.guided.siting import Siting

_DOUBTFUL = 30


def crossed(model: Model, best: Siting, other: Siting) -> np.ndarray:
    """The open sites of a child that costs no more than `best`. Only `best` need keep the count."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    differs = best.is_open != other.is_open
    changed = np.flatnonzero(differs)
    if not len(changed):
        return best.is_open
    # A customer ties together the site that it loses and the one that it wins.
    places = np.cumsum(differs) - 1
    loses = differs[best.sites]
    wins = differs[other.sites]
    links = (places[best.sites[loses & wins]], places[other.sites[loses & wins]])
    graph = coo_array((np.ones(len(links[0])), links), (len(changed), len(changed)))
    count, groups = connected_components(graph, directed=False)

    growth = np.where(other.is_open[changed], 1, -1)
    moved = loses | wins
    causes = places[np.where(loses, best.sites, other.sites)[moved]]
    changes = np.bincount(groups, growth * model.fixed[changed])
    changes += np.bincount(groups[causes], (other.costs - best.costs)[moved], count)
    opened = int(np.count_nonzero(best.is_open))
    room = (model.rules.least - opened, model.rules.most - opened)
    is_taken = cheapest_choice(changes, np.bincount(groups, growth).astype(int), *room)
    child = best.is_open.copy()
    child[changed[is_taken[groups]]] ^= True
    return child


def cheapest_choice(changes: np.ndarray, growths: np.ndarray, least: int, most: int) -> np.ndarray:
    """Which groups to take, so that their growths sum to between `least` and `most`. None is always allowed.

    At a common price for a site, most groups are plainly good or bad. A knapsack settles the doubtful ones.
    """
    # Ties are taken, so that a search drifts across plateaus.
    is_taken = changes <= 0
    wanted = int(growths[is_taken].sum())
    if least <= wanted <= most:
        return is_taken
    # Start from the fewest sites. Each group then offers to add some, at a cost.
    is_taken = np.where(growths == 0, is_taken, growths < 0)
    offers = np.flatnonzero(growths)
    costs = changes * np.sign(growths)
    sizes = np.abs(growths)
    offers = offers[np.argsort(costs[offers] / sizes[offers], kind="stable")]
    missing = min(max(wanted, least), most) - growths[is_taken].sum()
    edge = int(np.searchsorted(sizes[offers].cumsum(), missing))
    first = max(edge - _DOUBTFUL, 0)
    is_taken[offers[:first]] ^= True
    doubtful = offers[first : edge + _DOUBTFUL]
    reached = int(growths[is_taken].sum())
    is_taken[doubtful] ^= _knapsack(costs[doubtful], sizes[doubtful], least - reached, most - reached)
    if least <= growths[is_taken].sum() <= most and changes[is_taken].sum() <= 0:
        return is_taken
    return (growths == 0) & (changes <= 0)


def _knapsack(costs: np.ndarray, sizes: np.ndarray, least: int, most: int) -> np.ndarray:
    """The cheapest items whose sizes sum to between the limits, or else none."""
    totals = np.full(sizes.sum() + 1, np.inf)
    totals[0] = 0.0
    is_used = np.zeros((len(sizes), len(totals)), bool)
    for item, size in enumerate(sizes):
        with_item = totals[:-size] + costs[item]
        is_used[item, size:] = with_item < totals[size:]
        totals[size:] = np.minimum(totals[size:], with_item)
    sums = np.arange(len(totals))
    left = int(np.where((least <= sums) & (sums <= most), totals, np.inf).argmin())
    chosen = np.zeros(len(sizes), bool)
    for item in reversed(range(len(sizes))):
        chosen[item] = is_used[item, left]
        left -= sizes[item] * chosen[item]
    return chosen
