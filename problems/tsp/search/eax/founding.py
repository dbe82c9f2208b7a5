"""Builds an island's first members, a few at a time, in the way that suits its map."""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np

from skerry.islands.support.rng import Rng, numpy_generator
from skerry.problems.tsp.search.construction import Edges, short_edges
from skerry.problems.tsp.search.graph import Graph, tour_length
from skerry.problems.tsp.search.initial_tours import refined_tour, varied_tour
from skerry.problems.tsp.search.tuning import FirstTours

# On smaller maps, crossover soon finds the way round the clusters by itself.
_FEWEST_REFINED = 1000


class Founding:
    def __init__(self, graph: Graph, tuning: FirstTours, refines: bool | None = None) -> None:
        self._graph = graph
        self._tuning = tuning
        self.refines = refines
        """Whether it builds its tours from coarse to fine. None until both ways have been tried."""

    @cached_property
    def _edges(self) -> Edges:
        return short_edges(self._graph, self._tuning.greedy_candidates)

    def some_tours(
        self, lacking: int, is_brief: bool, rng: Rng, threads: ThreadPoolExecutor, thread_count: int
    ) -> list[np.ndarray]:
        """At least one, and no more than are `lacking`. The threads change only how many."""
        # Listed before the threads start, and only if a greedy tour needs them.
        edges = None if self.refines else self._edges

        def built(is_refined: bool, generator: np.random.Generator) -> np.ndarray:
            if is_refined or edges is None:
                return refined_tour(self._graph, generator, self._tuning, is_brief)
            return varied_tour(self._graph, edges, generator, self._tuning, is_brief)

        ways = self._ways(lacking, thread_count)
        spread = threads.map if thread_count > 1 else map
        tours = list(spread(built, ways, [numpy_generator(rng) for _ in ways]))
        if self.refines is None:
            self.refines = self._lead(tours[-1], tours[0]) > self._tuning.refined_lead
        return tours

    def _ways(self, lacking: int, thread_count: int) -> list[bool]:
        """Greedy tours are the shorter ones on an even map, and refined tours among clusters."""
        if self.refines is not None:
            return [self.refines] * min(thread_count, lacking)
        if len(self._graph.points) >= _FEWEST_REFINED and lacking > 2:
            return [False, True]
        return [False]

    def _lead(self, tour: np.ndarray, other: np.ndarray) -> float:
        """The share by which it is shorter."""
        length = tour_length(self._graph, other)
        return (length - tour_length(self._graph, tour)) / max(abs(length), np.finfo(float).tiny)
