"""The divided search: cutting, contraction, the merge of seams, migration across borders, and windows."""

from dataclasses import replace

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Round, pieces_of
from skerry.islands.migrations.prefixes import part
from skerry.islands.support.rng import new_rng
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.tsp import Options, blocks, load
from skerry.problems.tsp.blocks import rows_of
from skerry.problems.tsp.search.divided.contraction import contracted
from skerry.problems.tsp.search.divided.cutting import cut, spacings
from skerry.problems.tsp.search.divided.lengths import whole_length
from skerry.problems.tsp.search.divided.outline import first_tour
from skerry.problems.tsp.search.divided.part import Effort
from skerry.problems.tsp.search.divided.patching import patch_subtours
from skerry.problems.tsp.search.divided.seams import Seam, integrate
from skerry.problems.tsp.search.divided.window_cutting import cut_windows
from skerry.problems.tsp.search.graph import EXACT, NOBODY, tour_length
from skerry.problems.tsp.search.links import fill_links
from skerry.problems.tsp.search.neighbours import bare_graph
from skerry.problems.tsp.search.tuning import EaxTuning
from tests.problems.tsp.support import NO_EDGES, edges_of, is_tour, plane_graph, scatter
from tests.support import solve

# As if the regions were too large to hand on a population.
IN_TILES = {"tour_rounds.largest_region": 8}
MAPS = {
    "even": scatter(1200),
    "clusters": np.vstack([scatter(1000) / 1000, scatter(200, 1) + 5000]),
    "line": np.column_stack([np.arange(1200.0), np.zeros(1200)]),
    "lattice": np.argwhere(np.ones((30, 40))).astype(float),
}


def in_space(points):
    return np.pad(points, ((0, 0), (0, 1)))


def divided(instance, regions, **request):
    problem = load(instance, Options())
    tuning = IN_TILES | request.pop("tuning", {})
    wanted = Request("eax", regions=regions, population=6, tuning=tuning, **request)
    search = problem.search(replace(problem.plan(wanted), tuning=wanted.tuning))
    return search, search.cut({}, Round(0))


def evolved(division, migrate=True):
    islands = [region.island(number) for number, region in enumerate(division.regions)]
    for number in range(1000):
        for island in islands:
            island.evolve(Epoch(number, 8))
        if all(island.status().converged for island in islands):
            return islands
        for source, target in division.borders if migrate else ():
            if len((elites := islands[source].border_elites(target))["cost"]):
                islands[target].immigrate(elites, "worst")
    raise AssertionError("the regions did not converge")


def merged(search, whole, division, islands):
    return search.join(whole, pieces_of(division, islands))


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize("count", [2, 3, 7, 16])
@pytest.mark.parametrize("turn", [0, 1])
def test_cells_are_balanced_and_share_the_cities_near_their_lines(name, count, turn):
    points = in_space(MAPS[name])
    cells = cut(points, spacings(points), count, 2.0, turn)
    assert np.ptp(np.bincount(cells.home, minlength=count)) <= 1
    assert all(set(np.flatnonzero(cells.home == cell)) <= set(cells.members[cell]) for cell in range(count))
    np.testing.assert_array_equal(np.bincount(np.concatenate(cells.members)) > 1, cells.depth < 2.0)


def test_the_spacing_follows_the_density():
    spacing = spacings(in_space(np.vstack([scatter(4096), scatter(4096, 1) / 100 + 5000])))
    assert np.median(spacing[:4096]) == pytest.approx(1000 / 64, rel=0.15)
    assert np.median(spacing[4096:]) == pytest.approx(10 / 64, rel=0.15)


@pytest.mark.parametrize("seed", range(5))
def test_a_contraction_changes_in_length_as_the_tour_that_it_expands_to(seed):
    rng, graph = np.random.default_rng(seed), bare_graph(EXACT, in_space(scatter(200)), NO_EDGES)
    tour = rng.permutation(200).astype(np.int32)
    part = contracted(graph, tour, rng.random(200) < 0.1)
    small, ring = part.subgraph(graph), np.arange(len(part.places), dtype=np.int32)
    low, high = np.sort(rng.choice(np.flatnonzero(~part.pinned), 2, replace=False)) + 1
    changed = np.roll(np.concatenate([ring[:low], ring[low:high][::-1], ring[high:]]), seed)
    whole = part.expanded(changed)
    assert is_tour(whole, 200)
    assert tour_length(graph, whole) - tour_length(graph, tour) == pytest.approx(
        tour_length(small, changed) - tour_length(small, ring), abs=1e-6
    )


