"""The search of large maps without capacities."""

import itertools

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.support.rng import new_rng
from skerry.problems.facility import Options, load
from skerry.problems.facility.curve import curve_order
from skerry.problems.facility.search import sizing
from skerry.problems.facility.search.guided import child
from skerry.problems.facility.search.guided.annealing import Heat, new_layout, sweep
from skerry.problems.facility.search.guided.crossover import cheapest_choice, crossed
from skerry.problems.facility.search.guided.siting import Siting
from skerry.problems.facility.search.guided.start import first_sites
from tests.problems.facility.cases import new_island, plain_cost, random_map, solved, textbook_optimum


def map_problem(sites, customers, **options):
    customer_table, site_table = random_map(2, sites, customers)
    return load(customer_table, Options(sites=site_table, **options))


def test_the_annealing_keeps_its_tables_true_and_ends_where_no_add_or_drop_pays():
    model = map_problem(30, 120).model
    start = np.arange(30) < 2
    ground = child._ground(model, start)
    layout = new_layout(ground, start)
    rng = new_rng(0)
    assert sum(sweep(ground, layout, Heat(500.0, 0.0, 1, 30, 0.0, 0.0), rng) for _ in range(20)) > 50
    while sweep(ground, layout, Heat(0.0, 0.0, 1, 30, 0.0, 1e-9), rng):
        pass
    matrix = model.matrix()
    opened = set(np.flatnonzero(layout.is_open))
    cost = plain_cost(matrix, model.fixed, opened)
    np.testing.assert_allclose(layout.first_cost, matrix[:, layout.is_open].min(axis=1))
    for site in range(30):
        change = plain_cost(matrix, model.fixed, opened ^ {site}) - cost
        assert change > 0
        assert site not in opened or layout.losses[site] - model.fixed[site] == pytest.approx(change)


@pytest.mark.parametrize("least, most", [(0, 0), (-1, 2), (-9, 0)])
def test_the_choice_of_differences_is_the_cheapest_that_keeps_the_count(least, most):
    rng = np.random.default_rng(most)
    subsets = np.array(list(itertools.product([0, 1], repeat=8)))
    for _ in range(30):
        growths = rng.integers(-2, 4, 8)
        changes = rng.normal(size=8) - growths
        fitting = subsets[(least <= subsets @ growths) & (subsets @ growths <= most)]
        chosen = cheapest_choice(changes, growths, least, most)
        assert least <= growths[chosen].sum() <= most
        assert changes[chosen].sum() == pytest.approx((fitting @ changes).min())


def test_crossover_moves_a_site_between_distant_towns_and_refuses_a_bad_swap():
    points = {"x": [0, 1, 100, 150, 300, 301, 302], "y": [0] * 7}
    model = load(points, Options(count=4)).model
    best, other = (Siting.of(model, np.isin(range(7), sites)) for sites in ([0, 1, 2, 5], [0, 2, 3, 4]))
    assert np.flatnonzero(crossed(model, best, other)).tolist() == [0, 2, 3, 5]


@pytest.mark.parametrize("count", [1, 7, 59, 60])
def test_the_first_sites_keep_the_rules_where_customers_coincide(count):
    points = {"x": np.arange(60) // 20, "y": np.zeros(60)}
    model = load(points, Options(count=count, open=5)).model
    is_open = first_sites(model.of_customers(curve_order(model.costs)))
    assert is_open[5] and is_open.sum() == count


@pytest.mark.parametrize("rules", [{}, {"count": 12, "open": [1, 2], "shut": [3, 4]}, {"max_count": 2}])
def test_it_finds_the_optimum(monkeypatch, rules):
    monkeypatch.setattr(sizing, "_MOST_WHOLE_CELLS", 0)
    problem = map_problem(25, 80, **rules)
    assert solved(problem, offspring=8).objective == pytest.approx(textbook_optimum(problem.model))


def test_crowded_windows_are_searched_as_groups_and_priced_in_full():
    model = map_problem(30, 3000, count=5).model
    model = model.of_customers(curve_order(model.costs))
    parent = Siting.of(model, np.arange(30) < 5)
    costs = [
        Siting.of(model, child.child(model, parent, None, recipe, new_rng(0), Epoch(0, 1))).score(model).cost
        for recipe in (child.Recipe(3000, 0.05, 50), child.Recipe(300, 0.05, 50))
    ]
    assert costs[1] < 1.01 * costs[0] < parent.score(model).cost


def test_a_migrant_gives_its_better_parts():
    problem = load("uniform:700", Options(count=70))
    first, second = (new_island(problem, seed=seed) for seed in (1, 2))
    for island in (first, second):
        island.evolve(Epoch(0, 1))
    before = min(first.status().best.cost, second.status().best.cost)
    assert first.immigrate(second.emigrants(1, "best"), "worst") == [True]
    assert first.status().best.cost < before
