"""GPX 1.0 and 1.1: places in, and routes out."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from skerry.formats.svg import xml_text
from skerry.problems.common.wording import counted
from skerry.problems.files.formats.geographic.features import Features
from skerry.problems.files.formats.markup import Element, elements
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import Grid

_KINDS = {"wpt": "waypoint", "rtept": "route point", "trkpt": "track point"}
_FIELDS = {"name": "name", "desc": "description", "cmt": "comment", "type": "type"}


def gpx_grid(text: str, source: str) -> Grid:
    """The waypoints; without any, the points of the routes; without those, the points of the tracks."""
    found = {kind: Features(source) for kind in _KINDS}
    places: dict[str, set[tuple[str, str]]] = {"wpt": set(), "rtept": set()}
    for point, properties in _points(text, source):
        place = point.attributes.get("lon", "").strip(), point.attributes.get("lat", "").strip()
        # A round trip lists its start again, and several routes may share a stop.
        if point.tag != "rtept" or place not in places["rtept"]:
            found[point.tag].add(point.line, *place, properties)
        if point.tag in places:
            places[point.tag].add(place)
    kind = next((kind for kind in _KINDS if found[kind]), "wpt")
    if kind == "trkpt":
        warn(f"{source}: has no waypoints, so its {counted(len(found[kind]), 'track point')} are the places")
    else:
        left_out = {"route point": len(places["rtept"] - places[kind]), "track point": len(found["trkpt"])}
        if others := " and ".join(counted(count, noun) for noun, count in left_out.items() if count):
            warn(
                f"{source}: only its {_KINDS[kind]}s are read, not {others}: "
                "make waypoints of any that matter"
            )
    return found[kind].grid()


def _points(text: str, source: str) -> Iterator[tuple[Element, dict[str, str]]]:
    properties: dict[str, str] = {}
    for element in elements(text, source):
        parent = element.parent
        if element.tag in _KINDS:
            yield element, properties
            properties = {}
        elif element.tag in _FIELDS and element.inside(*_KINDS):
            properties[_FIELDS[element.tag]] = element.text
        elif element.pieces and parent and parent.tag == "extensions" and parent.inside(*_KINDS):
            # GDAL and QGIS keep a layer's other attributes here.
            properties.setdefault(element.tag, element.text)


class GpxRoute(NamedTuple):
    name: str
    places: np.ndarray
    """Latitude and longitude, in the order of the visits. A round trip ends with its start."""
    stop_names: Sequence[str]
    track: np.ndarray | None = None
    """The points of the roads that it follows."""


def write_gpx(path: Path, routes: Sequence[GpxRoute]) -> None:
    """Each stop is a waypoint as well, since some programs show only those."""
    points = [(route.name, list(map(_point, route.places.tolist(), route.stop_names))) for route in routes]
    with path.open("w", encoding="utf-8") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        file.write('<gpx version="1.1" creator="skerry" xmlns="http://www.topografix.com/GPX/1/1">\n')
        for point in dict.fromkeys(point for _, stops in points for point in stops):
            file.write(f"<wpt {point}</wpt>\n")
        for name, stops in points:
            file.write(f"<rte><name>{xml_text(name)}</name>\n")
            file.writelines(f"<rtept {point}</rtept>\n" for point in stops)
            file.write("</rte>\n")
        for route in routes:
            if route.track is not None:
                file.write(f"<trk><name>{xml_text(route.name)}</name><trkseg>\n")
                file.writelines(f"<trkpt {_position(place)}/>\n" for place in route.track.tolist())
                file.write("</trkseg></trk>\n")
        file.write("</gpx>\n")


def _point(place: Sequence[float], name: str) -> str:
    return f"{_position(place)}><name>{xml_text(name)}</name>"


def _position(place: Sequence[float]) -> str:
    """The schema allows no exponents, and no longitude of 180 or more."""
    east = round(place[1], 9)
    latitude, longitude = (
        f"{angle:.9f}".rstrip("0").rstrip(".") for angle in (place[0], east - 360 if east >= 180 else east)
    )
    return f'lat="{latitude}" lon="{longitude}"'
