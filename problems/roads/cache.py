"""What one server has answered before, on the user's disk. A cache that fails costs only time."""

import contextlib
import os
import threading
import time
from pathlib import Path

from skerry.islands.compiling.cache import cache_folder
from skerry.islands.contracts.island import Arrays
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.roads.address import Address
from skerry.problems.roads.archives import write_arrays
from skerry.problems.roads.table import RoadTable

_KEPT_SECONDS = 30 * 24 * 3600
_MOST_COMPARED = 20


class Cache:
    def __init__(self, address: Address) -> None:
        home = cache_folder()
        self._folder = home and home / "roads" / fingerprint(address)[:16]

    def file(self, name: str) -> Path | None:
        return self._folder and self._folder / name

    def same_table(self, table: RoadTable) -> RoadTable | None:
        file = self.file(_file_name(table))
        return table.as_in(file) if file else None

    def known_part(self, table: RoadTable) -> RoadTable | None:
        """From the recent table that has most of its pairs."""
        if self._folder is None:
            return None
        recent = sorted(self._folder.glob("*.table"), key=_age)[:_MOST_COMPARED]
        best = max(recent, key=table.pairs_shared_with, default=None)
        known = table.as_in(best) if best else None
        if known is None or known.missing.all():
            return None
        return known

    def keep_table(self, table: RoadTable) -> None:
        self.keep(_file_name(table), table.arrays())

    def keep(self, name: str, arrays: Arrays) -> None:
        if self._folder is None:
            return
        draft = self._folder / f"{os.getpid()}-{threading.get_ident()}.partial"
        with contextlib.suppress(OSError):
            # It tells where the user's customers are.
            self._folder.parent.mkdir(0o700, parents=True, exist_ok=True)
            self._folder.mkdir(exist_ok=True)
            try:
                write_arrays(arrays, draft)
                draft.replace(self._folder / name)
            finally:
                draft.unlink(missing_ok=True)

    def forget_old_answers(self) -> None:
        """Those of every server."""
        if self._folder is None:
            return
        for file in self._folder.parent.glob("*/*"):
            if _age(file) > _KEPT_SECONDS:
                with contextlib.suppress(OSError):
                    file.unlink()


def _file_name(table: RoadTable) -> str:
    return f"{table.name}.table"


def _age(file: Path) -> float:
    try:
        return time.time() - file.stat().st_mtime
    except OSError:
        return 0.0
