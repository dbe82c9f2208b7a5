"""A user's region on the inner contract, and the merge, which searches the rims as one more region."""

import math
from dataclasses import dataclass, field

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Island
from skerry.islands.contracts.regions import Merged, Merger, Region
from skerry.islands.support.rng import new_rng
from skerry.islands.support.storing import NOT_STORED
from skerry.problems.custom.divided.calling import OwnRegion
from skerry.problems.custom.divided.island import ClimbingIsland, Start

_MERGE_STREAM = 1
_FIRST_ISLAND_STREAM = 2
"""Stream 0 is the cut's."""
_MERGE_SHARE = 0.1
"""Of a region's mutations in the round. All CPUs wait for the merge."""


@dataclass(frozen=True)
class RimMerger:
    rims: OwnRegion | None
    """The region of all rows that are in an overlap. None if there are none."""
    seed: int
    round: int

    def merge(self, seams: list[Arrays]) -> Merged:
        """A seam has some `rows` in rising order with their `values`, and its patch has new values."""
        rows = np.concatenate([seam["rows"] for seam in seams])
        values = np.concatenate([seam["values"] for seam in seams])
        if self.rims:
            order = np.argsort(rows)
            own = order[np.searchsorted(rows[order], self.rims.rows)]
            others = order[np.searchsorted(rows[order], self.rims.overlap)]
            rng = new_rng(self.seed, self.round, _MERGE_STREAM)
            island = ClimbingIsland(self.rims, Start(values[own], values[others]), rng)
            island.evolve(Epoch(0, math.ceil(_MERGE_SHARE * min(int(seam["evaluations"]) for seam in seams))))
            values[own] = island.state.own
        ends = np.cumsum([len(seam["rows"]) for seam in seams])
        return Merged([{"values": part} for part in np.split(values, ends[:-1])])


@dataclass(frozen=True)
class RowRegion(Region, name="custom.region"):
    """A checkpoint holds only its numbers. A resumed run asks the user's problem for the rest again."""

    rows: np.ndarray
    overlap: np.ndarray
    in_seam: np.ndarray
    """The places among `rows` that the merge reads."""
    start: Start
    seed: int
    round: int
    own_region: OwnRegion | None = field(default=None, metadata=NOT_STORED)
    rims: OwnRegion | None = field(default=None, metadata=NOT_STORED)
    """Only the first region has it, for the merge."""

    def island(self, number: int) -> Island:
        assert self.own_region
        rng = new_rng(self.seed, self.round, _FIRST_ISLAND_STREAM + number)
        return ClimbingIsland(self.own_region, self.start, rng)

    def seam(self, island: Island) -> Arrays:
        return {
            "rows": self.rows[self.in_seam],
            "values": island.best()["values"][self.in_seam],
            "evaluations": np.array(island.status().evaluations),
        }

    def merger(self) -> Merger:
        return RimMerger(self.rims, self.seed, self.round)

    def apply(self, island: Island, patch: Arrays) -> Arrays:
        assert isinstance(island, ClimbingIsland)
        values = island.best()["values"]
        values[self.in_seam] = patch["values"]
        fallback = island.state.fallback
        return {"rows": self.rows, "values": values, "fallback": values if fallback is None else fallback}
