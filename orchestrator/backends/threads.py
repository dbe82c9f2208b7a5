"""Workers as threads. The kernels release the GIL, so they run in parallel."""

import socket
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, wait
from queue import SimpleQueue
from typing import Any

from skerry.orchestrator.backends.contract import POLL_SECONDS, Backend, Watch, Worker
from skerry.orchestrator.host import Host


class ThreadWorker(Worker):
    """A daemon thread, unlike an executor's, so that a cost function that hangs cannot hold up the exit."""

    def __init__(self) -> None:
        self.node, self.dismissed = socket.gethostname(), False
        self._calls: SimpleQueue[tuple[Future, str, tuple] | None] = SimpleQueue()
        self._host = Host()
        threading.Thread(target=self._serve, name="skerry-worker", daemon=True).start()

    def call(self, method: str, *arguments: Any) -> Future:
        future: Future = Future()
        self._calls.put((future, method, arguments))
        return future

    def dismiss(self) -> None:
        self.dismissed = True
        self._calls.put(None)

    def _serve(self) -> None:
        while call := self._calls.get():
            self._answer(*call)
        self._host.clear()

    def _answer(self, future: Future, method: str, arguments: tuple) -> None:
        if self.dismissed:
            future.cancel()
            return
        try:
            values = [value.result() if isinstance(value, Future) else value for value in arguments]
            future.set_result(getattr(self._host, method)(*values))
        except BaseException as error:
            future.set_exception(error)


class Threads(Backend):
    name = "inprocess"

    def __init__(self, cpus: int) -> None:
        self._cpus = cpus

    def cpus(self) -> int:
        return self._cpus

    def lease(self, count: int, watch: Watch, node: str | None = None) -> list[Worker]:
        return [ThreadWorker() for _ in range(count)]

    def release(self, workers: Sequence[Worker], busy: bool = False) -> None:
        for worker in workers:
            assert isinstance(worker, ThreadWorker)
            worker.dismiss()

    def wait(self, tickets: Sequence[Future], watch: Watch) -> list[Any]:
        while True:
            done, waiting = wait(tickets, POLL_SECONDS, FIRST_EXCEPTION)
            results = [ticket.result() for ticket in tickets if ticket in done]
            if not waiting:
                return results
            watch()
