"""With `noisy=True`, every figure of a result comes from calls that had no part in choosing the answer."""

import threading
import time

import numpy as np
import pytest

from skerry import Custom, Reals
from skerry.islands.support.errors import RunError
from tests.support import solve

pytestmark = pytest.mark.usefixtures("without_preliminaries")
BOX = Reals(3, -2, 2)
QUIET = {"output.report": False, "cluster.cpus": 1}
CMAES = {"algorithm": "cmaes", **QUIET}


def bowl(x, rng):
    return x @ x + rng.normal()


def truth(result):
    return np.square(result.solution["genes"]).sum()


def recording():
    def cost(x, rng):
        calls.append((x.tolist(), bowl(x, rng)))
        return calls[-1][1]

    calls = []
    return cost, calls


def test_the_objective_is_the_mean_of_the_last_calls_within_the_budget():
    cost, calls = recording()
    result = solve("custom", Custom(BOX, cost, noisy=True), stop={"evaluations": 201}, **QUIET)
    assert len(calls) == result.evaluations == 201
    tails = [[value for _, value in calls[-count:]] for count in range(20, 51)]
    [fresh] = [tail for tail in tails if np.mean(tail) == pytest.approx(result.objective)]
    assert all(genes == result.solution["genes"] for genes, _ in calls[-len(fresh) :])
    assert result.facts == {"standard_error": pytest.approx(np.std(fresh, ddof=1) / len(fresh) ** 0.5)}


def test_repeats_find_better_answers_and_the_error_is_honest():
    def results(noisy):
        problem = Custom(BOX, bowl, noisy=noisy)
        return [solve("custom", problem, seed=seed, stop={"evaluations": 120}, **CMAES) for seed in range(10)]

    measured = results(True)
    assert sum(map(truth, measured)) < 0.6 * sum(map(truth, results(False)))
    misses = np.array([(each.objective - truth(each)) / each.facts["standard_error"] for each in measured])
    assert abs(misses.mean()) < 1 and 0.5 < misses.std() < 2


@pytest.mark.parametrize(("target", "reason"), [(-1.5, "evaluations"), (1.5, "target")])
def test_only_a_target_that_is_truly_met_ends_the_run(target, reason):
    cost, calls = recording()
    stop = {"target": target, "evaluations": 400}
    result = solve("custom", Custom(BOX, cost, noisy=True), stop=stop, **CMAES)
    assert min(value for _, value in calls[:200]) < target and len(calls) == result.evaluations <= 400
    assert result.stop_reason == reason
    assert (truth(result) < target) == (result.objective < target) == (reason == "target")


def test_a_noisy_constraint_is_met_on_average():
    def cost(x, rng):
        return {"cost": x @ x, "violation": 1 - x[0] + 0.3 * rng.normal()}

    for seed in range(3):
        result = solve("custom", Custom(BOX, cost, noisy=True), seed=seed, stop={"evaluations": 200}, **CMAES)
        assert result.feasible and 1 < result.solution["genes"][0] < 1.7


def test_a_constraint_that_is_too_close_to_call_gives_a_warning():
    problem = Custom(BOX, bowl, violation=lambda x, rng: rng.normal(), noisy=True)
    assert "either side" in solve("custom", problem, stop={"evaluations": 60}, **CMAES).facts["warnings"][0]


def test_a_front_has_the_means_of_its_members():
    def cost(table, rng):
        return np.column_stack([table[:, 0], -table[:, 0]]) + 0.2 * rng.normal(size=(len(table), 2))

    problem = Custom(BOX, cost, objectives=["a", "b"], reference_point=[3, 3], vectorised=True, noisy=True)
    result = solve("custom", problem, stop={"evaluations": 800}, **QUIET)
    sums = [sum(member["objectives"]) for member in result.solution["front"]]
    # The search's own front lies about 0.6 below the true one.
    assert len(sums) > 8 and abs(np.mean(sums)) < 0.15 and 0 < result.facts["standard_error"] < 0.5
    assert result.evaluations == 800


def test_failed_repeats_are_left_out():
    lock = threading.Lock()  # It cannot be pickled, so threads make the calls.
    problem = Custom(BOX, lambda x, rng: lock and 5 / (rng.random() < 0.7), on_error="skip", noisy=True)
    result = solve("custom", problem, stop={"evaluations": 80}, **CMAES)
    assert (result.objective, result.facts["standard_error"], result.evaluations) == (5, 0, 80)


def test_a_run_that_fails_among_its_repeats_resumes_to_the_same_answer_and_keeps_it(tmp_path):
    cost, calls = recording()
    settings = {"stop.evaluations": 100, "checkpoint.seconds": 1e-9, **CMAES}

    def fragile(x, rng):
        assert len(calls) != fatal[0], "the power has failed"
        return cost(x, rng)

    fatal = [95]
    problem = Custom(BOX, fragile, noisy=True)
    with pytest.raises(RunError, match="the power has failed"):
        solve("custom", problem, folder=tmp_path, **settings)
    assert "luckiest draw" in (tmp_path / "result.json").read_text()
    fatal[0] = None
    resumed = solve("custom", problem, resume=tmp_path)
    reopened = solve("custom", problem, resume=tmp_path)
    assert len(calls) == 100
    unbroken = solve("custom", problem, **settings)
    for result in (resumed, reopened):
        assert (result.objective, result.facts, result.evaluations) == (
            unbroken.objective,
            unbroken.facts,
            100,
        )
    calls.clear()
    longer = solve("custom", problem, resume=tmp_path, stop={"evaluations": 300})
    assert len(calls) == 200 and longer.evaluations == 300 and "warnings" not in longer.facts


def test_a_timed_run_keeps_time_for_its_repeats():
    problem = Custom(BOX, lambda x, rng: time.sleep(0.002) or bowl(x, rng), noisy=True)
    result = solve("custom", problem, stop={"seconds": 2}, **CMAES)
    assert result.stop_reason == "seconds" and result.facts["standard_error"] > 0
