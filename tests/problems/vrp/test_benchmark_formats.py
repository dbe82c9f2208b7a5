"""The formats of the public sets of fleets."""

import pytest

from skerry.islands.support.errors import InputError
from tests.problems.vrp.fleets import solved
from tests.problems.vrp.tables import warnings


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


@pytest.mark.parametrize(("limit", "cost"), [(0, 120), (120, 120), (119, 140)])
def test_a_longest_distance_beside_service_times_is_kept(read, limit, cost):
    problem = read(vrplib("1 0 0\n2 30 0\n3 0 40", f"VEHICLES_MAX_DISTANCE: {limit}\nSERVICE_TIME: 1\n"))
    answer = solved(problem, 1)
    assert (answer.objective, answer.feasible) == (cost, True)


NODES = "1 0 0\n2 30 0\n3 0 40"


def with_sections(kind, sections, keys=""):
    header = f"TYPE: {kind}\nDIMENSION: 3\nCAPACITY: 5\n{keys}EDGE_WEIGHT_TYPE: EUC_2D\n"
    return f"{header}NODE_COORD_SECTION\n{NODES}\n{sections}EOF\n"


def lkh(kind, first, second):
    return with_sections(kind, f"PICKUP_AND_DELIVERY_SECTION\n1 0 0 999 0 0 0\n2 {first}\n3 {second}\n")


BACKHAUL = "DEMAND_SECTION\n1 0\n2 0\n3 4\nBACKHAUL_SECTION\n1 0\n2 1\n3 0\n"
FULL = "DEMAND_SECTION\n1 0\n2 4\n3 4\n"
RELOADS = f"{FULL}RELEASE_TIME_SECTION\n1 0\n2 50\n3 0\nTIME_WINDOW_SECTION\n1 0 150\n2 0 150\n3 0 150\n"
SITES = "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3\n2 2\n3\n"
PLACES = "0 0 0 0 0 999 0 0 0\n1 30 0 -4 0 999 0 2 0\n2 0 40 4 0 999 0 0 1\n"
ROADS = f"NAME: a\nTYPE: PDPTW\nSIZE: 3\nCAPACITY: 5\nNODES\n{PLACES}EDGES\n0 1 5\n7 0 1\n1 6 0\nEOF\n"


@pytest.mark.parametrize(
    ("text", "routes", "cost"),
    [
        (with_sections("VRPB", BACKHAUL), [[2, 1]], 120),
        (lkh("VRPSPD", "0 0 999 0 4 1", "0 0 999 0 1 4"), [[2, 1]], 120),
        (lkh("PDPTW", "-4 0 999 0 3 0", "4 0 999 0 0 2"), [[2, 1]], 120),
        (
            with_sections("MTVRPTWR", f"{RELOADS}VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n", "VEHICLES: 1\n"),
            [[2, 0, 1]],
            140,
        ),
        (with_sections("SDVRPTW", SITES, "VEHICLES: 3\n"), [[2], [1]], 140),
        (f"2\t5\t1\n{PLACES}", [[2, 1]], 120),
        (ROADS, [[2, 1]], 18),
    ],
)
def test_formats_with_further_rules(read, text, routes, cost):
    problem = read(text)
    answer = solved(problem, 2)
    assert [route["stops"] for route in answer.solution["routes"]] == routes
    assert (answer.objective, answer.feasible, warnings(problem)) == (cost, True, "")


@pytest.mark.parametrize(("order", "rules"), [(None, ["pickups last"]), ("mixed", [])])
def test_no_route_of_a_backhaul_file_only_collects(read, order, rules):
    answer = read(with_sections("VRPB", BACKHAUL), initial=[[1], [2]], pickups=order).given_answer()
    assert [violation["rule"] for violation in answer.facts.get("violations", [])] == rules


def test_a_number_of_vehicles_caps_a_files_fleet(read):
    text = with_sections("SDVRPTW", SITES, "VEHICLES: 3\n")
    assert read(text, vehicles=2).instance.first_vehicles == [0, 1, 2]
    assert read(ROADS, vehicles=1).instance.first_vehicles == [0, 1]
    with pytest.raises(InputError, match="lower it"):
        read(text, vehicles=4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ROADS.replace("-4", "-3"), "place 1 needs one partner"),
        (ROADS.replace("1 6 0\n", ""), "EDGES"),
        (f"2 5 1\n{PLACES}3 1 1\n", "9 numbers for each place"),
        (lkh("CVRP", "0 0 999 0 4 1", "0 0 999 0 1 4"), "whose TYPE is PDPTW"),
        (with_sections("SDVRPTW", SITES, "VEHICLES: 4\n"), "one line for each number"),
        (with_sections("MTVRP", "VEHICLES_RELOAD_DEPOT_SECTION\n1 2\n", "VEHICLES: 1\n"), "away from home"),
    ],
)
def test_a_faulty_file_with_further_rules_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
