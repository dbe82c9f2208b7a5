"""Ways to have a Ray session. Each leaves the process's Ray settings and environment as it found them."""

import logging
import os
import socket
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from skerry.islands.support.errors import InputError, require
from skerry.orchestrator.cluster import ray_internals

QUIET = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_DISABLE_FAILURE_SIGNAL_HANDLER": "1"}
PATIENCE_SECONDS = 20
_PROBE_SECONDS = 5
_SET_BY_RAY = ("PYTHONBREAKPOINT", "RAY_CLIENT_MODE")


class Session:
    """`connect` and `disconnect` are called on one thread that is not the main one."""

    name = "attach"
    cluster: str
    """Sessions that give the same words here can stand for each other."""
    is_private = False
    """Started for this driver, and ended with it."""
    one_machine = False
    patience = PATIENCE_SECONDS

    def __init__(self) -> None:
        self._undo = ExitStack()
        self._has_joined = False

    def launch(self) -> None:
        """The quick part of starting, on the caller's thread."""

    def connect(self) -> None:
        raise NotImplementedError

    def is_complete(self) -> bool:
        """Once connected, whether all the nodes that belong to the session are there."""
        return True

    def no_answer(self) -> Exception:
        return InputError(
            f"Ray gave no answer in {self.patience} s: check cluster.address and RAY_AUTH_TOKEN, "
            "and that `ray start` has run on this machine too"
        )

    def unavailable(self, reason: str) -> Exception:
        return InputError(f"cannot use {self.cluster}: {reason}. cluster=inprocess runs without Ray")

    def call_off(self) -> None:
        """Have `connect` fail at once, if it is under way and that is safe."""

    def disown(self) -> None:
        """In a forked child, let go of whatever would keep the parent's session from ending."""

    def disconnect(self) -> None:
        """Also after `connect` has failed."""
        if self._has_joined:
            import ray

            ray.shutdown()

    def end(self, is_disconnected: bool) -> None:
        """Safe at any moment, also while `connect` is under way."""
        self._undo.close()
        if is_disconnected and self._has_joined:
            ray_internals.reread_environment()

    def _set_environment(self, values: Mapping[str, str | None]) -> None:
        before = {name: os.environ.get(name) for name in (*values, *_SET_BY_RAY)}
        self._undo.callback(_update_environment, before)
        _update_environment(values)

    def _join(self, address: str, *, on_loopback: bool = False, **options: Any) -> None:
        import ray

        # Under `uv run`, each worker would build the environment again.
        constants = {"RAY_ENABLE_UV_RUN_RUNTIME_ENV": False}
        if on_loopback:
            constants["ENABLE_RAY_CLUSTER"] = False
        self._undo.enter_context(ray_internals.constants(**constants))
        logger = logging.getLogger("ray")
        self._undo.callback(logger.setLevel, logger.level)
        ray_internals.reread_environment()
        self._has_joined = True
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            ray.init(address, logging_level=logging.ERROR, log_to_driver=False, **options)


def _update_environment(values: Mapping[str, str | None]) -> None:
    for name, value in values.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value


class Borrowed(Session):
    name = cluster = "the caller's Ray session"

    def __init__(self) -> None:
        super().__init__()
        from ray.util.client import ray as client

        require(
            not client.is_connected(),
            "this program's Ray session is a Ray Client (ray://), through which skerry cannot work. Run the "
            "program on a node or as a Ray job, call ray.shutdown() first, or set cluster=inprocess",
        )

    def connect(self) -> None:
        pass


class Attached(Session):
    def __init__(self, address: str | None) -> None:
        super().__init__()
        self._address = str(address or os.environ.get("RAY_ADDRESS") or "auto")
        self.cluster = f"Ray at cluster.address={self._address}"
        require(
            "://" not in self._address,
            f"cluster.address={self._address} is not HOST:PORT. Run skerry on a node, or as a Ray job",
        )

    def launch(self) -> None:
        has_token = "RAY_AUTH_TOKEN" in os.environ or "RAY_AUTH_TOKEN_PATH" in os.environ
        mode = {"RAY_AUTH_MODE": os.environ.get("RAY_AUTH_MODE", "token")} if has_token else {}
        self._set_environment(QUIET | mode)

    def connect(self) -> None:
        try:
            if self._address != "auto":
                host, _, port = self._address.rpartition(":")
                require(host and port.isdecimal(), "it is not HOST:PORT")
                socket.create_connection((host.strip("[]"), int(port)), _PROBE_SECONDS).close()
            self._join(self._address)
        except Exception as error:
            raise InputError(f"cannot join {self.cluster}: {self._cause(error)}") from error

    def _cause(self, error: Exception) -> str:
        if "Version mismatch" in str(error):
            return f"{error}Install the cluster's versions of Ray and Python where skerry runs."
        return (
            f"{str(error).strip()[:500]}\n"
            "Check the address, that `ray start` has run on this machine too, and RAY_AUTH_TOKEN."
        )
