"""For `cluster=auto`: threads do the work until the private Ray has started, or where it cannot start."""

import time
from collections.abc import Callable, Collection
from contextlib import AbstractContextManager
from typing import Any, cast

from skerry.orchestrator.cluster.backend import Backend, Future, Say, Watch, unwatched
from skerry.orchestrator.cluster.embedded import RayUnavailable
from skerry.orchestrator.cluster.ray_backend import RayBackend

# Starting Ray takes CPU time from the search, which a shorter one would not get back.
_SECONDS_BEFORE_RAY = 2.0


class _Either:
    """Ray starts while a run is prepared, so the run has its back end before the choice is made."""

    def __init__(self, ray: RayBackend, threads: Backend, say: Say) -> None:
        self._chosen: Backend = ray
        self._ray = ray
        self._threads = threads
        self._say = say
        self._is_provisional = False
        """The threads only stand in until Ray is there."""
        self._first_epoch_at: float | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._chosen, name)

    @property
    def name(self) -> str:
        return "auto" if self._is_provisional else self._chosen.name

    @property
    def has_processes(self) -> bool:
        """Now or later."""
        return self._is_provisional or self._chosen.has_processes

    def deadline(self, seconds_left: Callable[[], float]) -> AbstractContextManager[None]:
        return self._ray.deadline(seconds_left)

    def start(self, may_be_short: bool = False) -> None:
        if may_be_short:
            self._is_provisional = True
            self._chosen = self._threads
        self._chosen.start()

    def await_start(self, watch: Watch = unwatched) -> None:
        try:
            self._chosen.await_start(watch)
        except RayUnavailable as failure:
            self._chosen = self._threads
            self._threads.start()
            self._say(f"Ray did not start ({failure.reason}), so threads will do the work.")

    def wait_any(self, futures: Collection[Future], watch: Watch) -> list[Future]:
        def watch_the_time() -> None:
            watch()
            self._start_ray_if_due()

        self._start_ray_if_due()
        return self._chosen.wait_any(futures, watch_the_time)

    def _start_ray_if_due(self) -> None:
        self._first_epoch_at = self._first_epoch_at or time.monotonic()
        if self._is_provisional and time.monotonic() >= self._first_epoch_at + _SECONDS_BEFORE_RAY:
            self._ray.start()

    @property
    def may_leave_threads(self) -> bool:
        return self._is_provisional and self._ray.has_tried_to_start

    def leave_threads(self) -> None:
        if self.may_leave_threads:
            self._is_provisional = False
            self._chosen = self._ray

    def close(self) -> None:
        self._ray.close()
        self._threads.close()


def with_fallback(ray: RayBackend, threads: Backend, say: Say) -> Backend:
    return cast(Backend, _Either(ray, threads, say))
