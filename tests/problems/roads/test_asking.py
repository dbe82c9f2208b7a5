"""How a table of roads is asked for, cached and doubted."""

import itertools
import json
import os
import threading
import time

import numpy as np
import pytest

from skerry import InputError
from skerry.islands.contracts.fetching import Fetching, fetching_on
from skerry.problems.files.scope import reading_scope
from skerry.problems.roads import blocks, cache, client, network, supply
from skerry.problems.roads.address import read_address
from skerry.problems.roads.network import named_server
from tests.problems.roads import town

BUSY = (503, {}, "busy")


def points(count, seed=0):
    return town.points_of(town.places(count, seed))


def ask(address, places, sites=None, **terms):
    """The roads, and the warnings as one text."""
    names = [f"P{row}" for row in range(len(places))]
    with reading_scope() as warnings, fetching_on(Fetching(**terms)):
        roads = named_server(address).roads("places.csv", np.array(places), True, names, sites)
    return roads, "\n".join(warnings)


def assert_right(roads, places, detour=1.0):
    np.testing.assert_allclose(roads.kilometres() * 1000, detour * town.matrix(town.metres, places), atol=0.2)


@pytest.mark.parametrize(("count", "most_places"), [(1, 200), (2, 2), (9, 5), (45, 20), (101, 200)])
def test_blocks_shrink_to_what_the_server_takes(server, count, most_places):
    server.most_places = most_places
    places = points(count)
    roads, warnings = ask(server.address, places)
    np.testing.assert_array_equal(roads.kilometres(), town.matrix(town.metres, places) / 1000)
    np.testing.assert_array_equal(roads.minutes(), town.matrix(town.seconds, places) / 60)
    assert count**2 <= server.pairs <= 1.05 * count**2
    assert not warnings


def test_a_shared_place_is_asked_for_once_and_sites_only_towards_customers(server):
    places = points(7)
    places += places[3:5]
    roads, _ = ask(server.address, places, sites=3)
    np.testing.assert_array_equal(roads.kilometres(), town.matrix(town.metres, places)[:3, 3:] / 1000)
    assert server.pairs == 3 * 4


def test_progress_is_told_and_a_signal_ends_it(server, monkeypatch):
    monkeypatch.setattr(blocks, "_SECONDS_BETWEEN_LINES", -1)
    monkeypatch.setattr(blocks, "USUAL_SIDE", 5)
    said = []
    with pytest.raises(KeyboardInterrupt):
        ask(server.address, points(10), say=said.append, is_interrupted=lambda: len(said) == 3)
    assert said[0] == f"Asking {server.address} for road distances"
    assert said[1:] == ["Roads: 25 of 100 legs (25%)", "Roads: 50 of 100 legs (50%)"]


def test_passing_trouble_is_tried_again(server):
    def hang_up(handler):
        pass

    cut_short = (200, {"Content-Length": 100}, '{"code": "Ok"')
    server.mishaps = [BUSY, hang_up, cut_short]
    said = []
    assert_right(ask(server.address, points(4), say=said.append)[0], points(4))
    assert len(server.requests) == len(said) == 4
    assert said[1] == "Roads: the server is busy or failing (status 503), and is asked again"


def test_a_silent_server_is_given_up(server):
    over = threading.Event()
    server.mishaps = [lambda handler: over.wait(60)]
    with pytest.raises(InputError, match="did not answer"):
        ask(server.address, points(2), patience_seconds=0.1)
    over.set()


def test_a_server_is_left_alone_for_as_long_as_it_asks(server, monkeypatch):
    pauses = []
    monkeypatch.setattr(client.time, "sleep", pauses.append)
    server.mishaps = [(429, {"Retry-After": 7}, ""), (429, {"Retry-After": 3600}, "")]
    with pytest.raises(InputError, match=r"is busy or failing \(status 429\)"):
        ask(server.address, points(3))
    assert pauses == [7]


def table(**changes):
    sound = {"code": "Ok", "distances": [[0, 5], [5, 0]], "durations": [[0, 1], [1, 0]]}
    return 200, {}, json.dumps(sound | {"sources": [{}, {}], "destinations": [{}, {}]} | changes)


