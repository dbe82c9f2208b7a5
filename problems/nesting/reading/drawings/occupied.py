"""Holes that can lend no room, since some of their part's own work reaches over them."""

import numpy as np
import shapely

from skerry.problems.nesting.order import Label, Region
from skerry.problems.nesting.reading.drawings.enclosures import Enclosure
from skerry.problems.nesting.reading.drawings.outlines import Outline
from skerry.problems.nesting.reading.drawings.roles import Role, Work
from skerry.problems.nesting.reading.drawings.selection import Selection
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.strokes import Stroke, shape_of

WIDE_LETTER = 0.75
"""Of a text's height. The font is not known."""


def occupied_holes(outline: Outline, selection: Selection, sketch: Sketch) -> list[Enclosure]:
    """Each is taken whole, as neither a drill's width nor a font is known, and a pocket clears it all."""
    if not outline.openings:
        return []
    work = [_box_of(label) for label in outline.labels if _is_work(selection.role(label.pen, sketch))]
    overhanging = set(outline.overhanging)
    for stroke in outline.strokes:
        # One that overhangs has its own room.
        if stroke.area is None and stroke not in overhanging and _may_be_machined(stroke, outline):
            work.append(shape_of(stroke) if _clears_its_inside(stroke, outline) else stroke.trace)
    if not work:
        return []
    reached = shapely.STRtree(work)
    near = [hole for hole in outline.openings if len(reached.query(hole.area))]
    # A line may end on the hole's edge, or follow it.
    return [
        hole for hole in near if len(reached.query(hole.area.buffer(-3 * sketch.tolerance), "intersects"))
    ]


def room_in(hole: Enclosure, outline: Outline, tolerance: float) -> Region:
    return hole.area.buffer(tolerance, join_style="mitre").intersection(outline.area)


def _may_be_machined(stroke: Stroke, outline: Outline) -> bool:
    """A machine tells a centre line from a cut only by its layer or its colour."""
    if stroke.is_guide and stroke.line.style == "centre":
        return stroke.line.pen == outline.edge.line.pen
    return _is_work(stroke.role)


def _is_work(role: Role) -> bool:
    return role.work is not Work.GUIDE or not role.is_certain


def _clears_its_inside(stroke: Stroke, outline: Outline) -> bool:
    if stroke.is_cut:
        return False
    is_recess = stroke.role.work is Work.RECESS or stroke.role.is_shallower_than(outline.edge.role)
    return is_recess or stroke.line.style == "filled"


def _box_of(label: Label) -> shapely.Polygon:
    length = WIDE_LETTER * len(label.text)
    left = {"start": 0.0, "middle": -length / 2, "end": -length}[label.anchor]
    along = np.array([left, left + length, left + length, left]) * (-1 if label.is_mirrored else 1)
    up = np.array([0, 0, 1j, 1j])
    corners = label.height * (along + up) * np.exp(1j * np.radians(label.angle))
    return shapely.Polygon(np.column_stack([label.x + corners.real, label.y + corners.imag]))
