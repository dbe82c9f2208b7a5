"""The layout as DXF, with a group for each part. Entities from a DXF are moved, and others are drawn."""

import math
import pickle
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.lldxf.const import VALID_DXF_LINEWEIGHTS
from ezdxf.math import Matrix44
from ezdxf.upright import upright

from skerry.problems.cutting.dxf_text import dxf_text
from skerry.problems.nesting.curves import BULGE
from skerry.problems.nesting.entities import WIDEST_HAIRLINE_MM, DxfOriginal
from skerry.problems.nesting.exports.cutouts import Cutout, Figure, circle_of
from skerry.problems.nesting.exports.dxf_tables import Tables, colour_attributes, table_name
from skerry.problems.nesting.order import MILLIMETRES, Label, Pen

STRAY_MM = 0.002
"""How far the chords of a mirrored hatch lie from its curves."""
_UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
_ALIGNMENTS = {
    "start": TextEntityAlignment.LEFT,
    "middle": TextEntityAlignment.CENTER,
    "end": TextEntityAlignment.RIGHT,
}


def write_dxf(path: Path, cutouts: list[Cutout], length: float, width: float, units: str) -> None:
    """The drawing's limits are the stock. Units that DXF lacks become millimetres."""
    scale = 1.0 if units in _UNIT_CODES else MILLIMETRES[units]
    document = new("R2010", units=_UNIT_CODES.get(units, _UNIT_CODES["mm"]))
    space = document.modelspace()
    space.reset_limits((0, 0), (scale * length, scale * width))
    document.set_modelspace_vport(1.1 * scale * max(length, width), (scale * length / 2, scale * width / 2))
    writer = _Writer(space, Tables(document), scale, scale * STRAY_MM / MILLIMETRES[units])
    for number, cutout in enumerate(cutouts, 1):
        entities = [writer.text(label, cutout) for label in cutout.labels]
        entities += [entity for figure in cutout.figures for entity in writer.shapes(figure, cutout)]
        document.groups.new(f"PART-{number}", dxf_text(table_name(cutout.name))).extend(entities)
    document.saveas(path)


def is_hatched(figure: Figure) -> bool:
    """The fill of a part or a hole only shows it, but that of a mark is work."""
    return bool(figure.entity.fill) and not figure.is_cut and not figure.is_point


def is_outlined(figure: Figure) -> bool:
    return figure.entity.is_stroked or not is_hatched(figure)


def _lineweight(millimetres: float) -> int:
    """DXF has only a few, in hundredths of a millimetre. 0 is a hairline."""
    if millimetres <= WIDEST_HAIRLINE_MM:
        return 0
    return min(VALID_DXF_LINEWEIGHTS, key=lambda weight: abs(weight - 100 * millimetres))


def _turn_face_up(entity: Any, stray: float) -> None:
    """A mirrored entity is stored as seen from below, which many cutters misread."""
    if not entity.dxf.is_supported("extrusion") or entity.dxf.extrusion.z > 0:
        return
    # The library turns a hatch's arcs over wrongly.
    if entity.dxftype() in ("HATCH", "MPOLYGON"):
        entity.paths.edge_to_polyline_paths(stray)
    upright(entity)
    # It also leaves a whole ellipse running from π to -π, which is read as nothing.
    if entity.dxftype() == "ELLIPSE":
        values = entity.dxf
        is_whole = math.isclose(abs(values.end_param - values.start_param), math.tau)
        values.start_param = 0.0 if is_whole else values.start_param % math.tau
        values.end_param = math.tau if is_whole else values.end_param % math.tau


class _Writer:
    def __init__(self, space: Any, tables: Tables, scale: float, stray: float) -> None:
        self._space = space
        self._tables = tables
        self._scale = scale
        self._stray = stray

    def text(self, label: Label, cutout: Cutout) -> Any:
        if label.entity and isinstance(label.entity.original, DxfOriginal):
            return self._moved(label.entity.original, label.pen, cutout)
        scale = self._scale
        style = self._tables.style(label.pen)
        text = self._space.add_text(
            dxf_text(label.text), height=scale * label.height, rotation=label.angle, dxfattribs=style
        )
        text.is_backward = label.is_mirrored
        return text.set_placement((scale * label.x, scale * label.y), align=_ALIGNMENTS[label.anchor])

    def shapes(self, figure: Figure, cutout: Cutout) -> list[Any]:
        entity = figure.entity
        if isinstance(entity.original, DxfOriginal) and figure.is_whole:
            return [self._moved(entity.original, figure.pen, cutout)]
        scale = self._scale
        style = self._tables.style(figure.pen, tuple(scale * length for length in entity.dashes))
        if entity.is_weighted:
            style = style | {"lineweight": _lineweight(entity.stroke_mm)}
        paths = [piece.path[:, : BULGE + 1] * [scale, scale, 1] for piece in figure.pieces]
        if figure.is_point:
            return [self._space.add_point(paths[0][0, :BULGE], style)]
        shapes = [self._hatch(paths, figure)] if is_hatched(figure) else []
        if is_outlined(figure) and entity.is_circle:
            x, y, radius = circle_of(figure)
            shapes.append(self._space.add_circle((scale * x, scale * y), scale * radius, style))
        elif is_outlined(figure):
            shapes += [self._polyline(path, style) for path in paths]
        return shapes

    def _moved(self, original: DxfOriginal, pen: Pen, cutout: Cutout) -> Any:
        entity = pickle.loads(original.pickled)
        self._tables.adopt(entity, original, pen)
        scale = original.scale * self._scale
        matrix = np.diag([scale, scale, scale, 1.0])
        matrix[:2, :2] = scale * cutout.matrix[:2, :2]
        matrix[3, :2] = self._scale * cutout.matrix[2, :2]
        entity.transform(Matrix44(matrix.ravel().tolist()))
        _turn_face_up(entity, self._stray)
        if original.line_type.pattern:
            entity.dxf.ltscale *= scale
        self._space.add_entity(entity)
        return entity

    def _polyline(self, path: np.ndarray, style: dict[str, Any]) -> Any:
        is_closed = bool((path[0, :BULGE] == path[-1, :BULGE]).all())
        polyline = self._space.add_lwpolyline([], close=is_closed, dxfattribs=style)
        rows = path[:-1] if is_closed else path
        # Appending point by point takes time that grows with the square of their number.
        polyline.lwpoints.set([(x, y, 0, 0, bulge) for x, y, bulge in rows.tolist()])
        return polyline

    def _hatch(self, paths: list[np.ndarray], figure: Figure) -> Any:
        hatch = self._space.add_hatch(dxfattribs=self._tables.style(figure.pen))
        hatch.dxf.discard("true_color")
        hatch.update_dxf_attribs(colour_attributes(figure.entity.fill or figure.pen.colour))
        for path in paths:
            is_closed = bool((path[0, :BULGE] == path[-1, :BULGE]).all())
            hatch.paths.add_polyline_path((path[:-1] if is_closed else path).tolist())
        return hatch
