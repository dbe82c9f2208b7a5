"""A drawing's lines, joined and flattened, each with what it is for."""

from dataclasses import dataclass

import numpy as np
import shapely

from skerry.islands.support.errors import require
from skerry.problems.nesting.curves import BULGE, flattened
from skerry.problems.nesting.order import MOST_POINTS, Line, Region
from skerry.problems.nesting.reading.drawings.chaining import chained
from skerry.problems.nesting.reading.drawings.roles import Role, Work
from skerry.problems.nesting.reading.drawings.selection import Selection
from skerry.problems.nesting.reading.drawings.sketch import Sketch


@dataclass(eq=False)
class Stroke:
    line: Line
    flat: np.ndarray
    is_cut: bool
    trace: shapely.LineString | shapely.Point
    role: Role
    area: Region | None = None
    """What it encloses, if it is a closed cut."""
    is_repeat: bool = False

    @property
    def is_guide(self) -> bool:
        """Sheet metal programs draw a bend as a centre line, so a layer's name comes first."""
        return self.role.work is Work.GUIDE or (self.line.style == "centre" and self.role.work is Work.CUT)

    def make_mark(self) -> None:
        self.is_cut = False
        self.area = None


def stroke_of(line: Line, is_cut: bool, role: Role, tolerance: float) -> Stroke:
    flat = flattened(line.path, tolerance)
    if line.style == "point":
        return Stroke(line, flat, is_cut, shapely.Point(flat[0, :BULGE]), role)
    return Stroke(line, flat, is_cut, shapely.LineString(flat[:, :BULGE]), role)


def shape_of(stroke: Stroke) -> shapely.Geometry:
    """A closed line stands for what it encloses."""
    if not stroke.line.closed or len(stroke.flat) < 4:
        return stroke.trace
    area = shapely.make_valid(shapely.Polygon(stroke.trace), method="structure", keep_collapsed=False)
    return area if area.area else stroke.trace


def strokes_of(sketch: Sketch, selection: Selection, widest_gap: float) -> list[Stroke]:
    """The cuts come first, with gaps up to that width closed."""
    pens = selection.cutting_pens(sketch)
    cuts = chained([line for line in sketch.lines if line.pen in pens], widest_gap)
    marks = chained([line for line in sketch.lines if line.pen not in pens], sketch.tolerance, are_cuts=False)
    strokes = []
    points = 0
    for number, line in enumerate([*cuts, *marks, *sketch.marks]):
        role = selection.role(line.pen, sketch)
        if role.depth is None:
            role = role._replace(depth=line.pieces[0].entity.depth)
        strokes.append(stroke_of(line, number < len(cuts), role, sketch.tolerance))
        points += len(strokes[-1].flat)
        require(
            points <= MOST_POINTS, f"{sketch.source}: over {MOST_POINTS:,} points: raise problem.tolerance"
        )
    return strokes
