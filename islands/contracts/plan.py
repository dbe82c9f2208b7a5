"""What a user asks for, and the sizes that a problem makes of it."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from skerry.islands.support.errors import require_use
from skerry.islands.support.storing import Named

UNTIMED_ISLANDS = 4


def most_actors(cpus: int) -> int:
    """Up to this many islands or regions get an actor each. An actor costs a process."""
    return max(8, 4 * cpus)


@dataclass(frozen=True)
class Request:
    """None leaves a choice to the problem."""

    algorithm: str
    seed: int = 0
    seconds: float | None = None
    """Time left for the search."""
    cpus: int | None = None
    """None without a time limit: such a run must not depend on the machine."""
    islands: int | None = None
    population: int | None = None
    interval: int | None = None
    regions: int | None = None
    overlap: float | None = None
    merge: str = "guided"
    ga: dict[str, Any] = field(default_factory=dict)
    """The `ga.*` keys that the user set."""
    evaluations: int | None = None
    """The budget, for a `CallingProblem`."""
    tuning: dict[str, Any] = field(default_factory=dict)
    """The `tuning.*` keys that the user set, by names such as `eax.slack`."""
    ignored: frozenset[str] = frozenset()
    """The `problem.*` keys that the user has been told have no effect."""
    writes_files: bool = True
    """Whether the run has a folder."""
    draws_pictures: bool = True
    """Whether it ends with pictures and a report."""


class Method(Named):
    """A frozen dataclass of a problem's own choices. Its class says which of its searches is meant."""

    global_phase: ClassVar[str] = "global GA"
    """What the terminal calls the rounds after the merge."""


@dataclass(frozen=True)
class Plan:
    """All that decides a search. Checkpoints store it, so a resumed run keeps its sizes."""

    algorithm: str
    seed: int
    islands: int
    """In each region."""
    population: int
    interval: int
    """Generations in an epoch. Timed runs use slices of time instead, unless the user set it."""
    stall: int | None = 20
    """Epochs without gain that count as converged when the user set no stop rule."""
    regions: int = 1
    first_share: float = 1.0
    """The share of the time before the global GA, where there is one."""
    closing_seconds: float = 0.0
    """An estimate for checking and writing a huge answer. A timed search ends that much earlier."""
    timed_epochs: int = 40
    """The slices that a timed phase is cut into, as far as they are neither very short nor very long."""
    ga: dict[str, Any] = field(default_factory=dict)
    method: Method | None = None
    tuning: dict[str, Any] = field(default_factory=dict)
    """That of the request. The orchestrator fills it in."""


def undivided_plan(
    request: Request, *, population: int, interval: int, stall: int | None = 20, islands: int | None = None
) -> Plan:
    """The usual plan, an island for each CPU, with the problem's sizes where the user gave none."""
    require_use(
        request.regions in (None, 1),
        "this problem cannot be divided, so it does not use divide.regions",
        "divide.regions",
    )
    return Plan(
        algorithm=request.algorithm,
        seed=request.seed,
        islands=request.islands or islands or request.cpus or UNTIMED_ISLANDS,
        population=request.population or population,
        interval=request.interval or interval,
        stall=stall,
        ga=request.ga,
    )
