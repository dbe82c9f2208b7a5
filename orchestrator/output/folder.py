"""A run's folder: its settings, the files of its answer, and what an earlier run has left there."""

import contextlib
import functools
import os
import shutil
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from skerry.islands.contracts.fetching import FETCHED
from skerry.islands.support.errors import InputError, require
from skerry.orchestrator.output.atomic import write_json, write_parquet
from skerry.orchestrator.output.guarded import GuardedFolder, clash
from skerry.orchestrator.output.inputs import parts_digest, start_digest, start_file
from skerry.orchestrator.output.live_files import LIVE_JSON, LIVE_PAGE
from skerry.orchestrator.output.lock import occupied
from skerry.orchestrator.output.record import RECORD
from skerry.orchestrator.output.released import own_json
from skerry.orchestrator.output.result import FORMAT_VERSION, Result, logs, opened
from skerry.orchestrator.output.shared_folder import sweeps_files
from skerry.orchestrator.settings.resuming import resumed_settings
from skerry.orchestrator.settings.run_settings import Settings, dotted
from skerry.orchestrator.settings.trust import may_ask_server, require_trust, server_signature, signature

SETTINGS = "settings.json"
CHECKPOINTS = "checkpoint"
MEMBERS = "runs"
RESULTS = ("result.json", "history.parquet", "migrations.parquet")
PREVIEWS = ("preview.png", "preview.html")
PREVIEWED = ".skerry-previewed"
"""Holds the fingerprint of the instance that the preview shows."""
_START_COPY = ".skerry-start-"
_CHECKPOINT_FILES = ("[0-9]" * 8 + ".*", "regions/" + "[0-9]" * 8 + "-*.arrow", "calls.jsonl", "calls.owner")


class RunFolder(GuardedFolder):
    def require_room_for_a_run(self, names: Iterable[str]) -> None:
        self.require_free([SETTINGS, *RESULTS, *names])
        checkpoints = self.path / CHECKPOINTS
        is_foreign = os.path.lexists(checkpoints) and not checkpoints.is_dir()
        if is_foreign or (self._checkpoint_files() and not self.is_own(SETTINGS)):
            raise clash(f"{checkpoints} was not written by a run in this folder", "hydra.run.dir")

    def _checkpoint_files(self) -> list[Path]:
        return [file for pattern in _CHECKPOINT_FILES for file in (self.path / CHECKPOINTS).glob(pattern)]

    def write_settings(self, settings: Settings) -> None:
        stored = settings.stored()
        notes = {"record": RECORD, "start": start_digest(settings), "signature": signature(stored)}
        if parts := parts_digest(settings):
            notes["parts"] = parts
        if settings.may_ask_server and (server := server_signature(stored)):
            notes["server"] = server
        content = {"format_version": FORMAT_VERSION, "settings": stored, **notes}
        self.write(SETTINGS, lambda path: write_json(path, content))
        start = start_file(settings)
        # The run is going to replace the solution that it starts from, which a resume needs again.
        if start and not start.name.startswith(_START_COPY) and self._holds(start.resolve()):
            self.write(_START_COPY + start.name, functools.partial(shutil.copyfile, start))

    def _holds(self, file: Path) -> bool:
        return file.parent == self.path.resolve() and self.is_own(file.name)

    def is_of_a_release(self) -> bool:
        """Releases 0.1 and 0.2 named no record in their settings."""
        settings = own_json(self.path / SETTINGS)
        return settings is not None and "record" not in settings

    def set_damaged_result_aside(self) -> None:
        """For a result that cannot be opened, so that a resumed run can write it again."""
        for name in RESULTS:
            file = self.path / name
            if (
                self._record.lists(name)
                and file.is_file()
                and not self.is_own(name)
                and not self.inputs.hold(file)
            ):
                _require_readable(file)
                aside = file.rename(self.path / self._free_name(f"{name}.damaged"))
                self._warn(f"{file} is damaged, and has been renamed {aside.name}")

    def write_result(self, result: Result) -> None:
        self.write("result.json", lambda path: write_json(path, result.to_json()))
        for name, table in logs(result).items():
            self.write(
                f"{name}.parquet", functools.partial(write_parquet, table=table, version=FORMAT_VERSION)
            )

    def remove_own_files(self, keep: Collection[str]) -> None:
        super().remove_own_files({*keep, *sweeps_files(self)})

    def forget_earlier_run(self, fingerprint: str | None = None, members: Collection[str] = ()) -> None:
        """Its files must not pass for this run's. A preview of this very instance stays."""
        keep = [SETTINGS]
        if self.is_own(PREVIEWED) and (self.path / PREVIEWED).read_text(encoding="utf-8") == fingerprint:
            keep += [*PREVIEWS, PREVIEWED]
        if self._holds_a_batch():
            for member in (self.path / MEMBERS).glob("*/"):
                if not member.is_symlink():
                    self._remove_member(member, is_used_again=member.name in members)
        self.remove_own_files(keep)

    def forget_earlier_answer(self, keep: Collection[str]) -> None:
        """Remove what the answer that has just been written lacks, such as the drawing of a saved sheet."""
        inputs = [file.name for start in (_START_COPY, FETCHED) for file in self.path.glob(f"{start}*")]
        lasting = {SETTINGS, *PREVIEWS, PREVIEWED, LIVE_JSON, LIVE_PAGE}
        self.remove_own_files({*lasting, *inputs, *keep, *self.written})

    def forget_checkpoints(self) -> None:
        if self.is_own(SETTINGS):
            for file in self._checkpoint_files():
                if file.suffix in (".arrow", ".damaged", ".jsonl", ".owner"):
                    file.unlink()

    def _holds_a_batch(self) -> bool:
        return self.is_own("summary.csv")

    def _remove_member(self, path: Path, is_used_again: bool) -> None:
        """The folder stays if a run is using it, or if it holds anything else."""
        if own_json(path / SETTINGS) is None:
            return
        with contextlib.suppress(InputError, OSError):
            with occupied(path):
                member = RunFolder(path, self.inputs, self._warn)
                member.forget_checkpoints()
                if is_used_again:
                    member.remove_own_files(keep=[*PREVIEWS, PREVIEWED])
                    return
                member.remove_own_files(keep=())
            if {file.name for file in path.iterdir()} <= {CHECKPOINTS, RECORD, ".lock"}:
                with contextlib.suppress(FileNotFoundError):
                    (path / CHECKPOINTS).rmdir()
                shutil.rmtree(path)


