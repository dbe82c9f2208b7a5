"""Sorts lines into parts by containment alone, as releases 0.1 and 0.2 did, so that their runs resume."""

import re

import shapely

from skerry.islands.support.errors import require
from skerry.problems.nesting.order import Part
from skerry.problems.nesting.reading.drawings import frames, ledger
from skerry.problems.nesting.reading.drawings.assembly import part_of
from skerry.problems.nesting.reading.drawings.chaining import chained
from skerry.problems.nesting.reading.drawings.enclosures import Enclosure, enclosures_of
from skerry.problems.nesting.reading.drawings.outlines import WHOLLY, Outline
from skerry.problems.nesting.reading.drawings.roles import Role
from skerry.problems.nesting.reading.drawings.selection import Selection
from skerry.problems.nesting.reading.drawings.sharing import Sharing
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.strokes import Stroke, stroke_of

MARK_LAYERS = re.compile(
    r"engrav|(?<![a-z])(etch|mark|scor|bend|fold|text|label|dim|defpoints)", re.IGNORECASE
)
SHEET_OR_PART_NAMES = re.compile("plate|frame", re.IGNORECASE)
FIRST_SHEET_NAMES = re.compile("sheet|plate|stock|frame|border", re.IGNORECASE)


def contained_parts(sketch: Sketch, selection: Selection, is_first_release: bool) -> list[Part]:
    strokes = _strokes(sketch, selection)
    if is_first_release:
        strokes, outlines = _without_sheet(strokes, selection, sketch)
    else:
        strokes, outlines = _without_frames(strokes, selection.frame, sketch)
    bounded = {id(area): outline for outline in outlines for area in (outline.area, *outline.holes)}
    areas = shapely.STRtree([outline.area.buffer(2 * sketch.tolerance) for outline in outlines])
    in_order: dict[Outline, None] = {}
    for stroke in strokes:
        holders = (outlines[index] for index in sorted(areas.query(stroke.trace, "covered_by"), reverse=True))
        if owner := bounded.get(id(stroke.area)) or next(holders, None):
            owner.strokes.append(stroke)
            in_order[owner] = None
    require(in_order, f"{sketch.source}: has no closed outline to cut")
    Sharing(outlines, sketch).share_labels(sketch.labels)
    parts = [part_of(outline, sketch.tolerance) for outline in in_order]
    ledger.tell_of_losses(sketch, parts, {stroke: ledger.reason_for(stroke) for stroke in strokes})
    return parts


def _strokes(sketch: Sketch, selection: Selection) -> list[Stroke]:
    colours = selection.colours
    pens = {line.pen for line in sketch.lines if colours is None or line.pen.colour in colours}
    if selection.layers is None:
        pens = {pen for pen in pens if not MARK_LAYERS.search(pen.layer)} or pens
    else:
        pens = {pen for pen in pens if pen.layer in selection.layers}
    # Lines were joined whatever their style.
    plain = [line._replace(style="solid") for line in sketch.lines if line.pen in pens]
    styles = {line.pieces[0].entity: line.style for line in sketch.lines}
    cuts = [
        line._replace(style=styles.get(line.pieces[0].entity, "solid"))
        for line in chained(plain, sketch.tolerance)
    ]
    marks = [line for line in sketch.lines if line.pen not in pens]
    return [
        stroke_of(line, number < len(cuts), Role(), sketch.tolerance)
        for number, line in enumerate([*cuts, *marks, *sketch.marks])
    ]


def _outlines(strokes: list[Stroke], sketch: Sketch) -> list[Outline]:
    """Largest first. An area directly inside a part is a hole, and one inside a hole is a part again."""
    shapes = sorted(enclosures_of(strokes, sketch, is_literal=True), key=lambda shape: -shape.area.area)
    tree = shapely.STRtree([shape.area for shape in shapes])
    outlines: dict[Enclosure, Outline] = {}
    counted: set[Enclosure] = set()
    for shape in shapes:
        area = shape.area
        near = (shapes[index] for index in sorted(tree.query(area, "intersects"), reverse=True))
        larger = (other for other in near if other in counted)
        parent = next((own for own in larger if own.area.intersection(area).area > WHOLLY * area.area), None)
        if parent and WHOLLY * parent.area.area <= area.area:
            continue
        counted.add(shape)
        if parent in outlines:
            outlines[parent].openings.append(shape)
        else:
            outlines[shape] = Outline(area, shape.edge, lies_in_hole=parent is not None)
    return list(outlines.values())


def _without_sheet(
    strokes: list[Stroke], selection: Selection, sketch: Sketch
) -> tuple[list[Stroke], list[Outline]]:
    """Release 0.1 took off only the largest outline, and only if a part then lay in a hole."""
    outlines = _outlines(strokes, sketch)
    if selection.layers is None and any(outline.lies_in_hole for outline in outlines):
        edge = outlines[0].edge
        area = outlines[0].area
        is_rectangle = area.area >= (1 - 1e-9) * area.envelope.area and edge.area is area
        if is_rectangle and FIRST_SHEET_NAMES.search(edge.line.pen.layer):
            strokes = [stroke for stroke in strokes if stroke is not edge]
            outlines = _outlines(strokes, sketch)
    return strokes, outlines


def _without_frames(
    strokes: list[Stroke], setting: bool | None, sketch: Sketch
) -> tuple[list[Stroke], list[Outline]]:
    outlines = _outlines(strokes, sketch)
    for _ in range(0 if setting is False else frames.MOST_FRAMES):
        holders = frames.holders_among(outlines)
        found = {own.edge: reason for own in holders if (reason := _frame_reason(own, outlines, sketch))}
        is_last = bool(setting) and not frames.frames_one_more(found, outlines)
        if is_last:
            found = {stroke: "" for own in holders for stroke in frames.edge_strokes(own, strokes)}
        if found:
            strokes = [stroke for stroke in strokes if stroke not in found]
            outlines = _outlines(strokes, sketch)
        if is_last or not found:
            break
    return strokes, outlines


def _frame_reason(outline: Outline, outlines: list[Outline], sketch: Sketch) -> str | None:
    edge = outline.edge
    if edge.area is not outline.area or not frames.is_rectangle(outline.area):
        return None
    inner = [hole.edge for hole in outline.openings if hole.has_own_line]
    if frames.is_background(edge, inner, sketch):
        return frames.BACKGROUND
    layer = edge.line.pen.layer
    stands_apart = all(stroke.line.pen.layer != layer for stroke in inner)
    has_parts_in_holes = any(other.lies_in_hole for other in outlines)
    is_named = (
        (frames.SHEET_NAMES.search(layer) and (stands_apart or has_parts_in_holes))
        or (SHEET_OR_PART_NAMES.search(layer) and has_parts_in_holes and outline is outlines[0])
        or frames.SHEET_NAMES.fullmatch(edge.line.name)
    )
    return "its name" if is_named else None
