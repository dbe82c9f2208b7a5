"""What a run tells the person waiting: a live bar on a terminal, plain lines elsewhere, or nothing."""

import contextlib
import itertools
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Any

from skerry.islands.contracts.problem import Description
from skerry.orchestrator.state.progress import Phase, Position, signed

_SECONDS_BETWEEN_LINES = 5.0
ShowShare = Callable[[float], None]


class Display:
    """Silent."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def say(self, text: str) -> None:
        pass

    def is_new(self, text: str) -> bool:
        """True the first time that it is asked."""
        is_new = text not in self._said
        self._said.add(text)
        return is_new

    def say_once(self, text: str) -> None:
        if self.is_new(text):
            self.say(text)

    def describe(self, description: Description) -> None:
        if description.summary:
            self.say(f"Read {description.summary}")
        for warning in description.warnings:
            self.warn(warning)

    def show_columns(self, description: Description) -> None:
        """How each column of each table was read."""
        for table, columns in itertools.groupby(description.columns, lambda column: column.table):
            rows = [("column", "read as", "unit", "sample")]
            rows += [(column.header[:40], column.use, column.unit, column.sample) for column in columns]
            widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
            lines = ("  ".join(map(str.ljust, row, widths)) for row in rows)
            self.say("\n  ".join([f"{table}:", *(" ".join(line.splitlines()).rstrip() for line in lines)]))

    def warn(self, warning: str) -> None:
        self.say(f"Warning: {warning}")

    def compiling(self) -> AbstractContextManager[ShowShare]:
        """Gives a function that any thread may tell the share that is done."""
        said_at = time.monotonic()

        def show(share: float) -> None:
            nonlocal said_at
            if time.monotonic() > said_at + _SECONDS_BETWEEN_LINES:
                said_at = time.monotonic()
                self.say(f"Compiled {share:.0%}")

        return contextlib.nullcontext(show)

    def update(
        self, phase: Phase, name: str, position: Position, share_done: float | None, maximise: bool
    ) -> None:
        pass

    def close(self) -> None:
        pass


def _state(phase: Phase, name: str, position: Position, maximise: bool) -> str:
    parts = [f"{position.seconds:6.1f} s  {name}"]
    if phase is not Phase.MERGE:
        parts.append(f"epoch {position.epoch}")
    if phase is Phase.REGIONS:
        parts.append(f"sum of regions {signed(position.sum_of_regions, maximise):,.10g}")
    elif math.isfinite(position.score.cost):
        parts.append(f"best {signed(position.score.cost, maximise):,.10g}")
    if phase is not Phase.REGIONS and position.score.violation:
        parts.append("not feasible")
    return ", ".join(parts)


class Lines(Display):
    def __init__(self) -> None:
        super().__init__()
        self._phase = ""
        self._shown_at = 0.0

    def say(self, text: str) -> None:
        # The search goes on when its reader has gone.
        with contextlib.suppress(OSError):
            print(text, file=sys.stderr, flush=True)

    def update(
        self, phase: Phase, name: str, position: Position, share_done: float | None, maximise: bool
    ) -> None:
        if phase != self._phase or time.monotonic() > self._shown_at + _SECONDS_BETWEEN_LINES:
            self._phase = phase
            self._shown_at = time.monotonic()
            self.say(_state(phase, name, position, maximise))


def _new_bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(), TextColumn("{task.description}", markup=False)
    return Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4)


class Bar(Lines):
    def __init__(self) -> None:
        super().__init__()
        self._bar: Any = None

    @contextlib.contextmanager
    def compiling(self) -> Iterator[ShowShare]:
        bar = _new_bar()
        task = bar.add_task("compiling", total=None)

        def show(share: float) -> None:
            bar.update(task, total=1.0, completed=share, description=f"compiled {share:.0%}")

        with bar:
            yield show

    def update(
        self, phase: Phase, name: str, position: Position, share_done: float | None, maximise: bool
    ) -> None:
        if self._bar is None:
            self._bar = _new_bar()
            self._task = self._bar.add_task("", total=None)
            self._bar.start()
        if phase != self._phase:
            # The bar vanishes, but a line for each phase stays.
            self._phase = phase
            self.say(_state(phase, name, position, maximise))
        total = None if share_done is None else 1.0
        text = _state(phase, name, position, maximise)
        self._bar.update(self._task, total=total, completed=share_done or 0, description=text)

    def close(self) -> None:
        if self._bar is not None:
            with contextlib.suppress(OSError):
                self._bar.stop()
        self._bar = None


class Warnings(Display):
    """For one of many jobs: says only what could change the answer, through the display of all."""

    def __init__(self, outer: Display, job: str) -> None:
        super().__init__()
        self._outer = outer
        self._job = job

    def warn(self, warning: str) -> None:
        if self._outer.is_new(warning):
            self._outer.say(f"{self._job}: warning: {warning}")

    def compiling(self) -> AbstractContextManager[ShowShare]:
        return self._outer.compiling()


def for_people() -> Display:
    return Bar() if sys.stderr.isatty() else Lines()
