"""Skills and locks alone, which the plain search serves."""

import random
from dataclasses import replace

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Region, Round, pieces_of
from skerry.islands.support.errors import InputError
from skerry.islands.support.rng import new_rng
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.vrp import Options, load
from skerry.problems.vrp.problem import FleetProblem
from skerry.problems.vrp.search import sizing
from skerry.problems.vrp.search.building import build_model, node_rows
from skerry.problems.vrp.search.completion import completed
from skerry.problems.vrp.search.construction import construct
from skerry.problems.vrp.search.encoding import score_of, tour_of
from tests.problems.vrp import days
from tests.problems.vrp.fleets import island_of, plain_objective, random_instance, solved
from tests.problems.vrp.test_rules import assert_is_true, checked_cost, instance_of
from tests.support import assert_restores


def skilled_day(seed, stops, count=1):
    rng = random.Random(seed)
    rules = ["skills", *rng.sample(["locks", "windows", "prizes"], 2)]
    day = days.draw_day(rng, stops, rules, count)
    day.skills[day.stops[0]] = {"lift"}
    instance = instance_of(day)
    problem = FleetProblem(replace(instance, rules=replace(instance.rules, change_cost=0.0)))
    assert model_of(problem).has_skills
    return day, problem


def model_of(problem):
    return build_model(problem.instance, node_rows(problem.instance))


def on_a_line(skills, vans):
    """A depot, and then a stop for each entry of `skills`."""
    size = 1 + len(skills)
    stops = {"x": list(range(size)), "y": [0] * size, "demand": [0] + [1] * len(skills)}
    fleet = [{"name": f"van {n}", "count": 1, "capacity": 99, "skills": own} for n, own in enumerate(vans)]
    return load(stops | {"skills": ["", *skills]}, Options(vehicles=fleet))


@pytest.mark.jobs(8)
def test_a_small_day_gets_its_best_plan(job):
    day, problem = skilled_day(job, 5)
    answer = solved(problem, 30)
    missing, cost = days.best_plan(day, lambda vehicle, rows: checked_cost(problem.instance, vehicle, rows))
    assert days.missing_jobs(day, answer.solution["left_out"]) == missing
    assert answer.objective == pytest.approx(cost) == days.plan_cost(day, answer.solution)


@pytest.mark.jobs(3)
def test_stored_regions_keep_the_skills(job):
    day, problem = skilled_day(job, 60, count=[3, 10, 30][job % 3])
    search = problem.search(problem.plan(Request("memetic", regions=2, interval=1)))
    cut = search.cut({}, Round(0))
    islands = [unpacked(Region, packed(region)).island(0) for region in cut.regions]
    for island in islands:
        island.evolve(Epoch(0, 1))
    best = search.join({}, pieces_of(cut, islands)).best
    answer = assert_is_true(problem, best.score, best.solution)
    assert days.plan_cost(day, answer.solution) == pytest.approx(answer.objective)


@pytest.mark.jobs(4)
def test_a_fleet_of_many_kinds_keeps_its_locks_from_a_given_plan_through_rounds(job):
    """Each vehicle is a kind of its own, and there are either 60 or more than have a bit."""
    rng = random.Random(job)
    count = [15, 17][job % 2]
    instance = random_instance(120, job, windows=job % 4 < 2, prizes=True, skills=True, count=count)
    locks = dict(zip(rng.sample(range(2, 122), 4 * count), range(4 * count), strict=True))
    rules = replace(
        instance.rules,
        skills={stop: needs for stop, needs in instance.rules.skills.items() if stop not in locks},
        locks={stop: (range(vehicle, vehicle + 1),) for stop, vehicle in locks.items()},
    )
    instance = replace(instance, rules=rules)
    given = solved(FleetProblem(instance), 1)
    routes = [(instance.kind_of(route["vehicle"]), route["stops"]) for route in given.solution["routes"]]
    problem = FleetProblem(instance, routes)
    assert model_of(problem).has_skills == (count == 15)
    search = problem.search(problem.plan(Request("memetic", regions=2, interval=1)))
    whole = {}
    for number in range(2):
        cut = search.cut(whole, Round(number))
        islands = [region.island(0) for region in cut.regions]
        for island in islands:
            island.evolve(Epoch(0, 1))
        best, whole, *_ = search.join(whole, pieces_of(cut, islands))
        solution = assert_is_true(problem, best.score, best.solution).solution
        assert plain_objective(instance, solution) == pytest.approx(best.score.cost)
        drivers = {stop: route["vehicle"] for route in solution["routes"] for stop in route["stops"]}
        assert {(stop, drivers[stop]) for stop in locks if stop in drivers} <= locks.items()
        assert len(drivers.keys() & locks) > count


def test_a_search_with_skills_survives_a_restore():
    assert_restores(skilled_day(1, 20, count=4)[1], regions=1, interval=2, population=1)


