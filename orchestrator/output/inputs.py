"""The files that a run reads, which it must not write over."""

import contextlib
import functools
import hashlib
import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from skerry.islands.contracts.earlier import EarlierResult
from skerry.islands.contracts.fetching import FETCHED
from skerry.islands.own.parts import code_of, enrol
from skerry.islands.support.errors import InputError
from skerry.orchestrator.settings.run_settings import Settings

_MOST_LISTED_FILES = 1000
_opened: ContextVar[set[str] | None] = ContextVar("opened_files", default=None)


@dataclass(frozen=True)
class Inputs:
    """Files are known by their identity, so that every link to one counts."""

    data: frozenset[tuple[int, int]] = frozenset()
    """Those that the settings name, other than the start."""
    others: frozenset[tuple[int, int]] = frozenset()
    """The start, and whatever else was opened while the instance was read."""

    @classmethod
    def of(cls, settings: Settings, opened: frozenset[str] = frozenset()) -> "Inputs":
        options = dict(settings.options)
        start = options.pop("initial", None)
        # A resumed run reads what it has fetched, and writes it again.
        opened = frozenset(file for file in opened if not Path(file).name.startswith(FETCHED))
        return cls(_identities([settings.instance, options]), _identities([start]) | _identities(opened))

    def __or__(self, other: "Inputs") -> "Inputs":
        return Inputs(self.data | other.data, self.others | other.others)

    def hold(self, file: Path) -> bool:
        return bool(_identities(file) & (self.data | self.others))

    def forbid_replacing(self, file: Path) -> bool:
        """A run may start from the solution that it is going to replace."""
        is_solution = file.name == "result.json" or file.stem == "solution"
        if is_solution:
            return bool(_identities(file) & self.data)
        return self.hold(file)


def _identities(value: Any) -> frozenset[tuple[int, int]]:
    """Of all files that a setting names, at any depth."""
    if isinstance(value, str | os.PathLike):
        with contextlib.suppress(OSError, ValueError, RuntimeError):
            status = Path(value).expanduser().stat()
            return frozenset({(status.st_dev, status.st_ino)})
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, frozenset) or (isinstance(value, list | tuple) and len(value) <= _MOST_LISTED_FILES):
        return frozenset().union(*map(_identities, value))
    return frozenset()


@contextlib.contextmanager
def noting_opened_files(folder: Path | None) -> Iterator[set[str]]:
    """A table may name drawings, and a user's code may open anything.

    Only the outputs of an earlier run need this care, so a new folder spares the process the audit hook.
    """
    if folder and any((folder / name).exists() for name in ("settings.json", "report.html", "preview.html")):
        _listen()
    opened: set[str] = set()
    token = _opened.set(opened)
    try:
        yield opened
    finally:
        _opened.reset(token)


@functools.cache
def _listen() -> None:
    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and (opened := _opened.get()) is not None and not isinstance(arguments[0], int):
            opened.add(os.fsdecode(arguments[0]))

    sys.addaudithook(note)


def start_file(settings: Settings) -> Path | None:
    start = settings.options.get("initial")
    if isinstance(start, str | os.PathLike) and _identities(start):
        return Path(start)
    return None


def parts_digest(settings: Settings) -> str | None:
    """A hash of the code of the user's own parts, which this imports. None if there is none to be had."""
    with contextlib.suppress(InputError):
        if code := [code_of(enrol(key, name)) for key, name in settings.own_parts()]:
            return hashlib.sha256(json.dumps(code).encode()).hexdigest()
    return None


def start_digest(settings: Settings) -> str | None:
    """A hash of `problem.initial`, which no fingerprint covers. None if it is unset, or has no plain form."""
    start = settings.options.get("initial")
    if isinstance(start, EarlierResult):
        start = start.solution
    with contextlib.suppress(OSError, TypeError, ValueError, AttributeError):
        if file := start_file(settings):
            with file.open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
        if start is not None:
            return hashlib.sha256(
                json.dumps(start, default=lambda array: array.tolist()).encode()
            ).hexdigest()
    return None
