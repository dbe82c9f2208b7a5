"""How islands have slow or failing cost functions called on all of a run's CPUs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple, Protocol

Row = dict[str, Any]
"""What a call made of one candidate, as JSON values. Journals store it.

It has `error` if it failed, and `outputs` if it gave further values for the log.
"""

LOG_COLUMNS = ("island", "evaluation", "started", "seconds", "error")
"""Those of a table of calls that come before the callee's."""
NO_ISLAND = 2**31
"""Stands for the island in the calls that check an answer."""


class Call(NamedTuple):
    key: str
    """The same only for the same call, such as the one that a resumed run makes again."""
    island: int
    number: int
    """Of its first candidate among the island's evaluations."""
    size: int
    argument: Any
    priority: float = 0.0
    """Of the islands' next calls, the one with the highest goes first."""
    point: str = ""
    """The same for calls with the same argument, where these are sure to have the same outcome."""
    is_kept: bool = False
    """It may be asked for again, so the journal takes it even if it is quick."""


class Outcome(NamedTuple):
    rows: list[Row]
    seconds: float


class Callee(ABC):
    """The work behind a search's calls. It is pickled for the processes that do it."""

    is_guarded: bool = False
    """It may crash or hang, and so needs processes even where islands are threads."""
    skips_failures: bool = False
    timeout: float | None = None

    @abstractmethod
    def __call__(self, call: Call) -> list[Row]:
        """A row for each candidate."""

    @abstractmethod
    def failed(self, call: Call, cause: str) -> list[Row]:
        """The rows of a call that gave no answer. `cause` is a phrase such as "took over 5 s"."""

    @abstractmethod
    def logged(self, row: Row) -> dict[str, Any]:
        """A row as the columns of a table for people."""


def add_column(columns: dict[str, Any], name: str, value: Any) -> None:
    """A name that is taken gets underscores at its end."""
    while name in columns:
        name += "_"
    columns[name] = value


CallHere = Callable[[Callee, Call], Outcome]
"""Makes one call outside the search, with the guards that the callee asks for."""


class Pool(Protocol):
    """An island's way to the run's pool of calls."""

    @property
    def is_logged(self) -> bool:
        """Every call must go through the pool."""

    @property
    def has_outcomes(self) -> bool:
        """It may know the next calls already, from before a resume or a loss."""

    def run(self, island: int, upcoming: Sequence[Call], wanted: int, seconds: float) -> list[Outcome]:
        """Queue `upcoming` in place of the island's earlier calls, and wait for the first `wanted`.

        Gives those that have finished in a row when the time is up.
        """

    def record(self, call: Call, outcome: Outcome) -> None:
        """Note a slow call that the island has made itself."""

    def as_on_the_driver(self) -> AbstractContextManager[None]:
        """Within it, a user's code finds its relative files, and what it prints is seen."""


class Quota(NamedTuple):
    """An island's part in the run's calls. Limits count its evaluations since it was made; None is none."""

    evaluations: int | None = None
    started: int | None = None
    """Calls may start up to this number, and those beyond `evaluations` are used in a later epoch."""
    weight: float | None = None
    """Where epochs are slices of time, the island's share of it."""
    pool: Pool | None = None
    news: Sequence[Row] = ()
    """What the other islands reported of the last epoch, where the run remembers its calls."""
    report: list[Row] | None = None
    """The island adds the calls that it uses, where `Spending` has a use for them."""

    def priority(self, number: int) -> float:
        """Of a call among those of all islands: they should finish their epochs together."""
        if self.weight or self.evaluations is None:
            return -number / (self.weight or 1.0)
        return self.evaluations - number

    def surroundings(self) -> AbstractContextManager[None]:
        """Those in which the island evolves."""
        return self.pool.as_on_the_driver() if self.pool else nullcontext()


NO_QUOTA = Quota()
