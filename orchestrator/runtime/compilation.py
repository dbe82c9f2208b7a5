"""Measures the time that Numba spends compiling, which stays outside a run's clock."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator

from numba.core import event

_this_thread = threading.local()


class Uncompiled(BaseException):
    """The cache lacks a kernel. No search may catch this as a failure of its own."""


class _Stopwatch(event.Listener):
    """Runs while anything is being compiled."""

    def __init__(self) -> None:
        self._depth = 0
        self._lock = threading.Lock()
        self.total_and_start: tuple[float, float | None] = 0.0, None
        self.announcers: list[Callable[[], None]] = []

    def begin(self) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self.total_and_start = self.total_and_start[0], time.monotonic()

    def end(self) -> None:
        with self._lock:
            self._depth -= 1
            if not self._depth:
                self.total_and_start = seconds_compiling(), None

    def on_start(self, started: event.Event) -> None:
        self.begin()
        if str(started.data["dispatcher"].py_func.__module__).startswith("skerry."):
            for announce in self.announcers:
                announce()
            if getattr(_this_thread, "only_loads", False):
                raise Uncompiled

    def on_end(self, ended: event.Event) -> None:
        self.end()


_stopwatch = _Stopwatch()
event.register("numba:compile", _stopwatch)


def seconds_compiling() -> float:
    """In this process so far."""
    total, start = _stopwatch.total_and_start
    if start is None:
        return total
    return total + time.monotonic() - start


@contextlib.contextmanager
def counted() -> Iterator[None]:
    """For compiling that other processes take part in."""
    _stopwatch.begin()
    try:
        yield
    finally:
        _stopwatch.end()


@contextlib.contextmanager
def only_loading() -> Iterator[None]:
    """Within this, the calling thread raises `Uncompiled` instead of compiling a kernel."""
    _this_thread.only_loads = True
    try:
        yield
    finally:
        _this_thread.only_loads = False


@contextlib.contextmanager
def interruptible() -> Iterator[None]:
    """Ctrl-C often strikes in a call from LLVM back into Python, which would print it and go on."""
    report = sys.unraisablehook
    struck = threading.Event()

    def note(lost: "sys.UnraisableHookArgs") -> None:
        if lost.exc_type is KeyboardInterrupt:
            struck.set()
        else:
            report(lost)

    sys.unraisablehook = note
    try:
        yield
    finally:
        sys.unraisablehook = report
        if struck.is_set():
            raise KeyboardInterrupt


@contextlib.contextmanager
def announced(say: Callable[[str], None]) -> Iterator[None]:
    def announce() -> None:
        say("Compiling kernels. This happens once, and is outside the time limit.")

    _stopwatch.announcers.append(announce)
    try:
        yield
    finally:
        _stopwatch.announcers.remove(announce)
