"""The travelling salesman problem, as the orchestrator sees it."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.problem import Answer, Description, Drawing, Export, Problem, Search
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.islands.ga.settings import refuse_ga
from skerry.islands.support.errors import require
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.roads.network import table_file
from skerry.problems.tsp import migrations
from skerry.problems.tsp.blocks import in_blocks, rows_of
from skerry.problems.tsp.checking import costs_along
from skerry.problems.tsp.drawing.merges import merge_drawing
from skerry.problems.tsp.drawing.tours import draw_cities, draw_tour, is_drawn_in_part, part_drawing
from skerry.problems.tsp.exports import exports
from skerry.problems.tsp.instance import Instance
from skerry.problems.tsp.paper.division import PaperSearch
from skerry.problems.tsp.paper.genitor import GenitorSearch, genitor_plan
from skerry.problems.tsp.reading.description import describe
from skerry.problems.tsp.route import Route
from skerry.problems.tsp.search.carried.planning import carried_plan
from skerry.problems.tsp.search.carried.search import CarriedSearch
from skerry.problems.tsp.search.divided.rounds import fills_space, tiled_plan
from skerry.problems.tsp.search.divided.search import TiledSearch
from skerry.problems.tsp.search.methods import Carried, PaperDivision, Tiled, WholeEax
from skerry.problems.tsp.search.model import Model
from skerry.problems.tsp.search.sizing import FEWEST_PER_REGION, choose_regions, undivided_plan
from skerry.problems.tsp.search.tuning import TUNINGS
from skerry.problems.tsp.search.whole.enumeration import MOST_NODES, Enumeration
from skerry.problems.tsp.search.whole.search import WholeSearch

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WARM_UP_CITIES = 60


class Tsp(Problem):
    """A solution is an `order` of stops numbered by place, or if tiled a `tour` of them in file order."""

    algorithms = ("eax", "genitor")
    tunings = TUNINGS

    def __init__(
        self, route: Route, initial: np.ndarray | None = None, earlier: Callable[[], Problem] | None = None
    ) -> None:
        """`earlier` loads what the same settings meant to an earlier release."""
        self._route = route
        self._instance = route.instance
        self._initial = initial
        self._earlier = earlier
        self._searched: tuple[Plan, Search] | None = None
        self._answered: tuple[Answer, np.ndarray, np.ndarray] | None = None

    @cached_property
    def _by_place(self) -> Model:
        return Model(self._route, by_place=True)

    @cached_property
    def _in_file_order(self) -> Model:
        return Model(self._route, by_place=False)

    @property
    def _nodes(self) -> int:
        return self._in_file_order.stops * (2 if self._route.directed else 1)

    def fingerprint(self) -> str:
        instance = self._instance
        route = self._route
        data = instance.matrix
        if instance.matrix is None:
            data = instance.points
        return fingerprint(instance.metric, data, route.fixed_edges, route.closed, route.start, route.end)

    def as_stored(self, fingerprint: str) -> Problem | None:
        stored = super().as_stored(fingerprint)
        if stored is None and self._earlier:
            return self._earlier().as_stored(fingerprint)
        return stored

    def fetched_files(self) -> Mapping[str, Export]:
        return table_file(self._instance.roads)

    def upgraded(self, old: OldRun) -> UpgradedRun:
        return migrations.upgraded(old, self.search)

    def plan(self, request: Request) -> Plan:
        if self._nodes <= MOST_NODES:
            return Plan(request.algorithm, request.seed, islands=1, population=1, interval=1)
        points = self._instance.points
        regions = 1
        # A matrix has no plane to cut.
        if points is not None and self._instance.matrix is None:
            most = len(self._in_file_order.rows) // FEWEST_PER_REGION
            regions = max(1, min(request.regions or choose_regions(request, self._nodes), most))
        if request.algorithm == "eax":
            refuse_ga(request.ga, "eax")
            if points is not None and regions > 1:
                return self._divided_plan(request, points, regions)
            return undivided_plan(request, self._nodes)
        require(
            not self._route.directed and not len(self._route.fixed_edges),
            "algorithm=genitor handles neither asymmetric costs nor fixed edges or ends: use eax",
        )
        return genitor_plan(request, regions)

    def _divided_plan(self, request: Request, points: np.ndarray, regions: int) -> Plan:
        """Windows improve a user's tour, which a new population would not keep."""
        tiled = tiled_plan(request, self._nodes, regions, fills_space(points))
        if self._initial is not None:
            return tiled
        return carried_plan(request, self._nodes, tiled) or tiled

    def search(self, plan: Plan) -> Search:
        if self._searched is None or self._searched[0] is not plan:
            self._searched = plan, self._new_search(plan)
        return self._searched[1]

    def _new_search(self, plan: Plan) -> Search:
        if self._nodes <= MOST_NODES:
            return Enumeration(self._by_place.graph)
        if isinstance(plan.method, Carried | Tiled):
            model = self._in_file_order
        else:
            model = self._by_place
        initial = None
        if self._initial is not None:
            initial = model.to_ring(self._initial)
        match plan.method:
            case Carried() as method:
                return CarriedSearch(model.bare_graph, plan, method)
            case Tiled() as method:
                return TiledSearch(model.bare_graph, plan, method, initial)
            case WholeEax() as method:
                return WholeSearch(model.graph, plan, method, initial)
            case PaperDivision() as method:
                return PaperSearch(model.graph, plan, method, initial)
        return GenitorSearch(model.graph, plan, initial)

    def warm_up_problem(self) -> Problem:
        points = np.random.default_rng(0).random((_WARM_UP_CITIES, 2))
        return Tsp(Route(Instance("warm-up", "euclidean", points)))

    def answer(self, best: Arrays) -> Answer:
        if "tour" in best:
            order = self._in_file_order.to_rows(best["tour"])
        else:
            order = self._by_place.to_rows(best["order"])
        self._route.check(order)
        legs = self._legs(order)
        facts = dict[str, Any](cities=self._instance.size)
        is_barred = np.isinf(legs)
        if is_barred.any():
            names = self._instance.labels()
            visits = self._route.visits(order)
            barred = [
                f"{names[visits[leg]]} to {names[visits[leg + 1]]}" for leg in np.flatnonzero(is_barred)
            ]
            facts["barred_legs"] = barred
            facts["warnings"] = [
                "no route was found that avoids the barred legs. The objective leaves out the "
                f"{len(barred)} that this one needs"
            ]
        answer = Answer(_exact_sum(legs), not is_barred.any(), {"order": order.tolist()}, facts)
        self._answered = answer, order, legs
        return answer

    def _legs(self, order: np.ndarray) -> np.ndarray:
        return costs_along(self._instance, self._route.visits(order))

    def _order_and_legs(self, answer: Answer) -> tuple[np.ndarray, np.ndarray]:
        """Those of the last answer are kept, since a huge tour's take seconds."""
        if self._answered and self._answered[0] is answer:
            return self._answered[1:]
        order = np.array(answer.solution["order"])
        return order, self._legs(order)

    def describe(self) -> Description:
        return describe(self._instance)

    def exports(self, answer: Answer) -> Mapping[str, Export]:
        return exports(self._instance, *self._order_and_legs(answer), self._route.closed)

    def draw_instance(self, figure: "Figure") -> None:
        draw_cities(self._instance, figure)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        order, legs = self._order_and_legs(answer)
        draw_tour(self._instance, order, legs, self._route.closed, self._region_of_rows(plan), figure)

    def _region_of_rows(self, plan: Plan) -> np.ndarray | None:
        if plan.regions == 1:
            return None
        search = self.search(plan)
        if isinstance(search, TiledSearch):
            return rows_of(search.cells.home, self._in_file_order.stop_of_row)
        if isinstance(search, PaperSearch):
            return search.regions.home[self._by_place.stop_of_row]
        return None

    def draw_merge(self, sketch: Arrays, migrants: Mapping[tuple[int, int], int], figure: "Figure") -> None:
        merge_drawing(self._instance, self._in_file_order.rows, sketch, migrants)(figure)

    def portable_drawings(
        self, answer: Answer, plan: Plan, sketch: Arrays, migrants: Mapping[tuple[int, int], int]
    ) -> tuple[Drawing, Drawing | None] | None:
        if not is_drawn_in_part(self._instance):
            return None
        order, _ = self._order_and_legs(answer)
        part = part_drawing(self._instance, order, self._region_of_rows(plan))
        if not sketch:
            return part, None
        return part, merge_drawing(self._instance, self._in_file_order.rows, sketch, migrants)


def _exact_sum(legs: np.ndarray) -> float:
    """Without the barred ones. Whole numbers add up exactly in any order, which is far quicker."""

    def terms(block: slice) -> np.ndarray:
        costs = legs[block][~np.isinf(legs[block])]
        if np.array_equal(costs, np.rint(costs)) and np.abs(costs).sum() < 2**53:
            return costs.sum(keepdims=True)
        return costs

    return math.fsum(np.concatenate(in_blocks(terms, len(legs))).data)
