"""The whole map, contracted to what some tours disagree about. A path that all share is one fixed edge."""

from typing import NamedTuple

import numpy as np

from skerry.islands.support.spreading import side_by_side
from skerry.problems.tsp.search.divided.contraction import contracted
from skerry.problems.tsp.search.graph import NOBODY, Graph, subgraph
from skerry.problems.tsp.search.links import fill_links

_FEWEST_NODES = 8


class Dispute(NamedTuple):
    cities: np.ndarray
    """The city of each node."""
    graph: Graph
    """Without candidate lists."""
    rings: np.ndarray
    """The tours, as rows of nodes."""


def everything(graph: Graph, orders: np.ndarray) -> Dispute:
    """Tours that differ nearly everywhere are not worth contracting."""
    return Dispute(np.arange(orders.shape[1], dtype=np.int32), graph, orders)


def disputed(graph: Graph, orders: np.ndarray) -> Dispute | None:
    """None if the tours leave too little to search."""
    contraction = contracted(graph, orders[0], _differing(orders))
    if len(orders) < 2 or np.count_nonzero(~contraction.pinned) < _FEWEST_NODES:
        return None
    cities = np.sort(contraction.cities)
    node_of_city = np.full(orders.shape[1], NOBODY, np.int32)
    node_of_city[cities] = np.arange(len(cities))

    def ring_of(order: np.ndarray) -> np.ndarray:
        nodes = node_of_city[order]
        return nodes[nodes != NOBODY]

    along_tour = contraction.subgraph(graph)
    return Dispute(
        cities, subgraph(along_tour, np.argsort(contraction.cities)), np.array(side_by_side(ring_of, orders))
    )


def _differing(orders: np.ndarray) -> np.ndarray:
    """Marks the cities whose edges differ between the tours, and the last, which may close an open path."""
    first = np.empty((orders.shape[1], 2), np.int32)
    links = np.empty_like(first)
    fill_links(orders[0], first)
    differs = np.arange(len(first)) == len(first) - 1
    for order in orders[1:]:
        fill_links(order, links)
        differs |= (links.view(np.int64) != first.view(np.int64)).ravel()
    return differs
