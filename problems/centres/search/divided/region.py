"""A region of centres with their customers, and the merge in which regions trade centres."""

from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Island
from skerry.islands.contracts.regions import Merged, Region
from skerry.islands.support.rng import new_rng
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.centres.search.divided.area import Area
from skerry.problems.centres.search.divided.improvement import Improver
from skerry.problems.centres.search.divided.island import RegionIsland
from skerry.problems.centres.search.divided.windows import Windows, window_size
from skerry.problems.centres.search.supply import Supply
from skerry.problems.centres.search.tuning import WindowTuning
from skerry.problems.common.geometry import nearest

_MERGE_STREAM = 1
_FIRST_ISLAND_STREAM = 2
"""Stream 0 is the cut's."""


@dataclass(frozen=True)
class Setting:
    seed: int
    round: int
    tuning: WindowTuning
    """With the heat of this round."""


@dataclass(frozen=True)
class Seam:
    centres: np.ndarray
    """The numbers of all the region's centres in the whole solution."""
    places: np.ndarray
    offered: np.ndarray
    """The numbers of those that it offers for trade."""
    offer: Supply
    setting: Setting


@dataclass(frozen=True)
class Patch:
    places: np.ndarray
    """Of all centres."""
    offer_assignment: np.ndarray


@dataclass(frozen=True)
class Piece:
    customers: np.ndarray
    assignment: np.ndarray
    places: np.ndarray
    """With `costs` and `loads`, for all centres."""
    costs: np.ndarray
    loads: np.ndarray


@dataclass(frozen=True)
class CentreRegion(Region, name="centres.region"):
    area: Area
    centres: np.ndarray
    """With `customers`, the numbers of its own in the whole solution."""
    customers: np.ndarray
    setting: Setting

    def island(self, number: int) -> Island:
        setting = self.setting
        rng = new_rng(setting.seed, setting.round, _FIRST_ISLAND_STREAM + number)
        return RegionIsland(self.area, rng, setting.tuning)

    def seam(self, island: Island) -> Arrays:
        assert isinstance(island, RegionIsland)
        supply = island.windows.supply
        offered = island.windows.offers()
        offer = supply.part(offered, supply.served_by(offered))
        places = supply.centres[: supply.movable]
        return viewed(Seam(self.centres, places, self.centres[offered], offer, self.setting))

    @staticmethod
    def merge(seams: list[Arrays]) -> Merged:
        """The offers are searched as one map, on which centres move from one region to another."""
        given = [unpacked(Seam, seam) for seam in seams]
        setting = given[0].setting
        improver = Improver(new_rng(setting.seed, setting.round, _MERGE_STREAM), setting.tuning)
        offers = Supply.union([seam.offer for seam in given])
        market = Windows(offers, window_size(offers, setting.tuning))
        for _ in given:
            market.trade(improver)
        places = np.empty((sum(len(seam.centres) for seam in given), 3))
        for seam in given:
            places[seam.centres] = seam.places
        offered = np.concatenate([seam.offered for seam in given])
        places[offered] = market.supply.centres
        ends = np.cumsum([len(seam.offer.assignment) for seam in given])
        assignments = np.split(offered[market.supply.assignment], ends[:-1])
        return Merged([viewed(Patch(places, assignment)) for assignment in assignments])

    def apply(self, island: Island, patch: Arrays) -> Arrays:
        """Without capacities each customer goes to the nearest centre of any region."""
        assert isinstance(island, RegionIsland)
        merged = unpacked(Patch, patch)
        supply = island.windows.supply
        own = slice(len(self.customers))
        customers = supply.customers._replace(
            vectors=supply.customers.vectors[own], demand=supply.customers.demand[own]
        )
        if supply.capacity is None:
            assignment = nearest(merged.places, customers.vectors)
        else:
            assignment = self.centres[supply.assignment]
            assignment[supply.served_by(island.windows.offers())] = merged.offer_assignment
        served = Supply(customers, merged.places, assignment.astype(np.int32))
        return viewed(Piece(self.customers, served.assignment, merged.places, served.costs(), served.loads()))
