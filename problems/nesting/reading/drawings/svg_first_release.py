"""Takes an SVG as release 0.1 did, so that its runs resume. It knew nothing of the program that wrote it."""

from pathlib import Path
from xml.etree.ElementTree import Element

from skerry.problems.nesting.reading.drawings.sketch import Scaling, Sketch, new_sketch
from skerry.problems.nesting.reading.drawings.svg import add_elements, refusing_damage
from skerry.problems.nesting.reading.drawings.svg_elements import SVG, Context, tag_of
from skerry.problems.nesting.reading.drawings.svg_page import INKSCAPE, take_unit
from skerry.problems.nesting.reading.drawings.svg_text import as_one_line, with_font
from skerry.problems.nesting.reading.drawings.svg_tree import name_layer, page_size
from skerry.problems.nesting.reading.markup import parse_xml, xml_text

NEVER_DRAWN = ("mask", "marker", "metadata", "foreignObject", "image")


def read_first_svg(file: Path, scaling: Scaling) -> Sketch:
    """Today's reader has passed the file already, so its size is within the limits."""
    root = parse_xml(xml_text(file), file)
    root.attrib.pop(f"{INKSCAPE}version", None)
    with refusing_damage(file):
        sketch = new_sketch(str(file), take_unit(root, "", scaling), scaling)
        context = Context(page_size(root) or (0.0, 0.0))
        for parent in list(root.iter()):
            parent[:] = [_prepared(child, context) for child in parent if tag_of(child) not in NEVER_DRAWN]
        # The library would draw a symbol where it is defined.
        definitions = Element(f"{SVG}defs")
        definitions[:] = [child for child in root if tag_of(child) == "symbol"]
        root[:] = [definitions, *(child for child in root if tag_of(child) != "symbol")]
        add_elements(root, sketch, [])
    return sketch


def _prepared(element: Element, context: Context) -> Element:
    name_layer(element)
    if tag_of(element) == "text":
        return as_one_line(element, with_font(element, context))
    return element
