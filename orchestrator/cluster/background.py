"""Daemon threads for calls to Ray, since a call to a lost cluster may never return."""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any

_idle: list[SimpleQueue] = []
"""The queue of each thread that waits for work. A new thread would cost more than most calls."""
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_idle.clear)


def in_background(work: Callable[[], Any]) -> Future:
    future: Future = Future()
    try:
        errands = _idle.pop()
    except IndexError:
        errands = SimpleQueue()
        threading.Thread(target=_serve, args=(errands,), name="skerry-ray-call", daemon=True).start()
    errands.put((work, future))
    return future


def _serve(errands: SimpleQueue) -> None:
    while True:
        _run(*errands.get())
        _idle.append(errands)


def _run(work: Callable[[], Any], future: Future) -> None:
    try:
        future.set_result(work())
    except BaseException as error:
        future.set_exception(error)
