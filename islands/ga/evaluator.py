"""Calls a cost function within an epoch's time and quota, and may remember its answers."""

import math
import time
from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch
from skerry.islands.ga.births import Operator
from skerry.islands.ga.genome import NamedParts
from skerry.islands.ga.population import Population
from skerry.islands.ga.unseen import KEY_BYTES, gene_keys, unseen

BatchCost = Callable[[Any], Any]
"""From genes, a row per candidate, to costs or (costs, violations). It may rewrite the rows."""
Amounts = Sequence[Sequence[float]] | np.ndarray
"""For each candidate, by how much it breaks each constraint: 0 or less where that holds."""

_SECONDS_BETWEEN_LOOKS = 0.05
_UNLIMITED = 2**62
# An island that remembers is given unseen points once it has had this many known ones, beyond three a call.
_MOST_REPEATS = 200
_REPEATS_FOR_A_CALL = 3


class Remembered(NamedTuple):
    cost: Any
    violation: float
    amounts: Sequence[float]


class ManagedCost(ABC):
    """A cost function whose calls can run side by side, and begin before their results are asked for."""

    is_concurrent: bool
    """Whether they do so now. Results must not depend on it."""
    amounts: Amounts | None = None
    """Of the rows of the last `score`, if there are constraints."""
    remembers: bool = False
    """Its answers hold for good, so no point is to be asked about twice."""

    @abstractmethod
    def score(self, genes: Arrays, number: int) -> tuple[np.ndarray, np.ndarray]:
        """As a `BatchCost`. `number` is that of the first row among the island's evaluations."""

    @abstractmethod
    def begin(self, epoch: Epoch) -> None: ...

    @abstractmethod
    def start(self, upcoming: Arrays, number: int) -> int:
        """Name the next candidates. Says how many calls that have begun are not among them, and so wasted."""

    @abstractmethod
    def wait(self, count: int, deadline: float) -> int:
        """Begin them, wait for the first `count`, and say how many in a row have finished."""

    def news(self) -> Iterable[tuple[bytes, Remembered]]:
        """After `begin`, the results that others have found, by `gene_keys`."""
        return ()

    def compiled_score(self) -> Operator | None:
        """The whole evaluation of one child as a step of a compiled birth, where that is possible."""
        return None


@dataclass
class EvaluatorState:
    evaluations: int
    keys: np.ndarray
    """The hashes of the genes that it remembers, a row of bytes each, the longest unused first."""
    costs: np.ndarray
    violations: np.ndarray
    amounts: np.ndarray | None = None
    repeats: int = 0
    rewritten: np.ndarray | None = None


