"""The columns of the further rules, as people write them."""

import math

import pytest

from skerry.islands.support.errors import InputError
from skerry.problems.vrp.rules import Breaks
from tests.problems.vrp.fleets import solved
from tests.problems.vrp.tables import GLOBE, stops, warnings

VANS = "name,count\nvan,3\nlorry,1\n"
DAY = {"speed": 60, "text": stops("window", "9:00-17:00")}


@pytest.mark.parametrize(
    ("header", "cells", "capacity", "demands", "pickups"),
    [
        ("demand,pickup", "2,3", 9, [2], [3]),
        ("pickup", "3", 9, [0], [3]),
        ("weight (kg),pickup (t)", "200,0.3", 900, [200], [300]),
        ("weight,volume,pickup volume", "2,4,3", {"weight": 9, "volume": 9}, [2, 4], [0, 3]),
        ("weight,pickup_volume,pickup_weight", "2,4,3", {"weight": 9, "volume": 9}, [2, 0], [3, 4]),
    ],
)
def test_a_pickup_joins_its_kind_of_load(read, header, cells, capacity, demands, pickups):
    problem = read(stops(header, cells), capacity=capacity)
    assert problem.instance.demands[1].tolist() == demands
    assert problem.instance.rules.pickups[1].tolist() == pickups
    assert not warnings(problem)


@pytest.mark.parametrize(
    ("header", "cells", "options", "warning"),
    [
        ("demand,pickup floor", ["1,3", "1,4"], {"capacity": 9}, "'pickup floor' is not used"),
        ("pickup", ["3", "4"], {}, "which a capacity limits"),
        ("demand,pickup address", ["1,Mill Lane", "1,Quay"], {"capacity": 9}, ""),
        ("deliver to", ["Acme", "Brown & Co"], {}, ""),
        ("release", ["draft", "final"], {}, ""),
        ("vehicle", ["AB-123", "CD-456"], {"vehicles": VANS}, "'vehicle' is not used"),
        ("skills", ["lift", ""], {"vehicles": VANS}, "unless both tables have skills"),
    ],
)
def test_a_header_that_only_looks_like_a_rule_sets_none(read, header, cells, options, warning):
    problem = read(stops(header, *cells), **options)
    assert not problem.instance.has_rules
    assert warning in warnings(problem)


def test_the_receiver_of_a_pair_is_no_idle_depot(read):
    instance = read("name,x,y,pickup,deliver to\nD0,0,0,,\nP1,1,1,2,D1\nD1,2,2,,\n", capacity=5).instance
    assert (instance.depots, instance.rules.receivers) == ([0], {1: 2})


def test_a_load_that_is_given_at_both_ends_of_a_pair_is_a_warning(read):
    assert "if they are one load" in warnings(
        read(stops("demand,pickup,deliver to", ",2,s2", "2,,"), capacity=5)
    )


@pytest.mark.parametrize(
    ("header", "cells", "windows"),
    [
        ("window", "14:00-16:00; 9:00-11:00", ((540, 660), (840, 960))),
        ("window", '"9-11 AM, 2-4 PM or after 18:00"', ((540, 660), (840, 960), (1080, math.inf))),
        ("window", "9:00-11:00 / 14:00-16:00", ((540, 660), (840, 960))),
        ("window", "09:00-05:00/16:00-05:00", ((540, 960),)),  # Offsets from UTC.
        ("opens,closes,opens 2,closes 2", "9:00,11:00,14:00,16:00", ((540, 660), (840, 960))),
        ("window,window 2", "9:00-11:00,10:00-12:00", ((540, 720),)),
        ("window,window 2", ",10:00-12:00", ((600, 720),)),
    ],
)
def test_several_windows(read, header, cells, windows):
    instance = read(stops(header, cells), speed=60).instance
    assert (instance.opens[1], instance.closes[1]) == (windows[0][0], windows[-1][1])
    assert instance.rules.windows == ({1: windows} if len(windows) > 1 else {})


def test_a_night_shift_has_its_breaks_and_releases_after_midnight(read):
    vehicles = "count,break duration,break window,break after\n1,0:30,01:00-02:00,4.5 h\n"
    text = "name,x,y,window,release\ndepot,0,0,22:00-06:00,\na,1,1,,00:30\n"
    instance = read(text, vehicles=vehicles, speed=60).instance
    assert instance.fleet[0].breaks == Breaks(30, 1500, 1560, 270)
    assert instance.rules.releases.tolist() == [0, 1470]


@pytest.mark.parametrize(
    ("header", "wage", "options", "rate"),
    [
        ("cost per hour", 30, DAY, 0.5),
        ("€/min", 2, DAY, 2),
        ("hourly rate", 36, {"text": stops("service", "5"), "time_unit": "s"}, 0.01),
        ("cost per hour", 30, {"text": stops("service", "5")}, 30),
    ],
)
def test_wages_meet_the_times_in_their_unit(read, header, wage, options, rate):
    problem = read(**options, vehicles=f"count,{header}\n1,{wage}\n")
    assert problem.instance.fleet[0].time_cost == pytest.approx(rate)
    assert ("set problem.time_unit" in warnings(problem)) == (rate == 30)


