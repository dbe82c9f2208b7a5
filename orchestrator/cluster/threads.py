"""Actors as threads. The kernels release the GIL, so they run in parallel."""

import socket
import threading
from collections.abc import Collection, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from queue import SimpleQueue
from typing import Any

from skerry.orchestrator.cluster import thread_pools
from skerry.orchestrator.cluster.backend import POLL_SECONDS, ActorHandle, Backend, Cpu, Node, Watch


class SharedMemory:
    """Among threads, an object is its own reference."""

    def put(self, value: Any) -> Any:
        return value

    def get(self, reference: Any) -> Any:
        return reference


class ActorThread(ActorHandle):
    """A daemon thread, unlike an executor's, so that a cost function that hangs cannot hold up the exit."""

    def __init__(self, actor: Any, name: str, node: Node) -> None:
        self.name = name
        self.node = node
        self.warm_ups = set()
        self._actor = actor
        self._stopped = False
        self._calls: SimpleQueue[tuple[Future, str, tuple] | None] = SimpleQueue()
        threading.Thread(target=self._serve, name=name, daemon=True).start()

    def call(self, method: str, *arguments: Any) -> Future:
        future: Future = Future()
        self._calls.put((future, method, arguments))
        return future

    def stop(self) -> None:
        self._stopped = True
        self._calls.put(None)

    def _serve(self) -> None:
        while call := self._calls.get():
            self._answer(*call)
        self._actor.clear()

    def _answer(self, future: Future, method: str, arguments: tuple) -> None:
        if self._stopped:
            future.cancel()
            return
        try:
            future.set_result(getattr(self._actor, method)(*arguments))
        except BaseException as error:
            future.set_exception(error)


class ThreadBackend(Backend):
    name = "inprocess"
    is_on_threads = True
    store = SharedMemory()

    def __init__(self, cpus: int) -> None:
        self._cpus = cpus
        self._limits = ExitStack()

    def start(self, may_be_short: bool = False) -> None:
        self._limits.enter_context(thread_pools.limited())

    def close(self) -> None:
        self._limits.close()

    def cpus(self) -> int:
        return self._cpus

    def reserve(self, count: int, watch: Watch, node: Node | None = None) -> list[Cpu]:
        return [Cpu(Node("", socket.gethostname())) for _ in range(count)]

    def start_actor(self, kind: type, name: str, node: Node) -> ActorHandle:
        return ActorThread(kind(self.store), f"skerry-{name}", node)

    def stop_actors(self, actors: Sequence[ActorHandle], busy: bool = False) -> None:
        for actor in actors:
            assert isinstance(actor, ActorThread)
            actor.stop()

    def wait_any(self, futures: Collection[Future], watch: Watch) -> list[Future]:
        while not (done := wait(futures, POLL_SECONDS, FIRST_COMPLETED).done):
            watch()
        return [future for future in futures if future in done]

    def result(self, future: Future) -> Any:
        return future.result()
