"""The population that is carried through a divided search: its slices, their merge, and the last round."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Round, pieces_of
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.tsp import Options, load
from skerry.problems.tsp.search.carried import slice_regions
from skerry.problems.tsp.search.carried.first_regions import SeedRegion
from skerry.problems.tsp.search.carried.relinking import relinked
from skerry.problems.tsp.search.carried.runs import Splices
from skerry.problems.tsp.search.carried.slice_regions import SliceRegion
from skerry.problems.tsp.search.methods import Carried, Tiled
from tests.problems.tsp.support import edges_of, is_tour, scatter

CLUSTERS = np.repeat(scatter(30), 40, axis=0) + np.random.default_rng(1).normal(0, 12, (1200, 2))
MAPS = {
    "even": scatter(1200),
    "clusters": CLUSTERS,
    "two islands": np.vstack([scatter(1000) / 1000, scatter(200, 1) + 5000]),
    "line": np.column_stack([np.arange(1200.0), np.zeros(1200)]),
    "lattice": np.argwhere(np.ones((30, 40))).astype(float),
    "space": np.random.default_rng(2).random((1200, 3)),
}


def planned(instance, regions=4, closed=True, **request):
    problem = load(instance, Options(closed=closed))
    wanted = Request("eax", regions=regions, **({"population": 10} | request))
    return problem.search(replace(problem.plan(wanted), tuning=wanted.tuning))


def evolved(cut, borders=()):
    islands = [region.island(number) for number, region in enumerate(cut.regions)]
    for number in range(100):
        for island in islands:
            island.evolve(Epoch(number, 4))
        if all(island.status().converged for island in islands):
            return islands
        for target, letter in [(target, islands[source].border_elites(target)) for source, target in borders]:
            if len(letter["cost"]):
                islands[target].immigrate(letter, "worst")
    raise AssertionError("the regions did not converge")


def rounds(search):
    """Each round's cut, its islands at the end, and the whole before and after."""
    whole = {}
    for number in itertools.count():
        cut = search.cut(whole, Round(number))
        if cut is None:
            return
        islands = evolved(cut, cut.borders)
        after = search.join(whole, pieces_of(cut, islands)).whole
        yield cut, islands, whole, after
        whole = after


def length(points, tour):
    return np.linalg.norm(points[tour] - points[np.roll(tour, 1)], axis=1).sum()


@pytest.fixture
def small_slices(monkeypatch):
    monkeypatch.setattr("skerry.problems.tsp.search.carried.search._FEWEST_IN_A_SLICE", 100)


@pytest.mark.parametrize("name", MAPS)
def test_every_round_hands_on_whole_tours_with_their_true_lengths(name, small_slices):
    points = MAPS[name]
    bests = []
    for _, _, _, whole in rounds(planned(points, 7)):
        for order, stored in zip(whole.get("orders", ()), whole.get("lengths", ()), strict=True):
            assert is_tour(order, len(points))
            assert stored == pytest.approx(length(points, order))
        assert is_tour(whole["tour"], len(points))
        bests.append(length(points, whole["tour"]))
    assert len(bests) >= 4
    assert bests[-1] <= min(bests[0], bests[-2]) * (1 + 1e-12)


def test_the_merge_hands_on_a_varied_population_and_every_actor_searches_the_whole_map():
    points = scatter(3000)
    history = list(rounds(planned(points, population=24)))
    assert [type(cut.regions[0]) for cut, *_ in history] == [SeedRegion, SliceRegion, SliceRegion]
    assert [len(after["orders"]) for *_, after in history] == [24, 12, 4]
    first = history[0][3]["orders"]
    assert len(edges_of(first[0]) - edges_of(first[1])) > 100
    assert [len(region.part.cities) for region in history[1][0].regions] == [3000] * 4
    assert len(history[2][0].regions) == 4
    for region in history[2][0].regions:
        assert len(region.part.cities) < 0.7 * len(points)
        assert (np.ptp(points[region.part.cities], axis=0) > 0.8 * np.ptp(points, axis=0)).all()


def test_the_members_are_shared_among_the_actors_before_the_map_is(small_slices):
    search = planned(CLUSTERS, 4, population=16, tuning={"tour_rounds.most_teams": 2})
    _, (cut, _, before, after) = itertools.islice(rounds(search), 2)
    assert len(before["orders"]) == len(after["orders"]) == 16
    assert [len(region.part.cities) for region in cut.regions] == [600] * 4
    assert [region.team.members.tolist() for region in cut.regions[1:3]] == [
        [*range(0, 16, 2)],
        [*range(1, 16, 2)],
    ]
    assert cut.borders == [(0, 2), (1, 3), (2, 0), (3, 1)]


def test_a_team_hears_of_the_members_that_another_has_changed():
    search = planned(CLUSTERS, 2)
    _, _, _, whole = next(rounds(search))
    sender, host = (region.island(0) for region in search.cut(whole, Round(1)).regions)
    sender.evolve(Epoch(0, 2))
    assert not np.array_equal(host.population.orders, sender.population.orders)
    assert all(host.immigrate(sender.border_elites(1), "worst"))
    np.testing.assert_array_equal(host.population.orders, sender.population.orders)
    assert host.status().diversity == sender.status().diversity


