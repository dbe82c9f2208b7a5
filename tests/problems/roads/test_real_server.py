"""Against OSRM itself, on a generated map. Its programs must be on the PATH."""

import itertools
import json
import shutil
import socket
import subprocess
import threading
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

import numpy as np
import pytest

from skerry.problems.common.geometry import Surface
from tests.support import solve

ROUTED = shutil.which("osrm-routed")
SIDE = 8
STEP = 0.002
ISLAND = [(0.0, 0.05), (0.0, 0.052)]
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not ROUTED, reason="needs osrm-routed")]


def write_map(file):
    """A grid on the equator, whose southern street is one-way to the east, and a street on an island."""
    root = Element("osm", version="0.6")
    corners = [(row * STEP, column * STEP) for row in range(SIDE) for column in range(SIDE)]
    for number, (north, east) in enumerate([*corners, *ISLAND], 1):
        SubElement(root, "node", id=str(number), lat=f"{north:.6f}", lon=f"{east:.6f}")
    grid = 1 + np.arange(SIDE**2).reshape(SIDE, SIDE)
    for number, nodes in enumerate([*grid, *grid.T, [SIDE**2 + 1, SIDE**2 + 2]], 1):
        way = SubElement(root, "way", id=str(number))
        for node in nodes:
            SubElement(way, "nd", ref=str(node))
        SubElement(way, "tag", k="highway", v="residential")
        SubElement(way, "tag", k="oneway", v="yes" if number == 1 else "no")
    ElementTree(root).write(file)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("map")
    write_map(folder / "town.osm")
    profile = next(Path(ROUTED).resolve().parents[1].glob("share/**/car.lua"))
    extract = ["osrm-extract", "-t", "1", "--small-component-size", "1", "-p", profile, "town.osm"]
    for command in (extract, ["osrm-contract", "-t", "1", "town.osrm"]):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    # Without -i, it would listen on every address. The limits make it refuse the first blocks.
    command = [ROUTED, "-i", "127.0.0.1", "-p", str(port), "-t", "1", "-l", "INFO", "town.osrm"]
    command += ["--max-table-size", "12", "--max-viaroute-size", "9"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("running and waiting" in line for line in server.stdout)
            threading.Thread(target=server.stdout.read, daemon=True).start()
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def by_road(problem, address, points, **settings):
    stops = {"name": [f"P{row}" for row in range(len(points))], "lat": [], "lon": []}
    stops["lat"], stops["lon"] = np.transpose(points)
    return solve(problem, stops, **{"problem.roads": address, "stop.epochs": 1} | settings)


def test_a_one_way_street_is_driven_only_one_way(address):
    points = [(0.0, 1.5 * STEP), (0.0, 2.5 * STEP)]
    block = 111.2 * STEP
    for start, blocks in ((0, 1), (1, 5)):
        path = by_road("tsp", address, points, **{"problem.closed": False, "problem.start": start})
        assert path.objective == pytest.approx(blocks * block, rel=0.01)


@pytest.mark.parametrize("problem", ["tsp", "vrp"])
def test_the_exported_line_is_as_long_as_the_objective(address, tmp_path, problem):
    points = [(row * STEP, (column + 0.4) * STEP) for row, column in itertools.product(range(6), range(5))]
    result = by_road(problem, address, points, folder=tmp_path)
    assert "warnings" not in result.facts
    features = json.loads((tmp_path / "solution.geojson").read_text())["features"]
    lines = [each["geometry"]["coordinates"] for each in features if each["geometry"]["type"] != "Point"]
    globe = Surface(True)
    vectors = [globe.vectors(np.array(line)) for line in lines]
    length = sum(globe.distances(each[:-1], each[1:]).sum() for each in vectors)
    assert length == pytest.approx(result.objective, rel=0.01)


def test_an_island_and_a_place_in_the_fields_are_named(address):
    points = [(STEP, 0.5 * STEP), (3 * STEP, 2.5 * STEP), (-0.01, 1.5 * STEP), (0.0, 0.051)]
    result = by_road("tsp", address, points)
    assert not result.feasible
    warnings = " ".join(result.facts["warnings"])
    assert "'P2' (1.1 km)" in warnings
    assert "6 legs, mostly to or from 'P3'" in warnings
