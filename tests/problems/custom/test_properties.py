"""Every job is checked against the function's own notes of its calls."""

import dataclasses
import itertools
import json
import math
from collections import Counter

import numpy as np
import pyarrow.parquet as pq
import pytest

from skerry import Custom
from skerry.islands.support.errors import RunError
from skerry.problems.custom.search.planning import ALGORITHMS
from tests.problems.custom.jobs import KINDS, draw_job
from tests.support import solve

JOBS = 32


def test_the_short_form_draws_every_argument_genome_and_algorithm():
    jobs = [draw_job(job, None) for job in range(JOBS)]
    for field in dataclasses.fields(Custom):
        is_drawn = any(arguments.get(field.name, field.default) != field.default for _, arguments, _ in jobs)
        assert is_drawn, f"the property test never draws {field.name}"
    assert {shape.kind for model, _, _ in jobs for shape in model.shapes.values()} == set(KINDS)
    assert {settings["algorithm"] for _, _, settings in jobs} == set(ALGORITHMS)


@pytest.mark.jobs(JOBS)
def test_the_answer_the_budget_and_the_log_hold(job, tmp_path, request):
    if job % 20:
        request.getfixturevalue("without_preliminaries")
    model, arguments, settings = draw_job(job, tmp_path / "notes")
    try:
        result = solve(
            "custom", Custom(**arguments), folder=tmp_path / "run", callback=is_endless, **settings
        )
    except RunError as error:
        assert "calls" in str(error) and "failed" in str(error) and all(map(model.fails, model.calls()))
        return
    assert result.stop_reason != "callback", "the run does not end"
    calls = model.calls()
    for candidate in calls:
        check_candidate(model, arguments, candidate)
    check_budget(result, settings, calls)
    check_warnings(result, arguments, settings)
    check_repeats(result, model, arguments, settings, calls)
    signs = np.where(arguments["maximise"], -1, np.ones(len(model.objectives or [""])))
    # Calls that were begun early may be left unused by any other ending.
    is_all_used = result.stop_reason == "evaluations" and "ga.cache" not in settings
    rivals = [candidate for candidate in calls if is_all_used and not model.fails(candidate)]
    check_answer = check_front if model.objectives else check_best
    known = list(map(model.genes_of, arguments.get("known", ())))
    if is_repeatable(arguments):
        rivals += known
    if arguments["noisy"]:  # Only a few candidates have been measured.
        rivals = []
    check_answer(result, model, signs, rivals, known)
    if result.stop_reason == "target":
        assert result.feasible and (result.objective >= 4 if result.maximise else result.objective <= 4)
    if arguments["reference_point"]:
        assert result.facts["reference_point"] == arguments["reference_point"]
    if arguments["initial"] and result.evaluations > 60 and is_all_used:
        check_starts(model, arguments, calls + known)
    check_logs(result, model, arguments, settings, calls, tmp_path / "run")


def is_endless(update):
    return update.epoch > 5000


def is_repeatable(arguments):
    return not (arguments["noisy"] or arguments["improve"])


def check_warnings(result, arguments, settings):
    is_short = settings.get("stop.evaluations", math.inf) < 12
    for warning in result.facts.get("warnings", ()):
        assert "luckiest" in warning or (is_short and "too few to score" in warning)
    is_lucky = any("luckiest" in warning for warning in result.facts.get("warnings", ()))
    assert not is_lucky or is_short or arguments["on_error"] == "skip"
    assert ("standard_error" in result.facts) == (arguments["noisy"] and not is_lucky)
    assert result.facts.get("standard_error", 0) == pytest.approx(0, abs=1e-9)


def check_repeats(result, model, arguments, settings, calls):
    is_remembered = "known" in arguments or ("stop.evaluations" in settings and "ga.cache" not in settings)
    is_exact = not (arguments["repair"] or (model.vectorised and result.sizes["islands"] > 1))
    if is_remembered and is_exact and is_repeatable(arguments):
        assert len(calls) - len(tally(calls)) <= 1
        assert len(tally(calls).keys() & tally(map(model.genes_of, arguments.get("known", ()))).keys()) <= 1


def check_candidate(model, arguments, candidate):
    assert all(shape.holds(candidate[name]) for name, shape in model.shapes.items()), candidate
    for role, end in {"repair": 0, "improve": -1}.items():
        assert not arguments[role] or model.settled(candidate, end) == candidate


