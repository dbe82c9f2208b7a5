"""An object in a Ray actor of its own, whose methods several callers may be in at once."""

import functools
import operator
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from skerry.orchestrator.cluster.backend import ActorLost, Future
from skerry.orchestrator.cluster.ray_process import RayObjectStore, introduce
from skerry.orchestrator.cluster.shipments import Shipment

_RESTARTS = 3


class Order(NamedTuple):
    """Which object an actor is to hold. It goes with each call, since Ray may have restarted the actor."""

    number: int
    maker: Any
    """As `Backend.share` gives it."""


class ServiceActor:
    """Holds one object after another. Each is made on first use, since many runs never need theirs."""

    def __init__(self) -> None:
        introduce(with_version=False)
        self._lock = threading.Lock()
        self._number = 0
        self._service: Any = None

    def call(self, order: Order, method: str, *arguments: Any) -> Any:
        with self._lock:
            if order.number < self._number:
                raise ActorLost("its run has ended")
            # After a restart, a late call may have made an earlier run's object again.
            if self._service is None or order.number > self._number:
                if method == "close":
                    return None
                shipment = order.maker
                if not isinstance(shipment, Shipment):
                    shipment = RayObjectStore().get(shipment)
                self._service = shipment.opened(RayObjectStore())()
                self._number = order.number
            service = self._service
        return getattr(service, method)(*arguments)

    def vacate(self, number: int) -> bool:
        """Close the object. Says whether the actor still has all its restarts for the next."""
        import ray

        with self._lock:
            service = self._service
            self._service = None
            self._number = number + 1
        if service:
            service.close()
        return not ray.get_runtime_context().was_current_actor_reconstructed


@dataclass(frozen=True)
class RemoteService:
    """Stands for the object in any process. A method waits for its answer, and may raise `ActorLost`."""

    handle: Any
    order: Order
    ask: Callable[[Callable[[], Any]], Any] = operator.call
    """Makes a call. The driver has its own way, which stays behind when this is sent to an actor."""

    def __reduce__(self) -> tuple:
        return RemoteService, (self.handle, self.order)

    def __getattr__(self, method: str) -> Callable[..., Any]:
        if method.startswith("_") or method in ("handle", "order"):
            raise AttributeError(method)
        return functools.partial(self._call, method)

    def _call(self, method: str, *arguments: Any) -> Any:
        return self.ask(lambda: RayObjectStore().get(self.handle.call.remote(self.order, method, *arguments)))


@dataclass(eq=False)
class _Host:
    handle: Any
    node_id: str
    callers: int
    served: int = 0
    vacated: Future | None = None
    """None while it is in use."""


class Services:
    """Their actors are kept for the next job of a sweep, which may take far less time than a new process."""

    def __init__(self, follow: Callable[[Any, str, str], object], kill: Callable[[Any], None]) -> None:
        """`follow` is given a new actor, its name and its node's id."""
        self._follow = follow
        self._kill = kill
        self._hosts: list[_Host] = []
        self._lock = threading.RLock()

    def start(self, ray: Any, maker: Any, name: str, callers: int, node_id: str) -> RemoteService:
        with self._lock:
            host = self._vacant(ray, callers, node_id) or self._new(ray, name, callers, node_id)
            host.vacated = None
            host.served += 1
            return RemoteService(host.handle, Order(host.served, maker))

    def _vacant(self, ray: Any, callers: int, node_id: str) -> _Host | None:
        """One with too few threads gives way to a new one, so their number follows that of the jobs."""
        vacant = [host for host in self._hosts if host.vacated and host.node_id == node_id]
        for host in sorted(vacant, key=lambda host: (host.callers < callers, host.callers)):
            if host.callers < callers:
                self._end(host)
                break
            try:
                if ray.get(host.vacated, timeout=0):
                    return host
            except ray.exceptions.GetTimeoutError:
                continue
            except ray.exceptions.RayError:
                pass
            self._end(host)
        return None

    def _new(self, ray: Any, name: str, callers: int, node_id: str) -> _Host:
        """If only its process dies, Ray makes it anew and repeats the calls that were under way."""
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        options = _actor_class(ray).options(
            name=f"skerry-{secrets.token_hex(4)}-{name}",
            scheduling_strategy=NodeAffinitySchedulingStrategy(node_id, soft=False),
            max_concurrency=callers,
        )
        self._hosts.append(_Host(options.remote(), node_id, callers))
        self._follow(self._hosts[-1].handle, name, node_id)
        return self._hosts[-1]

    def stop(self, service: RemoteService, busy: bool) -> None:
        with self._lock:
            for host in [each for each in self._hosts if each.handle is service.handle]:
                if busy:
                    self._end(host)
                else:
                    host.vacated = host.handle.vacate.remote(service.order.number)

    def end_vacant(self, is_leaving: Callable[[str], bool]) -> None:
        """`is_leaving` is asked about a node's id."""
        with self._lock:
            for host in [each for each in self._hosts if each.vacated and is_leaving(each.node_id)]:
                self._end(host)

    def _end(self, host: _Host) -> None:
        self._hosts.remove(host)
        self._kill(host.handle)


@functools.cache
def _actor_class(ray: Any) -> Any:
    return ray.remote(num_cpus=0, max_restarts=_RESTARTS, max_task_retries=_RESTARTS)(ServiceActor)
