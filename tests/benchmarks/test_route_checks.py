"""The benchmarks' checks of tours, routes with windows and fleets, on answers worked out by hand."""

import math

import pytest
from checks import Refused, Unsupported, check

POINTS = "NODE_COORD_SECTION\n1 0 0\n2 30 0\n3 30 40\n4 0 41.5\nEOF\n"


def tsplib(kind, rest=POINTS):
    return f"NAME: t\nTYPE : TSP (a remark)\nDIMENSION: 4\nEDGE_WEIGHT_TYPE :\t{kind}\n{rest}"


def matrix(layout, numbers):
    return tsplib("EXPLICIT", f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n")


def tour(order, objective):
    return {"objective": objective, "solution": {"order": order}}


@pytest.mark.parametrize(
    ("text", "length"),
    [
        (tsplib("EUC_2D"), 30 + 40 + 30 + 42),
        (tsplib("EUC_2D").replace("\n", " \r\n").replace("30 40", "3e1 40"), 142),
        (tsplib("EUC_2D").replace("41.5", "40").replace("EOF", ""), 140),
        (tsplib("CEIL_2D"), 30 + 40 + 31 + 42),
        (tsplib("EUC_3D", "NODE_COORD_SECTION\n1 0 0 0\n2 1 2 2\n3 1 2 9\n4 0 0 9\n"), 3 + 7 + 2 + 9),
        (tsplib("ATT"), 10 + 13 + 10 + 14),
        # Half a degree of the equator is 55.66 km, and each leg is rounded up.
        (tsplib("GEO", "NODE_COORD_SECTION\n1 0 -0.30\n2 0 0\n3 0 0.30\n4 0 1.00\n"), 3 * 56 + 167),
        (matrix("FULL_MATRIX", "99 1 0 0\n0 99 2 0\n0 0 99 4\n8 0 0 99"), 15),
        (matrix("UPPER_ROW", "1 50 8 2 60 4\nDISPLAY_DATA_SECTION\n1 0 0"), 15),
        (matrix("UPPER_DIAG_ROW", "0 1 50 8 0 2 60 0 4 0"), 15),
        (matrix("LOWER_ROW", "1 50 2 8 60 4"), 15),
        (matrix("LOWER_DIAG_ROW", "0 1 0 50 2 0 8 60 4 0"), 15),
    ],
)
def test_a_tour_has_tsplibs_length_and_no_other(written, text, length):
    check("tsp", written(text), tour([1, 2, 3, 0], length))
    with pytest.raises(Refused, match=f"objective is {length}, not"):
        check("tsp", written(text), tour([1, 2, 3, 0], length - 1))


def test_a_long_tour_may_not_be_wrong_by_one(written):
    file = written(matrix("UPPER_ROW", "3000000000 0 0 0 0 0"))
    with pytest.raises(Refused, match="objective"):
        check("tsp", file, tour([0, 1, 2, 3], 2_999_999_999))


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        (tour([0, 1, 2], 120), "city 3 occurs 0 times"),
        (tour([0, 1, 2, 3, 0], 142), "city 0 occurs 2 times"),
        (tour([0, 1, 2, -1], 142), "not in the instance"),
        (tour([1, 2, 3, 4], 142), "not in the instance"),
        (tour([0, 1, 2, 3.5], 142), "not a whole number"),
        (tour([0, 2, 1, 3], 183), "fixed edge"),
        (tour([0, 1, 2, 3], math.nan), "objective"),
        ({"objective": 142, "solution": {}}, "malformed"),
    ],
)
def test_a_wrong_tour_is_refused(written, result, fault):
    file = written(tsplib("EUC_2D", "FIXED_EDGES_SECTION\n2 1\n-1\n" + POINTS))
    check("tsp", file, tour([0, 1, 2, 3], 142))
    with pytest.raises(Refused, match=fault):
        check("tsp", file, result)


