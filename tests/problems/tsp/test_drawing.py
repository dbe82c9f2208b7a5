"""The pictures of a tour and of a merge."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from skerry.problems.tsp.drawing.tours import draw_tour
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
    assert steps[~np.isnan(steps)].tolist() == [30] * 11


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
