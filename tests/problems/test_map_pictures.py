"""The maps that all problems share, at the poles, over the date line and round the world."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

from skerry.problems.common.maps import shape_as_map
from skerry.problems.common.projections import flattened, flattened_together
from skerry.problems.routing.svg_maps import fitted, route_map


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
