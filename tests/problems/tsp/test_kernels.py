"""Neighbour lists, construction and local search, against plain references."""

import numpy as np
import pytest

from skerry.problems.tsp.checking import leg_costs
from skerry.problems.tsp.instance import Instance
from skerry.problems.tsp.route import Route
from skerry.problems.tsp.search.assignment import reduced
from skerry.problems.tsp.search.construction import conformed, greedy_tour, short_edges
from skerry.problems.tsp.search.graph import EXACT, fill_costs, tour_length
from skerry.problems.tsp.search.initial_tours import quick_tour, refined_tour, varied_tour
from skerry.problems.tsp.search.kdtree import build_tree, nearest_rows
from skerry.problems.tsp.search.local_search import improve
from skerry.problems.tsp.search.model import Model
from skerry.problems.tsp.search.neighbours import bare_graph, with_candidates
from skerry.problems.tsp.search.tuning import FirstTours
from tests.problems.tsp.support import distances, edges_of, is_tour, plane_graph, scatter

LATTICE = np.argwhere(np.ones((15, 15))).astype(float)
LINE = np.column_stack([np.arange(100.0), np.zeros(100)])


@pytest.mark.parametrize("points", [scatter(300), LATTICE, LINE, scatter(9), np.zeros((40, 2))])
def test_the_tree_finds_the_nearest_points(points):
    found = nearest_rows(build_tree(np.pad(points, ((0, 0), (0, 1)))), 6, False)
    apart = distances(points) + np.diag(np.full(len(points), np.inf))
    np.testing.assert_allclose(np.take_along_axis(apart, found, 1), np.sort(apart)[:, :6])


def test_candidates_reach_across_to_a_far_cluster():
    graph = plane_graph(np.vstack([scatter(100), scatter(100, 1) + np.array([1e6, 0])]))
    assert (graph.neighbours[:100] >= 100).any()
    assert (np.diff(graph.neighbour_costs) >= 0).all()


@pytest.mark.parametrize(
    "metric",
    [
        "euclidean",
        "manhattan",
        "chebyshev",
        "great_circle",
        "EUC_2D",
        "EUC_3D",
        "CEIL_2D",
        "ATT",
        "GEO",
        "MAN_2D",
        "MAN_3D",
        "MAX_2D",
        "MAX_3D",
    ],
)
def test_the_search_and_the_answer_agree_on_every_cost(metric):
    points = np.random.default_rng(0).uniform(-89, 89, (40, 3 if "3D" in metric else 2)).round(2)
    instance = Instance("t", metric, points)
    model, nodes = Model(Route(instance), by_place=True), np.arange(40, dtype=np.int32)
    targets = np.array([np.delete(nodes, node) for node in nodes])
    costs = np.empty(targets.shape)
    fill_costs(model.graph, nodes, targets, costs)
    expected = leg_costs(instance, model.rows.repeat(39), model.rows[targets.ravel()])
    np.testing.assert_allclose(costs.ravel(), expected, rtol=1e-9)


def test_reduced_costs_keep_every_tours_length():
    generator = np.random.default_rng(0)
    matrix = generator.integers(-20, 100, (30, 30)).astype(float)
    costs, offset = reduced(matrix)
    assert costs.min() == 0
    for order in (generator.permutation(30) for _ in range(20)):
        assert costs[order, np.roll(order, -1)].sum() + offset == matrix[order, np.roll(order, -1)].sum()


@pytest.mark.parametrize("depth", [1, 6])
def test_local_search_leaves_no_improving_exchange_of_two_edges(depth):
    points = scatter(15)
    graph, apart = plane_graph(points), distances(points)
    order, everyone = np.random.default_rng(1).permutation(15).astype(np.int32), np.arange(15, dtype=np.int32)
    for _ in range(5):
        improve(graph, order, everyone, depth)
    after = np.roll(order, -1)
    legs = apart[order, after]
    gains = legs[:, None] + legs - apart[np.ix_(order, order)] - apart[np.ix_(after, after)]
    assert is_tour(order, 15)
    assert np.triu(gains, 1).max() < 1e-9


