"""The first division: overlapping regions, each of which builds its own tour."""

from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Island, Score
from skerry.islands.contracts.regions import Merged, Region
from skerry.islands.own.parts import is_own_part
from skerry.islands.support.spreading import side_by_side
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.tsp.search.divided.cutting import Cells
from skerry.problems.tsp.search.divided.island import RegionIsland
from skerry.problems.tsp.search.divided.lengths import share_of_length
from skerry.problems.tsp.search.divided.part import Effort, Part
from skerry.problems.tsp.search.divided.pieces import piece_of
from skerry.problems.tsp.search.divided.seams import SEAM_DEPTH, Seam, integrate, seam_of, seam_rows, turned
from skerry.problems.tsp.search.divided.sketch import close_up, edges_among
from skerry.problems.tsp.search.graph import NOBODY, Graph, fixed_pairs, subgraph
from skerry.problems.tsp.search.methods import Tiled
from skerry.problems.tsp.search.tuning import Division

# A region also holds a landmark or two of dozens of others, which are not worth a message each.
_MOST_NEIGHBOURS = 8


@dataclass(frozen=True)
class FirstRegion(Region, name="tsp.first_region"):
    part: Part
    merge_method: str
    placeless: np.ndarray
    """The node that closes an open path is no region's own. The last region brings it to the merge."""
    sketched: np.ndarray
    """The rows that the picture of the merge shows."""

    def island(self, number: int) -> Island:
        return RegionIsland(self.part, number)

    def share(self, island: Island) -> Score:
        return Score(0.0, share_of_length(self.part.graph, island.best()["tour"], self.part.is_own))

    def seam(self, island: Island) -> Arrays:
        return viewed(seam_of(self.part, island.best()["tour"], self.merge_method, self.placeless))

    @staticmethod
    def merge(seams: list[Arrays]) -> Merged:
        return Merged(integrate([unpacked(Seam, seam) for seam in seams]).patches)

    def apply(self, island: Island, patch: Arrays) -> Arrays:
        cities = self.part.cities
        tour = turned(self.part, island.best()["tour"])
        return piece_of(np.append(cities[tour], self.placeless), patch) | self.sketch(tour)

    def sketch(self, tour: np.ndarray) -> Arrays:
        """What the picture of the merge needs of this region."""
        cities = self.part.cities
        is_sketched = np.zeros(len(cities), np.bool_)
        is_sketched[self.sketched] = True
        return {"sketched": cities[self.sketched], "before": cities[edges_among(tour, is_sketched)]}


def first_regions(
    graph: Graph, spacing: np.ndarray, cells: Cells, method: Tiled, effort: Effort
) -> list[FirstRegion]:
    home = np.append(cells.home, np.int32(NOBODY))
    fixed = fixed_pairs(graph)
    fixed_across = fixed[home[fixed[:, 0]] != home[fixed[:, 1]]]
    placeless = np.arange(len(cells.home), len(graph.points), dtype=np.int32)
    shared = _shared_cities(cells, Division.of(effort.tuning).agreed_share * method.overlap)
    is_sketched = np.pad(close_up(graph, cells), (0, len(placeless)))
    depths = np.pad(cells.depth, (0, len(placeless)), constant_values=np.inf)
    opening = _opening(fixed, placeless, method)

    def region(number: int) -> FirstRegion:
        cities = cells.members[number]
        if len(opening):
            cities = np.union1d(cities, opening).astype(np.int32)
        is_own = home[cities] == number
        depth = depths[cities]
        on_seam = seam_rows(depth, is_own, SEAM_DEPTH) | np.isin(cities, fixed_across)
        if is_own_part(method.merge):
            # A user's merge gets the whole tours, with no path contracted.
            on_seam[:] = True
        elif method.merge != "guided":
            # The walk may turn at every shared city.
            on_seam |= ~is_own | (depth < method.overlap)
        part = Part(
            cities=cities,
            graph=subgraph(graph, cities),
            spacing=spacing[cities],
            is_own=is_own,
            on_seam=on_seam,
            fixed_across=fixed_across[home[fixed_across[:, 0]] == number],
            effort=effort,
            shared={other: np.searchsorted(cities, each) for other, each in shared[number].items()},
        )
        is_last = number == len(cells.members) - 1
        brought = placeless if is_last else placeless[:0]
        return FirstRegion(part, method.merge, brought, np.flatnonzero(is_sketched[cities]))

    return side_by_side(region, range(len(cells.members)))


def _opening(fixed: np.ndarray, placeless: np.ndarray, method: Tiled) -> np.ndarray:
    """The guests that make a tour through the landmarks an open path: its closing node, and any set ends.

    On a long map, closed tours would all go there and back. A user's merge is promised closed tours.
    """
    if not (method.overlap and method.sight) or is_own_part(method.merge):
        return placeless[:0]
    return np.append(placeless, fixed[np.isin(fixed[:, 1], placeless), 0])


def _shared_cities(cells: Cells, depth: float) -> list[dict[int, np.ndarray]]:
    """By region and neighbour, the region's own cities whose edges the neighbour takes over."""

    def guests_of(region: int) -> np.ndarray:
        members = cells.members[region]
        guests = members[cells.home[members] != region]
        return guests[cells.depth[guests] < depth]

    shared: list[dict[int, np.ndarray]] = [{} for _ in cells.members]
    for region, guests in enumerate(side_by_side(guests_of, range(len(shared)))):
        homes = cells.home[guests]
        neighbours, counts = np.unique(homes, return_counts=True)
        for home in np.sort(neighbours[np.argsort(-counts, kind="stable")[:_MOST_NEIGHBOURS]]).tolist():
            shared[home][region] = guests[homes == home]
    return shared
