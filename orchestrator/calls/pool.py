"""One queue of calls for all islands, with a thread for each CPU that takes the most urgent."""

import threading
import time
import weakref
from collections import Counter, deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from skerry.islands.contracts.calls import Call, Outcome
from skerry.islands.support.errors import RunError
from skerry.orchestrator.calls.journal import Journal, has_outputs
from skerry.orchestrator.calls.notices import NoticeWriter
from skerry.orchestrator.calls.relay import Send
from skerry.orchestrator.cluster.backend import ActorLost

_SECONDS_WORTH_KEEPING = 0.002
_MOST_EARLY_FAILURES = 40


@dataclass(eq=False)
class _Job:
    call: Call
    outcome: Outcome | None = None
    is_begun: bool = False
    finished: threading.Event = field(default_factory=threading.Event)


class CallPool:
    """Every method may be called from any thread. Runners are known by name; "" is this node's own."""

    def __init__(
        self,
        make_runner: Callable[[Send | None], Any],
        journal: Path,
        run: str,
        notices: Path | None,
        skips_failures: bool,
        keeps_all: bool,
    ) -> None:
        self._notices = NoticeWriter(notices)
        send = self.show if notices else None
        self._runners = {"": make_runner(send)}
        self._journal = Journal(journal, run)
        self._skips_failures = skips_failures
        self._keeps_all = keeps_all
        self._lock = threading.Condition()
        self._jobs: dict[int, dict[str, _Job]] = {}
        # Islands that ask for the same call share its job.
        self._live = weakref.WeakValueDictionary[str, _Job]()
        self._queues: dict[int, deque[_Job]] = {}
        self._cpus = Counter[str]()
        self._threads = Counter[str]()
        self._lost: set[str] = set()
        self._begun = Counter[int]()
        self._early_failures = 0
        self._end: Exception | None = None

    def run(
        self,
        island: int,
        upcoming: Sequence[Call],
        wanted: int,
        seconds: float,
        cpus: Mapping[str, int],
        runners: Mapping[str, Any],
    ) -> list[Outcome]:
        """As `Calls.run`, with the CPUs and the runner of each node."""
        deadline = time.monotonic() + seconds
        with self._lock:
            if self._end:
                raise self._end
            self._cpus = Counter({name: count for name, count in cpus.items() if name not in self._lost})
            self._runners |= runners
            jobs = [self._job_for(call) for call in upcoming]
            self._jobs[island] = {job.call.key: job for job in jobs}
            self._queues[island] = deque(job for job in jobs if not (job.is_begun or job.outcome))
            self._wake()
        return self._leading_outcomes(jobs[:wanted], deadline)

    def _job_for(self, call: Call) -> _Job:
        job = self._live.get(call.key)
        if job is None:
            job = _Job(call, self._journal.find(call.key))
            self._live[call.key] = job
        if job.call.island == call.island or not job.is_begun:
            job.call = call
        return job

    def _leading_outcomes(self, jobs: list[_Job], deadline: float) -> list[Outcome]:
        outcomes = []
        for job in jobs:
            if not job.outcome:
                job.finished.wait(min(max(deadline - time.monotonic(), 0), threading.TIMEOUT_MAX))
            if self._end:
                raise self._end
            if not job.outcome:
                break
            outcomes.append(job.outcome)
        return outcomes

    def record(self, call: Call, outcome: Outcome) -> None:
        with self._lock:
            self._keeps_all |= has_outputs(outcome.rows)
            if not self._end:
                self._journal.add(call, outcome)

    def begun(self, island: int) -> int:
        """The number after that of its last call that was begun."""
        with self._lock:
            return self._begun[island]

    def show(self, text: str) -> None:
        """Pass what the user's code has printed to the driver."""
        self._notices.printed(text)

    def _wake(self) -> None:
        """If all nodes have been lost, one CPU here keeps the islands going until the driver notices."""
        if any(self._queues.values()):
            self._cpus = +self._cpus or Counter({"": 1})
            for name in (self._cpus - self._threads).elements():
                self._threads[name] += 1
                threading.Thread(target=self._work, args=[name], name="skerry-calls", daemon=True).start()
        self._lock.notify_all()

    def _next_job(self, name: str) -> _Job | None:
        with self._lock:
            while not self._end and self._threads[name] <= self._cpus[name]:
                if queues := [queue for queue in self._queues.values() if queue]:
                    job = max(queues, key=lambda queue: queue[0].call.priority).popleft()
                    if job.is_begun:
                        continue
                    job.is_begun = True
                    call = job.call
                    # Its point may have been called while it waited.
                    if outcome := self._journal.find(call.point):
                        job.outcome = outcome
                        job.finished.set()
                        continue
                    self._begun[call.island] = max(self._begun[call.island], call.number + call.size)
                    return job
                self._lock.wait()
            self._threads[name] -= 1
            return None

    def _work(self, name: str) -> None:
        while job := self._next_job(name):
            try:
                self._finish(job, self._runners[name].run(job.call))
            except ActorLost as loss:
                self._notices.lost(name, str(loss))
                with self._lock:
                    job.is_begun = False
                    self._cpus[name] = 0
                    self._lost.add(name)
                    self._queues[job.call.island].appendleft(job)
                    self._wake()
            except RunError as error:
                self._stop(error)
            except BaseException as error:
                self._stop(RunError(f"a call could not be made: {error!r}"))

    def _finish(self, job: _Job, outcome: Outcome) -> None:
        errors = [row["error"] for row in outcome.rows if "error" in row]
        with self._lock:
            if self._end:
                return
            if errors and not self._skips_failures:
                self._stop(RunError(errors[0]))
                return
            is_telling = errors or not self._journal.has_success
            self._keeps_all |= has_outputs(outcome.rows)
            if is_telling or self._keeps_all or job.call.is_kept or outcome.seconds >= _SECONDS_WORTH_KEEPING:
                self._journal.add(job.call, outcome)
            if not self._journal.has_success:
                self._early_failures += len(errors)
                if self._early_failures >= _MOST_EARLY_FAILURES:
                    # Under the lock, so that no other thread counts on.
                    failed = f"the first {self._early_failures} calls all failed"
                    self._stop(RunError(f"{failed}. The last time, {errors[0]}"))
                    return
            job.outcome = outcome
            job.finished.set()

    def _stop(self, reason: Exception) -> None:
        with self._lock:
            self._end = self._end or reason
            for jobs in self._jobs.values():
                for job in jobs.values():
                    job.finished.set()
            self._lock.notify_all()

    def close(self) -> dict[int, int]:
        """Ends the calls in flight. Gives for each island the number after its last call that was begun."""
        self._stop(RunError("the run has ended"))
        self._runners[""].close()
        self._journal.close()
        return dict(self._begun)
