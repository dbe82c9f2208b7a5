"""Sorts a drawing's lines into parts, each with its holes, marks and labels."""

from dataclasses import replace

import shapely

from skerry.islands.support.errors import InputError, require
from skerry.problems.nesting.curves import curve_bands
from skerry.problems.nesting.order import Part
from skerry.problems.nesting.reading.drawings import ledger
from skerry.problems.nesting.reading.drawings.enclosures import is_narrow
from skerry.problems.nesting.reading.drawings.frames import (
    take_off_frames,
    warn_of_inner_frames,
    warn_of_sheets,
)
from skerry.problems.nesting.reading.drawings.gaps import Gap, widest_gap
from skerry.problems.nesting.reading.drawings.holes import doubts_of_holes
from skerry.problems.nesting.reading.drawings.marks import set_marks_apart
from skerry.problems.nesting.reading.drawings.occupied import occupied_holes, room_in
from skerry.problems.nesting.reading.drawings.outlines import Outline, outlines_of
from skerry.problems.nesting.reading.drawings.roles import Side
from skerry.problems.nesting.reading.drawings.selection import Selection
from skerry.problems.nesting.reading.drawings.sharing import Sharing, room_for
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.strokes import Stroke, strokes_of
from skerry.problems.nesting.reading.drawings.views import spare_views

GAP_REMEDY = "close it, or raise problem.tolerance"


def assemble(sketch: Sketch, selection: Selection, is_whole_order: bool) -> list[Part]:
    """Parts come in the order of their first lines, and are named where the drawing names them."""
    remarks = dict(sketch.remarks)
    strokes, frames, outlines = _sorted_lines(sketch, selection, sketch.tolerance)
    gap = _gap_outside(strokes, outlines, sketch)
    if gap and gap.width <= sketch.kerf_gap:
        sketch.remarks = remarks
        sketch.note(f"gaps of up to {sketch.kerf_gap:.3g} {sketch.units} are closed")
        strokes, frames, outlines = _sorted_lines(sketch, selection, sketch.kerf_gap)
        gap = _gap_outside(strokes, outlines, sketch)
    if gap:
        raise InputError(f"{sketch.source}: the outline {gap.described(sketch.units)}: {GAP_REMEDY}")
    sharing = Sharing(outlines, sketch)
    outside = sharing.share_lines([stroke for stroke in strokes if not stroke.is_repeat])
    sharing.share_labels(sketch.labels)
    in_order = _in_order(outlines, strokes, sketch)
    require(
        in_order, f"{sketch.source}: has no closed outline to cut. Close the lines, or set problem.layers"
    )
    if selection.frame is None:
        warn_of_sheets(outlines, is_whole_order, sketch)
    elif selection.frame and selection.layers is None and selection.colours is None:
        warn_of_inner_frames(outlines, frames, sketch)
    # With problem.layers or problem.colours, a sheet's edge is no cut, and so was not taken off as a frame.
    uncut_edges = [stroke for stroke in outside if selection.views and not stroke.is_cut]
    spare = spare_views([*frames, *uncut_edges], outlines, selection.views, sketch)
    in_order = [outline for outline in in_order if outline not in spare]
    least_part = min(outline.material.area for outline in outlines) if is_whole_order else 0.0
    parts = []
    for outline in in_order:
        _warn_of_marks(outline, sketch)
        parts.append(_with_holes_weighed(outline, selection, least_part, sketch))
    reasons = {stroke: ledger.reason_for(stroke) for stroke in outside}
    reasons |= dict.fromkeys(frames, ledger.BORDER) | dict.fromkeys(sharing.divided, ledger.DIVIDED)
    reasons |= {stroke: ledger.VIEW for outline in spare for stroke in outline.strokes}
    ledger.tell_of_losses(sketch, parts, reasons)
    return parts


