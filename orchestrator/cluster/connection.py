"""Keeps a Ray session open on a thread of its own, where Ray leaves the signal handlers alone.

A process can have only one session. So runs on several threads share it, and the last to end closes it.
"""

import atexit
import os
import sys
import threading
import time
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any

from skerry.orchestrator.cluster.backend import POLL_SECONDS, Watch, unwatched
from skerry.orchestrator.cluster.sessions import PATIENCE_SECONDS, Borrowed, Session

FORKED = (
    "this process was forked from one that had used Ray, which does not survive that "
    '(multiprocessing\'s start method "spawn" avoids it)'
)


class _Link:
    """One opening of a session."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.users = 0
        self.started_at = time.monotonic()
        self.connected: Future[None] = Future()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_open, name="skerry-ray", daemon=True)

    def open(self) -> None:
        try:
            self.session.launch()
        except Exception as error:
            self.connected.set_exception(error)
        else:
            self._thread.start()

    def _keep_open(self) -> None:
        try:
            self.session.connect()
        except BaseException as error:
            with suppress(Exception):
                self.session.disconnect()
            self.connected.set_exception(error)
            return
        self.connected.set_result(None)
        self._closing.wait()
        self.session.disconnect()

    def close(self) -> None:
        self._closing.set()
        self.session.call_off()
        # A driver whose node ends while it connects is ended too, without its exit status.
        if self._thread.is_alive() and (self.session.is_private or self.connected.done()):
            self._thread.join(PATIENCE_SECONDS)
        self.session.end(is_disconnected=not self._thread.is_alive())


class _Process:
    """What this process has done with Ray."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.link: _Link | None = None
        self.has_used_ray = False
        self.is_forked = False

    def before_fork(self) -> None:
        self.has_used_ray = self.has_used_ray or _is_ray_initialised()

    def in_forked_child(self) -> None:
        self.lock = threading.RLock()
        self.is_forked = self.has_used_ray
        if self.link:
            self.link.session.disown()
            self.link = None
            # The child's exit must not disconnect its parent, or wait for threads that it lacks.
            if shutdown := getattr(sys.modules.get("ray"), "shutdown", None):
                atexit.unregister(shutdown)


_process = _Process()
if sys.platform != "win32":
    os.register_at_fork(before=_process.before_fork, after_in_child=_process.in_forked_child)


def _is_ray_initialised() -> bool:
    """Another thread may be half way through importing it."""
    is_initialized = getattr(sys.modules.get("ray"), "is_initialized", None)
    return bool(is_initialized and is_initialized())


def has_callers_session() -> bool:
    """Whether the caller's program has connected to Ray itself."""
    with _process.lock:
        if _process.link:
            return isinstance(_process.link.session, Borrowed)
        return not _process.is_forked and _is_ray_initialised()


def is_forked_from_ray() -> bool:
    return _process.is_forked


class Connection:
    """One back end's use of the process's session."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._link: _Link | None = None
        self._is_complete = False
        self._is_closed = False

    @property
    def started_at(self) -> float | None:
        if self._link:
            return self._link.started_at
        return None

    def start(self) -> None:
        self._started()

    def _started(self) -> _Link:
        if self._link is None:
            with _process.lock:
                self._link = self._link or self._joined()
        return self._link

    def _joined(self) -> _Link:
        present = _process.link
        if _process.is_forked:
            link = self._refused(FORKED)
        elif present and present.session.cluster != self._session.cluster:
            link = self._refused(f"another run in this process is using {present.session.cluster}")
        elif present:
            link = present
        else:
            _process.has_used_ray = True
            _process.link = link = _Link(self._session)
            link.open()
        link.users += 1
        return link

    def _refused(self, reason: str) -> _Link:
        link = _Link(self._session)
        link.connected.set_exception(self._session.unavailable(reason))
        return link

    @property
    def is_settled(self) -> bool:
        """It is open, or has failed."""
        return bool(self._link and self._link.connected.done())

    @property
    def is_open(self) -> bool:
        return bool(self._link and self._link.connected.done() and not self._link.connected.exception())

    def ray(self, watch: Watch = unwatched) -> Any:
        """The module, once it is connected and the session's nodes are there."""
        link = self._started()
        deadline = link.started_at + link.session.patience
        while not self._has_all_nodes(link):
            watch()
            if time.monotonic() > deadline:
                raise link.session.no_answer()
        import ray

        return ray

    def _has_all_nodes(self, link: _Link) -> bool:
        if not self._is_complete and wait([link.connected], POLL_SECONDS).done:
            link.connected.result()
            self._is_complete = link.session.is_complete()
            if not self._is_complete:
                time.sleep(POLL_SECONDS)
        return self._is_complete

    def close(self) -> None:
        # The lock is held to the end, so that a run which starts now waits for a new session.
        with _process.lock:
            if self._link is None or self._is_closed:
                return
            self._is_closed = True
            self._link.users -= 1
            if self._link is _process.link and not self._link.users:
                try:
                    self._link.close()
                finally:
                    _process.link = None