def test_subtours_are_patched_where_they_are_nearest():
    squares = np.array([(x + shift, y) for shift in (0, 11) for x, y in ((0, 0), (10, 0), (10, 10), (0, 10))])
    links = np.full((8, 2), NOBODY, np.int32)
    for ring in np.arange(8, dtype=np.int32).reshape(2, 4):
        fill_links(ring, links)
    patch_subtours(plane_graph(squares.astype(float)), links)
    expected = edges_of(np.array([0, 1, 4, 5, 6, 7, 2, 3]))
    assert {frozenset((city, other)) for city, row in enumerate(links.tolist()) for other in row} == expected


def test_an_actor_is_sent_its_region_and_the_merge_only_the_seams():
    sizes = {}
    for cities in (4000, 64_000):
        search, division = divided(f"uniform:{cities}", 4)
        islands = [region.island(number) for number, region in enumerate(division.regions)]
        for island in islands:
            island.evolve(Epoch(0, 1, deadline=0.0))
        seams = [region.seam(island) for region, island in zip(division.regions, islands, strict=True)]
        sizes[cities] = sum(array.nbytes for seam in seams for array in seam.values())
        assert is_tour(merged(search, {}, division, islands).best.solution["tour"], cities)
    assert all(len(array) < 0.3 * cities for array in packed(division.regions[0]).values() if array.ndim)
    assert sizes[64_000] < 5 * sizes[4000]


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize(("method", "overlap"), [("guided", None), ("guided", 0), ("random_walk", 1)])
def test_the_merge_and_every_round_give_one_tour_that_is_no_longer_than_before(name, method, overlap):
    points = MAPS[name]
    search, division = divided(points, 5, merge=method, overlap=overlap)
    lengths, whole = [], {}
    while division:
        outcome = merged(search, whole, division, evolved(division))
        tour = outcome.best.solution["tour"]
        assert is_tour(tour, len(points))
        lengths.append(np.linalg.norm(points[tour] - points[np.roll(tour, 1)], axis=1).sum())
        assert outcome.best.score.cost == pytest.approx(lengths[-1])
        whole = outcome.whole
        division = search.cut(whole, Round(len(lengths)))
    assert len(lengths) > 1 and (np.diff(lengths) < 1e-9).all()


def test_neighbours_that_exchange_elites_agree_on_more_crossings():
    def disputed(migrate):
        _, division = divided("uniform:6000", 4, tuning={"tour_division.smallest_tile": 100})
        crossings = []
        for region, island in enumerate(evolved(division, migrate)):
            shard, tour = division.regions[region].part, island.best()["tour"]
            leaves = shard.is_own[tour] != np.roll(shard.is_own[tour], -1)
            cities = shard.cities[tour]
            crossings.append(np.sort(np.column_stack([cities, np.roll(cities, -1)])[leaves], axis=1))
        return np.count_nonzero(np.unique(np.vstack(crossings), axis=0, return_counts=True)[1] == 1)

    assert disputed(True) < 0.7 * disputed(False)


def test_a_region_of_one_tile_is_shortened_by_the_paths_of_a_finished_neighbour():
    _, division = divided("uniform:6000", 2, overlap=12.0)
    elites = evolved(division, migrate=False)[0].border_elites(1)
    island = division.regions[1].island(1)
    island.evolve(Epoch(0, 1))
    before = island.status().mean
    assert island.immigrate(elites, "worst") == [True]
    assert island.status().mean < before


def test_a_divided_run_migrates_across_borders_and_has_windows_on_every_actor():
    result = solve("tsp", "uniform:4000", divide={"regions": 4}, islands={"population": 6}, tuning=IN_TILES)
    assert {(row["phase"], row["source"] != row["target"]) for row in result.migrations} == {
        ("regions", True)
    }
    assert any(row["accepted"] for row in result.migrations)
    for phase in ("regions", "global"):
        assert len({row["actor"] for row in result.history if row["phase"] == phase}) == 4
    merge, final = (phase["objective"] for phase in result.phases[-2:])
    assert result.objective == final < merge


def rough_tour(graph):
    return first_tour(graph, 0, new_rng(0), EaxTuning())


@pytest.mark.parametrize("closed", [True, False])
def test_a_first_tour_among_clusters_follows_a_search_of_their_outline(closed):
    points = np.repeat(scatter(100), 25, axis=0) + np.random.default_rng(1).normal(0, 4, (2500, 2))
    graph = load(points, Options(closed=closed))._in_file_order.bare_graph
    outlined = first_tour(graph, 10, new_rng(0), EaxTuning())
    assert is_tour(outlined, len(graph.points))
    assert tour_length(graph, outlined) < 0.98 * tour_length(graph, rough_tour(graph))


def test_no_outline_is_searched_where_a_far_city_leaves_it_as_large_as_the_map():
    graph = load(np.vstack([scatter(2500), [1e10, 1e10]]), Options())._in_file_order.bare_graph
    np.testing.assert_array_equal(first_tour(graph, 10, new_rng(0), EaxTuning()), rough_tour(graph))


