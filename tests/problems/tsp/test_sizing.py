"""Defaults follow from the size, the shape and the budget."""

import pytest

from skerry.islands.contracts.plan import Request, most_actors
from skerry.problems.tsp.search.sizing import choose_regions, undivided_plan


@pytest.mark.parametrize(
    ("cities", "seconds", "cpus", "regions"),
    [
        (20_000, 2, 2, 1),
        (40_000, 15, 2, 1),
        (40_000, 15, 20, 20),
        (100_000, 15, 2, 2),
        (50_000, None, None, 4),
    ],
)
def test_a_map_is_divided_if_it_is_large_or_there_are_many_cpus(cities, seconds, cpus, regions):
    assert choose_regions(Request("eax", seconds=seconds, cpus=cpus), cities) == regions


def test_ample_time_buys_more_islands_and_then_larger_ones():
    short, ample, long = (undivided_plan(Request("eax", seconds=s, cpus=2), 5000) for s in (2, 6, 600))
    assert (short.islands, long.islands) == (2, 8)
    assert short.islands < ample.islands < long.islands
    assert 40 < ample.population < 50 < long.population
    assert short.method.handover_at < ample.method.handover_at


@pytest.mark.parametrize("cpus", [1, 2, 8, 64])
@pytest.mark.parametrize("cities", [8, 100, 5000, 150_000])
@pytest.mark.parametrize("seconds", [0.01, 60, 86_400])
def test_populations_can_breed_and_fit_in_memory(cities, seconds, cpus):
    plan = undivided_plan(Request("eax", seconds=seconds, cpus=cpus), cities)
    assert 2 <= plan.method.global_population <= plan.islands * plan.population
    assert plan.population >= 4 and plan.islands <= most_actors(cpus)
    assert plan.islands * plan.population * cities < 45_000_000


@pytest.mark.parametrize("cpus", [1, 2, 8, 256])
@pytest.mark.parametrize("cities", [200_000, 10_000_000])
def test_default_regions_get_an_actor_each(cities, cpus):
    regions = choose_regions(Request("eax", seconds=100, cpus=cpus), cities)
    assert min(cpus, 100) <= regions <= most_actors(cpus)
