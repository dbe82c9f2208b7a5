import csv
import json
import math
from xml.etree import ElementTree

import pytest

from skerry.islands.support.errors import InputError
from skerry.problems.vrp import Options, load
from skerry.problems.vrp.instance import VehicleType
from tests.problems.vrp.fleets import VRPLIB, solved
from tests.support import ROOT, export_all, solve

INF = math.inf
LINE = "name,x,y,demand\ndepot,0,0,\nA,3,4,6\nB,6,8,6\nC,-3,-4,4\n"
SAMPLE = {"instance": ROOT / "docs/samples/vrp.csv", "vehicles": ROOT / "docs/samples/vrp_vehicles.csv"}


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def stop_sets(answer):
    return sorted(sorted(route["stops"]) for route in answer.solution["routes"])


def test_a_capacity_alone_gives_as_many_vehicles_as_needed(read):
    problem = read(LINE, capacity=12)
    assert problem.describe().summary == "3 stops from 'depot', any number of vehicles of capacity 12"
    assert (solved(problem).objective, solved(read(LINE, capacity=6)).objective) == (30, 40)
    assert solved(read(LINE, capacity=12, closed=False)).objective == 15


def test_a_table_of_vehicles(read):
    stops = "name,lat,lon,weight (kg),volume\nNorth,50.1,8,,\nMill,50,8.1,70,0.5\nSouth,49.9,8,,\n"
    vehicles = "type,count,start,end,shift,max duration,capacity (kg),max volume,fixed cost,cost per km\n"
    vehicles += "Van,2,North,,8:00-16:00,6 h,900,4,50,0.4\nBike,,south,none,,,80,,,1\n"
    instance = read(stops, vehicles=vehicles, speed=30).instance
    assert instance.fleet == [
        VehicleType("Van", 2, (900, 4), 0, 0, 480, 960, 360, 50, 0.4),
        VehicleType("Bike", 1, (80, INF), 2, None),
    ]
    assert (instance.depots, instance.demands[1].tolist(), instance.remarks.warnings) == (
        [0, 2],
        [70, 0.5],
        (),
    )


@pytest.mark.parametrize(
    ("header", "capacity", "expected"),
    [
        ("weight,volume", {"volume": 3, "weight": 9}, (9, 3)),
        ("demand (kg),demand (m3)", {"m3": 3, "kg": 9}, (9, 3)),
        ("demand_1,demand_2", [9, 3], (9, 3)),
        ("kegs,crates", {"crates": 3, "kegs": 9}, (9, 3)),
    ],
)
def test_kinds_of_load_are_paired_by_name(read, header, capacity, expected):
    instance = read(f"name,x,y,{header}\nd,0,0,,\na,1,1,5,2\n", capacity=capacity).instance
    assert (instance.fleet[0].capacity, instance.demands[1].tolist()) == (expected, [5, 2])


@pytest.mark.parametrize(
    ("text", "options", "depots"),
    [
        ("name,x,y\na,0,0\nDepot 1,1,1\nDepot 2,2,2\n", {}, [1, 2]),
        ("name,x,y,type\na,0,0,shop\nb,1,1,depot\nc,2,2,depot\n", {}, [1, 2]),
        ("name,x,y,is_depot\na,0,0,0\nb,1,1,1\n", {}, [1]),
        ("name,x,y\na,0,0\nb,1,1\nc,2,2\n", {"depot": ["c", 0]}, [0, 2]),
        ("name,x,y,demand\nyard,0,0,0\nDepot Cafe,1,1,2\n", {"capacity": 5}, [0]),
    ],
)
def test_depots(read, text, options, depots):
    assert read(text, **options).instance.depots == depots


def test_demands_may_come_first_or_under_any_header(read):
    assert read("demand,x,y\n0,0,0\n4,1,1\n", capacity=5).instance.demands.tolist() == [[0], [4]]
    problem = read("x,y,weight,kegs\n0,0,,\n1,1,70,4\n", capacity=5, columns={"demand": "kegs"})
    assert problem.instance.demands.tolist() == [[0], [4]]


def test_a_night_shift_of_the_vehicles_moves_the_small_hours(read):
    stops = "name,x,y,window\nd,0,0,\na,1,1,01:00-02:00\n"
    instance = read(stops, vehicles="name,count,shift\nvan,1,22:00-06:00\n", speed=30).instance
    assert (instance.fleet[0].closes, instance.opens[1]) == (1800, 1500)


def test_a_list_of_legs_gives_distances_for_the_cost_and_times_for_the_windows(read):
    legs = "from,to,distance,duration (s)\nd,a,1,3000\na,b,1,600\nb,d,1,60\nd,b,5,60\nb,a,5,60\na,d,5,60\n"
    assert solved(read("name,opens,closes\nd,8:00,\na,,\nb,,9:00\n", matrix=legs, vehicles=1)).objective == 3
    assert solved(read("name,opens,closes\nd,8:00,\na,,\nb,,8:59\n", matrix=legs, vehicles=1)).objective == 15


