"""The outcomes of a run's calls, a line of JSON each, written as they finish.

A resumed run asks for the same calls again, and gets these outcomes instead of repeating the work.
A file beside the journal names its owner: the problem's fingerprint, the seed, and the run's id, which
every line repeats. Release 0.2 wrote no id, and its runs go on without one.
"""

import json
import os
import secrets
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from skerry.islands.contracts.calls import Call, Outcome
from skerry.islands.contracts.plan import Plan
from skerry.orchestrator.output.atomic import explained, write_bytes

_SECONDS_WORTH_A_SYNC = 1.0
_SECONDS_NEVER_SPENT_TWICE = 0.01


def entries(path: Path, run: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """The run's own, each with its place in the file. A line that a kill cut short is passed over."""
    if not path.exists():
        return
    with path.open("rb") as file:
        place = 0
        for line in file:
            try:
                entry = json.loads(line)
            except ValueError:
                entry = None
            if isinstance(entry, dict) and entry.get("run", "") == run:
                yield place, entry
            place += len(line)


class _Owner(NamedTuple):
    fingerprint: str = ""
    seed: str = ""
    run: str = ""


def _owner_of(path: Path) -> _Owner:
    try:
        words = path.with_suffix(".owner").read_text(encoding="utf-8", errors="replace").split()
    except FileNotFoundError:
        return _Owner()
    return _Owner(*words[: len(_Owner._fields)])


def run_of(path: Path) -> str:
    """The id of the run that has claimed this journal."""
    return _owner_of(path).run


def claim_journal(
    path: Path, fingerprint: str, plan: Plan, resume: bool, as_stored: Callable[[str], object] | None = None
) -> None:
    """Keep a resumed run's own calls, also from before its first checkpoint, and drop any others.

    `as_stored` is the problem's, which knows the fingerprints that earlier releases gave it.
    """
    file = path.with_suffix(".owner")
    with explained(file):
        owner = _owner_of(path)
        if resume and owner.seed == str(plan.seed):
            is_same_problem = owner.fingerprint == fingerprint or (as_stored and as_stored(owner.fingerprint))
            if is_same_problem:
                return
        path.unlink(missing_ok=True)
        path.parent.mkdir(parents=True, exist_ok=True)
    write_bytes(file, f"{fingerprint} {plan.seed} {secrets.token_hex(6)}".encode())


def has_success(rows: list[dict[str, Any]]) -> bool:
    return any("error" not in row for row in rows)


def has_outputs(rows: list[dict[str, Any]]) -> bool:
    return any("outputs" in row for row in rows)


class Journal:
    """It finds a call by its key, and a slow one by its point too."""

    def __init__(self, path: Path, run: str) -> None:
        self._run = run
        self._path = path
        self._places = dict[str, int]()
        self.has_success = False
        self._file: BinaryIO | None = None
        for place, entry in entries(path, run):
            self._note(entry, place)
            self.has_success |= has_success(entry["rows"])
        if self._places and not self.has_success:  # What made every call fail may have been mended.
            self._places.clear()
            path.unlink(missing_ok=True)

    def _note(self, entry: dict[str, Any], place: int) -> None:
        self._places[entry["key"]] = place
        if entry.get("point") and entry["seconds"] >= _SECONDS_NEVER_SPENT_TWICE:
            self._places[entry["point"]] = place

    def _opened(self) -> BinaryIO:
        if self._file is None:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._file = self._path.open("a+b")
            self._file.write(b"\n")
        return self._file

    def find(self, key: str) -> Outcome | None:
        if key not in self._places:
            return None
        file = self._opened()
        file.seek(self._places[key])
        entry = json.loads(file.readline())
        return Outcome(entry["rows"], entry["seconds"])

    def add(self, call: Call, outcome: Outcome) -> None:
        entry = {
            "run": self._run,
            "key": call.key,
            "point": call.point,
            "island": call.island,
            "number": call.number,
            "ended": time.time(),
            **outcome._asdict(),
        }
        with explained(self._path):
            file = self._opened()
            self._note(entry, file.seek(0, os.SEEK_END))
            file.write(json.dumps(entry).encode() + b"\n")
            file.flush()
            if outcome.seconds >= _SECONDS_WORTH_A_SYNC:
                os.fsync(file.fileno())
        self.has_success |= has_success(outcome.rows)

    def close(self) -> None:
        if self._file:
            self._file.close()
