"""Compares the parts with the drawing, layer by layer, and tells of every line that no part has."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from skerry.problems.common.wording import counted
from skerry.problems.nesting.curves import length_of
from skerry.problems.nesting.entities import Piece
from skerry.problems.nesting.order import Line, Part
from skerry.problems.nesting.reading.drawings.frames import SHEET_NAMES
from skerry.problems.nesting.reading.drawings.roles import Work
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.strokes import Stroke

MOST_LAYERS_TOLD = 6


class Reason(NamedTuple):
    what: str
    remedy: str = ""
    """Without one, it is only noted."""


BORDER = Reason("borders and guides are left out")
VIEW = Reason("other views of a sheet are left out")
OPEN_CUT = Reason("open lines that lie in no part are left out", "if they are an outline, close it")
STRAY_HOLE = Reason(
    "holes that lie in no part are left out", "if they are parts, put them on the outlines' layer"
)
STRAY_MARK = Reason(
    "marks that lie in no part are left out", "if they are parts, set problem.layers or problem.colours"
)
STRAY_FILL = Reason("points and fills that lie in no part are left out", "if a fill is a part, outline it")
CENTRE_LINE = Reason(
    "centre lines that leave their parts are left out", "to keep one, give it another line type"
)
DIVIDED = Reason(
    "marks that run far beyond a part are trimmed to the parts that they cross", "check them in the exports"
)
REPEAT = Reason(
    "lines that are drawn twice are exported once", "for a second pass, use another layer or colour"
)


def reason_for(stroke: Stroke) -> Reason:
    """Why a stroke that lies in no part may be there."""
    if stroke.role.work is Work.GUIDE or (not stroke.is_cut and SHEET_NAMES.search(stroke.line.pen.layer)):
        return BORDER
    if stroke.is_guide:
        return CENTRE_LINE
    if not stroke.is_cut and stroke.line.style in ("point", "filled"):
        return STRAY_FILL
    if not stroke.is_cut:
        return STRAY_MARK
    return STRAY_HOLE if stroke.line.closed else OPEN_CUT


def tell_of_losses(sketch: Sketch, parts: list[Part], reasons: dict[Stroke, Reason]) -> None:
    """It starts from what was drawn, so no step between can lose a line untold."""
    kept = {id(piece) for part in parts for line in part.lines for piece in line.pieces}
    by_piece = {id(piece): reason for stroke, reason in reasons.items() for piece in stroke.line.pieces}
    lost: dict[Reason, list[Line]] = defaultdict(list)
    drawn = [*sketch.lines, *sketch.marks]
    for line in drawn:
        piece: Piece = line.pieces[0]
        if id(piece) not in kept and (line.style == "point" or length_of(line.path) > sketch.tolerance):
            lost[by_piece.get(id(piece), REPEAT)].append(line)
    totals = _lengths(drawn) if lost else {}
    for reason, lines in lost.items():
        text = f"{reason.what} ({_amounts(lines, totals, sketch.units)})"
        if reason.remedy:
            sketch.warn(f"{text}: {reason.remedy}")
        else:
            sketch.note(text)


def _lengths(lines: Iterable[Line]) -> dict[str, float]:
    lengths: dict[str, float] = defaultdict(float)
    for line in lines:
        lengths[line.pen.layer] += length_of(line.path)
    return lengths


def _amounts(lost: list[Line], totals: dict[str, float], units: str) -> str:
    points = Counter(line.pen.layer for line in lost if line.style == "point")
    told = []
    for layer, length in _lengths(lost).items():
        amounts = [f"{_figure(length)} of {_figure(totals[layer])} {units}"] if length else []
        if points[layer]:
            amounts.append(counted(points[layer], "point"))
        told.append(f"{' and '.join(amounts)} on layer {layer}")
    if len(told) > MOST_LAYERS_TOLD:
        told[MOST_LAYERS_TOLD:] = [f"more on {counted(len(told) - MOST_LAYERS_TOLD, 'other layer')}"]
    return ", ".join(told)


def _figure(length: float) -> str:
    return f"{length:,.0f}" if length >= 100 else f"{length:.3g}"