@pytest.mark.parametrize(
    ("mishap", "message"),
    [
        (BUSY, "busy or failing"),
        ((404, {}, "<html>Not found</html>"), "does not answer as OSRM does"),
        ((200, {}, "[1, 2]"), "does not answer as OSRM does"),
        ((401, {}, ""), "SKERRY_ROADS_SECRET"),
        ((414, {}, ""), "takes no request of that length"),
        ((400, {}, '{"code": "NoSegment", "message": "No road\\u001b"}'), r"'NoSegment: No road\\x1b'"),
        (table(distances=None), "does not answer as OSRM does"),
        (table(durations=[[0, 1]]), "does not answer as OSRM does"),
        (table(durations=[[0, "far"], [1, 0]]), "does not answer as OSRM does"),
        (table(sources=[]), "does not answer as OSRM does"),
        (lambda handler: handler.wfile.write(b"SSH-2.0\r\n"), "does not answer as OSRM does"),
    ],
)
def test_lasting_trouble_is_explained(server, mishap, message):
    server.mishaps = [mishap] * 9
    with pytest.raises(InputError, match=f"problem.roads: the server at {server.address} .*{message}"):
        ask(server.address, points(2))


def test_a_leg_just_below_zero_counts_as_zero(server):
    server.mishaps = [table(distances=[[0, -0.3], [-0.1, 0]])]
    assert not ask(server.address, points(2))[0].kilometres().any()


def test_a_server_that_is_down_or_has_no_tls_is_explained(server):
    with pytest.raises(InputError, match="speaks https"):
        ask(server.address.replace("http", "https"), points(2))
    server.stop()
    with pytest.raises(InputError, match=r"cannot be reached .*: start it"):
        ask(server.address, points(2))


def test_neither_a_redirect_nor_a_proxy_gets_the_places(server, bystander, monkeypatch):
    for name in ("http_proxy", "HTTP_PROXY", "ALL_PROXY"):
        monkeypatch.setenv(name, bystander.address)
    monkeypatch.setenv("no_proxy", "")
    ask(server.address, points(2))
    server.mishaps = [(302, {"Location": f"{bystander.address}/table/v1/driving/1,2;3,4?key=1"}, "")]
    with pytest.raises(InputError, match=f"redirects to '{bystander.address}', which is not followed"):
        ask(server.address, points(2))


def test_a_secret_is_sent_but_never_shown(server, monkeypatch):
    monkeypatch.setenv("SKERRY_ROADS_SECRET", "user:pass=word")
    ask(server.address, points(2))
    assert server.requests[-1].headers["Authorization"] == "Basic dXNlcjpwYXNzPXdvcmQ="
    monkeypatch.setenv("SKERRY_ROADS_SECRET", "key=se:same")
    server.mishaps = [(400, {}, '{"code": "BadKey", "message": "se:same in key=se%3Asame"}')]
    with pytest.raises(InputError, match="BadKey: … in key=…'"):
        ask(server.address, points(2))
    assert server.requests[-1].path.endswith("&key=se%3Asame")


@pytest.mark.parametrize(
    ("text", "shown", "profile"),
    [
        ("http://127.0.0.1:5000/", "http://127.0.0.1:5000", "driving"),
        ("https://Roads.example/by foot/table/v1/foot/", "https://roads.example/by%20foot", "foot"),
        ("http://[::1]:80/route/v1", "http://[::1]", "driving"),
    ],
)
def test_addresses_are_read(text, shown, profile):
    address = read_address(text)
    assert (str(address), address.profile) == (shown, profile)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "localhost:5000",
        "file:///tmp",
        "ftp://a:21",
        "http://",
        "http://a:b",
        "http://a b",
        "a.osm.pbf",
        5,
    ],
)
def test_other_addresses_are_refused(text):
    with pytest.raises(InputError, match="must be the address of an OSRM server"):
        read_address(text)


@pytest.fixture
def small_sample(monkeypatch):
    monkeypatch.setattr(supply, "_SAMPLE_SIDE", 3)


def test_the_cache_leaves_only_a_sample_and_new_places_to_ask_for(server, small_sample, monkeypatch):
    monkeypatch.setattr(blocks, "USUAL_SIDE", 4)
    monkeypatch.setattr(supply, "USUAL_SIDE", 4)
    places = points(20)
    ask(server.address, places)
    server.pairs = 0
    assert_right(ask(server.address, places[::-1])[0], places[::-1])
    assert server.pairs == 9
    changed = [*places[2:], (43.75, 7.45)]
    assert_right(ask(server.address, changed)[0], changed)
    assert server.pairs == 9 + 9 + 2 * 19 - 1 + 3 * 3


