"""Cuts a whole solution into regions. A closed site goes with the nearest one that supplies a customer."""

import math

import numpy as np

from skerry.islands.support.rng import numpy_generator
from skerry.problems.facility.allocation import Allocation
from skerry.problems.facility.bound.guide import Guide
from skerry.problems.facility.model import MapModel
from skerry.problems.facility.search.divided.island import Borders
from skerry.problems.facility.search.divided.region import Proving, SiteRegion
from skerry.problems.facility.search.divided.setting import Setting
from skerry.problems.facility.search.guided.siting import nearest_among
from skerry.problems.facility.search.parts import Part
from skerry.problems.location.regions import Division, divide

_WORK_OF_A_SITE = 2
"""Besides that of its customers, and counted in customers."""
_STRIP_NEIGHBOURS = 6
_WIDEST_OVERLAP = 10


class Cutting:
    def __init__(
        self, model: MapModel, whole: Allocation, count: int, overlap: float, setting: Setting
    ) -> None:
        self._model = model
        self._whole = whole
        self._setting = setting
        self._overlaps = overlap > 0
        served = np.bincount(whole.supply.sites, minlength=len(model.fixed))
        serving = np.flatnonzero(served)
        anchors = nearest_among(model, served > 0, model.costs.sites)
        anchors[serving] = serving
        self._anchors = np.searchsorted(serving, anchors)

        neighbours = math.ceil(math.pi * min(overlap, _WIDEST_OVERLAP) ** 2) or _STRIP_NEIGHBOURS
        generator = numpy_generator(setting.cutting_rng())
        places = model.costs.sites[serving]
        work = served[serving] + _WORK_OF_A_SITE
        # In every other round a region is two tiles from anywhere, so that sites can move far at once.
        tiles = 2 if setting.round % 2 and len(serving) >= 2 * count else 1
        division = divide(generator, places, work, tiles * count, neighbours)
        homes = generator.permutation(division.count)[division.homes] // tiles
        links = division.links[homes[division.links[:, 0]] != homes[division.links[:, 1]]]
        self.division = Division(places, homes, links)

    def borders(self) -> list[tuple[int, int]]:
        return self.division.borders() if self._overlaps else []

    def region(self, number: int, guide: Guide | None, proving: Proving | None) -> SiteRegion:
        model = self._model
        division = self.division
        is_own = self._among(division.own(number))
        is_strip = self._among(division.rim(number))
        is_held = is_own | (self._among(division.overlap(number)) & self._overlaps)
        sites = np.flatnonzero(is_held)
        slack = np.count_nonzero(self._whole.is_open & is_own) / np.count_nonzero(self._whole.is_open)
        part = Part.of(model, self._whole, sites, slack)
        is_own_customer = np.zeros(len(part.customers), bool)
        is_own_customer[part.start.supply.customers] = is_own[sites][part.start.supply.sites]
        shared = {}
        for neighbour in (target for source, target in self.borders() if source == number):
            both_sides = np.append(division.rim(number, neighbour), division.rim(neighbour, number))
            shared[neighbour] = np.flatnonzero(self._among(both_sides)[sites])
        return SiteRegion(
            part=part,
            is_own_customer=is_own_customer,
            is_inner=(is_own & ~is_strip)[sites],
            is_strip=is_strip[sites],
            borders=Borders(number, shared),
            limits=(model.rules.least, model.rules.most),
            guide=guide and guide.part(part.customers, sites),
            proving=proving,
            setting=self._setting,
        )

    def _among(self, anchors: np.ndarray) -> np.ndarray:
        """Marks the sites that go with these, and may open."""
        return np.isin(self._anchors, anchors, kind="table") & ~self._model.rules.shut
