"""One call for all that a candidate gives, and none for what is known."""

import csv
import math
import runpy
import threading
import time

import numpy as np
import pyarrow.parquet as pq
import pytest

from skerry import Bits, Choice, Custom, InputError, Integers, Permutation, Reals
from skerry.islands.contracts.calling import Spending
from skerry.islands.contracts.island import Epoch
from skerry.islands.ga.evaluator import Evaluator
from skerry.islands.ga.genome import NamedParts
from skerry.islands.ga.population import Population
from skerry.islands.support.errors import RunError
from skerry.problems.custom import Options, load
from skerry.problems.custom.evaluation.dispatch import Dispatcher
from skerry.problems.custom.instance import known_results
from tests.support import ROOT, solve

pytestmark = pytest.mark.usefixtures("without_preliminaries")
BOX = Reals(2, -1, 1)
QUIET = {"output.report": False}
MIXED = {"x": BOX, "seconds": Integers(1, 0, 3), "pick": Choice({"1,5": 1, "b": 0, "2": 2})}


def noting(cost):
    def noted(*sole, **parts):
        calls.append(repr([np.asarray(genes).tolist() for genes in (*sole, *parts.values())]))
        return cost(*sole, **parts)

    calls = []
    return noted, calls


def log_of(folder):
    return pq.read_table(folder / "calls.parquet").to_pylist()


@pytest.mark.parametrize("vectorised", [False, True])
def test_a_dict_gives_the_search_of_two_functions_and_its_outputs_are_logged(tmp_path, vectorised):
    def edges(x):
        return np.stack([0.5 - x[..., 0], x[..., 1] - 2], axis=-1)

    def both(x):
        return {"cost": x[..., 0], "violation": edges(x), "seconds": 2 * x[..., 1], "solver": "v1"}

    settings = {"stop.evaluations": 60, "algorithm": "de", **QUIET}
    apart = Custom(BOX, lambda x: x[..., 0], violation=edges, vectorised=vectorised)
    result = solve("custom", Custom(BOX, both, vectorised=vectorised), folder=tmp_path, **settings)
    assert result.solution == solve("custom", apart, **settings).solution and result.facts == {"violation": 0}
    rows = log_of(tmp_path)
    assert len(rows) == 59
    for row in rows:
        assert row["constraints"] == edges(np.array(row["genes"])).tolist()
        assert (row["seconds_"], row["solver"]) == (2 * row["genes"][1], "v1")


def test_outputs_of_any_kind_reach_the_log_also_from_a_call_that_failed(tmp_path):
    kinds = [
        {"cost": 1, "size": 1, "odd": 1, "path": tmp_path},
        {"cost": 2, "size": 0.5, "odd": [1], "mesh": np.eye(2), "empty": {}},
        {"cost": math.nan, "note": "diverged"},
        3,
    ]
    lock = threading.Lock()  # It cannot be pickled, so threads make the calls.
    problem = Custom(Integers(1, 0, 3), lambda x: lock and kinds[x[0]], on_error="skip")
    solve("custom", problem, folder=tmp_path, stop={"evaluations": 9}, **QUIET)
    rows = sorted(log_of(tmp_path), key=lambda row: row["genes"])
    assert [row["size"] for row in rows] == [1, 0.5, None, None]
    assert [row["odd"] for row in rows] == ["1", "[1]", None, None]
    assert (rows[0]["path"], rows[1]["mesh"]) == (str(tmp_path), [[1, 0], [0, 1]])
    assert rows[2]["note"] == "diverged" and "NaN" in rows[2]["error"]


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ({"price": 1}, r"with the key 'cost', but its keys are \['price'\]"),
        ({"cost": 1, "Violations": 2}, "Constraints go under 'violation'"),
        ({"cost": 1, "violation": None}, "None as its violation, which is not a finite"),
        ({"cost": 1, "equality": [-math.inf, 0]}, "as its equality, which is not a finite"),
        ({"cost": 1, "equality": [1, 2, 3]}, "3 equalities, but tolerance has 2"),
    ],
)
def test_faults_in_a_dict_are_named(returned, message):
    with pytest.raises(RunError, match=message):
        solve("custom", Custom(BOX, lambda x: returned, tolerance=[1, 1]), stop={"evaluations": 5})


def test_an_island_gets_the_signed_amounts_of_new_and_of_known_points():
    known = [{"genes": [0, 0], "cost": 7, "violation": -3, "equality": 1}]
    custom = Custom(
        BOX, lambda x: {"cost": 0, "violation": x[0], "equality": x[1]}, tolerance=0.25, known=known
    )
    evaluator = Evaluator(NamedParts(BOX), Dispatcher(custom, 0, 0, False, Spending(remembers=True)))
    evaluator.begin(Epoch(0, 1))
    queue = Population.unscored({"genes": np.array([[0.5, -1], [0, 0], [-1, 0.25], [0.5, -1]])})
    assert evaluator.score(queue, 0, 4) == 4 and evaluator.evaluations == 2
    assert evaluator.amounts.tolist() == [
        [0.5, -1.25, 0.75],
        [-3, 0.75, -1.25],
        [-1, 0, -0.5],
        [0.5, -1.25, 0.75],
    ]
    assert queue.violations.tolist() == [1.25, 0.75, 0, 1.25]


