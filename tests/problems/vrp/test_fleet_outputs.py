"""What drivers and dispatchers read: the timetables, the sheets and the report."""

import csv
import html
import itertools
import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest

from skerry.problems.vrp import Options, load
from skerry.problems.vrp.checking import check
from skerry.problems.vrp.drawing import report
from skerry.problems.vrp.drawing.picker import route_picker
from skerry.problems.vrp.exports import fleet_exports
from skerry.problems.vrp.exports.sheets import every_sheet
from skerry.problems.vrp.exports.solved import Solved
from skerry.problems.vrp.rules import Breaks, Rules
from tests.browser import BROWSER, shown
from tests.support import solve

STOPS = {
    "name": ["Depot", "Mill", "Farm", "Inn", "Quarry"],
    "x": [0, 30, 60, 0, 90],
    "y": [0, 0, 0, 30, 90],
    "demand": [0, 6, 4, 7, 1],
    "window": ["8:00-18:00", "", "", "8:00-9:00", ""],
    "service": [10, 5, 5, 5, 5],
    "Address": ["1 Yard Lane", "2 Brook Road", "", "4 High Street", "5 Hill Top"],
    "Phone": ["", "+44 0123", "0456", "", ""],
    "Notes": ["", "<script>attacked=1</script>", "", "", ""],
    "Margin": ["", "secret", "", "", ""],
}
VEHICLES = {"name": ["Van"], "capacity": [10], "Driver": ["Ada"]}


def words(markup):
    return " ".join(
        html.unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", markup, flags=re.DOTALL)).split()
    )


@pytest.fixture(scope="module")
def day():
    """A break on the road, a reload, a pickup, a late stop and one that is left out."""
    options = Options(vehicles=VEHICLES, speed=60, columns={"ignore": ["Margin"]})
    instance = load(STOPS, options).instance
    van = replace(instance.fleet[0], reloads=1, reload_time=20.0, breaks=Breaks(30.0, 590.0, 595.0))
    rules = Rules(pickups=np.array([[0.0], [0.0], [3.0], [0.0], [0.0]]))
    instance = replace(instance, fleet=[van], rules=rules)
    return Solved(instance, check(instance, {0: [1, 2, 0, 3]}), ["it is too far"])


@pytest.fixture(scope="module")
def files(day, tmp_path_factory):
    folder = tmp_path_factory.mktemp("day")
    for export in fleet_exports(day).values():
        export(folder)
    return folder


def rows_of(file, *columns):
    with file.open(encoding="utf-8") as stream:
        return [tuple(row[column] for column in columns) for row in csv.DictReader(stream)]


def test_the_timetable_has_a_row_for_each_event(files):
    columns = ("event", "stop", "name", "row", "arrival", "demand", "pickup", "load", "late", "reason")
    assert rows_of(files / "solution.csv", *columns) == [
        ("start", "0", "Depot", "0", "08:00", "0", "0", "10", "0", ""),
        ("stop", "1", "Mill", "1", "08:40", "6", "0", "4", "0", ""),
        ("stop", "2", "Farm", "2", "09:15", "4", "3", "3", "0", ""),
        ("break", "", "", "", "09:50", "0", "0", "3", "0", ""),
        ("reload", "3", "Depot", "0", "10:50", "0", "0", "7", "0", ""),
        ("stop", "4", "Inn", "3", "11:40", "7", "0", "0", "160", ""),
        ("end", "5", "Depot", "0", "12:15", "0", "0", "0", "0", ""),
        ("left out", "left out", "Quarry", "4", "", "", "", "", "", "it is too far"),
    ]
    assert rows_of(files / "vehicles.csv", "stops", "load", "reloads", "breaks", "violations") == [
        ("3", "10", "1", "1", "is late at 'Inn' by 160 min")
    ]
    assert (files / "solution.sol").read_text().startswith("Route #1: 1 2 0 3\n")


def test_a_sheet_tells_the_driver_the_whole_day(files):
    page = (files / "route_sheets.html").read_text(encoding="utf-8")
    van, rest = map(words, page.split("<section>")[1:])
    for passage in (
        "Van route 1 Driver Ada stops 3 distance 180 starts 08:00 ends 12:15 duration 4 h 15 min",
        "Van is late at 'Inn' by 160 min.",
        "Start at Depot 08:00 08:10 10 Address 1 Yard Lane",
        "1 Mill 08:40 08:45 30 6 4 ☐ Address 2 Brook Road Phone +44 0123 Notes <script>attacked=1</script>",
        "2 Farm 09:15 09:20 30 4 3 3 ☐ Phone 0456 Break on the road 09:50 10:20 09:50–09:55 3",
        "Reload at Depot 10:50 11:10 60 7",
        "4 Inn 11:40 11:45 08:00–09:00 30 7 0 ☐ Address 4 High Street Late by 2 h 40 min",
    ):
        assert passage in van
    assert "Quarry 1 Address 5 Hill Top Left out: it is too far" in rest
    assert "<script>" not in page
    assert "secret" not in page


def sheets_of(stops, routes, **options):
    instance = load(stops, Options(speed=60, **options)).instance
    return list(every_sheet(Solved(instance, check(instance, routes))))


