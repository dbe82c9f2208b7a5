"""Supply centres, as the orchestrator sees them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.problem import Answer, Description, Export, Problem, Search
from skerry.islands.ga.genome import SOLE_PART
from skerry.islands.ga.tuning import MemeticTuning
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.centres.checking import checked_answer
from skerry.problems.centres.drawing import draw_centres, draw_customers
from skerry.problems.centres.exports import exports
from skerry.problems.centres.instance import Instance
from skerry.problems.centres.paper import Coding
from skerry.problems.centres.search.divided.search import CentreRounds
from skerry.problems.centres.search.islands import CentreSearch
from skerry.problems.centres.search.methods import InRounds, Summarised
from skerry.problems.centres.search.sizing import ALGORITHMS, make_plan, summary_for
from skerry.problems.centres.search.summary import Summary
from skerry.problems.centres.search.tuning import WindowTuning
from skerry.problems.common.geometry import Surface, nearest
from skerry.problems.common.wording import counted
from skerry.problems.location.reading import describe_demand, describe_surface, row_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Centres(Problem):
    algorithms = ALGORITHMS
    tunings = (MemeticTuning, WindowTuning)
    certain_exports = ("solution.csv", "centres.csv")

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def fingerprint(self) -> str:
        given = self.instance
        return fingerprint(
            given.coordinates,
            given.demand,
            given.surface.geographic,
            given.count,
            given.handling,
            given.capacity,
        )

    def plan(self, request: Request) -> Plan:
        return make_plan(self.instance, request)

    def search(self, plan: Plan) -> Search:
        match plan.method:
            case InRounds():
                return CentreRounds(self.instance, plan, plan.method)
            case Summarised(cells):
                summary = Summary.of(self.instance, cells)
                return CentreSearch(summary.instance, plan, summary)
        return CentreSearch(self.instance, plan)

    def warm_up_problem(self) -> Problem:
        """Its capacities are tight, so that rounding a split supply does not do."""
        places = np.random.default_rng(0).random((12, 2))
        demand = np.arange(1.0, 13)
        capacity = None if self.instance.capacity is None else np.full(3, 26.5)
        tiny = Instance(row_names(12), places, demand, Surface(False), 3, capacity=capacity)
        return _SummarisedCentres(tiny) if summary_for(self.instance) else Centres(tiny)

    def answer(self, best: Arrays) -> Answer:
        instance = self.instance
        if SOLE_PART not in best:
            assignment = best["assignment"]
            if len(assignment) != len(instance.demand):  # It is that of a summary's cells.
                assignment = nearest(best["centres"], instance.surface.vectors(instance.coordinates))
            return checked_answer(instance, best["centres"], assignment)
        coding = Coding(instance)
        genes = best[SOLE_PART][None]
        centres, amounts = (values[0] for values in coding.decode(genes))
        assignment = nearest(centres, instance.surface.vectors(instance.coordinates))
        answer = checked_answer(instance, centres, assignment)
        return replace(
            answer,
            solution=answer.solution | {"shipments": amounts.tolist()},
            facts=answer.facts | {"penalised_cost": float(coding(genes)[0])},
        )

    def describe(self) -> Description:
        instance = self.instance
        return instance.remarks.description(
            describe_demand(instance.demand),
            describe_surface(instance.surface),
            f"{counted(instance.count, 'centre')} to place",
            None if instance.capacity is None else f"a total capacity of {instance.capacity.sum():,.10g}",
        )

    def exports(self, answer: Answer) -> Mapping[str, Export]:
        return exports(self.instance, answer.solution)

    def draw_instance(self, figure: "Figure") -> None:
        draw_customers(self.instance, figure)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        draw_centres(self.instance, answer.solution, figure)


class _SummarisedCentres(Centres):
    """Its islands breed on a summary, however few the customers are."""

    def plan(self, request: Request) -> Plan:
        plan = super().plan(request)
        if plan.algorithm == "ga" or plan.method:
            return plan
        return replace(plan, method=Summarised(2 * self.instance.count))
