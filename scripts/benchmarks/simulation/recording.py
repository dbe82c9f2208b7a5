"""Runs skerry's own command on a back end that claims many CPUs, and notes what each call costs.

Calls run only while the driver waits, so the driver's work is timed with nothing beside it. Arguments and
results are pickled, as on Ray.
"""

import copyreg
import io
import itertools
import pickle
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any
from unittest import mock
from weakref import WeakValueDictionary

from simulation.trace import DRIVER, Call, Event, Fetch, NewActor, Step, Threads, Wait, Work
from skerry.orchestrator.actors.placement import Placement
from skerry.orchestrator.checkpoints.timing import Checkpointer
from skerry.orchestrator.cli.command import main
from skerry.orchestrator.cluster.backend import ActorHandle, Backend, Cpu, Node, Watch, unwatched
from skerry.orchestrator.cluster.resources import local_cpus
from skerry.orchestrator.cluster.shipments import Shipment, shipments_of
from skerry.orchestrator.run.supervisor import Supervisor

_NODE = Node("recorded", "recorded")
_running = threading.local()
_numbers = itertools.count()


@dataclass(frozen=True)
class _Stored:
    owner: str
    data: bytes
    number: int = field(default_factory=_numbers.__next__)


class _Message:
    """Pickled as Ray does it. References travel without their content, which lives as long as they do."""

    def __init__(self, value: object) -> None:
        self._references: list[_Stored] = []
        self._arrays: list[Any] = []
        stream = io.BytesIO()
        # Arrays stay out of the pickle, since the replay charges for their one copy into the store.
        pickler = pickle.Pickler(stream, protocol=5, buffer_callback=self._arrays.append)
        pickler.dispatch_table = copyreg.dispatch_table | {_Stored: self._left_out}
        pickler.dump(value)
        self._pickled = stream.getvalue()
        self.size = len(self._pickled) + sum(array.raw().nbytes for array in self._arrays)

    def _left_out(self, reference: _Stored) -> tuple[Any, ...]:
        self._references.append(reference)
        _travelling[id(reference)] = reference
        return _arrived, (id(reference),)

    def seal(self) -> None:
        """That copy."""
        self._arrays = [bytes(array.raw()) for array in self._arrays]

    def read(self, is_copied: bool = False) -> Any:
        """Its arrays are read-only, unless they are copied out of the store."""
        return pickle.loads(
            self._pickled, buffers=map(bytearray, self._arrays) if is_copied else self._arrays
        )


_travelling: WeakValueDictionary[int, _Stored] = WeakValueDictionary()


def _arrived(key: int) -> _Stored:
    return _travelling[key]


class _Store:
    def __init__(self, backend: "RecordingBackend") -> None:
        self._backend = backend

    def put(self, value: Any) -> _Stored:
        call = getattr(_running, "call", None)
        return _Stored(call.actor if call else DRIVER, pickle.dumps(value))

    def get(self, reference: _Stored) -> Any:
        call = getattr(_running, "call", None)
        if call and reference.owner == DRIVER:
            call.common.append((reference.number, len(reference.data)))
        elif call:
            call.inputs.append((reference.owner, len(reference.data)))
        else:
            self._backend.note(Fetch(reference.owner, len(reference.data)))
        return pickle.loads(reference.data)


@dataclass(eq=False)
class _Pending:
    call: Call
    arguments: _Message | None
    result: _Message | None = None


class _Actor(ActorHandle):
    def __init__(self, backend: "RecordingBackend", actor: Any, name: str) -> None:
        self.name = name
        self.node = _NODE
        self.warm_ups = set()
        self._backend = backend
        self._actor = actor

    def call(self, method: str, *arguments: Any) -> _Pending:
        message = _Message(arguments)
        with self._backend.off_the_record():
            message.seal()
        call = Call(len(self._backend.events), self.name, method, [(DRIVER, message.size)])
        self._backend.note(call)
        self._backend.pending[self].append(_Pending(call, message))
        return self._backend.pending[self][-1]

    def answer(self, calls: list[_Pending]) -> None:
        for pending in calls:
            assert pending.arguments
            _running.call = pending.call
            began = time.thread_time()
            pending.result = _Message(getattr(self._actor, pending.call.method)(*pending.arguments.read()))
            pending.call.seconds = time.thread_time() - began
            pending.result.seal()
            pending.call.result_bytes = pending.result.size
            pending.arguments = None