def test_what_the_check_does_not_know_gets_no_verdict(written):
    with pytest.raises(Unsupported, match="MAN_2D"):
        check("tsp", written(tsplib("MAN_2D")), tour([0, 1, 2, 3], 142))
    with pytest.raises(Unsupported, match="closed"):
        check("tsp", written(tsplib("EUC_2D")), tour([0, 1, 2, 3], 142), closed=False)
    with pytest.raises(Unsupported, match="PRIZE"):
        check("vrp", written(FLEET.replace("DEMAND", "PRIZE")), plan(ROUTES))


ROUTE = "3\n0 1.5 2\n1 0 3\n4 1 0\n0 17\n10 20\n0 13\n# A remark\n"


@pytest.mark.parametrize(
    ("change", "result", "fault"),
    [
        (("0 13", "0 12.9"), tour([0, 1, 2], 8.5), "stop 2 is reached 0.1 late"),
        (("0 17", "0 16"), tour([0, 1, 2], 8.5), "stop 0 is reached 1 late"),
        (("", ""), tour([1, 2, 0], 8.5), "start at the depot"),
        (("", ""), tour([0, 1], 2.5), "stop 2 occurs 0 times"),
        (("", ""), tour([0, 1, 2], 17), "objective is 8.5"),
    ],
)
def test_a_route_waits_for_free_and_is_never_late(written, change, result, fault):
    check("tsptw", written(ROUTE), tour([0, 1, 2], 8.5))
    with pytest.raises(Refused, match=fault):
        check("tsptw", written(ROUTE.replace(*change)), result)


def section(name, *rows):
    return f"{name}_SECTION\n" + "".join(f"{number} {row}\n" for number, row in enumerate(rows, 1))


FLEET = (
    "DIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nVEHICLES: 3\nVEHICLES_MAX_DURATION: 30\nSERVICE_TIME: 2\n"
    + section("NODE_COORD", "0 0", "100 0", "3 4", "6 8", "100 7")
    + section("DEMAND", 0, 0, 4, 6, 5)
    + section("TIME_WINDOW", "0 500", "0 500", "50 60", "73 80", "0 7")
    + section("CAPACITY", 10, 9, 5)
    + section("VEHICLES_DEPOT", 1, 1, 2)
    + section("VEHICLES_FIXED_COST", 100, 200, 300)
    + section("VEHICLES_UNIT_DISTANCE_COST", 1, 1, 2)
    + "DEPOT_SECTION\n1\n2\n-1\nEOF\n"
)
# Vehicle 0 must leave by 55 and is back at 85.
ROUTES = [(0, [2, 3]), (1, []), (2, [4])]


def plan(routes, objective=100 + 20 + 300 + 2 * 14):
    rows = [{"vehicle": vehicle, "stops": stops} for vehicle, stops in routes]
    return {"objective": objective, "solution": {"routes": rows}}


@pytest.mark.parametrize(
    ("change", "result", "fault"),
    [
        (("", ""), plan(ROUTES, 447), "objective is 448"),
        (("", ""), plan(ROUTES[:1]), "stop 4 occurs 0 times"),
        (("", ""), plan([*ROUTES[::2], (1, [2])]), "stop 2 occurs 2 times"),
        (("", ""), plan([(0, [2, 0, 3]), (2, [4])]), "stop 0 occurs 1 times"),
        (("", ""), plan([(0, [2]), (0, [3]), (2, [4])]), "two routes"),
        (("", ""), plan([(0, [2, 3]), (3, [4])]), "vehicle is not in the instance"),
        (("", ""), plan([(1, [2, 3]), (2, [4])]), "vehicle 1 is overloaded"),
        (("", ""), plan([(0, [3, 2]), (2, [4])]), "stop 2 is reached 20 late"),
        (("", ""), plan([(0, [2, 3]), (1, [4])]), "stop 4 is reached"),
        (("1 0 500", "1 0 84"), plan(ROUTES), "stop 0 is reached 1 late"),
        (("DURATION: 30", "DURATION: 29"), plan(ROUTES), "out too long"),
    ],
)
def test_a_wrong_plan_is_refused(written, change, result, fault):
    check("vrp", written(FLEET), plan(ROUTES))
    with pytest.raises(Refused, match=fault):
        check("vrp", written(FLEET.replace(*change)), result)


