"""Each problem by road, and what a stored run may ask."""

import itertools
import json
import re
import shutil
import threading
from xml.etree import ElementTree

import numpy as np
import pytest

import skerry
from skerry.orchestrator.run import fetching
from skerry.problems.files.writing import write_csv
from tests.problems.roads import town
from tests.support import call_main, run_command, solve

STOPS = town.places(7)
POINTS = town.points_of(STOPS)
KILOMETRES = town.matrix(town.metres, POINTS) / 1000
MINUTES = town.matrix(town.seconds, POINTS) / 60
QUICK = {"stop.epochs": 1, "islands.count": 1, "migration.interval": 5, "output.report": False}
OPTIONS = {"tsp": {}, "tsptw": {}, "vrp": {}, "facility": {"problem.count": 2}}


def by_road(problem, server, stops=STOPS, **settings):
    return solve(problem, stops, **QUICK | OPTIONS[problem] | {"problem.roads": server.address} | settings)


def length(costs, path):
    return costs[path[:-1], path[1:]].sum()


def shortest_tour(costs):
    return min(length(costs, [0, *order, 0]) for order in itertools.permutations(range(1, len(costs))))


def lines_in(folder):
    features = json.loads((folder / "solution.geojson").read_text())["features"]
    shapes = [each["geometry"] for each in features if each["geometry"]["type"] == "LineString"]
    return [np.array(shape["coordinates"]) for shape in shapes]


def follow_the_streets(lines):
    """The town has no diagonal ones."""
    return bool(lines) and all((np.diff(line, axis=0) == 0).any(axis=1).all() for line in lines)


@pytest.fixture
def stops_file(tmp_path):
    write_csv(tmp_path / "stops.csv", list(STOPS), zip(*STOPS.values(), strict=True))
    return tmp_path / "stops.csv"


@pytest.mark.parametrize(("problem", "costs"), [("tsp", KILOMETRES), ("tsptw", MINUTES), ("vrp", KILOMETRES)])
def test_a_route_is_the_shortest_by_road_and_follows_the_streets(server, tmp_path, problem, costs):
    result = by_road(
        problem, server, folder=tmp_path / "run", **{"output.report": True, "migration.interval": 50}
    )
    assert result.objective == pytest.approx(shortest_tour(costs))
    assert "warnings" not in result.facts
    (line,) = lines_in(tmp_path / "run")
    assert follow_the_streets([line])
    track = ElementTree.parse(tmp_path / "run/solution.gpx").findall("{*}trk/{*}trkseg/{*}trkpt")
    assert [[float(point.get("lon")), float(point.get("lat"))] for point in track] == line.tolist()
    assert "by road" in (tmp_path / "run/report.html").read_text()
    assert len(server.requests) == 2


@pytest.mark.parametrize("problem", ["tsptw", "vrp"])
@pytest.mark.parametrize(("service", "unit"), [(5, None), (300, "s")])
def test_a_timetable_has_the_roads_minutes(server, problem, service, unit):
    stops = STOPS | {"opens": ["08:00"] * 7, "closes": ["18:00"] * 7, "service": [0] + [service] * 6}
    timetable = by_road(problem, server, stops, **{"problem.time_unit": unit}).tables["solution"].to_pydict()
    rows = timetable["row"]
    assert timetable["travel"][1:] == pytest.approx(MINUTES[rows[:-1], rows[1:]], abs=0.006)
    hours, minutes, *_ = map(int, timetable["arrival"][-1].split(":"))
    assert 60 * (hours - 8) + minutes == pytest.approx(length(MINUTES, rows) + 30, abs=1)


def test_sites_supply_along_the_roads_towards_their_customers(server, tmp_path):
    demand = np.arange(1, 8)
    settings = {"problem.rate": 2, "output.report": True}
    result = by_road("facility", server, STOPS | {"demand": demand}, folder=tmp_path / "run", **settings)
    best = min(KILOMETRES[list(sites)].min(axis=0) @ demand for sites in itertools.combinations(range(7), 2))
    assert result.objective == pytest.approx(2 * best)
    assert np.dot(result.tables["solution"]["distance"], demand) == pytest.approx(best)
    assert follow_the_streets(lines_in(tmp_path / "run"))