def check_budget(result, settings, calls):
    assert len(calls) <= result.evaluations <= settings.get("stop.evaluations", math.inf)
    if result.stop_reason == "evaluations":
        assert result.evaluations == settings["stop.evaluations"]
    # A call that has just been handed out when a run ends counts, though it may never arrive.
    in_flight = 0 if result.stop_reason == "evaluations" else settings["cluster.cpus"]
    # The journal can answer for genes that a cache has forgotten, which counts like a call.
    # So it can without a budget, for a call that a busy machine made slow.
    is_counted_exactly = "stop.evaluations" in settings and "ga.cache" not in settings
    assert result.evaluations - len(calls) <= in_flight or not is_counted_exactly


def check_best(result, model, signs, rivals, known):
    def rank(candidate):
        return model.excess(candidate), signs[0] * model.values(candidate)[0]

    best = result.solution
    is_unchecked = "luckiest" in str(result.facts)
    assert best in (model.calls() + known if is_unchecked else model.calls()[-4:]) and not model.fails(best)
    assert result.objective == pytest.approx(model.values(best)[0], rel=1e-14)
    assert result.feasible == (model.excess(best) == 0)
    assert result.facts.get("violation", 0) == pytest.approx(model.excess(best))
    assert all(rank(best) <= rank(rival) for rival in rivals)


def check_front(result, model, signs, rivals, known):
    front = result.solution["front"]
    members = [{name: member[name] for name in model.shapes} for member in front]
    calls = model.calls() + known
    assert all(member in calls and not model.fails(member) for member in members)
    for row, member in zip(front, members, strict=True):
        assert row["objectives"] == pytest.approx(model.values(member), rel=1e-14)
    assert all(result.feasible == (model.excess(member) == 0) for member in members)
    if not result.feasible:
        assert len(front) == 1 and result.objective == 0
        assert all(model.excess(members[0]) <= model.excess(rival) for rival in rivals)
        return
    costs = signs * [member["objectives"] for member in front]
    assert not any((first <= second).all() for first, second in itertools.permutations(costs, 2))
    for rival in rivals:
        assert model.excess(rival) or (costs <= signs * model.values(rival)).all(axis=1).any()
    assert result.objective == pytest.approx(volume(costs, signs * result.facts["reference_point"]))


def volume(costs, reference):
    """Slice by slice along the first objective."""
    costs = costs[(costs < reference).all(axis=1)]
    if len(reference) == 1:
        return reference[0] - costs.min(initial=reference[0])
    edges = [*np.unique(costs[:, 0]), reference[0]]
    return sum(
        (right - left) * volume(costs[costs[:, 0] <= left, 1:], reference[1:])
        for left, right in itertools.pairwise(edges)
    )


def check_starts(model, arguments, calls):
    for point in arguments["initial"]:
        candidate = point if model.is_named else {"genes": point}
        for role, end in {"repair": 0, "improve": -1}.items():
            candidate = model.settled(candidate, end) if arguments[role] else candidate
        numbers = pytest.approx(model.values(candidate), abs=1e-6)
        assert any(model.values(call) == numbers for call in calls), f"{point} was never scored"


def check_logs(result, model, arguments, settings, calls, folder):
    failures = read_log(folder / "failures.parquet", model)
    assert len(failures) == result.facts.get("failed_evaluations", 0)
    assert all(row["error"] and model.fails(candidate) for row, candidate in failures)
    if result.stop_reason == "evaluations" and "ga.cache" not in settings:
        assert len(failures) == sum(map(model.fails, calls))
    logged = read_log(folder / "calls.parquet", model)
    if not model.is_joint:
        assert bool(logged) == (settings["output.calls"] and len(calls) > 1)
    assert logged or not model.is_joint or len(calls) <= 1 or model.failure
    for row, candidate in logged:
        assert bool(row["error"]) == model.fails(candidate)
        if not row["error"]:
            assert [row[name] for name in model.objectives or ["objective"]] == model.values(candidate)
            assert row["violation"] == pytest.approx(model.excess(candidate))
            assert not model.is_joint or row["last"] == model.last_gene(candidate)
    assert not tally(candidate for _, candidate in logged) - tally(calls)
    if logged and result.stop_reason == "evaluations" and "ga.cache" not in settings:
        assert len({(row["island"], row["evaluation"]) for row, _ in logged}) == len(logged)
        is_whole = settings["output.calls"] or not model.failure
        assert len(logged) == len(calls) - (not arguments["noisy"]) or not is_whole


def read_log(file, model):
    """Each row with its candidate. Choices and a plug-in's solutions are logged as text."""
    rows = pq.read_table(file).to_pylist() if file.exists() else []
    return [(row, {name: plain(row[name]) for name in model.shapes}) for row in rows]


def plain(cell):
    return json.loads(cell) if isinstance(cell, str) else cell


def tally(candidates):
    return Counter(tuple(tuple(np.ravel(genes).tolist()) for genes in each.values()) for each in candidates)
