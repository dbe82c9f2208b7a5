"""What the readers of drawings hand over: lines and labels, not yet sorted into parts."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.nesting.curves import has_length
from skerry.problems.nesting.entities import Entity, Piece
from skerry.problems.nesting.order import LARGEST_COORDINATE, MILLIMETRES, MOST_POINTS, Label, Line
from skerry.problems.nesting.reading.drawings.roles import Role

USUAL_TOLERANCE_MM = 0.1
MOST_ELEMENTS = 200_000
"""Counted after blocks and clones have been expanded."""


class Scaling(NamedTuple):
    """What the settings ask of a reader."""

    units: str | None
    """Of the lines that it hands over; by default the drawing's own."""
    drawn_in: str | None
    """Overrides what the drawing says."""
    unitless: str | None
    """Holds for a drawing that says nothing."""
    tolerance: float | None


class Unit(NamedTuple):
    """One of a drawing's numbers is `factor` of the unit `name`."""

    name: str
    factor: float = 1.0
    is_stated: bool = True
    doubt: str = ""


@dataclass
class Sketch:
    source: str
    unit: Unit
    units: str
    tolerance: float
    lines: list[Line] = field(default_factory=list)
    marks: list[Line] = field(default_factory=list)
    """Points and the edges of hatches, which are never cuts."""
    labels: list[Label] = field(default_factory=list)
    remarks: dict[str, bool] = field(default_factory=dict)
    """What was assumed or left out, and whether that could change the answer."""
    page: tuple[float, float] | None = None
    """Its sides, if the format has one."""
    points: int = 0
    layer_roles: dict[str, Role] = field(default_factory=dict)
    colour_roles: dict[str, Role] = field(default_factory=dict)
    """What the file itself says, or its program means, beyond the layers' names."""
    kerf_gap: float = 0.0
    """The widest gap that its program leaves in an outline, for the cut's own width to close."""

    @property
    def scale(self) -> float:
        """From the drawing's numbers to `units`."""
        return self.unit.factor * (MILLIMETRES[self.unit.name] / MILLIMETRES[self.units])

    def millimetres(self, length: float) -> float:
        """That many, in `units`."""
        return length / MILLIMETRES[self.units]

    def add(self, line: Line, entity: Entity, number: int = 0, is_mark: bool = False) -> None:
        """As piece `number` of the entity."""
        self.points += len(line.path)
        require(
            self.points <= MOST_POINTS,
            f"{self.source}: over {MOST_POINTS:,} points: raise problem.tolerance or split it",
        )
        require(
            (abs(line.path) <= LARGEST_COORDINATE).all(),
            f"{self.source}: a line on layer {line.pen.layer} has coordinates beyond ±{LARGEST_COORDINATE:g}",
        )
        line = line._replace(pieces=(Piece(entity, line.path, number),))
        if line.style == "point":
            self.marks.append(line)
        elif has_length(line.path):
            (self.marks if is_mark else self.lines).append(line)

    def covers_page(self, sides: np.ndarray) -> bool:
        return self.page is not None and bool((sides >= 0.99 * np.array(self.page)).all())

    def note(self, text: str) -> None:
        self.remarks.setdefault(text, False)

    def warn(self, text: str) -> None:
        self.remarks[text] = True

    @contextlib.contextmanager
    def silenced(self) -> Iterator[None]:
        """For a trial reading, whose remarks will not hold."""
        remarks = dict(self.remarks)
        yield
        self.remarks = remarks


def broken_style(dashes: tuple[float, ...]) -> str:
    """A centre line has long and short dashes in turn."""
    return "centre" if max(dashes[::2]) > 2 * min(dashes[::2]) else "dashed"


def new_sketch(source: str, unit: Unit, scaling: Scaling) -> Sketch:
    units = scaling.units or unit.name
    sketch = Sketch(source, unit, units, scaling.tolerance or USUAL_TOLERANCE_MM / MILLIMETRES[units])
    if unit.doubt:
        sketch.warn(f"{unit.doubt}; set problem.drawn_in if that is wrong")
    return sketch