def test_a_route_takes_the_vehicle_that_its_new_stop_needs():
    island = island_of(on_a_line(["a", "c"], ["a, b", "b, c", "a, c"]))
    stops = np.arange(island.model.first_stop, len(island.model.nodes))
    tour = completed(new_rng(0), island.model, tour_of([(0, stops[:1])], stops), island.tuning)
    assert [(kind, len(route)) for kind, route in tour.routes()] == [(2, 2)]


def test_neighbours_that_share_no_vehicle_come_last():
    model = island_of(on_a_line(["a", "b", "b", "", "a"], ["a", "b"])).model
    assert model.nodes["x"][model.neighbours[model.first_stop]].tolist() == [4, 5, 2, 3]


@pytest.mark.parametrize("kinds, is_plain", [(63, True), (64, False)])
def test_each_kind_of_a_large_fleet_serves_its_stop(kinds, is_plain):
    skills = [f"s{kind}" for kind in range(kinds)]
    problem = on_a_line(skills, skills)
    assert model_of(problem).has_skills == is_plain
    assert problem.warm_up_problem().instance.has_rules != is_plain
    routes = solved(problem, 1).solution["routes"]
    assert [(route["vehicle"], route["stops"]) for route in routes] == [(n, [n + 1]) for n in range(kinds)]


@pytest.mark.parametrize(
    "columns, kinds, van, iteration",
    [
        ({}, 2, {}, "iteration"),
        ({"skills": ["", "s0", ""]}, 2, {}, "iteration_with_skills"),
        ({"vehicle": ["", "van 0", ""]}, 2, {}, "iteration_with_skills"),
        ({"skills": ["", "s0", ""]}, 64, {}, "iteration_with_rules"),
        ({"skills": ["", "s0", ""]}, 2, {"max stops": 9}, "iteration_with_rules"),
    ],
)
def test_a_run_is_sized_for_the_search_that_it_gets(monkeypatch, columns, kinds, van, iteration):
    monkeypatch.setattr(sizing, "relative_speed", lambda: 1.0)
    fleet = [{"name": f"van {n}", "capacity": 9 + n, "skills": f"s{n}", **van} for n in range(kinds)]
    stops = {"x": [0, 1, 2], "y": [0] * 3, "demand": [0, 1, 1], "skills": [""] * 3}
    problem = load(stops | columns, Options(vehicles=fleet))
    model = model_of(problem)
    is_rich = model.rules is not None
    assert (model.has_skills, is_rich) == (iteration.endswith("skills"), iteration.endswith("rules"))
    method = problem.plan(Request("memetic", seconds=5, regions=2)).method
    pace = sizing.Pace()
    assert method.iterations_per_stop == pytest.approx(5 / getattr(pace, iteration))
    assert method.round_seconds == (pace.shortest_round_with_rules if is_rich else pace.shortest_round)


@pytest.mark.parametrize("rule", [{}, {"shift": "0-99999"}, {"max stops": 99}])
def test_the_first_plan_keeps_scarce_vehicles_for_the_stops_that_need_them(rule):
    """The stops that need the lift are neither the nearest nor the farthest, which get vehicles first."""
    stops = {"x": list(range(31)), "y": [0] * 31, "demand": [0] + [1] * 30}
    stops["skills"] = [""] * 11 + ["lift"] * 10 + [""] * 10
    fleet = [
        {"name": "truck", "count": 2, "capacity": 5, "skills": "lift", **rule},
        {"name": "van", "count": 4, "capacity": 5, "skills": "", **rule},
    ]
    island = island_of(load(stops, Options(vehicles=fleet)))
    assert score_of(island.model, construct(new_rng(0), island.model, island.tuning)).violation == 0


def with_a_matrix(limit, van):
    """The way to b is quicker through a."""
    stops = {"name": ["depot", "a", "b"], "demand": [0, 1, 8], **limit}
    fleet = [{"name": "van", "capacity": 9, "max duration": 99, "skills": "lift", **van}]
    fleet.append({"name": "truck", "capacity": 20, "max duration": 99, "skills": ""})
    return load(stops, Options(vehicles=fleet, matrix=[[0, 1, 50], [1, 0, 1], [2, 1, 0]]))


@pytest.mark.parametrize("limit", [{"skills": ["", "", "lift"]}, {"vehicle": ["", "", "van"]}])
def test_with_a_matrix_a_stop_is_refused_if_only_barred_vehicles_could_serve_it(limit):
    with pytest.raises(InputError, match=r"'b' is out of reach .*van is overloaded by 3"):
        with_a_matrix(limit, {"capacity": 5})
    with pytest.raises(InputError, match="'b' is out of reach"):
        with_a_matrix(limit, {"max duration": 3})
    routes = solved(with_a_matrix(limit, {"max duration": 4}), 1).solution["routes"]
    assert [(route["vehicle"], route["stops"]) for route in routes] == [(0, [1, 2])]
