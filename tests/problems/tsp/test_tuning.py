"""Each parameter of the tour search is safe at its limits, and reaches the search."""

import dataclasses

import pytest

from skerry.problems.tsp.search.tuning import TUNINGS
from tests.problems.tsp.support import is_tour
from tests.support import solve

SMALL = {"islands.population": 6, "tuning.tour_sizes.untimed_generations": 12}


def tour(**settings):
    order = solve("tsp", "clustered:300", **(SMALL | settings)).solution["order"]
    assert is_tour(order, 300)
    return order


@pytest.mark.parametrize("regions", [1, 3])
@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("tuning", TUNINGS)
def test_a_group_at_its_limits_gives_a_tour(tuning, end, regions):
    fields = dataclasses.fields(tuning)
    limits = {f"tuning.{tuning.group}.{field.name}": field.metadata["limits"][end] for field in fields}
    tour(**limits, **{"divide.regions": regions, "stop.epochs": 4})


@pytest.mark.parametrize(
    ("name", "value", "regions"),
    [
        ("first_tours.noise", 0.5, 1),
        ("first_tours.brief_noise", 9, 3),
        ("eax.blocks_per_cycle", 1, 1),
        ("eax.long_cycle", 2, 3),
        ("eax.splice_reach", 1, 3),
        ("eax_cooling.hottest", 50, 1),
        ("tour_sizes.untimed_generations", 2, 1),
        ("tour_division.cities_per_landmark", 4, 3),
        ("tour_division.sight", 0, 3),
        ("tour_rounds.handover_at", 0.6, 3),
    ],
)
def test_a_parameter_changes_the_search(name, value, regions):
    def means(**tuning):
        result = solve("tsp", "clustered:300", **(SMALL | tuning), divide={"regions": regions})
        return [row["mean"] for row in result.history]

    assert means(**{f"tuning.{name}": value}) != means()
