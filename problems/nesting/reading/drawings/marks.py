"""Lines that are drawn like marks. They are marks where they lie on a part, and cuts where they do not."""

import shapely

from skerry.problems.common.wording import listing
from skerry.problems.nesting.entities import WIDEST_HAIRLINE_MM
from skerry.problems.nesting.order import WHITE
from skerry.problems.nesting.reading.drawings.outlines import outlines_of
from skerry.problems.nesting.reading.drawings.roles import Work
from skerry.problems.nesting.reading.drawings.selection import Selection
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.strokes import Stroke

ON_A_PART = 0.1
"""The least share of a line that lies on the material."""
BROKEN = ("dashed", "centre")


def set_marks_apart(strokes: list[Stroke], selection: Selection, sketch: Sketch) -> None:
    _set_thick_strokes_apart([stroke for stroke in strokes if stroke.is_cut], selection, sketch)
    cuts = [stroke for stroke in strokes if stroke.is_cut]
    named = {stroke for stroke in cuts if stroke.role.work is not Work.CUT}
    styled = _styled_like_marks(cuts, (*BROKEN, "filled"), selection)
    plain = [stroke for stroke in cuts if stroke not in named and stroke not in styled]
    if not plain or len(plain) == len(cuts):
        return
    on_parts = _on_parts([stroke for stroke in cuts if stroke in named or stroke in styled], plain, sketch)
    layers = dict.fromkeys(stroke.line.pen.layer for stroke in on_parts if stroke in named)
    for stroke in named:
        if stroke.line.pen.layer in layers:
            stroke.make_mark()
    if layers:
        sketch.note(f"these layers are marks, not cuts: {listing(layers)}")
    for stroke in _without_white_holes([stroke for stroke in on_parts if stroke not in named]):
        stroke.make_mark()
        _tell(stroke, sketch)


def _set_thick_strokes_apart(cuts: list[Stroke], selection: Selection, sketch: Sketch) -> None:
    """Many machines ignore widths, so one is a mark only in another colour than its part's hairlines."""
    thick = _styled_like_marks(cuts, ("thick",), selection)
    if not thick:
        return
    hairlines = [
        stroke
        for stroke in cuts
        if stroke.line.style == "solid"
        and stroke.role.work is Work.CUT
        and stroke.line.pieces[0].entity.stroke_mm <= WIDEST_HAIRLINE_MM
    ]
    hairline_colours = {stroke.line.pen.colour for stroke in hairlines}
    candidates = [stroke for stroke in cuts if stroke in thick and stroke.role.work is Work.CUT]
    suspects = [stroke for stroke in candidates if stroke.line.pen.colour not in hairline_colours]
    in_hairlines = _on_parts(suspects, hairlines, sketch)
    # The other thick strokes are cuts, which may show that a hairline is a hole, with a part in it.
    plain = set(candidates).difference(in_hairlines).union(hairlines)
    for stroke in _on_parts(in_hairlines, [stroke for stroke in cuts if stroke in plain], sketch):
        stroke.make_mark()
        _tell(stroke, sketch)


def _styled_like_marks(cuts: list[Stroke], styles: tuple[str, ...], selection: Selection) -> set[Stroke]:
    """A layer or colour that the user chose, and that has no plain lines, is meant to be cut."""
    styled = {stroke for stroke in cuts if stroke.line.style in styles}
    plain_pens = {stroke.line.pen for stroke in cuts if stroke not in styled}
    if selection.layers is not None:
        layers = {pen.layer for pen in plain_pens}
        styled = {stroke for stroke in styled if stroke.line.pen.layer in layers}
    if selection.colours is not None:
        colours = {pen.colour for pen in plain_pens}
        styled = {stroke for stroke in styled if stroke.line.pen.colour in colours}
    return styled


def _on_parts(suspects: list[Stroke], plain: list[Stroke], sketch: Sketch) -> list[Stroke]:
    """One that only shares an edge with a part is not on it."""
    if not suspects:
        return []
    with sketch.silenced():
        materials = [outline.material for outline in outlines_of(plain, sketch)]
    traces = shapely.STRtree([stroke.trace for stroke in suspects])
    found = set()
    for material in materials:
        covered = set(traces.query(material.buffer(2 * sketch.tolerance), "covers").tolist())
        core = material.buffer(-2 * sketch.tolerance)
        for index in set(traces.query(core, "intersects").tolist()) - covered:
            trace = suspects[index].trace
            if trace.intersection(core).length > ON_A_PART * trace.length:
                found.add(index)
        found |= covered
    return [suspects[index] for index in sorted(found)]


def _without_white_holes(strokes: list[Stroke]) -> list[Stroke]:
    """White shows a hole, unless it lies on an area to engrave."""
    filled = [stroke for stroke in strokes if stroke.line.style == "filled" and len(stroke.flat) > 3]
    white = {stroke for stroke in filled if stroke.line.pen.colour == WHITE}
    dark = shapely.STRtree([shapely.Polygon(stroke.trace) for stroke in filled if stroke not in white])
    holes = {stroke for stroke in white if not len(dark.query(stroke.trace.interpolate(0), "intersects"))}
    return [stroke for stroke in strokes if stroke not in holes]


def _tell(stroke: Stroke, sketch: Sketch) -> None:
    if stroke.line.style == "filled":
        sketch.warn(
            "filled shapes on parts are taken as engraving: name the colours to cut in problem.colours, "
            "or set problem.frame=true if they are parts on a sheet"
        )
    elif stroke.line.closed and stroke.line.style == "thick":
        sketch.warn(
            "shapes with a thick stroke inside hairline outlines of another colour are taken as engraving: "
            "name the colours to cut in problem.colours, "
            "or set problem.frame=true if they are parts on a sheet"
        )
    elif stroke.line.closed:
        sketch.warn(
            "dashed shapes on parts are taken as marks, not holes. They keep their line type: "
            "check that the machine does not cut them through"
        )
