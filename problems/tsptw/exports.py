"""Writes a timetable for spreadsheets, maps and navigation devices."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from skerry.islands.contracts.problem import Export
from skerry.problems.files.formats.geographic.geojson import feature, write_geojson
from skerry.problems.files.formats.geographic.gpx import GpxRoute, write_gpx
from skerry.problems.files.writing import as_exports, write_csv
from skerry.problems.roads.network import shapes_file
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.sheets import SHEETS, write_sheets
from skerry.problems.routing.timetables import Visit, duration_cell, place_cells, time_cells
from skerry.problems.tsptw.instance import Instance
from skerry.problems.tsptw.sheet import route_sheet


def route_exports(instance: Instance, visits: list[Visit]) -> dict[str, Export]:
    rows = [_row(instance, visits, place) for place in range(len(visits))]
    writers: dict[str, Callable[[Path], None]] = {
        "solution.csv": lambda path: write_csv(path, list(rows[0]), (list(row.values()) for row in rows)),
        SHEETS: lambda path: write_sheets(path, [route_sheet(instance, visits)]),
    }
    if instance.geographic:
        writers["solution.geojson"] = partial(_write_map, instance, visits, rows)
        writers["solution.gpx"] = partial(_write_gpx, instance, visits)
    return as_exports(writers) | shapes_file(instance.roads, [[visit.stop for visit in visits]])


def _write_map(instance: Instance, visits: list[Visit], rows: list[dict[str, object]], path: Path) -> None:
    places, line = instance.on_the_map(visits)
    route = feature("LineString", line, {"travel": sum(visit.travel for visit in visits)})
    write_geojson(path, [route, *map(partial(feature, "Point"), places, rows)])


def _write_gpx(instance: Instance, visits: list[Visit], path: Path) -> None:
    places, line = instance.on_the_map(visits)
    names = [instance.names[visit.stop] for visit in visits]
    write_gpx(path, [GpxRoute("route", places, names, line if instance.roads else None)])


def _row(instance: Instance, visits: list[Visit], place: int) -> dict[str, object]:
    visit = visits[place]
    row = {
        "stop": place,
        "name": instance.names[visit.stop],
        "row": int(instance.rows[visit.stop]),
        **time_cells(visit, instance.opens[visit.stop], instance.closes[visit.stop], instance.clock),
        "late": duration_cell(visit.late, instance.clock),
        **place_cells(instance.points, instance.geographic, visit.stop),
    }
    if place and instance.travel[visits[place - 1].stop, visit.stop] >= LARGEST_TIME:
        row["travel"] = "barred"
    return row
