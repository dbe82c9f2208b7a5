"""The divided search from the driver's side: it cuts, and lays the pieces end to end."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from skerry.islands.contracts.island import Arrays, Score, Scored
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.regions import Cut, DividedSearch, Joined, Round
from skerry.problems.tsp.search.divided.contraction import Contraction, contracted, with_cities_left_out
from skerry.problems.tsp.search.divided.cutting import Cells, cut, spacings
from skerry.problems.tsp.search.divided.first_regions import first_regions
from skerry.problems.tsp.search.divided.landmarks import landmarks
from skerry.problems.tsp.search.divided.lengths import whole_length
from skerry.problems.tsp.search.divided.part import LARGEST_WHOLE_TILE, Effort
from skerry.problems.tsp.search.divided.pieces import laid_end_to_end
from skerry.problems.tsp.search.divided.rounds import next_round, tile_effort
from skerry.problems.tsp.search.divided.sketch import sketch_of
from skerry.problems.tsp.search.divided.window_cutting import cut_windows
from skerry.problems.tsp.search.graph import Graph
from skerry.problems.tsp.search.methods import Focus, Tiled
from skerry.problems.tsp.search.tuning import Division

# Each later round has the next.
FIRST_STREAM = 3
_FEWEST_IN_A_WINDOW = 1000
_MOST_THREADS = 4
_SPACINGS_SAMPLED = 4096


class TiledSearch(DividedSearch):
    def __init__(self, graph: Graph, plan: Plan, method: Tiled, initial: np.ndarray | None) -> None:
        """`graph` has no candidate lists."""
        self._graph = graph
        self._plan = plan
        self._method = method
        self._initial = initial
        self._placed = graph.points[: len(graph.points) - int(np.isnan(graph.points[-1, 0]))]

    @cached_property
    def _spacing(self) -> np.ndarray:
        spacing = spacings(self._placed)
        return np.append(spacing, spacing[: len(self._graph.points) - len(spacing)])

    @cached_property
    def cells(self) -> Cells:
        """A landmark is cut as a city whose spacing is so wide that the overlap reaches it."""
        spacing = self._spacing[: len(self._placed)]
        overlap = self._method.overlap
        if not (overlap and self._method.sight):
            return cut(self._placed, spacing, self._plan.regions, overlap)
        cities_each = Division.of(self._plan.tuning).cities_per_landmark
        typical = float(np.median(spacing[:: 1 + len(spacing) // _SPACINGS_SAMPLED]))
        seen, ranges = landmarks(self._placed, typical, cities_each, self._method.sight)
        widened = spacing.copy()
        widened[seen] = np.maximum(spacing[seen], ranges / overlap)
        cells = cut(self._placed, widened, self._plan.regions, overlap)
        cells.depth[seen] *= widened[seen] / spacing[seen]
        return cells

    def first_solution(self) -> Arrays | None:
        if self._initial is None:
            return None
        return {"tour": self._initial}

    def cut(self, whole: Arrays, round: Round) -> Cut | None:
        if round.number == 0:
            return self._first_cut()
        return self._windows(whole["tour"], round)

    def _first_cut(self) -> Cut:
        plan = self._plan
        effort = Effort(plan.seed, FIRST_STREAM, plan.population, self._method.generations, plan.tuning)
        if self._initial is not None:
            # Regions that start from the user's tour keep its crossings, so they can only improve it.
            everything = self._focus(self._initial, Focus.WINDOWS)
            windows = cut_windows(self._graph, self._spacing, everything, plan.regions, 0, effort)
            return replace(windows, islands=plan.islands, time_share=plan.first_share)
        regions = first_regions(self._graph, self._spacing, self.cells, self._method, effort)
        borders = [(number, other) for number, region in enumerate(regions) for other in region.part.shared]
        return Cut(regions, plan.islands, plan.first_share, borders)

    def _windows(self, tour: np.ndarray, round: Round) -> Cut | None:
        upcoming = next_round(self._plan, self._method, round, len(tour))
        if upcoming is None:
            return None
        planned, time_share = upcoming
        focus = self._focus(tour, planned.focus)
        cities = len(focus.places)
        wanted = cities // _FEWEST_IN_A_WINDOW
        if planned.focus is Focus.UNCUT:
            wanted = math.ceil(cities / LARGEST_WHOLE_TILE)
        count = max(1, min(self._method.windows, wanted))
        # A lone window has the CPUs of its node as threads.
        threads = 1
        if count == 1:
            threads = min(self._method.windows, _MOST_THREADS)
        seconds = round.seconds and round.seconds * time_share * threads
        population, generations = tile_effort(self._plan, self._method, seconds, cities / count, planned.work)
        effort = Effort(
            self._plan.seed,
            FIRST_STREAM + round.number,
            population,
            generations,
            self._plan.tuning,
            is_whole=planned.focus is Focus.UNCUT,
        )
        windows = cut_windows(self._graph, self._spacing, focus, count, round.number, effort)
        return replace(windows, time_share=time_share)

    def _focus(self, tour: np.ndarray, focus: Focus) -> Contraction:
        free = np.ones(len(tour), np.bool_)
        if focus is Focus.SEAMS:
            free[: len(self._placed)] = self.cells.depth < Division.of(self._plan.tuning).seam_width
            # Borders may run through voids alone.
            free[tour[:_FEWEST_IN_A_WINDOW]] |= np.count_nonzero(free) < _FEWEST_IN_A_WINDOW
        return contracted(self._graph, tour, free)

    def join(self, whole: Arrays, pieces: list[Arrays]) -> Joined:
        tour = laid_end_to_end(pieces)
        before = whole.get("tour", self._initial)
        sketch = None
        if before is None:
            sketch = sketch_of(pieces, tour, len(self._placed))
        else:
            tour = with_cities_left_out(self._graph, before, tour)
        score = Score(0.0, whole_length(self._graph, tour))
        return Joined(Scored(score, {"tour": tour}), {"tour": tour}, sketch)
