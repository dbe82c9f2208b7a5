"""The Ray actor: a thin shell round a `Host`."""

import functools
import hashlib
import importlib
import os
import socket
from pathlib import Path
from typing import Any

from skerry.orchestrator.host import Host


@functools.cache
def code_version() -> str:
    """A hash of the source, since two checkouts may differ under one version number."""
    digest = hashlib.sha256()
    for layer in ("islands", "orchestrator", "problems"):
        folder = Path(importlib.import_module(f"skerry.{layer}").__path__[0])
        for file in sorted(folder.rglob("*.py")):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


class SkerryWorker:
    def __init__(self) -> None:
        # The embedded Ray runs under a private home, but a user's functions expect their own.
        if home := os.environ.get("SKERRY_USER_HOME"):
            os.environ["HOME"] = home
        self._host = Host()

    def identify(self, with_version: bool) -> tuple[str, str | None]:
        return socket.gethostname(), code_version() if with_version else None

    def call(self, method: str, *arguments: Any) -> Any:
        return getattr(self._host, method)(*arguments)
