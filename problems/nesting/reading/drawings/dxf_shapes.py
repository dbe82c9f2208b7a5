"""The lines, fills, points and labels of DXF entities, seen from above."""

import math
import re
from typing import Any

import ezdxf.colors
import ezdxf.path
import numpy as np
from ezdxf.math import Vec3

from skerry.islands.support.errors import require
from skerry.problems.cutting.dxf_text import shown_text, whole_letters
from skerry.problems.nesting.curves import (
    BULGE,
    CHORD_SHARE,
    arc_path,
    chord_count,
    has_length,
    straight_path,
)
from skerry.problems.nesting.entities import Entity, LineType
from skerry.problems.nesting.order import ANCHORS, Label, Line, Pen
from skerry.problems.nesting.reading.drawings.dxf_originals import BY_LAYER, Originals
from skerry.problems.nesting.reading.drawings.sketch import Sketch, broken_style

BLACK_OR_WHITE = 7
FILLS = ("HATCH", "MPOLYGON", "SOLID", "TRACE")
CENTRE = re.compile("cent|phantom|dashdot|divide|border", re.IGNORECASE)
DASHED = re.compile("dash|dot|hidden|acad_iso", re.IGNORECASE)
"""The names of the standard broken line types, for files that give no pattern."""


def add_entity(sketch: Sketch, entity: Any, pen: Pen, originals: Originals) -> bool:
    """False for a kind that cannot be read."""
    kind = entity.dxftype()
    scale = sketch.scale
    stray = CHORD_SHARE * sketch.tolerance / scale
    factors = [scale, scale, 1, scale]
    if kind in ("TEXT", "ATTRIB", "MTEXT"):
        sketch.labels.append(_label(entity, pen, scale)._replace(entity=Entity(originals.of(entity))))
    elif kind == "POINT":
        path = straight_path([entity.dxf.location.vec2] * 2)
        sketch.add(Line(path * factors, pen, "", "point"), Entity(originals.of(entity)))
    elif kind in FILLS:
        rings = _rings(entity, stray)
        drawn = Entity(originals.of(entity), is_stroked=False, fill=pen.colour, piece_count=len(rings))
        for number, ring in enumerate(rings):
            sketch.add(Line(ring * factors, pen, "", "filled"), drawn, number, is_mark=True)
    elif (outline := _path(entity, stray)) is not None:
        original = originals.of(entity)
        drawn = Entity(
            original, dashes=originals.dashes(entity, original.line_type), is_circle=kind == "CIRCLE"
        )
        drawn.level = scale * _level(entity)
        if entity.dxf.is_supported("thickness") and entity.dxf.thickness:
            drawn.depth = abs(entity.dxf.thickness) * scale / sketch.millimetres(1)
        sketch.add(Line(outline * factors, pen, "", _style(original.line_type, drawn.dashes)), drawn)
    else:
        return False
    return True


def numbered_colour(index: int) -> str:
    is_coloured = 0 < index < BY_LAYER and index != BLACK_OR_WHITE
    return "#" + bytes(ezdxf.colors.aci2rgb(index) if is_coloured else (0, 0, 0)).hex()


def _style(line_type: LineType, dashes: tuple[float, ...]) -> str:
    if dashes:
        return broken_style(dashes)
    if CENTRE.search(line_type.name):
        return "centre"
    return "dashed" if DASHED.search(line_type.name) else "solid"


def _level(entity: Any) -> float:
    kind = entity.dxftype()
    values = entity.dxf
    if kind == "LINE":
        return values.start.z
    if kind == "LWPOLYLINE":
        return values.elevation * values.extrusion.z
    if kind == "POLYLINE" and entity.is_2d_polyline:
        return values.elevation.z * values.extrusion.z
    if kind in ("CIRCLE", "ARC"):
        return values.center.z * values.extrusion.z
    if kind == "ELLIPSE":
        return values.center.z
    points = entity.points() if kind == "POLYLINE" else [*entity.control_points, *entity.fit_points]
    return next((point[2] for point in points), 0.0)