@pytest.mark.parametrize(
    ("genome", "settings", "points"),
    [
        (Integers(3, 0, 5), {"algorithm": "portfolio"}, 99),
        (Integers(3, 0, 5), {"algorithm": "cmaes", "stop.seconds": 900}, 99),
        (Bits(7), {"ga.scheme": "steady", "islands.count": 3}, 99),
        (Permutation(5), {"ga.mutation_rate": 0.0}, 99),
        (Permutation(3), {"islands.count": 3}, 6),
        (Integers(2, 1, 3), {}, 9),
    ],
    ids=str,
)
def test_only_the_final_check_repeats_a_point(genome, settings, points):
    cost, calls = noting(lambda x: x @ np.arange(len(x)))
    result = solve("custom", Custom(genome, cost), **{"stop.evaluations": 100}, **settings)
    assert len(set(calls)) == points and len(calls) == result.evaluations == points + 1
    assert result.stop_reason == ("evaluations" if points == 99 else "converged")


def test_with_a_repair_the_budget_still_counts_the_calls():
    cost, calls = noting(np.sum)
    problem = Custom(Integers(3, 0, 9), cost, repair=lambda x: x - x % 2)
    result = solve("custom", problem, algorithm="portfolio", stop={"evaluations": 100})
    assert result.evaluations == len(calls) == 100


def test_a_resumed_run_remembers_and_ends_as_an_unbroken_one(tmp_path):
    cost, calls = noting(np.sum)
    problem = Custom(Integers(3, 0, 5), cost)
    settings = {"stop.evaluations": 150, "algorithm": "portfolio", **QUIET}
    solve("custom", problem, folder=tmp_path, callback=lambda update: update.epoch == 2, **settings)
    (tmp_path / "checkpoint/calls.jsonl").unlink()
    resumed = solve("custom", problem, resume=tmp_path)
    asked = set(calls)
    assert len(asked) == 149 and len(calls) == 152  # Each ending and the resume have a check.
    calls.clear()
    assert resumed.solution == solve("custom", problem, **settings).solution and set(calls) == asked


def test_a_slow_call_is_not_made_again_even_without_a_budget():
    cost, calls = noting(lambda x: time.sleep(0.011) or x.sum())
    sizes = {"islands.count": 1, "islands.population": 6, "cluster.cpus": 1, "stop.epochs": 1}
    assert solve("custom", Custom(Bits(2), cost), **sizes).evaluations > 40 and len(calls) <= 4 + 1


@pytest.mark.parametrize("settings", [{}, {"algorithm": "portfolio"}, {"algorithm": "ga"}], ids=str)
def test_all_starting_points_are_scored_or_the_run_warns(settings):
    starts = np.random.default_rng(0).random((40, 2))
    cost, calls = noting(np.sum)
    problem = Custom(BOX, cost, initial=starts)
    assert not solve("custom", problem, stop={"evaluations": 41}, **settings).facts
    assert set(calls) == {repr([start]) for start in starts.tolist()}
    assert "too few" in solve("custom", problem, stop={"evaluations": 40}, **settings).facts["warnings"][0]


def mixed(x, seconds, pick):
    return {"cost": -(x @ x) - seconds[0] - pick, "violation": [x[0] - 0.5, -1], "note": pick}


def test_an_earlier_log_is_read_whole_and_none_of_its_points_is_asked_again(tmp_path):
    cost, calls = noting(mixed)
    settings = {"stop.evaluations": 40, **QUIET}
    first = solve("custom", Custom(MIXED, cost, maximise=True), folder=tmp_path, **settings)
    problem = Custom(MIXED, cost, maximise=True, known=tmp_path)
    known = known_results(problem)
    assert known.amounts.tolist() == [row["constraints"] for row in log_of(tmp_path)]
    assert solve("custom", problem, **settings).objective >= first.objective
    assert len(calls) == 80 and len(set(calls)) == 78
    assert load(problem, Options()).fingerprint() != first.fingerprint


def test_a_log_is_read_with_another_tolerance_and_whatever_its_names(tmp_path):
    def cost(mass, equality):
        return {"mass": 5 * mass[0], "seconds": -mass[0], "equality": equality[0], "violation": mass[0] - 2}

    genome = {"mass": Reals(1, 0, 1), "equality": Reals(1, -1, 1)}
    arguments = {"genome": genome, "cost": cost, "objectives": ["mass", "seconds"]}
    settings = {"stop.evaluations": 12, "output.calls": True, **QUIET}
    solve("custom", Custom(**arguments, tolerance=1), folder=tmp_path, **settings)
    arrays = [row | {"constraints": np.array(row["constraints"] * 2)} for row in log_of(tmp_path)]
    for form, copies in ((tmp_path, 1), (arrays, 2)):
        members, amounts, _ = known_results(Custom(**arguments, tolerance=0.25, known=form))
        mass, gap = members.genes.values()
        assert members.size == 11 and members.costs.tolist() == (mass * [5, -1]).tolist()
        assert amounts.tolist() == np.hstack([*[mass - 2] * copies, gap - 0.25, -gap - 0.25]).tolist()


