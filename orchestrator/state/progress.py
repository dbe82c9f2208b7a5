"""Everything about a run in flight, other than its islands and its calls. A checkpoint stores all of it."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from skerry.islands.contracts.island import WORST, Arrays, Score, Scored
from skerry.islands.contracts.regions import Cut, Joined
from skerry.orchestrator.state.logs import HISTORY, MIGRATIONS, Log


class Phase(StrEnum):
    SETUP = "setup"
    ISLANDS = "islands"
    REGIONS = "regions"
    MERGE = "merge"
    GLOBAL = "global"


class Origin(NamedTuple):
    """Names the migrants that left an island in one epoch."""

    island: int
    neighbour: int | None = None
    """The region that they are meant for; None for the island's own."""


@dataclass
class Migrants:
    """The driver knows migrants by their costs. It holds the members only for a checkpoint."""

    costs: list[float]
    reference: Any = None
    members: Arrays | None = None


class Merge(NamedTuple):
    joined: Joined
    is_discarded: bool


@dataclass
class Position:
    """The plain values. Their names are part of the checkpoint format.

    Each round of the global GA starts the counts of a phase anew.
    """

    phase: Phase
    """`islands` or `regions`, and then perhaps `global`."""
    epoch: int = 0
    """Finished, in all phases."""
    phase_epoch: int = 0
    phase_began: float | None = None
    """The time from which the phase's schedule runs."""
    round: int = 0
    """The global GA begins with round 1."""
    rests: list[Score] = field(default_factory=list)
    """For each region of this round, what makes its islands' scores those of the whole solution."""
    discarded_merges: int = 0
    seconds: float = 0.0
    score: Score = WORST
    """Of the best whole solution."""
    mark: Score = WORST
    """The best of this phase, summed over regions."""
    overlaps: float = 0.0
    """The cost that the first regions' sum counts more than once, as it stood after their first epoch."""
    stalled: int = 0
    converged: bool = False
    optimal: bool = False
    phases: list[dict[str, Any]] = field(default_factory=list)
    stop_reason: str | None = None
    stopped_under: dict[str, Any] | None = None
    """The stop rules of a finished run; others extend it."""
    evaluations: int = 0
    """Of all islands in all phases."""
    checked: list[float] | None = None
    """The cost of the last best solution that was checked, its objective, and whether it is feasible."""
    gain_epoch: int | None = None
    """When a round of the global GA last gave a better solution, or else when the first round began."""

    idle: int = 0
    """Epochs in a row without an evaluation."""
    warnings: list[str] = field(default_factory=list)
    """Those that only the search could give."""

    def __post_init__(self) -> None:
        self.phase = Phase(self.phase)
        self.score = Score(*self.score)
        self.mark = Score(*self.mark)
        self.rests = [Score(*rest) for rest in self.rests]

    @property
    def sum_of_regions(self) -> float:
        """An estimate of the whole solution's cost, before the first merge."""
        return self.mark.cost - self.overlaps

    def reopen(self) -> None:
        """A finished run that has other stop rules now goes on, on a schedule that starts anew."""
        if self.stopped_under is not None:
            self.stop_reason = None
            self.stopped_under = None
            self.converged = False
            self.phase_began = None
            self.idle = 0

    def seconds_in(self, phase: Phase) -> float:
        return sum(entry["seconds"] for entry in self.phases if entry["name"] == phase)


@dataclass
class Progress:
    position: Position
    best: Arrays | None = None
    emigrants: dict[Origin, Migrants] = field(default_factory=dict)
    """Those that left in the last epoch."""
    whole: Arrays = field(default_factory=dict)
    """What this round of the global GA started from."""
    cut: Cut | None = None
    """This round's regions."""
    sketch: Arrays = field(default_factory=dict)
    """Of the first merge, for the report."""
    history: Log = field(default_factory=lambda: Log(HISTORY.empty_table()))
    migrations: Log = field(default_factory=lambda: Log(MIGRATIONS.empty_table()))
    _counted: dict[int, int] | None = field(default=None, init=False)

    def counted(self) -> dict[int, int]:
        """Each island's evaluations in this phase or round, as last reported."""
        if self._counted is None:
            rows = self.history.table().select(["epoch", "island", "evaluations"]).to_pydict().values()
            self._counted = {
                island: count
                for epoch, island, count in zip(*rows, strict=True)
                if epoch == self.position.epoch - 1
            }
        if not self.position.phase_epoch:
            self._counted.clear()
        return self._counted

    @property
    def held(self) -> Scored | None:
        """The best whole solution."""
        if self.best is None:
            return None
        return Scored(self.position.score, self.best)

    def offer(self, candidate: Scored) -> None:
        if self.best is None or candidate.score < self.position.score:
            self.keep(candidate)

    def keep(self, best: Scored) -> None:
        self.best = best.solution
        self.position.score = Score(*map(float, best.score))

    def take(self, merge: Merge) -> None:
        self.offer(merge.joined.best)
        self.sketch = merge.joined.sketch or self.sketch
        self.position.optimal = merge.joined.is_optimal
        if merge.is_discarded:
            position = self.position
            position.discarded_merges += 1
            self.history.amend(position.epoch - 1, discarded_merges=position.discarded_merges)

    def await_round(self, whole: Arrays) -> None:
        """Leave a finished phase or round behind."""
        self.whole = whole
        self.cut = None
        self.emigrants = {}
        position = self.position
        position.round += 1
        position.rests = []
        position.phase = Phase.GLOBAL
        position.phase_epoch = 0
        position.phase_began = None
        position.mark = WORST
        position.stalled = 0
        position.idle = 0
        position.converged = False

    def book(self, phase: Phase, now: float, maximise: bool) -> None:
        """Count the time since the last booking towards a phase."""
        position = self.position
        if not any(entry["name"] == phase for entry in position.phases):
            position.phases.append({"name": phase.value, "seconds": 0.0})
        entry = next(entry for entry in position.phases if entry["name"] == phase)
        entry["seconds"] += now - position.seconds
        if entry is position.phases[-1]:
            cost = position.score.cost
            entry["objective"] = None
            if math.isfinite(cost):
                entry["objective"] = signed(cost, maximise)
        position.seconds = now


def signed(value: float, maximise: bool) -> float:
    """Turns a cost into an objective, and back."""
    return 0.0 - value if maximise else value
