"""Rewrites an SVG as groups, clones, shapes and plain text, which the library reads rightly."""

import copy
import itertools
import re
from xml.etree.ElementTree import Element

import svgelements as svg

from skerry.islands.support.errors import require
from skerry.problems.nesting.entities import Markup
from skerry.problems.nesting.reading.drawings.roles import Work, role_of
from skerry.problems.nesting.reading.drawings.sketch import MOST_ELEMENTS, Sketch
from skerry.problems.nesting.reading.drawings.svg_elements import (
    AXES,
    SVG,
    Context,
    bare,
    length_in,
    position_of,
    tag_of,
)
from skerry.problems.nesting.reading.drawings.svg_originals import OPACITY
from skerry.problems.nesting.reading.drawings.svg_page import INKSCAPE, SIDES, view_box
from skerry.problems.nesting.reading.drawings.svg_styles import MARKERS, apply_styles
from skerry.problems.nesting.reading.drawings.svg_text import (
    SPANS,
    as_one_line,
    as_written,
    empty_hidden_spans,
    with_font,
)

SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
GROUPS = {"g", "a", "switch", "svg"}
DEFINITIONS = {"defs", "clipPath", "mask", "marker", "pattern"}
"""Not drawn, though a clone may draw what they hold."""
DEEPEST = 100


def page_size(root: Element) -> tuple[float, float] | None:
    """In the numbers that the library gives."""
    box = view_box(root)
    width, height = (
        length_in(root.get(side, "100%"), box[2 + axis] if box else 0) for axis, side in enumerate(SIDES)
    )
    return (width, height) if min(width, height) > 0 else None


def simplify(root: Element, program: str, sketch: Sketch) -> list[Markup]:
    """Returns the texts as they were written. Each has its number among them in `data-text`."""
    by_id = {element.get("id", ""): element for element in root.iter() if element.get("id")}
    _count_expanded(root, by_id, {}, 0)
    apply_styles(root)
    # The library would pass the root's position on to each shape that has none.
    for name in ("x", "y"):
        root.attrib.pop(name, None)
    if program in ("Illustrator", "CorelDRAW", "Affinity"):
        for group in root:
            if tag_of(group) == "g" and (layer := group.get("data-name", group.get("id"))):
                group.set("data-layer", re.sub(r"_x([0-9A-F]{2,4})_", lambda m: _letter(m[1]), layer))
    box = view_box(root)
    context = Context((box[2], box[3]) if box else page_size(root) or (1000.0, 1000.0))
    simplifier = _Simplifier(by_id, sketch, context.viewport)
    simplifier.take_opacity(root)
    simplifier.visit_children(root, with_font(root, context))
    return simplifier.texts


def _letter(code: str) -> str:
    return chr(int(code, 16)) if chr(int(code, 16)).isprintable() else "_"


def _link(element: Element) -> str:
    return next((value.strip() for key, value in element.items() if key.endswith("href")), "")


def _count_expanded(
    element: Element, by_id: dict[str, Element], known: dict[Element, int], depth: int
) -> int:
    require(depth <= DEEPEST, f"groups or clones are nested over {DEEPEST} deep, or hold themselves")
    if element not in known:
        target = by_id.get(_link(element)[1:]) if tag_of(element) == "use" else None
        inner = [*element] if target is None else [*element, target]
        known[element] = 1 + sum(_count_expanded(child, by_id, known, depth + 1) for child in inner)
        require(known[element] <= MOST_ELEMENTS, f"draws over {MOST_ELEMENTS:,} elements: split it")
    return known[element]


