"""What a run is given by whoever starts it."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from skerry.orchestrator.cluster.backend import Backend
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.runtime.display import Display
from skerry.orchestrator.runtime.interruption import Interruption


@dataclass(frozen=True)
class RunContext:
    backend: Backend
    clock: Clock
    display: Display
    interruption: Interruption
    cpus: int | None = None
    """A job's share in a sweep or a batch. None is all of the back end's, however they change."""
    callback: Callable[[Any], object] | None = None
    opened_files: frozenset[str] = frozenset()
    """While the instance was read."""
    release_cpus: Callable[[], None] | None = None
    """Called once the answer is checked, so that the next job need not wait for this one's outputs."""

    @property
    def is_job(self) -> bool:
        return self.cpus is not None

    def allowed_cpus(self) -> int:
        """Those that the cluster has for this run now."""
        present = self.backend.cpus()
        return min(self.cpus or present, present)

    def expected_cpus(self) -> int:
        """What the run is sized for."""
        return self.cpus or self.backend.expected_cpus()

    def await_backend(self) -> None:
        """Before jobs start their clocks."""

        def watch() -> None:
            if self.interruption.signal:
                raise KeyboardInterrupt

        self.backend.await_start(watch)

    @contextlib.contextmanager
    def off_a_jobs_clock(self) -> Iterator[None]:
        """For start-up that all jobs share, which would otherwise handicap the first."""
        before = self.clock.seconds()
        yield
        if self.is_job:
            self.clock.add(before - self.clock.seconds())
