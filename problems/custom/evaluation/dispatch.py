"""An island's cost function: it makes quick calls itself, and hands slow or guarded ones to the pool."""

import math
import time
from collections.abc import Iterator

import numpy as np
from numba.extending import is_jitted

from skerry.islands.contracts.calling import Spending
from skerry.islands.contracts.calls import NO_QUOTA, Call, Outcome, Row
from skerry.islands.contracts.island import Arrays, Epoch
from skerry.islands.ga.births import Operator
from skerry.islands.ga.evaluator import Amounts, ManagedCost, Remembered
from skerry.islands.ga.genome import SOLE_PART, NamedParts
from skerry.islands.ga.unseen import gene_keys
from skerry.islands.own.faults import UserCodeError
from skerry.problems.custom.evaluation.callee import as_rows, digest_of, genes_in
from skerry.problems.custom.evaluation.compiled import compiled_costs, compiled_score
from skerry.problems.custom.evaluation.function import Stream, count_rows, is_repeatable
from skerry.problems.custom.evaluation.reports import for_memory, for_shortlist, given, heard
from skerry.problems.custom.evaluation.scoring import Evaluated, Scorer
from skerry.problems.custom.instance import Custom, functions_of, is_guarded, known_results, rewrites

Scores = tuple[np.ndarray, np.ndarray]
_SLOW_SECONDS = 0.01
_QUICK_SECONDS = 0.002
_TABLE_FACTOR = 5  # A vectorised call gains only a place in the journal, so it has to be slower.
_CALLS_REMEMBERED = 8


def _rows(genes: Arrays, start: int, stop: int | None = None) -> Arrays:
    return {name: table[start:stop] for name, table in genes.items()}


def _or_none(amounts: Amounts | None, rows: int) -> Amounts:
    return [()] * rows if amounts is None else amounts


