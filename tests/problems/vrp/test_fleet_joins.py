"""How a fleet's tables and matrices are matched to each other, and what broad words mean in them."""

import json

import numpy as np
import pyarrow as pa
import pytest

from tests.problems.vrp.fleets import solved
from tests.problems.vrp.tables import GLOBE, INF, LEGS, labelled, stops, warnings


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        ("name,store_no\nx,662\nx,57\nx,563\n", labelled([662, 57, 563], (1, 2, 0))),
        ("id,name\n132,Depot\n022,a\n817,b\n", labelled([132, 22, 817], (2, 0, 1), "id")),
        ("name,code\nDepot,\na,K7\nb,k2\n", labelled(["HQ", "K7", "K2"], (2, 1, 0))),
        ("order_id,location_id\n0,2\n1,0\n2,1\n", labelled([2, 0, 1], (1, 2, 0), "location_id")),
        ("name,service\nDepot,0\nC1,2\nC2,1\n", labelled([0, 1, 2])),
        ("name,location\nDepot,0\nb,1\na,2\n", "0,11,21\n12,0,24\n22,25,0\n"),
        ("name,service\nDepot,0\na,2\nb,1\n", ",b,Depot,a\n0,0,22,25\n1,21,0,11\n2,24,12,0\n"),
        (
            "name,service\nDepot,0\nC1,2\nC2,1\n",
            pa.table({str(at): np.array(LEGS)[:, at] for at in range(3)}),
        ),
    ],
)
def test_a_matrix_is_matched_to_the_column_with_its_labels(read, text, matrix):
    problem = read(text, distances=matrix)
    assert problem.instance.distances.tolist() == LEGS and not warnings(problem)


def test_a_data_frames_index_labels_its_matrix(read):
    order = [2, 0, 1]
    names = np.array(["Depot", "a", "b"])
    columns = {names[at]: np.array(LEGS)[order, at] for at in order} | {"__index_level_0__": names[order]}
    frame = pa.table(columns, metadata={"pandas": json.dumps({"index_columns": ["__index_level_0__"]})})
    assert read(GLOBE, distances=frame).instance.distances.tolist() == LEGS


def test_orders_may_share_a_row_of_the_matrix(read):
    problem = read("name,location index\nDepot,0\na,2\nb,1\nc,2\n", distances=np.array(LEGS))
    assert problem.instance.distances[0].tolist() == [0, 21, 11, 21]


@pytest.mark.parametrize(
    ("text", "matrix", "warning"),
    [
        ("name,service\nDepot,0\na,2\nb,1\n", labelled([0, 1, 2]), "does not name the stops"),
        ("id,service\n0,0\n2,2\n1,1\n", "0,11,21\n12,0,24\n22,25,0\n", "does not name the stops"),
        ("x,y\n0,0\n1,1\n2,0\n", labelled(["P", "Q", "R"]), "no column holds the labels"),
        ("name,location_id\nd,0\na,2\nb,1\n", np.array(LEGS), "problem.columns.location=location_id"),
        ("id,location_id\n0,0\n1,2\n2,1\n", labelled([0, 1, 2]), "though 'id' holds its labels too"),
        (stops("service", *"000000"), 7 - np.abs(np.arange(7) - np.arange(7)[:, None]), "do not follow"),
    ],
)
def test_a_doubtful_match_is_a_warning(read, text, matrix, warning):
    assert warning in warnings(read(text, distances=matrix))


PLACES = [(50, 8), (50.1, 8), (50, 8.3)]


def engine_answers(order):
    legs = np.array(LEGS)[np.ix_(order, order)]
    points = [PLACES[at] for at in order]
    waypoints = [{"location": [east + 1e-4, north]} for north, east in points]
    osrm = {"code": "Ok", "sources": waypoints, "destinations": waypoints}
    yield osrm | {"distances": (1000 * legs).tolist(), "durations": (60 * legs).tolist()}, 1000
    valhalla = {"sources": [{"lat": north, "lon": east} for north, east in points], "units": "kilometers"}
    rows = [[{"distance": leg, "time": 60 * leg} for leg in row] for row in legs.tolist()]
    yield valhalla | {"sources_to_targets": rows}, 1
    yield (
        valhalla | {"sources_to_targets": {"distances": legs.tolist(), "durations": (60 * legs).tolist()}},
        1,
    )


@pytest.mark.parametrize(("answer", "per_km"), [*engine_answers([0, 1, 2]), *engine_answers([2, 0, 1])])
def test_an_engines_table_is_matched_by_its_places(read, answer, per_km):
    text = "name,lat,lon,opens\nDepot,50,8,8:00\na,50.1,8,\nb,50,8.3,\n"
    for matrix in (answer, json.dumps(answer) + "\n"):
        problem = read(text, matrix=matrix, vehicles="count,cost per km\n1,2\n")
        assert (
            (problem.instance.distances / per_km).tolist() == problem.instance.times.round(9).tolist() == LEGS
        )
        assert problem.instance.fleet[0].distance_cost == 2 / per_km and not warnings(problem)


YARDS = "id,name,x,y,demand\n7,North,0,9,0\n3,South,0,0,0\n5,a,1,1,2\n"


