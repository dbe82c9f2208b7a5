"""Maps with many centres, which are divided, and maps with very many customers, which are summarised."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from skerry import InputError
from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Round, pieces_of
from skerry.islands.support.storing import viewed
from skerry.problems.centres import Options, load
from skerry.problems.centres.search import sizing
from skerry.problems.centres.search.cells import cells_of
from skerry.problems.centres.search.divided.search import Whole
from skerry.problems.centres.search.median import Customers
from skerry.problems.centres.search.methods import InRounds, Summarised
from skerry.problems.centres.search.supply import Supply
from skerry.problems.common.geometry import Surface, nearest
from skerry.problems.location import tables
from tests.orchestrator.support import outcome_of
from tests.support import assert_repeats, assert_restores, solve

DIVIDED = {"problem.count": 30, "divide.regions": 3, "migration.interval": 1, "output.report": False}


def searching(problem, **request):
    return problem.search(problem.plan(Request("memetic", **request)))


def evolved(cut, epochs=2):
    islands = [region.island(number) for number, region in enumerate(cut.regions)]
    for number in range(epochs):
        for island in islands:
            island.evolve(Epoch(number, 1))
    return islands


@pytest.mark.parametrize("geographic", [False, True])
def test_cells_keep_the_demand_and_its_centre_of_gravity(geographic):
    generator = np.random.default_rng(0)
    surface = Surface(geographic)
    vectors = surface.vectors(generator.normal(size=(2000, 2)))
    demand = generator.integers(4, size=2000).astype(float)
    summary, cells = cells_of(Customers(vectors, demand, surface.radius), 50)
    assert summary.demand == pytest.approx(np.bincount(cells, demand)) and len(summary.demand) == 50
    assert summary.demand @ summary.vectors == pytest.approx(demand @ vectors, rel=1e-3)
    costs = np.bincount(cells, demand * surface.distances(vectors, summary.vectors[cells]))
    assert costs.max() < 2 * costs.mean()


def test_there_are_no_more_cells_than_places():
    vectors = np.repeat([[0.1, 0.7, 0], [0.3, 0.7, 0]], 9, axis=0)
    assert cells_of(Customers(vectors, np.full(18, 0.1), 0.0), 5).of_customers.tolist() == [0] * 9 + [1] * 9


@pytest.mark.parametrize(
    ("customers", "options", "method"),
    [
        (654, {"count": 50}, type(None)),
        (3000, {"count": 300}, InRounds),
        (12_000, {"count": 60}, InRounds),
        (40_000, {"count": 10}, Summarised),
        (40_000, {"count": 10, "capacity": 5000}, type(None)),
        (600_000, {"count": 20, "capacity": 40_000}, InRounds),
    ],
)
def test_the_default_suits_the_map_and_uses_every_cpu(customers, options, method):
    plan = load(f"uniform:{customers}", Options(**options)).plan(Request("memetic", seconds=60, cpus=8))
    assert isinstance(plan.method, method)
    if plan.regions == 1:
        assert plan.islands == 8
    else:
        # A region's islands would share one CPU.
        assert plan.regions >= 6 and plan.islands == 1


def test_what_cannot_be_divided_or_left_whole_is_refused():
    with pytest.raises(InputError, match="more than the 2 centre"):
        solve("centres", **{"divide.regions": 3})
    with pytest.raises(InputError, match=r"leave divide.regions unset"):
        load("uniform:5000", Options(count=2500, capacity=3)).plan(Request("memetic", regions=1))


@pytest.mark.parametrize("capacity", [None, 21])
def test_a_divided_run_repeats_resumes_and_nears_the_undivided(capacity, tmp_path):
    settings = DIVIDED | {"problem.capacity": capacity, "problem.handling": 1e5, "stop.epochs": 6}
    result = assert_repeats("centres", "uniform:600", **settings)
    assert result.feasible and {row["phase"] for row in result.history} == {"regions", "global"}
    assert result.history[-1]["best"] == pytest.approx(result.objective, rel=0.01)
    assert any(migrant["accepted"] for migrant in result.migrations) == (capacity is None)
    solve("centres", "uniform:600", folder=tmp_path, callback=lambda update: update.epoch >= 3, **settings)
    assert outcome_of(solve("centres", resume=tmp_path)) == outcome_of(result)
    whole = solve("centres", "uniform:600", **settings | {"divide.regions": 1, "islands.count": 1})
    assert result.objective - 6e7 < 1.03 * (whole.objective - 6e7)


def test_a_regions_island_restores():
    assert_restores(load("clustered:600", Options(count=30)), regions=2, interval=1)


def test_a_run_without_a_stop_rule_converges():
    assert solve("centres", "uniform:100", **DIVIDED | {"divide.regions": 2}).stop_reason == "converged"


def test_elites_become_the_neighbours_pinned_centres_and_the_scores_add_up():
    problem = load("uniform:1500", Options(count=60))
    search = searching(problem, regions=2)
    cut = search.cut({}, Round(0))
    sender, receiver = islands = evolved(cut)
    elites = sender.border_elites(1)
    assert 0 < len(elites["elites"][0]) < 30
    assert receiver.immigrate(dict(elites), "worst") == [True]
    assert receiver.immigrate(dict(elites), "worst") == [False]
    sender.immigrate(receiver.border_elites(0), "worst")
    receiver.evolve(Epoch(2, 1))
    supply = receiver.windows.supply
    assert supply.centres[supply.movable :].tolist() == elites["elites"][0].tolist()
    assert receiver.windows.costs.tolist() == supply.costs().tolist()
    joined = search.join({}, pieces_of(cut, islands)).best
    assert joined.score.cost == pytest.approx(problem.answer(joined.solution).objective)
    assert joined.score.cost == pytest.approx(sum(each.handed_on_score().cost for each in islands), rel=0.01)


def test_a_regions_work_in_an_epoch_follows_its_centres_without_a_step():
    problem = load("uniform:300", Options(count=44))
    plan = replace(problem.plan(Request("memetic", regions=2)), tuning={"windows.centres": 10})
    for number, region in enumerate(problem.search(plan).cut({}, Round(0)).regions):
        island = region.island(number)
        island.evolve(Epoch(0, 10))
        assert island.status().evaluations == pytest.approx(len(region.centres), abs=1)


def test_of_two_neighbours_only_one_counts_on_the_others_centres_in_an_epoch():
    islands = evolved(
        searching(load("uniform:300", Options(count=30)), regions=2).cut({}, Round(0)), epochs=0
    )
    turns = []
    for number in range(2):
        for island in islands:
            island.evolve(Epoch(number, 1))
        turns.append([len(island.windows.barred) == 0 for island in islands])
    assert sorted(turns) == [[False, True], [True, False]]


@pytest.mark.parametrize("capacity", [None, 200])
def test_the_merge_moves_centres_to_the_region_that_needs_them(capacity):
    """Two like towns lie far apart, and one has all but four of the centres. Each is one region."""
    town = np.random.default_rng(1).random((300, 2))
    places = np.vstack([town, town + 100])
    problem = load({"x": places[:, 0], "y": places[:, 1]}, Options(count=20, capacity=capacity))
    search = searching(problem, regions=2, overlap=0.0)
    vectors = Surface(False).vectors(places)
    centres = vectors[np.r_[:16, 300:304]]
    start = Supply(Customers(vectors, np.ones(600), 0.0), centres, nearest(centres, vectors).astype(np.int32))
    whole = viewed(Whole(centres, start.assignment, start.costs(), start.loads()))
    cut = search.cut(whole, Round(1))
    joined = search.join(whole, pieces_of(cut, evolved(cut, epochs=0))).best
    assert np.count_nonzero(joined.solution["centres"][:, 0] > 50) > 4
    assert problem.answer(joined.solution).feasible


@pytest.mark.parametrize("seed", range(5))
def test_large_centres_reach_the_customers_that_only_they_can_serve(seed):
    places = np.random.default_rng(2).random((240, 2))
    customers = {"x": places[:, 0], "y": places[:, 1], "demand": [9] * 6 + [1] * 234}
    settings = {"problem.capacity": [10] * 8 + [4] * 72, "tuning.windows.capacitated_centres": 8}
    result = solve("centres", customers, seed=seed, **settings, **{"divide.regions": 2, "stop.epochs": 6})
    assert result.feasible


def test_a_window_with_many_customers_is_searched_through_their_cells():
    problem = load("clustered:3000", Options(count=12))
    costs = []
    for tuning in ({"windows.trials": 0}, {"windows.cells": 10}):
        plan = problem.plan(Request("memetic", regions=2))
        search = problem.search(replace(plan, tuning=tuning))
        cut = search.cut({}, Round(0))
        costs.append(search.join({}, pieces_of(cut, evolved(cut, epochs=3))).best.score.cost)
    assert costs[1] < 0.99 * costs[0]


def test_islands_on_a_summary_price_their_best_on_the_real_customers(monkeypatch):
    settings = {"problem.count": 5, "problem.handling": 9, "stop.epochs": 4, "islands.count": 2}
    plain = solve("centres", "clustered:2000", **settings)
    monkeypatch.setattr(sizing, "_LEAST_CELLS", 300)
    problem = load("clustered:2000", Options(count=5))
    assert problem.plan(Request("memetic")).method == Summarised(300)
    assert_restores(problem)
    result = assert_repeats("centres", "clustered:2000", **settings)
    assert min(row["best"] for row in result.history) == pytest.approx(result.objective, rel=1e-12)
    assert result.objective == pytest.approx(plain.objective, rel=1e-4)


def test_a_long_table_says_what_a_short_one_does(tmp_path, monkeypatch):
    columns = {"name": ["=1+1", 'a "b", c', "Двор"], "cost": np.array([0.1, np.nan, 3]), "count": [1, 2, 3]}
    tables.table_export("short.csv", lambda: columns)(tmp_path)
    monkeypatch.setattr(tables, "_MOST_ROUNDED_ROWS", 2)
    tables.table_export("long.csv", lambda: columns)(tmp_path)
    short, long = ((tmp_path / name).read_text(encoding="utf-8") for name in ("short.csv", "long.csv"))
    assert short != long
    assert list(csv.reader(short.splitlines())) == list(csv.reader(long.splitlines()))
