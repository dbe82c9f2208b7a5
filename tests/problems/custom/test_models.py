"""What the default method reaches in a small budget."""

import math
import threading
import time

import numpy as np
import pytest

from skerry import Choice, Custom, InputError, Integers, Reals
from skerry.islands.modelling.island import ModelIsland
from tests.support import solve

ROTATION = np.linalg.qr(np.random.default_rng(1).normal(size=(8, 8)))[0]


def bowl(x):
    return ((x - 1.3) @ ROTATION[: len(x)]) ** 2 @ np.arange(1, 9)


def modelled(problem, budget, **settings):
    result = solve("custom", problem, stop={"evaluations": budget}, **settings)
    assert result.algorithm == "models"
    return result


def test_a_smooth_function_of_many_genes():
    assert modelled(Custom(Reals(8, -5, 5), bowl), 150).objective < 1e-5


def test_a_function_with_few_digits_needs_no_gradients():
    assert modelled(Custom(Reals(8, -5, 5), lambda x: round(bowl(x), 3)), 130).objective < 0.01


def test_choices_whole_numbers_and_a_log_scale():
    def cost(kind, count, rate):
        exponent = {"a": -1, "b": -4, "c": -2}[kind]
        return (kind != "b") + (count[0] - 13) ** 2 / 20 + (math.log10(rate[0]) - exponent) ** 2

    genome = {
        "kind": Choice(["a", "b", "c"]),
        "count": Integers(1, 0, 40),
        "rate": Reals(1, 1e-6, 1, log=True),
    }
    assert modelled(Custom(genome, cost), 60).objective < 1e-6


@pytest.mark.parametrize("key", ["violation", "equality"])
def test_an_optimum_on_a_curved_constraint(key):
    result = modelled(Custom(Reals(4, -2, 3), lambda x: {"cost": x.sum(), key: x @ x - 1}), 70)
    assert result.feasible and result.objective == pytest.approx(-2, abs=1e-3)


def test_an_exact_model_does_not_close_in_on_a_corner_from_outside():
    def plan(x):
        return {"cost": x @ [3, 5], "violation": [2 * x[1] - 12, x @ [3, 2] - 18]}

    result = modelled(Custom(Reals(2, 0, 10), plan, maximise=True), 60, seed=4)
    assert result.feasible and result.objective == pytest.approx(36, abs=1e-5)


def test_calls_that_fail_are_avoided():
    lock = threading.Lock()  # It cannot be pickled, so threads make the calls.

    def cost(x):
        with lock:
            return bowl(x) if x[0] > 0 else math.nan

    result = modelled(Custom(Reals(3, -5, 5), cost, on_error="skip"), 60)
    assert result.objective < 1e-6 and result.facts["failed_evaluations"] < 15


def test_a_repair_that_leads_back_to_known_points_is_learnt():
    def at_most_twelve(x):
        while x.sum() > 12:
            x[x.argmax()] -= 1

    def cost(x):
        points.add(tuple(x))
        return ((x - [7, 2, 5, 4]) ** 2).sum()

    points = set()
    result = modelled(Custom(Integers(4, 0, 9), cost, repair=at_most_twelve), 70, seed=1)
    assert result.objective == 10 and len(points) > 27


def test_known_results_stand_in_for_the_first_calls():
    points = np.random.default_rng(0).uniform(-5, 5, (30, 4))
    known = {"genes": points.tolist(), "objective": [bowl(x) for x in points]}
    assert modelled(Custom(Reals(4, -5, 5), bowl), 15).objective > 0.1
    assert modelled(Custom(Reals(4, -5, 5), bowl, known=known), 15).objective < 1e-3


def test_the_models_see_through_noise():
    problem = Custom(Reals(3, -5, 5), lambda x, rng: bowl(x) + rng.normal(), noisy=True)
    assert bowl(np.array(modelled(problem, 100).solution["genes"])) < 0.5


@pytest.mark.parametrize("scale", [0.0, 1e-200, 1e200])
def test_costs_of_any_size_do_no_harm(scale):
    assert modelled(Custom(Reals(2, -5, 5), lambda x: scale * bowl(x)), 45).objective <= scale * 20


def test_islands_hear_of_all_calls_whatever_the_migration(monkeypatch):
    heard = []
    learn = ModelIsland.learn
    monkeypatch.setattr(
        ModelIsland, "learn", lambda island, *calls: heard.append(calls[0].size) or learn(island, *calls)
    )
    result = modelled(Custom(Reals(3, -5, 5), bowl), 49, islands={"count": 2}, migration={"count": 0})
    assert sum(heard) >= 40 and result.objective < 1e-3


def test_many_islands_have_one_call_in_flight_each():
    result = modelled(Custom(Reals(2, -5, 5), bowl), 20, **{"islands.count": 4})
    assert result.sizes["population"] == 1 and result.evaluations == 20


def test_slow_calls_run_side_by_side_and_give_the_same_answer():
    running = []
    most = []

    def slow(x):
        running.append(0)
        time.sleep(0.015)
        most.append(len(running))
        running.pop()
        return bowl(x)

    result = modelled(Custom(Reals(3, -5, 5), slow), 30, cluster={"kind": "inprocess", "cpus": 4})
    assert max(most) == 4
    assert result.solution == modelled(Custom(Reals(3, -5, 5), bowl), 30).solution


def test_several_objectives_are_refused():
    with pytest.raises(InputError, match="algorithm=models has one objective"):
        solve("custom", Custom(Reals(2, 0, 1), tuple, objectives=["a", "b"]), algorithm="models")
