"""Integrates the regions' tours on doubly linked lists that hold only the seams.

Each region contracts its tour, so that a path through its interior is one fixed link. The lists therefore
follow the length of the borders, and one actor merges an instance of any size.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.own.parts import is_own_part
from skerry.islands.support.rng import Rng, new_rng
from skerry.problems.tsp.search.construction import Edges, compatible_edges, conformed, greedy_tour
from skerry.problems.tsp.search.divided.contraction import contracted, segments
from skerry.problems.tsp.search.divided.loose_ends import pair_loose_ends
from skerry.problems.tsp.search.divided.part import Part
from skerry.problems.tsp.search.divided.patching import add_edges, join_ends, patch_subtours
from skerry.problems.tsp.search.divided.pieces import patches_of
from skerry.problems.tsp.search.graph import NOBODY, Graph, fixed_pairs, tour_length
from skerry.problems.tsp.search.joining import random_walk, repair
from skerry.problems.tsp.search.neighbours import with_candidates
from skerry.problems.tsp.search.own_merge import own_merge

# In city spacings: how far from a border the merge may change edges.
SEAM_DEPTH = 2.0
_MERGE_STREAM = 1
_CANDIDATES = 8
_NO_CITIES = np.empty(0, np.int32)


@dataclass(frozen=True)
class Seam:
    """A region's contracted tour. Its arrays have a row for each node along that tour."""

    cities: np.ndarray
    graph: Graph
    """It has only the points, and the way in which they are measured."""
    is_own: np.ndarray
    pinned: np.ndarray
    stretches: np.ndarray
    fixed_across: np.ndarray
    placeless: np.ndarray
    """Nodes that are in no region. They follow the region's tour."""
    method: str
    seed: int
    member: int = 0
    """Of a population, whose tours are integrated one by one."""

    @property
    def tour_size(self) -> int:
        return int(self.stretches.sum()) + len(self.cities) + len(self.placeless)


class Integrated(NamedTuple):
    patches: list[Arrays]
    length: float
    """Of the ring through the seams, in which each contracted path counts as one straight link."""


def seam_rows(depth: np.ndarray, is_own: np.ndarray, reach: float) -> np.ndarray:
    """Where a border runs through a void, the cities nearest to it stand in."""
    own = depth[is_own]
    fewest = math.isqrt(len(own))
    return is_own & np.isfinite(depth) & (depth <= max(reach, np.partition(own, fewest - 1)[fewest - 1]))


def _free_rows(part: Part, tour: np.ndarray) -> np.ndarray:
    """Those on the seam, and those where the tour leaves the region's own cities. There is at least one."""
    own = part.is_own[tour]
    free = part.on_seam.copy()
    free[tour[own & ~(np.roll(own, 1) & np.roll(own, -1))]] = True
    free[tour[own.argmax()]] |= not free[part.is_own].any()
    return free


def turned(part: Part, tour: np.ndarray) -> np.ndarray:
    """The tour from a node of its seam on, as a patch counts it."""
    return np.roll(tour, -_free_rows(part, tour)[tour].argmax())


def seam_of(part: Part, tour: np.ndarray, method: str = "guided", placeless: np.ndarray = _NO_CITIES) -> Seam:
    graph = part.graph
    contraction = contracted(graph, turned(part, tour), _free_rows(part, tour))
    rows = contraction.cities
    return Seam(
        cities=part.cities[rows],
        graph=graph._replace(points=graph.points[rows], fixed=graph.fixed[:0]),
        is_own=part.is_own[rows],
        pinned=contraction.pinned,
        stretches=contraction.stretches,
        fixed_across=part.fixed_across,
        placeless=placeless,
        method=method,
        seed=part.effort.seed,
    )


