"""A fleet's instance, as the orchestrator sees it."""

from dataclasses import astuple, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.formats.svg import Element
from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.problem import Answer, Description, Export, Problem, Search
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.islands.ga.settings import refuse_ga
from skerry.islands.support.errors import InputError, require_choice
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.common.wording import counted, listing
from skerry.problems.roads.network import table_file
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.columns import WINDOWS
from skerry.problems.vrp import migrations
from skerry.problems.vrp.checking import Checked, check
from skerry.problems.vrp.drawing import figures
from skerry.problems.vrp.drawing.picker import route_picker
from skerry.problems.vrp.drawing.report import report_sections
from skerry.problems.vrp.exports import fleet_exports
from skerry.problems.vrp.exports.solved import Solved
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.loops import loop_routes
from skerry.problems.vrp.reading.columns import CAPACITIES, DURATIONS, FLEET_SIZE
from skerry.problems.vrp.reading.generators import generate
from skerry.problems.vrp.search.building import build_model, node_rows
from skerry.problems.vrp.search.divided.search import FleetRounds
from skerry.problems.vrp.search.encoding import Tour, tour_of
from skerry.problems.vrp.search.methods import InRounds
from skerry.problems.vrp.search.sizing import plan_run
from skerry.problems.vrp.search.tuning import FLEET_TUNINGS
from skerry.problems.vrp.search.whole.island import WholeSearch

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from matplotlib.figure import Figure

_MOST_NAMED = 20
_RELEASED_TERMS = 10
_READ_AS_RELEASED = (
    "this run keeps the reading of its VRPLIB file with which it began, in which VEHICLES_MAX_DISTANCE "
    "sets no limit and distances may be rounded: start a new run for today's reading"
)


class FleetProblem(Problem):
    algorithms = ("memetic",)
    tunings = FLEET_TUNINGS

    def __init__(self, instance: Instance, initial: list[tuple[int, list[int]]] | None = None) -> None:
        """`initial` holds feasible routes, each with its kind of vehicle."""
        self.instance = instance
        self.initial = initial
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

    def plan(self, request: Request) -> Plan:
        require_choice("algorithm", request.algorithm, self.algorithms)
        refuse_ga(request.ga, request.algorithm)
        instance = self.instance
        capacities = np.array([vehicle.capacity for vehicle in instance.fleet]).max(axis=0)
        routes = (instance.demands.sum(axis=0) / np.maximum(capacities, 1e-300)).max()
        longest = max(
            min(np.diff(instance.shift(vehicle))[0], vehicle.max_duration) for vehicle in instance.fleet
        )
        routes = max(routes, instance.service.sum() / longest if longest > 0 else 0)
        routes = min(float(routes), instance.first_vehicles[-1])
        return plan_run(request, len(instance.stops), routes, instance.distances is not None)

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
        """On the globe and without windows, where the most kernels are needed."""
        tiny = generate("uniform", 40)
        assert tiny.points is not None
        return FleetProblem(replace(tiny, points=tiny.points / tiny.points.max(), geographic=True))

    def answer(self, best: Arrays) -> Answer:
        instance = self.instance
        vehicles = [kind.numbers() for kind in instance.kinds]
        numbered = {
            next(vehicles[kind]): self._rows[stops].tolist() for kind, stops in Tour.of(best).routes()
        }
        routes = dict(sorted(numbered.items()))
        checked = check(instance, routes)
        is_required = np.isinf(instance.prizes[checked.left_out])
        faults = [
            f"{instance.vehicle_name(vehicle)} {violation.words(instance)}"
            for vehicle, trip in checked.trips.items()
            for violation in trip.violations
        ]
        facts: dict[str, Any] = {
            "stops": len(instance.stops) - len(checked.left_out),
            "vehicles": len(routes),
            "distance": round(sum(trip.distance for trip in checked.trips.values()), 6),
        }
        optional_facts = {
            "left_out": _first_few([instance.names[stop] for stop in checked.left_out[is_required]]),
            "skipped_optional_stops": int(np.count_nonzero(~is_required)),
            "faults": _first_few(faults),
            "units": ", ".join(f"{what} in {unit}" for what, unit in instance.units.items()),
            "notes": instance.remarks.notes(),
            "warnings": self._answer_warnings,
        }
        solution = {
            "routes": [
                {"vehicle": vehicle, "name": instance.vehicle_name(vehicle), "stops": routes[vehicle]}
                | {"distance": trip.distance, "cost": trip.cost, "load": trip.loads[0].tolist()}
                for vehicle, trip in checked.trips.items()
            ],
            "left_out": checked.left_out.tolist(),
        }
        facts |= {name: value for name, value in optional_facts.items() if value}
        answer = Answer(checked.cost, not faults and not is_required.any(), solution, facts)
        self._last_checked = answer, checked
        return answer

    def _checked(self, answer: Answer) -> Checked:
        if self._last_checked and self._last_checked[0] is answer:
            return self._last_checked[1]
        return check(self.instance, {route["vehicle"]: route["stops"] for route in answer.solution["routes"]})

    def describe(self) -> Description:
        instance = self.instance
        stops = self.instance.stops
        timed = int(np.count_nonzero((instance.opens[stops] > 0) | (instance.closes[stops] < LARGEST_TIME)))
        optional = int(np.isfinite(instance.prizes[stops]).sum())
        barred = 0
        if instance.distances is not None:
            barred = int(np.isinf(instance.distances).sum())
        is_limited = all(vehicle.count < len(stops) for vehicle in instance.fleet)
        fleet = "any number of vehicles"
        if is_limited:
            fleet = counted(instance.first_vehicles[-1], "vehicle")
        if len(instance.kinds) > 1:
            fleet += f" of {len(instance.kinds)} types"
        elif np.isfinite(capacity := instance.kinds[0].terms.capacity).any():
            fleet += f" of capacity {' and '.join(f'{amount:g}' for amount in capacity)}"
        roundings = {
            "nearest": "distances rounded to whole numbers",
            "dimacs": "distances cut to one decimal",
        }
        remarks = instance.remarks.with_rules(
            CAPACITIES if any(np.isfinite(vehicle.capacity).any() for vehicle in instance.fleet) else None,
            WINDOWS if np.isfinite(instance.closes).any() or timed else None,
            DURATIONS if any(np.isfinite(vehicle.max_duration) for vehicle in instance.fleet) else None,
            FLEET_SIZE if is_limited else None,
            "barred legs" if barred else None,
        )
        return remarks.description(
            f"{counted(len(stops), 'stop')} from "
            f"{listing(repr(instance.names[row]) for row in instance.depots)}",
            f"{timed:,} with windows" if timed else None,
            f"{optional:,} optional" if optional else None,
            fleet,
            counted(barred, "barred leg") if barred else None,
            roundings.get(instance.rounding),
        )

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


def _first_few(names: list[str]) -> list[str]:
    more = len(names) - _MOST_NAMED
    if more > 0:
        return [*names[:_MOST_NAMED], f"and {more:,} more"]
    return names
