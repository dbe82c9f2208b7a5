"""What a resumed run makes of its folder: a checkpoint that still holds, and a result worth keeping."""

import math
from typing import NamedTuple

from skerry.islands.contracts.calling import CallingProblem
from skerry.islands.contracts.island import Scored
from skerry.islands.contracts.problem import Answer, Problem
from skerry.islands.support.errors import InputError
from skerry.orchestrator.calls.run_calls import RunCalls
from skerry.orchestrator.calls.runners import call_here
from skerry.orchestrator.calls.user_calls import UserCalls
from skerry.orchestrator.output.result import Result, logs
from skerry.orchestrator.state.progress import Progress

_RELATIVE_TOLERANCE = 1e-9
_ABSOLUTE_TOLERANCE = 1e-12


class _Figures(NamedTuple):
    objective: float
    feasible: bool

    @classmethod
    def of(cls, answer: Answer | Result) -> "_Figures":
        return cls(answer.objective, bool(answer.feasible))

    def agree_with(self, other: "_Figures") -> bool:
        return self.feasible == other.feasible and math.isclose(
            self.objective, other.objective, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE
        )

    def __str__(self) -> str:
        if self.feasible:
            return f"{self.objective:.12g}"
        return f"{self.objective:.12g} (not feasible)"


def change_in_result(problem: Problem, result: Result) -> str | None:
    """As `change_in_score`, for a result that is to stand without the help of a checkpoint."""
    try:
        if isinstance(problem, CallingProblem):
            problem.confirm_result(result.objective, result.solution, result.facts, call_here)
    except InputError as error:
        return str(error)
    except Exception as error:
        raise _failing(error) from error
    return None


def _failing(error: Exception) -> InputError:
    """A function may fail only for a while, so not even a job gives up its stored work for that."""
    return InputError(
        f"the run cannot go on, since its best solution fails now. Mend that, or start a new run: {error}"
    )


def change_in_score(calls: RunCalls, progress: Progress, result: Result | None) -> str | None:
    """Says how the stored best solution scores now, if that differs from before."""
    best = progress.held
    if best is None or not math.isfinite(best.score.cost):
        return None
    try:
        answer = calls.answer_to_compare(best)
        if answer is None:
            return None
        now = _Figures.of(answer)
        before = _figures_before(progress, best, answer, result)
        if before is None or now.agree_with(before):
            return None
    except InputError as error:
        return str(error)
    except Exception as error:
        if isinstance(calls, UserCalls):
            raise _failing(error) from error
        return f"its best solution does not pass the check now ({error})"
    return f"its best solution scored {before}, but scores {now} now"


def _figures_before(progress: Progress, best: Scored, now: Answer, result: Result | None) -> _Figures | None:
    """A search's own score may hold penalties or rounding, so an earlier check is the measure."""
    match progress.position.checked:
        case [cost, objective, feasible] if cost == best.score.cost:
            return _Figures(objective, bool(feasible))
    if result and result.solution == now.solution:
        return _Figures.of(result)
    return None


def result_to_beat(earlier: Result | None, checkpoint: Progress | None) -> Result | None:
    """A stored result that its checkpoint does not account for gives way to no worse one."""
    if earlier is None or checkpoint is None:
        return earlier
    may_stand_in = earlier.stop_reason == "error"  # For a solution that the check rejected.
    is_of_that_epoch = logs(earlier)["history"]["seconds"].equals(checkpoint.history.table()["seconds"])
    if is_of_that_epoch and not may_stand_in:
        return None
    return earlier


def is_better(result: Result, other: Result) -> bool:
    if result.feasible != other.feasible:
        return result.feasible
    if _Figures.of(result).agree_with(_Figures.of(other)) or not result.feasible:
        return False
    return (result.objective > other.objective) == result.maximise