ONE_TEAM = {"tour_rounds.most_teams": 1}


def test_a_slice_keeps_each_members_way_out_and_reports_whole_lengths(small_slices):
    _, _, (cut, islands, before, _) = itertools.islice(rounds(planned(MAPS["even"], tuning=ONE_TEAM)), 3)
    home = np.empty(1200, int)
    for number, region in enumerate(cut.regions):
        home[region.part.cities] = number
    # Only the first slice has searched, so its costs are those of the merged tours.
    alone = [islands[0], *(region.island(0) for region in cut.regions[1:])]
    after = planned(MAPS["even"]).join(before, pieces_of(cut, alone)).whole
    assert after["lengths"].mean() == pytest.approx(islands[0].status().mean)
    assert after["lengths"].mean() < before["lengths"].mean()

    def outside(orders):
        return {frozenset(edge for edge in edges_of(order) if home[list(edge)].any()) for order in orders}

    assert outside(after["orders"]) == outside(before["orders"])


def test_slices_agree_on_the_members_where_each_tour_enters_them_only_once(small_slices):
    strip = scatter(1200) * [200, 1]
    _, _, (cut, islands, _, after) = itertools.islice(rounds(planned(strip, 3, tuning=ONE_TEAM)), 3)
    assert min(len(region.part.paths) for region in cut.regions) == 10
    assert [island.handed_on().tolist() for island in islands] == [[*range(10)]] * 3
    assert all(is_tour(order, 1200) for order in after["orders"])


# Two slices of four places. Each has two runs, and their ports pair up as two subtours.
FIRSTS = np.array([0, 2, 4, 6])
SPLIT = np.array([[0, 5], [1, 4], [6, 7], [2, 3]])


def test_subtours_are_joined_by_the_cheapest_splice():
    splices = Splices(np.array([[0, 1, 2, 3], [4, 5, 7, 6]]), np.array([2.0, 1.0]))
    segments = relinked(FIRSTS, SPLIT, splices, 8)
    tour = np.concatenate([first + step * np.arange(count) for first, step, count in segments])
    crossings = [(0, 5), (1, 4), (2, 6), (3, 7)]
    assert edges_of(tour) == set(map(frozenset, [*crossings, (0, 1), (2, 3), (4, 7), (5, 6)]))


def test_subtours_without_a_splice_are_no_tour():
    assert relinked(FIRSTS, SPLIT, Splices(np.empty((0, 4), np.int64), np.empty(0)), 8) is None


def test_a_member_that_cannot_be_relinked_goes_back_and_is_counted(monkeypatch, small_slices):
    search = planned(MAPS["even"], tuning=ONE_TEAM)
    _, _, (cut, islands, before, _) = itertools.islice(rounds(search), 3)
    monkeypatch.setattr(slice_regions, "relinked", lambda *_: None)
    seams = [region.seam(island) for region, island in zip(cut.regions, islands, strict=True)]
    assert SliceRegion.merge(seams).is_discarded
    after = search.join(before, pieces_of(cut, islands)).whole
    assert list(map(edges_of, after["orders"])) == list(map(edges_of, before["orders"]))


@pytest.mark.parametrize("closed", [True, False])
def test_each_rounds_region_and_island_are_stored_and_go_on_alike(closed, small_slices):
    for cut, *_ in rounds(planned(scatter(400), 2, closed)):
        region = cut.regions[-1]
        unbroken = region.island(1)
        unbroken.evolve(Epoch(0, 1))
        restored = unpacked(type(region), packed(region)).island(1)
        restored.restore(unbroken.save())
        for island in (unbroken, restored):
            island.evolve(Epoch(1, 2))
        np.testing.assert_equal(restored.save(), unbroken.save())
        np.testing.assert_equal(region.seam(restored), region.seam(unbroken))


def test_a_neighbours_edges_reach_a_first_region_as_a_donor():
    cut = planned("uniform:4000", 2, overlap=12.0).cut({}, Round(0))
    sender, host = (region.island(number) for number, region in enumerate(cut.regions))
    for island in (sender, host):
        island.evolve(Epoch(0, 1))
    assert host.immigrate(sender.border_elites(1), "worst") == [True]


@pytest.mark.parametrize(
    ("tuning", "method"),
    [
        ({}, Carried),
        ({"tour_rounds.largest_region": 100}, Tiled),
        ({"tour_rounds.most_cities_held": 9000}, Tiled),
        ({"tour_rounds.least_population": 49}, Tiled),
    ],
)
def test_a_population_is_carried_unless_it_is_too_large_or_too_small(tuning, method):
    assert isinstance(
        load("uniform:1000", Options()).plan(Request("eax", regions=2, tuning=tuning)).method, method
    )
