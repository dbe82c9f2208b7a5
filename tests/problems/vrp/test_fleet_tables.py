"""Units, keys and broad words in a fleet's tables."""

import json
import math

import numpy as np
import pyarrow as pa
import pytest

from skerry.islands.support.errors import InputError
from tests.problems.vrp.fleets import solved

INF = math.inf
GLOBE = "name,lat,lon,demand\nDepot,50,8,\na,50.1,8,1\nb,50,8.3,1\n"
LEGS = [[0, 11, 21], [12, 0, 24], [22, 25, 0]]


def stops(header, *cells):
    blanks = "," * header.count(",")
    rows = "".join(f"s{row},{row},1,{own}\n" for row, own in enumerate(cells, 1))
    return f"name,x,y,{header}\ndepot,0,0,{blanks}\n{rows}"


def labelled(labels, order=(0, 1, 2), corner="", cell="{}"):
    lines = [[corner, *(labels[at] for at in order)]]
    lines += [[labels[row], *(cell.format(LEGS[row][at]) for at in order)] for row in order]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def listed(header, length=1, time=1):
    names = ["Depot", "a", "b"]
    pairs = [(row, at) for row in range(3) for at in range(3) if row != at]
    rows = (
        f"{names[row]},{names[at]},{LEGS[row][at] * length},{LEGS[row][at] * time}\n" for row, at in pairs
    )
    return f"from,to,{header}\n{''.join(rows)}"


def warnings(problem):
    return "\n".join(problem.describe().warnings)


@pytest.mark.parametrize(
    ("header", "cells", "limits", "most", "demand", "capacity"),
    [
        ("demand_ton", "0.6", "capacity_kg", "1200", [0.6], [1.2]),
        ("weight,unit", "0.6,t", "capacity_kg", "1200", [0.6], [1.2]),
        ("weight_kg", "600", "capacity_unit,capacity", "t,3", [600], [3000]),
        ("tonnes_demand", "0.6", "kg_capacity", "1200", [0.6], [1.2]),
        ("demand ('000 kg)", "0.6", "capacity_kg", "1200", [0.6], [1.2]),
        ("weight_lb", "600", "capacity_lbs", "2400", [600], [2400]),
        ("demand", "600 kg", "payload", "1.1 t", [600], [1100]),
        ("pallets,gross_weight_kg", "2,700", "capacity_kg", "1100", [700], [1100]),
        ("pallets,weight", "2,700", "capacity (pallets)", "6", [2], [6]),
        ("cube_cbm,mass (kg)", "2,700", "max load (t),cargo capacity (l)", "1,9000", [2, 700], [9, 1000]),
        ("weight", "700", "capacity_kg,capacity_m3,fuel capacity (l)", "900,8,60", [700], [900]),
    ],
)
def test_a_capacity_limits_the_load_of_its_dimension(read, header, cells, limits, most, demand, capacity):
    instance = read(stops(header, cells), vehicles=f"count,{limits}\n1,{most}\n").instance
    assert (instance.demands[1].tolist(), list(instance.fleet[0].capacity)) == (demand, capacity)


def test_a_column_of_units_holds_for_each_row(read):
    problem = read(stops("demand,uom", "2,t", "3e2,kg"), vehicles="count,capacity_kg\n1,4000\n")
    assert problem.instance.demands[:, 0].tolist() == [0, 2, 0.3] and not warnings(problem)


@pytest.mark.parametrize(
    ("text", "limits", "options", "warning"),
    [
        (stops("demand_quintal", "2"), "capacity_kg\n1,900", {}, "demand_quintal is taken to be in kg"),
        (stops("demand", "2"), "capacity,max_jobs\n1,9,1", {}, "'max_jobs' is not used"),
        (stops("demand,uom", "2,kg", "3,l"), "capacity\n1,9", {}, "'uom' is not used"),
        (
            "name\nDepot\na\nb\n",
            "cost per km\n1,2",
            {"distances": labelled(["Depot", "a", "b"], cell="{}000")},
            "looks like metres",
        ),
    ],
)
def test_a_unit_or_limit_that_is_not_understood_is_a_warning(read, text, limits, options, warning):
    assert warning in warnings(read(text, vehicles=f"count,{limits}\n", **options))


