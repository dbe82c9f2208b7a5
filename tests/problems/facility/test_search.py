import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.support.rng import new_rng
from skerry.problems.facility import Options, load
from skerry.problems.facility.allocation import Allocation, cheapest_supply, score
from skerry.problems.facility.search import sizing
from skerry.problems.facility.search.capacitated import CapacitatedSearch, Effort
from skerry.problems.facility.search.guided.breeder import GuidedBreeder
from skerry.problems.facility.search.sweep import first_allocation
from skerry.problems.facility.search.windows import WindowBreeder, better_parts
from tests.problems.facility.cases import (
    assert_resumes,
    new_island,
    random_data,
    random_map,
    solved,
    textbook_optimum,
)

SOURCINGS = ["none", "split", "single"]
RULES = [{}, {"count": 5}, {"max_count": 3}, {"open": [0, 3], "shut": [1, 6]}, {"count": 4, "open": 2}]


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(sizing, "_MOST_WHOLE_CELLS", 0)


def map_problem(sourcing, sites=40, customers=300, **options):
    customer_table, site_table = random_map(1, sites, customers)
    return load(customer_table, Options(capacity=sourcing, sites=site_table, **options))


@pytest.mark.parametrize("sourcing", SOURCINGS)
@pytest.mark.parametrize("seed, rules", list(enumerate(RULES)))
def test_finds_the_optimum_under_every_rule(sourcing, seed, rules):
    problem = load(random_data(seed, room=2.6), Options(capacity=sourcing, **rules))
    answer = solved(problem, offspring=110)
    assert answer.feasible
    assert answer.objective == pytest.approx(textbook_optimum(problem.model))


@pytest.mark.parametrize("sourcing", SOURCINGS)
def test_repeats_and_resumes(sourcing):
    assert_resumes(load(random_data(7, 12, 24), Options(capacity=sourcing)), offspring=70)


@pytest.mark.parametrize("sourcing", SOURCINGS)
def test_windows_repeat_and_resume(windows, sourcing):
    assert_resumes(map_problem(sourcing, 20, 80), offspring=2)


@pytest.mark.parametrize("sourcing", SOURCINGS)
@pytest.mark.parametrize("rules", [{}, {"count": 17, "open": [1, 2], "shut": [3, 4]}, {"max_count": 9}])
def test_windows_come_near_the_whole_search(monkeypatch, sourcing, rules):
    problem = map_problem(sourcing, **rules)
    whole = solved(problem, offspring=10)
    monkeypatch.setattr(sizing, "_MOST_WHOLE_CELLS", 0)
    island = new_island(map_problem(sourcing, **rules))
    island.evolve(Epoch(0, 4))
    answer = problem.answer(island.best())
    assert isinstance(island.breeder, GuidedBreeder if sourcing == "none" else WindowBreeder)
    assert answer.feasible
    assert answer.objective == pytest.approx(island.status().best.cost)
    assert answer.objective < 1.02 * whole.objective


@pytest.mark.parametrize("sourcing", ["split", "single"])
def test_the_first_solution_of_a_roomy_map_keeps_each_town_to_itself(sourcing):
    """Runs of equal load would reach from the large town into the small one."""
    points = {"x": [0, 1, 2, 3, 4, 5, 6, 1000, 1001], "y": [0] * 9}
    model = load(points, Options(capacity=sourcing, count=3, site_capacity=4)).model
    violation, cost, _ = score(model, first_allocation(model))
    assert not violation and cost < 20


def test_windows_split_a_customer_larger_than_any_site(windows):
    customers = {"x": [0, 5, 9], "y": [0, 0, 0], "demand": [25, 1, 4]}
    sites = {"x": [0, 1, 9], "y": [0, 0, 0], "fixed cost": [1, 1, 1], "capacity": [10, 10, 10]}
    answer = solved(load(customers, Options(capacity="split", sites=sites)), offspring=2)
    assert answer.feasible
    assert answer.objective == pytest.approx(3 + 10 * 1 + 5 * 9 + 4)


def test_crossover_takes_the_better_side_of_each_parent():
    customers = {"x": [0, 100], "y": [0, 0]}
    sites = {"x": [0, 5, 100, 105], "y": [0] * 4}
    model = load(customers, Options(sites=sites, fixed_cost=1)).model
    parents = [np.array(bits, bool) for bits in ([1, 0, 0, 1], [0, 1, 1, 0])]
    child = better_parts(
        model, *(Allocation(is_open, cheapest_supply(model, is_open)) for is_open in parents)
    )
    assert child.is_open.tolist() == [True, False, True, False]
    assert score(model, child).cost == 2


def test_a_large_map_needs_no_matrix():
    problem = load("uniform:5000x20000", Options())
    island = new_island(problem, regions=1)
    island.evolve(Epoch(0, 1, deadline=0))
    assert problem.answer(island.best()).feasible
    assert sum(values.nbytes for values in island.save().values()) < 2_000_000


@pytest.mark.parametrize("sourcing", SOURCINGS)
def test_one_site_and_zero_costs(sourcing):
    data = {"costs": [[0.0], [0.0]], "fixed": [0], "capacity": [2]}
    answer = solved(load(data, Options(capacity=sourcing)), offspring=30)
    assert (answer.objective, answer.feasible) == (0, True)


def test_demands_that_cannot_be_packed_are_flagged():
    data = {"costs": np.ones((3, 2)), "fixed": [1, 1], "capacity": [9, 9], "demand": [6, 6, 6]}
    answer = solved(load(data, Options(capacity="single")), offspring=110)
    assert not answer.feasible
    assert answer.facts["over_capacity"] == 3


@pytest.mark.parametrize("sourcing", SOURCINGS)
def test_barred_pairs_are_avoided_or_flagged(sourcing):
    data = {"costs": [[1, np.inf], [np.inf, 1]], "fixed": [1, 500], "capacity": [5, 5]}
    assert solved(load(data, Options(capacity=sourcing))).objective == 503
    answer = solved(load(data, Options(capacity=sourcing, count=1)))
    assert not answer.feasible
    assert answer.facts["barred_pairs_used"] == 1


def test_an_overfull_set_of_sites_gets_another_site_however_dear():
    """Two sites have room for the total but not for whole demands, and swaps look cheaper than a third."""
    data = {"costs": np.ones((3, 30)), "fixed": np.full(30, 50), "demand": [3, 3, 3], "capacity": 5}
    model = load(data, Options(capacity="single")).model
    search = CapacitatedSearch(model, Effort(tries=5, quick_rounds=20, final_rounds=20))
    member = search.improve(np.arange(30) < 2, new_rng(0), Epoch(0, 1))
    assert (member.score.violation, member.score.cost) == (0, 153)
