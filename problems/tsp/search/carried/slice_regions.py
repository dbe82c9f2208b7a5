"""A slice as a region of the global GA, and the merge of all slices into whole tours."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Arrays, Island
from skerry.islands.contracts.regions import Merged, Region
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.tsp.search.carried.members import stacked
from skerry.problems.tsp.search.carried.relinking import relinked
from skerry.problems.tsp.search.carried.runs import Runs, Splices, runs_of, splices_of
from skerry.problems.tsp.search.carried.slice_island import SliceIsland, Team
from skerry.problems.tsp.search.carried.slicing import FIRST, MEMBER, NUMBER, Slice
from skerry.problems.tsp.search.carried.stretch import Stretch
from skerry.problems.tsp.search.divided.pieces import patches_of, piece_of


class _Member(NamedTuple):
    runs: Runs
    splices: Splices
    paths: np.ndarray
    """As they were cut."""


@dataclass(frozen=True)
class _Seam:
    team: int
    size: int
    members: list[_Member]


@dataclass(frozen=True)
class SliceRegion(Region, name="tsp.slice"):
    part: Slice
    lengths: np.ndarray
    """Of the whole tours that were cut."""
    stretch: Stretch
    team: Team

    def island(self, number: int) -> Island:
        return SliceIsland(self.part, self.lengths, self.stretch, self.team, number)

    def _paths(self, member: int) -> np.ndarray:
        low, high = np.searchsorted(self.part.paths[:, MEMBER], [member, member + 1])
        return self.part.paths[low:high]

    def _from_a_bridge(self, island: SliceIsland, member: int) -> tuple[np.ndarray, Runs]:
        """The member's order from the start of a run, and its runs."""
        paths = self._paths(member)
        as_cut = self.part.orders[member]
        position = island.population.positions[member]
        entries = position[island.nodes[as_cut[paths[:, FIRST]]]]
        exits = position[island.nodes[as_cut[np.roll(paths[:, FIRST], -1) - 1]]]
        runs = runs_of(paths[:, NUMBER], entries.astype(np.int64), exits.astype(np.int64), len(as_cut))
        return np.roll(island.population.orders[member], -runs.origin), runs

    def seam(self, island: Island) -> Arrays:
        assert isinstance(island, SliceIsland)
        members = []
        for member in island.handed_on():
            order, runs = self._from_a_bridge(island, member)
            members.append(_Member(runs, splices_of(island.graph, order, runs), self._paths(member)))
        return viewed(_Seam(self.team.number, len(self.part.cities), members))

    @staticmethod
    def merge(seams: list[Arrays]) -> Merged:
        """The regions of a team follow each other."""
        patches: list[Arrays] = []
        for _, slices in itertools.groupby((unpacked(_Seam, seam) for seam in seams), lambda seam: seam.team):
            first_rank = sum(len(patch["ranks"]) for patch in patches)
            patches += [patch | {"ranks": patch["ranks"] + first_rank} for patch in _merged(list(slices))]
        return Merged(patches, any(patch["is_discarded"].any() for patch in patches))

    def apply(self, island: Island, patch: Arrays) -> Arrays:
        assert isinstance(island, SliceIsland)
        cities = self.part.cities
        city_of_node = cities[island.rows]
        members = island.handed_on()
        rows = np.empty((len(members), len(cities)), np.int32)
        for row, member, is_discarded in zip(rows, members, patch["is_discarded"], strict=True):
            if is_discarded:
                row[:] = cities[self.part.orders[member]]
            else:
                row[:] = city_of_node[self._from_a_bridge(island, member)[0]]
        return piece_of(rows.ravel(), patch)


def _merged(slices: list[_Seam]) -> list[Arrays]:
    """Of one team. A member whose subtours cannot be joined goes back to the tour that was cut."""
    sizes = np.array([each.size for each in slices])
    by_member = []
    is_discarded = np.zeros(len(slices[0].members), np.bool_)
    for member in range(len(is_discarded)):
        parts = [each.members[member] for each in slices]
        segments = _as_searched(parts, sizes)
        if segments is None:
            is_discarded[member] = True
            segments = _as_cut(parts, sizes)
        by_member.append(patches_of(segments, sizes))
    return [patch | {"is_discarded": is_discarded} for patch in stacked(by_member, sizes)]


def _as_searched(parts: list[_Member], sizes: np.ndarray) -> np.ndarray | None:
    placed = list(zip(parts, np.cumsum(sizes) - sizes, strict=True))
    firsts = np.concatenate([part.runs.firsts + low for part, low in placed])
    ports = np.vstack([part.runs.ports for part in parts])
    places = np.vstack([part.splices.places.astype(np.int64) + low for part, low in placed])
    costs = np.concatenate([part.splices.costs for part in parts])
    return relinked(firsts, ports, Splices(places, costs), int(sizes.sum()))


def _as_cut(parts: list[_Member], sizes: np.ndarray) -> np.ndarray:
    placed = zip(parts, np.cumsum(sizes) - sizes, strict=True)
    firsts = np.concatenate([part.paths[:, FIRST] + low for part, low in placed])
    segments = np.column_stack([firsts, np.ones_like(firsts), np.diff(firsts, append=sizes.sum())])
    return segments[np.argsort(np.concatenate([part.paths[:, NUMBER] for part in parts]))]
