"""A fleet's instance, as the orchestrator sees it."""

import json
from dataclasses import asdict, astuple, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from skerry.formats.svg import Element
from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.problem import Answer, Description, Export, Problem, Search
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.islands.ga.settings import refuse_ga
from skerry.islands.support.errors import InputError, require_choice
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.roads.network import table_file
from skerry.problems.vrp import migrations
from skerry.problems.vrp.answering import answer_of, numbered
from skerry.problems.vrp.checking import Checked, check
from skerry.problems.vrp.description import describe
from skerry.problems.vrp.drawing import figures
from skerry.problems.vrp.drawing.picker import route_picker
from skerry.problems.vrp.drawing.report import report_sections
from skerry.problems.vrp.exports import fleet_exports
from skerry.problems.vrp.exports.solved import Solved
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.loops import loop_routes
from skerry.problems.vrp.reading.plan_vehicles import EarlierPlan
from skerry.problems.vrp.search.building import build_model, node_rows
from skerry.problems.vrp.search.divided.search import FleetRounds
from skerry.problems.vrp.search.elastic import suits_springs
from skerry.problems.vrp.search.encoding import RELOAD, Tour, tour_of
from skerry.problems.vrp.search.forms import form_of
from skerry.problems.vrp.search.methods import InRounds
from skerry.problems.vrp.search.paired.search import has_only_pairs
from skerry.problems.vrp.search.sizing import plan_run
from skerry.problems.vrp.search.tuning import FLEET_TUNINGS, ElasticTuning
from skerry.problems.vrp.search.warm_up import tiny_like
from skerry.problems.vrp.search.whole.island import WholeSearch

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from matplotlib.figure import Figure

_RELEASED_TERMS = 10
"""The fields of `VehicleType` that releases 0.1 and 0.2 had. Their fingerprints must stay."""
_READ_AS_RELEASED = (
    "this run keeps the reading with which it began, in which pickups, skills, breaks and other new columns "
    "are not used, VEHICLES_MAX_DISTANCE sets no limit and distances may be rounded: start a new run for "
    "today's reading"
)


