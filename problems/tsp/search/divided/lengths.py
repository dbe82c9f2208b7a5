"""The lengths of a huge tour and of a region's part in one. No cache can follow such a tour's order."""

import math

import numpy as np

from skerry.problems.tsp.blocks import BLOCK, in_blocks
from skerry.problems.tsp.search.graph import Graph, fill_costs, leg_lengths, tour_length


def whole_length(graph: Graph, tour: np.ndarray) -> float:
    if len(tour) <= BLOCK:
        return tour_length(graph, tour)
    following = np.roll(tour, -1).reshape(-1, 1)

    def length(block: slice) -> float:
        costs = np.empty(following[block].shape)
        fill_costs(graph, tour[block], following[block], costs)
        # A running sum adds in the same order on every processor.
        return float(costs.cumsum()[-1])

    return math.fsum([graph.offset, *in_blocks(length, len(tour))])


def share_of_length(graph: Graph, tour: np.ndarray, is_own: np.ndarray) -> float:
    """Each own city pays half of its two edges, so the shares of all regions add up to a whole tour."""
    own = is_own[tour].astype(float)
    return _weighted_length(graph, tour, (own + np.roll(own, -1)) / 2)


def inner_length(graph: Graph, tour: np.ndarray, is_own: np.ndarray) -> float:
    """Of the edges between two own cities."""
    own = is_own[tour]
    return _weighted_length(graph, tour, own & np.roll(own, -1))


def _weighted_length(graph: Graph, tour: np.ndarray, weights: np.ndarray) -> float:
    return float((leg_lengths(graph, tour) * weights).cumsum()[-1])
