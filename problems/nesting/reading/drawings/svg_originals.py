"""Keeps an SVG element apart from its file, with the styles that it inherits."""

import math

import svgelements as svg

from skerry.problems.nesting.entities import Markup
from skerry.problems.nesting.reading.drawings.svg_elements import length_in

STROKE_STYLES = (
    *("stroke-width", "stroke-dasharray", "stroke-dashoffset", "stroke-linecap", "stroke-linejoin"),
    *("stroke-miterlimit", "vector-effect"),
)
TEXT_STYLES = (
    *("font-family", "font-weight", "font-style", "text-anchor", "dominant-baseline"),
    *("letter-spacing", "word-spacing", "writing-mode"),
)
REAL_SIZE = "mm"
"""Ends a font size that is a height on the page."""
OPACITY = "{skerry}opacity-"
"""Starts the names of the opacities of an element, and of the groups and clones that draw it."""


def shows(paint: svg.Color | None) -> bool:
    return paint is not None and paint.value is not None and paint.alpha > 0


def multiply_opacities(element: svg.Shape | svg.Text) -> None:
    """The library lets `fill-opacity` replace a colour's own, and so paints what is transparent."""
    for name in ("fill", "stroke"):
        paint = getattr(element, name)
        if f"{name}-opacity" in element.values and paint is not None and paint.value is not None:
            opacity = length_in(element.values[f"{name}-opacity"], 1, 1)
            paint.opacity = svg.Color(element.values[name]).opacity * min(max(opacity, 0), 1)


def shape_markup(shape: svg.Shape) -> Markup:
    if isinstance(shape, svg.Rect):
        return _with(shape, "rect", "x", "y", "width", "height", *(("rx", "ry") if shape.rx else ()))
    if isinstance(shape, svg.Circle) and shape.rx == shape.ry:
        circle = _with(shape, "circle", "cx", "cy")
        circle.attributes["r"] = _number(shape.rx)
        return circle
    if isinstance(shape, svg.Circle | svg.Ellipse):
        return _with(shape, "ellipse", "cx", "cy", "rx", "ry")
    if isinstance(shape, svg.SimpleLine):
        return _with(shape, "line", "x1", "y1", "x2", "y2")
    if isinstance(shape, svg.Polygon | svg.Polyline):
        tag = "polygon" if isinstance(shape, svg.Polygon) else "polyline"
        return Markup(tag, {"points": _points(*shape.points)} | _paint(shape))
    return Markup("path", {"d": shape.values.get("d", "")} | _paint(shape))


def text_markup(text: svg.Text, written: Markup, millimetre: float) -> Markup:
    """`millimetre` is in the text's own numbers."""
    inherited = {name: text.values[name] for name in TEXT_STYLES if name in text.values}
    markup = _with_plain_sizes(written, millimetre)
    return markup._replace(attributes=inherited | markup.attributes | _paint(text))


def subpath_data(segments: list[svg.PathSegment]) -> str:
    """With absolute coordinates, so that it can stand alone."""
    return " ".join([f"M{_points(segments[0].start)}", *map(_step, segments)])


def _step(segment: svg.PathSegment) -> str:
    if isinstance(segment, svg.Close):
        return "Z"
    if isinstance(segment, svg.CubicBezier):
        return f"C{_points(segment.control1, segment.control2, segment.end)}"
    if isinstance(segment, svg.QuadraticBezier):
        return f"Q{_points(segment.control, segment.end)}"
    if isinstance(segment, svg.Arc) and segment.sweep:
        shape = " ".join(map(_number, (segment.rx, segment.ry, segment.get_rotation().as_degrees)))
        return f"A{shape} {abs(segment.sweep) > math.pi:d} {segment.sweep > 0:d} {_points(segment.end)}"
    return f"L{_points(segment.end)}"


def _with(shape: svg.Shape, tag: str, *names: str) -> Markup:
    return Markup(tag, {name: _number(getattr(shape, name)) for name in names} | _paint(shape))


def _with_plain_sizes(markup: Markup, millimetre: float) -> Markup:
    attributes = dict(markup.attributes)
    if attributes["font-size"].endswith(REAL_SIZE):
        attributes["font-size"] = _number(float(attributes["font-size"].removesuffix(REAL_SIZE)) * millimetre)
    children = (
        child if isinstance(child, str) else _with_plain_sizes(child, millimetre) for child in markup.children
    )
    return Markup(markup.tag, attributes, tuple(children))


def _paint(element: svg.Shape | svg.Text) -> dict[str, str]:
    paint = {}
    for name in ("fill", "stroke"):
        colour = getattr(element, name)
        paint[name] = colour.hexrgb if shows(colour) else "none"
        if shows(colour) and colour.opacity < 1:
            paint[f"{name}-opacity"] = f"{colour.opacity:.3g}"
    if opacities := [float(value) for name, value in element.values.items() if name.startswith(OPACITY)]:
        paint["opacity"] = f"{math.prod(opacities):.6g}"
    names: list[str] = []
    if shows(element.stroke):
        paint["stroke-width"] = "1"
        names += STROKE_STYLES
    if shows(element.fill):
        names.append("fill-rule")
    return paint | {name: element.values[name] for name in names if name in element.values}


def _number(value: float) -> str:
    return f"{value:.15g}"


def _points(*points: svg.Point) -> str:
    return " ".join(f"{_number(point.x)},{_number(point.y)}" for point in points)