@pytest.mark.jobs(9)
def test_random_jobs_cost_what_their_lines_measure(server, tmp_path, job):
    """With shared addresses, open routes, optional stops and a server that takes little at once."""
    random = np.random.default_rng(job)
    problem = ("tsp", "vrp", "facility")[job % 3]
    rows = random.integers(7, size=random.integers(2, 9))
    stops = {axis: np.array(STOPS[axis])[rows] for axis in ("lat", "lon")}
    settings = {} if problem == "facility" else {"problem.closed": bool(random.integers(2))}
    if problem == "vrp":
        stops |= {
            "demand": [0] + [1] * (len(rows) - 1),
            "prize": [None] + [random.choice([0, 99])] * (len(rows) - 1),
        }
        settings["problem.capacity"] = 3
    server.most_places = random.integers(2, 12)
    result = by_road(problem, server, stops, folder=tmp_path / "run", **settings)
    steps = [step for line in lines_in(tmp_path / "run") for step in itertools.pairwise(line[:, ::-1])]
    assert all(0 in np.subtract(*step) for step in steps)
    assert result.objective == pytest.approx(sum(town.metres(*step) for step in steps) / 1000, abs=0.01)


def test_a_stop_on_an_island_is_never_served_by_a_straight_line(server, tmp_path):
    stops = STOPS | {"lon": [*STOPS["lon"][:-1], town.STRAIT + 0.1]}
    tour = by_road("tsp", server, stops, folder=tmp_path / "run")
    assert not tour.feasible
    assert "mostly to or from 'stop 6'" in tour.facts["warnings"][0]
    assert "Infinity" not in (tmp_path / "run/solution.geojson").read_text()
    for problem in ("tsptw", "vrp"):
        with pytest.raises(skerry.InputError, match="stop 6"):
            by_road(problem, server, stops)
    optional = by_road("vrp", server, stops | {"prize": [None] * 6 + [100]})
    assert optional.solution["left_out"] == [6]
    assert 6 in by_road("facility", server, stops).solution["open"]
    with pytest.raises(skerry.InputError, match="no road leads from any site to 'stop 6'"):
        by_road("facility", server, stops, **{"problem.sites": town.places(3, seed=1)})


@pytest.mark.parametrize(
    ("problem", "stops", "settings", "message"),
    [
        *(
            (name, {"x": [1, 2, 3], "y": [3, 1, 2]}, {}, "has no latitudes and longitudes")
            for name in OPTIONS
        ),
        ("tsp", STOPS, {"problem.metric": "manhattan"}, "leave problem.metric unset"),
        ("tsptw", STOPS, {"problem.speed": 30}, "leave problem.speed unset"),
        ("tsptw", "strong:5", {}, "leave problem.roads unset"),
        ("vrp", STOPS, {"problem.distances": KILOMETRES}, "leave problem.distances unset"),
        ("vrp", STOPS | dict(zip(STOPS["name"], MINUTES.T, strict=True)), {}, "leave problem.roads unset"),
        ("vrp", STOPS, {"problem.roads": "http://127.0.0.1:1/?key=1"}, "SKERRY_ROADS_SECRET"),
    ],
)
def test_what_does_not_suit_roads_is_refused_before_asking(bystander, problem, stops, settings, message):
    with pytest.raises(skerry.InputError, match=message):
        by_road(problem, bystander, stops, **settings)


@pytest.mark.parametrize("sweep", [[], ["-m", "seed=1,2"]])
def test_a_login_in_the_address_is_neither_stored_nor_shown(bystander, stops_file, tmp_path, sweep):
    address = bystander.address.replace("//", "//user:sesame@")
    ended = run_command(tmp_path / "run", f"instance={stops_file}", f"problem.roads={address}", *sweep)
    assert ended.status == 2
    assert "SKERRY_ROADS_SECRET" in ended.output
    assert "sesame" not in ended.output
    assert not list(tmp_path.glob("run/*"))


@pytest.mark.parametrize("problem", OPTIONS)
def test_a_resumed_run_needs_neither_the_server_nor_the_cache(server, tmp_path, cache_home, problem):
    first = by_road(problem, server, folder=tmp_path / "run", **{"migration.interval": 50})
    server.detour = 2.0
    server.requests.clear()
    shutil.rmtree(cache_home)
    files = set(tmp_path.glob("run/fetched-*"))
    for epochs in (1, 2):
        again = solve(problem, STOPS, resume=tmp_path / "run", stop={"epochs": epochs})
        assert set(tmp_path.glob("run/fetched-*")) == files
        assert (again.fingerprint, again.objective) == (first.fingerprint, first.objective)
        assert follow_the_streets(lines_in(tmp_path / "run"))
    assert not server.requests


