"""Parents by their level, and the kinds of children: genetic, or sparse or dense differential ones."""

from dataclasses import dataclass, field

import numpy as np

from skerry.islands.compiling import hot
from skerry.islands.ga.crossover import copy_genes, uniform_crossover
from skerry.islands.ga.tuning import ParetoTuning
from skerry.islands.support.rng import Rng, below, uniform

GENETIC, SPARSE, DENSE = range(3)

# Added to every generation's counts, so that a kind with few children has a rate too.
_PRIOR_CHILDREN = 0.1
_PRIOR_SURVIVORS = 0.01


@dataclass
class Survival:
    """Fading counts, each of the children that were not dense and of those that were."""

    children: np.ndarray = field(default_factory=lambda: np.ones(2))
    survivors: np.ndarray = field(default_factory=lambda: np.ones(2))

    def note(self, is_dense: np.ndarray, kept: np.ndarray, tuning: ParetoTuning) -> None:
        children = np.bincount(is_dense, minlength=2)
        survivors = np.bincount(is_dense[kept], minlength=2)
        self.children = tuning.memory * self.children + children + _PRIOR_CHILDREN
        self.survivors = tuning.memory * self.survivors + survivors + _PRIOR_SURVIVORS

    def dense_share(self, tuning: ParetoTuning, objectives: int) -> float:
        """Dense children thrive on a local front too, so they need a clear lead to gain ground.

        Yet only they can follow a ridge of linked genes, on which few of them survive. Two objectives take
        few calls to cover, which leaves room for that.
        """
        others_rate, dense_rate = (self.survivors / self.children).tolist()
        lead = (dense_rate / others_rate) ** 2
        share = lead / (lead + tuning.dense_handicap)
        least = tuning.least_dense_share
        if objectives == 2:
            least += tuning.further_dense_share
        return min(max(share, least), tuning.most_dense_share)


@hot
def choose_by_level(rng: Rng, parents: np.ndarray, levels: np.ndarray, entrants: int) -> None:
    """Fill a row of two winners of tournaments for each child."""
    for pair in parents:
        for side in range(2):
            pair[side] = below(rng, len(levels))
            for _ in range(entrants - 1):
                other = below(rng, len(levels))
                if levels[other] < levels[pair[side]]:
                    pair[side] = other


@hot
def _two_members(rng: Rng, count: int) -> tuple[int, int]:
    one = below(rng, count)
    return one, (one + 1 + below(rng, count - 1)) % count


@hot
def add_differences(
    rng: Rng,
    genes: np.ndarray,
    parents: np.ndarray,
    kinds: np.ndarray,
    children: np.ndarray,
    bounds: np.ndarray,
    is_opening: bool,
) -> None:
    """Make anew the children of the differential kinds, with the difference of two members as the step.

    A sparse child is a uniform crossover with one gene moved, which hops between local optima. A dense one is
    a parent with all genes moved, which follows genes that are linked.

    In the opening, no child takes some genes from one parent and some from the other. Such mixing destroys
    the population's spread along a ridge, which its differences need to follow one.
    """
    for row in range(len(children)):
        if kinds[row] == GENETIC:
            continue
        child = children[row]
        first = genes[parents[row, 0]]
        second = genes[parents[row, 1]]
        plus, minus = _two_members(rng, len(genes))

        # The kind decides where the child starts, and which genes move how far.
        copy_genes(first, child)
        start = 0
        stop = len(child)
        if kinds[row] == SPARSE:
            if not is_opening:
                uniform_crossover(rng, first, second, child)
            start = below(rng, len(child))
            stop = start + 1
            scale = 1.0 if uniform(rng) < 0.5 else 0.5
        elif is_opening:
            pull = uniform(rng)
            for gene in range(len(child)):
                child[gene] += pull * (second[gene] - first[gene])
            scale = 0.4 + 0.6 * uniform(rng)
        else:
            scale = 0.2 + 0.6 * uniform(rng)

        # Move them, within their bounds.
        for gene in range(start, stop):
            value = child[gene] + scale * (genes[plus, gene] - genes[minus, gene])
            within = min(max(value, bounds[0, gene]), bounds[1, gene])
            # The opening's long steps would gather the population in a corner, if they stopped at the bounds.
            if is_opening and kinds[row] == DENSE and within != value:
                within += (first[gene] - within) / 2
            child[gene] = within
