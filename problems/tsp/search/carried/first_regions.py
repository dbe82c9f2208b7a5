"""The first division: overlapping regions, each of which builds a population and begins to cool it."""

from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Island, Score
from skerry.islands.contracts.regions import Merged, Region
from skerry.islands.own.parts import is_own_part
from skerry.islands.support.spreading import side_by_side
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.tsp.search.carried.members import stacked
from skerry.problems.tsp.search.carried.stretch import Stretch
from skerry.problems.tsp.search.construction import following_edges
from skerry.problems.tsp.search.divided.first_regions import FirstRegion
from skerry.problems.tsp.search.divided.lengths import share_of_length
from skerry.problems.tsp.search.divided.part import Part
from skerry.problems.tsp.search.divided.pieces import piece_of
from skerry.problems.tsp.search.divided.seams import Seam, integrate, seam_of, turned
from skerry.problems.tsp.search.eax.island import EaxIsland
from skerry.problems.tsp.search.graph import NOBODY
from skerry.problems.tsp.search.links import fill_links
from skerry.problems.tsp.search.neighbours import numbered_by_place, with_candidates
from skerry.problems.tsp.search.tuning import Carrying, EaxTuning


class SeedIsland(EaxIsland):
    def __init__(self, part: Part, stretch: Stretch, number: int) -> None:
        graph, self.rows = numbered_by_place(part.graph)
        tuning = EaxTuning.of(stretch.tuning)
        population = part.effort.population
        super().__init__(
            with_candidates(graph), population, stretch.schedule, stretch.rng(number), None, tuning
        )
        self._part = part
        self._nodes = np.argsort(self.rows).astype(np.int32)
        self._has_news = False
        self._between_letters = Carrying.of(stretch.tuning).between_regions_letters

    def evolve(self, epoch: Epoch) -> None:
        before = self._letters_due()
        super().evolve(epoch)
        self._has_news = self._letters_due() > before

    def _letters_due(self) -> int:
        """The neighbours hear of its best tour once the population is built, and then at even steps."""
        if self._population is None:
            return 0
        return 1 + int(self.cooling / self._between_letters)

    def leaders(self) -> np.ndarray:
        """Of the region's rows, shortest first."""
        return self.rows[self.orders()[: self._schedule.handed_on]]

    def border_elites(self, neighbour: int) -> Arrays:
        """The best tour's edges at the cities that the neighbour shares."""
        if not self._has_news:
            return {"cost": np.empty(0)}
        links = np.empty((len(self.rows), 2), np.int32)
        fill_links(self.best()["order"], links)
        nodes = self._nodes[self._part.shared[neighbour]]
        edges = np.column_stack([np.repeat(nodes, 2), links[nodes].ravel()])
        cost = np.array([self.status().best.cost])
        return {"edges": self._part.cities[self.rows[edges]][None], "cost": cost}

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        """The best tour, with a neighbour's edges in place of those in their way, serves as a donor."""
        if "edges" not in migrants:
            return super().immigrate(migrants, replacement)
        cities = self._part.cities
        edges = migrants["edges"][0]
        rows = np.searchsorted(cities, edges).clip(max=len(cities) - 1)
        pairs = np.where(cities[rows] == edges, self._nodes[rows], NOBODY)
        pairs = pairs[(pairs != NOBODY).all(axis=1)]
        if self._population is None or not len(pairs):
            return [False]
        donor = following_edges(self.graph, pairs, self.best()["order"])
        return super().immigrate({"order": donor[None]}, replacement)


@dataclass(frozen=True)
class _Seams:
    members: list[Seam]


@dataclass(frozen=True)
class SeedRegion(Region, name="tsp.seed_region"):
    area: FirstRegion
    stretch: Stretch

    def island(self, number: int) -> Island:
        return SeedIsland(self.area.part, self.stretch, number)

    def share(self, island: Island) -> Score:
        part = self.area.part
        return Score(0.0, share_of_length(part.graph, _tours(island)[0], part.is_own))

    def seam(self, island: Island) -> Arrays:
        area = self.area
        seams = [seam_of(area.part, tour, area.merge_method, area.placeless) for tour in _tours(island)]
        return viewed(_Seams(seams))

    @staticmethod
    def merge(seams: list[Arrays]) -> Merged:
        """The best tours are integrated, then the second best, and so on. A slow region repeats some."""
        regions = [unpacked(_Seams, seam).members for seam in seams]
        members = round(np.mean([len(region) for region in regions]))

        def patches(member: int) -> list[Arrays]:
            parts = [region[member % len(region)] for region in regions]
            return integrate([replace(part, member=member) for part in parts]).patches

        if is_own_part(regions[0][0].method):
            # A user's function may not expect threads.
            by_member = [patches(member) for member in range(members)]
        else:
            by_member = side_by_side(patches, range(members))
        sizes = np.array([region[0].tour_size for region in regions])
        return Merged([patch | {"members": np.array(members)} for patch in stacked(by_member, sizes)])

    def apply(self, island: Island, patch: Arrays) -> Arrays:
        area = self.area
        tours = [turned(area.part, tour) for tour in _tours(island)]
        rows = [np.append(area.part.cities[tour], area.placeless) for tour in tours]
        cities = np.concatenate([rows[member % len(rows)] for member in range(patch["members"])])
        return piece_of(cities, patch) | area.sketch(tours[0])


def _tours(island: Island) -> np.ndarray:
    assert isinstance(island, SeedIsland)
    return island.leaders()
