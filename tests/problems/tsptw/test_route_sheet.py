"""The driver's sheet of a single route."""

import re

import pytest

from skerry.problems.routing.figures import TimeStyle
from tests.support import solve

STOPS = {
    "route": ["", "East", "East"],
    "name": ["Depot", "Mill", "Farm"],
    "x": [0, 30, -30],
    "y": [0, 0, 0],
    "window": ["8:00-18:00", "8:40-8:45", "8:00-9:00"],
    "Phone": ["", "+44 0123", "0456"],
}


def test_the_sheet_and_the_report_show_own_columns_waiting_and_lateness(tmp_path):
    settings = {"problem.speed": 60, "stop.epochs": 1, "migration.interval": 20, "output.report": True}
    solve("tsptw", STOPS, folder=tmp_path, **settings)
    for page in ("route_sheets.html", "report.html"):
        markup = (tmp_path / "runs/East" / page).read_text(encoding="utf-8")
        words = " ".join(re.sub("<[^>]+>", " ", markup).split())
        assert "# East arrive wait leave window done" in words
        assert "1 Mill 08:30 10 min 08:40 08:40–08:45 ☐ Phone +44 0123" in words
        assert "2 Farm 09:40 09:40 08:00–09:00 ☐ Phone 0456 Late by 40 min" in words


@pytest.mark.parametrize(
    ("style", "shown"),
    [
        (TimeStyle(True, "minutes"), ["01:12", "1 h 12 min", "under 1 min", "01:00–01:30"]),
        (TimeStyle(False, "minutes"), ["72 min", "1 h 12 min", "under 1 min", "60–90 min"]),
        (TimeStyle(False, "hours"), ["72.35 h", "72.35 h", "0.2 h", "60–90 h"]),
        (TimeStyle(False, None), ["72.35", "72.35", "0.2", "60–90"]),
    ],
)
def test_a_time_that_is_no_time_of_day_has_its_unit(style, shown):
    assert [style.moment(72.35), style.duration(72.35), style.duration(0.2), style.window(60, 90)] == shown