def test_the_advice_on_a_vehicles_decimal_mark_works(read):
    vehicles = 'count,capacity\n1,"1,200 kg"\n'
    with pytest.raises(InputError, match=r"problem\.vehicle_columns\.decimal=point"):
        read(stops("demand", "2"), vehicles=vehicles)
    problem = read(stops("demand", "2"), vehicles=vehicles, vehicle_columns={"decimal": "point"})
    assert problem.instance.fleet[0].capacity == (1200,)


@pytest.mark.parametrize("header", ["pallets", "demand (m3)", "crates"])
def test_one_dimension_never_limits_another(read, header):
    with pytest.raises(InputError, match=r"differ in their unit.*problem\.columns\.demand"):
        read(stops(header, "2"), vehicles="count,capacity_kg\n1,900\n")


@pytest.mark.parametrize(
    ("prices", "cells", "options", "cost", "units"),
    [
        (
            "fixed cost,cost per km",
            "$35.00,$0.50",
            {"matrix": listed("distance_m,duration_s", 1000)},
            63.5,
            "m, cost in $",
        ),
        (
            "startup cost (€),rate (ct/km)",
            "35,50",
            {"distances": labelled(["Depot", "a", "b"], cell="{} km")},
            63.5,
            "km, cost in €",
        ),
        (
            "cost per km",
            "1",
            {"distances": labelled(["Depot", "a", "b"], corner="miles")},
            57 * 1.609344,
            "mi",
        ),
        ("cost_per_mile", "1.609344", {"matrix": listed("km,minutes")}, 57, "km"),
    ],
)
def test_prices_meet_the_distances_in_their_unit(read, prices, cells, options, cost, units):
    problem = read(GLOBE, vehicles=f"count,capacity,{prices}\n1,5,{cells}\n", **options)
    answer = solved(problem, 1)
    assert answer.objective == pytest.approx(cost) and not warnings(problem)
    assert answer.facts["units"].startswith(f"distance in {units}")


def test_two_currencies_are_refused(read):
    with pytest.raises(InputError, match=r"is in € .*in \$"):
        read(GLOBE, vehicles="count,fixed cost,cost per km\n1,$35,1 €\n")


@pytest.mark.parametrize(
    ("options", "service", "longest", "leg"),
    [
        ({"matrix": listed("distance (km),time (min)")}, 30, 240, 11),
        ({"matrix": listed("distance (km),duration_s", time=60)}, 1800, 14400, 660),
        ({"distances": listed("distance (km),rank"), "speed": 30}, 30, 240, 22),
    ],
)
def test_durations_are_converted_without_windows(read, options, service, longest, leg):
    text = "name,service (h)\nDepot,0\na,0.5\nb,1\n"
    problem = read(text, vehicles="count,max duration (min)\n1,240\n", **options)
    instance = problem.instance
    assert (instance.service[1], instance.fleet[0].max_duration) == (service, longest)
    assert instance.legs(0, 1)[1] == leg and not warnings(problem)


def test_a_speed_in_kilometres_suits_distances_in_metres(read):
    for speed in (30, 30_000):
        problem = read(GLOBE, distances=listed("distance_m,rank", 1000), speed=speed, capacity=2)
        assert problem.instance.legs(0, 1)[1] == pytest.approx(22)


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
        (stops("returns", "1", ""), "pickups are not planned"),
        (stops("type", "Pickup", "Delivery"), "pickups are not planned"),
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


