"""Actors as named Ray actors."""

import functools
import secrets
import threading
import time
from collections.abc import Callable, Collection, Iterable, Sequence
from concurrent.futures import wait
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

from skerry.islands.contracts.plan import most_actors
from skerry.islands.support.errors import InputError, RunError, require
from skerry.orchestrator.cluster import ray_internals, whereabouts
from skerry.orchestrator.cluster.backend import (
    POLL_SECONDS,
    ActorHandle,
    ActorLost,
    Backend,
    ClusterLost,
    Cpu,
    Future,
    Node,
    Reference,
    Say,
    Watch,
    unwatched,
)
from skerry.orchestrator.cluster.connection import Connection
from skerry.orchestrator.cluster.demand import Demand
from skerry.orchestrator.cluster.embedded import SLOWEST_START_SECONDS
from skerry.orchestrator.cluster.guard import Outcome, copied_out, guarded, take_leave
from skerry.orchestrator.cluster.lookout import Lookout, Watched
from skerry.orchestrator.cluster.ray_process import RayObjectStore, code_version, introduce
from skerry.orchestrator.cluster.reservations import Reservations, node_of
from skerry.orchestrator.cluster.services import Services
from skerry.orchestrator.cluster.sessions import Session
from skerry.orchestrator.cluster.shipments import Shipment, shipments_of

_TYPICAL_START_SECONDS = 3.0
_ERRAND_SECONDS = 0.3


@dataclass(eq=False)
class RayActor(ActorHandle):
    handle: Any
    role: str
    name: str
    node: Node
    lookout: Lookout
    watched: Watched
    warm_ups: set[str] = field(default_factory=set)

    @property
    def is_given_up(self) -> bool:
        return self.watched.is_given_up

    def call(self, method: str, *arguments: Any) -> Future:
        # Large arguments go through the node's store.
        return guarded(self.lookout, lambda _: getattr(self.handle, method).remote(*arguments))


