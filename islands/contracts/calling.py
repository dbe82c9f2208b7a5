"""What the orchestrator asks of a problem whose costs come from a user's function, which may be dear."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from skerry.islands.contracts.calls import Call, Callee, CallHere, Outcome, Row
from skerry.islands.contracts.island import Scored
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Answer, Problem


@dataclass(frozen=True)
class Spending:
    """How a plan spends its evaluations. It is stored within the plan's method."""

    shares: list[float] | None = None
    """Each island's usual part of an epoch's islands × interval × population evaluations. It then moves."""
    ahead: int = 0
    """Calls that an island may start beyond its quota, so that CPUs stay busy between epochs."""
    closing_evaluations: int = 0
    """What checking the answer takes of the budget."""
    starts: list[int] | None = None
    """The calls that each island needs for its starting points. They come before all others."""
    remembers: bool = False
    """Islands answer a known point without a call. They report each call, with a key under `asked`."""
    shares_calls: bool = False
    """The pool also makes only one call for all that have the same key, and only one is paid for."""
    reports_genes: bool = False
    """Those reports also hold the genes, for islands that model all calls."""
    points: int | None = None
    """How many there are left to ask about at the start, if a run that remembers could reach them all."""
    recent: int = 0
    """For a noisy function, how many of the latest calls are kept to choose the answer from."""


_MOST_REPEATS = 2000
FEWEST_REPEATS = 2  # For a standard error.


def repeats_within(budget: int, islands: int) -> int:
    """The calls that are set aside for the answer of a noisy function."""
    if budget - islands < FEWEST_REPEATS:
        return 0
    return min(max(budget // 4, FEWEST_REPEATS), _MOST_REPEATS, budget - islands)


class Trial(NamedTuple):
    """Calls with which to choose the answer of a noisy function, and to measure it."""

    calls: int
    first_number: int
    """Those of all of a run's trials are numbered in a row."""
    ask: Callable[[Sequence[Call], float], list[Outcome]]
    """Makes calls side by side. Gives the first ones, as far as they end in that share of the time left."""
    target: float | None = None
    """A cost. With it, only an answer that is shown to meet it is wanted."""


class CallingProblem(Problem):
    """Its islands obey `Epoch.quota`, and may hand their calls to the pool in it."""

    @abstractmethod
    def spending(self, plan: Plan) -> Spending: ...

    @abstractmethod
    def callee(self, plan: Plan) -> Callee:
        """The work behind its islands' calls."""

    @abstractmethod
    def trusted_answer(self, best: Scored) -> Answer:
        """By the search's own score, without a call."""

    @abstractmethod
    def fresh_answer(self, best: Scored, call_here: CallHere) -> Answer:
        """Checked by one call."""

    @abstractmethod
    def confirmed_answer(self, best: Scored, call_here: CallHere) -> Answer | None:
        """Of a stored solution, by calls outside any budget, or None if they give none.

        Raises an `InputError` if they show that the function has changed.
        """

    @abstractmethod
    def confirm_result(
        self, objective: float, solution: dict[str, Any], facts: dict[str, Any], call_here: CallHere
    ) -> None:
        """Likewise, for a result that has no checkpoint."""

    @abstractmethod
    def repeated_answer(self, best: Scored, recent: Sequence[Row], trial: Trial) -> Answer | None:
        """Of a noisy function, by the mean of fresh calls. None if the trial gives none."""
