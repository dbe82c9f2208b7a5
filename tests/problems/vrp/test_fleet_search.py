import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request, most_actors
from skerry.islands.contracts.regions import Round, best_island, pieces_of
from skerry.islands.support.rng import new_rng
from skerry.islands.support.storing import unpacked
from skerry.problems.vrp import Options, load
from skerry.problems.vrp.checking import drive
from skerry.problems.vrp.problem import FleetProblem
from skerry.problems.vrp.reading.generators import generate
from skerry.problems.vrp.search.building import build_model, node_rows
from skerry.problems.vrp.search.crossover import best_of_both, exchange_routes
from skerry.problems.vrp.search.divided.seams import Seam, united
from skerry.problems.vrp.search.divided.subproblem import Subproblem
from skerry.problems.vrp.search.encoding import Tour, score_of, tour_of
from skerry.problems.vrp.search.filling import filled_tour
from tests.problems.vrp.fleets import (
    by_enumeration,
    island_of,
    plain_cost,
    plain_objective,
    random_instance,
    solved,
)
from tests.support import assert_repeats, assert_restores, run_command, solve

RULES = [
    {"windows": False},
    {},
    {"prizes": True},
    {"matrix": True},
    {"matrix": True, "windows": False, "prizes": True},
    {"skills": True, "windows": False},
    {"skills": True, "matrix": True, "prizes": True},
]


@pytest.mark.parametrize("matrix", [False, True])
def test_the_check_agrees_with_a_plain_drive(matrix):
    instance, outcomes = random_instance(6, 1, matrix=matrix), set()
    for kind, stops in itertools.product(instance.kinds, itertools.permutations(range(2, 8), 3)):
        trip = drive(instance, kind.first, stops)
        cost = math.inf if trip.violations else trip.cost
        assert cost == pytest.approx(plain_cost(instance, kind.terms, stops))
        outcomes |= {violation.name for violation in trip.violations} or {"fine"}
    assert outcomes >= {"fine", "window", "capacity", "max duration"}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rules", RULES, ids=str)
def test_small_instances_reach_the_optimum(rules, seed):
    instance = random_instance(6, seed, count=1, **rules)
    answer, (missing, cost) = solved(FleetProblem(instance), 200), by_enumeration(instance)
    assert (len(answer.facts.get("left_out", [])), answer.objective) == (missing, pytest.approx(cost))


@pytest.mark.parametrize("count", [3, 20])
@pytest.mark.parametrize("rules", RULES, ids=str)
def test_every_state_is_feasible_and_costs_what_the_search_thinks(rules, count):
    instance = random_instance(60, 4, count=count, **rules)
    problem = FleetProblem(instance)
    island = island_of(problem)
    for _ in range(12):
        island.annealer.run_batch(island.cooling(1000), 0.0)
        running = island.annealer.score
        island.annealer.pause()
        answer = problem.answer(island.annealer.current.arrays())
        assert running.cost == pytest.approx(answer.objective)
        assert running.violation == np.isinf(instance.prizes[answer.solution["left_out"]]).sum()
        assert plain_objective(instance, answer.solution) == pytest.approx(answer.objective)


def test_a_fleet_that_is_just_large_enough_serves_everyone():
    rng = np.random.default_rng(0)
    cuts = np.sort([rng.choice(np.arange(1, 100), 4, replace=False) for _ in range(8)])
    demands = [0, *rng.permutation(np.diff(cuts, prepend=0, append=100).ravel())]
    stops = {"x": rng.random(41) * 1000, "y": rng.random(41) * 1000, "demand": demands}
    assert solved(load(stops, Options(vehicles=8, capacity=101)), 100).feasible


