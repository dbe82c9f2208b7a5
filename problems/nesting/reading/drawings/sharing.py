"""Gives each line and label to the part that it belongs to."""

import re

import numpy as np
import shapely

from skerry.problems.nesting.curves import straight_path
from skerry.problems.nesting.entities import Piece
from skerry.problems.nesting.order import Label, Region
from skerry.problems.nesting.reading.drawings.outlines import Outline
from skerry.problems.nesting.reading.drawings.roles import Work
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.strokes import Stroke, shape_of, stroke_of

MINOR_SHARE = 0.2
"""A mark belongs to a second part too if that has this much of what the first has."""
NEAR_SHARE = 0.25
"""Of a part's size: how far from it a line that only touches it may reach."""
CUTTER_MM = 25
"""How far from a part the line of a recess in its edge may lie."""
LETTER_WIDTH = 0.5
"""Of a text's height."""
ENGRAVED = re.compile("engrav|(?<![a-z])etch", re.IGNORECASE)
"""Text on other layers may be a title or a note."""


class Sharing:
    def __init__(self, outlines: list[Outline], sketch: Sketch) -> None:
        self._outlines = outlines
        self._sketch = sketch
        self._reach = 2 * sketch.tolerance
        self._materials = shapely.STRtree([outline.material.buffer(self._reach) for outline in outlines])
        self._areas = shapely.STRtree([outline.area.buffer(self._reach) for outline in outlines])
        self.divided: list[Stroke] = []
        """Marks that were cut up between parts."""

    def share_lines(self, strokes: list[Stroke]) -> list[Stroke]:
        """Returns those that belong to no part."""
        bounded = {id(area): outline for outline in self._outlines for area in (outline.area, *outline.holes)}
        on_material = self._covering(self._materials, strokes)
        in_holes = self._covering(self._areas, strokes)
        outside: list[Stroke] = []
        for stroke in strokes:
            if outline := bounded.get(id(stroke.area)) or on_material.get(stroke):
                outline.strokes.append(stroke)
            elif stroke.is_guide or stroke.line.style == "point":
                # They get no room beyond their part, so they may not reach on to another.
                (in_holes[stroke].strokes if stroke in in_holes else outside).append(stroke)
            elif not self._share_crossing(stroke, in_holes.get(stroke)):
                outside.append(stroke)
        return self._share_branches(outside)

    def share_labels(self, labels: list[Label]) -> None:
        for label in labels:
            spots = shapely.Point(label.x, label.y), _middle_of(label)
            found = [self._areas.query(spot, "covered_by") for spot in spots]
            if holders := [max(indices) for indices in found if len(indices)]:
                # The outlines come largest first.
                self._outlines[holders[0]].labels.append(label)
            elif ENGRAVED.search(label.pen.layer):
                self._sketch.warn(
                    f"text on layer {label.pen.layer} that lies in no part is left out: move it on to one"
                )
            else:
                self._sketch.note("text outside the parts is left out")

    def _covering(self, regions: shapely.STRtree, strokes: list[Stroke]) -> dict[Stroke, Outline]:
        """The smallest part for each stroke that has one."""
        pairs = shapely.STRtree([stroke.trace for stroke in strokes]).query(regions.geometries, "covers")
        return {strokes[stroke]: self._outlines[outline] for outline, stroke in sorted(pairs.T.tolist())}

    def _share_crossing(self, stroke: Stroke, round_it: Outline | None) -> bool:
        shape = shape_of(stroke)
        found = sorted(self._materials.query(shape, "intersects"))
        near = [self._outlines[index] for index in found]
        if shape.area:
            shares = {own: shape.intersection(own.material).area for own in near}
            least = self._reach**2
        else:
            # A line may run along the very edge.
            lengths = shapely.length(shapely.intersection(shape, self._materials.geometries[found]))
            shares = dict(zip(near, lengths.tolist(), strict=True))
            least = 2 * self._reach
        most = max(shares.values(), default=0.0)
        owners = [outline for outline, share in shares.items() if share > max(least, MINOR_SHARE * most)]
        surrounds = bool(shape.area) and any(shape.buffer(self._reach).covers(own.area) for own in owners)
        if owners and not surrounds:
            if len(owners) == 1 and _reach_beyond(stroke, owners[0]) <= 1:
                self._overhang(stroke, owners[0])
            elif stroke.is_cut:
                return False
            else:
                self._divide(stroke, shape, owners)
            return True
        # A line round a part is a border, unless it is named as work.
        if stroke.role.work is Work.RECESS or (surrounds and stroke.role.work is Work.MARK):
            owner = self._beside(stroke) or round_it
        elif surrounds:
            owner = round_it
        else:
            owner = round_it or next((own for own in near if _reach_beyond(stroke, own) <= NEAR_SHARE), None)
        if owner:
            self._overhang(stroke, owner)
        return owner is not None

    def _beside(self, stroke: Stroke) -> Outline | None:
        """The part along which it runs, as the path of a cutter that chamfers its edge does."""
        reach = self._sketch.millimetres(CUTTER_MM)
        spots = shapely.line_interpolate_point(stroke.trace, np.linspace(0, 1, 33), normalized=True)
        near = [
            self._outlines[index] for index in sorted(self._materials.query(stroke.trace, "dwithin", reach))
        ]
        distances = {own: shapely.distance(spots, own.material).mean() for own in near}
        nearest = min(near, key=distances.__getitem__, default=None)
        return nearest if nearest and distances[nearest] <= reach else None

    def _overhang(self, stroke: Stroke, owner: Outline) -> None:
        owner.strokes.append(stroke)
        owner.overhanging.append(stroke)

    def _divide(self, stroke: Stroke, shape: shapely.Geometry, owners: list[Outline]) -> None:
        self.divided.append(stroke)
        for owner in owners:
            entity = stroke.line.pieces[0].entity.redrawn()
            share = shape.intersection(owner.area.buffer(self._reach / 2, join_style="mitre"))
            if shape.area:
                lines = shapely.get_rings(shapely.get_parts(share))
            else:
                lines = shapely.get_parts(shapely.line_merge(share))
            for path in (straight_path(line.coords) for line in lines):
                line = stroke.line._replace(path=path, pieces=(Piece(entity, path),))
                piece = stroke_of(line, False, stroke.role, self._sketch.tolerance)
                owner.strokes.append(piece)
                if not owner.material.buffer(self._reach).covers(piece.trace):
                    owner.overhanging.append(piece)

    def _share_branches(self, outside: list[Stroke]) -> list[Stroke]:
        """A line that goes on from an overhanging one of its pen goes with it."""
        traces = shapely.STRtree([stroke.trace for stroke in outside])
        left = dict(enumerate(outside))
        for outline in self._outlines:
            # The list grows as it is walked.
            for stroke in outline.overhanging:
                for index in traces.query(stroke.trace, "dwithin", self._sketch.tolerance).tolist():
                    branch = left.get(index)
                    if branch is None or branch.line.pen != stroke.line.pen or branch.is_guide:
                        continue
                    if not branch.line.closed and _reach_beyond(branch, outline) <= NEAR_SHARE:
                        self._overhang(left.pop(index), outline)
        return list(left.values())