class _Simplifier:
    def __init__(self, by_id: dict[str, Element], sketch: Sketch, page: tuple[float, float]) -> None:
        self.by_id = by_id
        self.sketch = sketch
        self.page = page
        self.texts: list[Markup] = []
        self.opacity_numbers = itertools.count()
        # A clone needs these attributes after its target has lost them.
        self.viewports = {
            name: Element(tag_of(element), element.attrib)
            for name, element in by_id.items()
            if tag_of(element) in ("symbol", "svg")
        }
        self.page_clips = {name for name, element in by_id.items() if self._clips_to_page(element)}

    def _clips_to_page(self, clip: Element) -> bool:
        if tag_of(clip) != "clipPath" or len(clip) != 1:
            return False
        shape = self.by_id.get(_link(clip[0])[1:], clip[0])
        sizes = (
            length_in(shape.get(side, "0"), span) / span for side, span in zip(SIDES, self.page, strict=True)
        )
        return tag_of(shape) == "rect" and min(sizes) > 0.99

    def visit_children(self, parent: Element, context: Context) -> None:
        children = list(parent)
        if tag_of(parent) == "switch":
            children = [child for child in children if _is_chosen(child)][:1]
        parent[:] = [new for child in children if (new := self._visit(child, context)) is not None]

    def _visit(self, element: Element, context: Context) -> Element | None:
        tag = tag_of(element)
        context = with_font(element, context)
        if self.take_opacity(element) <= 0:
            element.set("display", "none")
        if element.get("display") == "none":
            self.sketch.note("what is hidden is left out")
        else:
            self._warn_of_effects(element)
        name_layer(element)
        if tag == "g":
            _name_group(element)
        if tag in SHAPES:
            return _shape(element, context)
        if tag in ("text", "flowRoot"):
            empty_hidden_spans(element)
            if tag == "text" and all(tag_of(span) in SPANS for span in element.iter()):
                element.set("data-text", str(len(self.texts)))
                self.texts.append(as_written(copy.deepcopy(element), context))
            elif "".join(element.itertext()).strip():
                self.sketch.warn(
                    "flowed text and text on a path are exported as one straight line: convert it to paths"
                )
            return as_one_line(element, context)
        if tag == "use":
            return self._clone(element, context)
        if tag in ("svg", "symbol"):
            return self._viewport(element, context)
        if tag in GROUPS | DEFINITIONS:
            self.visit_children(element, context)
            return bare(element, "g" if tag in GROUPS else "defs")
        if tag == "image":
            self.sketch.warn("images are left out: if they are to be engraved, trace them")
        return None

    def take_opacity(self, element: Element) -> float:
        """Opacities multiply, so each gets a name of its own, which an inner one does not override."""
        opacity = min(length_in(element.attrib.pop("opacity", "1"), 1, 1), 1)
        if opacity < 1:
            element.set(f"{OPACITY}{next(self.opacity_numbers)}", repr(opacity))
        return opacity

    def _warn_of_effects(self, element: Element) -> None:
        if any("url(" in element.get(paint, "") for paint in ("fill", "stroke")):
            self.sketch.warn("gradients and patterns are exported as black: give those shapes a plain colour")
        if any("url(" in element.get(name, "") for name in MARKERS):
            self.sketch.warn("markers, such as arrowheads, are left out: to keep them, convert them to paths")
        for effect in ("clip-path", "mask"):
            target = re.search(r"#([^)'\"]+)", element.attrib.pop(effect, ""))
            if target and target[1] not in self.page_clips:
                self.sketch.warn("clipped or masked shapes are cut whole: trim them in the drawing instead")
        if re.search("[1-9]|center|right|bottom", element.get("transform-origin", "")) and element.get(
            "transform"
        ):
            self.sketch.warn("transform-origin is not applied, so shapes may shift: save it as plain SVG 1.1")

    def _clone(self, use: Element, context: Context) -> Element | None:
        link = _link(use)
        if not link.startswith("#") or link[1:] not in self.by_id:
            self.sketch.warn(f"a clone of {link[:60]!r}, which is not in the file, is left out: unlink it")
            return None
        x, y = position_of(use, context)
        use[:] = []
        use.attrib.update(x=repr(x), y=repr(y))
        target = self.viewports.get(link[1:])
        if target is not None and (box := view_box(target)):
            sides = {side: use.get(side, target.get(side, "100%")) for side in SIDES}
            left, top = position_of(target, context)
            fit = _fit(Element("svg", target.attrib | sides), box, context)
            use.attrib.update(x="0", y="0")
            _then(use, f"translate({x + left!r} {y + top!r}) {fit}")
        return use

    def _viewport(self, element: Element, context: Context) -> Element:
        """A group that places it, round the group that clones draw."""
        is_symbol = tag_of(element) == "symbol"
        box = view_box(element)
        place = "translate({!r} {!r})".format(*position_of(element, context))
        outer = Element(SVG + ("defs" if is_symbol else "g"))
        if box:
            outer.set(
                "transform", f"{element.attrib.pop('transform', '')} {place} {_fit(element, box, context)}"
            )
        else:
            _then(element, place)
        self.visit_children(
            element, context._replace(viewport=(box[2], box[3]) if box else _size(element, context))
        )
        outer.append(bare(element, "g"))
        return outer


def name_layer(element: Element) -> None:
    if element.get(f"{INKSCAPE}groupmode") == "layer":
        element.set("data-layer", element.get(f"{INKSCAPE}label", element.get("id", "0")))


def _name_group(group: Element) -> None:
    name = group.get(f"{INKSCAPE}label", group.get("id", ""))
    # Inkscape leaves the name of a text to the group of its letters.
    if role_of(name).work in (Work.MARK, Work.RECESS) and not name.startswith("text"):
        group.set("data-group", name)


def _is_chosen(option: Element) -> bool:
    is_drawn = tag_of(option) in {*SHAPES, *GROUPS, "use", "text", "image"}
    return is_drawn and option.get("requiredExtensions") is None


def _then(element: Element, transform: str) -> None:
    element.set("transform", f"{element.get('transform', '')} {transform}")


def _size(element: Element, context: Context) -> tuple[float, float]:
    width, height = (
        length_in(element.get(side, ""), span, span)
        for side, span in zip(SIDES, context.viewport, strict=True)
    )
    return width, height


def _fit(element: Element, box: list[float], context: Context) -> str:
    """The transform that fits a view box into an element's width and height."""
    width, height = _size(element, context)
    return svg.Viewbox.viewbox_transform(0, 0, width, height, *box, element.get("preserveAspectRatio"))


def _shape(shape: Element, context: Context) -> Element:
    shape[:] = []
    if tag_of(shape) == "rect":
        shape.attrib = dict.fromkeys(SIDES, "0") | shape.attrib
    diagonal = (sum(span * span for span in context.viewport) / 2) ** 0.5
    for name, value in shape.items():
        if value.rstrip().endswith("%") and (name in AXES or name == "r"):
            shape.set(name, repr(length_in(value, diagonal if name == "r" else context.viewport[AXES[name]])))
    return shape