def vrplib(nodes, keys="", kind="EUC_2D", demands="1 0\n2 1\n3 1"):
    head = f"TYPE: CVRP\nDIMENSION: 3\nCAPACITY: 5\n{keys}EDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n"
    return f"{head}{nodes}\nDEMAND_SECTION\n{demands}\nDEPOT_SECTION\n1\n-1\nEOF\n"


@pytest.mark.parametrize(
    ("text", "cost", "warning"),
    [
        (vrplib("1 0 0\n2 1 1\n3 2 2", "SCALE: 1000\n", "EXACT_2D"), 4 * 2**0.5, ""),
        (vrplib("1 50.0 8.0 GHENT\n2 50.3 8.4 DE PINTE\n3 50.6 8.8 1ST"), 2, "problem.rounding"),
        (vrplib("1 0 0\n2 30.2 0\n3 0 40"), 120, ""),
        (vrplib("1 0 0\n2 30 0\n3 0 40", "VEHICLES_MAX_DISTANCE: 100\n"), 140, ""),
        (vrplib("0 0 0\n1 30 0\n2 0 40", demands="0 0\n1 4\n2 4"), 140, "node 0, which has none"),
        ("2 1 2 2\n0 5\n0 5\n1 3 4 0 4 1 2 1 2\n2 90 8 0 4 1 2 1 2\n3 0 0 0 0 0 0\n4 90 0 0 0 0 0\n", 26, ""),
        ("4 2 2 1\n0 9\n0 0 0 0 0 0 0 0 99\n1 3 4 9 4 1 1 1 0 5\n2 6 8 9 4 1 1 1 0 12\n", 30, ""),
    ],
)
def test_benchmark_formats(read, text, cost, warning):
    problem = read(text)
    assert solved(problem, 1).objective == pytest.approx(cost)
    assert warning in warnings(problem) and bool(warning) == bool(warnings(problem))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1 1 2\n0 5\n0 5\n0 0 0 0 0 0 0\n1 3 4 0 4 1 2 1 2\n", "Cordeau's format, of type 1"),
        ("2 1 2 1\n0 5\n1 3 4 0 4 1 1 1\n", "Cordeau's format, which needs a full line"),
    ],
)
def test_what_a_benchmark_format_cannot_give_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_releases_run_goes_on_without_a_longest_distance(read):
    released = "bda72126c7e77f5f49e02ff4b051f1e0377aa3db650b4fb7f245844e460e4f0e"
    problem = read(vrplib("1 0 0\n2 30 0\n3 0 40", "VEHICLES_MAX_DISTANCE: 100\n", demands="1 0\n2 1\n3 1"))
    assert problem.as_stored(problem.fingerprint()) is problem and problem.as_stored("another") is None
    answer = solved(problem.as_stored(released), 1)
    assert (answer.objective, answer.feasible) == (120, True)
    assert "VEHICLES_MAX_DISTANCE sets no limit" in answer.facts["warnings"][0]


@pytest.mark.parametrize(("limit", "is_kept"), [(0, True), (120, True), (119, False)])
def test_a_longest_distance_beside_service_times_is_checked(read, limit, is_kept):
    problem = read(vrplib("1 0 0\n2 30 0\n3 0 40", f"VEHICLES_MAX_DISTANCE: {limit}\nSERVICE_TIME: 1\n"))
    answer = solved(problem, 1)
    assert (answer.objective, answer.feasible) == (120, is_kept)
    assert ("VEHICLES_MAX_DISTANCE" in warnings(problem)) == bool(limit)


@pytest.mark.parametrize("seed", range(5))
def test_one_way_loops_are_served(read, seed):
    rng = np.random.default_rng(seed)
    matrix = np.where(rng.random((25, 25)) < 0.03, 50.0, INF)
    for loop in rng.permutation(np.arange(1, 25)).reshape(6, 4).tolist():
        matrix[[0, *loop], [*loop, 0]] = 1
    answer = solved(read("demand\n0\n" + "1\n" * 24, distances=matrix, capacity=4), 1)
    assert (answer.feasible, answer.objective) == (True, 30)
