import csv
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.support.errors import InputError
from skerry.problems.bars import Options, load
from tests.support import export_all


def pieces(instance, **options):
    instance = load(instance, Options(**{"stock": 100, **options})).instance
    return [(piece.name, float(piece.length), piece.count) for piece in instance.pieces]


@pytest.mark.parametrize(
    "text",
    [
        "name,length,quantity\nA,12.5,3\nB,40,1",
        "Cut list\n\nQty;Part;Length (mm)\n3;A;12,5\n1;B;40",
        "Label\tlength_mm\tpcs\nA\t12 1/2\t3.0\nB\t4e1\t1",
        "A,12.5,3\nB,40,1",
        "12.500000000000002,3,A\n40,1,B",
    ],
)
def test_every_spelling_of_an_order(written, text):
    assert pieces(written(text)) == [("A", 12.5, 3), ("B", 40, 1)]


@pytest.mark.parametrize("data", [[(12.5, 3)], np.array([[12.5, 3]]), {"length": [12.5], "count": [3]}])
def test_an_order_from_python(data):
    assert pieces(data) == [("12.5", 12.5, 3)]


def test_an_unknown_header_is_reported_and_can_be_named(written):
    file = written("length,Nos\n30,4")
    description = load(file, Options(stock=100)).describe()
    assert description.summary.endswith("no quantity column: one of each; not used: Nos")
    assert "set problem.columns.quantity" in description.warnings[0]
    assert pieces(file, columns={"quantity": "Nos"}) == [("30", 30, 4)]


@pytest.mark.parametrize(
    ("text", "stock"),
    [
        ("3\n100\n40\n30\n40\n", [(100, 1)]),
        ("2\r\n100\r\n40\t2\r\n30\t1\r\n", [(100, 1)]),
        ("3 2 1 1\n70 84 100 100\n40 30 40", [(70, 84), (100, 100)]),
    ],
)
def test_benchmark_formats(written, text, stock):
    instance = load(written(text, "set.txt"), Options()).instance
    assert [(piece.length, piece.count) for piece in instance.pieces] == [(40, 2), (30, 1)]
    assert [(bar.length, bar.price) for bar in instance.stock] == stock


def test_stock_has_names_counts_and_prices(written):
    file = written("name,length,available,cost\nLong,60,,2.5\nRest,45,2,0\nGone,90,0,0", "stock.csv")
    stock = load([40], Options(stock=file)).instance.stock
    assert [(bar.name, bar.length, bar.quantity, bar.price) for bar in stock] == [
        ("Long", 60, None, 2.5),
        ("Rest", 45, 2, 0),
        ("Gone", 90, 0, 0),
    ]
    assert load([40], Options(goal="mix", stock=file)).stock_rows == [0, 1, 1]
    with pytest.raises(InputError, match="no stock fits '70'"):
        load([70], Options(stock=file))


@pytest.mark.parametrize(
    ("text", "profiles", "doubt"),
    [
        ("Family,SizeName,Length\nSquare,50x50x3,40\nSquare,25x25x2,40", ["50x50x3", "25x25x2"], ""),
        ("Family,SizeName,Length\nIPE,100,40\nHEA,100,40", ["IPE 100", "HEA 100"], ""),
        ("Abmessung,Length\n50x50x3,40\nRohr 25x25,40", ["", ""], "set problem.columns.profile=0"),
        ("Dia,Length,Qty\n12,40,1\n16,40,1", ["", ""], "'Dia' is not used"),
    ],
)
def test_sections_are_kept_apart_or_asked_about(written, text, profiles, doubt):
    problem = load(written(text), Options(stock=100))
    assert [piece.material.profile for piece in problem.instance.pieces] == profiles
    assert [doubt in warning for warning in problem.describe().warnings] == ([True] if doubt else [])


def test_the_saw_gets_its_fence_settings_and_labels(written, tmp_path):
    order = written("Pos,Name,Length (in),Qty,CutAngle1,CutAngle2\nA,Rail,30 5/8,4,45.0,0\nB,Post,20,2,0,0")
    problem = load(order, Options(stock=84, kerf="1/8", trim=1))
    island = problem.search(problem.plan(Request("grouping"))).island(0)
    island.evolve(Epoch(0, 4))
    export_all(problem, problem.answer(island.best()), tmp_path)
    assert (tmp_path / "cuts.csv").read_text("utf-8").splitlines()[1:] == [
        "1,1,30.625,2,Rail,31.625",
        "1,3,20,1,Post,82.5",
    ]
    assert "Fence <b>30 5/8</b>: 2 × #A Rail, ends 45° and 0°" in (tmp_path / "plan.html").read_text("utf-8")
    labels = (tmp_path / "labels.html").read_text("utf-8")
    assert labels.count("<article") == 6 and "piece 4 of 4" in labels and "size: letter" in labels


