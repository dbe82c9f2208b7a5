"""What the user drew, kept as it was so that the exports can move it and need not redraw it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

WIDEST_HAIRLINE_MM = 0.08
"""CorelDRAW's hairline is 0.003 inches."""


class LineType(NamedTuple):
    name: str = "Continuous"
    pattern: tuple[float, ...] = ()
    """As in DXF: a dash is positive, a gap negative and a dot 0."""


class DxfLayer(NamedTuple):
    attributes: tuple[tuple[str, object], ...]
    line_type: LineType


class DxfOriginal(NamedTuple):
    """An entity outside any block, with the table entries that it refers to."""

    pickled: bytes
    """Bytes are cheap to send to the islands, which then need not import the library."""
    scale: float
    """From its numbers to the order's unit."""
    layer: DxfLayer
    line_type: LineType
    font: tuple[tuple[str, object], ...]
    """The attributes of a text's style."""


class Markup(NamedTuple):
    tag: str
    attributes: dict[str, str]
    children: tuple["Markup | str", ...] = ()


class SvgOriginal(NamedTuple):
    """An element with all the styles that it inherits."""

    markup: Markup
    matrix: tuple[float, ...]
    """From its numbers to the order's, in the order of SVG's `matrix()`."""
    subpaths: tuple[str, ...] = ()
    """The data of each piece of a path that has several."""


@dataclass(eq=False)
class Entity:
    """A DXF entity or an SVG element. The other format draws it from its pieces and this paint."""

    original: DxfOriginal | SvgOriginal | None = None
    is_stroked: bool = True
    dashes: tuple[float, ...] = ()
    """The lengths of dashes and gaps in turn."""
    fill: str | None = None
    fill_rule: str = "evenodd"
    is_circle: bool = False
    piece_count: int = 1
    depth: float | None = None
    """In millimetres. A DXF entity's thickness tells many machines how deep to cut."""
    level: float = 0.0
    """The z of a DXF entity, in the order's unit."""
    group: str = ""
    """The name of an SVG group that holds it, if that is no layer but is named like a mark."""
    stroke_mm: float = 0.0
    """The width of an SVG element's stroke."""
    is_weighted: bool = False
    """Its drawing has hairlines, so the width must be kept wherever it is drawn anew."""

    def redrawn(self) -> "Entity":
        """The same paint for other lines."""
        return Entity(
            is_stroked=self.is_stroked,
            dashes=self.dashes,
            fill=self.fill,
            stroke_mm=self.stroke_mm,
            is_weighted=self.is_weighted,
        )


class Piece(NamedTuple):
    """One unbroken line of an entity. The pieces of a path or a hatch may lie in different parts."""

    entity: Entity
    path: np.ndarray
    number: int = 0
