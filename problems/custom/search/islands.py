"""Makes the islands of a plan."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from skerry.islands.continuous.cmaes import CmaEs, CmaSettings, usual_population
from skerry.islands.continuous.differential_evolution import FEWEST_MEMBERS, DeSettings, DifferentialEvolution
from skerry.islands.continuous.island import ContinuousIsland
from skerry.islands.continuous.local_search import LocalSearch
from skerry.islands.continuous.method import Method
from skerry.islands.continuous.space import Box, Space
from skerry.islands.contracts.island import Arrays, Island
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Search
from skerry.islands.contracts.ranking import Ranking
from skerry.islands.ga.evaluator import Evaluator
from skerry.islands.ga.genome import NamedParts
from skerry.islands.ga.schemes import genome_island, island_settings
from skerry.islands.ga.settings import GaSettings
from skerry.islands.modelling.island import ModelIsland
from skerry.islands.modelling.search import ModelSettings
from skerry.islands.pareto.island import ParetoIsland, ParetoSettings
from skerry.islands.support.rng import Rng, new_rng
from skerry.problems.custom.evaluation.dispatch import Dispatcher
from skerry.problems.custom.evaluation.function import count_rows
from skerry.problems.custom.evaluation.reports import heard_calls
from skerry.problems.custom.instance import Custom, known_results, signs_of
from skerry.problems.custom.reading.source import Source
from skerry.problems.custom.search.fronts import FrontRanking
from skerry.problems.custom.search.methods import Continuous, CustomMethod, Front, Modelled, Role, method_of
from skerry.problems.custom.starts import starts_of

_MOST_FULL_GENES = 100
_MOST_SMALL_FULL_GENES = 20


def ga_settings_of(custom: Custom, plan: Plan, defaults: GaSettings) -> list[GaSettings]:
    """For each island, checked."""
    if isinstance(plan.method, Modelled):  # It breeds nothing, and its population may be too small for a GA.
        return [defaults] * plan.islands
    if custom.objectives:
        defaults = GaSettings(tournament=2)
    return island_settings(custom.genome, plan, defaults)


def search_for(source: Source, plan: Plan, defaults: GaSettings) -> Search:
    ga = ga_settings_of(source.custom, plan, defaults)
    match method := method_of(plan):
        case Front():
            return _FrontSearch(source, plan, ga, method)
        case Continuous():
            return _ContinuousSearch(source, plan, ga, method)
        case Modelled():
            return _ModelledSearch(source, plan, ga, method)
    return _GeneticSearch(source, plan, ga, method)


@dataclass(frozen=True)
class _GeneticSearch(Search):
    source: Source
    plan: Plan
    ga: list[GaSettings]
    method: CustomMethod

    def island(self, number: int) -> Island:
        return self._ga_island(number, self.plan.population)

    def _ga_island(self, number: int, population: int) -> Island:
        custom = self.source.custom
        start = self._start(number)
        if start:
            population = max(population, count_rows(start))
        return genome_island(
            custom.genome,
            self._cost(number),
            self.ga[number],
            population,
            new_rng(self.plan.seed, number),
            start=start,
            whole_batches=custom.vectorised,
            lookahead=self.method.lookahead,
            tuning=self.plan.tuning,
        )

    def _cost(self, number: int) -> Dispatcher:
        is_cached = bool(self.ga[number].cache)
        return Dispatcher(self.source.custom, self.plan.seed, number, is_cached, self.method.spending)

    def _start(self, number: int) -> Arrays | None:
        return starts_of(self.source.custom, self.plan, number)


@dataclass(frozen=True)
class _ContinuousSearch(_GeneticSearch):
    method: Continuous

    def island(self, number: int) -> Island:
        role = self.method.roles[number]
        if role.optimiser == "ga":
            return self._ga_island(number, _population_for(role.horizon, 1.0, 100))
        custom = self.source.custom
        genome = NamedParts(custom.genome)
        space = Space(genome)
        rng = new_rng(self.plan.seed, number)
        optimiser = self._optimiser(role, space.box, rng)
        evaluator = Evaluator(genome, self._cost(number), whole_batches=custom.vectorised)
        return ContinuousIsland(genome, space, optimiser, evaluator, rng, self._start(number))

    def _optimiser(self, role: Role, box: Box, rng: Rng) -> Method:
        match role.optimiser:
            case "local":
                return LocalSearch(box, rng, self.plan.tuning)
            case "de":
                return DifferentialEvolution(box, self._de_settings(role.horizon, box.dimensions), rng)
        return CmaEs(box, self._cma_settings(role.optimiser == "cmaes", box.dimensions), rng)

    def _de_settings(self, horizon: int | None, dimensions: int) -> DeSettings:
        lookahead = self.method.lookahead
        size = self.plan.population
        shrinks_over = horizon
        if self.plan.algorithm != "de":
            size = _population_for(horizon, 0.5, min(10 + 5 * dimensions, 100))
            shrinks_over = None  # A portfolio's island cannot know its part of the budget in advance.
        size = max(size, FEWEST_MEMBERS, lookahead)
        return DeSettings(size, shrinks_over, lookahead, tuning=self.plan.tuning)

    def _cma_settings(self, grows: bool, dimensions: int) -> CmaSettings:
        lookahead = self.method.lookahead
        size = usual_population(dimensions)
        most_full_genes = _MOST_SMALL_FULL_GENES
        if grows:
            size = self.plan.population
            most_full_genes = _MOST_FULL_GENES
        size = max(size, FEWEST_MEMBERS, 3 * lookahead // 2)
        return CmaSettings(size, grows, dimensions > most_full_genes, lookahead, tuning=self.plan.tuning)


def _population_for(evaluations: int | None, factor: float, most: int) -> int:
    if evaluations is None:
        return most
    return max(6, min(most, round(factor * evaluations**0.5)))


@dataclass(frozen=True)
class _ModelledSearch(_GeneticSearch):
    method: Modelled

    def island(self, number: int) -> Island:
        custom = self.source.custom
        plan = self.plan
        genome = NamedParts(custom.genome)
        budget = self.method.budget and max(1, self.method.budget // plan.islands)
        settings = ModelSettings(plan.population, budget, custom.noisy, number == 0, plan.tuning)
        evaluator = Evaluator(genome, self._cost(number), whole_batches=custom.vectorised)
        news = partial(heard_calls, genome) if self.method.spending.remembers else None
        island = ModelIsland(
            genome, evaluator, settings, new_rng(plan.seed, number), self._start(number), news
        )
        known = known_results(custom)
        island.learn(known.members, known.amounts)
        return island


@dataclass(frozen=True)
class _FrontSearch(_GeneticSearch):
    method: Front

    def island(self, number: int) -> Island:
        custom = self.source.custom
        plan = self.plan
        genome = NamedParts(custom.genome)
        ga = self.ga[number]
        settings = ParetoSettings(
            len(signs_of(custom)),
            plan.population,
            self.method.size,
            ga,
            plan.algorithm,
            self.method.lookahead,
            tuning=plan.tuning,
        )
        evaluator = Evaluator(genome, self._cost(number), ga.cache, custom.vectorised)
        return ParetoIsland(genome, evaluator, settings, new_rng(plan.seed, number), self._start(number))

    def ranking(self) -> Ranking:
        custom = self.source.custom
        reference = None
        if custom.reference_point is not None:
            reference = signs_of(custom) * np.array(custom.reference_point)
        known = known_results(custom).members
        if known.size and self.method.spending.remembers:
            return FrontRanking(self.method.size, reference, (known.packed(),))
        return FrontRanking(self.method.size, reference)
