"""The layout as a table and as drawings at true scale."""

from pathlib import Path

import numpy as np
import shapely

from skerry.problems.files.writing import write_csv
from skerry.problems.nesting.curves import BULGE, straight_path
from skerry.problems.nesting.files.dxf_output import write_dxf
from skerry.problems.nesting.files.svg_output import write_svg
from skerry.problems.nesting.instance import Instance
from skerry.problems.nesting.layout import Cutout, Placement
from skerry.problems.nesting.order import Line


def export(instance: Instance, placements: list[Placement], length: float, folder: Path) -> None:
    rows, cutouts = [], []
    copies = [0] * len(instance.parts)
    for placement in placements:
        part = instance.parts[placement.item]
        copies[placement.item] += 1
        box = map(instance.tidy, placement.region(instance).bounds)
        rows.append([part.name, copies[placement.item], *placement[1:], *box])
        cutouts.append(_cutout(instance, placement))
    write_csv(
        folder / "solution.csv",
        ["part", "copy", "rotation", "x", "y", "left", "bottom", "right", "top"],
        rows,
    )
    units = instance.units or "mm"
    write_svg(folder / "solution.svg", cutouts, length, instance.width, units)
    write_dxf(folder / "solution.dxf", cutouts, length, instance.width, units)


def _cutout(instance: Instance, placement: Placement) -> Cutout:
    part = instance.parts[placement.item]
    rings = shapely.get_rings(shapely.get_parts(part.region))[::-1]
    lines = [
        line._replace(path=np.hstack([placement.moved(line.path[:, :BULGE]), line.path[:, BULGE:]]))
        for line in part.lines or [Line(straight_path(ring.coords)) for ring in rings]
    ]
    labels = []
    for label in part.labels:
        x, y = placement.moved(np.array([label.x, label.y])).tolist()
        labels.append(label._replace(x=x, y=y, angle=(label.angle + placement.rotation) % 360))
    return Cutout(part.name, lines, labels)
