"""Runs jobs side by side, each on CPUs that no other job has."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import TypeVar

Outcome = TypeVar("Outcome")
_SECONDS_BETWEEN_COUNTS = 2.0
# Those that have given their CPUs back count too, so that a slow disk cannot pile them up.
_MOST_JOBS_PER_CPU = 2


@dataclass
class _Holding:
    cpus: int
    is_timed: bool
    only_writes: bool = False


class Jobs:
    """A job gets all its CPUs at once, in the order of submission, so none can wait for another's."""

    def __init__(self) -> None:
        self._held: dict[threading.Thread, _Holding] = {}
        """The CPUs of each job that has not ended."""
        self._change = threading.Condition()

    def submit(
        self, job: Callable[[], Outcome], cpus: int, capacity: Callable[[], int], is_timed: bool = False
    ) -> "Future[Outcome]":
        """Returns when a CPU is free again, so that preparing the next job takes none from a timed one."""
        future: Future[Outcome] = Future()

        def work() -> None:
            try:
                future.set_result(job())
            except BaseException as error:
                future.set_exception(error)
            with self._change:
                del self._held[thread]
                self._change.notify_all()

        thread = threading.Thread(target=work, name="skerry-job", daemon=True)
        with self._change:
            self._wait_for(lambda: self._has_room(cpus, capacity(), is_timed))
            self._held[thread] = _Holding(cpus, is_timed)
            thread.start()
            self._wait_for(lambda: self._has_room(1, capacity(), is_timed=False))
        return future

    def release_cpus(self) -> None:
        """For a job to call once it only writes its outputs. The next one may then begin."""
        with self._change:
            if threading.current_thread() in self._held:
                self._held[threading.current_thread()].only_writes = True
                self._change.notify_all()

    def _has_room(self, cpus: int, capacity: int, is_timed: bool) -> bool:
        if not self._held:
            return True
        is_crowded = len(self._held) >= _MOST_JOBS_PER_CPU * capacity
        holdings = list(self._held.values())
        # Writing would take CPU time from a timed job.
        if not (is_timed or any(holding.is_timed for holding in holdings)):
            holdings = [holding for holding in holdings if not holding.only_writes]
        return sum(holding.cpus for holding in holdings) + cpus <= capacity and not is_crowded

    def _wait_for(self, holds: Callable[[], bool]) -> None:
        """A cluster may grow while no job ends."""
        while not holds():
            self._change.wait(_SECONDS_BETWEEN_COUNTS)
