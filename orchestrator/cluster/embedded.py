"""A private Ray on this machine: on loopback, with a token of its own, and contacting nothing outside."""

import os
import secrets
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from skerry.islands.compiling import cache_folder
from skerry.islands.support.errors import RunError
from skerry.orchestrator.cluster import keeper, ray_internals
from skerry.orchestrator.cluster.sessions import QUIET, Session

LOOPBACK = "127.0.0.1"
SLOWEST_START_SECONDS = 180
_SLOWEST_END_SECONDS = 10
# They would tie the private Ray to another cluster.
_FOREIGN = ("RAY_ADDRESS", "RAY_REDIS_ADDRESS", "RAY_AUTH_TOKEN_PATH", ray_internals.JOB_VARIABLE)
# Only a dashboard would read what these gather, at a cost to every call.
_UNOBSERVED = {"RAY_enable_metrics_collection": "0", "RAY_task_events_report_interval_ms": "0"}


class RayUnavailable(RunError):
    def __init__(self, reason: str, log: str = "") -> None:
        super().__init__(f"Ray did not start: {reason}. cluster=inprocess runs without it.\n{log}".strip())
        self.reason = reason


class Keepers:
    """The driver's end of a command that runs one keeper, or one on each of several nodes."""

    def __init__(self, command: Sequence[str], on_loopback: bool, inherited: Mapping[str, str]) -> None:
        environment = dict(inherited) | {
            "SKERRY_CACHE_DIR": str(cache_folder() or ""),
            # Despite its name, this binds every port to loopback on Linux too.
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0" if on_loopback else "1",
        }
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (until `end`)
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self._log}
        self._process = subprocess.Popen(command, env=environment, **pipes, **own_process_group())

    def next_address(self) -> str:
        """Wait until one more node has started."""
        for line in self._process.stdout or ():
            words = line.decode(errors="replace").split()
            if keeper.STARTED in words:
                return words[-1]
            if keeper.FAILED in words:
                break
        self._log.seek(0)
        log = self._log.read().decode(errors="replace").strip()[-2000:]
        raise RayUnavailable(log.splitlines()[-1].rstrip(".") if log else "its process ended", log)

    def disown(self) -> None:
        """In a forked child, whose copy of the keepers' input would keep them running."""
        if self._process.stdin and not self._process.stdin.closed:
            with Path(os.devnull).open("wb") as nothing:
                os.dup2(nothing.fileno(), self._process.stdin.fileno(), inheritable=False)

    def dismiss(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()

    def end(self) -> None:
        self.dismiss()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_SLOWEST_END_SECONDS)
        self._log.close()


def own_process_group() -> dict[str, Any]:
    """Keeps the terminal's Ctrl-C from reaching Ray before the work is saved."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"process_group": 0}


class Embedded(Session):
    name = "local"
    cluster = "a private Ray"
    is_private = one_machine = True
    patience = SLOWEST_START_SECONDS

    def __init__(self, cpus: int, ip: str = LOOPBACK) -> None:
        super().__init__()
        self._cpus = cpus
        self._ip = ip
        self._keepers: list[Keepers] = []
        self._decision = threading.Lock()
        """Taken for good by whichever comes first: joining the node, or calling it off."""

    def launch(self) -> None:
        token = {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": secrets.token_hex(32)}
        self._set_environment({**dict.fromkeys(_FOREIGN), **QUIET, **_UNOBSERVED, **token})
        self._head = self._start(keeper.command(ip=self._ip, cpus=self._cpus))

    def _start(self, command: Sequence[str], environment: Mapping[str, str] = os.environ) -> Keepers:
        try:
            keepers = Keepers(command, self._ip == LOOPBACK, environment)
        except OSError as error:
            raise RayUnavailable(str(error)) from error
        self._undo.callback(keepers.end)
        self._keepers.append(keepers)
        return keepers

    def connect(self) -> None:
        try:
            # Imported while the node starts.
            import ray  # noqa: F401

            address = self._head.next_address()
            if not self._decision.acquire(blocking=False):
                raise RayUnavailable("it was called off")
            self._add_nodes(address)
            self._join(address, on_loopback=self._ip == LOOPBACK, _node_ip_address=self._ip)
        except RayUnavailable:
            raise
        except Exception as error:
            raise RayUnavailable(" ".join(str(error).split())[:400] or repr(error)) from error

    def _add_nodes(self, head: str) -> None:
        """Begin to start those that join the head."""

    def call_off(self) -> None:
        if self._decision.acquire(blocking=False):
            for keepers in self._keepers:
                keepers.dismiss()

    def disown(self) -> None:
        for keepers in self._keepers:
            keepers.disown()

    def unavailable(self, reason: str) -> Exception:
        return RayUnavailable(reason)

    def no_answer(self) -> Exception:
        return RayUnavailable(f"it gave no answer in {self.patience} s")