def test_a_long_edge_between_two_windows_is_removed():
    search, _ = divided("uniform:6000", 2)
    graph = search._graph
    tour = rough_tour(graph)
    first_window = search.cut({"tour": tour}, Round(1)).regions[0].part
    home = np.isin(tour, first_window.cities[first_window.is_own])
    # A 2-opt move between cities of the two windows makes two long edges across their border.
    points, step = graph.points[tour], 1e6 / np.sqrt(6000)
    first = int(np.flatnonzero(home != np.roll(home, -1))[3]) - 40
    apart = np.linalg.norm(points - points[first], axis=1) / step
    low, high = sorted((first, int(np.flatnonzero((home != home[first]) & (apart > 12) & (apart < 16))[0])))
    tour[low:high] = tour[low:high][::-1].copy()
    division = search.cut({"tour": tour}, Round(1))
    points = graph.points[merged(search, {"tour": tour}, division, evolved(division)).best.solution["tour"]]
    assert np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1).max() < 6 * step


def windows_of(points, count):
    """The search, a rough tour as the whole, and that tour's windows."""
    search, _ = divided(points, count)
    graph = search._graph
    tour = rough_tour(graph)
    everything = contracted(graph, tour, np.ones(len(tour), np.bool_))
    cut = cut_windows(graph, spacings(graph.points), everything, count, 1, Effort(0, 0, 6, 20))
    return search, {"tour": tour}, cut


def test_windows_that_do_not_fit_together_are_discarded_but_for_the_best():
    points = scatter(1200)
    search, whole, division = windows_of(points, 2)
    islands = evolved(division)
    seams = [region.seam(island) for region, island in zip(division.regions, islands, strict=True)]
    assert not division.regions[0].merge(seams).is_discarded
    best = int(np.argmax([seam["gain"] for seam in seams]))
    seams[1 - best]["hidden"] = seams[1 - best]["hidden"] + 1e6
    patches, is_discarded = division.regions[0].merge(seams)
    pieces = [each.apply(*own) for each, *own in zip(division.regions, islands, patches, strict=True)]
    kept = search.join(whole, pieces).best
    assert is_discarded and is_tour(kept.solution["tour"], len(points))
    assert kept.score == pytest.approx(islands[best].status().best.plus(division.rests[best]))


@pytest.mark.parametrize("name", MAPS)
def test_the_merge_of_windows_knows_the_length_of_the_tour_that_it_makes(name):
    search, whole, division = windows_of(MAPS[name], 3)
    islands = evolved(division)
    seams = [region.seam(island) for region, island in zip(division.regions, islands, strict=True)]
    assert sum(seam["share_before"] for seam in seams) == pytest.approx(
        tour_length(search._graph, whole["tour"])
    )
    integrated = integrate([unpacked(Seam, part("seam", seam)) for seam in seams])
    pieces = [
        each.apply(*own) for each, *own in zip(division.regions, islands, integrated.patches, strict=True)
    ]
    predicted = integrated.length + sum(seam["hidden"] for seam in seams)
    assert search.join(whole, pieces).best.score.cost == pytest.approx(predicted, rel=1e-12)


def test_passes_in_blocks_give_what_one_pass_does():
    points = in_space(scatter(150_000))
    graph = bare_graph(EXACT, points, NO_EDGES)._replace(offset=7.0)
    tour = np.random.default_rng(0).permutation(len(points)).astype(np.int32)
    assert whole_length(graph, tour) == pytest.approx(tour_length(graph, tour), rel=1e-12)
    np.testing.assert_array_equal(rows_of(points, tour), points[tour])
    home = cut(points, spacings(points), 4).home
    assert np.bincount(home) == pytest.approx([len(points) / 4] * 4, rel=0.03)
    assert all(np.ptp(points[home == cell], axis=0).max() < 0.6 * np.ptp(points) for cell in range(4))


def test_the_size_of_the_blocks_changes_no_stop_and_no_window(monkeypatch):
    """The tour has long edges, round which the windows are changed."""
    points = np.round(scatter(6000) / 4)
    tour = np.argsort(points[:, 0] // 30 * 1000 + points[:, 1], kind="stable")

    def windows():
        problem = load(points, Options(initial=tour.tolist()))
        search = problem.search(problem.plan(Request("eax", regions=5)))
        cities = [region.part.cities.tolist() for region in search.cut({}, Round(0)).regions]
        return cities, problem.answer(search.first_solution()).solution

    whole = windows()
    monkeypatch.setattr(blocks.blocks_of, "__defaults__", (700,))
    assert windows() == whole


def test_a_region_hears_from_its_neighbours_but_not_from_all_whose_landmarks_it_holds():
    problem = load(scatter(40_000), Options())
    borders = problem.search(problem.plan(Request("eax", regions=64, population=2))).cut({}, Round(0)).borders
    heard = np.bincount([target for _, target in borders], minlength=64)
    assert heard.min() >= 2 and heard.max() == 8
