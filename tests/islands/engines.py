"""A small island of each of the engine's kinds."""

import numpy as np

from skerry.islands.continuous.cmaes import CmaEs, CmaSettings
from skerry.islands.continuous.differential_evolution import DeSettings, DifferentialEvolution
from skerry.islands.continuous.island import ContinuousIsland
from skerry.islands.continuous.local_search import LocalSearch
from skerry.islands.continuous.space import Space
from skerry.islands.contracts.island import Epoch, Quota, Score
from skerry.islands.ga.evaluator import Evaluator, ManagedCost
from skerry.islands.ga.genome import Bits, NamedParts, Reals
from skerry.islands.ga.schemes import genome_island
from skerry.islands.ga.settings import GaSettings
from skerry.islands.memetic.island import Breeder, Member, MemeticIsland, MemeticSettings
from skerry.islands.modelling.island import ModelIsland
from skerry.islands.modelling.search import ModelSettings
from skerry.islands.pareto.island import ParetoIsland, ParetoSettings
from skerry.islands.support.rng import new_rng, numpy_generator

REALS = Reals(3, -5, 5)
AS_RELEASED = {"pareto.further_dense_share": 0, "pareto.opening_generations": 0}
"""The tuning under which the releases' engines search as they did."""


def ones(rows):
    return rows.sum(axis=1)


def valleys(rows):
    """It has many optima, and its genes are linked."""
    mixed = rows + 0.3 * np.roll(rows, 1, axis=1) - 1.3
    return (mixed**2 + 10 - 10 * np.cos(2 * np.pi * mixed)).sum(axis=1)


def separate_valleys(rows):
    return ((rows - 1.3) ** 2 + 10 - 10 * np.cos(2 * np.pi * (rows - 1.3))).sum(axis=1)


def two_centres(rows):
    return np.column_stack([ones(rows**2), ones((rows - 2) ** 2)])


def member(bits):
    bits = np.array(bits, np.uint8)
    return Member(Score(0.0, float(bits.sum())), {"bits": bits})


class FewestOnes(Breeder):
    def __init__(self, length=24, bound=-1):
        self.length = length
        self.bound = bound
        self.restarts = 0

    def create(self, rng, epoch):
        return member(numpy_generator(rng).integers(2, size=self.length))

    def breed(self, first, second, rng, epoch):
        draws = numpy_generator(rng).random((2, self.length))
        bits = np.where(draws[0] < 0.5, first.arrays["bits"], second.arrays["bits"])
        return member(bits ^ (draws[1] < 1 / self.length))

    def distance(self, first, second):
        return np.mean(first.arrays["bits"] != second.arrays["bits"])

    def is_optimal(self, best):
        return best.score.cost <= self.bound

    def restarted(self):
        self.restarts += 1

    def save(self):
        return {"restarts": np.array([self.restarts])}

    def restore(self, state):
        self.restarts = int(state["restarts"][0])


def classic(genome, cost, lookahead=0, **ga):
    def make(rng, **options):
        return genome_island(genome, cost, GaSettings(**ga), 8, rng, lookahead=lookahead, **options)

    return make


def memetic(rng, **options):
    return MemeticIsland(FewestOnes(), rng, MemeticSettings(8, restart_after=15, **options))


def pareto(rng, **options):
    parts = NamedParts(REALS)
    settings = ParetoSettings(2, 20, 12, GaSettings(), lookahead=3, **options)
    return ParetoIsland(parts, Evaluator(parts, two_centres, cache=9), settings, rng)


def continuous(method, cost=valleys, start=None):
    def make(rng, **options):
        parts = NamedParts(REALS)
        space = Space(parts)
        evaluator = Evaluator(parts, cost)
        return ContinuousIsland(parts, space, method(space.box, rng, **options), evaluator, rng, start)

    return make


def cmaes(**settings):
    return lambda box, rng, **options: CmaEs(box, CmaSettings(6, **settings, **options), rng)


def de(box, rng, **options):
    return DifferentialEvolution(box, DeSettings(20, 3000, 2, **options), rng)


ENGINES = {
    "generational": classic(REALS, valleys, cache=5, restart=2),
    "steady": classic(Bits(30), ones, scheme="steady", restart=2, lookahead=2),
    "memetic-genome": classic(Bits(30), ones, scheme="memetic"),
    "memetic": memetic,
    "pareto": pareto,
    "cmaes": continuous(cmaes(), start={"genes": np.full((1, 3), 4.0)}),
    "small-cmaes": continuous(cmaes(grows=False, diagonal=True, lookahead=2)),
    "de": continuous(de),
    "descent": continuous(LocalSearch),
    "axes": continuous(LocalSearch, separate_valleys),
}


class InABall(ManagedCost):
    """`valleys` within 2 of the origin."""

    is_concurrent = False
    begin = start = wait = staticmethod(lambda *_: None)

    def score(self, genes, number):
        self.amounts = ones(genes["genes"] ** 2)[:, None] - 4
        return valleys(genes["genes"] - 3), np.maximum(self.amounts[:, 0], 0)


def modelled(genome, cost):
    def make(rng, **options):
        parts = NamedParts(genome)
        return ModelIsland(parts, Evaluator(parts, cost), ModelSettings(4, 60, **options), rng)

    return make


# No release has stored these.
NEW_ENGINES = {
    "models": modelled(REALS, valleys),
    "wide-models": modelled(Reals(7, -5, 5), valleys),
    "constrained-models": modelled(REALS, InABall()),
}


def engine(name, seed=0, **options):
    return (ENGINES | NEW_ENGINES)[name](new_rng(seed), **options)


def run_until(island, evaluations):
    """It may stop within a generation."""
    if isinstance(island, MemeticIsland):
        while not island.members or island.status().evaluations < evaluations:
            island.evolve(Epoch(0, 1))
    else:
        island.evolve(Epoch(0, evaluations, quota=Quota(evaluations)))
    return island
