"""The search for fleets that carry nothing but pairs."""

import functools
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Round
from skerry.islands.support.rng import new_rng
from skerry.orchestrator.run.ahead import warm_ups_of
from skerry.problems.vrp.checking import drive
from skerry.problems.vrp.instance import Instance, VehicleType
from skerry.problems.vrp.problem import FleetProblem
from skerry.problems.vrp.rules import Breaks, Rules
from skerry.problems.vrp.search.building import build_model, node_rows
from skerry.problems.vrp.search.paired.search import PairSearch, has_only_pairs
from tests.problems.vrp.fleets import island_of, solved
from tests.support import assert_restores


def courier(pairs, seed, vehicles, *, matrix=False, end=0, width=120):
    """Rows 0 and 1 are depots, and each sender's row is followed by its receiver's."""
    rng = np.random.default_rng(seed)
    size = 2 + 2 * pairs
    opens = np.sort(rng.integers(20, 200, (1 + pairs, 2))).ravel().astype(float)
    closes = opens + width
    opens[:2] = 0
    closes[:2] = 400
    pickups = np.zeros((size, 1))
    pickups[2::2, 0] = rng.integers(1, 6, pairs)
    distances = None
    times = None
    if matrix:
        distances, times = rng.integers(1, 40, (2, size, size)) * (1 - np.eye(size))
    return Instance(
        source="test",
        names=[f"s{row}" for row in range(size)],
        depots=[0, 1],
        fleet=[VehicleType("van", vehicles, (7,), 0, end, fixed_cost=15, distance_cost=2)],
        demands=np.zeros((size, 1)),
        opens=opens,
        closes=closes,
        service=rng.integers(0, 8, size).astype(float),
        prizes=np.full(size, math.inf),
        points=None if matrix else rng.random((size, 2)) * 40,
        distances=distances,
        times=times,
        rules=Rules(pickups=pickups, receivers={row: row + 1 for row in range(2, size, 2)}),
    )


def is_paired(instance):
    return has_only_pairs(build_model(instance, node_rows(instance)))


SHAPES = [{}, {"matrix": True}, {"end": 1}, {"end": None, "matrix": True}]


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_three_pairs_get_their_best_plan(shape):
    instance = courier(3, 1, 2, **shape)

    @functools.cache
    def best_route(senders):
        orders = itertools.permutations([*senders, *(sender + 1 for sender in senders)])
        in_order = (
            rows for rows in orders if all(rows.index(each) < rows.index(each + 1) for each in senders)
        )
        trips = [drive(instance, 0, rows) for rows in in_order]
        return min((trip.cost for trip in trips if not trip.violations), default=math.inf)

    plans = [[(2, 4, 6)], [(2,), (4, 6)], [(4,), (2, 6)], [(6,), (2, 4)]]
    answer = solved(FleetProblem(instance), 20)
    assert is_paired(instance) and answer.feasible
    assert answer.objective == pytest.approx(min(sum(map(best_route, plan)) for plan in plans))


@pytest.mark.parametrize("vehicles", [2, 30])
@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_its_own_routes_pass_the_check_before_they_are_decoded(shape, vehicles):
    problem = FleetProblem(courier(30, 2, vehicles, width=40, **shape))
    island = island_of(problem)
    search = PairSearch(island.model, island.tuning, np.zeros(len(island.model.nodes)))
    tour = island.start.copy()
    rng = new_rng(0)
    costs = set()
    for share in (0.0, 0.5, 1.0):
        best = search.anneal(rng, tour, 100, 5.0, share, True)
        for each in (tour, best):
            answer = problem.answer(each.arrays())
            assert "faults" not in answer.facts and sorted(each.stops) == sorted(island.start.stops)
            assert 0 < answer.facts["vehicles"] <= vehicles
            costs.add(answer.objective)
    assert len(costs) > 2


