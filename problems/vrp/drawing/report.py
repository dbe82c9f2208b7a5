"""The report's table of vehicles, and their timetables."""

import itertools

from skerry.formats.colours import route_colour
from skerry.formats.svg import Element, element
from skerry.problems.routing.sheets import MOST_STOPS_ON_SHEETS, report_style, sheet_markup
from skerry.problems.vrp.exports.sheets import every_sheet, faults_of, route_facts
from skerry.problems.vrp.exports.solved import Solved

_MOST_VEHICLES = 500


def report_sections(solved: Solved) -> dict[str, Element]:
    has_sheets = len(solved.instance.stops) <= MOST_STOPS_ON_SHEETS
    timetables = element("p", "There are too many to show here. They are in solution.csv.", class_="quiet")
    if has_sheets:
        timetables = _timetables(solved)
    if not solved.checked.trips:
        return {"Timetables": timetables}
    return {"Vehicles": _vehicles(solved, has_sheets), "Timetables": timetables}


def _mark(number: int) -> Element:
    """As on the maps."""
    return element("span", str(number + 1), class_="mark", style=f"border-color: {route_colour(number)}")


def _vehicles(solved: Solved, has_sheets: bool) -> Element:
    trips = solved.checked.trips
    vehicles = list(itertools.islice(trips, _MOST_VEHICLES))
    figures = [route_facts(solved, vehicle) | {"cost": f"{trips[vehicle].cost:,.2f}"} for vehicle in vehicles]
    columns = [name for name in figures[0] if any(row[name] for row in figures)]
    heads = [element("th", name, class_="number") for name in columns]
    rows = [element("tr", element("th", "route"), element("th", "vehicle"), *heads)]
    for number, (vehicle, row) in enumerate(zip(vehicles, figures, strict=True)):
        name = solved.instance.vehicle_name(vehicle)
        if has_sheets:
            name = element("a", name, href=f"#timetable-{number + 1}")
        faults = (element("div", fault, class_="broken") for fault in faults_of(solved, vehicle))
        cells = (element("td", row[column], class_="number") for column in columns)
        rows.append(element("tr", element("td", _mark(number)), element("td", name, *faults), *cells))
    parts = [element("div", element("table", *rows, id="vehicles"), class_="scroll tall")]
    if len(trips) > len(vehicles):
        rest = f"These are the first {len(vehicles):,} of {len(trips):,}. All are in vehicles.csv."
        parts.append(element("p", rest, class_="quiet"))
    return element("div", *parts)


def _timetables(solved: Solved) -> Element:
    """A link to something inside a closed `details` opens it."""
    parts = report_style()
    for number, sheet in enumerate(every_sheet(solved)):
        is_route = number < len(solved.checked.trips)
        summary = element("summary", _mark(number) if is_route else "", f" {sheet.title}")
        content = element("div", sheet_markup(sheet), id=f"timetable-{number + 1}")
        parts.append(element("details", summary, content, open=None if is_route else ""))
    return element("div", *parts, id="timetables")
