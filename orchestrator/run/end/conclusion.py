"""Makes a checked result of a run's progress, and has it written unless a better one is stored."""

import contextlib
import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

from skerry.islands.contracts.island import Scored
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Answer, Problem
from skerry.islands.support.errors import RunError
from skerry.orchestrator.calls.run_calls import RunCalls
from skerry.orchestrator.output.result import Result
from skerry.orchestrator.output.tables import exported_tables
from skerry.orchestrator.run.end.checking import Checker, Verdict
from skerry.orchestrator.run.end.outputs import Outputs
from skerry.orchestrator.run.resumption import is_better
from skerry.orchestrator.run.subject import Subject, with_warnings
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.state.progress import Progress

_KEPT = "the resumed search has not reached the result that was stored before, so that one is kept"


@dataclass(frozen=True)
class Conclusion:
    subject: Subject
    plan: Plan
    calls: RunCalls
    checker: Checker
    clock: Clock
    outputs: Outputs | None
    """None for a run without a folder."""
    to_beat: Result | None
    """A stored result that gives way to no worse one."""

    def conclude(
        self, progress: Progress, reason: str, release_cpus: Callable[[], None] | None = None
    ) -> Result:
        """The check may call a user's function, so it still needs the run's CPUs."""
        result, verdict = self._checked(progress, reason, self._final_check(progress, reason))
        if release_cpus:
            release_cpus()
        return self._written(result, verdict, progress)

    def repeat(self, progress: Progress) -> Result:
        """For a resumed run that had finished already."""
        position = progress.position
        result, verdict = self._checked(progress, str(position.stop_reason), self.calls.answer)
        return self._written(replace(result, seconds=position.seconds), verdict, progress)

    def write_early(self, progress: Progress) -> None:
        """`conclude` follows, and reports what fails."""
        if self.outputs:
            with contextlib.suppress(Exception):
                result, verdict = self._checked(progress, "interrupted", self.calls.answer)
                if not (self.to_beat and is_better(self.to_beat, result)):
                    self.outputs.write_in_haste(result, verdict.answer)

    def _final_check(self, progress: Progress, reason: str) -> Callable[[Scored], Answer]:
        """After a signal, a failure or an overdue call there is no waiting for a user's function."""
        if progress.position.stopped_under is None and reason != "callback":
            return self.calls.answer
        return functools.partial(self.calls.final_answer, plan=self.plan)

    def _checked(
        self, progress: Progress, reason: str, check: Callable[[Scored], Answer]
    ) -> tuple[Result, Verdict]:
        best = progress.held
        if best is None:
            raise KeyboardInterrupt
        plan = self.plan
        folder = self.outputs.folder if self.outputs else None
        about_calls = self.calls.report(plan, best.score, folder)
        verdict = self.checker.verdict(best, check)
        answer = verdict.answer
        result = self.subject.result(
            objective=answer.objective,
            feasible=bool(answer.feasible),
            seconds=self.clock.seconds(),
            stop_reason=reason,
            algorithm=plan.algorithm,
            facts=answer.facts | about_calls,
            evaluations=self.calls.evaluations(progress.position.evaluations),
            phases=progress.position.phases,
            sizes={"regions": plan.regions, "islands": plan.islands, "population": plan.population},
            solution=answer.solution,
            _history=progress.history.table(),
            _migrations=progress.migrations.table(),
        )
        result = with_warnings(result, progress.position.warnings)
        if verdict.rejection:
            result = with_warnings(replace(result, stop_reason="error"), [_rejected(verdict.rejection)])
        return result, verdict

    def _written(self, result: Result, verdict: Verdict, progress: Progress) -> Result:
        """A rejection is raised after the answer that stands in has been written."""
        where = ""
        if self.outputs:
            result = self._store(self.outputs, result, verdict.answer, progress)
            where = f"\nThat answer is in {self.outputs.folder.path}"
        else:
            result = with_exported_tables(result, self.subject.problem, verdict.answer)
        if verdict.rejection:
            raise RunError(_rejected(verdict.rejection) + where)
        return result

    def _store(self, outputs: Outputs, result: Result, answer: Answer, progress: Progress) -> Result:
        if not (self.to_beat and is_better(self.to_beat, result)):
            return outputs.write(result, answer, progress)
        # The earlier answer and its files stay. Only the account of how the run ended is new.
        kept = replace(self.to_beat, stop_reason=result.stop_reason, settings=result.settings)
        kept = with_warnings(kept, [_KEPT])
        outputs.folder.write_result(kept)
        return kept


def with_exported_tables(result: Result, problem: Problem, answer: Answer) -> Result:
    """Their failure must not cost the answer, which no folder holds."""
    try:
        return replace(result, _tables=exported_tables(problem.exports(answer)))
    except Exception as error:
        return with_warnings(result, [f"the result lacks its tables, since they failed with {error!r}"])


def _rejected(reason: str) -> str:
    return f"the final check rejected the best solution, so the answer is the last one that passed: {reason}"
