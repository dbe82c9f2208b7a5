"""Makes the islands that a plan asks for."""

from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Island
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Search
from skerry.islands.contracts.ranking import Ranking
from skerry.islands.ga.classic import ClassicIsland
from skerry.islands.ga.genome import Bits
from skerry.islands.ga.selection import reciprocal_fitness
from skerry.islands.ga.settings import ga_settings
from skerry.islands.memetic.breeder import Breeder
from skerry.islands.memetic.island import MemeticIsland, MemeticSettings
from skerry.islands.support.rng import new_rng
from skerry.problems.facility.allocation import packed
from skerry.problems.facility.bound.island import BoundedIsland, MapIsland
from skerry.problems.facility.bound.pricing import MAP_PACE, Pricing
from skerry.problems.facility.bound.proof import BOUND
from skerry.problems.facility.bound.ranking import BoundRanking
from skerry.problems.facility.curve import curve_order
from skerry.problems.facility.model import MapModel, Model
from skerry.problems.facility.paper import THESIS_GA, Approximation, GenomeCost, Greedy
from skerry.problems.facility.search.breeding import SiteBreeder
from skerry.problems.facility.search.capacitated import CapacitatedSearch, Effort, SingleSourceBreeder
from skerry.problems.facility.search.divided.search import SiteRounds
from skerry.problems.facility.search.guided.breeder import GuidedBreeder
from skerry.problems.facility.search.guided.island import Learning
from skerry.problems.facility.search.guided.start import first_sites
from skerry.problems.facility.search.methods import Guided, InRounds, InWindows, Thesis
from skerry.problems.facility.search.move_costs import ranked_costs
from skerry.problems.facility.search.sweep import first_allocation
from skerry.problems.facility.search.tabu import TabuSearch
from skerry.problems.facility.search.windows import WindowBreeder

_TABU_PATIENCE = 200
_EFFORT = Effort(tries=20, quick_rounds=20, final_rounds=200)
_RESTART_OFFSPRING_PER_MEMBER = 50
_MATRIX_PACE = 10


def make_search(model: Model, plan: Plan) -> Search:
    match plan.method, model:
        case InRounds() as method, MapModel() as on_map:
            return SiteRounds(on_map, plan, method)
        case Guided(), MapModel() as on_map:
            return GuidedSearch(on_map, plan)
        case InWindows(), MapModel() as on_map:
            return WindowSearch(on_map, plan)
        case Thesis(patience), _:
            return ThesisSearch(model.with_matrix(), plan, patience)
    return WholeSearch(model.with_matrix(), plan)


class BoundedSearch(Search):
    """The first island works on the bound, which leaves the others to the search."""

    def ranking(self) -> Ranking:
        return BoundRanking()


class WholeSearch(BoundedSearch):
    def __init__(self, model: Model, plan: Plan) -> None:
        self._model = model
        self._plan = plan

    def island(self, number: int) -> Island:
        population = self._plan.population
        settings = MemeticSettings(
            population,
            restart_after=_RESTART_OFFSPRING_PER_MEMBER * population,
            survivors=0,
            tuning=self._plan.tuning,
        )
        rng = new_rng(self._plan.seed, number)
        if number:
            return MemeticIsland(self._breeder(), rng, settings)
        return BoundedIsland(self._breeder(), rng, settings, Pricing(self._model, _MATRIX_PACE))

    def _breeder(self) -> Breeder:
        model = self._model
        if model.sourcing == "none":
            return SiteBreeder(model, TabuSearch(model, ranked_costs(model), _TABU_PATIENCE).improve)
        search = CapacitatedSearch(model, _EFFORT)
        if model.sourcing == "split":
            return SiteBreeder(model, search.improve)
        return SingleSourceBreeder(search)


class GuidedIsland(Learning, MapIsland):
    """The prices of its bound guide its search."""


class GuidedSearch(BoundedSearch):
    def __init__(self, model: MapModel, plan: Plan) -> None:
        # Its solutions hold only sites, so the order of the customers is free.
        self._model = model.of_customers(curve_order(model.costs))
        self._plan = plan
        self._start = first_sites(self._model)

    def island(self, number: int) -> Island:
        # Rough prices of its own come sooner than the first island's could be passed on.
        pricing = Pricing(self._model, MAP_PACE, only_guides=number > 0)
        breeder = GuidedBreeder(self._model, self._start, lambda: pricing.guide)
        settings = MemeticSettings(self._plan.population, initial_members=1, tuning=self._plan.tuning)
        return GuidedIsland(breeder, new_rng(self._plan.seed, number), settings, pricing)

    def first_solution(self) -> Arrays:
        return {"open": self._start, BOUND: np.zeros(())}


class WindowSearch(BoundedSearch):
    def __init__(self, model: MapModel, plan: Plan) -> None:
        self._model = model
        self._plan = plan
        self._start = first_allocation(model)

    def island(self, number: int) -> Island:
        breeder = WindowBreeder(self._model, self._start)
        settings = MemeticSettings(self._plan.population, initial_members=1, tuning=self._plan.tuning)
        rng = new_rng(self._plan.seed, number)
        if number:
            return MemeticIsland(breeder, rng, settings)
        return MapIsland(breeder, rng, settings, Pricing(self._model, MAP_PACE))

    def first_solution(self) -> Arrays:
        return packed(self._model, self._start).arrays | {BOUND: np.zeros(())}


@dataclass(frozen=True)
class ThesisSearch(Search):
    model: Model
    plan: Plan
    patience: int

    def island(self, number: int) -> Island:
        plan = self.plan
        rng = new_rng(self.plan.seed, number)
        costs = self.model.matrix()
        fixed = self.model.fixed
        if plan.algorithm == "ga":
            settings = ga_settings(plan.ga, THESIS_GA, number)
            cost = GenomeCost(costs, fixed)
            return ClassicIsland(
                Bits(len(fixed)), cost, settings, plan.population, rng, reciprocal_fitness, self.patience
            )
        stepper = Greedy(costs, fixed) if plan.algorithm == "greedy" else Approximation(costs, fixed)
        return MemeticIsland(stepper, rng, MemeticSettings(1, converged_after=self.patience))
