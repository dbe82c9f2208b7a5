"""Ctrl-C, SIGTERM, a closed terminal and a scheduler's notice as one more stop rule."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Iterator

_PATIENCE_SECONDS = 20
# `timeout` and some shells deliver one signal twice.
_ECHO_SECONDS = 0.3


def submitits_notice() -> int | None:
    """The signal that announces the end of this job's time, if submitit has started it."""
    if "SUBMITIT_EXECUTOR" not in os.environ:
        return None
    return getattr(signal, "SIG" + os.environ.get("SUBMITIT_PREEMPT_SIGNAL", "USR2"), None)


def _ending_signals() -> set[int]:
    numbers: set[int] = {signal.SIGINT, signal.SIGTERM}
    for name in ("SIGHUP", "SIGUSR2"):
        number = getattr(signal, name, None)
        # `nohup` ignores the one, and a calling program may have its own use for either.
        if number and signal.getsignal(number) == signal.SIG_DFL:
            numbers.add(number)
    if notice := submitits_notice():
        numbers.add(notice)
    return numbers


class Abandoned(Exception):
    """Work in hand is given up, because the time or the user's patience has run out."""


class Interruption:
    def __init__(self) -> None:
        self.signal: int | None = None
        """The first that came."""
        self.received: set[int] = set()
        self._at = 0.0
        self.is_repeated = False
        self._deferring = False

    def _receive(self, number: int, frame: object) -> None:
        self.received.add(number)
        if self.signal is None:
            self.signal = number
            self._at = time.monotonic()
        # Both the terminal and the shell may report one hang-up.
        elif time.monotonic() - self._at > _ECHO_SECONDS and number != getattr(signal, "SIGHUP", None):
            self.is_repeated = True
        if not self._deferring:
            raise KeyboardInterrupt

    @property
    def urgent(self) -> bool:
        """The user will not wait for the epoch to end."""
        return self.signal is not None and (
            self.is_repeated or time.monotonic() - self._at > _PATIENCE_SECONDS
        )

    @property
    def may_be_killed(self) -> bool:
        """Schedulers follow SIGTERM with SIGKILL: Slurm after 30 s, and `ray job stop` after 3 s."""
        return self.signal not in (None, signal.SIGINT)

    def defer(self) -> None:
        """From now on there is work to save, so a signal only sets `signal`."""
        self._deferring = True

    @contextlib.contextmanager
    def listening(self) -> Iterator["Interruption"]:
        on_main = threading.current_thread() is threading.main_thread()
        before = {number: signal.signal(number, self._receive) for number in _ending_signals() if on_main}
        try:
            yield self
        finally:
            for number, handler in before.items():
                signal.signal(number, handler or signal.SIG_DFL)
