"""Lists of legs, barred legs, and tables that only look like costs."""

import itertools

import numpy as np
import pytest

from skerry import InputError
from skerry.problems.files.scope import reading_scope
from skerry.problems.files.tables.matrix import read_matrix
from skerry.problems.tsp.reading.instances import read_instance

INF = np.inf
COSTS = [[0, 5, 6, 7], [8, 0, 9, 10], [11, 12, 0, 13], [14, 15, 16, 0]]
HALF = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def listed(header, template="{a},{b},{cost}", names="ABCD", costs=COSTS, keep=lambda a, b: a != b):
    pairs = [pair for pair in itertools.product(range(4), repeat=2) if keep(*pair)]
    return "\n".join([header, *(template.format(a=names[a], b=names[b], cost=costs[a][b]) for a, b in pairs)])


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (listed("from,to,cost"), ""),
        (listed("start_vid,end_vid,agg_cost", names=[11, 14, 17, 20]), ""),
        (listed("InputID;TargetID;Distance", "{a};{b};{cost},0", keep=lambda a, b: True), ""),
        (listed("Von,Nach,Maut"), ""),
        (listed("origin_id,destination_id,entry_cost,network_cost,total_cost", "{a},{b},1,1,{cost}"), ""),
        (
            listed(
                "Name,OriginID,DestinationID,DestinationRank,Total_TravelTime,Shape_Length",
                "{a} - {b},{a},{b},1,{cost},9",
            ),
            "",
        ),
        (listed("WKT,source,target,length", '"LINESTRING (0 {cost}, 1 1)",{a},{b},{cost}'), ""),
        (listed("to,duration,from,distance (km)", "{b},1,{a},{cost}"), "from distance (km), not duration"),
        (listed(""), "taken as from, to and cost"),
        (listed("i,j,d", names="1234"), "taken as from, to and cost"),
    ],
)
def test_lists_of_legs(cities, content, warning):
    instance, warnings = cities(content)
    assert instance.matrix.tolist() == COSTS
    assert warning in warnings and bool(warning) == bool(warnings)


def test_the_user_or_the_problem_chooses_the_measure(cities, tmp_path):
    content = listed("a,b,distance,duration", "{a},{b},1,{cost}")
    assert cities(content, **{"from": "a", "to": 1, "cost": "duration"})[0].matrix.tolist() == COSTS
    (tmp_path / "legs").write_text(content.replace("a,b", "from,to"))
    assert read_matrix(tmp_path / "legs", square=True, prefer="time").values.tolist() == COSTS


@pytest.mark.parametrize(
    "content",
    [
        listed("from,to,km", costs=HALF, keep=lambda a, b: a < b),
        "4\n0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0",
        '"a" "b" "c" "d"\n"a" 0 1 2 3\n"b" 1 0 4 5\n"c" 2 4 0 6\n"d" 3 5 6 0',
        "0\n1,0\n2,4,0\n3,5,6,0",
        "0\n1 0\n2 4 0\n3 5 6 0",
        "0,1,2,3\n,0,4,5\n,,0,6\n,,,0",
        ",a,b,c,d\na,-\nb,1,-\nc,2,4,-\nd,3,5,6,-",
    ],
)
def test_triangles_and_other_ways_to_write_a_symmetric_matrix(cities, content):
    instance, warnings = cities(content)
    assert (instance.matrix.tolist(), warnings) == (HALF, "")


@pytest.mark.parametrize("mark", ["", "NA", "NULL", "nan", "-", "inf", "Infinity", "∞", "1.797e308"])
def test_barred_legs(cities, mark):
    costs = [[0, mark, mark, 7], [mark, 0, 9, 10], [mark, 12, 0, mark], [14, 15, 16, 0]]
    bare = "\n".join(",".join(map(str, row)) for row in costs)
    labelled = ",A,B,C,D\n" + "\n".join(map(",".join, zip("ABCD", bare.split("\n"), strict=True)))
    for content in (bare, labelled, listed("from,to,cost", costs=costs)):
        instance, warnings = cities(content)
        assert instance.matrix.tolist() == [[INF if cost == mark else cost for cost in row] for row in costs]
        assert ("5 in all" in warnings) == (mark.lower()[:1] not in ("i", "∞", "1"))


