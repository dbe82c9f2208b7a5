"""The length and the duration of the quickest way from each of some places to each of others."""

import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.roads.archives import read_arrays

_PLACES: dict[str, type] = {"origins": np.int64, "targets": np.int64}
_STORED = _PLACES | {"legs": np.float32, "gaps": np.float32, "asked": np.float64}
_ROUNDING = 0.5
"""In metres and seconds. OSRM's figures for one leg vary a little with the block that holds it."""


@dataclass
class RoadTable:
    origins: np.ndarray
    """The keys of distinct places, in rising order."""
    targets: np.ndarray
    legs: np.ndarray
    """Metres and seconds, by origin and target. Infinite without a road, and NaN until it is known."""
    gaps: np.ndarray
    """The metres to the nearest road, for the origins and then the targets."""
    asked: float
    """When its oldest part was fetched, as a Unix time."""

    @classmethod
    def blank(cls, origins: np.ndarray, targets: np.ndarray) -> "RoadTable":
        legs = np.full((len(origins), len(targets), 2), np.nan, np.float32)
        return cls(origins, targets, legs, np.zeros(len(origins) + len(targets), np.float32), time.time())

    @property
    def name(self) -> str:
        """Stands for its places."""
        return fingerprint(self.origins, self.targets)[:16]

    @property
    def missing(self) -> np.ndarray:
        return np.isnan(self.legs[..., 0])

    def take(self, other: "RoadTable") -> None:
        """All that the other knows of these places."""
        _, rows, its_rows = np.intersect1d(self.origins, other.origins, return_indices=True)
        _, columns, its_columns = np.intersect1d(self.targets, other.targets, return_indices=True)
        block = np.ix_(rows, columns)
        theirs = other.legs[np.ix_(its_rows, its_columns)]
        self.legs[block] = np.where(np.isnan(theirs), self.legs[block], theirs)
        places = np.append(rows, len(self.origins) + columns)
        its_places = np.append(its_rows, len(other.origins) + its_columns)
        self.gaps[places] = np.maximum(self.gaps[places], other.gaps[its_places])
        self.asked = min(self.asked, other.asked)

    def agrees_with(self, other: "RoadTable") -> bool:
        """On the legs that both know. They have the same places."""
        shared = ~(self.missing | other.missing)
        return np.allclose(self.legs[shared], other.legs[shared], atol=_ROUNDING)

    def arrays(self) -> Arrays:
        return {name: np.asarray(getattr(self, name)) for name in _STORED}

    def as_in(self, file: Path) -> "RoadTable | None":
        """What the file knows of these places. None if it is damaged."""
        arrays = read_arrays(file, _STORED)
        if arrays is None:
            return None
        rows = arrays["origins"].size
        columns = arrays["targets"].size
        shapes = [(rows,), (columns,), (rows, columns, 2), (rows + columns,), ()]
        if [array.shape for array in arrays.values()] != shapes or (arrays["legs"] < 0).any():
            return None
        asked = float(arrays.pop("asked"))
        known = RoadTable.blank(self.origins, self.targets)
        known.take(RoadTable(**arrays, asked=asked))
        return known

    def pairs_shared_with(self, file: Path) -> int:
        places = read_arrays(file, _PLACES)
        if places is None:
            return 0
        origins = np.isin(self.origins, places["origins"]).sum()
        return int(origins * np.isin(self.targets, places["targets"]).sum())
