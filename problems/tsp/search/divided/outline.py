"""A region's first tour. Its way round the clusters matters most, since no tile can change it much."""

import numpy as np

from skerry.islands.contracts.island import Epoch
from skerry.islands.support.rng import Rng, numpy_generator
from skerry.problems.tsp.search.coarsening import Grids, coarsened, refined
from skerry.problems.tsp.search.eax.island import EaxIsland
from skerry.problems.tsp.search.eax.schedule import Schedule
from skerry.problems.tsp.search.graph import Graph, leg_lengths, tour_length
from skerry.problems.tsp.search.initial_tours import polished, quick_tour
from skerry.problems.tsp.search.neighbours import numbered_by_place, with_candidates
from skerry.problems.tsp.search.tuning import EaxTuning

_CANDIDATES = 8
_NEAR_CANDIDATE = 3
_FEWEST_MEMBERS = 8
_FEWEST_CITIES = 2000


def first_tour(graph: Graph, members: int, rng: Rng, tuning: EaxTuning) -> np.ndarray:
    """Of a graph that has no candidate lists, and may be large.

    If much of a greedy tour lies in long edges, so many `members` search a coarse copy of the map.
    """
    by_place, nodes = numbered_by_place(graph)
    graph = with_candidates(by_place, _CANDIDATES)
    tours = [quick_tour(graph, tuning.first_tours)]
    is_affordable = members >= _FEWEST_MEMBERS and len(nodes) >= _FEWEST_CITIES
    if is_affordable and _long_share(graph, tours[0], tuning) >= tuning.first_tours.outlined_from:
        cells = len(nodes) // tuning.first_tours.cities_per_outline_cell
        grids = coarsened(graph, numpy_generator(rng), cells)
        # Beside a very far city no grid resolves the rest, and the copy would be as large as the map.
        if len(grids.centres) <= cells:
            tours.append(_outlined(graph, grids, members, rng, tuning))
    return nodes[min(tours, key=lambda tour: tour_length(graph, tour))]


def _long_share(graph: Graph, tour: np.ndarray, tuning: EaxTuning) -> float:
    costs = leg_lengths(graph, tour)
    is_long = costs > tuning.first_tours.long_edge * graph.neighbour_costs[tour, _NEAR_CANDIDATE]
    return float(costs[is_long].sum() / max(costs.sum(), np.finfo(float).tiny))


def _outlined(graph: Graph, grids: Grids, members: int, rng: Rng, tuning: EaxTuning) -> np.ndarray:
    island = EaxIsland(grids.coarsest(), members, Schedule(0.0, 1.0, members), rng, None, tuning)
    island.evolve(Epoch(0, members + 1))
    order = refined(graph, grids, island.best()["order"], tuning.first_tours.chain_depth)
    return polished(graph, order, tuning.first_tours)
