"""The driver's sheet of a single route."""

import re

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