def test_a_batch_resumes_without_the_server(server, tmp_path, cache_home):
    stops = STOPS | {"route": ["", *"aaabbb"]}
    first = by_road("tsptw", server, stops, folder=tmp_path / "run")
    assert server.pairs == 2 * 16
    server.stop()
    shutil.rmtree(cache_home)
    assert solve("tsptw", stops, resume=tmp_path / "run").solution == first.solution


def test_a_sweep_asks_for_its_table_once_and_goes_on_without_the_server(server, tmp_path, cache_home):
    stops = town.places(40)
    write_csv(tmp_path / "stops.csv", list(stops), zip(*stops.values(), strict=True))
    words = [
        "-m",
        "problem=vrp",
        "seed=1,2",
        f"instance={tmp_path}/stops.csv",
        f"problem.roads={server.address}",
    ]
    words += ["stop.epochs=1", "migration.interval=2"]
    assert run_command(tmp_path / "sweep", *words).status == 0
    assert server.pairs == 40**2 + 25**2
    server.stop()
    shutil.rmtree(cache_home)
    assert run_command(tmp_path / "sweep", *words).output.count("already done") == 2


def test_the_server_of_someone_elses_folder_is_asked_only_once_it_is_named(
    server, stops_file, tmp_path, cache_home, monkeypatch
):
    folder = tmp_path / "run"
    by_road("tsp", server, stops_file, folder=folder)

    def resume(*words, without="fetched-shapes-*"):
        shutil.rmtree(cache_home, ignore_errors=True)
        for file in folder.glob(without):
            file.unlink()
        server.requests.clear()
        return call_main([f"resume={folder}", "cluster=inprocess", *words])

    assert resume()[0] == 0
    assert server.requests, "the user's own run may ask"
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "another user"))
    for _ in range(2):
        status, output = resume()
        assert (status, server.requests) == (0, [])
        assert f"name it yourself with problem.roads={server.address}" in output
        assert not follow_the_streets(lines_in(folder))
    for words in ([], ["output.preview=true"]):
        status, output = resume(*words, without="fetched-*")
        assert (status, server.requests) == (2, [])
        assert "lacks these road distances" in output
    assert resume(f"problem.roads={server.address}")[0] == 0
    assert follow_the_streets(lines_in(folder))


def test_a_server_may_move_before_a_resume(server, bystander, tmp_path):
    first = by_road("tsp", server, folder=tmp_path / "run")
    again = solve("tsp", STOPS, resume=tmp_path / "run", **{"problem.roads": bystander.address})
    assert again.objective == first.objective


def test_a_preview_warns_and_asks_for_no_shapes(server, tmp_path):
    stops = STOPS | {"lat": [*STOPS["lat"][:-1], town.COAST + 0.01]}
    preview = by_road("vrp", server, stops, folder=tmp_path / "run", **{"output.preview": True})
    assert "'stop 6' (1.1 km)" in "".join(preview.facts["warnings"])
    assert ["/table/" in request.path for request in server.requests] == [True]


@pytest.mark.parametrize("problem", ["tsptw", "vrp"])
def test_a_sheet_gives_minutes_and_the_way_from_the_road(server, tmp_path, problem):
    stops = {"name": ["depot", "hut"], "lat": [town.COAST, town.COAST + 0.01], "lon": [7.4, 7.5]}
    by_road(problem, server, stops, folder=tmp_path / "run")
    page = (tmp_path / "run/route_sheets.html").read_text(encoding="utf-8")
    words = " ".join(re.sub("<[^>]+>", " ", page).split())
    assert "1 hut 17 min 17 min" in words
    assert words.count("off the road") == words.count("off the road 1.1 km") == 1


def test_a_server_that_falls_silent_costs_only_the_shapes(server, tmp_path, monkeypatch):
    monkeypatch.setattr(fetching, "_CLOSING_SECONDS", 0.2)
    monkeypatch.setattr(fetching, "_CLOSING_SHARE", 0)
    over = threading.Event()
    server.mishaps = [None, lambda handler: over.wait(60)]
    result = by_road("vrp", server, folder=tmp_path / "run", **{"stop.seconds": 600})
    over.set()
    assert result.feasible
    assert "the maps show 7 legs as straight" in result.facts["warnings"][0]
    assert len(server.requests) == 2
    assert "warnings" not in solve("vrp", STOPS, resume=tmp_path / "run").facts
    assert follow_the_streets(lines_in(tmp_path / "run"))
