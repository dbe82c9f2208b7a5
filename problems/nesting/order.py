"""The parts to cut and the sheets to cut them from, as files describe them."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from skerry.problems.common.remarks import Remarks
from skerry.problems.cutting.materials import Material
from skerry.problems.cutting.stock import Stock
from skerry.problems.nesting.entities import Entity, Piece

Region: TypeAlias = Polygon | MultiPolygon
Rotations = tuple[float, ...] | None
"""Degrees anticlockwise, or None for any angle."""

QUARTER_TURNS = (0.0, 90.0, 180.0, 270.0)
MOST_PARTS = 3_000
"""The search keeps a weight for every pair of parts."""
MOST_POINTS = 1_000_000
LARGEST_COORDINATE = 1e12
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8, "pt": 25.4 / 72, "px": 25.4 / 96}
WHITE = "#ffffff"
ANCHORS = ("start", "middle", "end")


class Pen(NamedTuple):
    layer: str = "0"
    colour: str = "#000000"


class Line(NamedTuple):
    """A line to cut or mark, which may join several of the user's entities."""

    path: np.ndarray
    """Rows of x, y, bulge and stray. The last two describe the way to the next point: the tangent of a
    quarter of its arc, 0 for straight, and how far from it a curve that it stands for may lie."""
    pen: Pen = Pen()
    name: str = ""
    style: str = "solid"
    """Or `dashed`, `centre` (a centre line), `thick` (beside hairlines) or `point`.

    Without a stroke, it is `filled` or `unpainted`.
    """
    pieces: tuple[Piece, ...] = ()
    """What the exports write for it, in order along it."""
    is_cut: bool = True

    @property
    def closed(self) -> bool:
        return self.path[0, :2].tolist() == self.path[-1, :2].tolist()


class Label(NamedTuple):
    text: str
    x: float
    y: float
    height: float
    angle: float
    pen: Pen
    anchor: str = "start"
    """Which of the `ANCHORS` of its base line lies at x and y."""
    entity: Entity | None = None
    is_mirrored: bool = False
    """Its x is changed to −x before it is turned."""


@dataclass(frozen=True)
class Part:
    name: str
    region: Region
    """Covers all of the part's material, curves included, and the room that it takes from other parts."""
    quantity: int = 1
    rotations: Rotations = QUARTER_TURNS
    lines: tuple[Line, ...] = ()
    """Outline, holes and marks from a drawing. Without them the region's rings are written."""
    labels: tuple[Label, ...] = ()
    may_mirror: bool = False
    material: Material = field(default_factory=Material)
    grain: str = ""
    """As in `cutting/grain.py`."""
    overhangs: tuple[Region, ...] = ()
    """The room for each mark that reaches beyond the material."""
    own_region: Region | None = None
    """The material alone, where `region` is more."""

    @property
    def body(self) -> Region:
        return self.region if self.own_region is None else self.own_region


def at_origin(region: Region) -> Region:
    """With the lower left corner of its box there."""
    return shapely.transform(region, lambda points: points - points.min(axis=0))


@dataclass(frozen=True)
class Sheet:
    """A row of stock. Its region is `at_origin`."""

    stock: Stock
    region: Region

    @property
    def sides(self) -> tuple[float, float]:
        """The length along x, and the width."""
        return self.region.bounds[2:]

    @property
    def supply(self) -> int:
        return MOST_PARTS if self.stock.quantity is None else min(self.stock.quantity, MOST_PARTS)

    @property
    def is_rectangle(self) -> bool:
        return not self.obstacles()

    def obstacles(self) -> list[Region]:
        """Its holes, and what lies between its edge and its box."""
        box = self.region.envelope
        if self.region.area >= (1 - 1e-14) * box.area:
            return []
        return [gap for gap in shapely.get_parts(box.difference(self.region)) if gap.area > 1e-14 * box.area]


@dataclass(frozen=True)
class Order:
    source: str
    parts: tuple[Part, ...]
    width: float | None = None
    units: str | None = None
    notes: tuple[str, ...] = ()
    """What was left out, with no bearing on the answer."""
    warnings: tuple[str, ...] = ()
    """Doubts that could change the answer, each with its remedy."""
    tolerance: float | None = None
    """Of a drawing's curves."""
    sheets: tuple[Sheet, ...] = ()
    """The stock that the file itself offers."""
    tables: Remarks = field(default_factory=Remarks)
    """How the columns of the list and the stock were read."""
