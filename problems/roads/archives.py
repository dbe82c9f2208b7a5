"""Files of plain arrays, which may be damaged, or come from someone else."""

import zipfile
import zlib
from pathlib import Path

import numpy as np

from skerry.islands.contracts.island import Arrays

_DAMAGE = (OSError, ValueError, KeyError, TypeError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error)


def read_arrays(file: Path, kinds: dict[str, type]) -> Arrays | None:
    """Those that `kinds` names, with those types. None unless the file holds them all."""
    try:
        with file.open("rb") as stream, np.load(stream, allow_pickle=False) as archive:
            arrays = {name: archive[name] for name in kinds}
    except _DAMAGE:
        return None
    if any(arrays[name].dtype != kind for name, kind in kinds.items()):
        return None
    return arrays


def write_arrays(arrays: Arrays, file: Path) -> None:
    with file.open("wb") as stream:
        np.savez(stream, allow_pickle=False, **arrays)
