"""The units of a fleet's loads, prices and times."""

import pytest

from skerry.islands.support.errors import InputError
from tests.problems.vrp.fleets import solved
from tests.problems.vrp.tables import GLOBE, labelled, listed, stops, warnings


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