def test_far_villages_are_served_by_full_vehicles_from_the_start():
    """Each village fills one vehicle and a half, and has more stops than a stop has neighbours."""
    rng = np.random.default_rng(0)
    villages = np.repeat([[10_000 + 200 * (number // 2), 200 * (number % 2)] for number in range(16)], 75, 0)
    x, y = np.vstack([[0, 0], villages + 20 * rng.random(villages.shape)]).T
    problem = load({"x": x, "y": y, "demand": [0, *[1] * len(villages)]}, Options(capacity=50))
    answer = problem.answer(problem.search(problem.plan(Request("memetic"))).first_solution())
    assert answer.feasible and answer.facts["vehicles"] == 24


@pytest.mark.parametrize("matrix", [False, True])
def test_filling_lists_every_stop_once_within_the_capacity_of_its_kind(matrix):
    instance = random_instance(200, 2, windows=False, matrix=matrix)
    model = build_model(instance, node_rows(instance))
    kinds = np.r_[[-1] * model.first_stop, np.arange(200) % 5 - 1]
    tour, demands = filled_tour(model, kinds), instance.demands[node_rows(instance)]
    assert sorted(tour.stops) == list(range(model.first_stop, len(kinds)))
    assert sum(len(stops) for _, stops in tour.routes()) == 160
    for kind, stops in tour.routes():
        assert (kinds[stops] == kind).all()
        assert (demands[stops].sum(axis=0) <= instance.kinds[kind].terms.capacity).all()


def test_a_far_group_of_optional_stops_is_served_if_it_pays_together():
    def served(prize):
        stops = {"x": [0, *[100] * 6], "y": [0, *range(6)], "prize": [None, *[prize] * 6]}
        return solved(load(stops, Options())).facts["stops"]

    assert (served(30), served(40)) == (0, 6)


def test_stops_at_one_address_are_shared_among_full_vehicles():
    stops = {"x": [0, *[3] * 90], "y": [0, *[4] * 90], "demand": [0, *[0.1] * 90]}
    assert solved(load(stops, Options(capacity=0.3)), 5).objective == 300


def test_a_huge_marker_for_closed_roads_spoils_nothing():
    points = np.random.default_rng(2).random((50, 2)) * 100
    times = np.hypot(*(axis[:, None] - axis for axis in points.T))
    is_closed = times > 30
    is_closed[0] = is_closed[:, 0] = False
    stops = {"name": [f"s{stop}" for stop in range(50)], "demand": [0, *[1] * 49]}
    costs = [
        solved(load(stops, Options(capacity=10, matrix=np.where(is_closed, marker, times))), 100).objective
        for marker in (1000, 1e9, 1e14, np.inf)
    ]
    assert max(costs) <= 1.01 * min(costs)


def test_partition_crossover_takes_the_cheaper_side_of_each_part():
    stops = {"x": [0, 1, 2, 3, -1, -2, -3], "y": [0, 1, 1, 1, 1, 1, 1]}
    model = island_of(load(stops, Options())).model
    west, east = np.split(model.first_stop + np.argsort(model.nodes["x"][model.first_stop :]), 2)
    everyone, mixed = np.concatenate([west, east]), [1, 0, 2]
    first, second, best = (
        tour_of([(0, a), (0, b)], everyone)
        for a, b in [(west[mixed], east), (west, east[mixed]), (west, east)]
    )
    assert score_of(model, best_of_both(model, first, second)) == pytest.approx(score_of(model, best))
    assert score_of(model, best) < min(score_of(model, first), score_of(model, second))


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_children_keep_every_rule(rules):
    problem = FleetProblem(random_instance(40, 2, count=4, **rules))
    islands = [island_of(problem, seed=seed) for seed in range(2)]
    for island in islands:
        island.evolve(Epoch(0, 2))
    model, parents = islands[0].model, [Tour.of(island.best()) for island in islands]
    for child in (
        exchange_routes(new_rng(0), model, *parents, islands[0].tuning),
        best_of_both(model, *parents),
    ):
        answer = problem.answer(child.arrays())
        assert plain_objective(problem.instance, answer.solution) == pytest.approx(answer.objective)


@pytest.mark.parametrize("regions", [1, 3])
def test_a_run_repeats_and_survives_a_restore(regions):
    assert assert_repeats("vrp", "windows:60", divide={"regions": regions}, stop={"epochs": 5}).feasible
    assert_restores(
        FleetProblem(random_instance(40, 0, count=3)),
        regions=regions,
        interval=15,
        before=2,
        after=3,
        population=1,
    )


@pytest.mark.parametrize("count", [4, 30])
@pytest.mark.parametrize("rules", RULES, ids=str)
def test_rounds_keep_every_rule_and_share_the_fleet(rules, count):
    instance = random_instance(120, 3, count=count, **rules)
    problem = FleetProblem(instance)
    search = problem.search(problem.plan(Request("memetic", regions=3, islands=2, interval=1)))
    whole = {}
    for number in range(3):
        cut = search.cut(whole, Round(number))
        assert (
            sum(region.subproblem.model.vehicles["count"] for region in cut.regions).tolist() == [count] * 4
        )
        islands = [region.island(2 * place) for place, region in enumerate(cut.regions)]
        for island in islands:
            island.evolve(Epoch(0, 1))
        best, whole, *_ = search.join(whole, pieces_of(cut, islands))
        objective = plain_objective(instance, problem.answer(best.solution).solution)
        assert objective == pytest.approx(best.score.cost)


def test_the_island_that_hands_on_the_cheapest_routes_speaks_for_its_region():
    """A warm round hands on the current solution, so the best one does not count."""
    problem = load("uniform:120", Options())
    search = problem.search(problem.plan(Request("memetic", regions=2, interval=1)))
    region = search.cut({}, Round(0)).regions[0]
    strayed = region.island(0)
    steady = region.island(1)
    stops = strayed.annealer.current.stops
    strayed.annealer.move_to(Tour(stops, np.zeros(len(stops), np.int32)))  # A route for each stop.
    assert strayed.status().best == steady.status().best
    assert best_island([strayed, steady]) is steady


def test_dividing_loses_little_against_one_island():
    whole = solved(load("uniform:300", Options()), 60)
    divided = solve("vrp", "uniform:300", divide={"regions": 3}, stop={"epochs": 28})
    assert {row["phase"] for row in divided.history} == {"regions", "global"}
    assert divided.objective <= 1.01 * whole.objective


ELASTIC = {"elastic.route_size": 5, "elastic.most_overload": 0.3}


def is_overloaded(problem, tour):
    return "faults" in problem.answer(tour).facts


def test_an_elastic_annealing_holds_a_feasible_best_and_survives_a_restore():
    problem = load("uniform:150", Options())
    island = island_of(problem, tuning=ELASTIC, seconds=10)
    annealer = island.annealer
    cooling = island.cooling(1000)
    annealer.run_batch(cooling, 0.1)
    annealer.pause()
    assert is_overloaded(problem, annealer.current.arrays()) and not is_overloaded(problem, island.best())
    twin = island_of(problem, tuning=ELASTIC, seconds=10)
    twin.restore(island.save())
    for each in (annealer, twin.annealer):
        for share in (0.5, 0.7, 0.9):
            each.run_batch(cooling, share)
        each.pause()
    np.testing.assert_equal(twin.save(), island.save())
    assert not is_overloaded(problem, annealer.current.arrays())
    assert problem.answer(island.best()).objective == pytest.approx(annealer.best_score.cost)


@pytest.mark.parametrize(
    ("capacity", "keys", "regions", "is_elastic"),
    [
        (900, {"seconds": 100, "cpus": 2}, 1, True),
        (100, {"seconds": 100, "cpus": 2}, 2, False),
        (900, {"seconds": 2, "cpus": 2}, 2, False),
        (900, {"seconds": 100, "cpus": 2, "regions": 2}, 2, False),
        (900, {"regions": 1}, 1, False),
    ],
)
def test_long_routes_with_time_enough_are_elastic_and_not_divided(capacity, keys, regions, is_elastic):
    plan = load("uniform:3000", Options(capacity=capacity)).plan(Request("memetic", **keys))
    assert (plan.regions, getattr(plan.method, "is_elastic", False)) == (regions, is_elastic)


def test_the_terminal_calls_the_global_phase_an_annealing(tmp_path):
    keys = ["divide.regions=2", "stop.epochs=4", "migration.interval=1", "output.report=false"]
    output = run_command(tmp_path, "problem=vrp", "instance=uniform:20", *keys).output
    assert "global annealing" in output and "global GA" not in output


def test_more_regions_than_routes():
    result = solve("vrp", "uniform:8", divide={"regions": 4}, stop={"epochs": 4})
    assert result.objective == pytest.approx(solved(load("uniform:8", Options())).objective)


def test_a_large_instance_has_no_matrix_and_small_shards_and_seams():
    problem = load("uniform:6000", Options())
    regions = problem.search(problem.plan(Request("memetic", seconds=10, cpus=4))).cut({}, Round(0)).regions
    island = regions[0].island(0)
    assert (len(regions), island.model.distances.size) == (4, 0)
    assert len(island.model.nodes) == pytest.approx(1500, abs=50)
    seam = regions[0].seam(island)
    assert len(seam["tour.stops"]) > 0 and all(len(array) < 500 for array in seam.values() if array.ndim)


def test_with_matrices_the_merge_has_the_true_legs_between_seams_and_no_others():
    instance = generate("uniform", 1600)
    skew = 1 + np.random.default_rng(0).random((instance.size,) * 2) / 10
    distances = np.linalg.norm(instance.points[:, None] - instance.points, axis=2) * skew
    problem = FleetProblem(replace(instance, distances=distances, times=2 * distances, rounding="exact"))
    search = problem.search(problem.plan(Request("memetic", regions=2)))
    cut = search.cut({}, Round(0))
    islands = [region.island(number) for number, region in enumerate(cut.regions)]
    seams = [unpacked(Seam, region.seam(island)) for region, island in zip(cut.regions, islands, strict=True)]
    assert all(0 < seam.legs.distances.size < distances.size / 8 for seam in seams)
    subproblem = united(seams)
    expected = Subproblem.of(search._model, subproblem.stops)
    np.testing.assert_equal(subproblem.model, expected.model._replace(vehicles=subproblem.model.vehicles))
    assert search.join({}, pieces_of(cut, islands)).best.score < islands[0].status().best.plus(cut.rests[0])


@pytest.mark.parametrize("cpus", [1, 2, 64])
@pytest.mark.parametrize("stops", [5, 500, 50_000])
def test_default_sizes_give_each_island_an_actor(stops, cpus):
    plan = load(f"uniform:{stops}", Options()).plan(Request("memetic", seconds=20, cpus=cpus))
    assert cpus / 2 < plan.regions * plan.islands <= most_actors(cpus)


def test_the_globe_is_measured_alike_by_the_search_and_the_check():
    instance = random_instance(30, 0, windows=False, count=9)
    problem = FleetProblem(replace(instance, points=instance.points + np.array([20, 160]), geographic=True))
    island = island_of(problem)
    island.evolve(Epoch(0, 2))
    assert island.status().best.cost == pytest.approx(problem.answer(island.best()).objective, rel=1e-12)