def test_a_fleet_that_is_just_large_enough_serves_every_pair():
    """The windows lie round the times of six hidden routes, which never wait."""
    instance = courier(60, 2, 6)
    times = np.zeros(instance.size)
    for rows in np.split(instance.stops, 6):
        legs = np.linalg.norm(np.diff(instance.points[[0, *rows]], axis=0), axis=1)
        times[rows] = np.cumsum(legs + instance.service[[0, *rows[:-1]]])
    closes = times + 3
    closes[:2] = 1000
    problem = FleetProblem(replace(instance, opens=np.maximum(times - 3, 0), closes=closes))
    assert not problem.answer(island_of(problem).start.arrays()).feasible
    assert solved(problem, 100).feasible


def test_the_prices_of_pairs_survive_a_restore():
    assert_restores(FleetProblem(courier(20, 4, 2, width=30)), regions=1, interval=2, population=1)


@pytest.mark.parametrize(
    "terms",
    [
        {"time_cost": 1},
        {"reloads": 1},
        {"max_duration": 200},
        {"max_distance": 200},
        {"max_stops": 4},
        {"breaks": Breaks(5, after=50)},
        {"distance_cost": 0},
    ],
    ids=str,
)
def test_a_vehicle_with_another_rule_gets_the_general_search(terms):
    instance = courier(4, 0, 2)
    assert not is_paired(replace(instance, fleet=[replace(instance.fleet[0], **terms)]))


def test_stops_with_another_rule_get_the_general_search():
    instance = courier(4, 0, 2)
    at_last_stop = np.arange(instance.size) == 9
    changes = [
        {"receivers": {2: 3}},
        {"releases": 5.0 * at_last_stop},
        {"windows": {2: ((0, 10), (20, 300))}},
        {"skills": {2: frozenset({"lift"})}},
        {"pickups": instance.rules.pickups + at_last_stop[:, None]},
        {"depot_capacities": {0: (5,)}},
    ]
    others = [replace(instance, rules=replace(instance.rules, **change)) for change in changes]
    others.append(replace(instance, demands=1.0 * at_last_stop[:, None]))
    others.append(replace(instance, prizes=np.full(instance.size, 9.0)))
    others.append(replace(instance, fleet=[*instance.fleet, replace(instance.fleet[0], capacity=(9,))]))
    assert not any(map(is_paired, others))


def test_pairs_are_warmed_up_with_pairs_and_divided_late():
    problem = FleetProblem(replace(courier(200, 0, 50), service=np.full(402, 20.0)))
    assert is_paired(problem.warm_up_problem().instance)
    plans = [problem.plan(Request("memetic", seconds=seconds, cpus=2)) for seconds in (3, 200)]
    assert [plan.regions for plan in plans] == [2, 1]


def regions_of(problem, count):
    return problem.search(problem.plan(Request("memetic", regions=count))).cut({}, Round(0)).regions


def test_pairs_that_only_their_regions_search_quickly_are_warmed_up_for_both_searches():
    instance = courier(760, 0, 300)
    tiny = FleetProblem(instance).warm_up_problem()
    assert not is_paired(instance) and not is_paired(tiny.instance)
    assert any(has_only_pairs(region.subproblem.model) for region in regions_of(tiny, 2))


def test_a_region_without_a_vehicle_needs_no_other_search():
    regions = regions_of(FleetProblem(courier(40, 0, 1, width=20)), 8)
    region = next(each for each in regions if not each.subproblem.model.vehicles["count"][0])
    assert has_only_pairs(region.subproblem.model)
    island = region.island(0)
    island.evolve(Epoch(0, 2))
    assert island.status().best[:2] == (len(region.start.stops) / 2, 0)


def test_the_search_for_pairs_is_compiled_ahead():
    assert any(is_paired(warm_up.problem.instance) for warm_up in warm_ups_of("vrp"))


def test_the_first_plan_leaves_no_pair_out_to_learn_its_price():
    """It is the answer if the time is gone before the search starts."""
    problem = FleetProblem(courier(50, 1, 12, width=60))
    assert problem.answer(island_of(problem).start.arrays()).feasible
