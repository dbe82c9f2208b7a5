import csv

import moocore
import numba
import numpy as np
import pytest

from skerry import Bits, Choice, Custom, Integers, Permutation, Reals, load
from skerry.islands.ga.classic import ClassicIsland
from skerry.islands.support.errors import InputError
from skerry.problems import custom
from tests.support import ROOT, assert_repeats, assert_restores, solve

BOX = Reals(4, -5, 5)


def rosenbrock(x):
    return (100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2).sum()


def two_wells(x):
    return (x**2).sum(), ((x - 1) ** 2).sum()


def recording(cost):
    def recorded(x):
        calls.append(x.copy())
        return cost(x)

    calls = []
    return recorded, calls


@pytest.mark.parametrize(
    ("problem", "settings", "algorithm"),
    [
        (Custom(BOX, sum), {}, "models"),
        (Custom(Integers(3, 0, 9), sum), {}, "models"),
        (Custom(BOX, sum), {"stop.evaluations": 1100}, "portfolio"),
        (Custom(Reals(61, 0, 1), sum), {}, "portfolio"),
        (Custom(BOX, sum), {"ga.elite": 2}, "ga"),
        (Custom(BOX, sum, improve=abs), {}, "ga"),
        (Custom(Reals(2, 1, 1), sum), {}, "ga"),
        (Custom({"x": BOX, "order": Permutation(3)}, lambda x, order: 0), {}, "ga"),
    ],
)
def test_the_default_goes_by_the_genome_and_the_keys(problem, settings, algorithm):
    assert solve("custom", problem, **{"stop.evaluations": 60} | settings).algorithm == algorithm


def test_the_portfolio_moves_the_budget_to_the_island_that_gains():
    result = solve("custom", Custom(BOX, rosenbrock), stop={"evaluations": 5000, "target": 1e-9})
    spent = {row["island"]: row["evaluations"] for row in result.history}
    assert result.stop_reason == "target" and spent[1] > spent[0] > spent[2]
    assert any(row["accepted"] for row in result.migrations)


@pytest.mark.parametrize("algorithm", ["portfolio", "cmaes", "de"])
def test_constraints_are_met_at_an_optimum_on_their_edge(algorithm):
    problem = Custom(Reals(2, -2, 2), np.sum, maximise=True, violation=lambda x: x @ x - 2)
    result = solve("custom", problem, algorithm=algorithm, stop={"evaluations": 3000})
    assert result.feasible and result.objective == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize("algorithm", ["portfolio", "cmaes", "de"])
@pytest.mark.parametrize("objectives", [None, ["a", "b"]])
def test_runs_repeat_and_islands_restore(algorithm, objectives):
    if objectives and algorithm == "cmaes":
        algorithm = "ga"
    problem = Custom(BOX, two_wells if objectives else rosenbrock, objectives=objectives)
    assert_repeats(
        "custom", problem, algorithm=algorithm, **{"islands.population": 8, "migration.interval": 3}
    )
    assert_restores(custom.load(problem, custom.Options()), algorithm=algorithm, islands=1, interval=3)


@pytest.mark.parametrize("budget", [2, 11, 200, 1234])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"algorithm": "de"},
        {"ga.scheme": "steady"},
        {"ga.scheme": "memetic"},
        {"ga.cache": 9},
        {"stop.seconds": 900},
    ],
    ids=str,
)
def test_the_budget_is_spent_to_the_last_call(settings, budget):
    cost, calls = recording(rosenbrock)
    result = solve("custom", Custom(BOX, cost), **{"stop.evaluations": budget}, **settings)
    assert len(calls) == result.evaluations == budget and result.stop_reason == "evaluations"
    assert calls[-1].tolist() == result.solution["genes"]


def test_a_raised_budget_counts_all_earlier_calls_but_the_one_that_checks_a_resume(tmp_path):
    cost, calls = recording(rosenbrock)
    problem = Custom(BOX, cost)
    solve("custom", problem, folder=tmp_path, stop={"evaluations": 100}, output={"report": False})
    for resumes in (1, 2):
        solve("custom", problem, resume=tmp_path, stop={"evaluations": 250})
        assert len(calls) - resumes == load(tmp_path).evaluations == 250


def test_a_cache_that_knows_everything_ends_the_run():
    result = solve("custom", Custom(Bits(3), sum), ga={"cache": 99}, stop={"evaluations": 100})
    assert (result.stop_reason, result.evaluations) == ("converged", 2**3 + 1)


