"""The timetables and the vehicles as CSV, and the routes as a VRPLIB solution."""

import itertools
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from skerry.problems.files.writing import write_csv
from skerry.problems.routing.timetables import Visit, duration_cell, moment_cell, place_cells, time_cells
from skerry.problems.vrp.checking import Event, check
from skerry.problems.vrp.exports.solved import Solved

Row = dict[str, Any]


def _tidy(number: float, digits: int = 12) -> float:
    return float(f"{number:.{digits}g}")


def timetable(solved: Solved, vehicle: int) -> Iterator[Row]:
    """Released columns keep their places, so later ones come after the coordinates."""
    instance = solved.instance
    name = instance.vehicle_name(vehicle)
    for number, event in solved.numbered_events(vehicle):
        stop = event.stop
        row: Row = {"vehicle": name, "vehicle_number": vehicle}
        if number is not None:
            row |= {"stop": number, "name": instance.names[stop], "row": stop}
            row["distance"] = _tidy(event.distance, 7)
        if instance.has_times:
            visit = Visit(stop, event.travel, event.arrival, event.wait, event.departure, event.late)
            row |= time_cells(visit, *_window(solved, event), instance.clock)
        for load, demand, on_board in zip(
            instance.load_names, solved.delivered(stop), event.loads, strict=True
        ):
            row[load.replace("load", "demand", 1)] = demand if event.kind == "stop" else 0.0
            row[load] = _tidy(on_board)
        if number is not None:
            row |= place_cells(instance.points, instance.geographic, stop)
        for load, pickup in zip(instance.load_names, solved.collected(stop), strict=False):
            row[load.replace("load", "pickup", 1)] = pickup if event.kind == "stop" else 0.0
        if instance.has_times:
            row["late"] = duration_cell(event.late, instance.clock)
        yield row | {"event": event.kind, "reason": ""}


def _window(solved: Solved, event: Event) -> tuple[float, float]:
    """A depot's rows show its own hours."""
    if event.kind in ("stop", "break"):
        return event.opens, event.closes
    return float(solved.instance.opens[event.stop]), float(solved.instance.closes[event.stop])


def left_out(solved: Solved) -> Iterator[Row]:
    instance = solved.instance
    for stop, fate, reason in solved.left_out():
        row: Row = {"vehicle": "", "stop": fate, "name": instance.names[stop], "row": stop}
        yield (
            row | place_cells(instance.points, instance.geographic, stop) | {"event": fate, "reason": reason}
        )


def _idle(solved: Solved) -> Solved:
    """The first vehicle stays at home. Its rows give the columns, which a plan without routes has too."""
    return Solved(solved.instance, check(solved.instance, {0: []}))


def _write_rows(path: Path, rows: Iterator[Row], sample: Row) -> None:
    header = list(sample)
    write_csv(path, header, ([row.get(column, "") for column in header] for row in rows))


def write_timetables(solved: Solved, path: Path) -> None:
    """The stops without a vehicle come last."""
    tables = (timetable(solved, vehicle) for vehicle in solved.checked.trips)
    _write_rows(path, itertools.chain(*tables, left_out(solved)), next(timetable(_idle(solved), 0)))


def summary(solved: Solved, vehicle: int) -> Row:
    instance = solved.instance
    trip = solved.checked.trips[vehicle]
    terms = instance.type_of(vehicle)
    row: Row = {
        "vehicle": instance.vehicle_name(vehicle),
        "vehicle_number": vehicle,
        "depot": instance.names[terms.start],
        "stops": len(trip.stops),
        "distance": _tidy(trip.distance),
        "cost": _tidy(trip.cost),
    }
    if instance.has_times:
        row["starts"] = moment_cell(trip.events[0].arrival, instance.clock)
        row["ends"] = moment_cell(trip.events[-1].departure, instance.clock)
        row["duration"] = duration_cell(trip.duration, instance.clock)
        row["waiting"] = duration_cell(sum(event.wait for event in trip.events), instance.clock)
    peaks = trip.loads.max(axis=0).tolist()
    for load, peak, capacity in zip(instance.load_names, peaks, terms.capacity, strict=True):
        row[load] = _tidy(peak)
        row[load.replace("load", "capacity", 1)] = capacity if capacity < math.inf else ""
    kinds = [event.kind for event in trip.events]
    row["reloads"] = kinds.count("reload")
    row["breaks"] = kinds.count("break")
    row["violations"] = "; ".join(violation.words(instance) for violation in trip.violations)
    return row


def write_summaries(solved: Solved, path: Path) -> None:
    rows = (summary(solved, vehicle) for vehicle in solved.checked.trips)
    _write_rows(path, rows, summary(_idle(solved), 0))


def write_sol(solved: Solved, path: Path) -> None:
    """Route k is that of vehicle k - 1, so a vehicle that stays at home has an empty line.

    Where the instance numbers no vehicles, other readers allow only one line for each stop.
    The routes then follow each other, and a line of its own gives their depots.
    """
    checked = solved.checked
    is_numbered = solved.instance.numbers_vehicles
    vehicles = list(checked.trips)
    if is_numbered:
        vehicles = list(range(max(vehicles, default=-1) + 1))
    lines = [
        " ".join([f"Route #{number}:", *map(str, checked.routes.get(vehicle, ()))])
        for number, vehicle in enumerate(vehicles, 1)
    ]
    if not is_numbered:
        lines.append(" ".join(["Depots:", *(str(trip.events[0].stop) for trip in checked.trips.values())]))
    path.write_text("\n".join([*lines, f"Cost {checked.cost:.12g}", ""]), encoding="utf-8")
