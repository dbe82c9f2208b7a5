"""Closed lines that are taken as holes, though something in the drawing speaks against it."""

import re
from collections.abc import Iterator

import shapely

from skerry.problems.nesting.entities import WIDEST_HAIRLINE_MM, Entity
from skerry.problems.nesting.order import WHITE
from skerry.problems.nesting.reading.drawings.enclosures import Enclosure
from skerry.problems.nesting.reading.drawings.likeness import is_screw_hole
from skerry.problems.nesting.reading.drawings.outlines import Outline
from skerry.problems.nesting.reading.drawings.roles import Side
from skerry.problems.nesting.reading.drawings.selection import Selection
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.strokes import Stroke

HOLE_LAYERS = re.compile(r"hole|inner|inside|interior|cut|drill", re.IGNORECASE)
DIGITS = re.compile(r"[\d.]")
OTHER_WIDTH = 1.9
"""Resizing a shape changes its stroke, but seldom by this factor."""
POCKET_REMEDY = "if they are pockets, put them on a layer named pocket, or set problem.nest_in_holes=false"


def doubts_of_holes(
    outline: Outline, occupied: list[Enclosure], selection: Selection, least_part: float, sketch: Sketch
) -> Iterator[str]:
    """No part can lie in an `occupied` hole, or in one with less area than `least_part`."""
    contents = shapely.STRtree(_contents(outline))
    for hole in outline.openings:
        if doubt := _doubt_of_pen(hole, outline.edge, selection, least_part):
            yield doubt
        elif hole.area.area < least_part or selection.is_stock or is_screw_hole(hole, sketch):
            continue
        elif hole not in occupied and (sign := _sign_of_floor(hole, outline.edge, contents, sketch)):
            yield f"shapes {sign} are taken as holes, and parts may lie in them: {POCKET_REMEDY}"


def _contents(outline: Outline) -> list[shapely.Geometry]:
    """Texts and fills, which are of no use on waste."""
    fills = [own.trace for own in outline.strokes if own.line.style == "filled" and not own.is_cut]
    return [*fills, *(shapely.Point(label.x, label.y) for label in outline.labels)]


def _sign_of_floor(hole: Enclosure, edge: Stroke, contents: shapely.STRtree, sketch: Sketch) -> str | None:
    entity = hole.edge.line.pieces[0].entity
    outer = edge.line.pieces[0].entity
    if hole.edge.role.depth is not None and edge.role.depth is None:
        return f"with a depth of {hole.edge.role.depth:g} mm in outlines without one"
    is_named_a_hole = hole.edge.role.side is Side.INSIDE
    # The short line that closes a gap has no z.
    has_step = entity.original and outer.original and abs(entity.level - outer.level) > sketch.tolerance
    if has_step and not is_named_a_hole:
        return "at another z than their outlines"
    if entity.group not in ("", outer.group):
        return f"in the group {entity.group}"
    if entity.is_stroked and entity.fill not in (None, WHITE, outer.fill):
        return f"filled with colour {str(entity.fill)[1:]}"
    if is_named_a_hole:
        return None
    if _differ_in_width(entity, outer):
        return "with another stroke width than their outlines"
    if len(contents.geometries) and len(contents.query(hole.area.buffer(2 * sketch.tolerance), "covers")):
        return "that hold a text or a fill"
    return None


def _differ_in_width(first: Entity, second: Entity) -> bool:
    thin, thick = sorted((first.stroke_mm, second.stroke_mm))
    return first.is_stroked and second.is_stroked and thick > max(OTHER_WIDTH * thin, WIDEST_HAIRLINE_MM)


def _doubt_of_pen(hole: Enclosure, edge: Stroke, selection: Selection, least_part: float) -> str | None:
    pen = hole.edge.line.pen
    outer = edge.line.pen
    has_own_layer = pen.layer != outer.layer
    if hole.edge.role.side is Side.INSIDE and hole.edge.role != edge.role:
        return None
    # Names that differ only in a number may be those of depths.
    is_named_a_hole = HOLE_LAYERS.search(pen.layer) and DIGITS.sub("", pen.layer) != DIGITS.sub(
        "", outer.layer
    )
    if has_own_layer and (is_named_a_hole or selection.layers is not None):
        return None
    if selection.colours is not None or pen.colour == WHITE:
        return None
    if pen.colour != outer.colour:
        return (
            f"shapes of colour {pen.colour[1:]} inside outlines of colour {outer.colour[1:]} "
            "are cut as holes: if they are engraving, name the colours to cut in problem.colours"
        )
    is_through = hole.edge.role.depth is not None and edge.role.depth is not None
    if has_own_layer and hole.area.area >= least_part and not (is_through or selection.is_stock):
        return (
            f"shapes on layer {pen.layer} inside outlines on layer {outer.layer} are cut as holes: "
            "if they are pockets or engraving, name the layers to cut in problem.layers"
        )
    return None