@pytest.mark.parametrize(("rounding", "cost"), [(None, 304), ("dimacs", 305.6), ("exact", 300 + 4 * 2**0.5)])
def test_vrplib_with_its_vehicles_and_roundings(read, rounding, cost):
    answer = solved(read(VRPLIB, rounding=rounding))
    assert [(route["vehicle"], route["stops"]) for route in answer.solution["routes"]] == [(0, [1]), (2, [3])]
    assert answer.objective == pytest.approx(cost)


def test_solomons_format(read):
    text = "C1\nVEHICLE\nNUMBER CAPACITY\n2 10\nCUSTOMER\n"
    text += "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n"
    text += "0 0 0 0 0 99 0\n1 3 4 4 0 5 9\n2 6 8 4 0 12 9\n"
    problem = read(text)
    assert (problem.instance.fleet[0].count, problem.instance.fleet[0].capacity) == (2, (10,))
    assert solved(problem).objective == 30


WINDOW = "name,x,y,opens,closes,service\nd,0,0,,50,\nMill,3,4,"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LINE, {"capacity": 5}, "'A' has a demand of 6, but the largest capacity is 5; stop 'B'"),
        (WINDOW + ",4,\n", {}, "'Mill' closes at 4 but cannot be reached before 5"),
        (WINDOW + "40,,9\n", {}, "'Mill' cannot be done before 54, but the shift ends at 50"),
        (WINDOW + ",,9\n", {"vehicles": "count,max_duration\n1,15\n"}, "'Mill' takes 19 by itself"),
        (WINDOW + "9,8,\n", {}, "closes at 8, before it opens"),
        ("name,d,a\nd,0,inf\na,1,0\n", {}, "'a' has only barred legs"),
        (LINE.replace("6\n", "-6\n"), {"capacity": 9}, "line 3: demand is -6"),
        (LINE + "Total,,,16\n", {"capacity": 20}, "sums"),
        (LINE.replace("demand", "bottles"), {"capacity": 9}, "problem.columns.demand"),
        ("name,x,y,weight,volume\nd,0,0,,\na,1,1,1,1\n", {"capacity": 9}, "weight or volume"),
        (
            LINE.replace("demand", "demand (kg)"),
            {"vehicles": "count,capacity (l)\n1,9\n"},
            "differ in their unit",
        ),
        (LINE, {"vehicles": "count,capacity\n1,9\n", "capacity": 9}, "leave problem.capacity unset"),
        (LINE, {"vehicles": "count,depot\n1,Yard\n"}, "line 2: depot is 'Yard', the name of no stop"),
        (LINE, {"vehicles": "count,capacity\n1.5,9\n"}, "count is '1.5'"),
        (LINE, {"vehicles": "count,capacity\n0,9\n"}, "has no vehicle"),
        (LINE, {"vehicles": 2, "depot": [0, 1]}, "say where the vehicles are"),
        (LINE, {"vehicles": "name,count,capacity\nvan,1,9\nSee the plan,,\n"}, "line 3: .* not look like"),
        (LINE, {"vehicles": "name,count,capacity\nvan,1,9\nTotal,1,9\n"}, "line 3: .* not look like"),
        (LINE, {"vehicles": 0}, "problem.vehicles=0"),
        (LINE, {"rounding": "up"}, "problem.rounding=up"),
        (LINE, {"initial": [[1, 2], [2]]}, "'B' is served 2 times"),
        (LINE, {"initial": [[7]]}, "no row 7"),
        ("name,lat,lon,closes\nd,50,8,\na,51,8,9:00\n", {}, "problem.speed"),
        (VRPLIB.replace("DEMAND_", "BATTERY_"), {}, "BATTERY_SECTION"),
        (VRPLIB.replace("3 3\n", "3 2\n"), {}, "DEPOT_SECTION lacks"),
        (VRPLIB.replace("4 8\n", "3 8\n"), {}, "one line for each number"),
        (VRPLIB, {"speed": 3}, "leave problem.speed unset"),
    ],
)
def test_bad_input_is_refused_by_name(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (LINE, {"vehicles": "count,capacity,cost per km\n1,9,2\n1,9,\n"}, "line 3: an empty cost"),
        (LINE, {}, "'demand' is not used, but could matter: a load counts only"),
        (LINE.replace("depot,0,0,", "yard,0,0,2"), {"capacity": 9}, "its demand is not served"),
        (LINE, {"vehicles": "name,capacity\nvan,20\n"}, "each row is one vehicle"),
        (LINE, {"vehicles": "count,capacity,range\n1,20,99\n"}, "'range' is not used"),
        ("name,x,y,skill\nd,0,0,\na,1,1,crane\n", {}, "any vehicle may serve any stop"),
        ("name,x,y,prize\nd,0,0,\na,1,1,0\n", {}, "prize of 0"),
        (VRPLIB.replace("NAME", "SALESMEN"), {}, "SALESMEN is not used"),
        (LINE, {"capacity": 9, "initial": [[1, 2]]}, "planned anew"),
    ],
)
def test_a_doubt_is_a_warning(read, text, options, warning):
    assert warning in "\n".join(read(text, **options).describe().warnings)


