"""Finds the best of a few points by successive halving (Karnin, Koren and Somekh 2013)."""

import math
from collections.abc import Sequence

import numpy as np

from skerry.problems.custom.evaluation.amounts import total_violations
from skerry.problems.custom.noise.sampling import Sample, Sampler, amounts_table

_MOST_RUNNERS = 32
_FIRST_CALLS_EACH = 2  # So that the noise can be told.
# In standard errors. The winner must be so far inside the constraints that fresh calls agree.
_SAFETY = 2.0
_HANDICAP = 1.0


def runners_for(calls: int) -> int:
    """As many as can have their first calls."""
    count = _MOST_RUNNERS
    while count > 1 and _FIRST_CALLS_EACH * count * _rounds(count) > 1.5 * calls:
        count -= 1
    return count


def _rounds(runners: int) -> int:
    return math.ceil(math.log2(runners))


def winner(samples: Sequence[Sample], sampler: Sampler, calls: int, share_of_time: float) -> Sample:
    """The samples come with the most promising first."""
    end = sampler.left - calls
    runners = list(samples)
    while len(runners) > 1 and sampler.left > end:
        rounds = _rounds(len(runners))
        each = max((sampler.left - end) // (rounds * len(runners)), _FIRST_CALLS_EACH)
        sampler.draw(
            runners, min(each * len(runners), sampler.left - end), share_of_time / _rounds(len(samples))
        )
        runners = _ranked(runners, samples)[: math.ceil(len(runners) / 2)]
    return runners[0]


def _ranked(runners: Sequence[Sample], samples: Sequence[Sample]) -> list[Sample]:
    """A point that promised less must be better by up to a standard error. One without a result is last."""
    measured = [each for each in runners if each.rows]
    if not measured:
        return list(runners)
    rows = [row for each in measured for row in each.rows]
    counts = np.array([len(each.rows) for each in measured])
    draws = np.column_stack([[row["cost"] for row in rows], amounts_table(rows)])
    means = np.add.reduceat(draws, counts.cumsum() - counts) / counts[:, None]
    squares = ((draws - means.repeat(counts, axis=0)) ** 2).sum(axis=0)
    errors = np.sqrt(squares / max(len(rows) - len(measured), 1) / counts[:, None])
    places = np.array([samples.index(each) for each in measured])
    costs = means[:, 0] + _HANDICAP * errors[:, 0] * np.minimum(places, 3) / 3
    violations = total_violations(means[:, 1:] + _SAFETY * errors[:, 1:])
    order = np.lexsort((costs, violations))
    return [measured[row] for row in order] + [each for each in runners if not each.rows]
