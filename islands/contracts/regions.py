"""What the orchestrator asks of a search that divides its instance into regions.

    search.cut(whole, round)     → regions   on the driver; stored, and never computed again
    region.island(number)        → island    on the region's actor; any ordinary island
    region.seam(island)          → seam      on the region's actor; its size follows the border
    Region.merge(seams)          → patches   on the merge actor, which gets nothing else
    region.apply(island, patch)  → piece     on the region's actor
    search.join(whole, pieces)   → whole     on the driver, which lays the pieces end to end

Round 0 is the first division. The later rounds are the global GA.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, runtime_checkable

from skerry.islands.contracts.island import Arrays, Island, Score, Scored
from skerry.islands.contracts.problem import Search
from skerry.islands.support.storing import Named


class Merged(NamedTuple):
    patches: list[Arrays]
    """One for each region."""
    is_discarded: bool = False
    """The regions did not fit together, so the patches give up some of their work."""


class Merger(Protocol):
    def merge(self, seams: list[Arrays]) -> Merged: ...


class Region(Named, ABC):
    """A frozen dataclass with all that a region's actor needs. A checkpoint stores it in a file of its own.

    Of a region's islands, the best one gives the seam and takes the patch. Neither changes the island,
    so a run can be merged after any epoch and still go on.
    """

    @abstractmethod
    def island(self, number: int) -> Island:
        """Islands are numbered through all regions. Its costs are those of the region alone."""

    @abstractmethod
    def seam(self, island: Island) -> Arrays:
        """What the merge must know of this region."""

    @staticmethod
    def merge(seams: list[Arrays]) -> Merged:
        """Integrate the seams of all regions, which come in the regions' order."""
        raise NotImplementedError("a region needs a merge, or else a merger")

    def merger(self) -> Merger:
        """What the merge actor is sent, by the first region. It is the class, unless a merge needs more."""
        return type(self)

    @abstractmethod
    def apply(self, island: Island, patch: Arrays) -> Arrays:
        """This region's piece of the whole solution."""

    def share(self, island: Island) -> Score:
        """The island's part of a whole solution's score, before the first merge. Overlaps count once."""
        return island.status().best


@runtime_checkable
class Bordering(Protocol):
    """An island that sends elites across the `borders` of its cut."""

    def border_elites(self, neighbour: int) -> Arrays:
        """Migrants for a neighbouring region, with their `cost`, perhaps none. They reach `immigrate`."""


@runtime_checkable
class Wandering(Protocol):
    """An island that may hand on another solution than its best, as an annealing does while it is warm."""

    def handed_on_score(self) -> Score: ...


@dataclass(frozen=True)
class Cut:
    regions: Sequence[Region]
    """All of one class, and at most `plan.regions` of them."""
    islands: int = 1
    """In each region."""
    time_share: float = 1.0
    """The share of the time left that this round takes, unless it converges before."""
    borders: list[tuple[int, int]] = field(default_factory=list)
    """The source and target regions between which elites travel."""
    rests: list[Score] = field(default_factory=list)
    """For each region, what the whole solution scores beyond it. Empty while there is no whole solution."""


class Round(NamedTuple):
    number: int
    seconds: float | None = None
    """Left in the run; None without a time limit."""
    share_gone: float | None = None
    """Of the global GA's time, for methods that follow a schedule over all rounds."""

    def time_share(self, length: float) -> float:
        """For a `Cut`, where the time left goes to equal rounds of at least `length` seconds."""
        if self.seconds is None:
            return 1.0
        return 1 / max(int(self.seconds / length), 1)


class Joined(NamedTuple):
    best: Scored
    """A whole solution."""
    whole: Arrays
    """What the global GA goes on from. Checkpoints store it."""
    sketch: Arrays | None = None
    """From the first merge, a little data for `Problem.draw_merge`."""
    is_optimal: bool = False
    """The solution meets a bound, which ends the run."""


class DividedSearch(Search):
    """The search of a plan with several regions. In round 0, `whole` is empty."""

    @abstractmethod
    def cut(self, whole: Arrays, round: Round) -> Cut | None:
        """None ends the run as converged, which round 0 cannot do."""

    @abstractmethod
    def join(self, whole: Arrays, pieces: list[Arrays]) -> Joined:
        """`whole` is what was cut."""

    def resumed(self, cut: Cut) -> Cut:
        """Give the regions of a checkpoint what it must not hold, such as a user's code."""
        return cut

    def island(self, number: int) -> Island:
        raise NotImplementedError(f"the islands of {type(self).__name__} belong to its regions")


def standing(island: Island) -> Score:
    """Among the islands of its region: the score of what it would bring to the merge."""
    if isinstance(island, Wandering):
        return island.handed_on_score()
    return island.status().best


def best_island(islands: Sequence[Island]) -> Island:
    """The one that speaks for its region."""
    return min(islands, key=standing)


def pieces_of(cut: Cut, islands: Sequence[Island]) -> list[Arrays]:
    """A merge within one process, from one island of each region."""
    regions = cut.regions
    seams = [region.seam(island) for region, island in zip(regions, islands, strict=True)]
    patches = regions[0].merger().merge(seams).patches
    return [
        region.apply(island, patch) for region, island, patch in zip(regions, islands, patches, strict=True)
    ]
