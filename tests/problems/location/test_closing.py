"""The end of a run on a large map."""

import numpy as np
import pytest

from skerry.islands.contracts.plan import Request
from skerry.islands.support import speed
from skerry.problems import centres, facility


@pytest.mark.parametrize(
    "package, instance, on_reference",
    [(centres, "uniform:50000", 1.4753), (facility, "uniform:100x50000", 1.5753)],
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


@pytest.mark.parametrize("package", [centres, facility])
def test_a_map_without_a_folder_sets_nothing_aside_for_geojson(package):
    places = np.random.default_rng(0).uniform(40, 50, (2, 10_000))
    problem = package.load({"longitude": places[0], "latitude": places[1]}, package.Options(count=10))
    request = Request("memetic", seconds=100, cpus=2, writes_files=False, draws_pictures=False)
    assert 0 < problem.plan(request).closing_seconds < 0.05


def test_a_million_customers_get_about_the_time_that_they_were_measured_to_need():
    """That is 6 to 9 s on the reference core, of which a second may pass the limit."""
    problem = facility.load("uniform:100x1000000", facility.Options(count=10))
    assert 7 <= problem.plan(Request("memetic", seconds=100, cpus=2)).closing_seconds <= 8


@pytest.mark.parametrize(
    "package, instance, count, method",
    [(facility, "uniform:10x50000", None, "greedy"), (centres, "uniform:5000", 3, "ga")],
)
def test_a_papers_method_sets_as_long_aside_as_the_default(package, instance, count, method):
    problem = package.load(instance, package.Options(count=count))
    plans = [problem.plan(Request(name, seconds=100, cpus=2)) for name in (method, "memetic")]
    assert plans[0].closing_seconds == plans[1].closing_seconds > 0


@pytest.mark.parametrize("package", [centres, facility])
def test_many_suppliers_take_time_to_colour(package):
    few, many = (
        package.load("uniform:50000", package.Options(count=count))
        .plan(Request("memetic", seconds=100, cpus=2, regions=1))
        .closing_seconds
        for count in (10, 20_010)
    )
    assert many - few == pytest.approx(0.6)


def test_sites_that_are_unlikely_to_open_take_no_time_to_colour():
    free, counted = (
        facility.load("uniform:50000", facility.Options(count=count))
        .plan(Request("memetic", seconds=100, cpus=2, regions=1))
        .closing_seconds
        for count in (None, 10)
    )
    assert 0 < free - counted < 0.3


def test_a_matrix_sets_time_aside_for_its_tables_but_for_no_map():
    problem = facility.load({"costs": np.ones((100_000, 2)), "fixed": [1, 2]}, facility.Options())
    assert problem.plan(Request("memetic", seconds=100, cpus=2)).closing_seconds == pytest.approx(0.5)


def test_divided_sites_set_time_aside_for_the_last_merge():
    problem = facility.load("uniform:100x50000", facility.Options(count=10))
    whole, divided = (
        problem.plan(Request("memetic", seconds=100, cpus=2, regions=regions)).closing_seconds
        for regions in (1, 2)
    )
    assert divided - whole == pytest.approx(0.2)