def test_an_optional_stop_that_nobody_can_serve_is_skipped(read):
    answer = solved(read("name,x,y,demand,prize\nd,0,0,,\na,3,4,1,\nb,1,1,9,70\n", capacity=5))
    assert (answer.feasible, answer.objective, answer.solution["left_out"]) == (True, 80, [2])


def test_the_timetable_leaves_late_and_counts_the_load_down(read, tmp_path):
    stops = "name,x,y,demand,opens,closes,service\ndepot,0,0,,6:00,,10\n"
    stops += "=A,0,10,3,9:00,9:30,5\nB,0,20,4,11:00,,5\n"
    problem = read(stops, capacity=9, speed=30)
    export_all(problem, solved(problem), tmp_path)
    columns = ("name", "arrival", "wait", "departure", "load")
    assert [[row[column] for column in columns] for row in rows(tmp_path / "solution.csv")] == [
        ["depot", "09:00", "0", "09:10", "7"],
        ["'=A", "09:30", "0", "09:35", "4"],
        ["B", "09:55", "65", "11:05", "0"],
        ["depot", "11:45", "0", "11:45", "0"],
    ]
    (summary,) = rows(tmp_path / "vehicles.csv")
    assert [summary[column] for column in ("stops", "distance", "duration", "capacity")] == [
        "2",
        "40",
        "165",
        "9",
    ]
    assert (tmp_path / "solution.sol").read_text() == "Route #1: 1 2\nCost 40\n"


def test_a_fleet_that_is_too_small_ends_with_status_three(command, tmp_path):
    (tmp_path / "stops.csv").write_text(LINE)
    ended = command(
        "problem=vrp",
        f"instance={tmp_path / 'stops.csv'}",
        "problem.vehicles=1",
        "problem.capacity=10",
        "stop.epochs=1",
    )
    assert (ended.status, ended.result["facts"]["left_out"], ended.result["objective"]) == (3, ["B"], 20)
    assert [rows(ended.folder / "solution.csv")[-1][column] for column in ("name", "stop")] == [
        "B",
        "left out",
    ]


@pytest.fixture(scope="module")
def sample_run(tmp_path_factory):
    folder, keys = (
        tmp_path_factory.mktemp("run"),
        {"problem.vehicles": SAMPLE["vehicles"], "problem.speed": 25},
    )
    return folder, solve(
        "vrp", SAMPLE["instance"], folder=folder, stop={"epochs": 2}, divide={"regions": 2}, **keys
    )


def test_the_maps_hold_every_route(sample_run):
    folder, result = sample_run
    names = [route["name"] for route in result.solution["routes"]]
    features = json.loads((folder / "solution.geojson").read_text())["features"]
    assert [
        each["properties"]["vehicle"] for each in features if each["geometry"]["type"] == "LineString"
    ] == names
    assert len(ElementTree.parse(folder / "solution.gpx").findall("{*}rte")) == len(names)
    assert (folder / "report.html").read_text(encoding="utf-8").count('class="route"') == len(names)
    assert (folder / "merge.png").exists()


def test_names_stay_text_on_the_map(read):
    problem = read("name,x,y\nd,0,0\n<script>,1,1\n")
    assert "&lt;script&gt;" in problem.interactive_picture(solved(problem, 1))


@pytest.mark.parametrize("name", ["result.json", "solution.csv", "solution.sol"])
def test_each_output_is_a_start_for_the_next_run(sample_run, name):
    folder, result = sample_run
    problem = load(SAMPLE["instance"], Options(vehicles=SAMPLE["vehicles"], speed=25, initial=folder / name))
    assert sorted(stops for _, stops in problem.initial) == sorted(
        route["stops"] for route in result.solution["routes"]
    )
    assert solved(problem, 1).objective <= result.objective + 1e-9


def test_a_start_survives_new_and_cancelled_stops(read):
    problem = read(LINE, capacity=12, initial="vehicle,name\nv,B\nv,Gone\nv,A\n")
    assert problem.initial == [(0, [2, 1])] and "no Gone" in problem.describe().warnings[0]
    assert stop_sets(solved(problem, 1)) == [[1, 2], [3]]
