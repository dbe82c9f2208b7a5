"""Finds the processes of a Ray cluster that have fallen silent, since Ray's calls have no time-out."""

import contextlib
import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass

from skerry.orchestrator.cluster.backend import ClusterLost, Say
from skerry.orchestrator.cluster.background import in_background
from skerry.orchestrator.cluster.pulse import Address, Knock, Pulse, Tether

LONGEST_SILENCE_SECONDS = 20.0
_SHORTEST_SILENCE_SECONDS = 1.5
_SILENCE_SHARE_OF_TIME_LEFT = 0.1
_KNOCKS_IN_A_SILENCE = 5
_TICK_SECONDS = 0.1
_HEAD = "its head"


@dataclass(eq=False)
class Watched:
    """An actor."""

    name: str
    locate: Callable[[], Address | None]
    """None while it has no process."""
    end: Callable[[], None]
    pulse: Pulse | None = None
    errand: Future | None = None
    """A call of `locate` or `end` that is under way."""
    located_at: float = -math.inf
    is_given_up: bool = False
    awaited_since: float | None = None
    """Until its first process has been found."""


class Lookout:
    """Ends silent actors, whose calls then fail as after any other loss, and notices the loss of the head.

    Its time is a count of its own ticks, so a pause of the driver is nobody's silence.
    """

    def __init__(self, say: Say) -> None:
        self._say = say
        self._lock = threading.RLock()
        self._closing = threading.Event()
        self._actors: dict[object, Watched] = {}
        self._vital: dict[str, Pulse] = {}
        self._own_node: Tether | None = None
        self._deadlines: list[Callable[[], float]] = []
        self.awake_seconds = 0.0
        self.loss: str | None = None
        """Why the cluster cannot be used any more."""

    def follow_cluster(self, head: Address, own_node: Address) -> None:
        self._vital = {_HEAD: Pulse(head), "its node on this machine": Pulse(own_node)}
        self._own_node = Tether(own_node)

    def start(self) -> None:
        threading.Thread(target=self._keep_watch, name="skerry-lookout", daemon=True).start()

    def follow(self, key: object, actor: Watched) -> None:
        with self._lock:
            actor.awaited_since = self.awake_seconds
            self._actors[key] = actor

    def seconds_starting(self, key: object) -> float:
        """Zero for an actor that has had a process."""
        actor = self._actors.get(key)
        if actor is None or actor.awaited_since is None:
            return 0.0
        return self.awake_seconds - actor.awaited_since

    def forget(self, key: object) -> None:
        with self._lock:
            if (actor := self._actors.pop(key, None)) and actor.pulse:
                actor.pulse.close()

    @contextlib.contextmanager
    def deadline(self, seconds_left: Callable[[], float]) -> Iterator[None]:
        self._deadlines.append(seconds_left)
        try:
            yield
        finally:
            self._deadlines.remove(seconds_left)

    def patience(self) -> float:
        """The longest silence that is forgiven now."""
        left = min((seconds_left() for seconds_left in list(self._deadlines)), default=math.inf)
        affordable = max(_SILENCE_SHARE_OF_TIME_LEFT * left, _SHORTEST_SILENCE_SECONDS)
        return min(affordable, LONGEST_SILENCE_SECONDS)

    def is_lost(self) -> bool:
        """Cheap enough to ask before each use of Ray, which ends a process that uses a dead node's store."""
        with self._lock:
            if not self.loss and self._own_node and self._own_node.has_ended():
                self.loss = "its node on this machine has ended, as it does with the head"
        return self.loss is not None

    def does_the_head_answer(self) -> bool:
        """Ask now, since it may have gone too recently to be missed."""
        if _HEAD not in self._vital:
            return True
        step = _TICK_SECONDS / 10
        with contextlib.closing(Knock(self._vital[_HEAD].address)) as knock:
            for _ in range(round(_SHORTEST_SILENCE_SECONDS / step)):
                if knock.is_answered():
                    return True
                time.sleep(step)
        return False

    def check(self) -> None:
        if self.is_lost():
            raise ClusterLost(f"the Ray cluster was lost: {self.loss}")

    def _keep_watch(self) -> None:
        while not self._closing.wait(_TICK_SECONDS) and not self.is_lost():
            self.tick(_TICK_SECONDS)

    def tick(self, seconds: float) -> None:
        patience = self.patience()
        interval = patience / _KNOCKS_IN_A_SILENCE
        with self._lock:
            self.awake_seconds += seconds
            for name, pulse in self._vital.items():
                pulse.advance(seconds, interval)
                if pulse.silence > patience:
                    self.loss = f"{name} gave no sign of life for {pulse.silence:.1f} s"
            for actor in [] if self.loss else self._actors.values():
                if actor.pulse:
                    actor.pulse.advance(seconds, interval)
                    self._judge(actor, actor.pulse, patience)
                else:
                    self._locate(actor, interval)

    def _judge(self, actor: Watched, pulse: Pulse, patience: float) -> None:
        is_overdue = pulse.silence > patience
        if is_overdue or pulse.is_refused:
            # If Ray starts it anew, it has another address.
            pulse.close()
            actor.pulse = None
        if is_overdue:
            actor.is_given_up = True
            actor.errand = in_background(actor.end)
            self._say(f"{actor.name} gave no sign of life for {pulse.silence:.1f} s, and is taken for lost.")

    def _locate(self, actor: Watched, interval: float) -> None:
        if actor.errand is None and self.awake_seconds >= actor.located_at + interval:
            actor.located_at = self.awake_seconds
            actor.errand = in_background(actor.locate)
        elif actor.errand and actor.errand.done():
            if not actor.errand.exception() and (address := actor.errand.result()):
                actor.pulse = Pulse(address)
                actor.awaited_since = None
            actor.errand = None

    def close(self) -> list[Future]:
        """Returns its calls to Ray that may still be under way."""
        self._closing.set()
        with self._lock:
            errands = [actor.errand for actor in self._actors.values() if actor.errand]
            for key in list(self._actors):
                self.forget(key)
            for connection in filter(None, [*self._vital.values(), self._own_node]):
                connection.close()
            self._vital = {}
            self._own_node = None
        return errands
