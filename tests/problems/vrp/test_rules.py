"""The further rules in the check and in the search, against brute force."""

import math
import random
from dataclasses import replace

import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Region, Round, pieces_of
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.files.scope import reading_scope
from skerry.problems.vrp import Options
from skerry.problems.vrp.checking import drive
from skerry.problems.vrp.problem import FleetProblem
from skerry.problems.vrp.reading.sources import read_instance
from skerry.problems.vrp.search.building import build_model, node_rows
from skerry.problems.vrp.search.encoding import RELOAD, route_costs, tour_of
from tests.problems.vrp import days
from tests.problems.vrp.fleets import island_of, solved
from tests.support import assert_restores


def instance_of(day):
    """Not validated, so a stop that no vehicle can serve is left out."""
    with reading_scope(None):
        instance = read_instance(days.stop_columns(day), Options(**days.options_of(day)))
    # A day that happens to have no rule would test the plain kernels.
    return replace(instance, rules=replace(instance.rules, change_cost=1.0))


def checked_cost(instance, vehicle, rows):
    trip = drive(instance, vehicle, rows)
    return math.inf if trip.violations else trip.cost


def random_route(rng, day, vehicle):
    """Likelier to be feasible than any order would be."""
    stops = {each for stop in rng.sample(day.stops, rng.randint(1, 4)) for each in days.job_of(day, stop)}
    rows = sorted(stops, key=lambda stop: day.windows.get(stop, [(20,)])[0][0] + rng.gauss(0, 8))
    for sender, receiver in day.pairs.items():
        if sender in stops and rng.random() < 0.9:
            first, second = sorted([rows.index(sender), rows.index(receiver)])
            rows[first] = sender
            rows[second] = receiver
    if len(rows) > 1 and rng.random() < 0.1 + 0.6 * bool(day.fleet[vehicle].reloads):
        rows.insert(rng.randrange(1, len(rows)), day.fleet[vehicle].start)
    return rows


@pytest.mark.jobs(30)
def test_the_check_and_the_kernels_price_a_route_as_a_drive_minute_by_minute(job):
    rng = random.Random(job)
    day = days.draw_day(rng, 8)
    instance = instance_of(day)
    rows_of_nodes = node_rows(instance)
    model = build_model(instance, rows_of_nodes)
    nodes = {row: node for node, row in enumerate(rows_of_nodes.tolist())} | {0: RELOAD, 1: RELOAD}
    for vehicle in [0, 1] * 8:
        rows = random_route(rng, day, vehicle)
        expected = pytest.approx(days.route_cost(day, vehicle, rows), abs=1e-6)
        assert checked_cost(instance, vehicle, rows) == expected
        tour = tour_of([(instance.kind_of(vehicle), [nodes[row] for row in rows])], rows_of_nodes[:0])
        assert route_costs(model, tour)[0] == expected


@pytest.mark.jobs(20)
def test_a_small_day_gets_its_best_plan(job):
    day = days.draw_day(random.Random(job), 5)
    instance = instance_of(day)
    answer = solved(FleetProblem(instance), 30)
    missing, cost = days.best_plan(day, lambda vehicle, rows: checked_cost(instance, vehicle, rows))
    assert days.missing_jobs(day, answer.solution["left_out"]) == missing
    assert answer.objective == pytest.approx(cost) == days.plan_cost(day, answer.solution)


def assert_is_true(problem, score, solution):
    answer = problem.answer(solution)
    assert "faults" not in answer.facts
    assert answer.objective == pytest.approx(score.cost)
    return answer


@pytest.mark.jobs(4)
def test_every_state_and_child_keeps_the_rules_and_costs_what_the_search_thinks(job):
    day = days.draw_day(random.Random(job), 30, days.RULES if job % 2 else None, count=5)
    problem = FleetProblem(instance_of(day))
    island = island_of(problem, population=2, tuning={"sizing.untimed_iterations": 10})
    for number in range(5):
        island.annealer.run_batch(island.cooling(1000), 0.0)
        running = island.annealer.score
        island.annealer.pause()
        answer = assert_is_true(problem, running, island.annealer.current.arrays())
        assert running.violation == days.missing_jobs(day, answer.solution["left_out"])
        island.evolve(Epoch(number, 2))
    assert island.offspring.number > 2
    answer = assert_is_true(problem, island.status().best, island.best())
    assert days.plan_cost(day, answer.solution) == pytest.approx(answer.objective)


@pytest.mark.jobs(3)
def test_stored_regions_keep_the_rules_and_share_the_depots(job):
    day = days.draw_day(random.Random(job), 60, days.RULES, count=[3, 10, 30][job % 3])
    problem = FleetProblem(instance_of(day))
    search = problem.search(problem.plan(Request("memetic", regions=3, interval=1)))
    whole = {}
    for number in range(3):
        cut = search.cut(whole, Round(number))
        islands = [unpacked(Region, packed(region)).island(0) for region in cut.regions]
        for island in islands:
            island.evolve(Epoch(0, 1))
        best, whole, *_ = search.join(whole, pieces_of(cut, islands))
        answer = assert_is_true(problem, best.score, best.solution)
    assert days.plan_cost(day, answer.solution) == pytest.approx(answer.objective)


def test_a_search_with_every_rule_survives_a_restore():
    problem = FleetProblem(instance_of(days.draw_day(random.Random(1), 20, days.RULES, count=4)))
    assert_restores(problem, regions=1, interval=2, before=2, after=2, population=1)