class RecordingBackend(Backend):
    name = "recording"
    has_processes = True
    one_machine = False

    def __init__(self, cpus: int, launched: float) -> None:
        self._cpus = cpus
        self._noted_until = launched
        self._unrecorded = 0.0
        self.store = _Store(self)
        self.events: list[Event] = []
        self.pending: dict[_Actor, list[_Pending]] = defaultdict(list)

    def note(self, event: Event) -> None:
        now = self.own_seconds()
        self.events += [Work(now - self._noted_until), event]
        self._noted_until = now

    def own_seconds(self) -> float:
        """The driver's, without its waits."""
        return time.monotonic() - self._unrecorded

    def as_threads(self, work: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[Any]:
        """One task after the other, so that a replay can share them among any number of threads."""
        seconds = []
        call = getattr(_running, "call", None)
        if getattr(_running, "is_in_a_task", False):
            yield from map(work, tasks)
            return
        for task in tasks:
            with self._as_a_task(is_the_drivers=call is None):
                began = time.thread_time()
                outcome = work(task)
                seconds.append(time.thread_time() - began)
            yield outcome
        if call:
            call.passes.append(seconds)
        else:
            self.note(Threads(seconds))

    @contextmanager
    def _as_a_task(self, is_the_drivers: bool) -> Iterator[None]:
        _running.is_in_a_task = True
        try:
            with self.off_the_record() if is_the_drivers else nullcontext():
                yield
        finally:
            _running.is_in_a_task = False

    def start(self, may_be_short: bool = False) -> None:
        self.note(Step("start"))

    def await_start(self, watch: Watch = unwatched) -> None:
        self.note(Step("await"))

    def cpus(self) -> int:
        return self._cpus

    def reserve(self, count: int, watch: Watch, node: Node | None = None) -> list[Cpu]:
        self.note(Step("reserve"))
        return [Cpu(_NODE) for _ in range(count)]

    def start_actor(self, kind: type, name: str, node: Node) -> ActorHandle:
        self.note(NewActor(name))
        return _Actor(self, kind(self.store), name)

    def responding(self, actors: Sequence[ActorHandle], watch: Watch) -> list[ActorHandle]:
        self.wait([actor.call("clear") for actor in actors], watch)
        return list(actors)

    def stop_actors(self, actors: Sequence[ActorHandle], busy: bool = False) -> None:
        with self.off_the_record():
            for actor in actors:
                assert isinstance(actor, _Actor)
                actor.answer([_Pending(Call(0, actor.name, "clear"), _Message([]))])

    def share(self, value: object) -> Shipment:
        return Shipment.of(value)

    def share_each(self, values: Iterable[object]) -> Iterable[Shipment]:
        return shipments_of(values, self.store.put)

    def wait_any(self, futures: Collection[_Pending], watch: Watch) -> list[_Pending]:
        self.note(Wait([future.call.number for future in futures]))
        with self.off_the_record(), ThreadPoolExecutor(local_cpus()) as threads:
            list(threads.map(_Actor.answer, self.pending, self.pending.values()))
            self.pending.clear()
        return list(futures)

    def result(self, future: _Pending) -> Any:
        assert future.result
        return future.result.read(is_copied=True)

    @contextmanager
    def off_the_record(self) -> Iterator[None]:
        began = time.monotonic()
        yield
        self._unrecorded += time.monotonic() - began


def record(arguments: Sequence[str], cpus: int, launched: float) -> list[Event]:
    """A checkpoint follows every epoch, so that a replay can keep those that its own clock makes due."""
    backend = RecordingBackend(cpus, launched)
    after_epoch = Supervisor._after_epoch

    def with_a_checkpoint(supervisor: Supervisor) -> None:
        backend.note(Step("checkpoint due" if supervisor._has_a_fallback else "checkpoint forced"))
        supervisor._checkpoint()
        backend.note(Step("checkpoint done"))
        after_epoch(supervisor)

    with (
        mock.patch("skerry.orchestrator.launch.choose_backend", return_value=backend),
        mock.patch("skerry.islands.support.spreading._with_threads", backend.as_threads),
        # Checks along the way take a share of the run's time, which on many cores is little more than this.
        mock.patch(
            "skerry.orchestrator.run.end.checking.time", SimpleNamespace(monotonic=backend.own_seconds)
        ),
        # A lone island's further threads would work unseen.
        mock.patch.object(Placement, "threads", 1),
        mock.patch.object(Checkpointer, "is_due", return_value=False),
        mock.patch.object(Supervisor, "_after_epoch", with_a_checkpoint),
    ):
        status = main(arguments)
    if status:
        raise SystemExit(status)
    backend.note(Step("end"))
    return backend.events
