"""Maps in regions."""

import time
from dataclasses import replace

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Region, Round, pieces_of
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.facility import Options, load
from skerry.problems.facility.search.divided import search as rounds
from skerry.problems.facility.search.divided.region import Outcome
from skerry.problems.facility.search.divided.seams import Piece
from skerry.problems.facility.search.methods import Guided, InRounds
from tests.problems.facility.cases import random_map
from tests.support import assert_repeats, assert_restores, solve

RULES = {"count": 30, "open": [1, 2], "shut": [3, 4]}


def map_problem(**options):
    customers, sites = random_map(1, 60, 300)
    return load(customers, Options(sites=sites, **options))


def one_round(search, whole, number):
    cut = search.cut(whole, Round(number))
    islands = [unpacked(Region, packed(region)).island(place) for place, region in enumerate(cut.regions)]
    for island in islands:
        island.evolve(Epoch(0, 1))
    return cut, search.join(whole, pieces_of(cut, islands))


@pytest.mark.parametrize("sourcing", ["none", "split", "single"])
@pytest.mark.parametrize("rules", [{}, RULES, {"max_count": 16}])
def test_each_round_keeps_the_rules_and_loses_nothing(sourcing, rules):
    problem = map_problem(capacity=sourcing, **rules)
    search = problem.search(problem.plan(Request("memetic", regions=3)))
    costs = [problem.answer(search.first_solution()).objective]
    whole = {}
    for number in range(2):
        _, joined = one_round(search, whole, number)
        whole = joined.whole
        answer = problem.answer(joined.best.solution)
        assert answer.feasible and answer.objective == pytest.approx(joined.best.score.cost)
        costs.append(answer.objective)
    assert costs[2] <= costs[1] < costs[0]
    assert costs[2] < 1.1 * answer.facts["lower_bound"]


def test_regions_overlap_and_trade_elites_and_the_run_repeats():
    settings = {"problem.count": 60, "divide.regions": 3, "stop.epochs": 6}
    result = assert_repeats("facility", "uniform:400", **settings)
    assert [phase["name"] for phase in result.phases] == ["setup", "regions", "merge", "global"]
    assert any(row["accepted"] for row in result.migrations)
    assert result.facts["proven_gap_percent"] < 0.1
    assert not solve("facility", "uniform:400", **settings, **{"divide.overlap": 0}).migrations


@pytest.mark.parametrize("capacity", [{}, {"capacity": "split", "site_capacity": 200}])
def test_sites_move_to_a_distant_town(monkeypatch, capacity):
    """The two towns are alike, but one starts with 14 of the 16 sites."""
    town = np.random.default_rng(0).random((2, 40))
    points = {"x": np.append(town[0], town[0] + 100), "y": np.tile(town[1], 2)}

    def lopsided(model):
        return rounds.Siting.of(model, np.isin(range(len(model.fixed)), [*range(14), 40, 41]))

    monkeypatch.setattr(rounds, "first_sites", lambda model: lopsided(model).is_open)
    monkeypatch.setattr(rounds, "first_allocation", lambda model: lopsided(model).allocation())
    result = solve("facility", points, problem={"count": 16, **capacity}, divide={"regions": 2})
    assert sum(site < 40 for site in result.solution["open"]) == 8


def test_a_divided_run_ends_at_its_bound():
    settings = {"problem.count": 10, "problem.rounding": "floor", "divide.regions": 2, "stop.seconds": 100}
    result = solve("facility", "uniform:60", **settings)
    assert (result.stop_reason, result.facts["lower_bound"]) == ("optimal", result.objective)


@pytest.mark.parametrize("sourcing", ["none", "split"])
def test_a_region_resumes(sourcing):
    assert_restores(map_problem(capacity=sourcing, **RULES), regions=3, interval=1, after=3)


def test_only_a_large_map_with_many_open_sites_is_divided_by_default():
    def planned(count, cpus=2):
        problem = load("uniform:2000x30000", Options(count=count))
        return problem.plan(Request("memetic", seconds=60, cpus=cpus))

    assert isinstance(planned(1000).method, InRounds) and planned(1000).regions == 2
    assert isinstance(planned(10).method, Guided) and planned(10).islands == 2
    # A region's islands share one CPU.
    assert (planned(1000, cpus=16).regions, planned(1000, cpus=16).islands) == (16, 1)
    assert (planned(300, cpus=16).regions, planned(300, cpus=16).islands) == (1, 16)


@pytest.mark.parametrize(
    "steps, gone, ends", [(2, 0.05, False), (2, 0.2, True), (1, 0.2, False), (2, 0.9, False)]
)
def test_a_timed_round_waits_for_its_time_and_its_work_and_leaves_no_scrap(steps, gone, ends):
    problem = map_problem(count=30)
    plan = problem.plan(Request("memetic", regions=2))
    cut = problem.search(plan).cut({}, Round(1, seconds=10 * plan.method.round_seconds))
    island = cut.regions[1].island(1)
    now = time.monotonic()
    island.evolve(Epoch(0, steps, deadline=now + 1000, started=now, share_before=gone, share_after=gone))
    assert (cut.time_share, island.status().converged) == (1, ends)


def test_a_round_that_is_dearer_by_rounding_still_hands_on_its_bound():
    problem = map_problem(capacity="split")
    search = problem.search(problem.plan(Request("memetic", regions=2)))
    _, first = one_round(search, {}, 0)
    whole = unpacked(rounds.Whole, first.whole)
    is_open, supply = whole.allocation
    piece = Piece(np.flatnonzero(is_open), supply._replace(shares=supply.shares * 1e-12))
    same = Piece(np.flatnonzero(is_open), supply)
    extra = replace(whole.pricing, bound=whole.pricing.bound + 1)
    joined = search.join(first.whole, [packed(Outcome(same, extra)), packed(Outcome(piece, None))])
    assert joined.best.score < first.best.score


@pytest.mark.parametrize(
    "instance, settings, words",
    [
        ("thesis", {}, "matrix cannot be divided"),
        (
            "uniform:9",
            {"problem.capacity": "split", "problem.site_capacity": 5, "divide.overlap": 1},
            "overlap",
        ),
    ],
)
def test_settings_that_do_not_apply_get_a_warning(instance, settings, words):
    result = solve("facility", instance, **settings, **{"divide.regions": 2, "stop.epochs": 1})
    assert any(words in warning for warning in result.facts["warnings"])
