"""One tile of a region's tour, with the population that evolves it."""

from dataclasses import replace

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch
from skerry.islands.support.rng import Rng
from skerry.problems.tsp.search.construction import compatible_edges, conformed, following_edges
from skerry.problems.tsp.search.divided.contraction import Contraction
from skerry.problems.tsp.search.eax.island import EaxIsland
from skerry.problems.tsp.search.eax.schedule import Schedule
from skerry.problems.tsp.search.graph import NOBODY, Graph, tour_length
from skerry.problems.tsp.search.kdtree import spatial_order
from skerry.problems.tsp.search.neighbours import with_candidates
from skerry.problems.tsp.search.tuning import EaxTuning


class Tile:
    """Its graph numbers near cities alike, which keeps the search in the processor's cache."""

    def __init__(
        self,
        region: Graph,
        part: Contraction,
        agreed: np.ndarray,
        population: int,
        schedule: Schedule,
        rng: Rng,
        tuning: EaxTuning,
    ) -> None:
        """`agreed` holds pairs of the region's cities that a neighbour has joined. They stay joined."""
        self.agreed = agreed
        self._part = part
        along_tour = part.subgraph(region)
        self._nodes = spatial_order(along_tour.points)
        ring = np.argsort(self._nodes).astype(np.int32)
        self._node_of_city = np.full(len(part.tour), NOBODY, np.int32)
        self._node_of_city[part.cities] = ring
        pinned = np.column_stack([ring, np.roll(ring, -1)])[part.pinned]
        fixed = compatible_edges(len(ring), np.vstack([pinned, self._own_pairs(agreed)]))
        self._graph = with_candidates(along_tour._replace(points=along_tour.points[self._nodes], fixed=fixed))
        self._length_before = tour_length(self._graph, ring)
        self._given = conformed(self._graph, ring) if len(agreed) else ring
        self.island = EaxIsland(self._graph, population, schedule, rng, self._given[None], tuning)

    def _own_pairs(self, edges: np.ndarray) -> np.ndarray:
        """The nodes of those edges whose cities are both in the tile."""
        pairs = self._node_of_city[edges]
        return pairs[(pairs != NOBODY).all(axis=1)]

    def evolve(self, epoch: Epoch, begins: float, ends: float) -> None:
        """Under a time limit, the tile cools between these two shares of the phase."""
        if epoch.share_before is not None and epoch.share_after is not None:
            span = max(ends - begins, 1e-12)
            before = (epoch.share_before - begins) / span
            after = (epoch.share_after - begins) / span
            epoch = replace(epoch, share_before=before, share_after=after)
        self.island.evolve(epoch)
        if self.island.status().converged:
            self.island.combine_best_with(self._given)

    def learn_from(self, tour: np.ndarray) -> bool:
        """Let another tour of the region be a donor, as far as it fits."""
        nodes = self._node_of_city[tour]
        migrants: Arrays = {"order": conformed(self._graph, nodes[nodes != NOBODY])[None]}
        return self.island.immigrate(migrants, "worst")[0]

    def learn_from_paths(self, edges: np.ndarray) -> bool:
        """Let the best tour be a donor, with a neighbour's `edges` in place of those in their way."""
        pairs = self._own_pairs(edges)
        if not len(pairs):
            return False
        donor = following_edges(self._graph, pairs, self.island.best()["order"])
        return self.island.immigrate({"order": donor[None]}, "worst")[0]

    def change(self, length: float) -> float:
        """What a tour of the tile with this length adds to the region's."""
        return length - self._length_before

    def region_tour(self) -> np.ndarray:
        return self._part.expanded(self._nodes[self.island.best()["order"]])
