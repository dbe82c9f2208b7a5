"""What the driver and the actors say to each other in an epoch."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from skerry.islands.contracts.calls import NO_QUOTA, Quota, Row
from skerry.islands.contracts.island import Arrays, Score, Status
from skerry.orchestrator.actors.metering import Meter
from skerry.orchestrator.settings.groups import Migration
from skerry.orchestrator.state.progress import Migrants, Origin


@dataclass(frozen=True)
class Allowance:
    """One epoch of work. Only the quotas and meters differ between islands."""

    number: int
    steps: int | None
    """Generations. With None, the islands on a CPU share `seconds` out."""
    seconds: float
    shares: tuple[float, float] | tuple[None, None]
    """Of the phase's time, at the epoch's start and end."""
    migration: Migration
    to_beat: Score | None
    """A solution is sent back only if it is better. None for regions, whose best is only a part."""
    threads: int = 1
    quotas: Mapping[int, Quota] = field(default_factory=dict)
    meters: Mapping[int, Meter] = field(default_factory=dict)
    """Only where `stop.evaluations` might be reached within this epoch."""
    seed: int = 0
    epoch: int = 0
    """Of the whole run. With the seed, it decides the random numbers of a user's own parts."""

    def quota(self, island: int) -> Quota:
        return self.quotas.get(island, NO_QUOTA)

    def weight(self, islands: Iterable[int]) -> float:
        """Their claim on a slice of time."""
        return sum(self.quota(number).weight or 1.0 for number in islands)

    @property
    def repeatable(self) -> bool:
        return self.steps is not None and self.shares[0] is None


@dataclass(frozen=True)
class Exchange:
    """One island's part in an epoch's migration."""

    arrivals: list[Origin]
    departures: list[Origin]


@dataclass
class Report:
    status: Status
    accepted: dict[Origin, list[bool]]
    """For each migrant that arrived, whether it was taken in."""
    emigrants: dict[Origin, Migrants]
    seconds: float
    best: Arrays | None = None
    actor: str = ""
    node: str = ""
    has_ignored_replacement: bool = False
    """Migrants arrived, and the island had no use for the user's own rule."""
    calls: list[Row] = field(default_factory=list)
    """Of a user's function, as `Quota.report`."""
