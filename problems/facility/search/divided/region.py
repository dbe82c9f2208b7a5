"""A region: some open sites with their customers, the closed sites among them, and an overlap."""

import copy
from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Island
from skerry.islands.contracts.regions import Merged, Region
from skerry.islands.memetic.breeder import Breeder
from skerry.islands.memetic.island import MemeticSettings
from skerry.islands.support.storing import packed, unpacked, viewed
from skerry.problems.facility import allocation
from skerry.problems.facility.allocation import Allocation
from skerry.problems.facility.bound.guide import Guide
from skerry.problems.facility.bound.pricing import MAP_PACE, Pricing, PricingState
from skerry.problems.facility.model import MapModel, Supply
from skerry.problems.facility.search.divided.island import Borders, RegionIsland
from skerry.problems.facility.search.divided.seams import Piece, Seam, merged
from skerry.problems.facility.search.divided.setting import Setting
from skerry.problems.facility.search.guided.breeder import GuidedBreeder
from skerry.problems.facility.search.parts import Part
from skerry.problems.facility.search.windows import WindowBreeder

_CUSTOMERS_PER_STEP = {"none": 8000, "split": 3000, "single": 3000}
_FEWEST_STEPS = 2


@dataclass(frozen=True)
class Proving:
    """The bound, which one region works on for the whole map."""

    model: MapModel
    state: PricingState


@dataclass(frozen=True)
class Outcome:
    piece: Piece
    pricing: PricingState | None


@dataclass(frozen=True)
class SiteRegion(Region, name="facility.region"):
    part: Part
    is_own_customer: np.ndarray
    is_inner: np.ndarray
    """With `is_strip`, the region's own sites. The rest are its overlap."""
    is_strip: np.ndarray
    borders: Borders
    limits: tuple[int, int]
    """On the number of open sites in the whole map."""
    guide: Guide | None
    proving: Proving | None
    setting: Setting

    def island(self, number: int) -> Island:
        setting = self.setting
        model = self.part.model
        pricing = None
        if self.proving:
            pricing = Pricing(self.proving.model, MAP_PACE, copy.deepcopy(self.proving.state))
        steps = max(setting.passes * len(model.demand) / _CUSTOMERS_PER_STEP[model.sourcing], _FEWEST_STEPS)
        settings = MemeticSettings(setting.population, initial_members=1, tuning=setting.tuning)
        return RegionIsland(
            self._breeder(),
            setting.island_rng(number),
            settings,
            pricing,
            self.borders,
            steps,
            setting.ending,
        )

    def _breeder(self) -> Breeder:
        part = self.part
        if part.model.sourcing == "none":
            return GuidedBreeder(part.model, part.start.is_open, lambda: self.guide)
        return WindowBreeder(part.model, part.start)

    def _own(self, island: Island) -> Allocation:
        """The island's best, for the region's own customers."""
        is_open, supply = allocation.unpacked(self.part.model, island.best())
        return Allocation(is_open, supply.rows(self.is_own_customer[supply.customers]))

    def seam(self, island: Island) -> Arrays:
        is_open, supply = self._own(island)
        outer = supply.rows(~self.is_inner[supply.sites])
        sites = np.flatnonzero(self.is_strip)
        # The merge finds a site anew for those who were supplied from the overlap.
        outer = outer._replace(sites=np.where(self.is_strip[outer.sites], outer.sites, sites[:1].sum()))
        strip = self.part.narrowed(Allocation(is_open, outer), sites)
        return viewed(Seam(strip, int(np.count_nonzero(is_open & self.is_inner)), self.limits, self.setting))

    @staticmethod
    def merge(seams: list[Arrays]) -> Merged:
        """The first region takes all the strips. The next cut shares them out again."""
        strips = merged([unpacked(Seam, seam) for seam in seams])
        nothing = Piece(np.zeros(0, int), Supply.whole(np.zeros(0, int)))
        return Merged([viewed(strips)] + [viewed(nothing) for _ in seams[1:]])

    def apply(self, island: Island, patch: Arrays) -> Arrays:
        assert isinstance(island, RegionIsland)
        is_open, supply = self._own(island)
        strips = unpacked(Piece, patch)
        piece = Piece(
            np.append(self.part.sites[is_open & self.is_inner], strips.opened),
            self.part.outward(supply.rows(self.is_inner[supply.sites])).joined(strips.supply),
        )
        return packed(Outcome(piece, island.pricing.state if island.pricing else None))
