"""A region of whole routes, with its share of the vehicles."""

from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Island
from skerry.islands.contracts.regions import Merged, Region
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.vrp.search.building import region_model
from skerry.problems.vrp.search.divided.island import RegionIsland
from skerry.problems.vrp.search.divided.seams import Legs, Seam, annealed, mostly_among
from skerry.problems.vrp.search.divided.subproblem import RoundSchedule, Subproblem
from skerry.problems.vrp.search.encoding import Tour, depot_loads, joined, route_groups, vehicles_used
from skerry.problems.vrp.search.model import depot_limits, with_share


@dataclass(frozen=True)
class FleetRegion(Region, name="vrp.region"):
    subproblem: Subproblem
    start: Tour
    border: np.ndarray
    """The stops that lie nearest to another region."""
    legs: Legs | None
    """With matrices, those from its own stops to others'. Only routes that they cover can join the seam."""
    schedule: RoundSchedule
    interval: int

    def island(self, number: int) -> Island:
        start = self.subproblem.inward(self.start)
        rng = self.schedule.rng(2 + number)
        return RegionIsland(self.subproblem.model, start, self.schedule, self.interval, rng)

    def _split(self, island: Island) -> tuple[Tour, Tour]:
        """The routes of the seam, and the others."""
        assert isinstance(island, RegionIsland)
        inward = island.handed_on().tour
        groups = route_groups(self.subproblem.model, inward)
        tour = self.subproblem.outward(inward)
        in_seam = mostly_among(groups, np.isin(tour.stops, self.border), len(self.border))
        if self.legs:
            in_seam &= ~np.isin(groups, groups[~np.isin(tour.stops, self.legs.origins)])
        return tour.select(in_seam), tour.select(~in_seam)

    def seam(self, island: Island) -> Arrays:
        routes, others = self._split(island)
        model = self.subproblem.model
        spare = model.vehicles["count"] - vehicles_used(model, others)
        supplies = depot_limits(model) - depot_loads(model, self.subproblem.inward(others))
        stops = np.sort(routes.stops)
        no_matrix = np.zeros((0, 0))
        bare = with_share(model, spare, supplies)._replace(distances=no_matrix, times=no_matrix)
        subproblem = Subproblem(region_model(bare, np.sort(self.subproblem.inward(routes).stops)), stops)
        legs = None
        if self.legs:
            legs = self.legs.between(np.append(np.arange(model.first_stop), stops), self.legs.targets)
        return viewed(Seam(routes, subproblem, legs, self.schedule))

    @staticmethod
    def merge(seams: list[Arrays]) -> Merged:
        """The last region takes all the new routes. The next cut shares them out again."""
        routes = annealed([unpacked(Seam, seam) for seam in seams])
        none = routes.select(np.zeros(len(routes.stops), np.bool_))
        return Merged([none.arrays() for _ in seams[1:]] + [routes.arrays()])

    def apply(self, island: Island, patch: Arrays) -> Arrays:
        _, others = self._split(island)
        piece = joined([others, Tour.of(patch)])
        return piece.arrays() | {"is_merged": np.arange(len(piece.stops)) >= len(others.stops)}
