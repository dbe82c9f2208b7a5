"""The merge closes its gaps without long edges."""

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Round, pieces_of
from skerry.problems.tsp import Options, load
from skerry.problems.tsp.search.divided import loose_ends
from skerry.problems.tsp.search.divided.loose_ends import pair_loose_ends
from skerry.problems.tsp.search.graph import NOBODY
from skerry.problems.tsp.search.links import link
from tests.problems.tsp.support import edges_of, plane_graph

IN_TILES = {"tour_rounds.largest_region": 8}


@pytest.mark.parametrize("long_lists", [0, 10**6])
def test_two_far_ends_are_paired_by_short_steps(monkeypatch, long_lists):
    """The lowest of three rows is a path with an end at either side. The upper two are a ring."""
    monkeypatch.setattr(loose_ends, "_LONG_LISTS", long_lists)
    width = 60
    graph = plane_graph(np.array([(x, y) for y in range(3) for x in range(width)], float))
    ring = [*range(width, 2 * width), *range(3 * width - 1, 2 * width - 1, -1)]
    links = np.full((3 * width, 2), NOBODY, np.int32)
    for a, b in [
        *zip(range(width - 1), range(1, width), strict=True),
        *zip(ring, np.roll(ring, 1), strict=True),
    ]:
        link(links, int(a), int(b))
    pair_loose_ends(graph, links)
    assert (links != NOBODY).all()
    assert all(city in links[other] for city, pair in enumerate(links) for other in pair)
    assert np.linalg.norm(graph.points[links] - graph.points[:, None], axis=2).max() < 3


@pytest.mark.parametrize(("seed", "long_lists"), [(0, 10**6), (1, 10**6), (2, 0)])
def test_regions_that_never_agreed_merge_without_a_long_edge(monkeypatch, seed, long_lists):
    monkeypatch.setattr(loose_ends, "_LONG_LISTS", long_lists)
    cities = 20_000
    points = np.random.default_rng(seed).random((cities, 2)) * np.sqrt(cities)
    problem = load(points, Options())
    search = problem.search(problem.plan(Request("eax", seed=seed, regions=8, population=2, tuning=IN_TILES)))
    cut = search.cut({}, Round(0))
    islands = [region.island(number) for number, region in enumerate(cut.regions)]
    for island in islands:
        while not island.status().converged:
            island.evolve(Epoch(0, 100))
    tour = search.join({}, pieces_of(cut, islands)).whole["tour"]
    added = edges_of(tour)
    for region, island in zip(cut.regions, islands, strict=True):
        own = set(region.part.cities[region.part.is_own].tolist())
        added -= {
            edge for edge in edges_of(region.part.cities[island.best()["tour"]]) if own.issuperset(edge)
        }
    assert max(np.linalg.norm(points[a] - points[b]) for a, b in added) < 8
