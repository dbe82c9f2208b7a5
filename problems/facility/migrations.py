"""Reads the plans and islands of checkpoint formats 1 and 2."""

from skerry.islands.contracts.island import Arrays, Score
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.problems.common.migrations import with_engine_islands, with_own_breeders
from skerry.problems.facility.search.capacitated import SingleSourceState
from skerry.problems.facility.search.methods import InWindows, Thesis


def upgraded(old: OldRun, sourcing: str) -> UpgradedRun:
    if old.details.get("windows"):
        return with_engine_islands(old, InWindows())
    if "patience" in old.details:
        return with_engine_islands(old, Thesis(old.details["patience"]))
    if sourcing == "single":
        return with_own_breeders(old, _single_source_state)
    return with_engine_islands(old)


def _single_source_state(state: Arrays) -> SingleSourceState:
    return SingleSourceState(
        incumbent=Score(*state["record"].tolist()), solved=state["solved"], offspring=state["births"].item()
    )
