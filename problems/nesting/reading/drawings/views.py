"""A drawing may show one sheet several times, as from the front and from both sides."""

from collections import Counter, defaultdict

import shapely

from skerry.problems.common.wording import listing
from skerry.problems.nesting.reading.drawings.enclosures import faces_of
from skerry.problems.nesting.reading.drawings.outlines import Outline
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.strokes import Stroke

SAME_LENGTH = 1.001
"""Copies of a line differ by the rounding of their places."""


def spare_views(
    frames: list[Stroke], outlines: list[Outline], setting: bool | None, sketch: Sketch
) -> set[Outline]:
    """The parts that `problem.views=true` leaves out. Of like sheets, the one with the most lines stays."""
    spare: set[Outline] = set()
    groups = [] if setting is False else _like_sheets(frames, outlines)
    if setting and not groups:
        sketch.warn("no two sheets are drawn round the same parts, so problem.views leaves nothing out")
    for sheets in groups:
        if setting is None:
            sketch.warn(
                f"{len(sheets)} sheets in the drawing hold the same parts, and all are cut: "
                "if they are views of one sheet set problem.views=true, and if not problem.views=false"
            )
            continue
        kept, *others = sorted(sheets, key=lambda sheet: -_lengths(sheet).total())
        for other in others:
            spare.update(other)
            _warn_of_own_lines(other, kept, sketch)
    return spare


def _like_sheets(frames: list[Stroke], outlines: list[Outline]) -> list[list[list[Outline]]]:
    """Groups of several sheets, each as its parts."""
    parts = shapely.STRtree([outline.area.point_on_surface() for outline in outlines])
    contents = {
        tuple(sorted(parts.query(shapely.Polygon(face.exterior), "contains").tolist()))
        for face in faces_of([stroke.trace for stroke in frames])
    }
    groups = defaultdict(list)
    for content in sorted(filter(None, contents)):
        sheet = [outlines[index] for index in content]
        groups[tuple(sorted(map(_measures, sheet)))].append(sheet)
    return [sheets for sheets in groups.values() if len(sheets) > 1]


def _measures(outline: Outline) -> str:
    """They stay the same where a view is turned or mirrored."""
    return f"{outline.area.area:.5g} {outline.area.length:.4g}"


def _lengths(sheet: list[Outline]) -> Counter[str]:
    """By layer. A point or a text counts as 1."""
    lengths = Counter(label.pen.layer for outline in sheet for label in outline.labels)
    for stroke in (stroke for outline in sheet for stroke in outline.strokes):
        lengths[stroke.line.pen.layer] += stroke.trace.length or 1
    return lengths


def _warn_of_own_lines(other: list[Outline], kept: list[Outline], sketch: Sketch) -> None:
    lengths = _lengths(kept)
    if layers := [name for name, length in _lengths(other).items() if length > SAME_LENGTH * lengths[name]]:
        sketch.warn(
            f"a view that is left out has more on layer {listing(layers)} than the one that is cut: "
            "draw every mark in one view"
        )
