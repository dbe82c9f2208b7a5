"""The island of one region or window. It holds one tour, and improves it by EAX a tile at a time."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Island, Score, Status
from skerry.islands.support.rng import new_rng
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.tsp.search.divided.contraction import contracted
from skerry.problems.tsp.search.divided.cutting import cut
from skerry.problems.tsp.search.divided.outline import first_tour
from skerry.problems.tsp.search.divided.part import LARGEST_WHOLE_TILE, Part
from skerry.problems.tsp.search.divided.tile import Tile
from skerry.problems.tsp.search.eax.schedule import Schedule
from skerry.problems.tsp.search.graph import NOBODY, tour_length
from skerry.problems.tsp.search.links import fill_links
from skerry.problems.tsp.search.tuning import Division, EaxTuning

_FEWEST_CITIES = 8
# A region's first tiles lie beside its neighbours' last ones, so that one side of each border leads.
_TILES_OF_A_REGION = 4
_FILLING_SHARE = 0.55


class Tiles(NamedTuple):
    home: np.ndarray
    """For each row of the region, the tile that it lies in."""
    members: list[np.ndarray]
    """For each tile, its rows and those within the overlap."""


class OpenTile(NamedTuple):
    agreed: np.ndarray
    """The edges that neighbours had fixed when it was opened."""
    island: Arrays


@dataclass(frozen=True)
class RegionState:
    tour: np.ndarray
    tiles: Tiles
    done: int
    evaluations: int
    sent_up_to: dict[int, int]
    time_span: tuple[float, float]
    agreed: np.ndarray
    tile: OpenTile | None


def tiles_of(part: Part, tuning: Division) -> Tiles:
    """The node that closes an open path has no place, and is in every tile."""
    placed = np.flatnonzero(~np.isnan(part.graph.points[:, 0]))
    largest = tuning.tile_cities
    if part.effort.is_whole:
        largest = LARGEST_WHOLE_TILE
    count = math.ceil(len(placed) / largest)
    if part.shared:
        count = max(count, min(_TILES_OF_A_REGION, len(placed) // tuning.smallest_tile))
    count = max(1, min(count, len(placed) // _FEWEST_CITIES))
    overlap = min(tuning.tile_overlap, math.sqrt(len(placed) / count) / 8)
    cells = cut(part.graph.points[placed], part.spacing[placed], count, overlap)
    return Tiles(cells.home, [placed[members].astype(np.int32) for members in cells.members])


class RegionIsland(Island):
    def __init__(self, part: Part, number: int) -> None:
        self._part = part
        self._number = number
        self._division = Division.of(part.effort.tuning)
        self._tuning = EaxTuning.of(part.effort.tuning)
        self._tour = np.empty(0, np.int32)
        self._length = math.inf
        self._tiles = Tiles(self._tour, [])
        self._tile: Tile | None = None
        self._done = 0
        self._evaluations = 0
        self._time_span = (0.0, 1.0)
        self._agreed = np.empty((0, 3), np.int32)
        """Rows of a neighbour's city and the two that it has joined it to."""
        self._sent_up_to = dict.fromkeys(part.shared, 0)

    def _begin(self) -> None:
        part = self._part
        self._tiles = tiles_of(part, self._division)
        if part.is_toured:
            self._keep(np.arange(len(part.cities), dtype=np.int32))
        else:
            effort = part.effort
            rng = new_rng(effort.seed, effort.stream, self._number)
            self._keep(first_tour(part.graph, effort.population, rng, self._tuning))

    def evolve(self, epoch: Epoch) -> None:
        if not len(self._tour):
            self._begin()
        while self._done < len(self._tiles.members) and (self._tile or not epoch.expired()):
            if self._tile is None:
                self._open_tile(_edges_of(self._agreed))
                self._time_span = self._share_of_time(epoch.progress() or 0.0)
            if self._tile:
                self._tile.evolve(epoch, *self._time_span)
                if not self._tile.island.status().converged:
                    return
                self._evaluations += self._tile.island.status().evaluations
                self._keep(self._tile.region_tour())
            self._tile = None
            self._done += 1
            if epoch.steps is not None:
                return

    def _keep(self, tour: np.ndarray) -> None:
        self._tour = tour
        self._length = tour_length(self._part.graph, tour)

    def _share_of_time(self, now: float) -> tuple[float, float]:
        sizes = [len(members) for members in self._tiles.members[self._done :]]
        return now, now + (1 - now) * sizes[0] / sum(sizes)

    def _open_tile(self, agreed: np.ndarray) -> None:
        graph = self._part.graph
        effort = self._part.effort
        free = np.isnan(graph.points[:, 0])
        free[self._tiles.members[self._done]] = True
        contraction = contracted(graph, self._tour, free)
        if np.count_nonzero(~contraction.pinned) >= _FEWEST_CITIES:
            rng = new_rng(effort.seed, effort.stream, self._number, self._done)
            schedule = Schedule(0.0, 1.0, effort.generations, _FILLING_SHARE, is_brief=not effort.is_whole)
            tuning = self._tuning if effort.is_whole else self._tuning_for_tiles()
            self._tile = Tile(graph, contraction, agreed, effort.population, schedule, rng, tuning)

    def _tuning_for_tiles(self) -> EaxTuning:
        crossing = replace(self._tuning.crossing, longest_centre=self._division.longest_centre)
        return replace(self._tuning, crossing=crossing)

    def _current_tour(self) -> np.ndarray:
        if self._tile:
            return self._tile.region_tour()
        return self._tour

    def status(self) -> Status:
        if self._tile is None:
            is_done = 0 < self._done == len(self._tiles.members)
            return Status(Score(0.0, self._length), self._length, 0.0, self._evaluations, is_done)
        inner = self._tile.island.status()
        best = self._length + self._tile.change(inner.best.cost)
        mean = self._length + self._tile.change(inner.mean)
        return Status(Score(0.0, best), mean, inner.diversity, self._evaluations + inner.evaluations)

    def best(self) -> Arrays:
        return {"tour": self._current_tour().copy()}

    def emigrants(self, count: int, choice: str) -> Arrays:
        """A region has one tour of all its cities."""
        return {"tour": self._current_tour()[None].copy(), "cost": np.array([self.status().best.cost])}

    def border_elites(self, neighbour: int) -> Arrays:
        """The best tour's edges at those shared cities whose tiles have settled, when there are new ones."""
        settled_at = self._division.lone_tile_settled_at
        if len(self._tiles.members) > 1:
            settled_at = self._division.settled_at
        is_settled = self._tile is not None and self._tile.island.cooling >= settled_at
        rows = self._part.shared[neighbour]
        progress = 2 * self._done + is_settled
        tiles = self._tiles.home[rows]
        # A tile reports twice: when it has settled, and when it is done.
        is_new = (2 * tiles + 1 <= progress) & (2 * tiles + 2 > self._sent_up_to[neighbour])
        has_news = progress > self._sent_up_to[neighbour] and is_new.any()
        self._sent_up_to[neighbour] = progress
        if not has_news:
            return {"cost": np.empty(0)}
        rows = rows[2 * tiles + 1 <= progress]
        links = np.empty((len(self._tour), 2), np.int32)
        fill_links(self._current_tour(), links)
        paths = self._part.cities[np.column_stack([rows, links[rows]])]
        return {"paths": paths[None], "cost": np.array([self.status().best.cost])}

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        if "paths" in migrants:
            return [self._agree_to(migrants["paths"][0])]
        return [self._tile is not None and self._tile.learn_from(migrants["tour"][0])]

    def _agree_to(self, paths: np.ndarray) -> bool:
        """A neighbour's paths through the overlap serve the open tile as a donor.

        In the tiles still to come, they fix where the tour crosses.
        """
        cities = self._part.cities
        rows = np.searchsorted(cities, paths).clip(max=len(cities) - 1).astype(np.int32)
        rows[cities[rows] != paths] = NOBODY
        has_learned = self._tile is not None and self._tile.learn_from_paths(_edges_of(rows))
        rows = rows[self._tiles.home[rows[:, 0]] >= self._done + (self._tile is not None)]
        self._agreed = np.vstack([rows, self._agreed[~np.isin(self._agreed[:, 0], rows[:, 0])]])
        return has_learned or bool(len(rows))

    def save(self) -> Arrays:
        state = RegionState(
            tour=self._tour,
            tiles=self._tiles,
            done=self._done,
            evaluations=self._evaluations,
            sent_up_to=self._sent_up_to,
            time_span=self._time_span,
            agreed=self._agreed,
            tile=OpenTile(self._tile.agreed, self._tile.island.save()) if self._tile else None,
        )
        return packed(state)

    def restore(self, state: Arrays) -> None:
        saved = unpacked(RegionState, state)
        self._keep(saved.tour)
        self._tiles = saved.tiles
        self._done = saved.done
        self._evaluations = saved.evaluations
        self._sent_up_to = saved.sent_up_to
        self._time_span = saved.time_span
        self._agreed = saved.agreed
        self._tile = None
        if saved.tile:
            self._open_tile(saved.tile.agreed)
            assert self._tile
            self._tile.island.restore(saved.tile.island)


def _edges_of(paths: np.ndarray) -> np.ndarray:
    """From rows of a city and the two that it is joined to."""
    edges = np.vstack([paths[:, [0, 1]], paths[:, [0, 2]]])
    return edges[edges[:, 1] != NOBODY]
