"""Every kind of load counts when a route gets its vehicle."""

import numpy as np
import pytest

from skerry.islands.support.rng import new_rng
from skerry.problems.vrp import Options, load
from skerry.problems.vrp.search.completion import completed
from skerry.problems.vrp.search.construction import construct
from skerry.problems.vrp.search.encoding import tour_of
from tests.problems.vrp.fleets import island_of


def island_with(demands, vans, count=1, has_skills=False):
    """A van is its two capacities and its fixed cost. The stops lie together, far from the depot."""
    weights, volumes = zip((0, 0), *demands, strict=True)
    places = [0, *range(100, 100 + len(demands))]
    stops = {"x": places, "y": [0] * len(places), "demand weight": weights, "demand volume": volumes}
    fleet = [
        {"count": count, "capacity weight": weight, "capacity volume": volume, "fixed cost": cost}
        for weight, volume, cost in vans
    ]
    if has_skills:
        stops["skills"] = [""] + ["lift"] * len(demands)
        fleet = [van | {"skills": "lift"} for van in fleet]
    island = island_of(load({name: list(cells) for name, cells in stops.items()}, Options(vehicles=fleet)))
    assert island.model.has_skills == has_skills
    return island


def in_order(rows, is_swapped):
    return [(row[1], row[0], *row[2:]) if is_swapped else row for row in rows]


@pytest.mark.parametrize("is_swapped", [False, True])
@pytest.mark.parametrize("has_skills", [False, True])
@pytest.mark.parametrize(
    "others, expected",
    [
        pytest.param([(20, 20, 5)], [(1, 2)], id="larger in both"),
        pytest.param([(10, 20, 5)], [(1, 2)], id="larger in one"),
        pytest.param([(2, 12, 5)], [(1, 2)], id="smaller in the other"),
        pytest.param([(11, 11, 1), (30, 30, 9), (40, 40, 5)], [(3, 2)], id="the cheapest with room"),
        pytest.param([(1, 20, 5)], [(0, 1), (1, 1)], id="too small in the other"),
    ],
)
def test_a_full_route_takes_a_vehicle_with_room_for_all_its_loads(others, expected, has_skills, is_swapped):
    vans = in_order([(10, 10, 0), *others], is_swapped)
    island = island_with(in_order([(1, 6)] * 2, is_swapped), vans, has_skills=has_skills)
    stops = np.arange(island.model.first_stop, len(island.model.nodes))
    tour = completed(new_rng(0), island.model, tour_of([(0, stops[:1])], stops), island.tuning)
    assert sorted((kind, len(route)) for kind, route in tour.routes()) == expected


@pytest.mark.parametrize("is_swapped", [False, True])
def test_the_first_plan_chooses_vehicles_by_the_load_that_fills_them(is_swapped):
    vans = in_order([(99, 2, 0), (20, 12, 5)], is_swapped)
    island = island_with(in_order([(1, 1)] * 12, is_swapped), vans, count=12)
    tour = construct(new_rng(0), island.model, island.tuning)
    assert [(kind, len(route)) for kind, route in tour.routes()] == [(1, 12)]


@pytest.mark.parametrize("is_swapped", [False, True])
@pytest.mark.parametrize("capacity", [0, ""], ids=["none of it", "no limit"])
def test_the_first_plan_is_not_misled_by_a_load_that_does_not_fill_a_vehicle(capacity, is_swapped):
    """Only the last stop has the first load. Two vehicles suffice if the larger is taken."""
    vans = in_order([(1, 2, 0), (capacity, 12, 5)], is_swapped)
    island = island_with(in_order([(0, 1)] * 12 + [(1, 2)], is_swapped), vans, count=13)
    tour = construct(new_rng(0), island.model, island.tuning)
    routes = sorted((len(route), kind) for kind, route in tour.routes())
    assert len(routes) == 2
    assert routes[-1][1] == 1