def _sorted_lines(
    sketch: Sketch, selection: Selection, reach: float
) -> tuple[list[Stroke], list[Stroke], list[Outline]]:
    """The strokes, the frames that were taken off them, and what the cuts enclose."""
    strokes, frames = take_off_frames(strokes_of(sketch, selection, reach), selection.frame, sketch)
    if not selection.is_stock:
        set_marks_apart(strokes, selection, sketch)
    return strokes, frames, outlines_of(strokes, sketch, finds_marks=not selection.is_stock)


def _gap_outside(strokes: list[Stroke], outlines: list[Outline], sketch: Sketch) -> Gap | None:
    open_cuts = [stroke for stroke in strokes if stroke.is_cut and not stroke.line.closed]
    if not open_cuts:
        return None
    areas = [outline.area.buffer(2 * sketch.tolerance) for outline in outlines]
    traces = shapely.STRtree([stroke.trace for stroke in open_cuts])
    inside = {index for area in areas for index in traces.query(area, "covers").tolist()}
    return widest_gap([stroke for index, stroke in enumerate(open_cuts) if index not in inside])


def _in_order(outlines: list[Outline], strokes: list[Stroke], sketch: Sketch) -> list[Outline]:
    """Without the specks that another part's line encloses where it loops."""
    numbers = {stroke: number for number, stroke in enumerate(strokes)}
    cut_free = []
    for outline in outlines:
        if any(stroke.is_cut for stroke in outline.strokes):
            cut_free.append(outline)
        elif not is_narrow(outline.area, sketch):
            x, y = outline.area.point_on_surface().coords[0]
            raise InputError(
                f"{sketch.source}: lines run on past the outline round ({x:.6g}, {y:.6g}): trim them"
            )
    return sorted(
        cut_free, key=lambda outline: min(numbers.get(own, len(numbers)) for own in outline.strokes)
    )


def _warn_of_marks(outline: Outline, sketch: Sketch) -> None:
    if gap := widest_gap([stroke for stroke in outline.strokes if stroke not in outline.overhanging]):
        sketch.warn(f"a hole {gap.described(sketch.units)}, so it counts as material: {GAP_REMEDY}")
    if any(stroke.is_cut and stroke.role.side is Side.UNSTATED for stroke in outline.overhanging):
        sketch.warn(
            "open cuts that leave a part's material stay with it, and get room: "
            "delete any that are only guides"
        )


def _with_holes_weighed(outline: Outline, selection: Selection, least_part: float, sketch: Sketch) -> Part:
    """A mark that is taken as a hole would have other parts nested in it."""
    part = part_of(outline, sketch.tolerance)
    occupied = [] if selection.is_stock else occupied_holes(outline, selection, sketch)
    for doubt in doubts_of_holes(outline, occupied, selection, least_part, sketch):
        sketch.warn(doubt)
    rooms = [room_in(hole, outline, sketch.tolerance) for hole in occupied]
    if any(room.area >= least_part for room in rooms):
        sketch.note("no part is laid in a hole that has a point, text, centre line or pocket over it")
    return replace(part, overhangs=(*part.overhangs, *rooms))


def part_of(outline: Outline, tolerance: float) -> Part:
    overhanging = set(outline.overhanging)
    cuts = [stroke for stroke in outline.strokes if stroke.is_cut and stroke not in overhanging]
    bands = [band for stroke in cuts for band in curve_bands(stroke.flat)]
    region = shapely.union_all([outline.material, *bands]) if bands else outline.material
    # Inner lines come first, because a part that has been cut free can shift.
    strokes = sorted(
        outline.strokes,
        key=lambda stroke: (stroke.is_cut, stroke.area is outline.area, stroke.trace.envelope.area),
    )
    lines = tuple(stroke.line._replace(is_cut=stroke.is_cut) for stroke in strokes)
    rooms = tuple(room for stroke in outline.overhanging for room in room_for(stroke, tolerance))
    return Part(lines[-1].name, region, lines=lines, labels=tuple(outline.labels), overhangs=rooms)