@pytest.mark.parametrize(
    ("header", "cells"),
    [("depot_id", "3"), ("StartDepotName", "south"), ("start,end", "3,3"), ("start_x,start_y", "0,0")],
)
def test_a_vehicles_depot_is_matched_by_any_label(read, header, cells):
    problem = read(YARDS, vehicles=f"count,capacity,{header}\n1,5,{cells}\n")
    (vehicle,) = problem.instance.fleet
    assert (vehicle.start, vehicle.end, vehicle.closes, warnings(problem)) == (1, 1, INF, "")


def test_numbers_under_start_and_end_may_be_a_shift(read):
    problem = read(
        "id,x,y,demand\n7,0,0,0\n3,0,1,1\n5,0,1,1\n", vehicles="count,capacity,start,end\n1,5,3,5\n"
    )
    assert problem.instance.fleet[0].closes == 5 and "vehicle_columns.closes=end" in warnings(problem)


def test_the_vehicles_places_are_the_depots_of_a_list_of_orders(read):
    problem = read("id,x,y,demand\na,3,4,1\nb,6,8,1\n", vehicles="id,x,y,capacity,amount\nvan,0,0,5,2\n")
    assert (problem.instance.names[2:], problem.instance.fleet[0].count) == (["depot"], 2)
    assert solved(problem, 1).objective == 20


@pytest.mark.parametrize(
    ("names", "options"),
    [
        (("D1", "D2"), {"vehicles": "count,capacity,depot\n1,5,D2\n"}),
        (("Warehouse North", "Warehouse South"), {"depot": "Warehouse South", "capacity": 5}),
        (("Depot 1", "Depot 2"), {"depot": "Depot 2", "capacity": 5, "vehicles": 1}),
    ],
)
def test_a_depot_without_vehicles_is_not_visited(read, names, options):
    problem = read("name,x,y,demand\n{},90,0,0\n{},0,0,0\nC1,3,4,2\n".format(*names), **options)
    assert solved(problem, 1).objective == 10


@pytest.mark.parametrize(
    ("vehicles", "counts", "warning"),
    [
        ("Number,Driver\n11,Ann\n12,Bo\n", [1, 1], "'Number' is taken as each vehicle's own number"),
        ("type,number\nvan,3\nlorry,1\n", [3, 1], "'number' is taken as the number of vehicles"),
        ("id,status\nV1,Available\nV2,In maintenance\n", [1, 0], "takes 'V2' out of use"),
        ("id,status\nV1,available\nV2,on loan\nV3,ready\n", [1, 1, 1], "'status' is not used"),
        ("plate,available\nAB1,no\nAB2,yes\n", [0, 1], ""),
    ],
)
def test_how_many_vehicles_there_are(read, vehicles, counts, warning):
    problem = read(stops("service", "1"), vehicles=vehicles)
    assert [vehicle.count for vehicle in problem.instance.fleet] == counts
    assert warning in warnings(problem) and bool(warning) == bool(warnings(problem))


def test_a_profit_makes_a_stop_optional_only_with_a_warning(read):
    text = stops("Profit,Must be visited?", "5,Must be visited", "6,May be visited")
    assert read(text).instance.prizes[1:].tolist() == [INF, 6]
    assert "makes stops optional" in warnings(read(text))
    assert np.isinf(read(text, columns={"ignore": ["profit"]}).instance.prizes).all()


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (stops("returns", "1", ""), "in a column pickup"),
        (stops("type", "Pickup", "Delivery"), "in a column pickup"),
        (stops("type", "pickup", "delivery").replace("0,0,", "0,0,depot"), "served as deliveries"),
        (stops("on site (min)", "45", "30"), ".service"),
    ],
)
def test_a_rule_that_is_not_kept_is_a_warning(read, text, warning):
    assert warning in warnings(read(text))


def test_a_plan_is_matched_by_any_label_and_by_its_vehicles_names(read):
    text = "name,code,x,y\ndepot,D,0,0\na,K1,1,1\nb,K2,2,2\n"
    vehicles = "name,count,fixed cost\nvan,2,1\nlorry,1,9\n"
    plan = "vehicle,vehicle_number,customer_code\nlorry,0,K2\nvan #2,2,K1\n"
    assert read(text, vehicles=vehicles, initial=plan).initial == [(1, [2]), (0, [1])]
    routes = [{"vehicle": 0, "name": "lorry", "stops": [2, 1]}]
    assert read(text, vehicles=vehicles, initial=routes).initial == [(1, [2, 1])]


@pytest.mark.parametrize("seed", range(5))
def test_one_way_loops_are_served(read, seed):
    rng = np.random.default_rng(seed)
    matrix = np.where(rng.random((25, 25)) < 0.03, 50.0, INF)
    for loop in rng.permutation(np.arange(1, 25)).reshape(6, 4).tolist():
        matrix[[0, *loop], [*loop, 0]] = 1
    answer = solved(read("demand\n0\n" + "1\n" * 24, distances=matrix, capacity=4), 1)
    assert (answer.feasible, answer.objective) == (True, 30)
