"""Sizes the search for a net's structure, and reports the net that it finds."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Plan, Request, undivided_plan
from skerry.islands.contracts.problem import Answer, Description, Export, Problem, Search
from skerry.islands.ga.schemes import island_settings
from skerry.islands.ga.settings import CLASSIC_SCHEMES, ga_settings, refuse_ga
from skerry.islands.ga.tuning import MemeticTuning
from skerry.islands.support.errors import require, require_use
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.neural.checking import checked_answer
from skerry.problems.neural.drawing import draw_dataset, draw_network
from skerry.problems.neural.exports import write_connections
from skerry.problems.neural.instance import Dataset, Split, parity, split
from skerry.problems.neural.network.method import net_of
from skerry.problems.neural.network.shape import Shape
from skerry.problems.neural.options import Options
from skerry.problems.neural.paper import PAPER_GA, PaperMethod, PaperSearch, genome
from skerry.problems.neural.reading import describe_dataset, read_dataset
from skerry.problems.neural.search import PruningMethod, PruningSearch

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CONNECTIONS = 200_000
_MOST_PATHS = 1_000_000


def load(instance: object, options: Options) -> Problem:
    return NeuralProblem(read_dataset(instance, options), options)


class NeuralProblem(Problem):
    algorithms = ("prune", "paper")
    tunings = (MemeticTuning,)

    def __init__(self, dataset: Dataset, options: Options) -> None:
        self._dataset = dataset
        self._options = options
        self._encoding = options.genome_encoding or "connection"
        if options.genome_encoding:
            self.algorithms = ("paper", "prune")
        layers = [len(dataset.input_names), *options.hidden_layers, dataset.outputs]
        require(
            sum(left * right for left, right in itertools.pairwise(layers)) <= _MOST_CONNECTIONS,
            f"layers of {layers} have over {_MOST_CONNECTIONS:,} connections: lower problem.hidden",
        )
        self._shape = Shape(layers)

    def fingerprint(self) -> str:
        data = self._dataset
        return fingerprint(data.inputs, data.labels, data.test_start, self._shape.layers)

    def plan(self, request: Request) -> Plan:
        if request.algorithm == "prune":
            is_idle = self._options.genome_encoding is not None and "problem.encoding" not in request.ignored
            require_use(not is_idle, "problem.encoding applies only to algorithm=paper", "problem.encoding")
            refuse_ga(request.ga, "prune", allowed=["restart"])
            ga_settings(request.ga)
            return undivided_plan(request, population=12, interval=20, stall=8)
        require(
            self._encoding != "path" or self._shape.paths <= _MOST_PATHS,
            f"these layers have over {_MOST_PATHS:,} paths: use problem.encoding=connection",
        )
        plan = undivided_plan(request, population=50, interval=5, islands=1)
        island_settings(genome(self._shape, self._encoding), plan, PAPER_GA, CLASSIC_SCHEMES)
        return plan

    def search(self, plan: Plan) -> Search:
        modern = plan.algorithm == "prune"
        settings = (
            self._shape,
            self._split(plan.seed, modern).data,
            plan.seed,
            self._options.rounds,
            self._options.rate,
        )
        if modern:
            return PruningSearch(PruningMethod(*settings), plan)
        return PaperSearch(PaperMethod(*settings), self._encoding, plan)

    def _split(self, seed: int, modern: bool) -> Split:
        """The paper's XOR takes plain zeros and ones."""
        return split(self._dataset, seed, standardise=modern or not self._dataset.is_truth_table)

    def warm_up_problem(self) -> Problem:
        return NeuralProblem(parity(2), replace(self._options, hidden=2, rounds=2))

    def answer(self, best: Arrays) -> Answer:
        seed = int(best["seed"][0])
        modern = bool(best["modern"][0])
        rows = self._split(seed, modern)
        net = net_of(best)
        kind = PruningMethod if modern else PaperMethod
        method = kind(self._shape, rows.data, seed, self._options.rounds, self._options.rate)
        return checked_answer(method, net, self._dataset, rows)

    def exports(self, answer: Answer) -> Mapping[str, Export]:
        return {"solution.csv": lambda folder: write_connections(answer.solution, folder / "solution.csv")}

    def describe(self) -> Description:
        return describe_dataset(self._dataset)

    def draw_instance(self, figure: "Figure") -> None:
        draw_dataset(self._dataset, figure)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        draw_network(answer.solution, figure)
