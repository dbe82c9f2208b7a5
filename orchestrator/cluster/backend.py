"""What a run asks of a back end."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, Protocol

from skerry.islands.support.errors import RunError

Future = Any
"""A call's future result."""
Reference = Any
"""Stands for an object that an actor has put into its `ObjectStore`."""
Watch = Callable[[], None]
"""Called often during a wait; it ends the wait by raising."""
Say = Callable[[str], None]
POLL_SECONDS = 0.05


def unwatched() -> None:
    pass


class ActorLost(Exception):
    """An actor, its node or an object that it held has gone, through no fault of the call."""


class ClusterLost(RunError):
    """The head or the driver's own node has gone, so no actor can be had any more."""


@dataclass(frozen=True)
class Node:
    id: str
    name: str


@dataclass(eq=False)
class Cpu:
    """One CPU that is reserved for a run. Its actors take turns on it."""

    node: Node


class ObjectStore(Protocol):
    """How actors hand objects to each other without the driver."""

    def put(self, value: Any) -> Reference: ...

    def get(self, reference: Reference) -> Any: ...


class ActorHandle(ABC):
    """Calls run in the order made."""

    name: str
    node: Node
    has_answered = False
    """It has passed `responding`, perhaps for an earlier job."""
    warm_ups: set[str]
    """The keys of those that its process has been through."""

    @property
    def is_given_up(self) -> bool:
        """It has been silent for too long."""
        return False

    @abstractmethod
    def call(self, method: str, *arguments: Any) -> Future: ...


class Backend(ABC):
    """Lends CPUs and actors to runs. Several runs may use it at once, from their own threads."""

    name: str
    store: ObjectStore
    has_processes = False
    """Its actors are processes, or will be."""
    is_on_threads = False
    one_machine = True
    """Actors share the driver's CPUs and its compiled kernels."""

    def start(self, may_be_short: bool = False) -> None:  # noqa: B027
        """Begin to start up, without waiting. A search that `may_be_short` may begin on threads."""

    @property
    def may_leave_threads(self) -> bool:
        """The search began on threads, and Ray has started since."""
        return False

    def leave_threads(self) -> None:  # noqa: B027
        """If it may. All actors must have been stopped."""

    def await_start(self, watch: Watch = unwatched) -> None:
        """Wait until the back end runs and has a CPU."""
        self.start()

    def seconds_to_start(self) -> float:
        """An estimate, from now, until actors can work."""
        return 0.0

    @abstractmethod
    def cpus(self) -> int:
        """All that this back end may use, lent or not."""

    def ask_for(self, cpus: int | None) -> None:  # noqa: B027
        """Have a cluster that can grow provide this many."""

    def expected_cpus(self) -> int:
        """With those that have been asked for."""
        return self.cpus()

    def draining(self) -> set[str]:
        """The ids of nodes that are about to go, and should be left."""
        return set()

    @abstractmethod
    def reserve(self, count: int, watch: Watch, node: Node | None = None) -> list[Cpu]:
        """Up to `count` of the CPUs that can be had now: on `node`, or else spread over all."""

    def release(self, cpus: Sequence[Cpu]) -> None:  # noqa: B027
        """Give reserved CPUs back."""

    @abstractmethod
    def start_actor(self, kind: type, name: str, node: Node) -> ActorHandle:
        """An instance of `kind(store)`, without waiting for it. Its full name contains `name`."""

    def responding(self, actors: Sequence[ActorHandle], watch: Watch) -> list[ActorHandle]:
        """Wait for the actors, and return those that are alive."""
        return list(actors)

    @abstractmethod
    def stop_actors(self, actors: Sequence[ActorHandle], busy: bool = False) -> None:
        """`busy` actors may be in the middle of a call that nobody wants."""

    def start_service(
        self, make: Callable[[], Any], name: str, callers: int, node: Node | None = None
    ) -> Any:
        """What `make` gives, or a stand-in that any actor may call. By default on the driver's node."""
        return make()

    def stop_services(self, services: Sequence[Any], busy: bool = True) -> None:  # noqa: B027
        """End what `start_service` began. Unless they are `busy`, their processes may serve again."""

    def share(self, value: object) -> Any:
        """The form in which a large argument is sent to several calls. It may arrive as a `Shipment`."""
        return value

    def share_each(self, values: Iterable[object]) -> Iterable[Any]:
        """The same for arguments that may have arrays in common."""
        return values

    def deadline(self, seconds_left: Callable[[], float]) -> AbstractContextManager[None]:
        """Within this, a silent actor is given up the sooner, the less time a run has left."""
        return nullcontext()

    def fetch(self, reference: Reference, watch: Watch) -> Any:
        """An object in the store, for the driver. Raises `ActorLost` if it has gone with its actor."""
        return self.store.get(reference)

    @abstractmethod
    def wait_any(self, futures: Collection[Future], watch: Watch) -> list[Future]:
        """Those that are done, once there is one."""

    @abstractmethod
    def result(self, future: Future) -> Any:
        """Of a call that is done. Raises what the call raised, or `ActorLost`."""

    def wait(self, futures: Sequence[Future], watch: Watch) -> list[Any]:
        """All results. The first failure is raised without waiting for the others."""
        waiting = set(futures)
        results = {}
        while waiting:
            for future in self.wait_any(waiting, watch):
                results[future] = self.result(future)
                waiting.remove(future)
        return [results[future] for future in futures]

    def close(self) -> None:  # noqa: B027
        """End whatever was started."""
