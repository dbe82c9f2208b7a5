"""A user's divisible problem, as the orchestrator sees it."""

from collections.abc import Mapping
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import UNTIMED_ISLANDS, Plan, Request, undivided_plan
from skerry.islands.contracts.problem import Answer, Description, Export, Problem, Search
from skerry.islands.ga.settings import refuse_ga
from skerry.islands.own.parts import generator_for
from skerry.islands.own.pickling import own_folders
from skerry.islands.own.reach import reached_code
from skerry.islands.support.errors import require, require_use
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.common.wording import counted
from skerry.problems.custom.divided.calling import OwnProblem, called
from skerry.problems.custom.divided.contract import Divisible, Region
from skerry.problems.custom.divided.search import InRounds, OwnRounds, WholeSearch
from skerry.problems.custom.reading.constructing import constructed, homes_of, instance_hash, package_of
from skerry.problems.custom.reading.data import data_hash
from skerry.problems.files.writing import as_exports, write_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MUTATIONS_IN_AN_EPOCH = 200
_SHORTEST_ROUND_SECONDS = 1.0
_MOST_ROUNDS = 20


class DivisibleProblem(Problem):
    algorithms = ("climbing",)

    def __init__(self, kind: type[Divisible], instance: Any, options: Mapping[str, Any]) -> None:
        hashes = [instance_hash(instance), data_hash(instance)]  # The constructor may change the instance.
        self._problem = constructed(kind, instance, options)
        size = getattr(self._problem, "size", None)
        require(
            isinstance(size, Integral) and int(size) > 0,
            f"{kind.__name__} must set its attribute size to the rows in a solution, not to {size!r}",
        )
        self._own = OwnProblem(self._problem, own_folders([self._problem.region], homes_of(kind)))
        self._everything = self._own.region(np.arange(self._problem.size))
        region = self._everything.region
        _require_options_in_place(self._problem, region)
        self.maximise = self._own.sign < 0
        code = reached_code([kind, type(region)], package_of(kind))
        self._fingerprint = fingerprint(code, hashes, int(self._problem.size), data_hash(_fields_of(region)))

    def fingerprint(self) -> str:
        return self._fingerprint

    def describe(self) -> Description:
        aim = "maximises" if self.maximise else "minimises"
        rows = counted(self._problem.size, "row")
        return Description(f"{type(self._problem).__name__}, which {aim} its cost over {rows}")

    def plan(self, request: Request) -> Plan:
        refuse_ga(request.ga, request.algorithm)
        require_use(request.overlap is None, "your regions state their own overlap", "divide.overlap")
        require_use(request.merge == "guided", "your regions are joined without divide.merge", "divide.merge")
        require_use(
            request.population in (None, 1),
            "an island of a divisible problem holds one solution, whatever islands.population is",
            "islands.population",
        )
        size = int(self._problem.size)
        regions = request.regions or min(max(request.cpus or UNTIMED_ISLANDS, 2), size)
        require(regions <= size, f"divide.regions={regions} is more than the {counted(size, 'row')}")
        if regions == 1:
            return undivided_plan(request, population=1, interval=_MUTATIONS_IN_AN_EPOCH)
        seconds = max(request.seconds or 0, 1e-3)
        length = max(_SHORTEST_ROUND_SECONDS, seconds / _MOST_ROUNDS)
        return Plan(
            algorithm=request.algorithm,
            seed=request.seed,
            islands=request.islands or 1,
            population=1,
            interval=request.interval or _MUTATIONS_IN_AN_EPOCH,
            regions=regions,
            first_share=min(length / seconds, 0.5),
            method=InRounds(length),
        )

    def search(self, plan: Plan) -> Search:
        start = self._own.created(generator_for(plan.seed))
        if plan.regions == 1:
            return WholeSearch(self._everything, start, plan.seed)
        return OwnRounds(self._own, self._everything, start, plan)

    def answer(self, best: Arrays) -> Answer:
        score = self._everything.score_in(best["values"])
        facts = {"violation": score.violation} if score.violation else {}
        solution = {"values": best["values"].tolist()}
        return Answer(self._own.sign * score.cost, not score.violation, solution, facts)

    def exports(self, answer: Answer) -> Mapping[str, Export]:
        def write(path: Path) -> None:
            values = np.array(answer.solution["values"])
            table = values.reshape(len(values), -1)
            names = ["value"] if values.ndim == 1 else [f"value_{column}" for column in range(table.shape[1])]
            write_csv(path, ["row", *names], ([row, *cells] for row, cells in enumerate(table.tolist())))

        return as_exports({"solution.csv": write})

    def draw_instance(self, figure: "Figure") -> None:
        figure.text(0.5, 0.5, self.describe().summary, ha="center")

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        values = np.array(answer.solution["values"])
        if draw := getattr(self._problem, "draw", None):
            called(draw, values, figure)
            return
        axes = figure.subplots()
        axes.plot(values.reshape(len(values), -1), ".", markersize=3)
        axes.set(xlabel="row", ylabel="value")


def _require_options_in_place(problem: Divisible, region: Region) -> None:
    """One that is overlooked would give the answer to another problem."""
    name = type(problem).__name__
    require(
        hasattr(region, "violation") or not hasattr(problem, "violation"),
        f"{name} has a violation, which belongs to its regions: "
        f"define violation(own, others) in {type(region).__name__}",
    )
    strays = [getattr(problem, "maximize", False), getattr(region, "maximise", False)]
    require(
        hasattr(problem, "maximise") or not any(strays),
        f"to maximise, set maximise = True in {name} itself, and spell it with an s",
    )
    maximise = getattr(problem, "maximise", False)
    require(maximise in (True, False), f"{name}.maximise must be True or False, not {maximise!r}")


def _fields_of(region: object) -> dict[str, Any]:
    """Those of the region of all rows are the data that the objective depends on."""
    return dict(getattr(region, "__dict__", {}))
