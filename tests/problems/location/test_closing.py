"""The end of a run on a large map."""

import numpy as np
import pytest

from skerry.islands.contracts.plan import Request
from skerry.islands.support import speed
from skerry.problems import centres, facility
from skerry.problems.location.drawing import _contrasting


@pytest.mark.parametrize(
    "package, instance, on_reference", [(centres, "uniform:50000", 1.5), (facility, "uniform:100x50000", 1.7)]
)
def test_a_machine_ten_times_as_slow_sets_ten_times_as_long_aside(
    monkeypatch, package, instance, on_reference
):
    """A second of the drawing may pass the limit."""
    problem = package.load(instance, package.Options(count=10))
    request = Request("memetic", seconds=100, cpus=2)
    assert problem.plan(request).closing_seconds == pytest.approx(on_reference - 1)
    monkeypatch.setattr(speed, "_mean_sorting_seconds", lambda: 10 * speed._REFERENCE_SECONDS)
    assert problem.plan(request).closing_seconds == pytest.approx(10 * on_reference - 1)


@pytest.mark.parametrize("package", [centres, facility])
def test_a_map_in_latitudes_sets_time_aside_for_its_geojson(package):
    places = np.random.default_rng(0).uniform(40, 50, (2, 10_000))
    plane, globe = (
        package.load(dict(zip(names, places, strict=True)), package.Options(count=10))
        .plan(Request("memetic", seconds=100, cpus=2))
        .closing_seconds
        for names in (("x", "y"), ("longitude", "latitude"))
    )
    assert globe - plane == pytest.approx(0.2)


def test_neighbouring_suppliers_differ_in_colour_on_a_large_map():
    grid = np.indices((50, 50)).reshape(2, -1).T.astype(float)
    order = np.random.default_rng(0).permutation(len(grid))
    colours = np.empty(len(grid), int)
    colours[order] = _contrasting(grid[order])
    colours = colours.reshape(50, 50)
    assert np.diff(colours, axis=0).all() and np.diff(colours, axis=1).all()