def test_a_wrong_known_result_is_blamed_for_a_check_that_disagrees():
    problem = Custom(
        BOX, lambda x: {"cost": x @ x, "violation": 0.5 - x[0]}, known={"genes": [[0, 0]], "cost": [0]}
    )
    (warning,) = solve("custom", problem, stop={"evaluations": 4}).facts["warnings"]
    assert warning.startswith("known gives 0 for the answer, but a fresh call gave 0 with a violation of 0.5")


def test_a_table_of_ones_own_is_read_in_every_form(tmp_path):
    header = ["x[0]", "x[1]", "seconds", "pick", "cost", "violation"]
    rows = [
        [0.5, -1, 3, "1,5", 2.5, -1],
        [0, 0, 0, "2", 1, 0.25],
        [0, 9, 0, "b", 0, 0],
        [0, 1, 0, "b", None, 0],
    ]
    with (tmp_path / "own.csv").open("w", newline="") as file:
        commas = [[str(cell).replace(".", ",").replace("None", "") for cell in row] for row in rows]
        csv.writer(file, delimiter=";").writerows([header, *commas])
    records = [dict(zip(header, row, strict=True)) for row in rows]
    columns = {name: [record[name] for record in records] for name in header}
    arrays = [record | {"x": np.array([record["x[0]"], record["x[1]"]])} for record in records]
    texts = [record | {"x": str(record["x"])} for record in arrays]
    for form in (tmp_path / "own.csv", records, columns, arrays, texts, [records[:1], records]):
        members, _, warnings = known_results(Custom(MIXED, mixed, known=form))
        genes = {name: table.tolist() for name, table in members.genes.items()}
        assert genes == {"x": [[0.5, -1], [0, 0]], "seconds": [[3], [0]], "pick": [[0], [2]]}
        assert (members.costs.tolist(), members.violations.tolist()) == ([2.5, 1], [0, 0.25])
        assert warnings[0].startswith("1 known result(s) lie outside")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"known": [{"genes": [0, 0]}]}, "no column objective or cost, only genes"),
        ({"known": [{"x": [0, 0], "cost": 1}]}, r"no column genes or genes\[0\]"),
        ({"known": [{"genes": [0], "cost": 1}]}, "genes must hold 2"),
        ({"known": [{"genes": [0, 0], "cost": "low"}]}, "cost must be a number"),
        ({"known": [{"genes": [0, 0], "cost": 1}], "violation": sum}, "no column violation"),
        ({"known": [[0, 0, 1]]}, "must be a file, a data frame or a list of dicts"),
        ({"known": "missing.csv"}, "missing.csv"),
        ({"known": ROOT / "docs"}, "Resume that run with output.calls=true"),
        ({"tolerance": -1}, "tolerance must be a number of 0 or more"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Custom(BOX, sum, **arguments)


def test_a_known_front_is_kept_whole():
    known = [{"genes": [x, 0], "a": x, "b": x} for x in np.linspace(-1, 1, 60)]
    problem = Custom(
        BOX,
        lambda x: (x[0] + abs(x[1]), x[0] - abs(x[1])),
        objectives=["a", "b"],
        maximise=[False, True],
        known=known,
    )
    result = solve("custom", problem, stop={"evaluations": 5})
    front = [member["genes"] for member in result.solution["front"]]
    assert all(row["genes"] in front for row in known) and "warnings" not in result.facts


def test_the_sample_runs_its_program_and_survives_its_failures(tmp_path):
    sample = ROOT / "docs/samples/custom_simulator.py"
    problem = runpy.run_path(str(sample))["problem"](cells=6)
    with pytest.raises(RuntimeError, match="no convergence"):
        problem.cost([20], [6, 6])
    # A fin of even thickness has a closed form.
    decay = math.sqrt(2 * 25 / (200 * 0.001))
    tip_rise = 8 / (200 * 0.05 * 0.001 * decay * math.sinh(decay * 0.08))
    assert problem.cost([80], [1, 1])["tip_rise"] == pytest.approx(tip_rise, rel=0.02)
    settings = {"problem.parameters": {"cells": 6}, "stop.evaluations": 30, "cluster.cpus": 1, **QUIET}
    result = solve("custom", sample, folder=tmp_path, **settings)
    rows = log_of(tmp_path)
    failed = [row for row in rows if row["error"]]
    assert len(rows) == 29 and result.facts["failed_evaluations"] == len(failed)
    assert result.feasible and result.objective == min(
        row["objective"] for row in rows if row["violation"] == 0
    )
    assert all(bool(row["error"]) == (row["tip_rise"] is None) for row in rows)
