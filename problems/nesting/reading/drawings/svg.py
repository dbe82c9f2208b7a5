"""SVG drawings. The y axis is turned upwards, so parts look as they were drawn."""

import contextlib
import io
import math
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

import numpy as np
import svgelements as svg

from skerry.islands.support.errors import InputError, require
from skerry.problems.nesting.curves import BULGE, CHORD_SHARE, has_length, joined, straight_path
from skerry.problems.nesting.entities import Entity, Markup, SvgOriginal
from skerry.problems.nesting.order import ANCHORS, LARGEST_COORDINATE, MILLIMETRES, Label, Line, Pen
from skerry.problems.nesting.reading.drawings import svg_shaper
from skerry.problems.nesting.reading.drawings.roles import BOXES_COLOURS
from skerry.problems.nesting.reading.drawings.sketch import Scaling, Sketch, broken_style, new_sketch
from skerry.problems.nesting.reading.drawings.svg_elements import length_in, lengths_in, tag_of
from skerry.problems.nesting.reading.drawings.svg_originals import (
    multiply_opacities,
    shape_markup,
    shows,
    subpath_data,
    text_markup,
)
from skerry.problems.nesting.reading.drawings.svg_page import program_of, take_unit
from skerry.problems.nesting.reading.drawings.svg_segments import segment_path
from skerry.problems.nesting.reading.drawings.svg_tree import page_size, simplify
from skerry.problems.nesting.reading.drawings.svg_widths import weigh_strokes
from skerry.problems.nesting.reading.markup import parse_xml, xml_text

BASELINE_DROPS = {"hanging": 0.75, "text-before-edge": 0.9, "middle": 0.27, "central": 0.35}
"""How far below a text's place its base line lies, as a share of the font's size."""
BOXES_GAP_MM = 0.3
"""Boxes.py offsets each edge by its `burn`, usually 0.1 mm, and may leave the last corner open."""


def read_svg(path: Path, scaling: Scaling) -> Sketch:
    text = xml_text(path)
    root = parse_xml(text, path)
    require(tag_of(root) == "svg", f"{path}: is not an SVG drawing")
    with refusing_damage(path):
        program = program_of(root, text)
        sketch = new_sketch(str(path), take_unit(root, program, scaling), scaling)
        if page := page_size(root):
            sketch.page = page[0] * sketch.scale, page[1] * sketch.scale
        if "Created with Boxes.py" in text:
            sketch.colour_roles = BOXES_COLOURS
            sketch.kerf_gap = sketch.millimetres(BOXES_GAP_MM)
        add_elements(root, sketch, simplify(root, program, sketch))
    _drop_unpainted(sketch)
    weigh_strokes(sketch)
    return sketch


@contextlib.contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None
    except Exception as error:  # The library has no error type of its own.
        raise InputError(f"{path}: holds damaged SVG ({error!r:.100}). Save it again as plain SVG") from None


def add_elements(root: Element, sketch: Sketch, texts: list[Markup]) -> None:
    for element in svg.SVG.parse(io.BytesIO(tostring(root)), reify=False, on_error="raise").elements():
        if element.values.get("visibility") in ("hidden", "collapse"):
            sketch.note("what is hidden is left out")
        elif isinstance(element, svg.Shape | svg.Text):
            multiply_opacities(element)
            matrix = element.transform * svg.Matrix.scale(sketch.scale, -sketch.scale)
            if isinstance(element, svg.Text):
                _add_text(sketch, element, matrix, texts)
            else:
                _add_shape(sketch, element, matrix)


def _pen(element: svg.Shape | svg.Text) -> Pen:
    paints = [paint for paint in (element.stroke, element.fill) if shows(paint)]
    return Pen(svg_shaper.layer_name(element.values), paints[0].hexrgb if paints else Pen().colour)


def _add_text(sketch: Sketch, text: svg.Text, matrix: svg.Matrix, texts: list[Markup]) -> None:
    if "data-millimetres" in text.values:
        height = float(text.values["data-millimetres"]) / MILLIMETRES[sketch.units]
    else:
        height = float(text.values["data-height"]) * math.hypot(matrix.c, matrix.d)
    # Turning y upwards has made the determinant of plain text negative.
    is_mirrored = matrix.determinant > 0
    angle = math.degrees(math.atan2(matrix.b, matrix.a)) + 180 * is_mirrored
    drop = BASELINE_DROPS.get(text.values.get("dominant-baseline"), 0.0) * height
    x, y = svg.Point(text.x, text.y) * matrix
    x += drop * math.sin(math.radians(angle))
    y -= drop * math.cos(math.radians(angle))
    anchor = text.values.get("text-anchor")
    if not (text.text and 0 < height < LARGEST_COORDINATE):
        return
    anchor = anchor if anchor in ANCHORS else "start"
    label = Label(text.text, x, y, height, angle, _pen(text), anchor, is_mirrored=is_mirrored)
    if "data-text" in text.values and matrix.determinant:
        millimetre = sketch.millimetres(1) / math.hypot(matrix.c, matrix.d)
        markup = text_markup(text, texts[int(text.values["data-text"])], millimetre)
        label = label._replace(entity=Entity(SvgOriginal(markup, _numbers(matrix))))
    sketch.labels.append(label)


