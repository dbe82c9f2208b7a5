"""All that the rest of a run knows of users' functions.

This class serves the problems that have none: their evaluations cost nothing worth counting, and an answer
can be checked at any time. `UserCalls` serves the others.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from skerry.islands.contracts.calls import Quota, Row
from skerry.islands.contracts.island import Arrays, Score, Scored, Status
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Answer, Problem
from skerry.orchestrator.cluster.backend import Node, Watch
from skerry.orchestrator.output.folder import RunFolder

Quotas = Mapping[int, Quota]
"""By island. One that is left out has no limit."""
FindCpus = Callable[[bool], Sequence[Node | None]]
"""Gives the node of each of the islands' CPUs or, if told to, of all that the run may have."""
CALL_TABLES = ("calls.parquet", "failures.parquet")


class Rations(NamedTuple):
    steps: int | None
    quotas: Quotas


class RunCalls:
    has_a_budget = False
    """Whether it keeps `stop.evaluations` itself, to the call."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    # The start

    def restore(self, state: Arrays) -> None:
        """Take over what `save` gave to a checkpoint."""

    def file_names(self) -> list[str]:
        """Of the files that `report` is sure to write."""
        return []

    def begin(self, plan: Plan, fingerprint: str, resume: bool) -> None:
        """Once nothing can refuse the run any more."""

    def open(self, plan: Plan, watch: Watch) -> None:
        """Start the pool."""

    # The epochs

    def rations(self, plan: Plan, steps: int | None) -> Rations:
        """For an epoch of `steps` generations, or with None for a slice of time."""
        return Rations(steps, {})

    def with_pool(self, quotas: Quotas, find_cpus: FindCpus) -> Quotas:
        """Just before they are sent, since the run's CPUs change."""
        return quotas

    def record(self, statuses: Sequence[Status], reports: Sequence[list[Row]], before: Score) -> int:
        """After an epoch. `before` is the run's best until then. Counts the evaluations that took no call."""
        return 0

    @property
    def is_awaited(self) -> bool:
        """In the last epoch, some island had the pool make its calls."""
        return False

    def stop_reason(self, plan: Plan) -> str | None:
        return None

    def save(self) -> Arrays:
        return {}

    # Noise

    def is_noisy(self, plan: Plan) -> bool:
        """The search's scores are then lucky draws, and only `has_met` can tell that a target is met."""
        return False

    def test_target(self, plan: Plan, best: Scored) -> None:
        """After an epoch."""

    def has_met(self, target: float) -> bool:
        return False

    def settle(self, plan: Plan, best: Scored) -> None:
        """After the search, while the pool is open: choose the answer by repeated calls."""

    # The end

    def close(self) -> None:
        """End the pool, if it is open, and the calls in flight."""

    def finish(self, plan: Plan) -> None:
        """The run has come to an end by its rules, and `final_answer` will follow."""

    def evaluations(self, by_islands: int) -> int:
        """Of the whole run."""
        return by_islands

    def report(self, plan: Plan, best: Score, folder: RunFolder | None) -> dict[str, int]:
        """Write the tables of calls, and give the facts about them."""
        return {}

    # The answers

    def answer(self, best: Scored) -> Answer:
        """It takes nothing of a budget."""
        return self._problem.answer(best.solution)

    def final_answer(self, best: Scored, plan: Plan) -> Answer:
        """Only once, at the end, since it may take what was set aside for it."""
        return self.answer(best)

    def answer_to_compare(self, best: Scored) -> Answer | None:
        """Of a stored solution. A resume is refused if it is not as before, or by an `InputError`."""
        return self.answer(best)

    def is_rejection(self, best: Scored, answer: Answer) -> bool:
        """Some checks list an answer's faults instead of raising them."""
        return best.score.violation == 0 and not answer.feasible
