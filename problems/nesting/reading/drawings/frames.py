"""Outlines that may be no part: a page's background, or a sheet drawn round the parts."""

import re

import numpy as np
import shapely

from skerry.problems.nesting.order import WHITE, Region
from skerry.problems.nesting.reading.drawings.enclosures import faces_of
from skerry.problems.nesting.reading.drawings.likeness import is_round, is_screw_hole
from skerry.problems.nesting.reading.drawings.outlines import Outline, outlines_of
from skerry.problems.nesting.reading.drawings.roles import Side, Work
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.strokes import Stroke

SHEET_NAMES = re.compile(r"sheet|stock|border|background|artboard|work.?area", re.IGNORECASE)
SHEET_OR_PART_NAMES = re.compile(r"plate|frame|(?<![a-z])board", re.IGNORECASE)
BOARD = re.compile(r"^[\W\d_]*board", re.IGNORECASE)
DRILLED_SHARE = 0.15
"""Round holes that take less of a rectangle than this are plainly holes."""
MOST_FRAMES = 3
"""Round one another, such as a background, a page's border and a sheet."""
BACKGROUND = "assumed that the filled rectangle behind the parts is a background"
SHEET_REMEDY = "if it is a sheet's edge set problem.frame=true, and if it is a part problem.frame=false"


def take_off_frames(
    strokes: list[Stroke], setting: bool | None, sketch: Sketch
) -> tuple[list[Stroke], list[Stroke]]:
    """The other strokes, and the frames.

    `problem.frame=true` takes off the outermost edges, behind which there may be a background.
    """
    taken: list[Stroke] = []
    for _ in range(0 if setting is False else MOST_FRAMES):
        with sketch.silenced():
            outlines = outlines_of(strokes, sketch)
        frames = _evident_frames(outlines, strokes, sketch)
        is_last = bool(setting) and not frames_one_more(frames, outlines)
        if is_last:
            frames |= dict.fromkeys(_outer_edges(outlines, strokes), "")
        elif not setting:
            for reason in frames.values():
                sketch.warn(f"{reason}; if it is a part, set problem.frame=false")
        taken += frames
        strokes = [stroke for stroke in strokes if stroke not in frames]
        if is_last or not frames:
            break
    return strokes, taken


def frames_one_more(frames: dict[Stroke, str], outlines: list[Outline]) -> bool:
    """Whether the frame is a background that holds a single shape, which is then the sheet."""
    return list(frames.values()) == [BACKGROUND] and len(outlines[0].holes) == 1 and len(outlines) > 1


def holders_among(outlines: list[Outline]) -> list[Outline]:
    return [outline for outline in outlines if outline.openings and not outline.lies_in_hole]


def _outer_edges(outlines: list[Outline], strokes: list[Stroke]) -> list[Stroke]:
    """The lines of each outermost outline that holds other shapes, unless a guide is the frame round it."""
    guides = [stroke.trace for stroke in strokes if stroke.role.work is Work.GUIDE and not stroke.is_cut]
    borders = shapely.STRtree([shapely.Polygon(face.exterior) for face in faces_of(guides)])
    return [
        stroke
        for outline in holders_among(outlines)
        if not _is_named_a_part(outline)
        and (_is_like_sheet(outline, len(outlines) == 1) or not len(borders.query(outline.area, "within")))
        for stroke in edge_strokes(outline, strokes)
    ]


def _is_named_a_part(outline: Outline) -> bool:
    """Its own line is named as an outside cut, and those in it are not."""
    sides = {hole.edge.role.side for hole in outline.openings}
    return outline.edge.role.side is Side.OUTSIDE and Side.OUTSIDE not in sides


def _evident_frames(outlines: list[Outline], strokes: list[Stroke], sketch: Sketch) -> dict[Stroke, str]:
    """Rectangles whose paint or name says that they are no parts, each with that reason."""
    has_parts_in_holes = any(outline.lies_in_hole for outline in outlines)
    reasons = {}
    for outline in holders_among(outlines):
        if is_rectangle(outline.area):
            reason = _reason(outline, has_parts_in_holes, outline is outlines[0], sketch)
            if reason:
                reasons[outline] = reason
    # An empty sheet beside those that hold parts is a sheet too.
    sheets = {
        (outline.edge.line.pen, *_rounded_sides(outline)): reason for outline, reason in reasons.items()
    }
    layers = {
        outline.edge.line.pen.layer: reason for outline, reason in reasons.items() if _holds_parts(outline)
    }
    for outline in outlines:
        if outline.lies_in_hole or outline in reasons or not is_rectangle(outline.area):
            continue
        pen = outline.edge.line.pen
        if pen.layer in layers and (_has_sheet_name(pen.layer) or (pen, *_rounded_sides(outline)) in sheets):
            reasons[outline] = layers[pen.layer]
        elif layers and SHEET_NAMES.search(pen.layer):
            reasons[outline] = f"assumed that layer {pen.layer} is a sheet's edge"
    return {
        stroke: reason for outline, reason in reasons.items() for stroke in edge_strokes(outline, strokes)
    }


