"""The actor that integrates the regions."""

from skerry.islands.contracts.regions import Merger
from skerry.orchestrator.actors.base import Actor, writable
from skerry.orchestrator.cluster.backend import Reference


class MergeActor(Actor):
    """Keeps nothing between calls, so a lost one is simply replaced."""

    def merge(self, merger: Merger, seams: list[Reference]) -> tuple[list[Reference], bool]:
        """Returns the patches, and whether the merge was discarded. Only references pass the driver."""
        merged = merger.merge([writable(self._store.get(seam)) for seam in seams])
        return [self._store.put(patch) for patch in merged.patches], merged.is_discarded
