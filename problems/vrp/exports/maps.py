"""The routes for map programs and navigation devices."""

from pathlib import Path
from typing import Any

from skerry.formats.colours import route_colour
from skerry.problems.files.formats.geographic.geojson import feature, write_geojson
from skerry.problems.files.formats.geographic.gpx import GpxRoute, write_gpx
from skerry.problems.vrp.exports.solved import Solved
from skerry.problems.vrp.exports.tables import left_out, summary, timetable


def write_map(solved: Solved, path: Path) -> None:
    points = solved.instance.points
    assert points is not None
    features: list[dict[str, Any]] = []
    for number, (vehicle, line) in enumerate(solved.lines.items()):
        features.append(
            feature("LineString", line, summary(solved, vehicle) | {"stroke": route_colour(number)})
        )
        features += [
            feature("Point", points[row["row"]], row) for row in timetable(solved, vehicle) if "row" in row
        ]
    features += [feature("Point", points[row["row"]], row) for row in left_out(solved)]
    write_geojson(path, features)


def write_tracks(solved: Solved, path: Path) -> None:
    instance = solved.instance
    assert instance.points is not None
    routes = []
    for vehicle, line in solved.lines.items():
        rows = solved.path(vehicle)
        names = [instance.names[row] for row in rows]
        track = line if instance.roads else None
        routes.append(GpxRoute(instance.vehicle_name(vehicle), instance.points[rows], names, track))
    write_gpx(path, routes)