def test_shares_may_be_thirds_or_percentages(written):
    shares = [share for _, _, share in pieces(written("length,share\n3,1/3\n4,25%"), goal="mix")]
    assert shares == [Fraction(1, 3), Fraction(1, 4)]


@pytest.mark.parametrize(
    ("text", "name", "options", "message"),
    [
        ("name,length\nBeam,101", "a.csv", {}, r"no stock fits 'Beam' \(101\)"),
        ("name,length\nBeam,99", "a.csv", {"trim": 1}, "98 after trimming"),
        ("name,length\nA,5\nB,6\nTotal,11", "a.csv", {}, "line 4: 'Total' looks like a sum"),
        ("room,name,length\nA,B,5\nTotal,,5", "a.csv", {}, "line 3: 'Total' looks like a sum"),
        ("length\n5\n-5", "a.csv", {}, "line 3: length is -5"),
        ("length\n5\n5 kg", "a.csv", {}, "line 3: length is '5 kg'"),
        ("length,qty\n5,1.5", "a.csv", {}, "line 2: quantity is 1.5"),
        ("length,qty\n5,1\n6,", "a.csv", {}, "line 3: quantity is empty: write it like 4,"),
        ("length,qty\n5,0", "a.csv", {}, "nothing to cut"),
        ("length,qty\n5,1e12", "a.csv", {}, "over the limit"),
        ("name,qty\nA,1", "a.csv", {}, "problem.columns.length"),
        ("length\n5", "a.csv", {"stock": None}, "set problem.stock"),
        ("length\n5", "a.csv", {"stock": []}, "problem.stock needs"),
        ("length\n5", "a.csv", {"stock": [9, 0]}, "problem.stock is 0"),
        ("length\n5", "a.csv", {"stock": [9, "x"]}, "is 'x'"),
        ("length\n5", "a.csv", {"kerf": -1}, "problem.kerf"),
        ("length\n5", "a.csv", {"goal": "mx"}, "Did you mean mix"),
        ("3\n100\n40 2\n30 1", "a.txt", {}, "states 3 and has 2"),
        ("2\n100\n40 2\n30", "a.txt", {}, "line 4: has 1 value"),
        ("3 1 1 1\n70 84\n40 30", "a.txt", {}, "ends early"),
    ],
)
def test_bad_input_is_named(written, text, name, options, message):
    with pytest.raises(InputError, match=message):
        pieces(written(text, name), **options)


def test_the_cut_list_counts_patterns_under_the_users_names(tmp_path):
    order = [("=Rail", 30, 6), ("Post $a$", 30, 3), ("Beam", 85, 1)]
    problem = load(order, Options(stock=[{"name": "Oak", "length": 100, "quantity": 3}], kerf=2))
    plan = problem.plan(Request("grouping"))
    island = problem.search(plan).island(0)
    island.evolve(Epoch(0, 4))
    answer, figure = problem.answer(island.best()), Figure()
    export_all(problem, answer, tmp_path)
    assert list(csv.reader((tmp_path / "solution.csv").read_text("utf-8").splitlines()))[1:] == [
        ["1", "2", "Oak", "100", "3 × =Rail (30)", "4"],
        ["2", "1", "Oak", "100", "3 × Post $a$ (30)", "4"],
        ["not cut", "", "", "", "1 × Beam (85)", ""],
    ]
    problem.draw(answer, plan, figure)
    assert [text.get_text() for text in figure.axes[0].texts] == ["=Rail 30"] * 3 + ["Post $a$ 30"] * 3


@pytest.mark.parametrize(
    ("header", "cells", "warning"),
    [
        ("type", ("IPE 100", "HEA 200"), "problem.columns.profile=3"),
        ("description", ("SHS 50x50x3", "SHS 25x25x2"), "problem.columns.profile=3"),
        ("description", ("rail", "post"), ""),
        ("total length", (120, 150), ""),
    ],
)
def test_sections_under_any_header_are_a_warning(written, header, cells, warning):
    text = f"mark,length,qty,{header}\na,60,2,{cells[0]}\nb,50,3,{cells[1]}"
    warnings = "".join(load(written(text), Options(stock=100)).describe().warnings)
    assert warning in warnings and bool(warning) == bool(warnings)


def test_a_stock_table_without_rows_is_named_as_the_cause(tmp_path):
    (tmp_path / "stock.csv").write_text("length,quantity\n", encoding="utf-8")
    with pytest.raises(InputError, match="stock has no rows"):
        load({"length": [5]}, Options(stock=tmp_path / "stock.csv"))