def integrate(seams: list[Seam]) -> Integrated:
    """Link the seams into one ring, and tell each region which runs of its tour go where."""

    def of_all(name: str) -> np.ndarray:
        return np.concatenate([getattr(seam, name) for seam in seams])

    # The regions' rings, one after another.
    is_own = of_all("is_own")
    stretches = of_all("stretches")
    points = np.vstack([seam.graph.points for seam in seams])
    sizes = np.array([len(seam.cities) for seam in seams])
    following = np.arange(1, sizes.sum() + 1)
    following[np.cumsum(sizes) - 1] -= sizes

    # A city is one node, though several regions may hold it. The node without a place comes last.
    own = np.flatnonzero(is_own)
    own = own[np.argsort(np.isnan(points[own, 0]), kind="stable")]
    held = of_all("cities")
    placeless = of_all("placeless")
    cities = np.concatenate([held[own], placeless])
    node_of_city = np.full(max(cities.max(), held.max()) + 1, NOBODY, np.int32)
    node_of_city[cities] = np.arange(len(cities))
    nodes = node_of_city[held]
    edges = np.column_stack([nodes, nodes[following]])
    is_inner = is_own & is_own[following]
    fixed = np.vstack([edges[is_inner & of_all("pinned")], node_of_city[of_all("fixed_across")]])
    graph = seams[0].graph._replace(
        points=np.vstack([points[own], np.full((len(placeless), 3), np.nan)]),
        fixed=compatible_edges(len(cities), fixed),
    )
    graph = with_candidates(graph, _CANDIDATES)

    rings = np.split(nodes, np.cumsum(sizes)[:-1])
    rng = new_rng(seams[0].seed, _MERGE_STREAM, seams[0].member)
    if is_own_part(seams[0].method):
        ring = own_merge(seams[0].method, graph, rings, rng)
    elif seams[0].method == "guided":
        is_crossing = (is_own != is_own[following]) & (edges != NOBODY).all(axis=1)
        ring = _guided(graph, edges[is_inner], edges[is_crossing])
    else:
        ring = _walked(graph, rings, rng)

    # From nodes back to places in the regions' tours.
    steps = stretches + 1
    places = np.append((np.cumsum(steps) - steps)[own], steps.sum() + np.arange(len(placeless)))
    padding = (0, len(placeless))
    runs = segments(
        ring, places, np.pad((stretches * is_inner)[own], padding), np.pad(edges[own, 1], padding)
    )
    patches = patches_of(runs, np.array([seam.tour_size for seam in seams]))
    return Integrated(patches, tour_length(graph, ring))


def _guided(graph: Graph, inner: np.ndarray, crossing: np.ndarray) -> np.ndarray:
    """Keep each region's own edges and the crossings that both sides chose. Then mend what is left open."""
    crossing, votes = np.unique(np.sort(crossing, axis=1), axis=0, return_counts=True)
    links = np.full((len(graph.points), 2), NOBODY, np.int32)
    add_edges(links, np.vstack([fixed_pairs(graph), crossing[votes > 1], inner]).astype(np.int32))
    intact = links.copy()
    add_edges(links, crossing[votes == 1])
    pair_loose_ends(graph, links)
    join_ends(graph, links)
    patch_subtours(graph, links)
    holders, slots = np.nonzero(links > np.arange(len(links))[:, None])
    ring = greedy_tour(graph, Edges(holders.astype(np.int32), links[holders, slots], np.zeros(len(holders))))
    changed = (np.sort(np.column_stack([np.roll(ring, 1), np.roll(ring, -1)]), axis=1) != intact[ring]).any(
        axis=1
    )
    repair(graph, ring, ring[changed])
    return ring


def _walked(graph: Graph, rings: list[np.ndarray], rng: Rng) -> np.ndarray:
    """The random walk of Ono et al. (1996), two runs of regions at a time, and then a repair."""

    def merged(low: int, high: int) -> np.ndarray:
        if high - low == 1:
            return rings[low][rings[low] != NOBODY]
        left = merged(low, (low + high) // 2)
        right = merged((low + high) // 2, high)
        nodes = np.union1d(left, right)
        left = np.searchsorted(nodes, left).astype(np.int32)
        right = np.searchsorted(nodes, right).astype(np.int32)
        return nodes[random_walk(len(nodes), left, right, rng)]

    ring = conformed(graph, merged(0, len(rings)))
    repair(graph, ring, ring.copy())
    return ring
