"""Workers as Ray actors, placed node by node so that none waits for a CPU that does not exist."""

import functools
import threading
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import cloudpickle

from skerry.islands.errors import InputError, RunError, require
from skerry.islands.problem import Search
from skerry.orchestrator.backends.actor import SkerryWorker, code_version
from skerry.orchestrator.backends.contract import POLL_SECONDS, Backend, Ticket, Watch, Worker, WorkerLost
from skerry.orchestrator.backends.sessions import Session

_TYPICAL_START_SECONDS = 5.5
_PATIENCE_SECONDS = 20
_SLOWEST_START_SECONDS = 180


@dataclass(eq=False)
class ActorWorker(Worker):
    handle: Any
    node_id: str
    node: str

    def call(self, method: str, *arguments: Any) -> Ticket:
        return self.handle.call.remote(method, *arguments)


class Actors(Backend):
    has_processes = True

    def __init__(self, session: Session, most_cpus: int | None) -> None:
        self.name, self.one_machine = session.name, session.embedded
        self._session, self._most_cpus = session, most_cpus
        self._patience = _SLOWEST_START_SECONDS if session.embedded else _PATIENCE_SECONDS
        self._connected: Future[None] = Future()
        self._closing, self._lock = threading.Event(), threading.RLock()
        self._thread: threading.Thread | None = None
        self._started_at = 0.0
        self._workers: list[ActorWorker] = []
        self._idle: list[ActorWorker] = []

    def start(self) -> None:
        with self._lock:
            if self._thread is None:
                self._started_at = time.monotonic()
                self._session.launch()
                # Away from the main thread, Ray leaves the signal handlers alone.
                self._thread = threading.Thread(target=self._keep_session, name="skerry-ray", daemon=True)
                self._thread.start()

    def _keep_session(self) -> None:
        try:
            self._session.connect()
        except BaseException as error:
            self._connected.set_exception(error)
            return
        self._connected.set_result(None)
        self._closing.wait()
        self._session.disconnect()

    def _ray(self, watch: Watch = lambda: None) -> Any:
        self.start()
        while not wait([self._connected], POLL_SECONDS).done:
            watch()
            require(
                time.monotonic() < self._started_at + self._patience,
                f"Ray gave no answer in {self._patience} s: check cluster.address and RAY_AUTH_TOKEN, "
                "and that `ray start` has run on this machine too",
            )
        self._connected.result()
        import ray

        return ray

    def seconds_to_start(self) -> float:
        return (
            0.0 if self._workers else max(1.0, self._started_at + _TYPICAL_START_SECONDS - time.monotonic())
        )

    def _capacity(self) -> dict[str, tuple[str, int]]:
        """For each live node, its address and the CPUs that are ours or free."""
        nodes = [node for node in self._ray().nodes() if node["Alive"]]
        from ray._private.state import available_resources_per_node

        free, ours = available_resources_per_node(), Counter(worker.node_id for worker in self._workers)
        capacity = {}
        for node in nodes:
            name, cpus = node["NodeID"], node["Resources"].get("CPU", 0)
            if not self.one_machine:
                cpus = min(cpus, free.get(name, {}).get("CPU", 0) + ours[name])
            capacity[name] = node["NodeManagerAddress"], int(cpus)
        return capacity

    def cpus(self) -> int:
        if self.one_machine:
            assert self._most_cpus
            return self._most_cpus
        cpus = max(1, sum(cpus for _, cpus in self._capacity().values()))
        return min(cpus, self._most_cpus or cpus)

    def lease(self, count: int, watch: Watch, node: str | None = None) -> list[Worker]:
        self._ray(watch)
        began = time.monotonic()
        while True:
            with self._lock:
                chosen = self._choose(count, node)
            try:
                ready = self._ready(chosen, began + _SLOWEST_START_SECONDS, watch)
            except BaseException:
                self.release(chosen, busy=True)
                raise
            waited = time.monotonic() - began
            if len(ready) < len(chosen) and waited < _SLOWEST_START_SECONDS:
                # Some had died while idle; the next pass replaces them.
                self.release(ready)
            elif ready or node is not None:
                return ready
            elif chosen:
                raise RunError(f"no Ray worker started in {_SLOWEST_START_SECONDS} s: see the nodes' logs")
            else:
                require(
                    waited < self._patience,
                    f"the Ray cluster had no free CPU for {self._patience} s: add a node with `ray start`, "
                    "end the work that holds them, or use cluster=local",
                )
                watch()
                time.sleep(10 * POLL_SECONDS)

    def _choose(self, count: int, node: str | None) -> list[ActorWorker]:
        """Idle actors or new ones, from each node in turn."""
        capacity = self._capacity() if len(self._idle) < count or not self.one_machine else None
        if capacity is None:
            return [self._idle.pop() for _ in range(count)]
        lent = Counter(worker.node_id for worker in self._workers if worker not in self._idle)
        slots = sorted(
            (slot, name)
            for name, (_, cpus) in capacity.items()
            for slot in range(lent[name], cpus)
            if node is None or node.endswith(name[:6])
        )
        return [self._take(name, capacity[name][0]) for _, name in slots[:count]]

    def _take(self, node_id: str, address: str) -> ActorWorker:
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        for worker in self._idle:
            if worker.node_id == node_id:
                self._idle.remove(worker)
                return worker
        place = NodeAffinitySchedulingStrategy(node_id, soft=False)
        handle = self._actor_class.options(scheduling_strategy=place).remote()
        self._workers.append(ActorWorker(handle, node_id, f"{address} {node_id[:6]}"))
        return self._workers[-1]

    @functools.cached_property
    def _actor_class(self) -> Any:
        return self._ray().remote(num_cpus=1)(SkerryWorker)

    @functools.cached_property
    def _version(self) -> str | None:
        return None if self.one_machine else code_version()

    def _ready(self, workers: list[ActorWorker], deadline: float, watch: Watch) -> list[Worker]:
        """Those that answer in time, and run this code. The others are ended."""
        ray, ready = self._ray(), []
        asked = {worker.handle.identify.remote(not self.one_machine): worker for worker in workers}
        while asked and time.monotonic() < deadline:
            watch()
            for answer in ray.wait(list(asked), num_returns=len(asked), timeout=POLL_SECONDS)[0]:
                worker = asked.pop(answer)
                if self._is_sound(worker, answer):
                    ready.append(worker)
        self.release([worker for worker in workers if worker not in ready], busy=True)
        return [worker for worker in workers if worker in ready]

    def _is_sound(self, worker: ActorWorker, answer: Ticket) -> bool:
        ray, remedy = self._ray(), "install the same skerry on every node"
        try:
            hostname, version = ray.get(answer)
        except ray.exceptions.RayError as error:
            text = str(error).strip()
            if "ImportError" in text or "ModuleNotFoundError" in text or "failed to import" in text:
                raise InputError(
                    f"node {worker.node} cannot import skerry: {remedy}.\n{text[-300:]}"
                ) from None
            return False
        require(
            version == self._version,
            f"node {hostname} ({worker.node}) has another version of skerry (code {version}, "
            f"but {self._version} here): {remedy}",
        )
        return True

    def release(self, workers: Sequence[Worker], busy: bool = False) -> None:
        with self._lock:
            for worker in workers:
                assert isinstance(worker, ActorWorker)
                if worker not in self._workers:
                    continue
                if busy:
                    self._workers.remove(worker)
                    self._ray().kill(worker.handle)
                else:
                    worker.call("clear")
                    self._idle.append(worker)

    def share(self, search: Search) -> Ticket:
        """As bytes, so that each worker has arrays that it may write to."""
        return self._ray().put(cloudpickle.dumps(search))

    def wait(self, tickets: Sequence[Ticket], watch: Watch) -> list[Any]:
        ray, waiting = self._ray(), list(tickets)
        results: dict[Ticket, Any] = {}
        while waiting:
            done, waiting = ray.wait(waiting, num_returns=len(waiting), timeout=POLL_SECONDS)
            try:
                results.update(zip(done, ray.get(done), strict=True))
            except ray.exceptions.RayError as error:
                raise _translated(error) from None
            if waiting:
                watch()
        return [results[ticket] for ticket in tickets]

    def close(self) -> None:
        if self._thread is None:
            return
        if self._connected.done() and not self._connected.exception():
            with suppress(Exception):
                self.release(list(self._workers), busy=True)
        self._closing.set()
        # A driver whose node ends while it connects is ended too, without its exit status.
        self._thread.join(_PATIENCE_SECONDS if self.one_machine or self._connected.done() else 0)
        self._session.end()


def _translated(error: Exception) -> Exception:
    from ray.exceptions import RayError, RayTaskError

    cause: BaseException = error
    while isinstance(cause, RayTaskError):
        cause = cause.cause
    if isinstance(cause, InputError | RunError):
        return cause
    if isinstance(cause, RayError):
        return WorkerLost(" ".join(str(cause).split())[:400])
    return RunError(f"a worker failed:\n{getattr(error, 'traceback_str', error)}")
