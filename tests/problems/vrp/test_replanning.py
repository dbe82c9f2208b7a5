"""An earlier plan: scored as it stands, kept where it is driven, and changed at a cost."""

import pytest

from skerry.islands.support.errors import InputError
from tests.problems.vrp.fleets import solved
from tests.problems.vrp.tables import stops, warnings
from tests.support import export_all, solve

ROAD = "name,x,y,{}\ndepot,0,0,{}\na,10,0,{}\nb,20,0,{}\nc,30,0,{}\n"


def road(header, *cells, depot=None):
    """Three stops in a line, 10 apart."""
    return ROAD.format(header, depot or "," * header.count(","), *cells)


def routes_of(answer):
    return {route["name"]: route["stops"] for route in answer.solution["routes"]}


@pytest.mark.parametrize(
    ("text", "terms", "rows", "expected"),
    [
        (road("closes", "", "25", ""), {}, [3, 2, 1], ("window", "b", 15)),
        (road("demand,pickup", "2,4", "2,", "1,"), {"capacity": 5}, [1, 2, 3], ("capacity", "a", 2)),
        (road("service", 1, 1, 1), {"max duration": 62}, [1, 2, 3], ("max duration", None, 1)),
        (road("service", 0, 0, 0), {"shift end": 70}, [2, 1, 3], ("shift", "depot", 10)),
        (road("service", 0, 0, 0), {"max distance": 70}, [2, 1, 3], ("max distance", None, 10)),
        (road("service", 0, 0, 0), {"max stops": 2}, [1, 2, 3], ("max stops", None, 1)),
        (road("service", 0, 0, 0), {"reloads": 1}, [1, 0, 2, 0, 3], ("reloads", None, 1)),
        (road("skills", "", "lift", ""), {"skills": ""}, [1, 2, 3], ("skills", "b", 1)),
        (road("vehicle", "", "", "spare"), {}, [1, 2, 3], ("vehicle", "c", 1)),
        (road("deliver to", "", "", "b"), {}, [1, 2, 3], ("deliver to", "c", 1)),
        (
            road("demand,depot capacity", "1,", "1,", "4,", depot=",5"),
            {},
            [1, 2, 3],
            ("depot capacity", "depot", 1),
        ),
        (road("service", 0, 0, 0), {}, [1, 3], ("required", "b", 1)),
    ],
)
def test_each_broken_rule_has_its_place_and_amount(read, text, terms, rows, expected):
    vehicles = [{"name": "van", "count": 1, **terms}, {"name": "spare", "count": 1, **dict.fromkeys(terms)}]
    if "skills" in terms:
        vehicles[1]["skills"] = "lift"
    answer = read(text, vehicles=vehicles, initial=[{"vehicle": 0, "stops": rows}]).given_answer()
    (violation,) = answer.facts["violations"]
    assert (violation["rule"], violation.get("stop"), violation["amount"]) == expected
    assert violation.get("vehicle") == (None if expected[0] in ("required", "depot capacity") else "van")
    assert routes_of(answer) == {"van": rows} and not answer.feasible


def test_a_plan_is_priced_with_its_waiting_its_break_and_its_reload(read):
    vehicles = "count,cost per hour,break duration,break window,reloads,reload time\n1,60,30,9:05-9:05,1,15\n"
    text = road("window", "9:00-9:00", "", "11:00-12:00")
    answer = read(text, vehicles=vehicles, speed=60, initial=[[0, 1, 0, 2, 3, 0]]).given_answer()
    assert (answer.feasible, answer.objective) == (True, 80 + 160)


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        (road("prize", "", "", "5"), {}, "it would cost 20 with vehicle #1, and its prize is 5"),
        (road("demand", 1, 1, 1), {"capacity": 2, "vehicles": 1}, "vehicle is overloaded by 1"),
        (road("closes,prize", ",", ",", "9,99"), {}, "nothing else to do, vehicle #1 is late at 'c' by 21"),
        (road("skills,prize", ",", ",", "lift,99"), {"vehicles": "count,skills\n1,crane\n"}, "skills: lift"),
        (road("service", 0, 0, 0), {}, "the plan lacks it, although vehicle #1 could serve it for 20"),
    ],
)
def test_a_stop_that_is_left_out_has_its_reason(read, text, options, reason):
    answer = read(text, initial=[[1, 2]], **options).given_answer()
    assert answer.solution["left_out"] == [3] and reason in answer.solution["reasons"][0]


