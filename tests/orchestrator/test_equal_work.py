"""`stop.evaluations` and `output.population`, which every problem has."""

import itertools

import pyarrow.parquet as pq
import pytest

import skerry
from tests.orchestrator.support import CITIES, DIVIDED, outcome_of
from tests.support import solve

SMALL = {"islands.count": 2, "islands.population": 8}
QUIET = {"output.report": False}
STORED = {"output.population": True, "stop.epochs": 2, "migration.interval": 2, **SMALL, **QUIET}


def population(folder):
    return pq.read_table(folder / "population.parquet").to_pylist()


@pytest.mark.parametrize("budget", [100, 3000])
def test_the_limit_is_passed_by_less_than_a_generation_of_each_island(budget):
    result = solve("facility", algorithm="ga", **SMALL, **{"stop.evaluations": budget})
    assert result.stop_reason == "evaluations" and "warnings" not in result.facts
    assert budget <= result.evaluations < budget + 2 * 8


def test_the_limit_only_ends_the_search_of_a_ga():
    counted = solve("facility", algorithm="ga", **SMALL, **{"stop.epochs": 3})
    limited = solve("facility", algorithm="ga", **SMALL, **{"stop.evaluations": counted.evaluations})
    assert outcome_of(limited) == outcome_of(counted)


def test_a_higher_limit_extends_a_run(tmp_path):
    solve("facility", algorithm="ga", folder=tmp_path, **SMALL, **QUIET, **{"stop.evaluations": 100})
    assert 400 <= solve("facility", resume=tmp_path, **{"stop.evaluations": 400}).evaluations < 416


@pytest.mark.parametrize(
    ("problem", "instance", "settings"),
    [
        ("tsp", CITIES, DIVIDED),
        ("tsp", CITIES, DIVIDED | {"algorithm": "genitor"}),
        ("vrp", "uniform:120", DIVIDED),
    ],
)
def test_the_phases_of_a_divided_run_share_the_limit(problem, instance, settings):
    budget = solve(problem, instance, **settings, **{"stop.epochs": 8}).evaluations // 3
    first, second = (
        solve(problem, instance, **settings, **{"stop.evaluations": budget, "cluster.cpus": cpus})
        for cpus in (1, 2)
    )
    assert first.stop_reason == "evaluations" and first.feasible
    assert budget <= first.evaluations < 1.3 * budget
    assert "global" in {row["phase"] for row in first.history}
    assert outcome_of(first) == outcome_of(second)


@pytest.mark.parametrize(
    "problem",
    ["bars", "centres", "custom", "facility", "nesting", "neural", "rectangles", "tsp", "tsptw", "vrp"],
)
def test_every_problem_keeps_to_a_limit_and_stores_its_last_members(problem, tmp_path):
    instance = {"tsp": "uniform:60"}.get(problem)
    result = solve(
        problem,
        instance,
        folder=tmp_path,
        **STORED | {"stop.epochs": 50, "stop.evaluations": 30, "divide.regions": 1},
    )
    assert result.stop_reason in ("evaluations", "optimal", "converged")
    rows = population(tmp_path)
    last_phase = [row for row in result.history if row["phase"] == result.history[-1]["phase"]]
    assert {row["island"] for row in rows} == {row["island"] for row in last_phase}
    assert result.solution.keys() <= rows[0].keys()
    sign = -1 if result.maximise else 1
    assert all(sign * (row["objective"] - result.objective) > -1e-6 for row in rows if row["feasible"])


@pytest.mark.parametrize("algorithm", ["eax", "genitor"])
def test_the_stored_tours_have_their_lengths_in_the_users_numbering(algorithm, tmp_path):
    points = [(city * 37 % 61, city * city % 59) for city in range(50)]
    solve("tsp", points, algorithm=algorithm, folder=tmp_path, **STORED | {"divide.regions": 1})
    rows = population(tmp_path)
    assert len(rows) >= 8 and len({tuple(row["order"]) for row in rows}) > 1
    for row in rows:
        legs = itertools.pairwise(complex(*points[city]) for city in [*row["order"], row["order"][0]])
        assert row["objective"] == pytest.approx(sum(abs(a - b) for a, b in legs))


def test_genes_are_stored_without_a_further_call_and_also_for_a_finished_run(tmp_path):
    calls = []

    def ones(bits):
        calls.append(None)
        return bits.sum()

    problem = skerry.Custom(skerry.Bits(30), ones, maximise=True)
    result = solve("custom", problem, folder=tmp_path / "a", **STORED)
    rows = population(tmp_path / "a")
    assert len(calls) <= result.evaluations and len(rows) == 16
    assert all(row["objective"] == sum(row["genes"]) for row in rows)
    solve("custom", folder=tmp_path / "b", **STORED | {"output.population": False})
    assert not (tmp_path / "b/population.parquet").exists()
    solve("custom", resume=tmp_path / "b", output={"population": True})
    assert len(population(tmp_path / "b")) == 16


def test_the_members_of_a_front_have_all_their_objectives(tmp_path):
    problem = skerry.Custom(skerry.Reals(2, 0, 1), lambda x: (x[0], 1 - x[0] + x[1]), objectives=["a", "b"])
    solve("custom", problem, folder=tmp_path, **STORED)
    rows = population(tmp_path)
    assert len(rows) == 16
    assert all(row["objectives"] == [x, 1 - x + y] for row in rows for x, y in [row["genes"]])


def test_a_run_that_ends_in_regions_stores_its_answer(tmp_path):
    result = solve("vrp", "uniform:120", folder=tmp_path, **STORED | DIVIDED)
    (row,) = population(tmp_path)
    assert (row["island"], row["objective"]) == (None, result.objective)
