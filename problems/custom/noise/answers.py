"""An answer whose figures come only from calls that had no part in choosing it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from skerry.islands.contracts.calling import FEWEST_REPEATS, Trial
from skerry.islands.contracts.calls import Row
from skerry.islands.contracts.island import Arrays, Score, Scored
from skerry.islands.contracts.problem import Answer
from skerry.islands.ga.population import Population, packed_member, unpacked_member
from skerry.islands.pareto.front import front_of, hypervolume
from skerry.islands.pareto.union import united
from skerry.problems.custom.checking import front_answer, single_answer
from skerry.problems.custom.instance import Custom, signs_of
from skerry.problems.custom.noise.racing import runners_for, winner
from skerry.problems.custom.noise.sampling import Sample, Sampler, amounts_table, standard_errors
from skerry.problems.custom.noise.shortlist import shortlist

_SHARE_FOR_THE_RACE = 0.6
_CONFIDENCE = 0.975
_DRAWS_FOR_A_MEMBER = 4
_RESAMPLES = 50


def repeated_answer(custom: Custom, best: Scored, recent: Sequence[Row], trial: Trial) -> Answer | None:
    if trial.calls < FEWEST_REPEATS:
        return None
    if custom.objectives:
        return _front(custom, best.solution, trial)
    return _single(custom, best.solution, recent, trial)


def _margin(draws: int) -> float:
    """In standard errors, by Student's t."""
    return float(stdtrit(draws - 1, _CONFIDENCE))


def _single(custom: Custom, best: Arrays, recent: Sequence[Row], trial: Trial) -> Answer | None:
    sampler = Sampler(trial, custom.vectorised)
    calls = int(_SHARE_FOR_THE_RACE * trial.calls)
    table = {name: row[None] for name, row in unpacked_member(best).items()}
    points = shortlist(custom, table, recent, runners_for(calls))
    chosen = winner(list(map(Sample, points)), sampler, calls, _SHARE_FOR_THE_RACE)
    if trial.target is not None and chosen.rows and (chosen.violation or chosen.costs.mean() > trial.target):
        return None
    fresh = Sample(chosen.genes)
    sampler.draw([fresh], sampler.left, 1.0)
    if len(fresh.rows) < FEWEST_REPEATS:
        return None
    score = Score(fresh.violation, float(fresh.costs.mean()))
    error = float(standard_errors(fresh.costs))
    doubts = _doubts([fresh])
    worst = score.cost + _margin(len(fresh.rows)) * error
    if trial.target is not None and (score.violation or doubts or worst > trial.target):
        return None
    member = packed_member({name: rows[0] for name, rows in fresh.genes.items()})
    answer = single_answer(custom, member, score, "amounts" in fresh.rows[0])
    return _with_error(answer, error, doubts, "the answer")


def _doubts(samples: Sequence[Sample]) -> int:
    """Counts the points of which the calls cannot tell on which side of a constraint they lie."""
    count = 0
    for sample in samples:
        amounts = amounts_table(sample.rows)
        means = amounts.mean(axis=0)
        reach = _margin(len(amounts)) * standard_errors(amounts)
        count += bool((means + reach > 0).any() and not (means - reach > 0).any())
    return count


def _with_error(answer: Answer, error: float, doubts: int, subject: str) -> Answer:
    answer = replace(answer, facts=answer.facts | {"standard_error": error})
    if not doubts:
        return answer
    return answer.warned(
        f"{subject} may lie on either side of a constraint, as far as the fresh calls can tell. "
        "Tighten that constraint, or allow more calls."
    )


def _front(custom: Custom, union: Arrays, trial: Trial) -> Answer | None:
    """The search's front is thinned to what the calls can measure. Members that fail then are dropped."""
    searched = front_of(Population.unpacked(union), max(1, trial.calls // _DRAWS_FOR_A_MEMBER))
    samples = [Sample(searched.rows(np.array([row])).genes) for row in range(searched.size)]
    Sampler(trial, custom.vectorised).draw(samples, trial.calls, 1.0)
    rows = [row for row, sample in enumerate(samples) if len(sample.rows) >= FEWEST_REPEATS]
    if not rows:
        return None
    samples = [samples[row] for row in rows]
    measured = searched.rows(np.array(rows))
    measured.costs[:] = [sample.costs.mean(axis=0) for sample in samples]
    measured.violations[:] = [sample.violation for sample in samples]
    kept = {name: union[name] for name in union.keys() & {"reference"}}
    answer = front_answer(custom, united([measured.packed() | kept], measured.size, None).solution)
    feasible = [sample for sample in samples if not sample.violation]
    reference = signs_of(custom) * np.array(answer.facts["reference_point"])
    error = _error_of_hypervolume(feasible, reference)
    worst = -answer.objective + _margin(trial.calls) * error
    if trial.target is not None and not (answer.feasible and worst <= trial.target):
        return None
    doubts = _doubts(feasible)
    return _with_error(answer, error, doubts, f"{doubts} member(s) of the front")


def _error_of_hypervolume(samples: Sequence[Sample], reference: np.ndarray) -> float:
    """Its spread when each member's means move by their standard errors."""
    if not samples:
        return 0.0
    means = np.array([sample.costs.mean(axis=0) for sample in samples])
    errors = np.array([standard_errors(sample.costs) for sample in samples])
    moved = np.random.default_rng(0).normal(means, errors, (_RESAMPLES, *means.shape))
    return float(np.std([hypervolume(costs, reference) for costs in moved], ddof=1))
