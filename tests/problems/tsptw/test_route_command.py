import csv
import json

import numpy as np
import pytest

from skerry.problems.tsptw import Options, load
from skerry.problems.tsptw.problem import RouteProblem
from tests.support import ROOT, assert_repeats, assert_restores, solve

# The depot is not first, and only one way round is in time.
SQUARE = """name,x,y,opens,closes,service
=Mill,0,10,9:00,9:30,15
depot,0,0,8:00,,5
Quay,10,10,9:20,10:00,
Kiln,10,0,2:15 PM,,30
"""


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def run(command, tmp_path, text, *keys):
    (tmp_path / "stops.csv").write_text(text)
    return command("problem=tsptw", f"instance={tmp_path / 'stops.csv'}", "stop.epochs=2", *keys)


def test_the_timetable_has_each_arrival_wait_and_departure(command, tmp_path):
    ended = run(command, tmp_path, SQUARE, "problem.speed=30")
    assert (ended.status, ended.result["objective"], ended.result["solution"]["order"]) == (
        0,
        80,
        [1, 0, 2, 3],
    )
    timetable = rows(ended.folder / "solution.csv")
    assert [[row[key] for key in ("name", "arrival", "wait", "departure")] for row in timetable] == [
        ["depot", "08:00", "0", "08:05"],
        ["'=Mill", "08:25", "35", "09:15"],
        ["Quay", "09:35", "0", "09:35"],
        ["Kiln", "09:55", "260", "14:45"],
        ["depot", "15:05", "0", "15:05"],
    ]
    assert (ended.folder / "solution.png").stat().st_size > 10_000


def test_the_map_is_in_longitude_and_latitude(tmp_path):
    solve(
        "tsptw", ROOT / "docs/samples/tsptw.csv", folder=tmp_path, **{"problem.speed": 25, "stop.epochs": 1}
    )
    line, _, first, *_ = json.loads((tmp_path / "solution.geojson").read_text())["features"]
    assert line["geometry"]["coordinates"][0] == line["geometry"]["coordinates"][-1] == [-2.2913, 53.4631]
    assert (first["properties"]["name"], first["properties"]["start"]) == ("Bakery", "08:30")


def test_without_a_feasible_route_the_late_stop_is_named(command, tmp_path):
    ended = run(command, tmp_path, "name,x,y,closes\nd,0,0,\nEast,5,0,6\nWest,-5,0,5\n")
    assert (ended.status, ended.result["feasible"]) == (3, False)
    assert "East" in ended.output
    assert [row["late"] for row in rows(ended.folder / "solution.csv")] == ["0", "0", "9", "0"]


def test_an_impossible_window_ends_with_status_two(command, tmp_path):
    ended = run(command, tmp_path, SQUARE.replace("9:30", "8:30"), "problem.speed=30")
    assert ended.status == 2 and "'=Mill' closes at 08:30" in ended.output


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("algorithm", ["memetic", "lsdc"])
@pytest.mark.parametrize("never", ["inf", "1.7e308", "9223372036854775807"])
def test_an_unbounded_closing_time_overflows_nothing(tmp_path, algorithm, never):
    (tmp_path / "open.txt").write_text(f"3\n0 1 5\n5 0 1\n1 5 0\n0 {never}\n4 {never}\n0 {never}\n")
    result = solve("tsptw", tmp_path / "open.txt", algorithm=algorithm, stop={"epochs": 1})
    assert (result.feasible, result.objective) == (True, 3)


def test_a_matrix_and_stops_from_python():
    stops, times = (
        {"name": ["d", "a", "b"], "closes": [None, None, 5]},
        np.array([[0, 1, 5], [5, 0, 9], [1, 5, 0]]),
    )
    result = solve("tsptw", stops, **{"problem.matrix": times, "stop.epochs": 1})
    assert (result.objective, result.solution["order"]) == (15, [0, 2, 1])


def test_one_bad_route_does_not_stop_the_others(command, tmp_path):
    table = "route,name,x,y,opens,closes\n,depot,0,0,,\n"
    table += "A,a,3,4,,\nB,b,1,1,9,2\nC,c,5,0,,5\nC,e,-5,0,,5\nD,f,0,1,,\n"
    ended = run(command, tmp_path, table)
    summary = {row["name"]: row for row in rows(ended.folder / "summary.csv")}
    assert ended.status != 0
    assert [row["status"] for row in summary.values()] == ["feasible", "failed", "infeasible", "feasible"]
    assert "'b' closes at 2" in summary["B"]["error"]
    assert [float(summary[route]["objective"]) for route in "AD"] == [10, 2]
    assert [row["name"] for row in rows(ended.folder / summary["D"]["folder"] / "solution.csv")][1] == "f"


def test_a_folder_may_mix_formats_and_hold_a_broken_file(tmp_path):
    files = {
        "a.txt": "2\n0 3\n4 0\n0 99\n0 9",
        "b.csv": "x,y\n0,0\n3,4",
        "c.csv": "",
        ".hidden": "",
        "README.md": "",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    solution = solve("tsptw", tmp_path, stop={"epochs": 1}).solution
    assert {name: route["objective"] for name, route in solution["members"].items()} == {"a": 7, "b": 10}
    assert list(solution["errors"]) == ["c"]


@pytest.mark.parametrize("algorithm", RouteProblem.algorithms)
def test_a_run_repeats_and_survives_a_restore(algorithm):
    assert assert_repeats("tsptw", "strong:25", algorithm=algorithm, migration={"interval": 12}).feasible
    assert_restores(load("strong:30", Options()), algorithm=algorithm, interval=17)