def test_another_map_at_the_same_address_is_noticed(server, small_sample):
    ask(server.address, points(8))
    server.detour = 1.3
    assert_right(ask(server.address, points(8))[0], points(8), detour=1.3)


def test_old_answers_are_asked_for_again_and_at_last_forgotten(server, small_sample, monkeypatch, cache_home):
    ask(server.address, points(8))
    monkeypatch.setattr(supply, "_FRESH_SECONDS", -1)
    ask(server.address, points(8))
    assert server.pairs == 2 * 64
    (file,) = cache_home.glob("roads/*/*")
    os.utime(file, (0, time.time() - 31 * 86400))
    named_server(server.address)
    assert not file.exists()


def test_the_cache_stands_in_for_a_server_that_is_down(server):
    places = [*points(5), (town.COAST + 0.01, 7.4)]
    ask(server.address, places)
    server.stop()
    roads, warnings = ask(server.address, places[1:])
    assert_right(roads, places[1:])
    assert "cannot be reached" in warnings
    assert f"that it gave on {time.strftime('%Y-%m-%d')}" in warnings
    assert "'P4' (1.1 km)" in warnings
    with pytest.raises(InputError, match="cannot be reached"):
        ask(server.address, points(6))


def test_a_failed_table_goes_on_where_it_ended(server, small_sample, monkeypatch):
    monkeypatch.setattr(blocks, "USUAL_SIDE", 5)
    server.mishaps = [None] * 3 + [BUSY] * 4
    with pytest.raises(InputError):
        ask(server.address, points(10))
    assert_right(ask(server.address, points(10))[0], points(10))
    assert server.pairs == 100 + 9


@pytest.mark.parametrize("fault", ["cut short", "a file", "no home"])
def test_a_broken_cache_costs_only_time(server, cache_home, monkeypatch, fault):
    if fault == "a file":
        cache_home.write_text("")
    if fault == "no home":
        monkeypatch.setattr(cache, "cache_folder", lambda: None)
    ask(server.address, points(4))
    for file in cache_home.glob("roads/*/*"):
        file.write_bytes(file.read_bytes()[:300])
    assert_right(ask(server.address, points(4))[0], points(4))


def test_places_far_from_a_road_or_cut_off_are_named(server):
    places = [*points(4), (town.COAST + 0.002, 7.4), (town.COAST + 0.005, 7.41), (43.8, town.STRAIT + 0.1)]
    roads, warnings = ask(server.address, places)
    assert "1 place is far from any road, and the way from the road is not counted: 'P5' (555 m)" in warnings
    assert "no road was found for 12 legs, mostly to or from 'P6'." in warnings
    assert np.isinf(roads.minutes()[6, :6]).all()


def test_places_off_the_map_and_too_many_are_refused(server, monkeypatch):
    with pytest.raises(InputError, match=r"every place is at least 122\.1 km .* not swapped"):
        ask(server.address, [(45.0, 7.4), (46.0, 7.5)])
    monkeypatch.setattr(network, "MOST_PAIRS", 24)
    with pytest.raises(InputError, match="has 25 pairs of places"):
        ask(server.address, points(5))


def test_shapes_survive_small_limits_and_a_gap_between_two_routes(server):
    places = [*points(9), (43.8, town.STRAIT + 0.1), (43.81, town.STRAIT + 0.2)]
    roads, _ = ask(server.address, places)
    server.most_places = 5
    paths = [[0, 1, 2, 3, 0], [9, 10], [0, 4, 4, 5, 6, 7, 8], [8, 9]]
    *lines, barred = roads.lines(paths)
    for path, line in zip(paths, lines, strict=False):
        wanted = [places[path[0]]]
        for origin, target in itertools.pairwise(path):
            wanted += [town.corner(places[origin], places[target]), places[target]]
        assert without_repeats(line.tolist()) == without_repeats(wanted)
    np.testing.assert_array_equal(barred, places[8:10])


def without_repeats(line):
    return [tuple(point) for point, before in zip(line, [None, *line], strict=False) if point != before]