def test_a_callback_sees_each_epoch_and_stops_a_run_that_can_go_on(tmp_path):
    seen, problem, stop = [], Custom(BOX, rosenbrock), {"evaluations": 140}

    def watch(update):
        seen.append(update)
        return update.epoch == 3

    result = solve("custom", problem, folder=tmp_path, callback=watch, stop=stop, output={"report": False})
    assert result.stop_reason == "callback" and [update.epoch for update in seen] == [1, 2, 3]
    assert (seen[-1].objective, seen[-1].evaluations + 1) == (result.objective, result.evaluations)
    assert rosenbrock(np.array(seen[0].solution["genes"])) == seen[0].objective
    assert solve("custom", problem, resume=tmp_path).solution == solve("custom", problem, stop=stop).solution


@pytest.mark.parametrize("algorithm", ["portfolio", "ga", "cmaes", "de"])
def test_starting_points_are_scored_as_they_are(algorithm):
    needle = [0.1, 0.2, 0.3, 4.9]
    problem = Custom(
        BOX, lambda x: float(x.tolist() != needle), initial=[[0] * 4, [1] * 4, [2] * 4, [3] * 4, needle]
    )
    assert solve("custom", problem, algorithm=algorithm, stop={"evaluations": 50}).solution["genes"] == needle


@pytest.mark.parametrize("algorithm", ["portfolio", "ga"])
def test_choices_arrive_as_themselves_and_a_log_scale_finds_small_values(algorithm):
    genome = {
        "shape": Choice([np.sin, np.square, np.exp]),
        "metal": Choice({"steel": (7.8, 1), "tin": (7.3, 0)}),
        "depth": Choice([None, 3]),
        "rate": Reals(1, 1e-12, 1, log=True),
    }

    def cost(shape, metal, depth, rate):
        return (shape is not np.square) + metal[1] + (depth is not None) + abs(np.log10(rate[0]) + 10)

    start = {"shape": np.exp, "metal": "steel", "depth": 3, "rate": 0.5}
    solution = solve(
        "custom", Custom(genome, cost, initial=[start]), algorithm=algorithm, stop={"evaluations": 900}
    ).solution
    assert solution == {
        "shape": "square",
        "metal": "tin",
        "depth": None,
        "rate": [pytest.approx(1e-10, rel=0.1)],
    }


def test_a_front_is_feasible_non_dominated_measured_and_written(tmp_path):
    def cost(x, grade):
        return {"gain": -((x - 1) ** 2).sum() - grade, "mass": (x**2).sum()}

    genome = {"x": Reals(2, -5, 5), "grade": Choice([2, 0, 1])}
    problem = Custom(
        genome,
        cost,
        objectives=["mass", "gain"],
        maximise=[False, True],
        violation=lambda x, grade: x[0] - 0.8,
        reference_point=[2, -2],
    )
    result = solve("custom", problem, folder=tmp_path, islands={"count": 2}, stop={"evaluations": 3000})
    front = result.solution["front"]
    values = np.array([member["objectives"] for member in front])
    assert (
        result.evaluations == 3000
        and len(front) > 50
        and moocore.is_nondominated(values, maximise=[False, True]).all()
    )
    for member in front:
        assert member["x"][0] <= 0.8
        assert member["objectives"] == list(cost(np.array(member["x"]), member["grade"]).values())[::-1]
    assert result.facts["reference_point"] == [2, -2]
    assert result.objective == pytest.approx(moocore.hypervolume(values, ref=[2, -2], maximise=[False, True]))
    assert 3.25 < result.objective < 10 / 3  # The unconstrained front's.
    assert any(row["accepted"] for row in result.migrations)
    header, *rows = csv.reader((tmp_path / "solution.csv").read_text().splitlines())
    assert header == ["mass", "gain", "x[0]", "x[1]", "grade"] and len(rows) == len(front)
    assert (tmp_path / "report.html").exists() and load(tmp_path).solution == result.solution


@pytest.mark.parametrize(
    ("genome", "cost", "front"),
    [
        (
            Bits(6),
            lambda bits: (bits.sum(axis=1), (1 - bits).sum(axis=1)),
            [[ones, 6 - ones] for ones in range(7)],
        ),
        (Permutation(4), lambda order: order[:, :2], [[0, 1], [1, 0]]),
        (Integers(2, 1, 3), lambda x: (x[:, 0], x[:, 1] - x[:, 0]), [[1, 0], [2, -1], [3, -2]]),
    ],
)
def test_every_kind_of_genome_finds_its_whole_front_and_converges(genome, cost, front):
    result = solve(
        "custom", Custom(genome, cost, objectives=["a", "b"], vectorised=True), migration={"interval": 2}
    )
    assert [
        member["objectives"] for member in result.solution["front"]
    ] == front and result.stop_reason == "converged"