@pytest.mark.parametrize(("change_cost", "objective", "moved"), [(0, 60, 1), (15, 75, 1), (25, 80, 0)])
def test_a_stop_changes_its_vehicle_only_if_that_pays(read, change_cost, objective, moved):
    plan = "vehicle,name\nvehicle #1,a\nvehicle #3,b\nvehicle #3,c\n"
    answer = solved(read(road("service", 0, 0, 0), initial=plan, change_cost=change_cost), 3)
    assert (answer.objective, answer.facts["moved_stops"]) == (objective, moved)
    assert {2, 3} <= set(routes_of(answer)["vehicle #3"])


def test_what_has_been_driven_stays_and_new_goods_need_a_reload(read):
    text = stops("driven,release,deliver to", ",,", "yes,,", ",,s1", ",,", ",2,")
    vehicles = "name,count,reloads\nvan,1,1\n"
    rows = routes_of(solved(read(text, vehicles=vehicles, initial=[[3, 2, 4, 1]]), 5))["van"]
    assert rows[:2] == [3, 2] and sorted(rows) == [0, 1, 2, 3, 4, 5] and rows.index(0) < rows.index(5)


def test_a_driven_part_that_breaks_a_rule_is_refused(read):
    with pytest.raises(InputError, match="has driven, vehicle #1 is late at 'a' by 15"):
        read(road("closes,driven", "15,yes", ",", ","), initial=[[2, 1, 3]])


@pytest.mark.parametrize("name", ["solution.csv", "solution.sol"])
def test_a_written_plan_is_read_again_with_its_reloads(read, tmp_path, name):
    vehicles = "count,capacity,reloads,break duration,break after\n1,2,any,5,25\n"
    problem = read(road("demand", 2, 1, 1), vehicles=vehicles)
    answer = solved(problem, 3)
    export_all(problem, answer, tmp_path)
    again = read(road("demand", 2, 1, 1), vehicles=vehicles, initial=tmp_path / name)
    assert again.given_answer().solution == answer.solution and not again.describe().warnings
    assert 0 in answer.solution["routes"][0]["stops"]


EDITED = """vehicle,vehicle_number,stop,name,event
van #1,0,0,depot,start
van #1,0,1,a,stop
{}
van #1,0,3,depot,end
van #2,1,0,depot,start
van #2,1,1,c,stop
van #2,1,2,depot,end
"""


@pytest.mark.parametrize(
    ("row", "second", "is_out_of_order"),
    [("van #2,0,2,b,stop", [2, 3], True), ("Van #2,,left out,b,left out", [2, 3], False)],
)
def test_a_stop_is_given_away_by_its_vehicles_name_alone(read, row, second, is_out_of_order):
    problem = read(road("service", 0, 0, 0), vehicles="name,count\nvan,3\n", initial=EDITED.format(row))
    answer = problem.given_answer()
    assert routes_of(answer) == {"van #1": [1], "van #2": second} and answer.feasible
    assert ("order of their rows" in warnings(problem)) == is_out_of_order


def test_a_vehicles_number_is_not_its_name(read):
    plan = [{"vehicle": 1, "stops": [1, 2, 3]}]
    answer = read(road("service", 0, 0, 0), vehicles="id,count\n1,1\n2,1\n", initial=plan).given_answer()
    assert list(routes_of(answer)) == ["2"]