def room_for(stroke: Stroke, tolerance: float) -> list[Region]:
    """It covers the curves that the stroke stands for."""
    shape = shape_of(stroke)
    stray = stroke.flat[:, -1].max()
    if not shape.area:
        return [
            shape.buffer(max(stray, tolerance / 2), cap_style="square", join_style="mitre", mitre_limit=2)
        ]
    room = shape.buffer(1.02 * stray, join_style="mitre", mitre_limit=2) if stray else shape
    return list(shapely.get_parts(room))


def _reach_beyond(stroke: Stroke, outline: Outline) -> float:
    """As a share of the part's size."""
    box = np.array(outline.area.bounds)
    beyond = (np.array(stroke.trace.bounds) - box) * [-1, -1, 1, 1]
    return float(beyond.max() / np.hypot(*(box[2:] - box[:2])))


def _middle_of(label: Label) -> shapely.Point:
    """Roughly, since the font is not known."""
    half = LETTER_WIDTH * len(label.text) / 2
    along = {"start": half, "middle": 0.0, "end": -half}[label.anchor]
    along *= -1 if label.is_mirrored else 1
    step = label.height * complex(along, 0.35) * np.exp(1j * np.radians(label.angle))
    return shapely.Point(label.x + step.real, label.y + step.imag)
