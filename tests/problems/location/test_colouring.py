"""Neighbouring cells of a map differ in colour."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from skerry.formats.colours import COLOURS
from skerry.problems.common.geometry import Surface
from skerry.problems.location.colouring import PALETTE, cell_colours
from skerry.problems.location.drawing import draw_network
from skerry.problems.location.network import Network


def lattice(side):
    return np.indices((side, side)).reshape(2, -1).T / side


def assert_borders_show(suppliers, colours):
    """The customers are a lattice."""
    cells = suppliers.reshape(round(len(suppliers) ** 0.5), -1)
    for axis in (0, 1):
        assert np.array_equal(np.diff(cells, axis=axis) != 0, np.diff(colours[cells], axis=axis) != 0)


@pytest.mark.parametrize("sites, side", [(30, 70), (1000, 400)])
def test_cells_that_touch_differ_where_towns_lie_among_wide_cells(sites, side):
    rng = np.random.default_rng(0)
    origins = np.vstack([rng.random((sites, 2)), rng.normal(0.5, 0.08, (sites, 2))])
    ends = lattice(side)
    _, nearest = KDTree(origins).query(ends, 2)
    colours = cell_colours(origins, ends, nearest[:, 0])
    assert (colours[nearest[:, 0]] != colours[nearest[:, 1]]).all()
    assert colours.max() < len(COLOURS)


@pytest.mark.parametrize("side", [60, 240])
def test_cells_that_touch_differ_where_suppliers_are_far_from_their_customers(side):
    ends = lattice(side)
    suppliers = KDTree(lattice(12) + 0.04).query(ends)[1]
    origins = np.random.default_rng(0).random((144, 2))
    assert_borders_show(suppliers, cell_colours(origins, ends, suppliers))


@pytest.mark.parametrize(
    "origins",
    [[(0, 0)], [(0, 0), (1, 1)], [(x, 0) for x in range(8)], [(3, 3)] * 5, [(1e15, -1e15), (0, 0), (0, 1)]],
)
def test_a_few_suppliers_each_have_a_colour_wherever_they_are(origins):
    origins = np.array(origins, float)
    colours = cell_colours(origins, origins, np.arange(len(origins)))
    assert sorted(colours) == list(range(len(origins)))


@pytest.mark.parametrize("count", [12, 40])
def test_suppliers_that_all_share_one_area_take_the_spare_colours(count):
    rng = np.random.default_rng(0)
    colours = cell_colours(rng.random((count, 2)), rng.random((20_000, 2)), rng.integers(count, size=20_000))
    assert set(colours) == set(range(min(count, len(PALETTE))))


def test_the_picture_shows_every_border_when_some_sites_are_closed():
    side = 90
    ends = lattice(side)
    sites = np.random.default_rng(1).random((300, 2))
    is_open = np.arange(300) % 3 > 0
    suppliers = np.flatnonzero(is_open)[KDTree(sites[is_open]).query(ends)[1]]
    ones = np.ones(len(ends))
    rows = np.arange(len(ends))
    network = Network("site", Surface(False), [], sites, is_open, [], ends, ones, rows, suppliers, ones)
    figure = Figure()
    draw_network(network, figure)
    colours = np.full(len(sites), -1)
    for dots in figure.axes[0].lines:
        colours[suppliers[KDTree(ends).query(dots.get_xydata())[1]]] = PALETTE.index(dots.get_color())
    assert colours[suppliers].min() >= 0
    assert_borders_show(suppliers, colours)
