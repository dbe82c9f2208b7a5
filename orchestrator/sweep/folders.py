"""Finds a job's folder by what the job is. No job gets a folder that holds another's work."""

import contextlib
import itertools
import json
import threading
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from skerry.islands.support.errors import InputError
from skerry.orchestrator.output.folder import read_settings
from skerry.orchestrator.output.released import own_json
from skerry.orchestrator.settings.resuming import essential
from skerry.orchestrator.sweep.claims import Claims
from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.request import Sweep
from skerry.orchestrator.sweep.stored import holds_work, job_names, read_note


@dataclass(frozen=True)
class _Earlier:
    name: str
    settings: dict[str, Any]
    swept: list[str]


class JobFolders:
    """Each folder goes to one job of a command. `claim` settles that between the command's processes."""

    def __init__(self, sweep: Sweep, claim: Callable[[str], bool] = lambda name: True) -> None:
        self.sweep = sweep.folder
        self._claims = Claims(sweep)
        self._claim_among_processes = claim
        self._claimed: set[str] = set()
        self._lock = threading.Lock()
        self._by_identity: dict[str, list[_Earlier]] = {}
        self._released_fingerprints: dict[str, set[str]] = {}
        names = job_names(sweep.folder)
        self._used = set(names)
        for name in names:
            self._enter(name)

    def _enter(self, name: str) -> None:
        folder = self.sweep / name
        note = read_note(folder)
        with contextlib.suppress(InputError):
            settings = read_settings(folder)
            earlier = _Earlier(name, settings, note.get("swept", []))
            self._by_identity.setdefault(_identity(settings), []).append(earlier)
            if not note and (result := own_json(folder / "result.json")):
                fingerprints = self._released_fingerprints.setdefault(_subject(settings), set())
                fingerprints.add(str(result.get("fingerprint")))

    def alike(self, job: Outcome) -> list[str]:
        """The folders of jobs with the same settings, the likeliest first. Their data may have differed."""
        with self._lock:
            if job.folder not in self._used and job.folder not in self._claimed:
                # A folder deep inside is not listed if its sweep was killed.
                self._enter(job.folder)
        earlier = self._by_identity.get(_identity(job.settings), [])
        # Keys such as cluster.cpus tell jobs apart only where they were swept.
        names = [
            each.name
            for each in reversed(earlier)
            if _agree(each.settings, job.settings, [*each.swept, *job.swept])
        ]
        return sorted(names, key=lambda name: name != job.folder)

    def released_fingerprints(self, job: Outcome) -> Collection[str]:
        """Those of a release's jobs that name the same instance."""
        return self._released_fingerprints.get(_subject(job.settings), ())

    def claim(self, name: str, only_to_read: bool = False) -> bool:
        with self._lock:
            if name in self._claimed:
                return False
            self._claimed.add(name)
            return self._claim_among_processes(name) and (only_to_read or self._claims.take(name))

    def new(self, wanted: str) -> str:
        unused = (name for name in _names_from(wanted) if name not in self._used)
        return next(filter(self._take_if_free, unused))

    def _take_if_free(self, name: str) -> bool:
        if name in self._claimed or holds_work(self.sweep / name):
            return False
        # Another command may have ended just before the claim.
        return self.claim(name) and not holds_work(self.sweep / name)


def _names_from(wanted: str) -> Iterator[str]:
    yield wanted
    if wanted.isdecimal():
        yield from map(str, itertools.count(int(wanted) + 1))
    yield from (f"{wanted}-{number}" for number in itertools.count(2))


def _agree(first: Mapping[str, Any], second: Mapping[str, Any], keys: list[str]) -> bool:
    return all(first.get(key) == second.get(key) for key in keys)


def _identity(settings: Mapping[str, Any]) -> str:
    return canonical(essential(settings))


def _subject(settings: Mapping[str, Any]) -> str:
    return canonical({key: settings[key] for key in settings if key.startswith(("problem", "instance"))})


def canonical(value: Any) -> str:
    """Equal values give the same text, also 2 and 2.0."""
    plain = json.loads(json.dumps(value), parse_float=_whole_if_it_is)
    return json.dumps(plain, sort_keys=True)


def _whole_if_it_is(text: str) -> float:
    number = float(text)
    if number.is_integer():
        return int(number)
    return number