class Evaluator:
    """Under a deadline, candidates are scored a few at a time, unless `whole_batches` is set."""

    def __init__(
        self, genome: NamedParts, cost: BatchCost | ManagedCost, cache: int = 0, whole_batches: bool = False
    ) -> None:
        self.evaluations = 0
        """Rows that reached the cost function."""
        self._genome = genome
        self._cost = cost
        self._capacity = cache
        self.whole_batches = whole_batches
        self._managed = cost if isinstance(cost, ManagedCost) else None
        self._remembers = self._managed is not None and self._managed.remembers
        if self._remembers:
            self._capacity = _UNLIMITED
        self._known: OrderedDict[bytes, Remembered] = OrderedDict()
        self._rewritten = set[bytes]()  # Only the pool knows what became of these.
        self._repeats = 0
        self._amounts: list[Amounts] = []
        self._epoch = Epoch(0, None)
        self._limit = _UNLIMITED
        self._start_limit = _UNLIMITED
        self._rows_at_once = 1

    def begin(self, epoch: Epoch) -> None:
        self._epoch = epoch
        self._limit = _or_unlimited(epoch.quota.evaluations)
        self._start_limit = _or_unlimited(epoch.quota.started)
        if self._managed:
            self._managed.begin(epoch)
            for key, result in self._managed.news():
                self._known.setdefault(key, result)

    @property
    def amounts(self) -> np.ndarray:
        """Of the rows that the last `score` has scored: a column for each constraint, as `padded`."""
        return padded([amounts for piece in self._amounts for amounts in piece])

    @property
    def is_concurrent(self) -> bool:
        return self._managed is not None and self._managed.is_concurrent

    def next_piece(self, wanted: int) -> int:
        """How many of `wanted` rows may be scored before the clock is read again."""
        allowed = min(wanted, self._limit - self.evaluations)
        if self._epoch.deadline < math.inf and not self.whole_batches:
            allowed = min(allowed, self._rows_at_once)
        return max(0, allowed)

    def note_pace(self, rows: int, seconds: float) -> None:
        affordable = int(_SECONDS_BETWEEN_LOOKS * rows / (seconds + 1e-9))
        self._rows_at_once = max(1, min(affordable, 4 * self._rows_at_once, 10**6))

    def score(self, queue: Population, done: int, stop: int) -> int:
        """Score rows from `done` to `stop`, and say where the time or the quota ran out.

        Rows after `stop` are the next to be asked about, and may be started early.
        An island that remembers and keeps proposing known points has some of them replaced.
        """
        self._amounts = []
        if not self._remembers:
            return self._score(queue, done, stop)
        if self._repeats >= _MOST_REPEATS and not self._replace_repeats(queue, done, stop):
            return done
        before = len(self._known) + len(self._rewritten)
        reached = self._score(queue, done, stop)
        calls = len(self._known) + len(self._rewritten) - before
        self._repeats += reached - done - calls * (1 + _REPEATS_FOR_A_CALL)
        self._repeats = min(max(self._repeats, 0), 2 * _MOST_REPEATS)
        return reached

    def _score(self, queue: Population, done: int, stop: int) -> int:
        while done < stop:
            count = self._finished(queue, done, stop) if self.is_concurrent else self.next_piece(stop - done)
            if not count:
                break
            started = time.perf_counter()
            piece = queue if count == queue.size else queue.rows(slice(done, done + count))
            if self._capacity:
                self._amounts.append(self._score_unknown(piece))
            else:
                self._amounts.append(self._call(piece))
            self.note_pace(count, time.perf_counter() - started)
            done += count
            if self._epoch.expired():
                break
        return done

    def _finished(self, queue: Population, done: int, stop: int) -> int:
        """Start all that may be started, and count the rows that are ready by the deadline."""
        assert self._managed is not None
        rows = done + self._unknown(queue.rows(slice(done, None)))
        while True:
            upcoming = queue.rows(rows[: max(0, self._start_limit - self.evaluations)])
            if not (wasted := self._managed.start(upcoming.genes, self.evaluations)):
                break
            self.evaluations += wasted
        stop = max(done, min(stop, done + self._limit - self.evaluations))
        needed = int((rows < stop).sum())
        ready = self._managed.wait(needed, self._epoch.deadline)
        if needed and not ready and not self.evaluations:  # An island must have a best after any epoch.
            ready = self._managed.wait(1, math.inf)
        if ready != needed:
            stop = int(rows[ready])
        return stop - done

    def _unknown(self, candidates: Population) -> np.ndarray:
        """The rows that the cost function has to see."""
        if not self._capacity:
            return np.arange(candidates.size)
        first_rows: dict[bytes, int] = {}
        for row, key in enumerate(gene_keys(candidates.genes)):
            if key not in self._known:
                first_rows.setdefault(key, row)
        return np.array(list(first_rows.values()), np.int64)

    def _call(self, candidates: Population) -> Amounts:
        if isinstance(self._cost, ManagedCost):
            outcome = self._cost.score(candidates.genes, self.evaluations)
        else:
            outcome = self._cost(self._genome.presented(candidates.genes))
        if not isinstance(outcome, tuple):
            outcome = (outcome, 0.0)
        costs, violations = outcome
        candidates.costs[:] = costs
        candidates.violations[:] = violations
        self.evaluations += candidates.size
        if self._managed is None or self._managed.amounts is None:
            return [()] * candidates.size
        return self._managed.amounts

    def _score_unknown(self, candidates: Population) -> Amounts:
        keys = gene_keys(candidates.genes)
        amounts: list[Sequence[float]] = [()] * len(keys)
        first_rows: dict[bytes, int] = {}
        for row, key in enumerate(keys):
            if key in self._known:
                self._known.move_to_end(key)
                candidates.costs[row], candidates.violations[row], amounts[row] = self._known[key]
            else:
                first_rows.setdefault(key, row)
        if not first_rows:
            return amounts
        fresh = candidates.rows(np.array(list(first_rows.values())))
        fresh_amounts = self._call(fresh)
        sources = {key: source for source, key in enumerate(first_rows)}
        rows = [row for row, key in enumerate(keys) if key in sources]
        candidates.put(np.array(rows), fresh, np.array([sources[keys[row]] for row in rows]))
        for row in rows:
            amounts[row] = fresh_amounts[sources[keys[row]]]
        # A cost belongs to the genes as the cost function left them.
        scored = gene_keys(fresh.genes)
        kept = list(range(fresh.size))
        if self._remembers and not self.whole_batches:
            # A call for rewritten genes may have begun already, and would be paid for without being used.
            kept = [source for source, key in enumerate(first_rows) if key == scored[source]]
            self._rewritten.update(key for key, source in sources.items() if key != scored[source])
        self._remember(
            [scored[source] for source in kept],
            fresh.costs[kept],
            fresh.violations[kept],
            [fresh_amounts[source] for source in kept],
        )
        return amounts

    def _remember(
        self, keys: list[bytes], costs: np.ndarray, violations: np.ndarray, amounts: Amounts
    ) -> None:
        self._known.update(
            zip(keys, map(Remembered, costs.tolist(), violations.tolist(), amounts), strict=True)
        )
        while len(self._known) > self._capacity:
            self._known.popitem(last=False)

    def _replace_repeats(self, queue: Population, done: int, stop: int) -> bool:
        """Put unseen points in place of up to half the rows. False if there is nothing left to ask about."""
        waiting = queue.rows(slice(done, None))
        keys = gene_keys(waiting.genes)
        unknown = set(keys).difference(self._known)
        rows = [done + row for row, key in enumerate(keys[: stop - done]) if key in self._known]
        # The unknown rows may have been started, and must keep their room.
        room = self._start_limit - self.evaluations - len(unknown)
        if rewritten := [done + row for row, key in enumerate(keys[: stop - done]) if key in self._rewritten]:
            rows = rewritten
            room = len(rows)
        count = min(len(rows), max(1, (stop - done) // 2), room)
        if count <= 0:
            return True
        near = queue.rows(np.array(rows[:1])).genes
        found = unseen(self._genome, near, count, self._known.keys() | self._rewritten)
        if found is None:
            self._repeats = 0
            return False
        for name, table in found.items():
            queue.genes[name][rows[-len(table) :]] = table
        return True

    def state(self) -> EvaluatorState:
        known = self._known.values()
        amounts = padded([each.amounts for each in known])
        return EvaluatorState(
            evaluations=self.evaluations,
            keys=_as_table(self._known),
            costs=np.array([each.cost for each in known], float),
            violations=np.array([each.violation for each in known], float),
            amounts=amounts if amounts.size else None,
            repeats=self._repeats,
            rewritten=_as_table(sorted(self._rewritten)) if self._rewritten else None,
        )

    def restore(self, state: EvaluatorState) -> None:
        self.evaluations = state.evaluations
        self._repeats = state.repeats
        self._rewritten.clear()
        if state.rewritten is not None:
            self._rewritten.update(key.tobytes() for key in state.rewritten)
        self._known.clear()
        keys = [key.tobytes() for key in state.keys]
        amounts: Amounts = [()] * len(keys)
        if state.amounts is not None:
            amounts = state.amounts
        self._remember(keys, state.costs, state.violations, amounts)


def _as_table(keys: Iterable[bytes]) -> np.ndarray:
    return np.frombuffer(b"".join(keys), np.uint8).reshape(-1, KEY_BYTES)


def _or_unlimited(limit: int | None) -> int:
    return _UNLIMITED if limit is None else limit


def padded(rows: Sequence[Sequence[float]]) -> np.ndarray:
    """A table of amounts, with NaN where a row has none."""
    table = np.full((len(rows), max(map(len, rows), default=0)), math.nan)
    for row, amounts in enumerate(rows):
        table[row, : len(amounts)] = amounts
    table[np.isinf(table)] = math.nan
    return table