@pytest.mark.parametrize("gone", ["", "Ann,0\n"])
def test_the_stops_of_a_vehicle_that_has_broken_down_are_promised_to_no_other(read, gone):
    options = {
        "vehicles": f"name,count\n{gone}Bob,1\nCid,1\n",
        "initial": "vehicle,vehicle_number,name\nAnn,0,a\nBob,1,b\nBob,1,c\n",
    }
    problem = read(road("service", 0, 0, 0), change_cost=99, **options)
    assert routes_of(problem.given_answer()) == {"Bob": [2, 3], "Cid": [1]}
    assert "no vehicle 'Ann' is in use, so 'Cid' stands in" in warnings(problem)
    answer = solved(problem, 3)
    assert (list(routes_of(answer)), answer.objective, answer.facts["moved_stops"]) == (["Bob"], 60, 1)
    with pytest.raises(InputError, match="driven to 'a' is not in use"):
        read(road("driven", "yes", "", ""), **options)


@pytest.mark.parametrize("name", ["solution.csv", "routes"])
def test_a_driven_route_keeps_its_departure_when_later_stops_change(read, tmp_path, name):
    """It leaves at the last moment for a, which lies between two seconds, and then waits for c."""
    text = road("window,driven", "8:00-9:00,yes", ",", "{},")
    options = {"vehicles": "count,cost per hour\n1,60\n", "speed": 61}
    morning = read(text.format("12:00-13:00"), initial=[[1, 2, 3]], **options)
    answer = morning.given_answer()
    export_all(morning, answer, tmp_path)
    noon = read(text.format(""), initial=answer.solution.get(name, tmp_path / name), **options).given_answer()
    assert noon.solution["routes"][0]["departure"] == pytest.approx(540 - 600 / 61, abs=0.01)
    assert noon.feasible


def test_a_reason_knows_that_a_vehicle_can_come_back_for_the_goods(read):
    text = road("driven,release", "yes,", ",", ",50")
    answer = read(text, vehicles="name,count,reloads\nvan,1,1\n", initial=[[1, 2]]).given_answer()
    assert answer.solution["reasons"] == ["the plan lacks it, although van could serve it for 60"]


def test_a_reason_finds_the_nearest_of_many_open_routes(read):
    far = "".join(f"far {number},{number},99,\n" for number in range(12))
    text = f"name,x,y,prize\ndepot,0,0,\n{far}near,99,0,\nbeyond,100,0,0.5\n"
    answer = read(text, closed=False, initial=[[row] for row in range(1, 14)]).given_answer()
    assert answer.solution["reasons"] == ["it would cost 1 with vehicle #13, and its prize is 0.5"]


@pytest.mark.parametrize(("order", "status", "objective"), [("abc", 0, 60), ("cba", 3, 60), ("bac", 3, 80)])
def test_no_epochs_score_a_plan(command, written, order, status, objective):
    plan = written("vehicle,name\n" + "".join(f"vehicle,{name}\n" for name in order), "plan.csv")
    keys = [f"instance={written(road('closes', 15, '', ''))}", f"problem.initial={plan}", "stop.epochs=0"]
    ended = command("problem=vrp", *keys, f"output.report={order == 'bac'}")
    assert (ended.status, ended.result["objective"]) == (status, objective)
    assert [each["stop"] for each in ended.result["facts"].get("violations", [])] == ["a"] * bool(status)
    assert (ended.folder / "solution.csv").exists()


def test_a_score_has_tables_that_can_be_edited_and_scored_again(written):
    def scored(text, plan):
        return solve("vrp", written(text), stop={"epochs": 0}, **{"problem.initial": plan})

    text = road("closes", 15, "", "")
    first = scored(text, [[1, 2, 3]])
    header, depot, *others = text.splitlines()
    assert scored("\n".join([header, depot, *others[::-1]]), first).solution["routes"][0]["stops"] == [
        3,
        2,
        1,
    ]
    table = first.tables["solution"].take([0, 2, 1, 3, 4])
    for plan in (table, table.to_pydict(), table.to_pylist()):
        edited = scored(text, plan)
        assert (edited.objective, edited.facts["violations"][0]["amount"]) == (80, 15)


@pytest.mark.parametrize("problem", ["vrp", "tsp"])
def test_no_epochs_need_a_plan(command, problem):
    assert command(f"problem={problem}", "stop.epochs=0").status == 2