def test_a_longest_distance_is_converted(read):
    instance = read(
        "name,lat,lon\ndepot,50,8\na,50.1,8\n", vehicles="count,max distance (mi)\n1,100\n"
    ).instance
    assert instance.fleet[0].max_distance == pytest.approx(160.9344)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("50 km,3,1", (50, 3, 1)),
        ("-,n/a,no", (math.inf, math.inf, 0)),
        ("Unlimited,any,none", (math.inf, math.inf, 0)),
    ],
)
def test_a_limit_may_be_waived_in_words(read, cells, expected):
    (van,) = read(GLOBE, vehicles=f"Count,MaxDistance,MaxStops,Reloads\n1,{cells}\n").instance.fleet
    assert (van.max_distance, van.max_stops, van.reloads) == expected


def test_goods_of_an_earlier_date_are_ready(read):
    cells = ["2026-03-02 09:00,2026-03-01 16:00", ",2026-03-02 08:30"]
    instance = read(stops("opens,release", *cells), vehicles="count,shift\n1,7:00-17:00\n", speed=60).instance
    assert (instance.opens[1], instance.rules.releases.tolist()) == (540, [0, 0, 510])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (stops("demand,opens,release", "1,9:00,2026-03-01 16:00"), "date is taken as the day of the plan"),
        (stops("demand,deliver to", "3,s2", ","), "'s1' has no pickup for 's2'"),
        (stops("pickup,deliver to", "3,s 22", ","), "names no other stop, so all pickups go to the depot"),
        (stops("demand,pickup", "3,yes", "2,no"), "'pickup' is not used"),
        (stops("demand,release", "3,yes", "2,no"), "'release' is not used"),
    ],
)
def test_a_column_that_may_mean_something_else_is_a_warning(read, text, warning):
    assert warning in warnings(read(text, capacity=9, speed=60))


def test_any_vehicle_is_no_lock(read):
    assert list(read(stops("vehicle", "Any", "van"), vehicles=VANS).instance.rules.locks) == [2]


def test_a_stop_is_locked_to_a_vehicle_or_to_its_type(read):
    problem = read(stops("vehicle", "Van #3", "van", "lorry"), vehicles=VANS)
    assert {route["name"]: sorted(route["stops"]) for route in solved(problem, 1).solution["routes"]} == {
        "van #3": [1, 2],
        "lorry": [3],
    }


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (stops("deliver to", "s2", "", "s9"), {}, "line 5: 's3' delivers to 's9', which is not"),
        (stops("deliver to", "s3", "s3", ""), {}, "in another pair"),
        (stops("vehicle", "van", "van #4"), {"vehicles": VANS}, "'van #4', which is none of the fleet's"),
        (stops("skills", "lift; cold"), {"vehicles": "count,skills\n1,lift\n1,cold\n"}, "'s1'.*cold, lift"),
        (stops("pickup", "7"), {"capacity": 5}, "'s1'.*overloaded by 2"),
        (stops("closes,release", "10,20"), {}, "'s1'.*late at 's1' by 11.41"),
        (stops("service", "9"), {"vehicles": "count,break after,break duration\n1,5,1\n"}, "without a break"),
        (stops("weight,volume,pickup", "1,1,1"), {"capacity": {"weight": 5, "volume": 5}}, "not clear which"),
        (stops("demand,depot capacity", "1,5"), {}, "'s1' is no depot"),
        (stops("window", "1-2; 9-5"), {}, "before it opens"),
        (stops("driven", "yes"), {}, "give their plan as problem.initial"),
        (stops("driven", "yes", ""), {"initial": [[2]]}, "no route of problem.initial has 's1'"),
        (stops("service", "1"), {"change_cost": 5}, "give that as problem.initial"),
        (stops("service", "1"), {"vehicles": "count,break duration\n1,5\n"}, "add a `break window`"),
        (stops("service", "1"), {"vehicles": "count,break after\n1,50\n"}, "needs a `break duration`"),
        (stops("service", "1"), {"vehicles": "count,reloads\n1,1.5\n"}, "write a whole number"),
        ("lat,lon\n50,8\n51,8\n", {"vehicles": "count,cost per hour\n1,20\n"}, "needs a speed"),
    ],
)
def test_a_rule_that_cannot_be_kept_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_a_releases_run_goes_on_without_the_columns_that_it_did_not_read(read):
    released = read(stops("demand", "4", "4"), capacity=9).fingerprint()
    problem = read(stops("demand,pickup,release", "4,8,3", "4,8,"), capacity=9)
    assert solved(problem, 1).facts["vehicles"] == 2
    answer = solved(problem.as_stored(released), 1)
    assert answer.facts["vehicles"] == 1 and "keeps the reading" in answer.facts["warnings"][0]
