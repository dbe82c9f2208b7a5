"""Repairs, improves and scores candidates by the user's functions, and checks all that they return."""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.ga.genome import NamedParts, as_numbers
from skerry.islands.own.faults import UserCodeError
from skerry.problems.custom.evaluation.amounts import amounts_in, total_violations, within_tolerance
from skerry.problems.custom.evaluation.function import Stream, UserFunction, count_rows
from skerry.problems.custom.evaluation.returns import Returned, complaint_about, from_columns, from_rows
from skerry.problems.custom.instance import Custom, functions_of, signs_of


class Evaluated(NamedTuple):
    """Each field has an entry for each candidate."""

    costs: np.ndarray
    """Negated where the problem maximises."""
    violations: np.ndarray
    amounts: np.ndarray | None = None
    outputs: list[dict[str, Any]] | None = None
    equalities: np.ndarray | None = None
    """As they were returned. The last columns of `amounts` are theirs, two for each."""


class Scorer:
    """A row whose result cannot be ranked raises, unless there is a dict of `faults` to note it in."""

    def __init__(self, custom: Custom) -> None:
        self._genome = NamedParts(custom.genome)
        self._vectorised = custom.vectorised
        self._signs = signs_of(custom)
        self._objectives = custom.objectives
        self._tolerance = np.array(custom.tolerance, float)
        functions = {role: UserFunction(role, custom) for role in functions_of(custom)}
        self._cost = functions["cost"]
        self._violation = functions.get("violation")
        self._rewriters = [functions[role] for role in ("repair", "improve") if role in functions]

    def rewrite(self, genes: Arrays, stream: Stream) -> None:
        for rewriter in self._rewriters:
            self._rewrite(rewriter, genes, stream)

    def score(self, genes: Arrays, stream: Stream, faults: dict[int, str] | None = None) -> Evaluated:
        returned = self._taken_apart(self._cost(genes, stream), genes)
        costs = self._costs(returned.costs, genes, faults)
        tables = [self._amounts(self._cost, *entry, genes, faults) for entry in returned.constraints.items()]
        evaluated = self.with_constraints(costs, genes, stream, faults, tables)
        if "equality" in returned.constraints:
            equalities = amounts_in(returned.constraints["equality"], len(costs), 0.0)
            evaluated = evaluated._replace(equalities=equalities)
        return evaluated._replace(outputs=returned.outputs)

    def with_constraints(
        self,
        costs: np.ndarray,
        genes: Arrays,
        stream: Stream,
        faults: dict[int, str] | None = None,
        tables: Sequence[np.ndarray] = (),
    ) -> Evaluated:
        """The violation function's amounts come before the `tables` that the cost function gave."""
        if self._violation:
            outcome = self._violation(genes, stream)
            tables = [self._amounts(self._violation, "violation", outcome, genes, faults), *tables]
        if not tables:
            return Evaluated(costs, np.zeros(len(costs)))
        amounts = np.hstack(tables)
        return Evaluated(costs, total_violations(amounts), amounts)

    def _taken_apart(self, outcome: Any, genes: Arrays) -> Returned:
        names = self._objectives or ["cost"]
        is_by_rows = isinstance(outcome, list)
        entries = outcome if is_by_rows else [outcome]
        if not any(issubclass(kind, Mapping) for kind in set(map(type, entries))):
            return Returned(outcome, {}, None)
        for entry in entries:
            if isinstance(entry, Mapping) and (complaint := complaint_about(entry, names)):
                raise UserCodeError(self._cost.fault(complaint, genes))
        if is_by_rows:
            return from_rows(outcome, names)
        return from_columns(outcome, names, count_rows(genes))

    def _costs(self, outcome: Any, genes: Arrays, faults: dict[int, str] | None) -> np.ndarray:
        costs = as_numbers(outcome)
        if self._objectives and isinstance(outcome, tuple) and costs is not None:
            outcome = costs = costs.T  # A vectorised function has given a column for each objective.
        if costs is None or costs.shape != (count_rows(genes), *self._signs.shape):
            wanted = "one number"
            if self._objectives:
                wanted = f"a number for each of {', '.join(self._objectives)}"
            complaint = f"must return {wanted} for each candidate, not {self._shown(outcome)}"
            raise UserCodeError(self._cost.fault(complaint, genes))
        costs = self._signs * costs
        if not costs.min() > -np.inf:
            for row in np.flatnonzero(~(costs > -np.inf).reshape(len(costs), -1).all(axis=1)).tolist():
                value = np.asarray(outcome, dtype=object)[row]
                if isinstance(value, np.ndarray):
                    value = value.tolist()
                shown = str(value).replace("nan", "NaN")
                _note(faults, row, self._cost.fault(f"returned {shown}, which cannot be ranked,", genes, row))
        return costs

    def _amounts(
        self, function: UserFunction, key: str, outcome: Any, genes: Arrays, faults: dict[int, str] | None
    ) -> np.ndarray:
        label = f" as its {key}" if function is self._cost else ""
        amounts = amounts_in(outcome, count_rows(genes), 0.0 if key == "equality" else -np.inf)
        if amounts is None:
            complaint = f"must return amounts{label}, a row for each candidate, not {self._shown(outcome)}"
            raise UserCodeError(function.fault(complaint, genes))
        if key == "equality" and amounts.size:
            count = amounts.shape[1]
            amounts = within_tolerance(amounts, self._tolerance)
            if amounts is None:
                complaint = (
                    f"returned {count} equalities, but tolerance has {np.size(self._tolerance)} numbers"
                )
                raise UserCodeError(function.fault(complaint, genes))
        if not amounts.max(initial=0) < np.inf:
            for row in np.flatnonzero(~np.isfinite(total_violations(amounts))).tolist():
                complaint = f"returned {reprlib.repr(outcome[row])}{label}, which is not a finite amount,"
                _note(faults, row, function.fault(complaint, genes, row))
        return amounts

    def _shown(self, outcome: Any) -> str:
        if self._vectorised:
            if hasattr(outcome, "shape"):
                return f"an array of shape {outcome.shape}"
            return reprlib.repr(outcome)
        return reprlib.repr(next(each for each in outcome if not self._is_one_cost(each)))

    def _is_one_cost(self, outcome: Any) -> bool:
        numbers = as_numbers(outcome)
        return numbers is not None and numbers.shape == self._signs.shape

    def _rewrite(self, rewriter: UserFunction, genes: Arrays, stream: Stream) -> None:
        given = rewriter.arguments(genes)
        outcome = rewriter(genes, stream, given)
        for name, rows in genes.items():
            if self._vectorised:
                new = self._part(rewriter, outcome, name, given[name])
            else:
                new = [
                    self._part(rewriter, each, name, row)
                    for each, row in zip(outcome, given[name], strict=True)
                ]
            stored = self._genome.parts[name]._stored(new)
            if stored is None or stored.shape != rows.shape:
                complaint = f"must return {rows.shape[1]} genes for each candidate, or change them in place"
                raise UserCodeError(rewriter.fault(complaint, genes))
            if wanted := self._genome.flaw(name, stored):
                row = next(row for row in range(len(rows)) if self._genome.flaw(name, stored[row]))
                complaint = (
                    f"must leave {wanted} in {name}, but left {reprlib.repr(np.asarray(new[row]).tolist())}"
                )
                raise UserCodeError(rewriter.fault(complaint, genes, row))
            rows[:] = stored

    def _part(self, rewriter: UserFunction, outcome: Any, name: str, changed_in_place: Any) -> Any:
        if outcome is None:
            return changed_in_place
        if not self._genome.named:
            return outcome
        if not isinstance(outcome, Mapping) or not outcome.keys() <= self._genome.parts.keys():
            complaint = f"must return None or a dict with keys among {', '.join(self._genome.parts)}"
            raise UserCodeError(rewriter.fault(complaint, {}))
        return outcome.get(name, changed_in_place)


def _note(faults: dict[int, str] | None, row: int, message: str) -> None:
    if faults is None:
        raise UserCodeError(message)
    faults.setdefault(row, message)