def _require_readable(file: Path) -> None:
    try:
        file.open("rb").close()
    except OSError as error:
        raise InputError(f"{file} cannot be read ({error.strerror}): mend that and try again") from error


def _stored(folder: Path) -> dict[str, Any]:
    file = folder / SETTINGS
    require(
        file.is_file(),
        f"resume={folder} is not a run folder: it has no settings.json. A sweep goes on when its command "
        "is run again with the same hydra.sweep.dir",
    )
    with opened(file) as stored:
        return stored | {"settings": dotted(dict(stored["settings"]))}


def read_settings(folder: Path) -> dict[str, Any]:
    return _stored(folder)["settings"]


def fetched_files(folder: Path) -> dict[str, Path]:
    """Of a run, or of all members of a batch. Each name stands for its content's places."""
    patterns = (f"{FETCHED}*", f"{MEMBERS}/*/{FETCHED}*")
    return {file.name: file for pattern in patterns for file in folder.glob(pattern)}


def has_same_start(folder: Path, settings: Settings) -> bool:
    """Whether `problem.initial` and the code of the user's own parts are as they were."""
    is_same_initial = _is_as_noted(folder, "start", start_digest(settings))
    return is_same_initial and _is_as_noted(folder, "parts", parts_digest(settings))


def _is_as_noted(folder: Path, note: str, digest: str | None) -> bool:
    """True also where that is not known."""
    digests = {(own_json(folder / SETTINGS) or {}).get(note), digest}
    return None in digests or len(digests) == 1


def settings_to_resume(folder: Path, changes: Mapping[str, Any]) -> Settings:
    stored = _stored(folder)
    changes = dotted(changes)
    require_trust(folder / SETTINGS, stored, changes)
    start = changes.get("problem.initial", stored["settings"].get("problem.initial"))
    if isinstance(start, str | os.PathLike):
        copy = folder / (_START_COPY + Path(start).name.removeprefix(_START_COPY))
        if copy.is_file():
            changes["problem.initial"] = copy
    settings = resumed_settings(folder, stored["settings"], changes)
    require(
        _is_as_noted(folder, "parts", parts_digest(settings)),
        f"the code of {' or '.join(name for _, name in settings.own_parts())} has changed since the run in "
        f"{folder} began: restore it, or start a new run",
    )
    require(
        _is_as_noted(folder, "start", start_digest(settings)),
        f"problem.initial has changed since the run in {folder} began: restore it, or start a new run",
    )
    return replace(settings, may_ask_server=may_ask_server(stored, changes))
