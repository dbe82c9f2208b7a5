"""The maps that all problems share, at the poles, over the date line and round the world."""

from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

from skerry.problems.common.maps import shape_as_map
from skerry.problems.common.projections import flattened, flattened_together
from skerry.problems.routing.svg_maps import fitted, route_map
from skerry.problems.vrp.drawing.figures import draw_regions
from skerry.problems.vrp.search.encoding import SAME_ROUTE


def scattered(south, north, west, east):
    places = np.random.default_rng(0).uniform([south, west], [north, east], (60, 2))
    places[:, 1] = (places[:, 1] + 180) % 360 - 180
    return places


def drawn(places):
    axes = Figure(figsize=(10, 7.5)).subplots()
    flat = flattened(places, True)
    axes.plot(*flat.T)
    shape_as_map(axes, flat, True)
    axes.figure.draw_without_rendering()
    pixels = axes.transData.transform(flat)
    assert all(axes.bbox.contains(*pixel) for pixel in pixels)
    return axes, pixels


@pytest.mark.parametrize(
    "box",
    [(80, 90, -180, 180), (-90, -65, -180, 180), (75, 90, 10, 40), (87, 87.1, 5, 7), (-18, -16, 178, 182)],
)
def test_pictures_and_reports_keep_the_distances_round_a_pole_and_over_the_date_line(box):
    places = scattered(*box)
    north, east = np.radians(places).T
    chords = pdist(
        np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    )
    for shown in (drawn(places)[1], fitted([places], True, 100_000)[0]):
        scales = pdist(shown) / chords
        assert scales.max() < 1.05 * scales.min()


@pytest.mark.parametrize(
    "box", [(-90, 90, -180, 180), (0, 90, -180, 180), (60, 83, -170, -60), (-90, 90, 3, 3), (88, 88, 3, 3)]
)
def test_no_axis_runs_past_a_pole_or_twice_round_the_world(box):
    axes, _ = drawn(scattered(*box))
    assert np.abs(axes.get_ylim()).max() < 93 and np.ptp(axes.get_xlim()) < 370
    assert np.abs(axes.spines["left"].get_path().vertices[:, 1]).max() <= 90


def test_longitudes_beyond_the_date_line_are_labelled_as_western():
    axes, _ = drawn(scattered(-20, -10, 170, 190))
    labels = [float(label.get_text().replace("\N{MINUS SIGN}", "-")) for label in axes.get_xticklabels()]
    assert {175, 180, -175} <= set(labels) and max(labels) == 180


def test_a_route_over_the_edge_of_the_world_is_broken_there():
    places = np.array([[0.0, -135], [0, -45], [0, 45], [20, 135]])
    route = places[[2, 3, 0]]
    _, line = flattened_together([places, route], True)
    np.testing.assert_allclose(line, [[45, 0], [135, 20], [180, 10], [np.nan] * 2, [-180, 10], [-135, 0]])
    markup = str(route_map(places, route, {0: "depot"}, True, "red"))
    assert markup.count("<polyline") == 2 and "nan" not in markup and "inf" not in markup


def test_a_fleets_regions_are_broken_at_the_edge_of_the_world():
    places = np.array([[0.0, -135], [0, -45], [0, 45], [20, 135]])
    instance = SimpleNamespace(points=places, geographic=True, depots=[1], size=4)
    kinds = np.array([SAME_ROUTE + 1, SAME_ROUTE, SAME_ROUTE])
    draw_regions(instance, np.array([2, 3, 0]), np.zeros(3, int), kinds, figure := Figure())
    (path,) = figure.axes[0].collections[0].get_paths()
    np.testing.assert_allclose(path.vertices[:, 0], [45, 135, 180, np.nan, -180, -135])


def test_the_longitude_of_a_pole_does_not_widen_a_map():
    flat = flattened(np.vstack([scattered(40, 60, -10, 30), [90, -150]]), True)
    assert np.ptp(flat[:, 0]) < 40


@pytest.mark.parametrize(
    ("box", "meridians"),
    [((77, 80, 10, 25), ["0°", "30°E"]), ((-85, -75, 160, 205), ["150°E", "180°", "150°W"])],
)
def test_places_to_one_side_of_a_pole_are_shown_in_a_wedge(box, meridians):
    axes, pixels = drawn(np.vstack([scattered(*box), [np.sign(box[0]) * 90, -120]]))
    assert [text.get_text() for text in axes.texts if text.get_text()[-1] not in "NS"] == meridians
    assert np.ptp(pixels[:, 1]) > axes.bbox.height / 2


def test_a_small_maps_latitudes_are_written_out():
    axes, _ = drawn(scattered(43.7301, 43.7309, 7.4201, 7.4209))
    assert all(label.get_text().startswith("43.7") for label in axes.get_yticklabels())
