"""Writes a route for spreadsheets, TSPLIB tools, browsers, maps and navigation devices."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skerry.formats.colours import BLUE
from skerry.formats.svg import element, write_svg
from skerry.islands.contracts.problem import Export
from skerry.islands.support.spreading import on_actors
from skerry.problems.common.projections import (
    broken_at_edges,
    flattened,
    flattened_together,
    stretch_of,
    unbroken_parts,
    west_edge,
)
from skerry.problems.files.cells.names import name_array
from skerry.problems.files.formats.geographic.geojson import feature, write_geojson
from skerry.problems.files.formats.geographic.gpx import GpxRoute, write_gpx
from skerry.problems.files.writing import Columns, as_exports, inert_texts, write_rows
from skerry.problems.roads.network import shapes_file
from skerry.problems.tsp.blocks import blocks_of, rows_of
from skerry.problems.tsp.checking import in_degrees
from skerry.problems.tsp.instance import Instance
from skerry.problems.tsp.reading.tours import node_numbers

_SVG_SIDE = 100_000
_MOST_MARKED = 2000
MOST_MAPPED = 200_000
"""Beyond this, the GeoJSON has only a thinned line, and there is no GPX."""
MOST_DRAWN = 1_000_000
"""Beyond this, the SVG has a thinned line."""


def exports(instance: Instance, order: np.ndarray, legs: np.ndarray, closed: bool) -> dict[str, Export]:
    writers: dict[str, Callable[[Path], None]] = {
        "solution.csv": partial(_write_table, instance, order, legs),
        "solution.tour": partial(_write_tour, instance, order),
    }
    if instance.points is not None:
        writers["solution.svg"] = partial(_write_svg, instance, order, closed)
    if instance.geographic:
        writers["solution.geojson"] = partial(_write_geojson, instance, order, legs, closed)
    if instance.geographic and len(order) <= MOST_MAPPED:
        writers["solution.gpx"] = partial(_write_gpx, instance, order, closed)
    files = as_exports(writers)
    if instance.roads:
        files |= shapes_file(instance.roads, [_visits(order, closed)])
    return files


def _visits(order: np.ndarray, closed: bool) -> np.ndarray:
    return np.append(order, order[0]) if closed else order


def road_line(instance: Instance, order: np.ndarray, closed: bool) -> np.ndarray | None:
    if instance.roads is None:
        return None
    return instance.roads.lines([_visits(order, closed)])[0]


class _Stretch(NamedTuple):
    """Some stops in a row, with no more than their lines of the table need."""

    start: int
    rows: np.ndarray
    names: pa.Array | None
    points: np.ndarray
    legs: np.ndarray
    """The last stop of an open path has none."""
    so_far: float

    def columns(self) -> Columns:
        count = len(self.rows)
        return [
            np.arange(count) + self.start + 1,
            self.rows + 1 if self.names is None else self.names,
            self.rows,
            *self.points.T,
            np.append(self.legs, np.nan)[:count],
            np.cumsum(np.append(self.so_far, self.legs))[:count],
        ]


def _write_table(instance: Instance, order: np.ndarray, legs: np.ndarray, path: Path) -> None:
    names = None
    if instance.names:
        names = inert_texts(name_array(instance.names))
    points = np.empty((instance.size, 0)) if instance.points is None else in_degrees(instance)
    axes = ("latitude", "longitude") if instance.geographic else "xyz"[: points.shape[1]]
    so_far = np.zeros(len(legs) + 1)
    np.cumsum(legs, out=so_far[1:])

    def stretch(start: int, stop: int) -> _Stretch:
        rows = order[start:stop].astype(np.int32)
        own_names = None if names is None else names.take(rows)
        return _Stretch(start, rows, own_names, points.take(rows, axis=0), legs[start:stop], so_far[start])

    with path.open("wb") as file:
        file.write(f"{','.join(['stop', 'name', 'row', *axes, 'to_next', 'so_far'])}\n".encode())
        write_rows(file, len(order), stretch, _Stretch.columns)


def _write_tour(instance: Instance, order: np.ndarray, path: Path) -> None:
    nodes = node_numbers(instance)[order] if instance.names else order.astype(np.int32) + 1
    header = (
        f"NAME : {' '.join(instance.name.split())}\nTYPE : TOUR\nDIMENSION : {len(order)}\nTOUR_SECTION\n"
    )
    with path.open("wb") as file:
        file.write(header.encode(errors="replace"))
        write_rows(file, len(order), lambda start, stop: [nodes[start:stop]])
        file.write(b"-1\nEOF\n")


def _thinned(order: np.ndarray, most: int) -> np.ndarray:
    """Evenly spaced stops, the first and the last among them."""
    if len(order) <= most:
        return order
    return order[np.linspace(0, len(order) - 1, most).astype(np.int64)]


def _write_geojson(instance: Instance, order: np.ndarray, legs: np.ndarray, closed: bool, path: Path) -> None:
    points = in_degrees(instance)[_thinned(order, MOST_MAPPED)].tolist()
    line = [*points, points[0]] if closed else points
    if (by_road := road_line(instance, order, closed)) is not None:
        line = by_road.tolist()
    length = float(legs[np.isfinite(legs)].sum())
    features = [feature("LineString", line, {"length": length})] if len(line) > 1 else []
    if len(order) <= MOST_MAPPED:
        labels = list(instance.labels())
        for stop, (row, point) in enumerate(zip(order.tolist(), points, strict=True), 1):
            features.append(feature("Point", point, {"stop": stop, "name": labels[row]}))
    write_geojson(path, features)


def _write_gpx(instance: Instance, order: np.ndarray, closed: bool, path: Path) -> None:
    visits = _visits(order, closed)
    labels = list(instance.labels())
    names = [labels[row] for row in visits]
    track = road_line(instance, order, closed)
    write_gpx(path, [GpxRoute(instance.name, in_degrees(instance)[visits], names, track)])


def _listed(corners: np.ndarray) -> str:
    numbers = pa.ListArray.from_arrays([0, corners.size], pa.array(corners.ravel()).cast(pa.string()))
    return pc.binary_join(numbers, " ")[0].as_py()


def _on_the_page(
    instance: Instance, drawn: np.ndarray, by_road: np.ndarray | None, closed: bool
) -> tuple[np.ndarray, list[np.ndarray]]:
    """The cities, and the route in one stroke, or in several if it goes over the edge of the world."""
    degrees = rows_of(in_degrees(instance), drawn)
    flat = route = flattened(degrees, instance.geographic)
    if by_road is not None:
        flat, route = flattened_together([degrees, by_road], geographic=True)
    elif instance.geographic and (west := west_edge(flat)) is not None:
        route = broken_at_edges(np.vstack([flat, flat[:1]]) if closed else flat, west)
    scale = np.array([1 / stretch_of(flat, instance.geographic), -1])
    scaled = [each * scale for each in ([flat] if route is flat else [flat, *unbroken_parts(route)])]
    corner = np.min([each.min(axis=0) for each in scaled], axis=0)
    side = max((each.max(axis=0) - corner).max() for each in scaled) or 1
    places, *strokes = (np.round((each - corner) / side * _SVG_SIDE).astype(np.int64) for each in scaled)
    return places, strokes or [places]


def _write_svg(instance: Instance, order: np.ndarray, closed: bool, path: Path) -> None:
    drawn = _thinned(order, MOST_DRAWN)
    places, strokes = _on_the_page(instance, drawn, road_line(instance, order, closed), closed)
    line = max(8, round(_SVG_SIDE / 8 / np.sqrt(len(drawn) + 2000)))
    margin = _SVG_SIDE // 50
    width, height = np.max([each.max(axis=0) for each in (places, *strokes)], axis=0) + 2 * margin
    blocks = (stroke[block] for stroke in strokes for block in blocks_of(len(stroke)))
    texts = iter(list(on_actors(_listed, blocks)))
    points = [" ".join(next(texts) for _ in blocks_of(len(stroke))) for stroke in strokes]
    shape = "polygon" if closed and len(strokes) == 1 else "polyline"
    thinning = ""
    if len(drawn) < len(order):
        thinning = f" ({len(drawn):,} of its {len(order):,} cities)"
    parts = [
        element("title", instance.name + thinning),
        *(
            element(shape, fill="none", stroke=BLUE, stroke_width=line, stroke_linejoin="round", points=each)
            for each in points
        ),
    ]
    if len(order) <= _MOST_MARKED:
        labels = instance.labels()
        for row, (x, y) in zip(drawn, places, strict=False):
            parts.append(element("circle", element("title", labels[row]), cx=x, cy=y, r=2 * line))
    write_svg(path, (-margin, -margin, width, height), parts)
