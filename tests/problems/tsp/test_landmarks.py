"""What a region sees beyond its own cities."""

import re

import numpy as np
import pytest

from skerry.islands.contracts.plan import Request
from skerry.problems.tsp import Options, load
from skerry.problems.tsp.search.divided.rounds import fills_space
from tests.problems.tsp.support import scatter
from tests.support import solve

TOWN = 200
ANGLES = np.arange(24) * 2 * np.pi / 24
CENTRES = 1000 * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
TOWNS_ON_A_RING = np.repeat(CENTRES, TOWN, axis=0) + np.random.default_rng(0).normal(0, 3, (24 * TOWN, 2))


def cells_of(points, regions, **request):
    problem = load(points, Options())
    return problem.search(problem.plan(Request("eax", regions=regions, **request))).cells


def test_each_region_sees_every_town_of_a_ring_through_a_few_cities():
    for members in cells_of(TOWNS_ON_A_RING, 6).members:
        cities_seen = np.bincount(members // TOWN, minlength=24)
        assert cities_seen.all()
        assert np.median(cities_seen) < TOWN / 10


def test_without_an_overlap_a_region_has_no_guests():
    cells = cells_of(TOWNS_ON_A_RING, 6, overlap=0.0)
    assert sum(map(len, cells.members)) == len(TOWNS_ON_A_RING)


@pytest.mark.parametrize("ends", [{}, {"start": 0}, {"start": 0, "end": 599}])
@pytest.mark.parametrize("tuning", [{}, {"tuning.tour_rounds.largest_region": 8}], ids=["carried", "tiled"])
def test_an_open_path_goes_along_a_valley_only_once(ends, tuning):
    valley = np.random.default_rng(0).random((600, 2)) * [120, 1]
    valley = valley[valley[:, 0].argsort()]
    settings = {"divide.regions": 3, "islands.population": 4, **tuning}
    result = solve("tsp", valley, problem={"closed": False, **ends}, **settings)
    whole = solve(
        "tsp", valley, problem={"closed": False, **ends}, **{"islands.population": 4, "stop.epochs": 2}
    )
    assert result.objective < 1.02 * whole.objective


@pytest.mark.parametrize("initial", [None, list(range(len(TOWNS_ON_A_RING)))], ids=["regions", "windows"])
def test_the_sum_of_the_regions_leaves_out_their_guests(capsys, initial):
    settings = {"divide.regions": 6, "islands.population": 4, "stop.epochs": 2, "problem.initial": initial}
    result = solve("tsp", TOWNS_ON_A_RING, progress=True, **settings)
    shown = re.findall(r"sum of regions ([\d,.]+)", capsys.readouterr().err)[0]
    assert float(shown.replace(",", "")) == pytest.approx(result.objective, rel=0.05)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_two_regions_search_few_cities_twice(dimensions):
    points = np.random.default_rng(0).normal(size=(60_000, dimensions))
    assert sum(map(len, cells_of(points, 2).members)) < 1.15 * len(points)


@pytest.mark.parametrize(("height", "is_solid"), [(0, False), (0.01, False), (1, True)])
def test_a_landscape_does_not_fill_space(height, is_solid):
    points = np.column_stack([scatter(8000), height * scatter(8000, 1)[:, 0]])
    assert fills_space(points) == is_solid
    tilted = points @ np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    assert fills_space(tilted) == is_solid
