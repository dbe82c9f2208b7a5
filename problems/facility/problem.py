"""Facility location, as the orchestrator sees it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.problem import Answer, Description, Export, Problem, Search
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.islands.ga.genome import SOLE_PART
from skerry.islands.ga.tuning import MemeticTuning
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.facility import migrations
from skerry.problems.facility.allocation import Allocation, unpacked
from skerry.problems.facility.bound.proof import BOUND
from skerry.problems.facility.checking import checked_answer
from skerry.problems.facility.drawing import draw_allocation, draw_instance
from skerry.problems.facility.exports import exports
from skerry.problems.facility.instance import Instance, Places
from skerry.problems.facility.model import Distances, Supply
from skerry.problems.facility.modelling import build_model
from skerry.problems.facility.options import Options
from skerry.problems.facility.reading.description import describe
from skerry.problems.facility.reading.generators import uniform
from skerry.problems.facility.search.islands import make_search
from skerry.problems.facility.search.outliers import without_outliers
from skerry.problems.facility.search.sizing import ALGORITHMS, is_large_map, make_plan, with_closing
from skerry.problems.location.checks import LARGEST
from skerry.problems.roads.network import table_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Facility(Problem):
    algorithms = ALGORITHMS
    tunings = (MemeticTuning,)
    certain_exports = ("solution.csv", "open_sites.csv")

    def __init__(self, instance: Instance, options: Options) -> None:
        if options.site_capacity is not None:
            instance = replace(instance, capacity=np.full(len(instance.fixed), float(options.site_capacity)))
        if not isinstance(instance.costs, Places):
            # Programs write the largest float for a missing road.
            instance = replace(instance, costs=np.where(instance.costs > LARGEST, np.inf, instance.costs))
        if options.capacity == "none" and (instance.capacity > 0).any():
            ignored = (
                "capacities are ignored: set problem.capacity=split or problem.capacity=single to use them"
            )
            instance = replace(instance, remarks=instance.remarks.with_warnings([ignored]))
        self.instance = instance
        self.model = build_model(instance, options)
        self._searched = without_outliers(self.model)
        self._patience = options.patience
        self._is_large = is_large_map(self.model)

    def fingerprint(self) -> str:
        model = self.model
        rules = self.model.rules
        costs = self.model.costs
        data: tuple[object, ...] = (
            (costs.customers, costs.sites, costs.weights) if isinstance(costs, Distances) else (costs,)
        )
        if isinstance(costs, Distances) and costs.rounding != "exact":
            data += (costs.rounding,)
        limits = (model.sourcing, rules.forced, rules.shut, rules.least, rules.most)
        return fingerprint(*data, model.fixed, model.demand, model.capacity, *limits)

    def fetched_files(self) -> Mapping[str, Export]:
        places = self.instance.places
        return table_file(places.roads if places else None)

    def upgraded(self, old: OldRun) -> UpgradedRun:
        return migrations.upgraded(old, self._searched.sourcing)

    def plan(self, request: Request) -> Plan:
        plan = make_plan(self.model, request, self._patience, self._is_large)
        return with_closing(plan, self.instance, self.model, request)

    def search(self, plan: Plan) -> Search:
        return make_search(self._searched, plan)

    def warm_up_problem(self) -> Problem:
        """Its capacities are tight, so that rounding a split supply does not do."""
        tiny = replace(uniform(5, 12), demand=np.arange(1.0, 13), capacity=np.full(5, 16.5))
        problem = Facility(tiny, Options(capacity=self.model.sourcing))
        problem._is_large = self._is_large
        return problem

    def answer(self, best: Arrays) -> Answer:
        if SOLE_PART in best:
            # The thesis's GA takes a genome without any site as one with all.
            bits = best[SOLE_PART].astype(bool)
            best = {"open": bits if bits.any() else ~bits}
        is_open, supply = unpacked(self._searched, best)
        bound = float(best[BOUND]) if BOUND in best else None
        return checked_answer(self.instance, self.model, Allocation(is_open, supply.merged()), bound)

    def _allocation(self, answer: Answer) -> Allocation:
        is_open = np.isin(np.arange(len(self.model.fixed)), answer.solution["open"])
        customers, sites, shares = np.array(answer.solution["supply"]).T
        return Allocation(is_open, Supply(customers.astype(int), sites.astype(int), shares))

    def describe(self) -> Description:
        return describe(self.instance, self.model)

    def exports(self, answer: Answer) -> Mapping[str, Export]:
        return exports(self.instance, self.model, self._allocation(answer))

    def draw_instance(self, figure: "Figure") -> None:
        draw_instance(self.instance, figure)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        draw_allocation(self.instance, self.model, self._allocation(answer), figure)