class FleetProblem(Problem):
    algorithms = ("memetic",)
    tunings = FLEET_TUNINGS

    def __init__(
        self,
        instance: Instance,
        initial: list[tuple[int, list[int]]] | None = None,
        earlier: EarlierPlan | None = None,
    ) -> None:
        """`earlier` is the user's plan, and `initial` its feasible routes with their kinds."""
        self.instance = instance
        self.initial = initial
        self.earlier = earlier
        self.read_as_released: Callable[[], FleetProblem] | None = None
        self._answer_warnings: list[str] = []
        self._last_checked: tuple[Answer, Checked] | None = None

    @cached_property
    def _rows(self) -> np.ndarray:
        return node_rows(self.instance)

    def fingerprint(self) -> str:
        instance = self.instance
        return fingerprint(
            *(instance.points, instance.distances, instance.times, instance.demands, instance.prizes),
            *(instance.opens, instance.closes, instance.service, instance.depots),
            [instance.geographic, instance.pace, instance.rounding],
            [astuple(replace(vehicle, name=""))[:_RELEASED_TERMS] for vehicle in instance.fleet],
            *(_further_rules(instance) if instance.has_rules else ()),
        )

    def as_stored(self, fingerprint: str) -> Problem | None:
        if fingerprint == self.fingerprint():
            return self
        return self._released.as_stored(fingerprint) if self._released else None

    @cached_property
    def _released(self) -> "FleetProblem | None":
        if self.read_as_released is None:
            return None
        try:
            released = self.read_as_released()
        except InputError:
            return None
        released._answer_warnings = [_READ_AS_RELEASED]
        return released

    def fetched_files(self) -> dict[str, Export]:
        return table_file(self.instance.roads)

    def upgraded(self, old: OldRun) -> UpgradedRun:
        return migrations.upgraded(old, self.search)

    @cached_property
    def _has_only_pairs(self) -> bool:
        return bool(self.instance.senders) and has_only_pairs(build_model(self.instance, self._rows))

    def plan(self, request: Request) -> Plan:
        require_choice("algorithm", request.algorithm, self.algorithms)
        refuse_ga(request.ga, request.algorithm)
        instance = self.instance
        capacities = np.array([vehicle.capacity for vehicle in instance.fleet]).max(axis=0)
        trips = 1 + max(vehicle.reloads for vehicle in instance.fleet)
        routes = (instance.demands.sum(axis=0) / trips / np.maximum(capacities, 1e-300)).max()
        longest = max(
            min(np.diff(instance.shift(vehicle))[0], vehicle.max_duration) for vehicle in instance.fleet
        )
        routes = max(routes, instance.service.sum() / longest if longest > 0 else 0)
        routes = min(float(routes), instance.first_vehicles[-1])
        return plan_run(
            request,
            len(instance.stops),
            routes,
            has_matrix=instance.distances is not None,
            form=form_of(instance),
            has_only_pairs=self._has_only_pairs,
            suits_springs=suits_springs(instance, routes, ElasticTuning.of(request.tuning)),
        )

    def search(self, plan: Plan) -> Search:
        model = build_model(self.instance, self._rows)
        initial = None
        routes = loop_routes(self.instance) if self.initial is None else self.initial
        if routes is not None:
            stops = np.arange(model.first_stop, len(self._rows))
            nodes = np.zeros(self.instance.size, np.int64)
            nodes[self._rows[stops]] = stops
            initial = tour_of([(kind, nodes[rows]) for kind, rows in routes], stops)
        if isinstance(plan.method, InRounds):
            return FleetRounds(model, initial, plan, plan.method)
        return WholeSearch(model, initial, plan)

    def warm_up_problem(self) -> Problem:
        return FleetProblem(tiny_like(self.instance, self._has_only_pairs))

    def answer(self, best: Arrays) -> Answer:
        routes = []
        for kind, nodes in Tour.of(best).routes():
            depot = self.instance.kinds[kind].terms.start
            routes.append((kind, np.where(nodes == RELOAD, depot, self._rows[nodes]).tolist()))
        earlier = self.earlier.vehicle_of if self.earlier else {}
        return self._answer_of(numbered(self.instance, routes, earlier))

    def given_answer(self) -> Answer | None:
        """`problem.initial` as it stands, whatever rules it breaks."""
        if self.earlier is None:
            return None
        return self._answer_of(
            {vehicle: route.rows for vehicle, route in sorted(self.earlier.routes.items())}
        )

    def _answer_of(self, routes: dict[int, list[int]]) -> Answer:
        checked = check(self.instance, routes)
        answer = answer_of(self.instance, checked, self.earlier, self._answer_warnings)
        self._last_checked = answer, checked
        return answer

    def _checked(self, answer: Answer) -> Checked:
        if self._last_checked and self._last_checked[0] is answer:
            return self._last_checked[1]
        return check(self.instance, {route["vehicle"]: route["stops"] for route in answer.solution["routes"]})

    def describe(self) -> Description:
        return describe(self.instance)

    def _solved(self, answer: Answer) -> Solved:
        return Solved(self.instance, self._checked(answer), answer.solution.get("reasons", ()))

    def exports(self, answer: Answer) -> dict[str, Export]:
        return fleet_exports(self._solved(answer))

    def draw_instance(self, figure: "Figure") -> None:
        figures.draw_stops(self.instance, figure)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        figures.draw_routes(self._solved(answer), figure)

    def interactive_picture(self, answer: Answer) -> Element | None:
        return route_picker(self._solved(answer))

    def report_sections(self, answer: Answer) -> dict[str, Element]:
        return report_sections(self._solved(answer))

    def draw_merge(self, sketch: Arrays, migrants: "Mapping[tuple[int, int], int]", figure: "Figure") -> None:
        figures.draw_regions(
            self.instance, self._rows[sketch["stops"]], sketch["pieces"], sketch["kinds"], figure
        )


def _further_rules(instance: Instance) -> list[object]:
    """As arrays and JSON values."""
    rules = asdict(instance.rules)
    arrays = [rules.pop("pickups"), rules.pop("releases")]
    terms = [astuple(vehicle)[_RELEASED_TERMS:] for vehicle in instance.fleet]
    return [*arrays, json.dumps([rules, terms], sort_keys=True, default=_plain)]


def _plain(value: frozenset[str] | range) -> object:
    if isinstance(value, range):
        return [value.start, value.stop]
    return sorted(value)
