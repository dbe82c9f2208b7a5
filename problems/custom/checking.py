"""Turns the best genes, or the front, into an answer."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from skerry.islands.contracts.island import Arrays, Score, Scored
from skerry.islands.contracts.problem import Answer
from skerry.islands.ga.genome import Choice, NamedParts
from skerry.islands.ga.population import Population, unpacked_member
from skerry.islands.ga.unseen import gene_keys
from skerry.islands.own.faults import UserCodeError, described
from skerry.islands.pareto.front import hypervolume
from skerry.islands.pareto.union import is_usable
from skerry.problems.custom.evaluation.fresh import Scores
from skerry.problems.custom.instance import Custom, known_results, signs_of


def member_row(custom: Custom, member: Scored) -> dict[str, Any]:
    """With the search's own scores, since a call may be dear. A part named like a score gets a suffix."""
    row: dict[str, Any]
    if custom.objectives:
        front = Population.unpacked(member.solution)
        row = {"objectives": (signs_of(custom) * front.costs[0] + 0.0).tolist()}
        genes = front.member(0)
    else:
        row = {"objective": -member.score.cost if custom.maximise else member.score.cost}
        genes = unpacked_member(member.solution)
    row["feasible"] = member.score.violation == 0
    for name, values in _solution(custom, genes).items():
        row[f"{name}_genes" if name in (*row, "island") else name] = values
    return row


def _solution(custom: Custom, genes: Arrays) -> dict[str, Any]:
    return {name: part._plain(genes[name]) for name, part in NamedParts(custom.genome).parts.items()}


def _infinite(custom: Custom) -> UserCodeError:
    return UserCodeError(
        f"{described('cost', custom.cost)} was infinite for the best candidate found. "
        "State constraints by a violation function, which can lead the search to feasible ones."
    )


def sample_of(custom: Custom, best: Scored) -> tuple[Arrays, Scores]:
    """The genes to check, and what the search made of them. One member stands for a front."""
    if not custom.objectives:
        return unpacked_member(best.solution), Scores(np.array(best.score.cost), best.score.violation)
    front = Population.unpacked(best.solution)
    middle = int(front.costs[:, 0].argsort(kind="stable")[front.size // 2])
    return front.member(middle), Scores(front.costs[middle], float(front.violations[middle]))


def sample_of_result(
    custom: Custom, objective: float, solution: Mapping[str, Any], facts: Mapping[str, Any]
) -> tuple[Arrays, Scores] | None:
    """As `sample_of`, from what result.json holds. None if that fits several values of a choice."""
    objectives = objective
    if custom.objectives:
        front = solution["front"]
        solution = front[len(front) // 2]
        objectives = solution["objectives"]
    member = {}
    for name, part in NamedParts(custom.genome).parts.items():
        if isinstance(part, Choice):
            member[name] = np.flatnonzero([label == solution[name] for label in part._labels])
        else:
            member[name] = np.asarray(part._stored([solution[name]]), part.dtype).ravel()
        if member[name].size != part.length:
            return None
    return member, Scores(signs_of(custom) * objectives, facts.get("violation", 0.0))


def described_scores(custom: Custom, scores: Scores) -> str:
    values = ", ".join(f"{value:.10g}" for value in np.ravel(signs_of(custom) * scores.costs + 0.0))
    if scores.violation:
        return f"{values} with a violation of {scores.violation:.10g}"
    return values


def searchs_answer(custom: Custom, best: Scored) -> Answer:
    if custom.objectives:
        answer = front_answer(custom, best.solution)
    else:
        answer = single_answer(custom, best.solution, best.score)
    if not custom.noisy:
        return answer
    return answer.warned(
        "the run ended without fresh calls at its answer, so the objective is the search's luckiest draw. "
        "Resume it, with more calls or time if it has none left, for a mean and its standard error."
    )


def checked_answer(custom: Custom, best: Scored, fresh: Scores) -> Answer:
    """With the fresh call's objective, and a warning unless that is the search's too."""
    member, found = sample_of(custom, best)
    if fresh.error:
        doubt = f"the answer could not be checked, so its objective is the search's own: {fresh.error}"
        return searchs_answer(custom, best).warned(doubt)
    if custom.objectives:
        answer = front_answer(custom, best.solution)
        subject = "a member of the front"
        sequel = "The front keeps the search's values, which may be lucky ones."
    else:
        score = Score(fresh.violation, float(fresh.costs))
        answer = single_answer(custom, best.solution, score, fresh.has_constraints)
        subject = "the answer"
        sequel = "The result has the fresh value, while the history and stop.target went by the search's."
    if fresh.agree_with(found):
        return answer
    if _is_known(custom, member):
        return answer.warned(
            f"known gives {described_scores(custom, found)} for {subject}, but a fresh call gave "
            f"{described_scores(custom, fresh)}, so the search was misled. Check that the known results "
            "are of this function and have all its constraints. If it is noisy, set noisy=True."
        )
    return answer.warned(
        f"your cost function is not repeatable: for {subject} it gave {described_scores(custom, found)} in "
        f"the search, and {described_scores(custom, fresh)} in a fresh call. {sequel} "
        "If the function is noisy, set noisy=True."
    )


def _is_known(custom: Custom, member: Arrays) -> bool:
    known = known_results(custom).members.genes
    return gene_keys({name: member[name][None] for name in known})[0] in gene_keys(known)


def single_answer(custom: Custom, best: Arrays, score: Score, has_constraints: bool = False) -> Answer:
    if math.isinf(score.cost):
        raise _infinite(custom)
    facts = {}
    if custom.violation is not None or has_constraints or score.violation:
        facts["violation"] = score.violation
    objective = -score.cost if custom.maximise else score.cost
    return Answer(objective, score.violation == 0, _solution(custom, unpacked_member(best)), facts)


def front_answer(custom: Custom, union: Arrays) -> Answer:
    """With nothing feasible, the front is the one solution that violates least."""
    front = Population.unpacked(union)
    signs = signs_of(custom)
    if not np.isfinite(front.costs).all():
        raise _infinite(custom)
    objectives = signs * front.costs + 0.0
    rows = [
        {"objectives": objectives[row].tolist(), **_solution(custom, front.member(row))}
        for row in objectives[:, 0].argsort(kind="stable")
    ]
    reference = union.get("reference", front.costs[0])
    if custom.reference_point is not None:
        reference = signs * np.array(custom.reference_point)
    facts: dict[str, Any] = {
        "objectives": list(custom.objectives or ()),
        "solutions": front.size,
        "reference_point": (signs * reference + 0.0).tolist(),
    }
    if custom.violation is not None or front.violations[0]:
        facts["violation"] = float(front.violations[0])
    if not is_usable(front):
        return Answer(0.0, False, {"front": rows}, facts)
    return Answer(hypervolume(front.costs, reference), True, {"front": rows}, facts)
