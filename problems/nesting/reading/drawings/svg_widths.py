"""Hairlines and thick strokes. Many lasers cut the first, and engrave the second."""

import math

from skerry.problems.nesting.entities import WIDEST_HAIRLINE_MM, Entity, SvgOriginal
from skerry.problems.nesting.reading.drawings.sketch import Sketch
from skerry.problems.nesting.reading.drawings.svg_elements import length_in

THINNEST_ENGRAVING_MM = 0.17
"""Half a point."""


def weigh_strokes(sketch: Sketch) -> None:
    """In a drawing with hairlines, a stroke's width says what the machine is to do with it."""
    entities = dict.fromkeys(line.pieces[0].entity for line in sketch.lines)
    stroked = [entity for entity in entities if entity.is_stroked]
    for entity in stroked:
        entity.stroke_mm = _width(entity) / sketch.millimetres(1)
    if all(entity.stroke_mm > WIDEST_HAIRLINE_MM for entity in stroked):
        return
    for entity in stroked:
        entity.is_weighted = True
    for number, line in enumerate(sketch.lines):
        if line.style == "solid" and line.pieces[0].entity.stroke_mm >= THINNEST_ENGRAVING_MM:
            sketch.lines[number] = line._replace(style="thick")


def _width(entity: Entity) -> float:
    """In the order's unit. Inkscape's hairline is one pixel wide at any scale."""
    assert isinstance(entity.original, SvgOriginal)
    attributes = entity.original.markup.attributes
    width = length_in(attributes["stroke-width"], 0, 1)
    if attributes.get("vector-effect") == "non-scaling-stroke" and width <= 1:
        return 0.0
    a, b, c, d, _, _ = entity.original.matrix
    return width * math.sqrt(abs(a * d - b * c))
