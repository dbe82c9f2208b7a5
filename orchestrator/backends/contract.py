"""What a run asks of a back end."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from skerry.islands.problem import Search

Ticket = Any
"""A call's future result. Given to another call, it arrives as that result, without passing the driver."""
Watch = Callable[[], None]
"""Called often during a wait; it ends the wait by raising."""
POLL_SECONDS = 0.05


class WorkerLost(Exception):
    """A worker or its node has gone, through no fault of the call."""


class Worker(ABC):
    """One CPU with a `Host`. Calls run in the order made."""

    node: str

    @abstractmethod
    def call(self, method: str, *arguments: Any) -> Ticket: ...


class Backend(ABC):
    """Lends workers to runs. Several runs may use it at once, from their own threads."""

    name: str
    has_processes = False
    one_machine = True
    """Workers share the driver's CPUs and its compiled kernels."""

    def start(self) -> None:  # noqa: B027
        """Begin to start up, without waiting."""

    def seconds_to_start(self) -> float:
        """An estimate, from now."""
        return 0.0

    @abstractmethod
    def cpus(self) -> int:
        """All that this back end may use, lent or not."""

    @abstractmethod
    def lease(self, count: int, watch: Watch, node: str | None = None) -> list[Worker]:
        """From one to `count` workers, spread over the nodes; or up to `count` on one node."""

    @abstractmethod
    def release(self, workers: Sequence[Worker], busy: bool = False) -> None:
        """`busy` workers may be in the middle of a call that nobody wants."""

    def get_ready(self, count: int) -> None:
        """Finish starting, so that the first timed job does not pay for it."""
        self.release(self.lease(count, lambda: None))

    def share(self, search: Search) -> Any:
        """The form in which workers get a search."""
        return search

    @abstractmethod
    def wait(self, tickets: Sequence[Ticket], watch: Watch) -> list[Any]:
        """The results. The first failure is raised without waiting for the others."""

    def close(self) -> None:  # noqa: B027
        """End whatever was started."""
