"""EAX keeps much state incrementally; these tests recompute it."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.support.rng import new_rng
from skerry.problems.tsp.search.eax.blocks import find_touches, grow_block
from skerry.problems.tsp.search.eax.crossover import new_workspace
from skerry.problems.tsp.search.eax.cycles import find_cycles
from skerry.problems.tsp.search.eax.island import EaxIsland
from skerry.problems.tsp.search.eax.population import Population
from skerry.problems.tsp.search.eax.schedule import Schedule
from skerry.problems.tsp.search.graph import tour_length
from skerry.problems.tsp.search.initial_tours import refined_tour
from skerry.problems.tsp.search.links import fill_links
from skerry.problems.tsp.search.tuning import Crossing, FirstTours
from tests.problems.tsp.support import edges_of, is_tour, plane_graph, scatter


def random_population(cities, members, is_brief=False):
    generator = np.random.default_rng(cities)
    orders = [generator.permutation(cities) for _ in range(members)]
    return Population(plane_graph(scatter(cities)), orders, is_brief)


def breed(population, generations, temperature, threads=1):
    rng = new_rng(0)
    with ThreadPoolExecutor(threads) as pool:
        for _ in range(generations):
            population.breed(temperature, rng, Epoch(0, 1, threads=threads), pool)


def finished(island):
    while True:
        island.evolve(Epoch(0, 10))
        if island.status().converged:
            return island


@pytest.mark.parametrize("cities", [8, 13, 60, 400])
@pytest.mark.parametrize("temperature", [0.0, 0.2, 5.0])
@pytest.mark.parametrize("is_brief", [False, True])
def test_lengths_and_edge_counts_stay_true(cities, temperature, is_brief):
    population = random_population(cities, 11, is_brief)
    before = population.orders.copy()
    breed(population, 6, temperature)
    assert (population.orders != before).any()
    assert all(is_tour(order, cities) for order in population.orders)
    np.testing.assert_allclose(
        population.lengths, [tour_length(population.graph, o) for o in population.orders]
    )
    counts = Counter(edge for order in population.orders for edge in edges_of(order))
    shared = sum(count * (count - 1) for count in counts.values()) / (11 * 10 * cities)
    assert population.diversity() == pytest.approx(1 - shared)


def test_threads_change_nothing():
    alone, together = random_population(3000, 30), random_population(3000, 30)
    breed(alone, 2, 0.1)
    breed(together, 2, 0.1, threads=3)
    np.testing.assert_array_equal(alone.orders, together.orders)


def test_heat_preserves_diversity():
    cold, hot = random_population(100, 30), random_population(100, 30)
    breed(cold, 40, 0.0)
    breed(hot, 40, 0.3)
    assert hot.diversity() > 3 * cold.diversity()


def test_a_long_cycle_gets_a_large_block_and_stays_out_of_those_of_short_ones():
    graph = plane_graph(scatter(4000))
    generator = np.random.default_rng(1)
    tours = [refined_tour(graph, generator, FirstTours(), is_brief=True) for _ in range(2)]
    links = np.empty((2, 4000, 2), np.int32)
    for tour, row in zip(tours, links, strict=True):
        fill_links(tour, row)
    tuning = Crossing(block_cycles=3, long_cycle=8, cycles_per_edge=1.0)
    work = new_workspace(4000, 1, tuning, True, np.empty(0, np.bool_))
    rng = new_rng(1)
    count = find_cycles(graph, *links, work.walk, work.cycles, rng)
    find_touches(work.cycles, count, np.argsort(tours[0]).astype(np.int32), work.blocks)
    edges = np.diff(work.cycles.starts[: count + 1]) // 2
    sizes = np.empty(count, int)
    for centre in range(count):
        work.blocks.chosen[0] = centre
        sizes[centre] = grow_block(work.cycles, work.blocks, links[0], graph.spacing, rng)
        assert (edges[work.blocks.chosen[: sizes[centre]]] <= max(8, 2 * edges[centre])).all()
    assert sizes[edges <= 8].max() == 3
    assert sizes[edges > 8].max() > 10


def test_an_island_finds_the_optimum_of_a_lattice():
    graph = plane_graph(np.argwhere(np.ones((20, 20))).astype(float))
    assert finished(EaxIsland(graph, 20, Schedule(0, 1, 40), new_rng(0))).status().best.cost == 400


def test_an_immigrant_is_a_parent_and_replaces_nobody():
    graph = plane_graph(scatter(500))
    elite = finished(EaxIsland(graph, 30, Schedule(0, 1, 40), new_rng(0))).emigrants(1, "best")
    host = EaxIsland(graph, 10, Schedule(0.5, 1, 40), new_rng(1))
    host.evolve(Epoch(0, 1))
    mean = host.status().mean
    assert host.immigrate(elite, "worst") == [True]
    assert host.status().mean < mean
    assert host.status().diversity > 0.1


def test_an_epoch_with_no_time_still_gives_a_tour_that_can_be_saved():
    graph = plane_graph(scatter(200))
    island, copy = (EaxIsland(graph, 10, Schedule(0, 1, 40), new_rng(0)) for _ in range(2))
    island.evolve(Epoch(0, None, deadline=time.monotonic()))
    assert is_tour(island.best()["order"], 200)
    copy.restore(island.save())
    np.testing.assert_equal(finished(copy).best(), finished(island).best())


def test_more_budget_restarts_a_converged_island_and_keeps_its_best():
    island = finished(EaxIsland(plane_graph(scatter(500)), 4, Schedule(0, 1, 20), new_rng(0)))
    best = island.status().best
    island.evolve(Epoch(0, 1))
    assert not island.status().converged
    assert island.status().diversity > 0.1
    assert island.status().best <= best


@pytest.mark.parametrize("threads", [1, 3])
def test_leaders_gain_from_the_others_who_stay_as_they_are(threads):
    population, alone = random_population(400, 12), random_population(400, 12)
    before = population.lengths.copy()
    for each, count in ((population, threads), (alone, 1)):
        with ThreadPoolExecutor(count) as pool:
            each.serve(
                np.array([2, 5, 7]),
                np.array([0, 1, 3, 4, 6, 8]),
                new_rng(0),
                Epoch(0, 1, threads=count),
                pool,
            )
    assert np.flatnonzero(population.lengths < before).tolist() == [2, 5, 7]
    assert np.count_nonzero(population.lengths == before) == 9
    np.testing.assert_array_equal(population.orders, alone.orders)


def test_no_edge_on_the_rim_is_removed():
    generator = np.random.default_rng(0)
    rim = generator.random(300) < 0.3
    population = Population(
        plane_graph(scatter(300)), [generator.permutation(300) for _ in range(8)], rim=rim
    )
    before = [edges_of(order) for order in population.orders]
    breed(population, 10, 0.05)
    for edges, order in zip(before, population.orders, strict=True):
        removed = edges - edges_of(order)
        assert is_tour(order, 300) and len(removed) > 50
        assert not any(rim[list(edge)].all() for edge in removed)


def test_a_team_takes_edges_from_all_members_and_changes_no_other():
    population = random_population(400, 12)
    before = population.lengths.copy()
    with ThreadPoolExecutor(1) as pool:
        population.breed(0.0, new_rng(0), Epoch(0, 1), pool, np.array([4]))
    assert np.flatnonzero(population.lengths != before).tolist() == [4]


def test_a_replaced_donor_counts_as_if_it_had_always_been_there():
    population = random_population(200, 6)
    population.replace_donor(5, population.orders[0], population.lengths[0])
    fresh = Population(population.graph, population.orders)
    assert population.diversity() == fresh.diversity() < random_population(200, 6).diversity()
    for each in (population, fresh):
        with ThreadPoolExecutor(1) as pool:
            each.breed(0.05, new_rng(0), Epoch(0, 1), pool, np.arange(5))
    np.testing.assert_array_equal(population.orders, fresh.orders)
