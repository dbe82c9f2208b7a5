"""Maps that no line can cut, or that lead a search for neighbours astray."""

import numpy as np
import pytest

from skerry.problems.tsp.search import kdtree
from skerry.problems.tsp.search.divided.cutting import cut, spacings
from tests.support import solve

LONGITUDES = np.linspace(-179, 179, 40).tolist()


@pytest.mark.parametrize("initial", [None, list(range(40))])
@pytest.mark.parametrize(("latitudes", "length"), [([90] * 40, 0), ([90, -90] * 20, 2 * np.pi * 6371.0088)])
def test_cities_at_the_poles_can_be_divided(latitudes, length, initial):
    settings = {"divide.regions": 4, "stop.epochs": 4, "islands.population": 4, "problem.initial": initial}
    result = solve("tsp", {"latitude": latitudes, "longitude": LONGITUDES}, **settings)
    assert sorted(result.solution["order"]) == list(range(40))
    assert result.objective == pytest.approx(length, abs=1e-3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [2.0**-200, 2.0**200])
def test_a_map_beyond_single_precision_is_cut_and_toured_as_at_its_usual_size(scale):
    points = np.random.default_rng(0).random((400, 3)) * [1, 1, 0]
    usual, scaled = (cut(each, spacings(each), 4, 2.0) for each in (points, points * scale))
    assert list(map(list, scaled.members)) == list(map(list, usual.members))
    settings = {"divide.regions": 4, "stop.epochs": 4, "islands.population": 4}
    length = solve("tsp", points[:, :2], **settings).objective
    scaled_length = solve("tsp", points[:, :2] * scale, **settings).objective
    assert scaled_length / scale == pytest.approx(length, rel=0.03)


def test_no_cell_is_empty_where_cities_differ_by_less_than_rounding():
    points = np.column_stack([np.full(40, 1e18), np.arange(40) * 1e-9, np.zeros(40)])
    assert np.bincount(cut(points, spacings(points), 4, 2.0).home).tolist() == [10] * 4


def boxes_examined(monkeypatch, cities, angle):
    """In the mean, by one city's search of all its quadrants."""
    along = np.tile(np.arange(cities // 2), 2)
    across = np.repeat([0, cities], cities // 2)
    turned = (along + 1j * across) * np.exp(1j * angle)
    tree = kdtree.build_tree(np.column_stack([turned.real, turned.imag, np.zeros(cities)]))
    found = kdtree._Found(np.empty(1, np.int64), np.empty(1), np.empty(128, np.int64))
    calls = []
    box_square = kdtree._box_square.py_func
    with monkeypatch.context() as patch:
        patch.setattr(kdtree, "_box_square", lambda *given: calls.append(1) or box_square(*given))
        for name in ("_nearer_child", "_quadrant"):
            patch.setattr(kdtree, name, getattr(kdtree, name).py_func)
        centres = range(cities // 20, cities, cities // 10)
        for centre in centres:
            for quadrant in range(4):
                kdtree._find_nearest.py_func(tree, centre, quadrant, 1, found)
    return len(calls) / len(centres)


@pytest.mark.parametrize("angle", [0, 0.6, np.pi / 2])
def test_on_two_distant_rows_the_work_for_a_city_grows_only_with_the_depth_of_the_tree(monkeypatch, angle):
    assert boxes_examined(monkeypatch, 64_000, angle) < 2 * boxes_examined(monkeypatch, 2000, angle)
