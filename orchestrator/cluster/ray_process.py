"""What an actor's process does on Ray, apart from the actor's own work."""

import functools
import hashlib
import importlib
import os
import signal
import socket
import sys
import threading
from pathlib import Path
from typing import Any

from skerry.islands.support.errors import InputError, RunError
from skerry.orchestrator.cluster import ray_internals, thread_pools
from skerry.orchestrator.cluster.backend import ActorLost, Reference

_FIRST_WAIT_SECONDS = 5.0
_GROWTH_OF_THE_WAIT = 1.5


class RayObjectStore:
    """An object belongs to the actor that put it, and is lost with that actor."""

    def put(self, value: Any) -> Reference:
        import ray

        return ray.put(value)

    def get(self, reference: Reference) -> Any:
        """Ray never tells an actor that an object's owner is gone if its node was cut off, so this asks."""
        import ray

        seconds = _FIRST_WAIT_SECONDS
        while True:
            try:
                return ray.get(reference, timeout=seconds)
            except ray.exceptions.RayError as error:
                # A subclass is a time-out inside the call that was to make the object.
                if type(error) is not ray.exceptions.GetTimeoutError:
                    raise _translated(error) from None
            if ray_internals.has_maker_died(reference):
                raise ActorLost("the actor that held an object has died")
            # A time-out drops what has arrived, and a slow transfer must get through in the end.
            seconds *= _GROWTH_OF_THE_WAIT


def _translated(error: Exception) -> Exception:
    from ray.exceptions import RayError, RayTaskError

    cause: BaseException = error
    while isinstance(cause, RayTaskError):
        cause = cause.cause
    if isinstance(cause, InputError | RunError | ActorLost):
        return cause
    if isinstance(cause, RayError):
        return ActorLost(" ".join(str(cause).split())[:400])
    return RunError(f"an actor failed:\n{getattr(error, 'traceback_str', error)}")


@functools.cache
def code_version() -> str:
    """A hash of the source, since two checkouts may differ under one version number."""
    digest = hashlib.sha256()
    for layer in ("formats", "islands", "orchestrator", "problems"):
        folder = Path(importlib.import_module(f"skerry.{layer}").__path__[0])
        for file in sorted(folder.rglob("*.py")):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def introduce(with_version: bool) -> tuple[str, str | None]:
    """The first call in each process. Returns the host's name and the version of its code."""
    _settle_in()
    return socket.gethostname(), code_version() if with_version else None


@functools.cache
def _settle_in() -> None:
    thread_pools.limit_for_good()
    # A private Ray runs under a private home, but a user's functions expect their own.
    if home := os.environ.get("SKERRY_USER_HOME"):
        os.environ["USERPROFILE" if sys.platform == "win32" else "HOME"] = home
    outlast_sigterm()


def outlast_sigterm() -> None:
    """In a private Ray, ignore SIGTERM and SIGUSR2 by a handler in place of the keeper's mask.

    The mask would pass to the programs that a user's function starts, and a handler does not.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if sys.platform != "win32" and "SKERRY_PRIVATE_RAY" in os.environ and is_main:
        for ending in (signal.SIGTERM, signal.SIGUSR2):
            signal.signal(ending, lambda number, frame: None)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, {ending})
            os.register_at_fork(after_in_child=functools.partial(signal.signal, ending, signal.SIG_DFL))
