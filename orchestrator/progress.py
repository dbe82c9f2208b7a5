"""Everything about a run in flight, other than its islands. A checkpoint stores all of it."""

from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from skerry.islands.island import Arrays, Score
from skerry.orchestrator.host import NOTHING_YET

HISTORY = pa.schema(
    {
        "phase": pa.string(),
        "epoch": pa.int64(),
        "island": pa.int64(),
        "region": pa.int64(),
        "node": pa.string(),
        "seconds": pa.float64(),
        "busy_seconds": pa.float64(),
        "evaluations": pa.int64(),
        "best": pa.float64(),
        "violation": pa.float64(),
        "mean": pa.float64(),
        "diversity": pa.float64(),
    }
)
MIGRATIONS = pa.schema(
    {
        "phase": pa.string(),
        "epoch": pa.int64(),
        "source": pa.int64(),
        "target": pa.int64(),
        "objective": pa.float64(),
        "accepted": pa.bool_(),
    }
)
_ROWS_PER_BATCH = 4096


class Log:
    """A table that grows by rows."""

    def __init__(self, table: pa.Table) -> None:
        self._table = table
        self._rows: list[tuple[Any, ...]] = []

    def add(self, *row: Any) -> None:
        self._rows.append(row)
        if len(self._rows) >= _ROWS_PER_BATCH:
            self.table()

    def table(self) -> pa.Table:
        if self._rows:
            new = pa.table(list(map(list, zip(*self._rows, strict=True))), schema=self._table.schema)
            self._table, self._rows = pa.concat_tables([self._table, new]), []
        return self._table


@dataclass
class Position:
    """The plain values. Their names are part of the checkpoint format."""

    phase: str
    """`islands` or `regions`, and then perhaps `global`."""
    epoch: int = 0
    """Finished, in all phases."""
    phase_epoch: int = 0
    phase_began: float | None = None
    """The time from which the phase's schedule runs."""
    seconds: float = 0.0
    score: Score = NOTHING_YET
    """Of the best whole solution."""
    mark: Score = NOTHING_YET
    """The best of this phase, summed over regions."""
    stalled: int = 0
    converged: bool = False
    optimal: bool = False
    phases: list[dict[str, Any]] = field(default_factory=list)
    stop_reason: str | None = None
    stopped_under: dict[str, Any] | None = None
    """The stop rules of a finished run; others extend it."""

    def __post_init__(self) -> None:
        self.score, self.mark = Score(*self.score), Score(*self.mark)


@dataclass
class Progress:
    position: Position
    best: Arrays | None = None
    emigrants: dict[int, Arrays] = field(default_factory=dict)
    """By the island that they left in the last epoch."""
    history: Log = field(default_factory=lambda: Log(HISTORY.empty_table()))
    migrations: Log = field(default_factory=lambda: Log(MIGRATIONS.empty_table()))
