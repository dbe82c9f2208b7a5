"""What a run tells the person waiting: a live bar on a terminal, plain lines elsewhere, or nothing."""

import math
import sys
import time
from typing import Any

from skerry.orchestrator.course import Course
from skerry.orchestrator.progress import Position

_SECONDS_BETWEEN_LINES = 5.0


class Display:
    """Silent."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def say(self, text: str) -> None:
        pass

    def say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self.say(text)

    def update(self, course: Course, position: Position) -> None:
        pass

    def close(self) -> None:
        pass


def _state(course: Course, position: Position) -> str:
    text = f"{position.seconds:6.1f} s  {position.phase}, epoch {position.epoch}"
    if position.phase == "regions":
        return f"{text}, sum of regions {course.signed(position.mark.cost):,.10g}"
    if math.isfinite(position.score.cost):
        text += f", best {course.signed(position.score.cost):,.10g}"
    return text + ", not feasible" * bool(position.score.violation)


class Lines(Display):
    def __init__(self) -> None:
        super().__init__()
        self._phase, self._shown_at = "", 0.0

    def say(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def update(self, course: Course, position: Position) -> None:
        if position.phase != self._phase or time.monotonic() > self._shown_at + _SECONDS_BETWEEN_LINES:
            self._phase, self._shown_at = position.phase, time.monotonic()
            self.say(_state(course, position))


class Bar(Lines):
    def __init__(self) -> None:
        super().__init__()
        self._bar: Any = None

    def update(self, course: Course, position: Position) -> None:
        if self._bar is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn

            columns = BarColumn(), TextColumn("{task.description}", markup=False)
            self._bar = Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4)
            self._task = self._bar.add_task("", total=None)
            self._bar.start()
        share = course.share_done(position, position.seconds)
        total = None if share is None else 1.0
        self._bar.update(self._task, total=total, completed=share or 0, description=_state(course, position))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
        self._bar = None


def for_people() -> Display:
    return Bar() if sys.stderr.isatty() else Lines()
