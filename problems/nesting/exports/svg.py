"""The layout as SVG: a group for each part, whose elements name their layers."""

import itertools
import math
from pathlib import Path

import numpy as np

from skerry.formats import svg
from skerry.problems.nesting.curves import BULGE
from skerry.problems.nesting.entities import Markup, SvgOriginal
from skerry.problems.nesting.exports.cutouts import Cutout, Figure, circle_of
from skerry.problems.nesting.order import MILLIMETRES, Label

POINT_MM = 0.5
"""The width of the dot that shows a point."""
HAIRLINE_MM = 0.01
"""A stroke without any width would not show."""


def write_svg(path: Path, cutouts: list[Cutout], length: float, width: float, units: str) -> None:
    """The page is the stock, so that no line of its own can be cut by mistake."""
    page_units = "mm" if units in ("m", "ft", "px") else units
    scale = MILLIMETRES[units] / MILLIMETRES[page_units]
    groups = [_group(cutout, number, width, units) for number, cutout in enumerate(cutouts, 1)]
    svg.write_svg(
        path,
        (0, 0, length, width),
        groups,
        width=f"{length * scale:.12g}{page_units}",
        height=f"{width * scale:.12g}{page_units}",
        fill="none",
        stroke_width=f"{min(width / 500, 0.1 / MILLIMETRES[units]):.3g}",
    )


def _group(cutout: Cutout, number: int, width: float, units: str) -> svg.Element:
    to_page = cutout.matrix @ [[1, 0, 0], [0, -1, 0], [0, width, 1]]
    # A fill would hide what was painted before it, so the largest come first.
    filled = sorted((figure for figure in cutout.figures if figure.entity.fill), key=_box_area, reverse=True)
    lines = [figure for figure in cutout.figures if not figure.entity.fill]
    return svg.element(
        "g",
        svg.element("title", cutout.name),
        *(_shape(figure, to_page, width, units) for figure in filled),
        *(_text(label, to_page, width) for label in cutout.labels),
        *(_shape(figure, to_page, width, units) for figure in lines),
        id=f"part-{number}",
    )


def _box_area(figure: Figure) -> float:
    corners = np.concatenate([piece.path[:, :BULGE] for piece in figure.pieces])
    return float(np.ptp(corners, axis=0).prod())


def _shape(figure: Figure, to_page: np.ndarray, width: float, units: str) -> svg.Element:
    entity = figure.entity
    original = entity.original
    if isinstance(original, SvgOriginal):
        changed = {}
        if original.subpaths:
            changed["d"] = " ".join(original.subpaths[piece.number] for piece in figure.pieces)
        if not (entity.is_stroked or entity.fill):
            changed |= {"stroke": figure.pen.colour, "vector-effect": "non-scaling-stroke"}
        return _moved(original, to_page, changed | {"data-layer": figure.pen.layer})
    paint: dict[str, object] = {"data_layer": figure.pen.layer}
    if entity.is_stroked or not entity.fill:
        paint["stroke"] = figure.pen.colour
    if entity.is_weighted:
        paint["stroke_width"] = f"{max(entity.stroke_mm, HAIRLINE_MM) / MILLIMETRES[units]:.6g}"
    if entity.dashes:
        paint["stroke_dasharray"] = " ".join(f"{length:.6g}" for length in entity.dashes)
    if entity.fill:
        paint |= {"fill": entity.fill, "fill_rule": "evenodd"}
    if figure.is_point:
        paint |= {"stroke_linecap": "round", "stroke_width": POINT_MM / MILLIMETRES[units]}
    if entity.is_circle:
        x, y, radius = circle_of(figure)
        return svg.element("circle", **paint, cx=x, cy=width - y, r=radius)
    return svg.element("path", **paint, d=" ".join(_path_data(piece.path, width) for piece in figure.pieces))


def _moved(original: SvgOriginal, to_page: np.ndarray, changed: dict[str, str]) -> svg.Element:
    own = np.column_stack([np.reshape(original.matrix, (3, 2)), [0, 0, 1]])
    numbers = " ".join(f"{number + 0.0:.15g}" for number in (own @ to_page)[:, :2].ravel())
    attributes = original.markup.attributes | changed | {"transform": f"matrix({numbers})"}
    return _element(original.markup._replace(attributes=attributes))


def _element(markup: Markup) -> svg.Element:
    children = (child if isinstance(child, str) else _element(child) for child in markup.children)
    return svg.element(markup.tag, *children, **markup.attributes)


def _path_data(path: np.ndarray, width: float) -> str:
    rows = path.tolist()
    steps = [f"M{rows[0][0]:.12g} {width - rows[0][1]:.12g}"]
    for (last_x, last_y, bulge, _), (x, y, _, _) in itertools.pairwise(rows):
        command = "L"
        if bulge:
            radius = math.hypot(x - last_x, y - last_y) * (1 + bulge**2) / (4 * abs(bulge))
            command = f"A{radius:.12g} {radius:.12g} 0 {abs(bulge) > 1:d} {bulge < 0:d} "
        steps.append(f"{command}{x:.12g} {width - y:.12g}")
    if len(rows) > 2 and rows[0][:BULGE] == rows[-1][:BULGE]:
        steps.append("Z")
    return " ".join(steps)


def _text(label: Label, to_page: np.ndarray, width: float) -> svg.Element:
    if label.entity and isinstance(label.entity.original, SvgOriginal):
        return _moved(label.entity.original, to_page, {"data-layer": label.pen.layer})
    place = f"translate({label.x:.12g} {width - label.y:.12g}) rotate({-label.angle:.12g})"
    return svg.element(
        "text",
        label.text,
        data_layer=label.pen.layer,
        fill=label.pen.colour,
        text_anchor=None if label.anchor == "start" else label.anchor,
        font_size=f"{label.height:.6g}",
        transform=f"{place} scale(-1 1)" if label.is_mirrored else place,
    )