class Dispatcher(ManagedCost):
    def __init__(self, custom: Custom, seed: int, island: int, is_cached: bool, spending: Spending) -> None:
        self._custom = custom
        self._genome = NamedParts(custom.genome)
        self._scorer = Scorer(custom)
        self._seed = seed
        self._island = island
        self._spending = spending
        self.remembers = spending.remembers
        self._is_cached = is_cached or self.remembers
        self._names_points = is_repeatable(custom) and not self.remembers
        self._has_told_known = False
        self._compiled_costs = compiled_costs(custom)
        self._quota = NO_QUOTA
        self.is_concurrent = False
        self._is_pinned = is_guarded(custom)
        self._pace = math.nan  # Seconds a call, lately.
        self._pooled = 0
        self._may_compile = any(map(is_jitted, functions_of(custom).values()))
        self._trusted = 1  # Rows that may be called directly before the pace is looked at again.
        self._upcoming: tuple[Arrays, int] = ({}, 0)
        self._started: list[Call] = []
        self._finished: list[Row] = []
        self._has_asked = True  # In this epoch.
        self._is_resting = False

    def compiled_score(self) -> Operator | None:
        """Compiled births would pass by the memory and the reports."""
        if self.remembers or self._spending.recent:
            return None
        return compiled_score(self._custom)

    def news(self) -> Iterator[tuple[bytes, Remembered]]:
        if self.remembers and not self._has_told_known:
            self._has_told_known = True
            yield from given(known_results(self._custom))
        yield from heard(self._quota.news)

    def begin(self, epoch: Epoch) -> None:
        self._quota = epoch.quota
        if pool := epoch.quota.pool:
            self._is_pinned |= pool.is_logged
            if self._needs_the_pool or (pool.has_outcomes and math.isnan(self._pace)):
                self.is_concurrent = True
        # An island whose cache knows all its children waits for nothing, so its run may converge.
        if self.is_concurrent and self._is_cached and not (self._has_asked or self._started):
            self.is_concurrent = False
            self._is_resting = True
        elif self.is_concurrent:
            self._is_resting = False
        self._has_asked = False

    @property
    def _needs_the_pool(self) -> bool:
        return self._is_pinned or self._spending.shares_calls

    def score(self, genes: Arrays, number: int) -> Scores:
        size = count_rows(genes)
        self._has_asked = True
        if self._is_resting:
            self.is_concurrent = True
            self._is_resting = False
        if self.is_concurrent:
            if not self._finished:
                self.start(genes, number)
                self.wait(size, math.inf)
            return self._take(genes)
        if size <= self._trusted or self._custom.vectorised:
            return self._call_directly(genes, number)
        count = self._trusted
        first = self._call_directly(_rows(genes, 0, count), number)
        first_amounts = self.amounts
        rest = self.score(_rows(genes, count), number + count)
        self.amounts = [*_or_none(first_amounts, count), *_or_none(self.amounts, size - count)]
        return np.concatenate([first[0], rest[0]]), np.concatenate([first[1], rest[1]])

    def _call_directly(self, genes: Arrays, number: int) -> Scores:
        custom = self._custom
        asked = self._before_rewriting(genes)
        began = time.perf_counter()
        evaluated = self._evaluate(genes, Stream(self._seed, self._island, number))
        seconds = time.perf_counter() - began
        if not custom.vectorised:
            seconds /= count_rows(genes)
        is_slow = self._note_pace(seconds)
        self.amounts = evaluated.amounts
        pool = self._quota.pool
        if pool and (is_slow or evaluated.outputs):
            self.is_concurrent = True
            rows = as_rows(genes, evaluated)
            self._note_outputs(rows)
            for call in self._as_calls(asked, number):
                first = call.number - number
                pool.record(call, Outcome(rows[first : first + call.size], seconds))
        if self.remembers or self._spending.recent:
            self._report(asked, genes, as_rows(genes, evaluated))
        return evaluated.costs, evaluated.violations

    def _before_rewriting(self, genes: Arrays) -> Arrays:
        if rewrites(self._custom):
            return {name: table.copy() for name, table in genes.items()}
        return genes

    def _evaluate(self, genes: Arrays, stream: Stream) -> Evaluated:
        self._scorer.rewrite(genes, stream)
        if self._compiled_costs and (costs := self._compiled_costs(genes[SOLE_PART])) is not None:
            return self._scorer.with_constraints(costs, genes, stream)
        self._compiled_costs = None
        return self._scorer.score(genes, stream)

    def _note_pace(self, seconds: float) -> bool:
        """Of a direct call. Says whether it was slow."""
        if self._may_compile:  # Numba's compilation must not pass for a slow function.
            self._may_compile = False
            return False
        self._pace = seconds
        self._trusted = min(4 * self._trusted, 10**6)
        if self._custom.vectorised:
            return seconds >= _TABLE_FACTOR * _SLOW_SECONDS
        return seconds >= _SLOW_SECONDS

    def _note_outputs(self, rows: list[Row]) -> None:
        """A function that has outputs wants all its calls in the log."""
        if any("outputs" in row for row in rows):
            self._is_pinned = True

    def _report(self, asked: Arrays, scored: Arrays, rows: list[Row]) -> None:
        report = self._quota.report
        if report is None:
            return
        if self.remembers:
            report.extend(for_memory(gene_keys(asked), gene_keys(scored), rows, self._spending.reports_genes))
        elif recent := self._spending.recent:
            report.extend(for_shortlist(rows))
            del report[:-recent]

    def _as_calls(self, genes: Arrays, number: int) -> list[Call]:
        """With a cache, genes alone name a call: rows that it knows shift the numbers of the others."""
        keys = gene_keys(genes)
        is_shared = self._spending.shares_calls
        calls = []
        size = max(len(keys), 1) if self._custom.vectorised else 1
        for row in range(0, len(keys), size):
            digest = digest_of(keys[row : row + size])
            place = "" if self._is_cached else number + row
            call = Call(
                key=digest if is_shared else f"{self._island}-{place}-{digest}",
                island=self._island,
                number=number + row,
                size=size,
                argument={name: table[row : row + size].copy() for name, table in genes.items()},
                priority=self._quota.priority(number + row),
                point=digest if self._names_points else "",
                is_kept=is_shared,
            )
            calls.append(call)
        return calls

    def start(self, upcoming: Arrays, number: int) -> int:
        self._upcoming = (upcoming, number)
        earlier = self._started
        if self._is_cached and earlier:
            keys = {call.key for call in self._as_calls(upcoming, number)}
            self._started = [call for call in earlier if call.key in keys]
        if self._spending.shares_calls:  # A call is dropped only when another island has paid for it.
            return 0
        return len(earlier) - len(self._started)

    def wait(self, count: int, deadline: float) -> int:
        assert self._quota.pool
        upcoming, number = self._upcoming
        is_quick = self._pace < _QUICK_SECONDS
        if self._spending.shares_calls:  # The pool is used from the first call, whatever the pace.
            is_quick = not self._pace >= _SLOW_SECONDS
        if self._custom.vectorised:  # A call is a whole generation, and is never left running.
            upcoming = _rows(upcoming, 0, count)
            deadline = math.inf
        elif is_quick and not self._is_pinned and (self.remembers or not self._is_cached):
            upcoming = _rows(upcoming, 0, max(count, len(self._started)))
        calls = self._as_calls(upcoming, number)
        outcomes = self._quota.pool.run(
            self._island, calls, min(count, len(calls)), deadline - time.monotonic()
        )
        self._started = calls[len(outcomes) :]
        self._finished = [row for outcome in outcomes for row in outcome.rows]
        for outcome in outcomes:
            if math.isnan(self._pace):
                self._pace = outcome.seconds
            self._pace += (outcome.seconds - self._pace) / min(_CALLS_REMEMBERED, 1 + self._pooled)
            self._pooled += 1
        return len(self._finished)

    def _take(self, genes: Arrays) -> Scores:
        rows = self._finished
        self._finished = []
        for row in rows:
            if "error" in row and self._custom.on_error == "stop":
                raise UserCodeError(row["error"])
        scored = genes_in(rows, self._genome)
        self._report(genes, scored, rows)
        self._note_outputs(rows)
        self.amounts = [row.get("amounts", ()) for row in rows]
        for name, table in scored.items():
            genes[name][:] = table
        if self._pace < _QUICK_SECONDS and not (self._needs_the_pool or self._started):
            self.is_concurrent = False
            self._pooled = 0
        return np.array([row["cost"] for row in rows]), np.array([row["violation"] for row in rows])
