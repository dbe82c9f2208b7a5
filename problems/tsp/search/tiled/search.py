"""The divided search from the driver's side: it cuts, and holds one whole tour."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from skerry.islands.island import Arrays, Island
from skerry.islands.plan import Plan
from skerry.islands.stages import Division, Round, StagedSearch
from skerry.problems.tsp.search.graph import Graph
from skerry.problems.tsp.search.tiled.contraction import contracted
from skerry.problems.tsp.search.tiled.cutting import Cells, cut, spacings
from skerry.problems.tsp.search.tiled.region import Effort
from skerry.problems.tsp.search.tiled.regions import RegionDivision
from skerry.problems.tsp.search.tiled.rounds import SEAM_WIDTH, SEAMS, UNCUT, next_round, tile_effort
from skerry.problems.tsp.search.tiled.windows import WindowDivision

_REGION_STREAM, _FIRST_ROUND_STREAM = 3, 4
_FEWEST_IN_A_WINDOW = 1000
_LARGEST_UNCUT, _MOST_THREADS = 500_000, 4


class TiledSearch(StagedSearch):
    def __init__(self, graph: Graph, plan: Plan, initial: np.ndarray | None) -> None:
        """`graph` has no candidate lists."""
        self._graph, self._plan, self._initial = graph, plan, initial
        self._placed = graph.points[: len(graph.points) - int(np.isnan(graph.points[-1, 0]))]

    @cached_property
    def _spacing(self) -> np.ndarray:
        return np.resize(spacings(self._placed), len(self._graph.points))

    @cached_property
    def cells(self) -> Cells:
        return cut(self._placed, self._spacing, self._plan.regions, self._plan.details["overlap"])

    def first_solution(self) -> Arrays | None:
        return None if self._initial is None else {"tour": self._initial}

    def island(self, number: int) -> Island:
        return self.division().shard(number // self._plan.islands).island(number)

    def division(self) -> Division:
        plan = self._plan
        effort = Effort(plan.seed, _REGION_STREAM, plan.population, plan.details["generations"])
        if self._initial is None:
            return RegionDivision(self._graph, self._spacing, self.cells, plan, effort)
        # Regions that start from the user's tour keep its crossings, so they can only improve it.
        whole = contracted(self._graph, self._initial, np.ones(len(self._initial), np.bool_))
        return WindowDivision(
            self._graph, self._spacing, whole, plan.regions, 0, effort, islands=plan.islands
        )

    def global_round(self, start: Arrays, round: Round) -> Division | None:
        plan, tour = self._plan, start["tour"]
        planned = next_round(plan, round, len(tour))
        if planned is None:
            return None
        free = np.ones(len(tour), np.bool_)
        if planned.kind == SEAMS:
            free[: len(self._placed)] = self.cells.depth < SEAM_WIDTH
            # Borders may run through voids alone.
            free[tour[:_FEWEST_IN_A_WINDOW]] |= np.count_nonzero(free) < _FEWEST_IN_A_WINDOW
        focus = contracted(self._graph, tour, free)
        cities, cpus = len(focus.places), plan.details["windows"]
        wanted = (
            math.ceil(cities / _LARGEST_UNCUT) if planned.kind == UNCUT else cities // _FEWEST_IN_A_WINDOW
        )
        count = max(1, min(cpus, wanted))
        # A lone window has the CPUs of its node as threads.
        threads = min(cpus, _MOST_THREADS) if count == 1 else 1
        seconds = None if round.seconds is None else round.seconds * planned.time_share * threads
        effort = Effort(
            plan.seed,
            _FIRST_ROUND_STREAM + round.number,
            *tile_effort(plan, seconds, cities / count, planned.work),
        )
        if planned.kind == UNCUT:
            effort = replace(effort, tile_cities=_LARGEST_UNCUT, is_brief=False)
        return WindowDivision(
            self._graph, self._spacing, focus, count, round.number + 1, effort, time_share=planned.time_share
        )
