"""A window of a whole tour: a small TSP, whose edges to the outside stay as they are."""

from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Island, Score
from skerry.islands.contracts.regions import Merged, Region
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.tsp.search.divided.island import RegionIsland
from skerry.problems.tsp.search.divided.lengths import inner_length, share_of_length
from skerry.problems.tsp.search.divided.part import Part
from skerry.problems.tsp.search.divided.pieces import patches_of, piece_of
from skerry.problems.tsp.search.divided.seams import Seam, integrate, seam_of, turned
from skerry.problems.tsp.search.graph import tour_length

# Of the tour's length: sums of the same edges in another order differ by less.
_ROUNDING = 1e-11


@dataclass(frozen=True)
class _PricedSeam:
    seam: Seam
    share_before: float
    """The window's part of the length that was cut."""
    gain: float
    """What the window has taken off that length, were it the only one to change."""
    hidden: float
    """What its paths between the seam's cities cost, beyond the links that stand for them."""


@dataclass(frozen=True)
class Window(Region, name="tsp.window"):
    part: Part

    def island(self, number: int) -> Island:
        return RegionIsland(self.part, number)

    def share(self, island: Island) -> Score:
        return Score(0.0, share_of_length(self.part.graph, island.best()["tour"], self.part.is_own))

    def seam(self, island: Island) -> Arrays:
        graph = self.part.graph
        is_own = self.part.is_own
        before = np.arange(len(is_own), dtype=np.int32)
        tour = island.best()["tour"]
        seam = seam_of(self.part, tour)
        links = inner_length(seam.graph, np.arange(len(seam.cities), dtype=np.int32), seam.is_own)
        priced = _PricedSeam(
            seam=seam,
            share_before=share_of_length(graph, before, is_own),
            gain=tour_length(graph, before) - tour_length(graph, tour),
            hidden=inner_length(graph, tour, is_own) - links,
        )
        return viewed(priced)

    @staticmethod
    def merge(seams: list[Arrays]) -> Merged:
        """Windows that are each sound may together form subtours, which the merge joins at a cost.

        Where that cost is too high, only the window with the largest gain is kept.
        """
        windows = [unpacked(_PricedSeam, seam) for seam in seams]
        integrated = integrate([window.seam for window in windows])
        before = sum(window.share_before for window in windows)
        after = integrated.length + sum(window.hidden for window in windows)
        gains = np.array([window.gain for window in windows])
        if after <= before * (1 + _ROUNDING) - gains.max():
            return Merged(integrated.patches)
        sizes = np.array([window.seam.tour_size for window in windows])
        best = gains.argmax()
        all_of_it = np.array([[sizes[:best].sum(), 1, sizes[best]]])
        return Merged(patches_of(all_of_it, sizes), is_discarded=True)

    def apply(self, island: Island, patch: Arrays) -> Arrays:
        return piece_of(self.part.cities[turned(self.part, island.best()["tour"])], patch)