def test_arrays_and_tsplib_bar_legs_too(cities):
    tsplib = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
    tsplib += "EDGE_WEIGHT_SECTION\n1 inf 2"
    assert cities(tsplib)[0].matrix[2, 0] == INF
    array = np.where(np.array(COSTS) == 5, np.nan, np.where(np.array(COSTS) == 6, INF, COSTS))
    with reading_scope() as warnings:
        assert read_instance(array, metric=None, columns={}).matrix[0].tolist() == [0, INF, INF, 7]
    assert "1 in all" in warnings[0]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (listed("from,to,cost", keep=lambda a, b: (a, b) != (1, 3)), "the first B and D"),
        (listed("from,to,cost", keep=lambda a, b: b == (a + 1) % 4), "each holds both ways"),
        ("0,1,0,3\n1,0,4,0\n0,4,0,6\n3,0,6,0", "4 legs cost 0"),
        ("0,1,-1,3\n1,0,4,5\n-1,4,0,6\n3,5,6,0", "-1 is taken as a cost"),
        (
            "\n".join(",".join(str(row * column) for column in range(1, 10)) for row in range(1, 10)),
            "diagonal",
        ),
    ],
)
def test_doubts_about_legs_are_warnings(cities, content, warning):
    assert warning in cities(content)[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (listed("from,to,cost") + "\nA,B,4", "line 2: the leg from A to B is listed again"),
        (listed("from,to,cost") + "\n,B,4", "line 14: from is empty"),
        (listed("from,to,cost").replace("12", "far"), "line 9: the cost is 'far'"),
        (listed("from,to,toll,ferry", "{a},{b},1,2"), "problem.columns.cost"),
        ("0 1 2 3\n0 4 5\n0 6\n0", "diagonal|must be|shifted"),
        ("0,1,2,3\n0,4,5\n0,6\n0", "diagonal|shifted"),
        ("east,north\n1,2\n3,4", "problem.columns.x"),
        (listed("from,to,cost\n-,-,-"), "line 2: from is -"),
        ("east,north,height\n1,2,3\n4,5,6\n7,8,9", "problem.columns.x"),
        ("1,20,30,5\n2,21,35,6\n3,28,31,7\n4,22,39,9", "problem.columns.x"),
    ],
)
def test_what_is_not_costs_is_refused(cities, content, message):
    with pytest.raises(InputError, match=message):
        cities(content)


def test_a_matrix_may_have_places_called_start_and_end(cities):
    assert cities(",Start,Mid,End\nStart,0,1,2\nMid,1,0,3\nEnd,2,3,0")[0].names == ["Start", "Mid", "End"]


def test_stops_in_one_building_with_a_start_and_an_end_are_no_legs(cities):
    assert cities("x,y,start,end,duration\n" + "1,1,8:00,9:00,5\n" * 7)[0].size == 7


def test_unless_legs_may_be_barred_every_pair_is_needed():
    with pytest.raises(InputError, match="no leg from b to c"):
        read_matrix(
            [["from", "to", "time"], ["a", "b", 1], ["b", "a", 1], ["a", "c", 1], ["c", "a", 1]], square=True
        )


@pytest.mark.parametrize("other", ["MILL", "\N{FULLWIDTH LATIN CAPITAL LETTER M}ill"])
def test_a_place_in_two_spellings_is_pointed_out(cities, other):
    content = listed("from,to,cost", names=["Mill", "B", "C", "D"]).replace("Mill,B", f"{other},B")
    assert f"{other!r} and 'Mill' are taken as two places" in cities(content)[1]


@pytest.mark.parametrize(("header", "labels"), [("30.0,10.0,20.0", "10,20,30"), ("X,01,1", "01,1,x")])
def test_a_spreadsheet_may_change_the_labels_of_one_side(tmp_path, header, labels):
    path = tmp_path / "legs.csv"
    path.write_text(
        "id,{}\n{},2,0,1\n{},4,3,0\n{},0,5,6".format(header, *labels.split(",")), encoding="utf-8"
    )
    assert read_matrix(path, square=True).values.tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
