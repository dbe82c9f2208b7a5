"""A run's checkpoint folder: numbered files, and the regions that they name."""

import contextlib
import errno
import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Problem
from skerry.islands.contracts.regions import Cut, Region
from skerry.islands.support.errors import InputError
from skerry.islands.support.storing import unpacked
from skerry.orchestrator.checkpoints import migrations
from skerry.orchestrator.checkpoints.contents import (
    read_contents,
    read_islands,
    read_manifest,
    write_contents,
)
from skerry.orchestrator.checkpoints.regions import RegionFiles
from skerry.orchestrator.state.logs import Log
from skerry.orchestrator.state.progress import Position, Progress

States = Callable[[], Iterable[tuple[int, Arrays]]]
"""Reads the islands of a stage, one at a time."""
_KEPT = 2
_DAMAGE = (pa.ArrowException, OSError, ValueError, KeyError, TypeError, IndexError)
# Arrow's own complaints have no number. A region's file may be lost, and a damaged offset is invalid.
_ERRNOS_OF_DAMAGE = (None, errno.ENOENT, errno.EINVAL)


@dataclass(frozen=True)
class Saved:
    """An intact checkpoint."""

    plan: Plan
    fingerprint: str
    progress: Progress
    calls: Arrays
    islands: States
    upgrade: migrations.Upgrade | None = None
    """The part of a migration that only the problem can do."""

    def for_problem(self, problem: Problem) -> "Saved":
        """Once the fingerprint has shown that this is the problem which was stored."""
        if self.upgrade is None:
            return self
        run = self.upgrade(problem, dict(self.islands()))
        self.progress.cut = run.cut
        if run.cut:
            self.progress.position.rests = list(run.cut.rests)

        def islands() -> Iterable[tuple[int, Arrays]]:
            # An island may change the state that it is given, and a lost one needs it again.
            for number, state in run.islands.items():
                yield number, {name: array.copy() for name, array in state.items()}

        return replace(self, plan=run.plan, islands=islands, upgrade=None)


class Checkpoints:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._regions = RegionFiles(folder / "regions")

    def _files(self) -> list[Path]:
        return sorted(self.folder.glob("[0-9]" * 8 + ".arrow"))

    def clear(self) -> None:
        for file in self._files():
            file.unlink()
        self._regions.keep_only(())

    def write(
        self,
        plan: Plan,
        fingerprint: str,
        progress: Progress,
        calls: Arrays,
        islands: Iterable[tuple[int, Arrays]],
    ) -> States:
        """Returns a reader of the islands that were written."""
        number = 1 + max((int(file.stem) for file in self._files()), default=0)
        file = self.folder / f"{number:08}.arrow"
        region_files = []
        # A round without an epoch has nothing to lose, and is cut again.
        if progress.cut and progress.position.phase_epoch:
            region_files = self._regions.write(progress.cut, file.stem)
        write_contents(file, plan, fingerprint, progress, calls, islands, region_files)
        self._remove_old_files(file, region_files)
        return functools.partial(read_islands, file)

    def _remove_old_files(self, newest: Path, its_regions: list[str]) -> None:
        """Where the last ones share their regions, one more stays, so that no file is needed by all."""
        try:
            named = {file: _region_files(file) for file in self._files() if file != newest}
        except OSError:
            return  # What they need is not known, so all stays until the next checkpoint.
        named[newest] = its_regions
        kept = list(named)[-_KEPT:]
        if its_regions and named[kept[0]] == its_regions:
            kept += [file for file in named if named[file] != its_regions][-1:]
        for file in named.keys() - kept:
            file.unlink()
        self._regions.keep_only({name for file in kept for name in named[file]})

    def latest(self, warn: Callable[[str], None]) -> Saved | None:
        """A damaged file is set aside under another name, so that it cannot push out a sound one."""
        for file in reversed(self._files()):
            try:
                return self._open(file)
            except InputError:
                raise
            except _DAMAGE as error:
                if _is_the_systems(error):
                    raise InputError(
                        f"{file} cannot be read ({error}), and is left as it is: "
                        "mend that and try again, or move it away to go back to the state before it"
                    ) from error
                warn(f"{file} is damaged ({error}); going back to the state before it")
                with contextlib.suppress(OSError):
                    file.rename(file.with_suffix(".damaged"))
        return None

    def _open(self, file: Path) -> Saved:
        contents = read_contents(file)
        upgrade = migrations.migrate(contents)
        manifest = contents.manifest
        parts = contents.parts
        stored_position = manifest["position"]
        progress = Progress(
            position=_understood(file, lambda: Position(**stored_position)),
            best=parts.get("best"),
            emigrants=contents.emigrants,
            whole=parts.get("whole", {}),
            sketch=parts.get("sketch", {}),
            history=Log(contents.logs["history"]),
            migrations=Log(contents.logs["migrations"]),
        )
        if names := manifest["regions"]:
            regions = [_unpacked(file, Region, arrays) for arrays in self._regions.read(names)]
            progress.cut = replace(_unpacked(file, Cut, parts["cut"]), regions=regions)
            self._regions.remember(progress.cut, names)
        islands = functools.partial(read_islands, file)
        plan = _unpacked(file, Plan, parts["plan"])
        return Saved(plan, manifest["fingerprint"], progress, parts.get("calls", {}), islands, upgrade)


def _unpacked(file: Path, kind: Any, arrays: Arrays) -> Any:
    return _understood(file, lambda: unpacked(kind, arrays))


def _understood(file: Path, read: Callable[[], Any]) -> Any:
    """The checksums have matched, so a class or a field that is not known here is no damage."""
    try:
        return read()
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{file} holds what this skerry does not know ({error}): resume it with the one that wrote it"
        ) from error


def _is_the_systems(error: Exception) -> bool:
    """Such as a permission or too many open files, which says nothing of the file's content."""
    return isinstance(error, OSError) and error.errno not in _ERRNOS_OF_DAMAGE


def _region_files(file: Path) -> list[str]:
    try:
        return read_manifest(file).get("regions", [])
    except _DAMAGE as error:
        if _is_the_systems(error):
            raise
        return []
