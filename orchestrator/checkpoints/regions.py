"""The files of a cut's regions. They are written once, and all checkpoints of that round name them."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.regions import Cut, Region
from skerry.islands.support.storing import viewed
from skerry.orchestrator.checkpoints.arrays import read_last_arrays, write_arrays

# Hundreds of files would otherwise each wait for the disk in turn.
_THREADS = 4


class RegionFiles:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._cut: Cut | None = None
        self._names: list[str] = []

    def write(self, cut: Cut, checkpoint: str) -> list[str]:
        """Returns the names, which begin with that of the first checkpoint to need them."""
        if cut is not self._cut or not all((self._folder / name).exists() for name in self._names):
            names = [f"{checkpoint}-{number}.arrow" for number in range(len(cut.regions))]
            with ThreadPoolExecutor(_THREADS) as threads:
                list(threads.map(self._write, names, cut.regions))
            self.remember(cut, names)
        return self._names

    def _write(self, name: str, region: Region) -> None:
        write_arrays(self._folder / name, [("region", viewed(region))])

    def remember(self, cut: Cut, names: list[str]) -> None:
        """These files hold this cut already."""
        self._cut = cut
        self._names = names

    def read(self, names: list[str]) -> list[Arrays]:
        regions = [read_last_arrays(self._folder / name) for name in names]
        if not all(regions):
            raise ValueError("a region is missing")
        return regions

    def keep_only(self, names: Collection[str]) -> None:
        for file in self._folder.glob("[0-9]" * 8 + "-*.arrow"):
            if file.name not in names:
                file.unlink()
