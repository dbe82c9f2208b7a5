"""The actor of one region."""

from collections.abc import Mapping

from skerry.islands.contracts.island import Arrays, Island, Score
from skerry.islands.contracts.regions import Bordering, Region, best_island
from skerry.orchestrator.actors.base import writable
from skerry.orchestrator.actors.island import IslandActor
from skerry.orchestrator.actors.messages import Allowance
from skerry.orchestrator.cluster.backend import Reference
from skerry.orchestrator.cluster.shipments import Shipment
from skerry.orchestrator.state.progress import Origin


class RegionActor(IslandActor):
    """Holds a region and its islands, which also send elites across the overlap.

    In each round of the global GA it is loaded with a new part of the whole solution. In a run with far
    more regions than CPUs it holds several.
    """

    def clear(self) -> None:
        super().clear()
        self._regions: dict[int, Region] = {}
        self._islands_of: dict[int, list[int]] = {}

    def load_region(self, number: int, region: Region | Shipment, islands: list[int]) -> None:
        self._regions[number] = self._received(region)
        self._islands_of[number] = islands
        self.load(self._regions[number], islands)

    def shares(self) -> dict[int, Score]:
        return {number: region.share(self._best_in(number)) for number, region in self._regions.items()}

    def seams(self) -> dict[int, Reference]:
        return {
            number: self._store.put(region.seam(self._best_in(number)))
            for number, region in self._regions.items()
        }

    def apply(self, patches: Mapping[int, Reference]) -> dict[int, Arrays]:
        """Returns each region's piece."""
        return {
            number: self._regions[number].apply(self._best_in(number), writable(self._store.get(patch)))
            for number, patch in patches.items()
        }

    def _best_in(self, region: int) -> Island:
        return best_island([self._islands[number] for number in self._islands_of[region]])

    def _emigrants(self, origin: Origin, allowance: Allowance) -> Arrays:
        if origin.neighbour is None:
            return super()._emigrants(origin, allowance)
        island = self._islands[origin.island]
        assert isinstance(island, Bordering)
        return island.border_elites(origin.neighbour)
