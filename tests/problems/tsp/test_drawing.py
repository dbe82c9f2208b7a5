"""The pictures of a tour and of a merge."""

from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

from skerry.problems.tsp.drawing.merges import merge_drawing
from skerry.problems.tsp.drawing.tours import draw_tour
from skerry.problems.tsp.exports import _write_svg
from skerry.problems.tsp.instance import Instance
from skerry.problems.tsp.problem import Tsp
from skerry.problems.tsp.route import Route
from skerry.problems.tsp.search.divided import sketch
from skerry.problems.tsp.search.divided.cutting import cut, spacings
from skerry.problems.tsp.search.model import Model


def test_no_leg_of_a_tour_round_the_world_crosses_the_picture():
    places = np.column_stack([np.zeros(12), np.arange(-165.0, 180, 30)])
    figure = Figure()
    draw_tour(Instance("equator", "great_circle", places), np.arange(12), np.ones(12), True, None, figure)
    steps = np.abs(np.concatenate([np.diff(line.get_xdata()) for line in figure.axes[0].lines]))
    assert steps[~np.isnan(steps)].tolist() == [30] * 11 + [15, 15]


def test_the_svg_of_a_tour_round_the_world_leaves_at_one_side_and_returns_at_the_other(tmp_path):
    places = np.column_stack([np.zeros(4), [-135.0, -45, 45, 135]])
    _write_svg(Instance("equator", "great_circle", places), np.arange(4), True, tmp_path / "tour.svg")
    strokes = ElementTree.parse(tmp_path / "tour.svg").findall(".//{*}polyline")
    across = [[int(x) for x in stroke.get("points").split()[::2]] for stroke in strokes]
    assert across == [[12_500, 37_500, 62_500, 87_500, 100_000], [0, 12_500]]


def overview(places, migrants):
    """Each place is a region."""
    rows = np.arange(len(places))
    edges = np.zeros((0, 4), int)
    drawn = {"map": rows, "map_regions": rows, "before": edges, "after": edges}
    figure = Figure(layout="constrained")
    merge_drawing(Instance("crowd", "euclidean", places), rows, drawn, migrants)(figure)
    figure.draw_without_rendering()
    return figure.axes[0]


@pytest.mark.parametrize("unit", [0.001, 1, 1000])
def test_a_narrow_map_fills_the_picture_of_its_regions(unit):
    places = unit * np.random.default_rng(0).uniform(size=(24, 2)) * [1, 0.02]
    axes = overview(places, {(region, region + 1): 1 for region in range(23)})
    assert np.ptp(axes.get_xlim()) < 1.5 * unit


def test_without_migration_the_regions_are_only_numbered():
    axes = overview(np.eye(2), {})
    assert [mark.get_text() for mark in axes.texts] == ["0", "1"] and axes.get_title() == "Regions"


def test_the_arrows_of_many_regions_start_where_the_regions_lie():
    places = np.random.default_rng(0).normal(size=(40, 2)) ** 3
    (arrows,) = overview(places, {(region, 0): 1 for region in range(1, 40)}).collections
    np.testing.assert_allclose(arrows.get_offsets(), places[1:])


@pytest.mark.parametrize("count", [4, 6, 16, 32])
def test_the_marks_of_crowded_regions_leave_room_for_one_arrow_between_two(count):
    places = np.random.default_rng(0).normal(size=(count, 2))
    places[0] = 1000
    places[1] = places[2]
    migrants = {(1, 2): 3, (2, 1): 4, (3, 2): 5}
    axes = overview(places, migrants)
    assert [mark.get_text() for mark in axes.texts[:3]] == ["0\n+0", "1\n+4", "2\n+8"]
    assert [type(arrow.get_arrowstyle()).__name__ for arrow in axes.patches] == [
        "CurveFilledAB",
        "CurveFilledB",
    ]
    rings = [mark.get_bbox_patch().get_window_extent() for mark in axes.texts]
    nearest = pdist([ring.get_points().mean(axis=0) for ring in rings]).min()
    assert nearest > 1.5 * max(ring.width for ring in rings)


@pytest.mark.parametrize(("south", "north"), [(85, 90), (-90, -85), (-90, 90)])
def test_the_close_up_of_a_merge_on_the_globe_is_one_compact_patch(monkeypatch, south, north):
    monkeypatch.setattr(sketch, "_CLOSE_UP_CITIES", 200)
    rng = np.random.default_rng(0)
    heights = rng.uniform(*np.sin(np.radians([south, north])), 4000)
    places = np.column_stack([np.degrees(np.arcsin(heights)), rng.uniform(-180, 180, 4000)])
    route = Route(Instance("globe", "great_circle", places))
    graph = Model(route, by_place=False).bare_graph
    cells = cut(graph.points, spacings(graph.points), 4)
    shown = np.flatnonzero(sketch.close_up(graph, cells))
    edges = np.column_stack([shown, np.roll(shown, 1), np.zeros((len(shown), 2), int)])
    drawn = {"map": np.arange(4000), "map_regions": cells.home, "before": edges[:, :3], "after": edges}
    Tsp(route).draw_merge(drawn, {}, figure := Figure())
    # A twentieth of the cities lie on a twentieth of the area.
    side = np.sqrt(2 * np.pi * np.ptp(heights) / 20)
    for axes in figure.axes[1:]:
        assert axes.dataLim.size == pytest.approx([side, side], rel=0.5)
