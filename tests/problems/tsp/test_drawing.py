"""The picture of a tour."""

import numpy as np
from matplotlib.figure import Figure

from skerry.problems.tsp.drawing.tours import draw_tour
from skerry.problems.tsp.instance import Instance


def test_no_leg_of_a_tour_round_the_world_crosses_the_picture():
    places = np.column_stack([np.zeros(12), np.arange(-165.0, 180, 30)])
    figure = Figure()
    draw_tour(Instance("equator", "great_circle", places), np.arange(12), np.ones(12), True, None, figure)
    steps = np.abs(np.concatenate([np.diff(line.get_xdata()) for line in figure.axes[0].lines]))
    assert steps[~np.isnan(steps)].tolist() == [30] * 11