@pytest.mark.parametrize(("rounding", "leg"), [(None, 3), ("nearest", 3), ("dimacs", 2.8), ("exact", 8**0.5)])
def test_a_fleets_distances_are_rounded_as_asked(written, rounding, leg):
    points = section("NODE_COORD", "0 0", "2 2")
    file = written(f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\n{points}DEPOT_SECTION\n1\n")
    check("vrp", file, plan([(0, [1])], 2 * leg), rounding=rounding)
    with pytest.raises(Refused, match="objective"):
        check("vrp", file, plan([(0, [1])], 2 * leg - 0.001), rounding=rounding)


LINE = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nVEHICLES: 2\nCAPACITY: 5\n" + section(
    "NODE_COORD", "0 0", "10 0", "20 0", "30 0"
)
BACKHAULS = f"TYPE: VRPB\n{LINE}{section('DEMAND', 0, 2, 2, 0)}{section('BACKHAUL', 0, 0, 0, 1)}"
SIMULTANEOUS = LINE + section(
    "PICKUP_AND_DELIVERY", *(f"0 0 99 0 {own}" for own in ("0 0", "4 1", "0 3", "0 0"))
)
TRIPS = (
    LINE
    + section("DEMAND", 0, 4, 2, 2)
    + section("TIME_WINDOW", "0 99", "0 30", "0 99", "0 99")
    + section("RELEASE_TIME", 0, 0, 0, 25)
    + section("VEHICLES_RELOAD_DEPOT", 1, "")
)
SITES = LINE + section("VEHICLES_ALLOWED_CLIENTS", "2 3 4", "2 3")
PLACES = """0 0 0 0 0 999 0 0 0
1 10 0 4 0 99 0 0 2
2 20 0 -4 0 99 0 1 0
3 30 0 4 0 99 0 0 4
4 40 0 -4 0 99 0 3 0
"""
LI_LIM = f"2 5 1\n{PLACES}"
SARTORI = f"TYPE: PDPTW\nCAPACITY: 5\nNODES\n{PLACES}EDGES\n{'1 2 3 4 5 ' * 5}\nEOF\n"


@pytest.mark.parametrize(
    ("text", "right", "cost", "wrong", "fault"),
    [
        (BACKHAULS, [1, 2, 3], 60, [[1, 3, 2]], "delivers after a pickup"),
        (BACKHAULS, [1, 2, 3], 60, [[1, 2], [3]], "only collects"),
        (SIMULTANEOUS, [3, 2, 1], 60, [[1, 2, 3]], "overloaded"),
        (TRIPS, [1, 0, 2, 3], 80, [[1, 2, 0, 3]], "overloaded"),
        (TRIPS, [1, 0, 2, 3], 80, [[], [1, 0, 2, 3]], "stop 0 occurs"),
        (TRIPS.replace(": 5", ": 8"), [1, 0, 2, 3], 80, [[1, 2, 3]], "stop 1 is reached 5 late"),
        (SITES, [1, 2, 3], 60, [[], [1, 2, 3]], "may not serve"),
        (LI_LIM, [1, 2, 3, 4], 80, [[2, 1, 3, 4]], "stop 1 is not delivered"),
        (LI_LIM, [1, 2, 3, 4], 80, [[1, 3, 2, 4]], "overloaded"),
        (SARTORI, [1, 2, 3, 4], 15, [[1], [2, 3, 4]], "stop 1 is not delivered"),
    ],
)
def test_a_plan_that_breaks_a_further_rule_is_refused(written, text, right, cost, wrong, fault):
    check("vrp", written(text), plan([(0, right)], cost))
    with pytest.raises(Refused, match=fault):
        check("vrp", written(text), plan(enumerate(wrong), cost))


def test_a_capped_fleet_is_kept(written):
    result = plan([(0, [1, 2]), (1, [3, 4])], 120)
    check("vrp", written(LI_LIM), result, vehicles=2)
    with pytest.raises(Refused, match="2 vehicles are used"):
        check("vrp", written(LI_LIM), result, vehicles=1)