def test_a_front_with_nothing_feasible_is_the_least_violation():
    problem = Custom(
        Bits(3), lambda bits: (1, 2), objectives=["a", "b"], violation=lambda bits: 1 + bits.sum()
    )
    result = solve("custom", problem, stop={"epochs": 1})
    assert not result.feasible and result.solution["front"] == [{"objectives": [1, 2], "genes": [0, 0, 0]}]


def misplaced(order):
    count = 0
    for place in range(len(order)):
        count += order[place] != place
    return count


def low_end_first(order):
    return order[::-1] if order[0] > order[-1] else order[:]


def too_early(order):
    return 3 - order[1]


@pytest.mark.parametrize(
    ("scheme", "functions"),
    [
        ("steady", {"cost": misplaced, "violation": too_early}),
        ("memetic", {"cost": misplaced, "improve": low_end_first}),
    ],
)
def test_compiled_births_are_those_of_python_and_never_return_to_it(monkeypatch, scheme, functions):
    settings = {"ga.scheme": scheme, "islands.count": 2, "islands.population": 12, "stop.evaluations": 600}
    settings["ga.cache"] = 0  # So small a budget would have its calls remembered.
    plain = solve("custom", Custom(Permutation(12), **functions), **settings)
    monkeypatch.delattr(ClassicIsland, "_birth")
    jitted = {role: numba.njit(function) for role, function in functions.items()}
    compiled = solve("custom", Custom(Permutation(12), **jitted), **settings)
    assert compiled.solution == plain.solution and compiled.evaluations == 600
    assert [row["mean"] for row in compiled.history] == [row["mean"] for row in plain.history]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Reals(1, 0, 1, log=True), "low must be above 0"),
        (lambda: Choice("ab"), "needs a list of values"),
        (lambda: Custom(BOX, sum, initial=[1, 2, 3, 4]), r"initial\[0\] must hold 4 gene"),
        (lambda: Custom(BOX, sum, initial=[[9] * 4]), "must be numbers within bounds"),
        (lambda: Custom(Choice(["a"]), len, initial=["b"]), r"must be one of \['a'\]"),
        (lambda: Custom(BOX, sum, objectives=["a", "a"]), "two or more different names"),
        (lambda: Custom(BOX, sum, objectives=["a", "b"], maximise=[True]), "a list of 2"),
        (lambda: Custom(BOX, sum, on_error="skipp"), "Did you mean skip"),
        (lambda: solve("custom", Custom(Permutation(3), sum), algorithm="cmaes"), "no permutation"),
        (
            lambda: solve("custom", Custom(BOX, sum), islands={"count": 4}, stop={"evaluations": 4}),
            "at least 5",
        ),
    ],
)
def test_mistakes_are_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_a_key_that_the_method_does_not_use_only_gives_a_warning():
    settings = {"algorithm": "de", "stop.evaluations": 50}
    warned = solve("custom", Custom(BOX, sum), ga={"elite": 2}, **settings)
    assert "does not use ga.elite" in warned.facts["warnings"][0]
    assert warned.solution == solve("custom", Custom(BOX, sum), **settings).solution


def test_a_files_own_variables_are_not_taken_for_settings(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import skerry\ngenome = skerry.Reals(2, 0, 1)\non_error = 'skip'\n"
        "initial = [[0.5, 0.5]]\ntimeout = 'no'\n"
        "def cost(x):\n    return initial[0][0]\n"
    )
    problem = custom.load(tmp_path / "mine.py", custom.Options())
    taken, warnings = problem._custom, problem.describe().warnings
    assert (taken.on_error, taken.initial, taken.timeout) == ("skip", None, None)
    assert "own code uses it" in warnings[0] and "must be above 0" in warnings[1]


def test_the_samples_find_the_simulated_rates_and_designs_of_both_metals():
    fit = solve("custom", ROOT / "docs/samples/custom_epidemic.py", stop={"evaluations": 500})
    assert fit.solution["rates"] == pytest.approx([1.3, 0.4], rel=0.1)
    tubes = solve("custom", ROOT / "docs/samples/custom_cantilever.py", stop={"evaluations": 2000})
    assert {member["metal"] for member in tubes.solution["front"]} == {"steel", "aluminium"}


@pytest.mark.parametrize("algorithm", ["portfolio", "cmaes", "de"])
def test_a_thousand_genes(algorithm):
    problem = Custom(Reals(1000, -5, 5), lambda table: ((table - 3) ** 2).sum(axis=1), vectorised=True)
    result = solve("custom", problem, algorithm=algorithm, stop={"evaluations": 9000})
    assert result.objective < 0.7 * min(row["best"] for row in result.history if row["epoch"] == 0)
