"""The calls of a user's function in one run: their budget, their pool and their journal."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from skerry.islands.contracts.calling import CallingProblem, Spending, Trial, repeats_within
from skerry.islands.contracts.calls import NO_ISLAND, NO_QUOTA, Row
from skerry.islands.contracts.island import Arrays, Score, Scored, Status
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Answer
from skerry.islands.support.errors import RunError
from skerry.islands.support.storing import packed, unpacked
from skerry.orchestrator.calls.budget import Budget
from skerry.orchestrator.calls.journal import claim_journal
from skerry.orchestrator.calls.memory import Memory
from skerry.orchestrator.calls.repeats import Asker, Repeats, calls_to_settle, calls_to_test_a_target
from skerry.orchestrator.calls.run_calls import FindCpus, Quotas, Rations, RunCalls
from skerry.orchestrator.calls.runners import call_here
from skerry.orchestrator.calls.service import CallService, PoolAccess
from skerry.orchestrator.calls.tables import tally, write_calls
from skerry.orchestrator.cluster.backend import Watch
from skerry.orchestrator.output.folder import RunFolder
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.settings.run_settings import Settings
from skerry.orchestrator.state.progress import signed

_ANY_NUMBER_OF_STEPS = 2**62
_MOST_IDLE_EPOCHS = 100


@dataclass
class _Notes:
    """What a checkpoint stores beside the budget."""

    memory: Memory = field(default_factory=Memory)
    repeats: Repeats = field(default_factory=Repeats)


_NOTES = ("memory.", "repeats.")


class UserCalls(RunCalls):
    has_a_budget = True
    _problem: CallingProblem

    def __init__(
        self, problem: CallingProblem, settings: Settings, context: RunContext, folder: Path
    ) -> None:
        super().__init__(problem)
        self._most = settings.stop.evaluations
        self._stop = settings.stop
        self._is_logged = settings.output.calls
        self._context = context
        self._journal = folder.absolute() / "calls.jsonl"
        self._budget = Budget.after([])
        self._memory = Memory()
        self._repeats = Repeats()
        self._spending = Spending()
        self._pool: PoolAccess | None = None
        self._service: CallService | None = None
        self._is_awaited = False
        self._confirmed: tuple[Arrays, Answer] | None = None

    def restore(self, state: Arrays) -> None:
        self._budget = unpacked(Budget, {name: state[name] for name in state if not name.startswith(_NOTES)})
        notes = unpacked(_Notes, {name: state[name] for name in state if name.startswith(_NOTES)})
        self._memory = notes.memory
        self._repeats = notes.repeats

    def file_names(self) -> list[str]:
        return ["calls.parquet"] if self._is_logged else []

    def begin(self, plan: Plan, fingerprint: str, resume: bool) -> None:
        self._spending = self._problem.spending(plan)
        if not self._budget.spent:
            self._budget = Budget.after([0] * plan.islands)
        claim_journal(self._journal, fingerprint, plan, resume, self._problem.as_stored)

    def open(self, plan: Plan, watch: Watch) -> None:
        backend = self._context.backend
        if backend.one_machine:
            # Threads may yet take the place of a Ray that fails to start.
            backend.await_start(watch)
        callee = self._problem.callee(plan)
        say = self._context.display.say
        self._service = CallService(backend, callee, self._journal, self._is_logged, plan.islands, say)

    def rations(self, plan: Plan, steps: int | None) -> Rations:
        spending = self._problem.spending(plan)
        weights = self._budget.weights(spending.shares)
        goes_by_shares = bool(spending.shares) and steps is not None
        quotas = [NO_QUOTA] * plan.islands
        if self._most or goes_by_shares:
            total = plan.islands * plan.interval * plan.population
            quotas = self._budget.allot(total, weights, spending.ahead, self._limit(plan), spending.starts)
        if steps is None:
            pairs = zip(quotas, weights.tolist(), strict=True)
            quotas = [quota._replace(weight=weight) for quota, weight in pairs]
        quotas = [quota._replace(news=self._memory.news_for(island)) for island, quota in enumerate(quotas)]
        if goes_by_shares:
            steps = _ANY_NUMBER_OF_STEPS
        return Rations(steps, dict(enumerate(quotas)))

    def _limit(self, plan: Plan) -> int | None:
        """What the islands may count in all."""
        if self._most is None:
            return None
        closing = self._problem.spending(plan).closing_evaluations
        if self.is_noisy(plan):  # A resumed run may have another budget.
            closing = repeats_within(self._most, plan.islands)
        return self._most + self._budget.shared - self._budget.checks - closing

    def with_pool(self, quotas: Quotas, find_cpus: FindCpus) -> Quotas:
        if self._service is None:
            return quotas
        self._pool = self._service.access(find_cpus(self._is_awaited))
        return {island: quota._replace(pool=self._pool) for island, quota in quotas.items()}

    def record(self, statuses: Sequence[Status], reports: Sequence[list[Row]], before: Score) -> int:
        spending = self._spending
        shared = 0
        if spending.remembers:
            repeated = self._memory.note(reports)
            shared = repeated if spending.shares_calls else 0
        if spending.recent:
            self._repeats.note(reports, spending.recent)
        self._budget.record(statuses, before, shared)
        self._is_awaited = any(status.is_waiting for status in statuses)
        return shared

    @property
    def is_awaited(self) -> bool:
        return self._is_awaited

    def stop_reason(self, plan: Plan) -> str | None:
        limit = self._limit(plan)
        if limit is not None and sum(self._budget.spent) >= limit:
            return "evaluations"
        points = self._problem.spending(plan).points
        if points is not None and len(self._memory.asked) >= points:
            return "converged"
        # Islands that remember every cost may run out of new candidates before the budget does.
        if limit is not None and self._budget.idle >= _MOST_IDLE_EPOCHS:
            return "converged"
        return None

    def save(self) -> Arrays:
        return packed(self._budget) | packed(_Notes(self._memory, self._repeats))

    def is_noisy(self, plan: Plan) -> bool:
        return self._problem.spending(plan).recent > 0

    def test_target(self, plan: Plan, best: Scored) -> None:
        """Once a draw has met it, and again whenever the search has doubled its calls."""
        if self._stop.target is None or not self.is_noisy(plan):
            return
        target = signed(self._stop.target, self._problem.maximise)
        spent = sum(self._budget.spent)
        if best.score.violation or best.score.cost > target or spent < 2 * self._repeats.tested_at:
            return
        calls = calls_to_test_a_target(spent)
        limit = self._limit(plan)
        if limit is None or sum(self._budget.granted) + calls <= limit:
            self._repeats.tested_at = spent
            if self._try(best, calls, target):
                self._repeats.met = target

    def has_met(self, target: float) -> bool:
        return self._repeats.met is not None and self._repeats.met <= target

    def settle(self, plan: Plan, best: Scored) -> None:
        if not self.is_noisy(plan) or self._repeats.answer:
            return
        spent = sum(self._budget.spent)
        calls = calls_to_settle(spent)
        if self._most:
            left = self._most - self._budget.checks - max(spent, sum(self._budget.granted))
            calls = left if self.stop_reason(plan) == "evaluations" else min(calls, left)
        for island in range(plan.islands):
            self._access().withdraw(island)
        self._try(best, calls, None)

    def _access(self) -> PoolAccess:
        """A resumed run may have had no epoch."""
        if self._pool is None:
            assert self._service
            cpus = self._context.expected_cpus() if self._context.backend.one_machine else 1
            self._pool = self._service.access([None] * cpus)
        return self._pool

    def _try(self, best: Scored, calls: int, target: float | None) -> bool:
        repeats = self._repeats
        asker = Asker(self._access(), self._context, self._stop.seconds)
        trial = Trial(calls, repeats.next_number, asker.ask, target)
        answer = self._problem.repeated_answer(best, repeats.recent, trial)
        self._budget.checks += asker.made
        repeats.next_number += calls
        if answer:
            repeats.answer = asdict(answer)
        return answer is not None

    def close(self) -> None:
        service = self._service
        self._service = None
        if service:
            spent = self._budget.spent
            begun = service.close()
            begun.pop(NO_ISLAND, None)
            self._budget.unused = sum(max(0, end - spent[island]) for island, end in begun.items())

    def finish(self, plan: Plan) -> None:
        if not self.is_noisy(plan):
            self._budget.checks += self._problem.spending(plan).closing_evaluations
        self._budget.idle = 0  # Other stop rules may extend the run.

    def evaluations(self, by_islands: int) -> int:
        return self._budget.evaluations

    def report(self, plan: Plan, best: Score, folder: RunFolder | None) -> dict[str, int]:
        journal = self._journal
        callee = self._problem.callee(plan)
        failures, has_outputs = tally(journal)
        if folder and failures:
            folder.write("failures.parquet", lambda path: write_calls(path, journal, callee, True))
        if folder and (self._is_logged or has_outputs):
            folder.write("calls.parquet", lambda path: write_calls(path, journal, callee, False))
        if failures and best.violation == math.inf:
            raise RunError(f"all {len(failures)} calls failed. The last time, {failures[-1]}")
        if callee.skips_failures:
            return {"failed_evaluations": len(failures)}
        return {}

    def answer(self, best: Scored) -> Answer:
        if settled := self._repeats.settled:
            return settled
        # A finished run that is opened again must not go back to the search's lucky value.
        if self._confirmed and self._confirmed[0] is best.solution:
            return self._confirmed[1]
        return self._problem.trusted_answer(best)

    def final_answer(self, best: Scored, plan: Plan) -> Answer:
        spending = self._problem.spending(plan)
        if self.is_noisy(plan) or (self._most and not spending.closing_evaluations):
            answer = self.answer(best)
        else:
            answer = self._problem.fresh_answer(best, call_here)
        if self._most and sum(spending.starts or ()) > self._most - spending.closing_evaluations:
            answer = answer.warned(
                f"stop.evaluations={self._most} is too few to score all the initial points"
            )
        return answer

    def answer_to_compare(self, best: Scored) -> None:
        """A function may be noisy, so the problem makes the comparison itself."""
        if answer := self._problem.confirmed_answer(best, call_here):
            self._confirmed = (best.solution, answer)

    def is_rejection(self, best: Scored, answer: Answer) -> bool:
        """A noisy function may well find a violation that the search did not."""
        return False
