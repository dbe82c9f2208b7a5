"""The order in which several processes take the steps of a recipe."""

import threading
from collections.abc import Mapping, Set


class Agenda:
    """A step is ready once its callees are done. The one with the longest way to the end goes first."""

    def __init__(self, seconds: Mapping[int, float], needs: Mapping[int, Set[int]]) -> None:
        """A step needs only steps with lower numbers."""
        self._seconds = seconds
        self._needs = needs
        self._way: dict[int, float] = {}
        for step in sorted(seconds, reverse=True):
            callers = (way for other, way in self._way.items() if step in needs[other])
            self._way[step] = seconds[step] + max(callers, default=0.0)
        self._waiting = set(seconds)
        self._done: set[int] = set()
        self._change = threading.Condition()

    def take(self) -> int | None:
        """Waits for a step that is ready. None once all have been taken."""
        with self._change:
            while self._waiting:
                if ready := [step for step in self._waiting if self._needs[step] <= self._done]:
                    step = max(ready, key=self._way.__getitem__)
                    self._waiting.remove(step)
                    return step
                self._change.wait()
            return None

    def finish(self, step: int) -> float:
        """Returns the share of the work that is done."""
        with self._change:
            self._done.add(step)
            self._change.notify_all()
            return sum(self._seconds[each] for each in self._done) / (sum(self._seconds.values()) or 1.0)

    def await_the_end(self) -> None:
        with self._change:
            self._change.wait_for(lambda: len(self._done) == len(self._seconds))

    def give_up(self) -> None:
        with self._change:
            self._waiting.clear()
            self._change.notify_all()
