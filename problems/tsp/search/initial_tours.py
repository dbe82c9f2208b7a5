"""Locally optimal tours: a quick good one, and varied ones for an initial population."""

import numpy as np

from skerry.problems.tsp.search.assignment import cheapest_successors
from skerry.problems.tsp.search.coarsening import laid_out
from skerry.problems.tsp.search.construction import Edges, greedy_tour, short_edges
from skerry.problems.tsp.search.graph import DIRECTED, Graph, leg_lengths
from skerry.problems.tsp.search.local_search import improve
from skerry.problems.tsp.search.tuning import FirstTours

_RELAXED_NOISE = 0.1
_NEAR_CANDIDATE = 4
_USUAL = FirstTours()


def polished(
    graph: Graph, order: np.ndarray, tuning: FirstTours = _USUAL, is_brief: bool = False
) -> np.ndarray:
    depth = tuning.brief_chain_depth if is_brief else tuning.chain_depth
    everyone = np.arange(len(order), dtype=np.int32)
    improve(graph, order, everyone, depth, tuning.longest_reversal)
    if len(order) > 2 * tuning.longest_reversal:
        improve(graph, order, _ends_of_long_edges(graph, order, tuning.long_edge), tuning.chain_depth)
    return order


def _ends_of_long_edges(graph: Graph, order: np.ndarray, long_edge: float) -> np.ndarray:
    """Only long reversals remove these edges, and no later tile would hold both their ends."""
    is_long = leg_lengths(graph, order) > long_edge * graph.neighbour_costs[order, _NEAR_CANDIDATE]
    return np.sort(order[is_long | np.roll(is_long, 1)])


def quick_tour(graph: Graph, tuning: FirstTours = _USUAL) -> np.ndarray:
    return polished(graph, greedy_tour(graph, short_edges(graph, tuning.greedy_candidates)), tuning)


def varied_tour(
    graph: Graph, edges: Edges, generator: np.random.Generator, tuning: FirstTours, is_brief: bool
) -> np.ndarray:
    if graph.kind == DIRECTED and generator.random() < tuning.relaxed_share:
        return polished(graph, greedy_tour(graph, _relaxed_edges(graph, generator)), tuning)
    noise = tuning.brief_noise if is_brief else tuning.noise
    return polished(graph, greedy_tour(graph, edges, generator, noise), tuning, is_brief)


def refined_tour(
    graph: Graph, generator: np.random.Generator, tuning: FirstTours, is_brief: bool = False
) -> np.ndarray:
    return polished(graph, laid_out(graph, generator, tuning.chain_depth), tuning, is_brief)


def _relaxed_edges(graph: Graph, generator: np.random.Generator) -> Edges:
    """One of the nearly cheapest assignments. Where costs tie a lot, greedy choices cannot find these."""
    noise = _RELAXED_NOISE * graph.spacing.min() * generator.random(graph.matrix.shape)
    successors = cheapest_successors(graph.matrix + noise).astype(np.int32)
    cities = np.arange(len(successors), dtype=np.int32)
    return Edges(2 * cities + 1, 2 * successors, generator.random(len(cities)))
