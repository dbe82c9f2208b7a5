"""The benchmarks' checks of facilities and supply centres."""

import pytest
from checks import Refused, Unsupported, check

ORLIB = "2 3\n4 10.\n9 20.\n2\n1 7\n3\n2 8\n4\n3 9\n"
HOLMBERG = "2 3\n4 10\n9 20\n2 3 4\n1 2 3\n7 8 9\n\0\0"
SIMPLE = "FILE: a\n2 3 0\n1 10 1 2 3\n2 20 7 8 9\n"
WHOLE = [[0, 0, 1], [1, 1, 1], [2, 1, 1]]
SPLIT = [[0, 0, 1], [1, 1, 1], [2, 0, 0.5], [2, 1, 0.5]]
FROM_ONE = [[0, 0, 1], [1, 0, 1], [2, 0, 1]]


def supply(rows, objective=48, opened=(0, 1)):
    return {"objective": objective, "solution": {"open": opened, "supply": rows}}


@pytest.mark.parametrize(
    ("text", "result", "rules"),
    [
        (ORLIB, supply(FROM_ONE, 16, [0]), {}),
        (SIMPLE, supply(WHOLE), {}),
        (ORLIB, supply(SPLIT, 45), {"capacity": "split"}),
        (HOLMBERG, supply(WHOLE), {"capacity": "single"}),
        (HOLMBERG + " 5 6", supply(WHOLE), {"capacity": "single"}),
        (ORLIB, supply(WHOLE), {"capacity": "single", "format": "orlib"}),
        (ORLIB.replace("4 10", "capacity 10"), supply(WHOLE), {"capacity": "split", "site_capacity": 7}),
    ],
)
def test_each_layout_of_facilities_is_read(written, text, result, rules):
    check("facility", written(text), result, **rules)
    with pytest.raises(Refused, match="objective"):
        check("facility", written(text), result | {"objective": result["objective"] - 0.01}, **rules)


def test_medians_among_points_are_priced_by_their_rounding(tmp_path):
    file = tmp_path / "points.tsp"
    file.write_text("DIMENSION : 3\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n3 2 2\nEOF\n")
    result = supply(FROM_ONE, 3, [0])
    check("facility", file, result, count=1, rounding="floor")
    for rules, fault in [({"rounding": "nearest"}, "objective"), ({"count": 2}, "sites are open")]:
        with pytest.raises(Refused, match=fault):
            check("facility", file, result, **rules)
    with pytest.raises(Refused, match="lower bound"):
        check("facility", file, result | {"facts": {"lower_bound": 4}}, rounding="floor")


@pytest.mark.parametrize(
    ("result", "rules", "fault"),
    [
        (supply(WHOLE, 28, [0]), {}, "shut"),
        (supply(WHOLE, 68, [0, 1, 1]), {}, "opened twice"),
        (supply(WHOLE[:2], 39), {}, "add up"),
        (supply([*WHOLE[:2], [2, 0, 2], [2, 1, -1]], 36), {}, "negative"),
        (supply(FROM_ONE, 36), {"capacity": "split"}, "over its capacity"),
        (supply(WHOLE), {"capacity": "split", "site_capacity": 6}, "over its capacity"),
        (supply(SPLIT, 45), {"capacity": "single", "format": "orlib"}, "several sites"),
    ],
)
def test_a_wrong_supply_is_refused(written, result, rules, fault):
    with pytest.raises(Refused, match=fault):
        check("facility", written(ORLIB), result, **rules)


def test_capacities_that_the_file_leaves_open_get_no_verdict(written):
    with pytest.raises(Unsupported, match="site_capacity"):
        check("facility", written(ORLIB.replace("4 10", "capacity 10")), supply(WHOLE), capacity="split")


def placed(centres=((1, 1), (9, 0)), assignment=(0, 0, 1), objective=2 * 2**0.5):
    return {"objective": objective, "solution": {"centres": centres, "assignment": assignment}}


@pytest.mark.parametrize(
    ("result", "fault"),
    [
        (placed(objective=2), "objective"),
        (placed(centres=[(0, 0), (2, 0), (9, 0)], assignment=[0, 1, 2], objective=0), "not 2 centres"),
        (placed(centres=[(1, 1), (9, float("inf"))]), "objective"),
        (placed(assignment=[0, 0]), "every customer"),
        (placed(assignment=[0, 0, -1]), "not in the instance"),
    ],
)
def test_wrong_centres_are_refused(written, result, fault):
    file = written("DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2 0\n3 9 0\n")
    check("centres", file, placed(), count=2)
    with pytest.raises(Refused, match=fault):
        check("centres", file, result, count=2)
