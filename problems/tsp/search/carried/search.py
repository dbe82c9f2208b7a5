"""The carried search from the driver's side: which round comes next, and the population between rounds."""

import itertools
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from skerry.islands.contracts.island import Arrays, Score, Scored
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.regions import Cut, Joined, Round
from skerry.islands.support.spreading import side_by_side
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.tsp.search.carried.disputed import Dispute, disputed, everything
from skerry.problems.tsp.search.carried.first_regions import SeedRegion
from skerry.problems.tsp.search.carried.slice_island import Team
from skerry.problems.tsp.search.carried.slice_regions import SliceRegion
from skerry.problems.tsp.search.carried.slicing import Slice, cells_for, slices_of
from skerry.problems.tsp.search.carried.stretch import Stretch
from skerry.problems.tsp.search.divided.contraction import with_cities_left_out
from skerry.problems.tsp.search.divided.first_regions import FirstRegion
from skerry.problems.tsp.search.divided.pieces import laid_end_to_end
from skerry.problems.tsp.search.divided.search import FIRST_STREAM, TiledSearch
from skerry.problems.tsp.search.divided.sketch import sketch_of
from skerry.problems.tsp.search.eax.schedule import Schedule
from skerry.problems.tsp.search.graph import Graph, tour_length
from skerry.problems.tsp.search.methods import Carried
from skerry.problems.tsp.search.sizing import brief_population
from skerry.problems.tsp.search.tuning import Brief

_WORTH_A_PASS = 24
_FEWEST_IN_A_SLICE = 1000


@dataclass(frozen=True)
class _Whole:
    tour: np.ndarray
    """The shortest."""
    orders: np.ndarray
    """Shortest first. Windows hand on only one."""
    lengths: np.ndarray


class CarriedSearch(TiledSearch):
    """Regions, then teams on the whole map and on its disputed edges. Any time left goes into windows."""

    def __init__(self, graph: Graph, plan: Plan, method: Carried) -> None:
        super().__init__(graph, plan, method.passes, None)
        self._carried = method

    def _stretch(self, round: int, schedule: Schedule) -> Stretch:
        return Stretch(schedule, self._plan.seed, FIRST_STREAM + round, self._plan.tuning)

    def cut(self, whole: Arrays, round: Round) -> Cut | None:
        if round.number == 0:
            return self._seed_regions()
        held = unpacked(_Whole, whole)
        return self._global_round(held.orders, held.lengths, round.number) or self._last_pass(whole, round)

    def _last_pass(self, whole: Arrays, round: Round) -> Cut | None:
        """Only a new population of some size could still improve the tour."""
        cpu_seconds = (round.seconds or 0.0) * self._method.windows
        if brief_population(cpu_seconds, len(self._placed), Brief.of(self._plan.tuning)) < _WORTH_A_PASS:
            return None
        return super().cut(whole, round)

    def _seed_regions(self) -> Cut:
        schedule = self._carried.first
        first = self._first_cut()
        areas = [area for area in first.regions if isinstance(area, FirstRegion)]
        return replace(first, regions=[SeedRegion(area, self._stretch(0, schedule)) for area in areas])

    def _global_round(self, orders: np.ndarray, lengths: np.ndarray, round: int) -> Cut | None:
        """None once the cooling is over, or if the tours leave too little to search."""
        rounds = self._carried.rounds[round - 1 :]
        if not rounds:
            return None
        planned = rounds[0]
        dispute: Dispute | None = everything(self._graph, orders)
        if planned.is_contracted:
            dispute = disputed(self._graph, orders)
        if dispute is None:
            return None
        parts = self._slices(dispute, planned.slices, round)
        stretch = self._stretch(round, planned.schedule)
        count = min(planned.teams, len(orders))
        teams = [Team(number, np.arange(number, len(orders), count), len(parts)) for number in range(count)]
        regions = [SliceRegion(part, lengths, stretch, team) for team in teams for part in parts]
        pairs = itertools.permutations(range(len(regions)), 2)
        return Cut(
            regions,
            time_share=planned.work / sum(each.work for each in rounds),
            borders=[(source, target) for source, target in pairs if (source - target) % len(parts) == 0],
            rests=[Score(0.0, 0.0)] * len(regions),
        )

    def _slices(self, dispute: Dispute, most: int, round: int) -> list[Slice]:
        count = max(1, min(most, len(dispute.cities) // _FEWEST_IN_A_SLICE))
        cells = cells_for(dispute.graph, self._spacing[dispute.cities], dispute.rings[0], count, round)
        parts = slices_of(dispute.graph, dispute.rings, cells)
        return [replace(part, cities=dispute.cities[part.cities]) for part in parts]

    def join(self, whole: Arrays, pieces: list[Arrays]) -> Joined:
        orders = self._tours(whole, pieces)
        sketch = None
        if not whole:
            sketch = sketch_of(pieces, orders[0], len(self._placed))
        lengths = np.array(side_by_side(partial(tour_length, self._graph), orders))
        ranks = np.argsort(lengths, kind="stable")
        held = _Whole(orders[ranks[0]].copy(), orders[ranks], lengths[ranks])
        return Joined(Scored(Score(0.0, float(lengths.min())), {"tour": held.tour}), viewed(held), sketch)

    def _tours(self, whole: Arrays, pieces: list[Arrays]) -> np.ndarray:
        cities = laid_end_to_end(pieces)
        # Each member visits the same cities once.
        rings = cities.reshape(np.count_nonzero(cities == cities[0]), -1)
        if rings.shape[1] == len(self._graph.points):
            return rings
        return np.array(side_by_side(partial(with_cities_left_out, self._graph, whole["tour"]), rings))
