import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.support.errors import InputError
from skerry.islands.support.rng import new_rng
from skerry.problems.centres import Options, load
from skerry.problems.centres.paper import (
    PRINTED_SHIPMENTS,
    Coding,
    best_grid_places,
    changed_amounts,
    paper_instance,
    transferred_units,
)
from skerry.problems.centres.search.clusters import gather, new_clusters, new_work, settle
from skerry.problems.centres.search.median import Customers, median_step
from skerry.problems.centres.search.relocation import Effort, relocate
from skerry.problems.common.geometry import Surface, nearest
from tests.problems.facility.cases import assert_resumes, solved


def table(points, demand=1.0, geographic=False):
    first, second = np.array(points, float).T
    columns = {"longitude": first, "latitude": second} if geographic else {"x": first, "y": second}
    return columns | {"demand": np.broadcast_to(demand, len(first)).astype(float)}


def median_cost(points, demand, geographic=False):
    surface = Surface(geographic)
    vectors = surface.vectors(points)

    def cost(place):
        return demand @ surface.distances(vectors, surface.vectors(place[None]))

    found = minimize(cost, points.mean(axis=0), method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9})
    return min(found.fun, *map(cost, points))


def test_the_papers_printed_solution_costs_1106_856():
    fields = [(35, 41, 5, 2, 9, 5, 7), (29, 24, 7, 7, 2, 5, 6)]
    text = "".join(f"{value:0{6 if place < 2 else 4}b}" for row in fields for place, value in enumerate(row))
    genes, coding = np.array([list(text)], int).astype(np.uint8), Coding(paper_instance())
    assert coding.bits == 64
    assert coding(genes)[0] == pytest.approx(1106.856, abs=5e-4)
    assert coding(np.zeros_like(genes))[0] == 100 * (12**2 + 9**2 + 11**2 + 10**2 + 13**2)


def test_the_printed_solution_passes_the_papers_two_checks_but_is_not_even_a_local_optimum():
    example = paper_instance()
    cost, places = best_grid_places(example, PRINTED_SHIPMENTS)
    assert (round(cost, 3), places.tolist()) == (1106.856, [[35, 41], [29, 24]])
    changed, transferred = (
        [best_grid_places(example, shipments)[0] for shipments in nearby(PRINTED_SHIPMENTS)]
        for nearby in (changed_amounts, transferred_units)
    )
    assert (len(changed), round(min(changed), 3)) == (20, 1173.683)
    assert (len(transferred), sum(each < cost for each in transferred), round(min(transferred), 3)) == (
        10,
        5,
        1087.658,
    )


def test_enumerating_every_assignment_proves_the_optimum():
    example, masks = (
        paper_instance(),
        [np.array(bits, bool) for bits in itertools.product([0, 1], repeat=5)][1:-1],
    )
    on_grid = min(best_grid_places(example, np.array([mask, ~mask]) * example.demand)[0] for mask in masks)
    costs = [median_cost(example.coordinates[mask], example.demand[mask]) for mask in masks]
    anywhere = min(map(sum, zip(costs, costs[::-1], strict=True))) + example.demand.sum()
    assert (round(on_grid, 3), round(anywhere, 3)) == (746.947, 746.834)


def test_the_default_finds_the_optimum_of_the_papers_example():
    assert solved(load(None, Options()), 10).objective == pytest.approx(746.834, abs=5e-4)


def test_the_papers_ga_reports_its_own_shipments():
    answer = solved(load(None, Options()), 200, "ga")
    assert 746.94 < answer.objective < 1300
    assert answer.facts["penalised_cost"] < 1400
    assert np.shape(answer.solution["shipments"]) == (2, 5)


@pytest.mark.parametrize("options, algorithm", [({}, "memetic"), ({"capacity": 16}, "memetic"), ({}, "ga")])
def test_repeats_and_resumes(options, algorithm):
    assert_resumes(load("uniform:60", Options(count=4, **options)), 10, algorithm)


def test_a_step_leaves_a_customer_only_if_that_pays():
    vectors, group = np.array([[0.0, 0, 0], [4, 3, 0], [4, -3, 0]]), np.arange(3, dtype=np.int32)
    # The two others pull with a force of 1.6.
    stays, _ = median_step(Customers(vectors, np.array([1.61, 1, 1]), 0.0), group, 3, (0.0, 0.0, 0.0))
    leaves, _ = median_step(Customers(vectors, np.array([1.59, 1, 1]), 0.0), group, 3, (0.0, 0.0, 0.0))
    assert stays == (0, 0, 0)
    assert leaves == pytest.approx((0.025, 0, 0))


