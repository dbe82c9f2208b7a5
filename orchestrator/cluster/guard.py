"""Keeps the driver out of Ray's hands, so that it outlives the cluster and can write its answer."""

import copyreg
import io
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, TypeVar

from skerry.orchestrator.cluster.backend import POLL_SECONDS, Watch, unwatched
from skerry.orchestrator.cluster.background import in_background
from skerry.orchestrator.cluster.lookout import Lookout

Outcome = TypeVar("Outcome")
_DYING_SECONDS = 2.0
_this_thread = threading.local()
_leave_takings: list[Future] = []


class _Unwanted(Exception):
    """Ends work whose caller has left."""


def guarded(lookout: Lookout, work: Callable[[Watch], Outcome], watch: Watch = unwatched) -> Outcome:
    """Do `work` on another thread, where Ray may block for ever. Raises `ClusterLost` instead of waiting."""
    lookout.check()
    if getattr(_this_thread, "is_guarded", False):
        return work(watch)
    has_left = threading.Event()

    def while_wanted() -> None:
        lookout.check()
        if has_left.is_set():
            raise _Unwanted

    def run() -> Outcome:
        _this_thread.is_guarded = True
        try:
            return work(while_wanted)
        finally:
            _this_thread.is_guarded = False

    future = in_background(run)
    try:
        while not wait([future], POLL_SECONDS).done:
            lookout.check()
            watch()
    except BaseException:
        has_left.set()
        # Ray should not be shut down under a call.
        wait([future], 4 * POLL_SECONDS)
        raise
    if isinstance(future.exception(), OSError):
        _await_a_loss(lookout)
    if future.exception():
        # Whatever Ray has made of it, this is the cause.
        lookout.check()
    return future.result()


def _await_a_loss(lookout: Lookout) -> None:
    """A dying node may close Ray's own socket a moment before the one that the lookout watches."""
    end = time.monotonic() + _DYING_SECONDS
    while not lookout.is_lost() and time.monotonic() < end:
        time.sleep(POLL_SECONDS)


def take_leave(close: Callable[[], None]) -> None:
    """Of a lost cluster, without waiting: Ray needs up to half a minute for that."""
    _leave_takings.append(in_background(close))


def exit_if_held_up(status: int) -> None:
    """For the end of the command. Python's own exit would wait for `take_leave`, or crash under it."""
    if not all(leave.done() for leave in _leave_takings):
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(status)


def _reference(number: int) -> Any:
    """Stands in a pickle for what `_Unpacker` puts in its place."""


class _Unpacker(pickle.Unpickler):
    references: list[Any]

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (__name__, _reference.__name__):
            return self.references.__getitem__
        return super().find_class(module, name)


def copied_out(value: Any, reference_type: type) -> Any:
    """A copy with no array in the object store. Once its node has died, freeing one ends the process."""
    references: list[Any] = []

    def left_out(reference: Any) -> tuple:
        """Ray counts each one that is pickled as in use for ever."""
        references.append(reference)
        return _reference, (len(references) - 1,)

    stream = io.BytesIO()
    buffers: list[pickle.PickleBuffer] = []
    packer = pickle.Pickler(stream, protocol=5, buffer_callback=buffers.append)
    packer.dispatch_table = copyreg.dispatch_table | {reference_type: left_out}
    packer.dump(value)
    if not buffers:
        return value
    stream.seek(0)
    unpacker = _Unpacker(stream, buffers=[bytearray(buffer.raw()) for buffer in buffers])
    unpacker.references = references
    return unpacker.load()
