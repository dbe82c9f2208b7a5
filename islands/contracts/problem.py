"""What the orchestrator asks of a problem.

A problem's package holds a frozen dataclass `Options`, whose fields are its `problem.*` keys, and
`load(instance, options) -> Problem | Batch`. `instance` is a path, a generator such as `uniform:100`,
data from Python, or None for the problem's own example.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skerry.islands.contracts.island import Arrays, Island, Scored
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.ranking import Ranking
from skerry.islands.contracts.tuning import Tuning
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.islands.migrations.states import upgraded_state

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawing = Callable[["Figure"], None]


@dataclass(frozen=True)
class Answer:
    """A solution, recomputed from the original instance."""

    objective: float
    feasible: bool
    solution: dict[str, Any]
    """Plain JSON values, stored under `solution` in result.json."""
    facts: dict[str, Any] = field(default_factory=dict)
    """Short JSON values worth showing beside the objective: a bound, waste, late stops, assumptions."""

    def warned(self, warning: str) -> "Answer":
        return replace(self, facts=self.facts | {"warnings": [*self.facts.get("warnings", ()), warning]})


@dataclass(frozen=True)
class ColumnReading:
    """What became of one column of a table."""

    table: str
    header: str
    use: str
    unit: str = ""
    sample: str = ""
    is_doubt: bool = False
    """It was not used, but could be a rule or an amount."""


@dataclass(frozen=True)
class Description:
    """What was read, told before the search so that a misreading can be seen."""

    summary: str
    """A line or two, such as "12 stops, 9 with windows, times in minutes; not used: Phone"."""
    warnings: Sequence[str] = ()
    """Doubts that could change the answer, each with its remedy."""
    columns: Sequence[ColumnReading] = ()
    rules: Sequence[str] = ()
    """The constraints that were read, such as "capacities". An answer is checked against no others."""


Export = Callable[[Path], str | None]
"""Writes one file, or a set of files of one format, into the folder that it is given.

It may return a warning about what was written.
"""


class Search(ABC):
    """Makes the islands of one run. Unless it is divided, it is pickled once and sent to every actor."""

    @abstractmethod
    def island(self, number: int) -> Island:
        """Island `number` of `plan.islands`."""

    def first_solution(self) -> Arrays | None:
        """A quick answer to hold until the islands have one."""
        return None

    def ranking(self) -> Ranking:
        return Ranking()


class Problem(ABC):
    """One instance with its options: sizes the search, then checks, writes and draws the answer."""

    algorithms: tuple[str, ...]
    """The values of `algorithm`; the first is the default."""
    tunings: tuple[type[Tuning], ...] = ()
    """The groups of parameters that its searches read."""
    maximise: bool = False
    certain_exports: tuple[str, ...] = ("solution.csv",)
    """Files that every answer has. With those of the first solution, they are checked before the search."""

    @abstractmethod
    def fingerprint(self) -> str:
        """A hash of the instance's data, by which a resumed run knows that it has not changed."""

    def as_stored(self, fingerprint: str) -> "Problem | None":
        """The problem as a checkpoint with this fingerprint knew it, or None if the instance has changed.

        A problem overrides this where an earlier release read the same input differently.
        """
        return self if fingerprint == self.fingerprint() else None

    def fetched_files(self) -> Mapping[str, Export]:
        """What a server has answered. It is stored before the search, and comes back as `Fetching.stored`."""
        return {}

    def upgraded(self, old: OldRun) -> UpgradedRun:
        """The plan and the islands of an earlier release's checkpoint, as they are stored today."""
        islands = {number: upgraded_state(state, old.format_version) for number, state in old.islands.items()}
        return UpgradedRun(old.plan, islands)

    @abstractmethod
    def plan(self, request: Request) -> Plan:
        """Fill in the sizes that the user left open, and refuse settings that do not apply. Quick."""

    @abstractmethod
    def search(self, plan: Plan) -> Search:
        """Do the preparation that all islands share."""

    def warm_up_problem(self) -> "Problem | None":
        """A tiny problem that needs the same kernels. Solving it compiles them before the clock counts."""
        return None

    @abstractmethod
    def answer(self, best: Arrays) -> Answer:
        """Check a solution against the original instance."""

    def given_answer(self) -> Answer | None:
        """The user's own solution as it stands, for `stop.epochs=0`. None if there is none to score."""
        return None

    def member_row(self, member: Scored) -> dict[str, Any]:
        """A member of a last population, as JSON values by the columns of population.parquet."""
        answer = self.answer(member.solution)
        return {"objective": answer.objective, "feasible": bool(answer.feasible)} | answer.solution

    @abstractmethod
    def exports(self, answer: Answer) -> Mapping[str, Export]:
        """By file name, solution.csv first. Each may fail alone. They write into a staging folder."""

    @abstractmethod
    def describe(self) -> Description: ...

    @abstractmethod
    def draw_instance(self, figure: "Figure") -> None:
        """Draw what was read, with no solution, on an empty figure."""

    @abstractmethod
    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        """Draw the solution on an empty figure."""

    def interactive_picture(self, answer: Answer) -> str | None:
        """Safe markup for the report, such as an SVG map whose parts can be picked out."""
        return None

    def report_sections(self, answer: Answer) -> Mapping[str, str]:
        """Safe markup by its heading, such as timetables."""
        return {}

    def draw_merge(self, sketch: Arrays, migrants: Mapping[tuple[int, int], int], figure: "Figure") -> None:
        """Draw a `Joined.sketch`. `migrants` counts those taken in, by source and target region."""
        raise NotImplementedError(f"{type(self).__name__} makes no sketch")

    def portable_drawings(
        self, answer: Answer, plan: Plan, sketch: Arrays, migrants: Mapping[tuple[int, int], int]
    ) -> tuple[Drawing, Drawing | None] | None:
        """For a huge answer, `draw` and any `draw_merge` with only what they show, to be sent to an actor."""
        return None


@dataclass(frozen=True)
class Batch:
    """Independent problems by name, solved side by side. Each loader is picklable, and may fail alone."""

    loaders: Mapping[str, Callable[[], Problem]]
