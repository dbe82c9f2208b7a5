"""The ways in which a tour is searched, with what a plan fixes for each."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from skerry.islands.contracts.plan import Method
from skerry.problems.tsp.search.eax.schedule import Schedule


@dataclass(frozen=True)
class WholeEax(Method, name="tsp.whole"):
    """Islands of whole tours, which are then pooled into one population."""

    generations: int
    """The most that the whole cooling takes."""
    handover_at: float
    """The point of the cooling that the islands reach."""
    global_from: float
    """The point at which the global GA takes it up."""
    global_population: int


class Focus(StrEnum):
    """What a round of the global GA works on."""

    SEAMS = "seams"
    """A band along the first regions' borders."""
    WINDOWS = "windows"
    """Windows of every city."""
    UNCUT = "uncut"
    """The tour as one. Only runs that release 0.2 began have it."""


class PlannedRound(NamedTuple):
    focus: Focus
    work: float
    """1 is a thorough pass over all cities."""


@dataclass(frozen=True)
class Tiled(Method, name="tsp.tiled"):
    """Overlapping regions and then rounds of windows, each improved a tile at a time."""

    rounds: list[PlannedRound]
    windows: int
    """The most in a round."""
    generations: int
    """The most for a tile of the first regions."""
    population_is_set: bool
    """By the user, so it holds in every round."""
    overlap: float
    """In city spacings."""
    merge: str
    sight: float = 0.0
    """From how many cells of its grid a region sees a landmark. With 0 it has none."""


@dataclass(frozen=True)
class PaperDivision(Method, name="tsp.paper"):
    """Regions whose tours are merged into a population, for one global island."""

    overlap: float
    merge: str
    eax: WholeEax | None = None
    """In place of GENITOR. Only runs that release 0.1 began have it."""


@dataclass(frozen=True)
class GlobalRound:
    schedule: Schedule
    teams: int
    slices: int
    """The most for each team."""
    work: float
    """In generations of one member."""
    is_contracted: bool
    """To the edges that the members disagree about."""


@dataclass(frozen=True)
class Carried(Method, name="tsp.carried"):
    """Overlapping regions evolve populations, which are merged into one for the global GA."""

    first: Schedule
    """The regions' stretch of the cooling."""
    rounds: list[GlobalRound]
    passes: Tiled
    """The regions' overlap and merge, and the windows for any time that is left."""
