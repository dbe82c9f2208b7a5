"""The repeated calls by which the driver chooses and measures the answer of a noisy function."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from skerry.islands.contracts.calling import repeats_within
from skerry.islands.contracts.calls import NO_ISLAND, Call, Outcome, Row
from skerry.islands.contracts.problem import Answer
from skerry.orchestrator.calls.service import PoolAccess
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.interruption import Abandoned

_SECONDS_BETWEEN_LOOKS = 0.2
_FEWEST_CALLS_TO_SETTLE = 30
_FEWEST_CALLS_TO_TEST_A_TARGET = 12


def calls_to_settle(spent: int) -> int:
    """After a search that has not ended by its budget: what a budget would have set aside."""
    return max(repeats_within(4 * spent // 3, 0), _FEWEST_CALLS_TO_SETTLE)


def calls_to_test_a_target(spent: int) -> int:
    """The tests come at each doubling, so together they take at most a quarter as much as the search."""
    return max(repeats_within(spent // 2, 0), _FEWEST_CALLS_TO_TEST_A_TARGET)


@dataclass
class Repeats:
    """Checkpoints store it."""

    recent: Any = field(default_factory=list)
    """The search's latest calls, the oldest first."""
    next_number: int = 0
    tested_at: int = 0
    """The search's calls when a target was last tested."""
    met: float | None = None
    """The target that the answer was shown to meet."""
    answer: Any = None
    """The fields of the last trial's answer, until the search goes on."""

    def note(self, reports: Sequence[list[Row]], most: int) -> None:
        """The islands' rows are interleaved, so that the last ones are the latest of each."""
        placed = [((place + 1) / len(rows), row) for rows in reports for place, row in enumerate(rows)]
        self.recent += [row for _, row in sorted(placed, key=lambda pair: pair[0])]
        del self.recent[:-most]
        self.answer = None
        self.met = None

    @property
    def settled(self) -> Answer | None:
        return Answer(**self.answer) if self.answer else None


class Asker:
    """Has the pool make a trial's calls, within the run's time. Its `ask` is that of a `Trial`."""

    def __init__(self, pool: PoolAccess, context: RunContext, end: float | None) -> None:
        self.made = 0
        self._pool = pool
        self._context = context
        self._end = end or math.inf

    def ask(self, calls: Sequence[Call], share: float) -> list[Outcome]:
        clock = self._context.clock
        deadline = clock.seconds() + share * (self._end - clock.seconds())
        outcomes: list[Outcome] = []
        while len(outcomes) < len(calls) and (left := deadline - clock.seconds()) > 0:
            # The journal has the calls that have ended, for a resumed run.
            if self._context.interruption.signal:
                raise Abandoned
            waiting = calls[len(outcomes) :]
            outcomes += self._pool.run(NO_ISLAND, waiting, len(waiting), min(left, _SECONDS_BETWEEN_LOOKS))
        self._pool.withdraw(NO_ISLAND)
        begun = self._pool.begun(NO_ISLAND)
        self.made += sum(
            call.size for place, call in enumerate(calls) if place < len(outcomes) or call.number < begun
        )
        return outcomes
