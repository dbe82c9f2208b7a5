import itertools

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from skerry.problems.common.place_names import name_places


def test_the_names_of_close_places_keep_clear_of_each_other_and_inside_the_frame():
    figure = Figure()
    axes = figure.add_subplot(xlim=(0, 100), ylim=(0, 100))
    names = [f"Corner shop {number}" for number in range(4)]
    name_places(axes, names, np.array([[50, 50], [51, 50], [49, 50.5], [99, 99]]))
    FigureCanvasAgg(figure).draw()
    boxes = [text.get_window_extent() for text in axes.texts]
    assert [text.get_text() for text in axes.texts] == names
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    assert all(axes.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_a_site_and_a_customer_on_one_spot_get_a_side_each():
    figure = Figure()
    axes = figure.add_subplot(xlim=(0, 100), ylim=(0, 100))
    name_places(axes, ["Corner shop"], np.array([[50, 50]]))
    name_places(axes, ["Warehouse"], np.array([[50, 50]]), fontweight="bold")
    FigureCanvasAgg(figure).draw()
    customer, site = (text.get_window_extent() for text in axes.texts)
    assert not customer.overlaps(site)


def test_a_crowd_in_a_corner_stacks_its_names():
    figure = Figure()
    axes = figure.add_subplot(xlim=(0, 100), ylim=(0, 100))
    name_places(axes, [f"Harbour office {number}" for number in range(4)], np.full((4, 2), 2.0))
    FigureCanvasAgg(figure).draw()
    boxes = [text.get_window_extent() for text in axes.texts]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
