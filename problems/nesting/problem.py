"""Irregular parts cut from a strip."""

from pathlib import Path
from typing import TYPE_CHECKING

import shapely

from skerry.islands.fingerprint import fingerprint
from skerry.islands.island import Arrays
from skerry.islands.plan import Plan, Request
from skerry.islands.problem import Answer, Problem, Search
from skerry.problems.nesting.generators import free_polygons
from skerry.problems.nesting.instance import Instance
from skerry.problems.nesting.layout import answer_for, placements_from, placements_in
from skerry.problems.nesting.options import Options
from skerry.problems.nesting.paper import PaperSearch, paper_plan
from skerry.problems.nesting.search.island import ShrinkingSearch, shrinking_plan
from skerry.problems.nesting.search.job import Job
from skerry.problems.nesting.settling import settle

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Nesting(Problem):
    algorithms = ("memetic", "order_ga")

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def fingerprint(self) -> str:
        instance = self.instance
        return fingerprint(
            [instance.width, instance.spacing, instance.margin],
            [(part.quantity, part.rotations) for part in instance.parts],
            *(shapely.get_coordinates(part.region) for part in instance.parts),
        )

    def plan(self, request: Request) -> Plan:
        if request.algorithm == "order_ga":
            return paper_plan(self.instance, request)
        return shrinking_plan(request)

    def search(self, plan: Plan) -> Search:
        return (PaperSearch if plan.algorithm == "order_ga" else ShrinkingSearch)(Job(self.instance), plan)

    def miniature(self) -> "Nesting":
        """Its first layout is so loose that a separation soon succeeds, and compaction follows."""
        return Nesting(settle(free_polygons(3, 0), Options(width=30)))

    def answer(self, best: Arrays) -> Answer:
        return answer_for(self.instance, placements_from(self.instance, best["poses"]))

    def export(self, answer: Answer, folder: Path) -> None:
        from skerry.problems.nesting.files.export import export

        export(self.instance, placements_in(answer), answer.objective, folder)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        from skerry.problems.nesting.drawing import draw

        draw(self.instance, answer, figure)