def test_vehicles_of_one_name_keep_their_own_columns_even_under_one_of_our_headers():
    stops = {"name": ["Depot 1", "Depot 2", "a", "b", "c"], "x": [0, 9, 1, 2, 3], "y": [0] * 5}
    vans = {
        "name": ["Van"] * 3,
        "count": ["", 1, 1],
        "depot": ["", "Depot 1", "Depot 2"],
        "Driver": ["Ada", "Bo", "Cy"],
        "waiting": ["", "", "at the gate"],
    }
    sheets = sheets_of(stops, {3: [2], 6: [3], 7: [4]}, vehicles=vans)
    assert [sheet.title for sheet in sheets] == ["Van at Depot 2 #1", "Van", "Van"]
    assert [dict(sheet.facts)["Driver"] for sheet in sheets] == ["Ada", "Bo", "Cy"]
    assert ("waiting", "at the gate") in sheets[2].facts


def test_a_sheet_ticks_what_is_driven_and_gives_every_window():
    stops = {header: STOPS[header][:3] for header in ("name", "x", "y")}
    stops |= {"window": ["8:00-18:00", "", "9:00-10:00; 15:00-16:00"], "driven": ["", "yes", ""]}
    (sheet,) = sheets_of(stops, {0: [1, 2]}, initial=[[1, 2]])
    assert [line.figures.get("done") for line in sheet.lines] == [None, "☑", "☐", None]
    assert sheet.lines[2].figures["window"] == "09:00–10:00\n15:00–16:00"


def test_no_number_on_a_sheets_map_hides_another():
    stops = {"x": [0, 100, 0.5] + [50] * 12, "y": [0, 0, 0] + [20] * 12}
    (sheet,) = sheets_of(stops, {0: list(range(1, 15))})
    rings = re.findall(r'cx="(\S+)" cy="(\S+)" r="8"', sheet.map)
    spots = [tuple(map(float, ring)) for ring in rings]
    assert len(spots) == 14
    assert min(itertools.starmap(math.dist, itertools.combinations(spots, 2))) > 15.8


def test_the_report_has_the_same_day_and_bounds_its_size(day, monkeypatch):
    sections = report.report_sections(day)
    assert "1 Van Van is late at 'Inn' by 160 min. 3 180 08:00 12:15" in words(sections["Vehicles"])
    assert "Break on the road" in sections["Timetables"]
    monkeypatch.setattr(report, "MOST_STOPS_ON_SHEETS", 3)
    sections = report.report_sections(day)
    assert "Mill" not in sections["Timetables"]
    assert "href" not in sections["Vehicles"]


def test_thirty_routes_have_their_own_colours_and_numbers():
    instance = load("uniform:30", Options()).instance
    routes = {vehicle: [stop] for vehicle, stop in enumerate(instance.stops.tolist())}
    markup = route_picker(Solved(instance, check(instance, routes)))
    numbers = re.findall(r'class="on-top" color="(#\w+)">.*?>(\d+)</text>', markup, re.DOTALL)
    assert [int(number) for _, number in numbers] == list(range(1, 31))
    assert len({colour for colour, _ in numbers}) == 30


def test_a_plan_without_routes_has_its_outputs(tmp_path):
    stops = {"x": [0, 50, 60], "y": [0, 0, 5], "prize": [None, 1, 1]}
    solve("vrp", stops, folder=tmp_path, stop={"epochs": 1}, migration={"interval": 2})
    assert words((tmp_path / "report.html").read_text(encoding="utf-8")).count("Skipped") == 2


PROBE = """
<script>
addEventListener("load", () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const style = (part) => getComputedStyle(part);
  const routes = all(".route");
  const colours = routes.map((route) => style(route.querySelector("polyline")).stroke);
  const marks = all("#vehicles .mark").map((mark) => style(mark).borderColor);
  const numbers = all(".on-top").map((badge) => badge.textContent.trim());
  all("#vehicles a")[29].click();
  const open = all("details[open] summary").map((summary) => summary.textContent);
  routes[4].focus();
  const clear = routes.filter((route) => style(route).opacity == 1).length;
  document.title = JSON.stringify({ colours, marks, numbers, open, clear });
});
</script>
"""


@pytest.mark.slow
@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_a_browser_tells_thirty_routes_apart_and_prints_a_page_for_each(tmp_path):
    turns = np.arange(30) * 2 * np.pi / 30
    stops = {"x": [0, *np.cos(turns)], "y": [0, *np.sin(turns)], "demand": [0] + [1] * 30}
    settings = {"problem.capacity": 1, "stop.epochs": 1, "migration.interval": 2, "islands.count": 1}
    solve("vrp", stops, folder=tmp_path / "run", **settings)
    page = tmp_path / "probed.html"
    page.write_text((tmp_path / "run/report.html").read_text(encoding="utf-8") + PROBE, encoding="utf-8")
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", shown(page, tmp_path / "profile"))[1]))
    assert len(set(seen["colours"])) == 30
    assert seen["marks"] == seen["colours"]
    assert seen["numbers"] == [str(number) for number in range(1, 31)]
    assert [summary.split()[0] for summary in seen["open"]] == ["30"]
    assert seen["clear"] == 1
    shown(tmp_path / "run/route_sheets.html", tmp_path / "profile", f"--print-to-pdf={tmp_path}/sheets.pdf")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "sheets.pdf").read_bytes())) == 30


@pytest.mark.parametrize("name", ["solution.csv", "vehicles.csv"])
def test_a_plan_without_routes_has_the_usual_columns(day, files, name, tmp_path):
    fleet_exports(Solved(day.instance, check(day.instance, {})))[name](tmp_path)
    empty, usual = (
        (folder / name).read_text(encoding="utf-8-sig").splitlines() for folder in (tmp_path, files)
    )
    assert empty[0] == usual[0]
    assert "Van" not in "".join(empty)
