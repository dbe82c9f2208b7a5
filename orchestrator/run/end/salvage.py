"""Merges the regions of a checkpoint on the driver, when a job that is ending has lost its actors."""

from collections.abc import Iterator

from skerry.islands.contracts.island import Arrays, Island, Score
from skerry.islands.contracts.regions import Cut, standing
from skerry.orchestrator.actors.stage import Stage
from skerry.orchestrator.checkpoints.files import States
from skerry.orchestrator.cluster.backend import Watch
from skerry.orchestrator.state.progress import Merge


def merge_saved(stage: Stage, saved: States, watch: Watch) -> Merge | None:
    """None if this round has no checkpoint yet. One island is in memory at a time, so all are read twice."""
    cut = stage.cut
    assert cut and stage.join
    ranks: dict[int, tuple[Score, int]] = {}
    seams: dict[int, Arrays] = {}
    for number, island in _restored(cut, saved, watch):
        region = number // cut.islands
        rank = (standing(island), number)
        if region not in ranks or rank < ranks[region]:
            ranks[region] = rank
            seams[region] = cut.regions[region].seam(island)
    if not seams:
        return None
    merged = cut.regions[0].merger().merge([seams[region] for region in sorted(seams)])
    pieces = {}
    for number, island in _restored(cut, saved, watch):
        region = number // cut.islands
        if number == ranks[region][1]:
            pieces[region] = cut.regions[region].apply(island, merged.patches[region])
    return Merge(stage.join([pieces[region] for region in sorted(pieces)]), merged.is_discarded)


def _restored(cut: Cut, saved: States, watch: Watch) -> Iterator[tuple[int, Island]]:
    for number, state in saved():
        watch()
        island = cut.regions[number // cut.islands].island(number)
        island.restore(state)
        yield number, island
