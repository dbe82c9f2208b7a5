"""The layout that TSPLIB and VRPLIB share: lines of `KEY : value`, and then sections of numbers."""

import string
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .verdicts import support

KEYWORD_LETTERS = (string.ascii_uppercase + "_").encode()


@dataclass(frozen=True)
class Tsplib:
    keys: dict[str, str]
    sections: dict[str, np.ndarray]
    """All the numbers of each, under its name without `_SECTION`."""

    @property
    def size(self) -> int:
        return int(self.keys["DIMENSION"])

    def numbered(self, name: str, rows: int) -> np.ndarray:
        """A section whose rows begin with their number, without that column."""
        table = self.sections[name].reshape(rows, -1)
        support(np.array_equal(table[:, 0], np.arange(1, rows + 1)), f"a {name}_SECTION that is out of order")
        return table[:, 1:]

    def points(self, axes: int = 2) -> np.ndarray:
        points = self.numbered("NODE_COORD", self.size)
        support(points.shape[1] == axes, f"points with {points.shape[1]} coordinates")
        return points


def read_tsplib(file: Path) -> Tsplib:
    """Python never loops over the rows, of which there may be ten million."""
    parts = file.read_bytes().rstrip().removesuffix(b"EOF").split(b"_SECTION")
    # Each part but the last ends with the name of the section that follows it.
    header, *bodies = (part.rstrip(KEYWORD_LETTERS) for part in parts)
    names = [part[len(text) :].decode() for part, text in zip(parts[:-1], [header, *bodies], strict=False)]
    lines = (line.partition(":") for line in header.decode("latin-1").splitlines() if line.strip())
    keys = {key.strip(): value.strip() for key, _, value in lines}
    return Tsplib(keys, dict(zip(names, map(_numbers, bodies), strict=True)))


def _numbers(section: bytes) -> np.ndarray:
    """Whole numbers are parsed several times as fast."""
    kind = float if any(sign in section for sign in (b".", b"e", b"E")) else np.int64
    return np.fromstring(section.lstrip(b": \t"), kind, sep=" ").astype(float, copy=False)


def straight_distances(points: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    return np.sqrt(squared_distances(points, sources, targets))


def squared_distances(points: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """TSPLIB rounds the root of this sum, which `hypot` may miss in the last bit."""
    return np.square(points[sources] - points[targets]).sum(axis=1)