def _rings(entity: Any, stray: float) -> list[np.ndarray]:
    is_hatch = entity.dxftype() in ("HATCH", "MPOLYGON")
    rings = []
    for path in ezdxf.path.from_hatch(entity) if is_hatch else [ezdxf.path.make_path(entity)]:
        for ring in path.sub_paths():
            ring.close()
            if ring.has_curves:
                chord_count(math.sqrt(np.abs(np.array(ring.control_vertices())).max() / stray))
            points = [point.vec2 for point in ring.flattening(stray / 2)]
            rings.append(straight_path([*points[:-1], *points[:1]], stray if ring.has_curves else 0.0))
    return list(filter(has_length, rings))


def _label(entity: Any, pen: Pen, scale: float) -> Label:
    is_mirrored = entity.dxf.extrusion.z < 0
    if entity.dxftype() == "MTEXT":
        height = entity.dxf.char_height
        angle = entity.get_text_direction().angle_deg + 180 * is_mirrored
        # Its place is at the top, the middle or the bottom.
        drop = (1.0, 0.5, 0.0)[(entity.dxf.attachment_point - 1) // 3] * height
        place = entity.dxf.insert + Vec3.from_deg_angle(angle - 90, drop)
        anchor = ANCHORS[(entity.dxf.attachment_point - 1) % 3]
        text = entity.plain_text()
    else:
        place = entity.ocs().to_wcs(entity.dxf.insert)
        height = entity.dxf.height
        angle = entity.dxf.rotation * (-1 if is_mirrored else 1) + 180 * entity.is_upside_down
        is_mirrored ^= entity.is_backward ^ entity.is_upside_down
        anchor = "start"
        text = shown_text(entity.dxf.text)
    text = " ".join(whole_letters(text).split())
    return Label(
        text, scale * place.x, scale * place.y, scale * height, angle, pen, anchor, is_mirrored=is_mirrored
    )


def _path(entity: Any, stray: float) -> np.ndarray | None:
    kind = entity.dxftype()
    values = entity.dxf
    if kind == "LINE":
        return straight_path([(point.x, point.y) for point in (values.start, values.end)])
    if kind in ("CIRCLE", "ARC"):
        start, end = (values.start_angle, values.end_angle) if kind == "ARC" else (0, 360)
        centre = complex(values.center.x, values.center.y)
        sweep = (end - start) % 360
        if sweep == 0 and end != start:
            sweep = 360
        first = centre + abs(values.radius) * np.exp(1j * math.radians(start))
        return _from_above(arc_path(centre, first, math.radians(sweep)), entity)
    if kind == "LWPOLYLINE":
        return _from_above(_polyline(entity.get_points("xyb"), entity.closed), entity)
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        drawn = [
            vertex for vertex in entity.vertices if not vertex.dxf.flags & vertex.SPLINE_FRAME_CONTROL_POINT
        ]
        path = _polyline([vertex.format("xyb") for vertex in drawn], entity.is_closed)
        return _from_above(path, entity) if entity.is_2d_polyline else path
    if kind in ("ELLIPSE", "SPLINE"):
        controls = [values.major_axis] if kind == "ELLIPSE" else [*entity.control_points, *entity.fit_points]
        chord_count(math.sqrt(np.abs(np.array(controls)).max() / stray))
        # The library tests only the middle of each chord, so it is asked for twice the precision.
        return straight_path(
            [(point.x, point.y) for point in entity.flattening(stray / 2, segments=8)], stray
        )
    return None


def _polyline(rows: list[tuple[float, float, float]], closed: bool) -> np.ndarray:
    path = np.array([(*row, 0) for row in [*rows, *(rows[:1] if closed else [])]], float).reshape(-1, 4)
    path[-1:, BULGE] = 0
    return path


def _from_above(path: np.ndarray, entity: Any) -> np.ndarray:
    """A mirrored entity is stored as seen from below."""
    normal = entity.dxf.extrusion.normalize()
    require(
        abs(normal.z) > 1 - 1e-9,
        f"a {entity.dxftype()} on layer {entity.dxf.layer} is tilted: export a flat DXF",
    )
    return path if normal.z > 0 else path * [-1, 1, -1, 1]