def _reason(outline: Outline, has_parts_in_holes: bool, is_largest: bool, sketch: Sketch) -> str | None:
    edge = outline.edge
    inner = [hole.edge for hole in outline.openings]
    layer = edge.line.pen.layer
    stands_apart = all(stroke.line.pen.layer != layer for stroke in inner)
    may_hold_parts = stands_apart and all(stroke.role.side is not Side.INSIDE for stroke in inner)
    is_no_part = edge.role.work is Work.GUIDE or BOARD.search(layer)
    if is_background(edge, inner, sketch):
        return BACKGROUND
    if (
        _holds_parts(outline)
        or (is_no_part and may_hold_parts and _is_like_sheet(outline, True))
        or (SHEET_NAMES.search(layer) and (stands_apart or has_parts_in_holes))
        or (SHEET_OR_PART_NAMES.search(layer) and has_parts_in_holes and is_largest)
    ):
        return f"assumed that layer {layer} is a sheet's edge"
    if SHEET_NAMES.fullmatch(edge.line.name):
        return f"assumed that the rectangle named {edge.line.name} is a sheet's edge"
    is_broken = edge.line.style in ("dashed", "centre")
    holds_unbroken = all(stroke.line.style in ("solid", "thick") for stroke in inner)
    if is_broken and holds_unbroken and _is_like_sheet(outline, True):
        return "assumed that the dashed rectangle round the parts is a sheet's edge"
    return None


def _holds_parts(outline: Outline) -> bool:
    """Shapes in it are named as outside cuts, and it is not."""
    sides = {hole.edge.role.side for hole in outline.openings}
    return Side.OUTSIDE in sides and outline.edge.role.side is not Side.OUTSIDE


def _has_sheet_name(layer: str) -> bool:
    return bool(SHEET_NAMES.search(layer) or SHEET_OR_PART_NAMES.search(layer))


def _rounded_sides(outline: Outline) -> list[float]:
    return sorted(float(f"{side:.4g}") for side in _sides(outline.area))


def edge_strokes(outline: Outline, strokes: list[Stroke]) -> list[Stroke]:
    if outline.edge.area is outline.area:
        return [outline.edge]
    band = outline.area.boundary.buffer(1e-9 * outline.area.length)
    return [
        stroke
        for stroke in strokes
        if stroke.is_cut and stroke.trace.intersection(band).length > 0.5 * stroke.trace.length
    ]


def is_background(edge: Stroke, inner: list[Stroke], sketch: Sketch) -> bool:
    """A filled part has white holes, and a cut one has a stroke."""
    if edge.line.style != "filled":
        return False
    if edge.line.pen.colour == WHITE:
        return any(stroke.line.pen.colour != WHITE for stroke in inner)
    shows_parts = any(
        stroke.line.style != "filled" or stroke.line.pen.colour not in (WHITE, edge.line.pen.colour)
        for stroke in inner
    )
    return shows_parts and sketch.covers_page(_sides(edge.trace.envelope))


def warn_of_sheets(outlines: list[Outline], is_whole_order: bool, sketch: Sketch) -> None:
    """A sheet with parts on it looks just like a part with holes, so likely ones are pointed out."""
    outermost = [outline for outline in outlines if not outline.lies_in_hole]
    in_holes = shapely.STRtree([outline.area for outline in outlines if outline.lies_in_hole])
    is_alone = len(outermost) == 1
    for outline in holders_among(outlines):
        count = len(outline.holes)
        sides = {hole.edge.role.side for hole in outline.openings}
        if outline.edge.role.side is Side.OUTSIDE or sides == {Side.INSIDE}:
            continue
        holds_parts = len(in_holes.query(outline.area, "contains")) > 0
        has_screw_holes = _is_drilled(outline) and all(
            is_screw_hole(hole, sketch) for hole in outline.openings
        )
        if has_screw_holes and not holds_parts:
            continue
        is_like_sheet = _is_like_sheet(outline, is_alone)
        if is_like_sheet or (is_alone and is_whole_order) or holds_parts:
            length, width = _sides(outline.area)
            holes = "the shape in it as a hole" if count == 1 else f"the {count} shapes in it as holes"
            sketch.warn(
                f"the outline of {length:.6g} × {width:.6g} {sketch.units} is taken as a part, "
                f"with {holes}: {SHEET_REMEDY}"
            )
            return


def warn_of_inner_frames(outlines: list[Outline], frames: list[Stroke], sketch: Sketch) -> None:
    """`problem.frame=true` takes off one edge, and a sheet may have a margin drawn inside that."""
    for outline in holders_among(outlines) if frames else ():
        pens = {hole.edge.line.pen for hole in outline.openings if hole.edge.role.side is not Side.INSIDE}
        is_apart = pens and outline.edge.line.pen not in pens and not _is_named_a_part(outline)
        if is_apart and _is_like_sheet(outline, False):
            sketch.warn(
                f"the rectangle on layer {outline.edge.line.pen.layer} is taken as a part with holes: "
                "if it is another border, unset problem.frame, "
                "and name what to cut in problem.layers or problem.colours"
            )


def _is_like_sheet(outline: Outline, is_alone: bool) -> bool:
    return is_rectangle(outline.area) and not _is_drilled(outline) and (is_alone or len(outline.holes) > 1)


def _is_drilled(outline: Outline) -> bool:
    share = sum(hole.area for hole in outline.holes) / outline.area.area
    return share < DRILLED_SHARE and all(map(is_round, outline.holes))


def _sides(area: Region) -> np.ndarray:
    return np.ptp(np.reshape(area.bounds, (2, 2)), axis=0)


def is_rectangle(area: Region) -> bool:
    """Its corners may be a little rounded."""
    return area.area >= 0.995 * area.envelope.area
