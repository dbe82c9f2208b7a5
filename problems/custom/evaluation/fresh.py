"""Calls outside the search, which check what it found."""

import math
from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.calls import NO_ISLAND, Call, CallHere
from skerry.islands.contracts.island import Arrays
from skerry.islands.own.faults import UserCodeError
from skerry.problems.custom.evaluation.callee import CustomCallee
from skerry.problems.custom.evaluation.function import Stream, wants_rng
from skerry.problems.custom.evaluation.scoring import Scorer
from skerry.problems.custom.instance import is_guarded
from skerry.problems.custom.reading.source import Source

# Sums in single precision differ this much between a table and one of its rows.
_RELATIVE_TOLERANCE = 1e-6
_ABSOLUTE_TOLERANCE = 1e-12
_CALLS_TO_RULE_OUT_NOISE = 4


@dataclass(frozen=True)
class Scores:
    """Of one candidate. Costs are negated where the problem maximises."""

    costs: np.ndarray
    violation: float
    error: str | None = None
    """Of a call that failed and was skipped."""
    has_constraints: bool = False

    def agree_with(self, other: "Scores") -> bool:
        own = [*np.ravel(self.costs), self.violation]
        theirs = [*np.ravel(other.costs), other.violation]
        return all(
            math.isclose(first, second, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)
            for first, second in zip(own, theirs, strict=True)
        )


def is_steady(source: Source, member: Arrays, call_here: CallHere | None, first: Scores) -> bool:
    """Whether further calls all give what the first did, as those of a noisy function would not."""
    custom = source.custom
    if any(wants_rng(function) for function in (custom.cost, custom.violation) if function):
        return False
    numbers = range(1, _CALLS_TO_RULE_OUT_NOISE)
    return all(fresh_scores(source, member, call_here, number).agree_with(first) for number in numbers)


def fresh_scores(source: Source, member: Arrays, call_here: CallHere | None, number: int = 0) -> Scores:
    """Of the genes as they stand, without `repair` or `improve`. `number` picks the random numbers."""
    genes = {name: row[None] for name, row in member.items()}
    if not is_guarded(source.custom):
        evaluated = Scorer(source.custom).score(genes, Stream(0, NO_ISLAND, number))
        return Scores(evaluated.costs[0], float(evaluated.violations[0]), None, evaluated.amounts is not None)
    callee = CustomCallee(source, 0)
    call = Call("check", NO_ISLAND, number, 1, genes)
    rows = call_here(callee, call).rows if call_here else callee(call)
    row = rows[0]
    if "error" in row and not callee.skips_failures:
        raise UserCodeError(row["error"])
    return Scores(np.array(row["cost"]), row["violation"], row.get("error"), "amounts" in row)
