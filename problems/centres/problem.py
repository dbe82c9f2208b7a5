"""Supply centres, as the orchestrator sees them."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.islands.fingerprint import fingerprint
from skerry.islands.genome import SOLE_PART
from skerry.islands.island import Arrays
from skerry.islands.plan import Plan, Request
from skerry.islands.problem import Answer, Problem, Search
from skerry.problems.centres.exports import network, write_solution
from skerry.problems.centres.instance import Instance
from skerry.problems.centres.paper import Coding
from skerry.problems.centres.search import ALGORITHMS, CentreSearch, make_plan
from skerry.problems.files.geometry import Surface, nearest
from skerry.problems.location.drawing import draw_network
from skerry.problems.location.sources import row_names
from skerry.problems.location.transport import overflow

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Centres(Problem):
    algorithms = ALGORITHMS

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
        return CentreSearch(self.instance, plan)

    def miniature(self) -> Problem:
        """Its capacities are tight, so that rounding a split supply does not do."""
        places, demand = np.random.default_rng(0).random((12, 2)), np.arange(1.0, 13)
        capacity = None if self.instance.capacity is None else np.full(3, 26.5)
        return Centres(Instance(row_names(12), places, demand, Surface(False), 3, capacity=capacity))

    def answer(self, best: Arrays) -> Answer:
        instance, surface = self.instance, self.instance.surface
        solution: dict[str, Any] = {}
        facts: dict[str, Any] = {"customers": len(instance.demand), "centres": instance.count}
        if SOLE_PART in best:
            coding, genes = Coding(instance), best[SOLE_PART][None]
            centres, amounts = (values[0] for values in coding.decode(genes))
            assignment = nearest(centres, surface.vectors(instance.coordinates))
            solution["shipments"] = amounts.tolist()
            facts["penalised_cost"] = float(coding(genes)[0])
        else:
            centres, assignment = best["centres"], best["assignment"]
        coordinates = surface.coordinates(centres)
        centres = surface.vectors(coordinates)
        facts["longest_distance"] = float(instance.distances(centres, assignment).max())
        excess = 0.0
        if instance.capacity is not None:
            excess = overflow(np.bincount(assignment, instance.demand, instance.count), instance.capacity)
        if excess:
            facts["over_capacity"] = excess
        if instance.notes:
            facts["notes"] = list(instance.notes)
        solution |= {"centres": coordinates.tolist(), "assignment": assignment.tolist()}
        return Answer(instance.cost(centres, assignment), not excess, solution, facts)

    def export(self, answer: Answer, folder: Path) -> None:
        write_solution(self.instance, answer.solution, folder)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        draw_network(network(self.instance, answer.solution), figure)
