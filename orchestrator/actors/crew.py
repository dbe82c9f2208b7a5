"""Lends a run's idle actors to the passes that the driver would otherwise make alone."""

import contextlib
import functools
import itertools
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from skerry.islands.support.spreading import ahead, on_threads
from skerry.orchestrator.actors.placement import Placement
from skerry.orchestrator.cluster.backend import ActorHandle, Future
from skerry.orchestrator.runtime.context import RunContext

# The driver's link cannot feed more.
_MOST_ACTORS = 32
# A task takes a fraction of a second, and a longer errand has had a start.
_PATIENCE_SECONDS = 3.0


class Crew:
    """What an actor fails to hand back, the driver does itself. The pool finds a loss at its next call."""

    def __init__(self, context: RunContext, placement: Placement) -> None:
        self._backend = context.backend
        self._interruption = context.interruption
        self._placement = placement
        self._failed: set[ActorHandle] = set()

    @property
    def actors(self) -> list[ActorHandle]:
        """One for each CPU. On one machine there are none, since threads do the same without copies."""
        placement = self._placement
        actors = [queue[0].handle for queue in placement.queues(placement.actors) if queue[0].is_loaded]
        if self._backend.one_machine or len(actors) < 2 or not self._are_usable(actors):
            return []
        return actors[:_MOST_ACTORS]

    def _are_usable(self, actors: list[ActorHandle]) -> bool:
        """Others may share a failed actor's fate, and a signal may come to all of a job's processes."""
        return self._failed.isdisjoint(actors) and not self._interruption.signal

    def spread(self, work: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[Any]:
        actors = self.actors
        if not actors:
            yield from on_threads(work, tasks)
            return
        rest = iter(tasks)
        turns = itertools.takewhile(lambda _: self._are_usable(actors), itertools.cycle(actors))
        errands = ((actor, functools.partial(work, task)) for actor, task in zip(turns, rest, strict=False))
        sent = ((actor, errand, self._send(actor, errand)) for actor, errand in errands)
        for actor, errand, future in ahead(sent, len(actors)):
            yield self._collected(actors, actor, future, errand)
        yield from on_threads(work, rest)

    def begin(self, errand: Callable[[], Any]) -> Callable[[], Any]:
        """On the merge actor, where a long errand holds up no pass."""
        merger = self._placement.merger
        if not (merger and self.actors):
            return errand
        return functools.partial(self._collected, [merger], merger, self._send(merger, errand), errand)

    def _collected(
        self, team: list[ActorHandle], actor: ActorHandle, future: Future, errand: Callable[[], Any]
    ) -> Any:
        if self._are_usable(team):
            return self._outcome(actor, future, errand)
        return errand()

    def _send(self, actor: ActorHandle, errand: Callable[[], Any]) -> Future | None:
        with self._noting_failure(actor):
            return actor.call("work", errand)
        return None

    def _outcome(self, actor: ActorHandle, future: Future, errand: Callable[[], Any]) -> Any:
        end = time.monotonic() + _PATIENCE_SECONDS

        def watch() -> None:
            if time.monotonic() > end or self._interruption.signal:
                raise TimeoutError

        with self._noting_failure(actor):
            return self._backend.wait([future], watch)[0]
        return errand()

    @contextlib.contextmanager
    def _noting_failure(self, actor: ActorHandle) -> Iterator[None]:
        """Of any kind, such as a full store or a class that a node lacks. A task's own fault recurs."""
        try:
            yield
        except Exception:
            self._failed.add(actor)