@pytest.mark.parametrize("geographic", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_one_centre_is_the_median(seed, geographic):
    rng = np.random.default_rng(seed)
    points, demand = rng.uniform(-60, 60, (7, 2)), rng.exponential(size=7) ** seed
    answer = solved(load(table(points, demand, geographic), Options(count=1)), 3)
    assert answer.objective == pytest.approx(median_cost(points, demand, geographic), rel=1e-8)


def test_a_centre_crosses_the_date_line_and_reaches_the_pole():
    square = table([(179, 1), (179, -1), (-179, 1), (-179, -1)], geographic=True)
    (centre,) = solved(load(square, Options(count=1)), 2).solution["centres"]
    assert np.abs(centre) == pytest.approx([180, 0], abs=1e-3)
    ring = table([(0, 80), (120, 80), (-120, 80)], geographic=True)
    assert solved(load(ring, Options(count=1)), 2).objective == pytest.approx(3 * 1111.951, abs=0.01)


@pytest.mark.parametrize("capacity", [None, 15, [20, 9]])
def test_two_centres_match_every_partition(capacity):
    points, demand = np.random.default_rng(5).uniform(0, 10, (6, 2)), np.array([9.0, 7, 5, 4, 2, 1])
    limits = np.broadcast_to(capacity or np.inf, 2)
    splits = [np.array(bits) for bits in itertools.product([False, True], repeat=6) if 0 < sum(bits) < 6]
    optimum = min(
        median_cost(points[side], demand[side]) + median_cost(points[~side], demand[~side])
        for side in splits
        if demand[side].sum() <= limits[0] and demand[~side].sum() <= limits[1]
    )
    answer = solved(load(table(points, demand), Options(count=2, capacity=capacity, handling=2)), 60)
    assert answer.feasible
    assert answer.objective == pytest.approx(optimum + 2 * demand.sum())


@pytest.mark.parametrize("geographic", [False, True])
@pytest.mark.parametrize("patience", [np.inf, 1.0])
def test_local_updates_agree_with_a_fresh_count(geographic, patience):
    surface, rng = Surface(geographic), np.random.default_rng(2)
    vectors = surface.vectors(rng.uniform(-80, 80, (400, 2)))
    customers = Customers(vectors, rng.uniform(0, 5, 400), surface.radius)
    clusters, trial = (new_clusters(vectors[:25], nearest(vectors[:25], vectors)) for _ in range(2))
    work = new_work(400, 25)
    assert settle(customers, clusters, work, 500, 1e-5)
    before = clusters.costs.sum()
    assert relocate(customers, clusters, trial, work, new_rng(0), Effort(100, patience)) > 0
    assignment = nearest(clusters.centres, vectors)
    for centre in range(25):
        group = work.group[: gather(clusters, centre, work.group)]
        assert sorted(group) == np.flatnonzero(assignment == centre).tolist()
    costs = customers.demand * surface.distances(vectors, clusters.centres[assignment])
    assert clusters.costs == pytest.approx(np.bincount(assignment, costs))
    assert costs.sum() < before


@pytest.mark.parametrize("capacity", [None, 4])
def test_as_many_centres_as_places_cost_nothing(capacity):
    problem = load(table([(0, 0), (0, 0), (3, 4), (3, 4)]), Options(count=3, capacity=capacity))
    island = problem.search(problem.plan(Request("memetic"))).island(0)
    island.evolve(Epoch(0, 20))
    assert island.status().optimal
    assert problem.answer(island.best()).objective == 0


def test_demands_that_cannot_be_packed_are_flagged():
    answer = solved(load(table([(0, 0), (1, 0), (2, 0)], 6), Options(count=2, capacity=9)), 5)
    assert not answer.feasible
    assert answer.facts["over_capacity"] == 3


@pytest.mark.parametrize(
    "demand, options, message", [(1.5, {}, "whole units"), (1, {"capacity": 5}, "knows no capacities")]
)
def test_the_papers_ga_refuses_what_it_cannot_code(demand, options, message):
    with pytest.raises(InputError, match=message):
        load(table([(0, 0), (1, 1)], demand), Options(count=1, **options)).plan(Request("ga"))
