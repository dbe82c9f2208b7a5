"""A route with time windows, as the orchestrator sees it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.formats.svg import element
from skerry.islands.contracts.island import Arrays, Island
from skerry.islands.contracts.plan import Plan, Request, undivided_plan
from skerry.islands.contracts.problem import Answer, Description, Export, Problem, Search
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.islands.ga.settings import ga_settings, refuse_ga
from skerry.islands.ga.tuning import MemeticTuning
from skerry.islands.support.errors import require_choice
from skerry.islands.support.fingerprint import fingerprint
from skerry.islands.support.rng import new_rng
from skerry.problems.common.wording import counted
from skerry.problems.roads.network import table_file
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.columns import WINDOWS
from skerry.problems.routing.sheets import report_style, sheet_markup
from skerry.problems.routing.timetables import Visit
from skerry.problems.tsptw import migrations
from skerry.problems.tsptw.checking import barred_legs, timetable
from skerry.problems.tsptw.drawing import draw_route, draw_stops
from skerry.problems.tsptw.exports import route_exports
from skerry.problems.tsptw.instance import Instance
from skerry.problems.tsptw.paper.island import CONTROLS, RATES, TolerantIsland
from skerry.problems.tsptw.paper.operators import cross, mutate, repair
from skerry.problems.tsptw.reading.generators import generate
from skerry.problems.tsptw.reading.validation import validate
from skerry.problems.tsptw.search.island import RouteIsland
from skerry.problems.tsptw.search.lateness import lessen_lateness
from skerry.problems.tsptw.search.network import Network, network_of, writable
from skerry.problems.tsptw.sheet import route_sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MANY_STOPS = 400
_MOST_NAMED = 20


@dataclass(frozen=True)
class RouteSearch(Search):
    network: Network
    service: float
    """The total, which the legs hold but the objective does not."""
    plan: Plan

    def island(self, number: int) -> Island:
        plan = self.plan
        network = writable(self.network)
        rng = new_rng(self.plan.seed, number)
        if plan.algorithm not in CONTROLS:
            return RouteIsland(network, self.service, plan.population, rng, plan.tuning)
        settings = ga_settings(plan.ga, island=number)
        rates = {key: getattr(settings, key) for key in RATES if plan.ga.get(key) is not None}
        return TolerantIsland(network, self.service, plan.algorithm, plan.population, rng, rates)


class RouteProblem(Problem):
    algorithms = ("memetic", *CONTROLS)
    tunings = (MemeticTuning,)

    def __init__(self, instance: Instance) -> None:
        validate(instance)
        self.instance = instance

    def fingerprint(self) -> str:
        instance = self.instance
        return fingerprint(instance.travel, instance.opens, instance.closes, instance.service, instance.rows)

    def fetched_files(self) -> dict[str, Export]:
        return table_file(self.instance.roads)

    def upgraded(self, old: OldRun) -> UpgradedRun:
        return migrations.upgraded(old)

    def plan(self, request: Request) -> Plan:
        require_choice("algorithm", request.algorithm, self.algorithms)
        if request.algorithm in CONTROLS:
            refuse_ga(request.ga, request.algorithm, allowed=RATES)
            ga_settings(request.ga)
            return undivided_plan(request, population=100, interval=50, islands=1)
        refuse_ga(request.ga, request.algorithm)
        size = self.instance.size
        population = 8 if size <= _MANY_STOPS else 2
        return undivided_plan(request, population=population, interval=20 + size // 10)

    def search(self, plan: Plan) -> Search:
        return RouteSearch(network_of(self.instance), float(self.instance.service.sum()), plan)

    def warm_up_problem(self) -> Problem:
        return _WarmUpProblem(generate("strong", 10))

    def answer(self, best: Arrays) -> Answer:
        instance = self.instance
        order = best["route"][:-1].tolist()
        visits = timetable(instance, order)
        late = [instance.names[visit.stop] for visit in visits if visit.late]
        facts: dict[str, Any] = {
            "stops": instance.size - 1,
            "depot": instance.names[0],
            "leaves": instance.show(visits[0].departure),
            "returns": instance.show(visits[-1].arrival),
            "waiting": round(sum(visit.wait for visit in visits), 6),
        }
        if late:
            more = [f"and {len(late) - _MOST_NAMED} more"] if len(late) > _MOST_NAMED else []
            facts |= {
                "lateness": sum(visit.late for visit in visits),
                "late_stops": late[:_MOST_NAMED] + more,
            }
        if barred := barred_legs(instance, order):
            facts["barred_legs"] = [
                f"{instance.names[origin]} to {instance.names[target]}"
                for origin, target in barred[:_MOST_NAMED]
            ]
            facts["outcome"] = "no route was found that avoids the barred legs, which count as 0"
        if notes := instance.remarks.notes():
            facts["notes"] = notes
        rows = [visit._asdict() | {"stop": int(instance.rows[visit.stop])} for visit in visits]
        solution = {
            "order": instance.rows[order].tolist(),
            "timetable": [
                {"name": instance.names[visit.stop]} | row for visit, row in zip(visits, rows, strict=True)
            ],
        }
        return Answer(sum(visit.travel for visit in visits), not late and not barred, solution, facts)

    def _visits(self, answer: Answer) -> list[Visit]:
        stops = {row: stop for stop, row in enumerate(self.instance.rows.tolist())}
        return timetable(self.instance, [stops[row] for row in answer.solution["order"]])

    def exports(self, answer: Answer) -> dict[str, Export]:
        return route_exports(self.instance, self._visits(answer))

    def describe(self) -> Description:
        instance = self.instance
        timed = int(np.count_nonzero((instance.opens[1:] > 0) | (instance.closes[1:] < LARGEST_TIME)))
        barred = int(np.count_nonzero(instance.barred))
        remarks = instance.remarks.with_rules(WINDOWS if timed else None, "barred legs" if barred else None)
        return remarks.description(
            f"{counted(instance.size - 1, 'stop')} from {instance.names[0]!r}",
            f"{timed:,} with windows",
            counted(barred, "barred leg") if barred else None,
        )

    def report_sections(self, answer: Answer) -> dict[str, str]:
        sheet = sheet_markup(route_sheet(self.instance, self._visits(answer))._replace(map=None))
        return {"Timetable": element("div", *report_style(), element("div", sheet, class_="scroll"))}

    def draw_instance(self, figure: "Figure") -> None:
        draw_stops(self.instance, figure)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        draw_route(self.instance, self._visits(answer), figure)


class _WarmUpProblem(RouteProblem):
    def search(self, plan: Plan) -> Search:
        """Also compile the kernels that a short run may not reach."""
        network = network_of(self.instance)
        rng = new_rng(0)
        route, child, loose = np.array([[*range(self.instance.size), 0]] * 3, np.uint32)
        if plan.algorithm in CONTROLS:
            cross(rng, network, route, route, child, loose)
            mutate(rng, network, route, child, loose)
            repair(network, child, loose)
        else:
            lessen_lateness(network, route)
        return super().search(plan)
