"""Reads each drawing back once it is written, and compares it with the parts' own, layer by layer."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely

from skerry.islands.support.errors import InputError
from skerry.problems.common.wording import listing
from skerry.problems.files.writing import write_csv
from skerry.problems.nesting.curves import BULGE, flattened, has_length, length_of
from skerry.problems.nesting.exports.cutouts import Cutout
from skerry.problems.nesting.exports.dxf import is_hatched, is_outlined
from skerry.problems.nesting.exports.dxf_tables import table_name
from skerry.problems.nesting.order import Label
from skerry.problems.nesting.reading.drawings import read_sketch
from skerry.problems.nesting.reading.drawings.sketch import Scaling

MOST_CHECKED = 50_000
"""Lines in all the drawings. Reading more back would take longer than many searches do."""
LENGTH_SHARE = 2e-3
"""Lengths may differ by this much, as a curve is measured by its chords."""
PLACE_SHARE = 2e-4
"""Of a layer's extent. The chords of curves shift its centre a little."""
HEADER = [
    *("drawing", "layer", "length drawn", "length written", "points drawn", "points written"),
    *("texts drawn", "texts written", "agrees"),
]


@dataclass
class Tally:
    length: float = 0.0
    points: int = 0
    texts: int = 0
    corners: list[np.ndarray] = field(default_factory=list)

    def add(self, path: np.ndarray, is_point: bool, tolerance: float) -> None:
        if is_point or has_length(path):
            self.length += length_of(path)
            self.points += is_point
            self.corners.append(flattened(path, tolerance)[:, :BULGE])

    def place(self) -> np.ndarray:
        """The corners of its box, and the centre of its lines, which moves when one inside the box does."""
        if not self.corners:
            return np.zeros((3, 2))
        corners = np.concatenate(self.corners)
        centre = shapely.MultiLineString(self.corners).centroid.coords[0] if self.length else (0, 0)
        return np.array([corners.min(axis=0), corners.max(axis=0), centre])

    def agrees_with(self, other: "Tally", tolerance: float) -> bool:
        return (
            (self.points, self.texts) == (other.points, other.texts)
            and abs(self.length - other.length) <= LENGTH_SHARE * self.length + tolerance
            and np.abs(self.place() - other.place()).max()
            <= 2 * tolerance + PLACE_SHARE * np.ptp(self.place(), axis=0).max()
        )


class Audit:
    def __init__(self, units: str, tolerance: float) -> None:
        self._units = units
        self._tolerance = tolerance
        self._rows: dict[str, list[list[object]]] = {}
        self._checked = 0

    def check(self, path: Path, cutouts: list[Cutout], width: float) -> None:
        self._checked += sum(len(figure.pieces) for cutout in cutouts for figure in cutout.figures)
        if self._checked > MOST_CHECKED:
            self._rows[path.name] = [[path.name, *[None] * 7, "not checked: too many lines"]]
            return
        drawn = self._drawn(cutouts, path.suffix == ".dxf")
        try:
            written = self._written(path, width)
        except InputError as error:
            self._rows[path.name] = [
                [path.name, *[None] * 7, f"not checked: {str(error).removeprefix(f'{path}: ')}"]
            ]
            return
        self._rows[path.name] = [
            self._row(path.name, layer, drawn[layer], written[layer]) for layer in sorted({*drawn, *written})
        ]

    def write(self, path: Path) -> str | None:
        """After the drawings. Returns a warning if any differs."""
        rows = [row for own in self._rows.values() for row in own]
        write_csv(path, HEADER, rows)
        if faults := [f"{row[0]} on layer {row[1]}" for row in rows if row[-1] == "no"]:
            return f"these exports differ from the parts' drawings: {listing(faults)}. See {path.name}"
        return None

    def _row(self, name: str, layer: str, drawn: Tally, written: Tally) -> list[object]:
        lengths = (float(f"{tally.length:.6g}") for tally in (drawn, written))
        verdict = "yes" if drawn.agrees_with(written, self._tolerance) else "no"
        return [name, layer, *lengths, drawn.points, written.points, drawn.texts, written.texts, verdict]

    def _drawn(self, cutouts: list[Cutout], is_dxf: bool) -> "_ByLayer":
        tallies = _ByLayer()
        for cutout in cutouts:
            tallies.add_texts(cutout.labels)
            for figure in cutout.figures:
                tally = tallies.of(figure.pen.layer)
                for piece in figure.pieces:
                    tally.add(piece.path, figure.is_point, self._tolerance)
                    # In DXF, a shape with a stroke and a fill is two entities.
                    if is_dxf and is_hatched(figure) and is_outlined(figure):
                        tally.add(
                            np.vstack([piece.path[:-1], piece.path[[-1, 0]] * [1, 1, 0, 0]]),
                            False,
                            self._tolerance,
                        )
        return tallies

    def _written(self, path: Path, width: float) -> dict[str, Tally]:
        sketch = read_sketch(path, Scaling(self._units, None, None, self._tolerance))
        # An SVG's origin is the top of its page.
        shift = [0, width if path.suffix == ".svg" else 0, 0, 0]
        tallies = _ByLayer()
        tallies.add_texts(sketch.labels)
        for line in (*sketch.lines, *sketch.marks):
            tallies.of(line.pen.layer).add(line.path + shift, line.style == "point", self._tolerance)
        return tallies


class _ByLayer(defaultdict[str, Tally]):
    def __init__(self) -> None:
        super().__init__(Tally)

    def of(self, layer: str) -> Tally:
        """By its name in DXF, which lacks some signs."""
        return self[table_name(layer)]

    def add_texts(self, labels: list[Label]) -> None:
        for label in labels:
            if label.text and label.height > 0:
                self.of(label.pen.layer).texts += 1