def _add_shape(sketch: Sketch, shape: svg.Shape, matrix: svg.Matrix) -> None:
    runs: list[list[svg.PathSegment]] = [[]]
    for segment in shape.segments(transformed=False):
        if isinstance(segment, svg.Move):
            runs.append([])
        elif segment.start is not None:
            runs[-1].append(segment)
            if isinstance(segment, svg.Close):
                runs.append([])
    runs = [run for run in runs if run]
    entity = _entity(shape, matrix, runs)
    style = _style(entity)
    if role := svg_shaper.NOT_CUT.get(svg_shaper.cut_type(shape.values)):
        sketch.layer_roles[_pen(shape).layer] = role
    for number, run in enumerate(runs):
        path = joined([segment_path(segment, matrix, CHORD_SHARE * sketch.tolerance) for segment in run])
        # A shape that is only filled is seen as closed, whether or not its path says so.
        if style == "filled" and len(path) > 2 and (path[0, :BULGE] != path[-1, :BULGE]).any():
            path = joined([path, straight_path([path[-1, :BULGE], path[0, :BULGE]])])
        is_dot = (
            not has_length(path) and shape.values.get("stroke-linecap") == "round" and shows(shape.stroke)
        )
        sketch.add(
            Line(path, _pen(shape), shape.id or "", "point" if is_dot and len(runs) == 1 else style),
            entity,
            number,
        )


def _entity(shape: svg.Shape, matrix: svg.Matrix, runs: list[list[svg.PathSegment]]) -> Entity:
    markup = shape_markup(shape)
    markup.attributes.update(svg_shaper.shaper_attributes(shape.values))
    subpaths = tuple(map(subpath_data, runs)) if len(runs) > 1 else ()
    scale = math.sqrt(abs(matrix.determinant))
    dashes = [scale * abs(length) for length in lengths_in(markup.attributes.get("stroke-dasharray", ""), 0)]
    if scale and dashes and (stated := length_in(shape.values.get("pathLength", ""), 0)) > 0:
        # Dashes are measured by this length, which a piece of the path would no longer have.
        stretch = sum(segment.length(error=1e-6) for run in runs for segment in run) / stated
        dashes = [stretch * length for length in dashes]
        offset = stretch * length_in(markup.attributes.get("stroke-dashoffset", ""), 0)
        markup.attributes["stroke-dasharray"] = " ".join(f"{length / scale:.9g}" for length in dashes)
        markup.attributes["stroke-dashoffset"] = f"{offset:.9g}"
    dashes *= 1 + len(dashes) % 2
    keeps_shape = math.isclose(math.hypot(matrix.a, matrix.b), scale) and math.isclose(
        math.hypot(matrix.c, matrix.d), scale
    )
    # A lone straight line has no inside, so the black that fills by default does not show.
    is_straight = all(len(run) == 1 and isinstance(run[0], svg.Line) for run in runs)
    return Entity(
        SvgOriginal(markup, _numbers(matrix), subpaths),
        is_stroked=shows(shape.stroke),
        dashes=tuple(dashes) if any(dashes[1::2]) else (),
        fill=shape.fill.hexrgb if shows(shape.fill) and not (is_straight and shows(shape.stroke)) else None,
        fill_rule=shape.values.get("fill-rule", "nonzero"),
        is_circle=markup.tag == "circle" and keeps_shape,
        piece_count=len(runs),
        depth=svg_shaper.cut_depth(shape.values),
        group=shape.values.get("data-group", ""),
    )


def _style(entity: Entity) -> str:
    if not entity.is_stroked:
        return "filled" if entity.fill else "unpainted"
    return broken_style(entity.dashes) if entity.dashes else "solid"


def _numbers(matrix: svg.Matrix) -> tuple[float, ...]:
    return matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f


def _drop_unpainted(sketch: Sketch) -> None:
    """A shape with neither stroke nor fill marks a page's or a group's bounds, unless all are so."""
    unpainted = [line for line in sketch.lines if line.style == "unpainted"]
    if not unpainted:
        return
    if len(unpainted) == len(sketch.lines):
        sketch.warn("no shape has a stroke or a fill, so all are cut: give a stroke to those that should be")
        return
    sketch.lines = [line for line in sketch.lines if line.style != "unpainted"]
    if all(sketch.covers_page(np.ptp(line.path[:, :BULGE], axis=0)) for line in unpainted):
        sketch.note("the unpainted page rectangle is left out")
    else:
        sketch.warn(
            "shapes with neither stroke nor fill are left out: give a stroke to any that should be cut"
        )
