import re
from dataclasses import replace

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skerry.islands.support.errors import InputError
from skerry.problems.files.binding.accounts import account
from skerry.problems.files.binding.binder import bind
from skerry.problems.files.binding.columns import Column, Kind, Schema
from skerry.problems.files.binding.quantities import read_quantity
from skerry.problems.files.cells.units import Dimension, factor, parse_unit, split_header
from skerry.problems.files.scope import reading_scope
from tests.support import solve

ALL = tuple(Dimension)
ORDERS = Schema(
    "",
    (
        Column("name", Kind.TEXT, ""),
        Column("weight", Kind.LOAD, "", rule="capacities"),
        Column("fee", Kind.MONEY, "", ("value",), broad=("value",), effect="a fee"),
        Column("rate", Kind.MONEY, "", per=Dimension.TIME),
    ),
)
NAMES = list("abcdef")


def accounted(columns, **chosen):
    with reading_scope() as warnings:
        remarks = account(bind({"name": NAMES, **columns}, ORDERS, chosen))
    return remarks, warnings


@pytest.mark.parametrize(
    ("header", "target", "expected"),
    [
        ("demand_ton", "kg", 1000),
        ("demand (tons)", "lbs", 2000),
        ("GrossWeightLbs", "kg", 0.45359237),
        ("Volume [m³]", "l", 1000),
        ("volume in cubic feet", "l", 28.316846592),
        ("capacity (1000 t)", "t", 1000),
        ("supply (t/year)", "kg/month", 1000 / 12),
        ("distance_mi", "m", 1609.344),
        ("service (h)", "s", 3600),
        ("cost per 100km (EUR)", "€/km", 0.01),
        ("rate (ct/km)", "$ per m", 1e-5),
        ("rent (k€)", "EUR", 1000),
    ],
)
def test_units_in_headers(header, target, expected):
    assert factor(split_header(header, ALL)[1], parse_unit(target, ALL)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("role", "header", "cells", "values", "unit"),
    [
        ("fee", "fee", ["$1,235.00", "$35", ""], [1235, 35, 0], "$"),
        ("fee", "fee_eur", ["1.035,00 €", "35,00\xa0€", "7"], [1035, 35, 7], "€"),
        ("fee", "fee", ["CHF 12.-", "CHF 1'200.50"], [12, 1200.5], "CHF"),
        ("weight", "weight (kg)", ["1.1 t", "300", "2 lb"], [1100, 300, 0.90718474], "kg"),
        ("weight", "weight", ["0", "1.5t", "250 kg"], [0, 1.5, 0.25], "t"),
        ("rate", "Cost per hour", ["£20", "£22.50"], [20, 22.5], "£ per h"),
    ],
)
def test_units_in_cells(role, header, cells, values, unit):
    quantity = read_quantity(bind({"name": NAMES[: len(cells)], header: cells}, ORDERS), role, default=0)
    assert (quantity.values.tolist(), str(quantity.unit)) == (values, unit)


@pytest.mark.parametrize(
    ("role", "cells", "message"),
    [
        ("fee", ["$3", "3 €"], "row 3: fee is in € and the rest of its column in \\$"),
        ("weight", ["3 kg", "3 l"], "cannot be turned"),
        ("weight", ["3 kg", "3 t", "3"], "row 4: weight has no unit"),
        ("weight", ["3 kg", "3 h"], "is '3 h', but must be a finite number"),
    ],
)
def test_cells_that_cannot_share_a_unit_are_refused(role, cells, message):
    with pytest.raises(InputError, match=message):
        read_quantity(bind({role: cells}, ORDERS), role)


DOUBTS = {
    "crates": [1, 4, "", 2, 2, 9],
    "Range": ["45 km", "", "", "", "", ""],
    "tail lift": ["yes", "no", "no", "", "yes", "no"],
    "wait": ["0:15"] * 6,
    "compartment": ["front", "rear"] * 3,
    "number of kegs": [3, 1, 2, 2, 1, 5],
    "sales per year": [30, 10, 25, 20, 10, 50],
    "contact time (min)": [5] * 6,
    "荷物": [3, 1, 2, 2, 1, 5],
}
DESCRIPTIVE = {
    "Street address": [f"{number} Mill Road" for number in range(6)],
    "Phone": [5550142, 5550199, "", 5550111, 5550100, 5550123],
    "ZIP": [10115, 20095] * 3,
    "notes": ["ring twice", "", "", "9:00 is best", "", ""],
    "City": ["Leeds", "York"] * 3,
    "OrderID": [71, 12, 93, 34, 55, 16],
    "created_at": ["2026-03-01 09:30"] * 6,
    "顧客番号": [71, 12, 93, 34, 55, 16],
    "STRSTATE": ["AR", "TX"] * 3,
    "elevation (m)": [12, 40, 33, 18, 5, 9],
    "line": [1, 2, 3, 4, 5, 6],
    "checked": ["yes"] * 6,
    "spare": [0, "", 0, 0, "", 0],
}


@pytest.mark.parametrize("header", DOUBTS)
def test_what_could_be_a_rule_is_a_doubt(header):
    remarks, (warning,) = accounted({header: DOUBTS[header]})
    assert repr(header) in warning and remarks.columns[1].is_doubt