class RayBackend(Backend):
    has_processes = True
    store = RayObjectStore()

    def __init__(self, session: Session, most_cpus: int | None, say: Say, wait: float | None = None) -> None:
        self.name = session.name
        self.one_machine = session.one_machine
        self._most_cpus = most_cpus
        self._can_grow = not session.is_private
        self._connection = Connection(session)
        self._demand = Demand(self._connection, say, wait)
        self._reservations = Reservations(self._connection, self._demand)
        self._lookout = Lookout(say)
        self._services = Services(self._follow, self._kill)
        self._own_node: str | None = None
        self._only_node: Node | None = None
        self._lock = threading.RLock()
        self._classes: dict[type, Any] = {}
        self._actors: list[RayActor] = []
        self._idle: list[RayActor] = []
        """Kept for the next job of a sweep, since a new process takes a second."""

    def start(self, may_be_short: bool = False) -> None:
        self._connection.start()

    @property
    def has_tried_to_start(self) -> bool:
        return self._connection.is_settled

    def await_start(self, watch: Watch = unwatched) -> None:
        self._ray(watch)
        if not self.one_machine:
            self._guarded(self._reservations.await_cpu, watch)

    def _ray(self, watch: Watch = unwatched) -> Any:
        """The module, once it is connected and the lookout is on watch."""
        ray = self._connection.ray(watch)
        if self._own_node is None:
            with self._lock:
                if self._own_node is None:
                    head = whereabouts.head_address(ray)
                    self._lookout.follow_cluster(head, whereabouts.own_node_address(ray))
                    self._lookout.start()
                    self._own_node = ray.get_runtime_context().get_node_id()
        return ray

    def _guarded(self, work: Callable[[Watch], Outcome], watch: Watch = unwatched) -> Outcome:
        """For whatever waits for the head or a node."""
        self._ray(watch)
        return guarded(self._lookout, work, watch)

    def _follow(self, handle: Any, name: str, node_id: str) -> Watched:
        is_local = node_id == self._own_node
        watched = whereabouts.watched(self._ray(), handle, f"Actor {name}", is_local)
        self._lookout.follow(handle, watched)
        return watched

    def _kill(self, handle: Any) -> None:
        self._lookout.forget(handle)
        self._ray().kill(handle)

    def deadline(self, seconds_left: Callable[[], float]) -> AbstractContextManager[None]:
        return self._lookout.deadline(seconds_left)

    def seconds_to_start(self) -> float:
        if self._actors:
            return 0.0
        now = time.monotonic()
        return max(1.0, (self._connection.started_at or now) + _TYPICAL_START_SECONDS - now)

    def cpus(self) -> int:
        if self.one_machine:
            assert self._most_cpus
            return self._most_cpus
        capacity = self._guarded(lambda _: self._reservations.capacity())
        cpus = max(1, sum(capacity.values()))
        self.draining()
        return min(cpus, self._most_cpus or cpus)

    def ask_for(self, cpus: int | None) -> None:
        if self._can_grow:
            self._demand.stated = max(self._demand.stated, cpus or 0)

    def expected_cpus(self) -> int:
        return max(self.cpus(), self._demand.stated)

    def draining(self) -> set[str]:
        """Idle actors there are ended, since they would hold their node up."""
        return self._guarded(lambda _: self._leave_draining())

    def _leave_draining(self) -> set[str]:
        nodes = ray_internals.draining_nodes()
        with self._lock:
            self._stop([actor for actor in self._idle if actor.node.id in nodes], busy=True)
        self._services.end_vacant(nodes.__contains__)
        return nodes

    def reserve(self, count: int, watch: Watch, node: Node | None = None) -> list[Cpu]:
        ray = self._ray(watch)
        if self.one_machine:
            # Nobody else uses a private Ray.
            self._only_node = self._only_node or node_of(self._guarded(lambda _: ray.nodes(), watch)[0])
            return [Cpu(self._only_node) for _ in range(count)]
        return self._guarded(lambda inner: self._reservations.reserve(count, inner, node), watch)

    def release(self, cpus: Sequence[Cpu]) -> None:
        if cpus:
            with suppress(ClusterLost):
                self._guarded(lambda _: self._reservations.release(cpus))

    def start_actor(self, kind: type, name: str, node: Node) -> ActorHandle:
        return self._guarded(lambda _: self._start(kind, name, node))

    def _start(self, kind: type, name: str, node: Node) -> ActorHandle:
        ray = self._ray()
        from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

        with self._lock:
            for actor in self._idle:
                if (actor.role, actor.node) == (name, node):
                    self._idle.remove(actor)
                    return actor
            if kind not in self._classes:
                self._classes[kind] = ray.remote(num_cpus=0)(kind)
            full_name = f"skerry-{secrets.token_hex(4)}-{name}"
            place = NodeAffinitySchedulingStrategy(node.id, soft=False)
            handle = self._classes[kind].options(name=full_name, scheduling_strategy=place).remote(self.store)
            watched = self._follow(handle, full_name, node.id)
            self._actors.append(RayActor(handle, name, full_name, node, self._lookout, watched))
            return self._actors[-1]

    def responding(self, actors: Sequence[ActorHandle], watch: Watch) -> list[ActorHandle]:
        deadline = self._lookout.awake_seconds + SLOWEST_START_SECONDS

        def watch_the_time() -> None:
            watch()
            # One that has answered before may be at work for as long as it likes.
            is_starting = not all(actor.has_answered for actor in asked.values())
            if is_starting and self._lookout.awake_seconds > deadline:
                raise RunError(
                    f"a Ray actor gave no answer in {SLOWEST_START_SECONDS} s: see the nodes' logs"
                )

        asked = {
            actor.call("run", functools.partial(introduce, not self.one_machine)): actor for actor in actors
        }
        alive = set()
        while asked:
            for answer in self.wait_any(asked, watch_the_time):
                if self._is_sound(actor := asked.pop(answer), answer):
                    alive.add(actor)
                    actor.has_answered = True
        return [actor for actor in actors if actor in alive]

    def _is_sound(self, actor: ActorHandle, answer: Future) -> bool:
        ray = self._connection.ray()
        remedy = "install the same skerry on every node"
        try:
            hostname, version = ray.get(answer)
        except ray.exceptions.RayError as error:
            text = str(error).strip()
            if "ImportError" in text or "ModuleNotFoundError" in text or "failed to import" in text:
                raise InputError(
                    f"node {actor.node.name} cannot import skerry: {remedy}.\n{text[-300:]}"
                ) from None
            return False
        ours = None
        if not self.one_machine:
            ours = code_version()
        require(
            version == ours,
            f"node {hostname} ({actor.node.name}) has another version of skerry (code {version}, "
            f"but {ours} here): {remedy}",
        )
        return True

    def stop_actors(self, actors: Sequence[ActorHandle], busy: bool = False) -> None:
        if actors:
            with suppress(ClusterLost):
                self._guarded(lambda _: self._stop(actors, busy))

    def _stop(self, actors: Sequence[ActorHandle], busy: bool) -> None:
        with self._lock:
            own = [actor for actor in self._actors if actor in actors]
            if not busy:
                for actor in own:
                    actor.call("clear")
                self._idle += own
                # Room for the merge actors too.
                most = 2 * most_actors(self._most_cpus or len(self._actors))
                own = self._idle[:-most]
            for actor in own:
                self._actors.remove(actor)
                self._kill(actor.handle)
            self._idle = [actor for actor in self._idle if actor not in own]

    def start_service(
        self, make: Callable[[], Any], name: str, callers: int, node: Node | None = None
    ) -> Any:
        maker = self.share(make)
        ray = self._ray()
        place = node.id if node else str(self._own_node)
        service = self._guarded(lambda _: self._services.start(ray, maker, name, callers, place))
        return replace(service, ask=functools.partial(self._ask_service, service.handle))

    def stop_services(self, services: Sequence[Any], busy: bool = True) -> None:
        def stop(_: Watch) -> None:
            for service in services:
                self._services.stop(service, busy)

        with suppress(ClusterLost):
            self._guarded(stop)

    def _ask_service(self, handle: Any, question: Callable[[], Any]) -> Any:
        def watch_the_start() -> None:
            if self._lookout.seconds_starting(handle) > SLOWEST_START_SECONDS:
                raise ActorLost(f"Ray started no process for it in {SLOWEST_START_SECONDS} s")

        try:
            return self._guarded(lambda _: question(), watch_the_start)
        except ClusterLost as loss:
            raise ActorLost(str(loss)) from None

    def share(self, value: object) -> Any:
        return self._as_argument(Shipment.of(value))

    def share_each(self, values: Iterable[object]) -> Iterable[Any]:
        return map(self._as_argument, shipments_of(values, self._put))

    def _as_argument(self, shipment: Shipment) -> Any:
        return shipment if shipment.is_small else self._put(shipment)

    def _put(self, value: object) -> Reference:
        return self._guarded(lambda _: self.store.put(value))

    def fetch(self, reference: Reference, watch: Watch) -> Any:
        return self.wait([reference], watch)[0]

    def wait_any(self, futures: Collection[Future], watch: Watch) -> list[Future]:
        return self._guarded(functools.partial(self._wait_any, list(futures)), watch)

    def _wait_any(self, waiting: list[Future], watch: Watch) -> list[Future]:
        ray = self._ray()
        while not (done := ray.wait(waiting, timeout=2 * POLL_SECONDS)[0]):
            watch()
        if len(waiting) == 1:
            return done
        return ray.wait(waiting, num_returns=len(waiting), timeout=0)[0]

    def wait(self, futures: Sequence[Future], watch: Watch) -> list[Any]:
        return self._guarded(functools.partial(Backend.wait, self, futures), watch)

    def result(self, future: Future) -> Any:
        return self._guarded(lambda _: copied_out(self.store.get(future), self._ray().ObjectRef))

    def close(self) -> None:
        if self._connection.is_open:
            with suppress(Exception), self.deadline(lambda: 0.0):
                self.stop_actors(list(self._actors), busy=True)
                self._guarded(lambda _: self._services.end_vacant(lambda _: True))
                self._guarded(lambda _: self._reservations.close())
        is_lost = self._lookout.is_lost() or not self._lookout.does_the_head_answer()
        wait(self._lookout.close(), _ERRAND_SECONDS)
        if is_lost:
            ray_internals.remove_excepthook()
            take_leave(self._connection.close)
        else:
            self._connection.close()
