"""The driver's side of the pool: starts it, tells it the run's CPUs, and ends it."""

import contextlib
import functools
import itertools
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from skerry.islands.contracts.calls import Call, Callee, Outcome
from skerry.islands.contracts.plan import most_actors
from skerry.orchestrator.calls.journal import run_of
from skerry.orchestrator.calls.notices import NoticeReader
from skerry.orchestrator.calls.pool import CallPool
from skerry.orchestrator.calls.relay import prints_sent
from skerry.orchestrator.calls.runners import existing, runner_maker
from skerry.orchestrator.cluster.backend import ActorLost, Backend, Node, Say

_SPARE_THREADS = 4
_CPUS_TO_GROW_TO = 16
_MOST_RUNNERS_LOST_ON_A_NODE = 3


@dataclass(frozen=True)
class PoolAccess:
    """What an island gets as `Quota.pool`."""

    pool: Any
    is_logged: bool
    has_outcomes: bool
    cpus: Mapping[str, int]
    runners: Mapping[str, Any]
    """Both by the runner's name. They go with each request, in case the pool was made anew."""
    drivers_folder: Path | None
    """None where the islands are the driver's own threads."""

    def run(self, island: int, upcoming: Sequence[Call], wanted: int, seconds: float) -> list[Outcome]:
        return self.pool.run(island, upcoming, wanted, seconds, self.cpus, self.runners)

    def record(self, call: Call, outcome: Outcome) -> None:
        self.pool.record(call, outcome)

    def withdraw(self, island: int) -> None:
        """Its calls that have not begun."""
        self.run(island, [], 0, 0.0)

    def begun(self, island: int) -> int:
        return self.pool.begun(island)

    @contextlib.contextmanager
    def as_on_the_driver(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            if self.drivers_folder:
                stack.enter_context(prints_sent(self.pool.show))
            if folder := existing(self.drivers_folder):
                with contextlib.suppress(FileNotFoundError):  # This process's own folder may be gone.
                    stack.callback(os.chdir, Path.cwd())
                os.chdir(folder)
            yield


@dataclass(frozen=True)
class _Runner:
    service: Any
    node: Node
    cpus: int


class CallService:
    """The pool lives on the driver's node, where the journal is. It starts no process until one is needed."""

    def __init__(
        self, backend: Backend, callee: Callee, journal: Path, is_logged: bool, islands: int, say: Say
    ) -> None:
        self._backend = backend
        self._is_logged = is_logged
        self._say = say
        # An actor's working folder is that of its node.
        self._journal = journal.absolute()
        self._folder = Path.cwd() if backend.has_processes else None
        self._make_runner = runner_maker(callee, backend.has_processes, self._folder)
        self._notices = None
        notices = None
        if backend.has_processes:
            notices = self._journal.with_suffix(".notices")
            self._notices = NoticeReader(notices)
        make_pool = functools.partial(
            CallPool,
            self._make_runner,
            self._journal,
            run_of(self._journal),
            notices,
            callee.skips_failures,
            is_logged,
        )
        # Ray starts a thread for every caller at once, and islands that share an actor call in turn.
        callers = min(islands, most_actors(max(backend.expected_cpus(), _CPUS_TO_GROW_TO)))
        self._pool = backend.start_service(make_pool, "calls", callers + _SPARE_THREADS)
        self._runners: dict[str, _Runner] = {}
        self._losses = Counter[Node]()
        self._numbers = itertools.count()

    def access(self, nodes: Sequence[Node | None]) -> PoolAccess:
        """`nodes` has an entry for each of the run's CPUs; None is the driver's own machine."""
        for name in [name for name, runner in self._runners.items() if runner.node not in nodes]:
            self._stop_runner(name)
        self._clear_lost_runners()
        cpus: dict[str, int] = {}
        for node, count in Counter(nodes).items():
            if node:
                cpus |= self._runners_on(node, count)
            else:
                cpus[""] = count
        services = {name: runner.service for name, runner in self._runners.items()}
        return PoolAccess(self._pool, self._is_logged, self._journal.exists(), cpus, services, self._folder)

    def _runners_on(self, node: Node, count: int) -> dict[str, int]:
        """The CPUs of each. A runner has threads only for its own, so further CPUs get another runner."""
        cpus = {}
        for name, runner in self._runners.items():
            if runner.node == node:
                cpus[name] = min(runner.cpus, count)
                count -= cpus[name]
        if count and self._losses[node] < _MOST_RUNNERS_LOST_ON_A_NODE:
            name = f"runner-{next(self._numbers)}"
            make = functools.partial(self._make_runner, self._pool.show)
            self._runners[name] = _Runner(
                self._backend.start_service(make, name, count + 1, node), node, count
            )
            cpus[name] = count
        return cpus

    def _clear_lost_runners(self, goes_on: bool = True) -> None:
        if not self._notices:
            return
        self._notices.catch_up()
        for name in [name for name in self._runners if name in self._notices.lost_runners]:
            node = self._runners[name].node
            self._stop_runner(name)
            self._losses[node] += 1
            sequel = "Starting another."
            if self._losses[node] >= _MOST_RUNNERS_LOST_ON_A_NODE or not goes_on:
                sequel = "Its calls are made elsewhere. See the node's logs, and its limit on processes."
            cause = self._notices.lost_runners[name].rstrip(".")
            self._say(f"The process that runs calls on node {node.name} was lost ({cause}). {sequel}")

    def _stop_runner(self, name: str) -> None:
        """Its processes end themselves once it has gone, and the pool hands their calls to others."""
        self._backend.stop_services([self._runners.pop(name).service])

    def close(self) -> dict[int, int]:
        """As `CallPool.close`."""
        begun: dict[int, int] = {}
        try:
            with contextlib.suppress(ActorLost):
                begun = self._pool.close() or {}
            self._clear_lost_runners(goes_on=False)
            runners = [self._runners.pop(name).service for name in list(self._runners)]
            self._backend.stop_services([*runners, self._pool], busy=False)
        finally:
            if self._notices:
                self._notices.close()
        return begun