def test_deeper_chains_give_shorter_tours():
    graph = plane_graph(scatter(2000))
    lengths = []
    for depth in (1, 8):
        order = greedy_tour(graph, short_edges(graph, 6))
        lengths.append(tour_length(graph, order))
        improve(graph, order, np.arange(2000, dtype=np.int32), depth)
        assert is_tour(order, 2000)
        lengths.append(tour_length(graph, order))
    assert lengths[3] < lengths[1] < 0.95 * lengths[0]


def test_local_search_ends_on_a_lattice_of_inexact_ties():
    graph = plane_graph(LATTICE * 0.1)
    order = np.random.default_rng(0).permutation(225).astype(np.int32)
    improve(graph, order, np.arange(225, dtype=np.int32), 6)
    assert tour_length(graph, order) < 24


def test_fixed_edges_survive_construction_and_local_search():
    fixed = [(0, 1), (1, 2), (10, 50), (20, 70)]
    graph = plane_graph(scatter(100), fixed)
    order = conformed(graph, np.random.default_rng(0).permutation(100).astype(np.int32)[:90])
    improve(graph, order, np.arange(100, dtype=np.int32), 6)
    assert is_tour(order, 100)
    assert set(map(frozenset, fixed)) <= edges_of(order)


def test_the_long_edges_that_a_limit_on_reversals_leaves_are_removed():
    graph = plane_graph(scatter(20_000))
    mended = tour_length(graph, quick_tour(graph, FirstTours(longest_reversal=1000)))
    left = tour_length(graph, quick_tour(graph, FirstTours(longest_reversal=1000, long_edge=1e9)))
    assert mended < 0.99 * left


@pytest.mark.parametrize("metric", ["EUC_2D", "euclidean", "GEO"])
def test_legs_cost_the_same_in_blocks_as_alone(metric):
    points = np.random.default_rng(0).random((150_000, 2)) * 80
    instance, sources = Instance("many", metric, points), np.arange(len(points))
    targets = sources[::-1]
    costs = leg_costs(instance, sources, targets)
    assert len(costs) == len(points)
    np.testing.assert_array_equal(costs[::7], leg_costs(instance, sources[::7], targets[::7]))


def test_a_refined_tour_finds_a_better_way_round_clusters_than_a_greedy_one():
    generator = np.random.default_rng(0)
    graph = plane_graph(np.repeat(scatter(60), 50, axis=0) + generator.normal(0, 4, (3000, 2)))
    edges = short_edges(graph, 10)
    greedy = [varied_tour(graph, edges, generator, FirstTours(), is_brief=True) for _ in range(3)]
    refined = [refined_tour(graph, generator, FirstTours()) for _ in range(3)]
    assert all(is_tour(order, 3000) for order in refined)
    assert sum(tour_length(graph, order) for order in refined) < 0.99 * sum(
        tour_length(graph, order) for order in greedy
    )


@pytest.mark.parametrize(
    "points",
    [
        scatter(300),
        np.zeros((300, 2)),
        np.column_stack([np.arange(300.0), np.zeros(300)]),
        np.vstack([scatter(299), [1e15, 0]]),
    ],
)
@pytest.mark.parametrize("is_open", [False, True])
def test_a_refined_tour_keeps_fixed_edges_and_ends_on_any_map(points, is_open):
    fixed = [(0, 1), (1, 2), (10, 50)]
    places = np.pad(points, ((0, 0), (0, 1)))
    if is_open:
        places = np.vstack([places, np.full(3, np.nan)])
        fixed.append((7, 300))
    graph = with_candidates(bare_graph(EXACT, places, np.array(fixed)))
    order = refined_tour(graph, np.random.default_rng(0), FirstTours())
    assert is_tour(order, len(places))
    assert set(map(frozenset, fixed)) <= edges_of(order)