@given(st.sets(st.sampled_from(sorted(DOUBTS))), st.sets(st.sampled_from(sorted(DESCRIPTIVE))))
def test_doubts_make_one_warning_whose_setting_dismisses_them(doubts, others):
    columns = {header: (DOUBTS | DESCRIPTIVE)[header] for header in sorted(doubts | others)}
    remarks, warnings = accounted(columns)
    assert [column.header for column in remarks.columns] == ["name", *columns]
    assert {column.header for column in remarks.columns if column.is_doubt} == doubts
    assert len(warnings) == bool(doubts)
    if doubts:
        remarks, warnings = accounted(columns, ignore=re.search(r"ignore=\[(.*)]", warnings[0])[1].split(","))
        assert not warnings
        assert {column.header for column in remarks.columns if column.use == "ignored"} == doubts


def test_a_broad_header_is_announced_until_it_is_confirmed_or_ignored():
    columns = {"Value ($)": [3, 1, 2, 2, 1, 5], "crates": DOUBTS["crates"]}
    remarks, (warning,) = accounted(columns)
    assert remarks.readings == ("'Value ($)' as fee",)
    assert "is taken as a fee: confirm it with problem.columns.fee=value" in warning and "'crates'" in warning
    assert not accounted(columns, fee="value", ignore="crates")[1]
    remarks, warnings = accounted(columns, ignore=["value", "crates"])
    assert (remarks.columns[1].use, warnings) == ("ignored", [])


def test_a_misspelt_column_to_ignore_is_a_warning():
    assert "ignore names 'wieght'" in accounted({"weight": [1] * 6}, ignore=["wieght"])[1][0]


@pytest.mark.parametrize(
    ("problem", "options"),
    [("tsp", {}), ("tsptw", {}), ("vrp", {}), ("facility", {"count": 1}), ("centres", {"count": 1})],
)
def test_every_problem_accounts_for_its_columns(loaded, problem, options):
    text = "name,x,y,Phone,skip\na,0,0,5550142,no\nb,1,2,5550199,yes\nc,4,1,5550111,no\n"
    description = loaded(text, problem, **options).describe()
    assert [column.use for column in description.columns] == ["name", "x", "y", "not used", "not used"]
    assert [("'skip'" in each, "Phone" in each) for each in description.warnings] == [(True, False)]
    assert not loaded(text, problem, columns={"ignore": ["skip"]}, **options).describe().warnings


@pytest.mark.parametrize("problem", ["tsp", "tsptw", "vrp", "facility", "centres"])
def test_the_advice_on_unknown_coordinates_allows_that_they_may_be_degrees(loaded, problem):
    with pytest.raises(InputError, match=r"(columns|or )\.latitude"):
        loaded("name,GPS North,GPS East\na,50.13,8.84\nb,50.22,8.94\nc,50.76,8.25\n", problem)


STOPS = "name,x,y,demand_t,<b>kegs</b>,Pick up (no.)\ndepot,0,0,0,,\na,3,4,0.5,2,7\n"


def test_the_report_names_the_constraints_and_the_columns(tmp_path):
    (tmp_path / "stops.csv").write_text(STOPS)
    keys = {"problem.capacity": {"kg": 900}}
    solve("vrp", tmp_path / "stops.csv", folder=tmp_path / "run", stop={"epochs": 1}, **keys)
    page = (tmp_path / "run/report.html").read_text(encoding="utf-8")
    assert "read: capacities; not checked: &lt;b&gt;kegs&lt;/b&gt;, Pick up" in page
    assert "<td>demand_t</td><td>demand</td><td>t</td><td>0.5</td>" in page


def test_the_report_says_that_no_constraints_were_read(tmp_path):
    (tmp_path / "stops.csv").write_text("name,x,y\ndepot,0,0\na,3,4\n")
    solve("vrp", tmp_path / "stops.csv", folder=tmp_path / "run", stop={"epochs": 1})
    assert ">none were read<" in (tmp_path / "run/report.html").read_text(encoding="utf-8")


def test_the_preview_shows_the_columns_and_takes_a_list_to_ignore(command, tmp_path):
    (tmp_path / "stops.csv").write_text(STOPS)
    ignore = "problem.columns.ignore=[4,pick_up_no]"
    ended = command("problem=vrp", f"instance={tmp_path / 'stops.csv'}", ignore, "output.preview=true")
    assert re.search(r"Pick up \(no.\) +ignored +7", ended.output) and "kegs</b>'" not in ended.output
    assert "<td>ignored</td>" in (ended.folder / "preview.html").read_text(encoding="utf-8")


def test_a_data_frame_made_from_an_array_has_no_header():
    table = bind(pa.table({"0": [5, 7], "1": [2, 9]}), ORDERS)
    assert (table.header, table.texts(0)) == (None, ["5", "7"])


@pytest.mark.parametrize(
    ("header", "is_doubt"), [("start_time", False), ("Time window late", False), ("travel_time", True)]
)
def test_a_time_of_day_in_plain_numbers_is_no_doubt_where_times_play_no_part(header, is_doubt):
    columns = {"name": NAMES, header: [28800, 25200] * 3}
    assert accounted(columns)[1]
    with reading_scope() as warnings:
        account(bind(columns, replace(ORDERS, doubts_times=False)))
    assert bool(warnings) == is_doubt
