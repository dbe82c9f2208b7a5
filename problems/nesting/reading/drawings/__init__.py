"""An order from one drawing, or from several."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from skerry.islands.support.errors import require, require_choice
from skerry.problems.common.wording import listing
from skerry.problems.files.formats.text import suffix
from skerry.problems.nesting.curves import BULGE
from skerry.problems.nesting.hulls import size_of
from skerry.problems.nesting.options import EarlierReading, FirstReading, Options
from skerry.problems.nesting.order import MILLIMETRES, Order, Part
from skerry.problems.nesting.reading.drawings.assembly import assemble
from skerry.problems.nesting.reading.drawings.containment import contained_parts
from skerry.problems.nesting.reading.drawings.selection import selection_from
from skerry.problems.nesting.reading.drawings.sketch import Scaling, Sketch

DRAWINGS = (".dxf", ".svg", ".svgz")
OTHER_DRAWINGS = (".ai", ".cdr", ".dwg", ".eps", ".lbrn", ".lbrn2", ".pdf", ".plt", ".step", ".stp", ".xcs")
FINEST_SHARE = 1e-3
"""The default tolerance is at most this share of a drawing's size."""
LIKELY_MILLIMETRES = (1, 30_000)
"""The size of a drawing's largest part. Beyond these, its unit is in doubt."""


class Drawings(NamedTuple):
    parts: dict[Path, list[Part]]
    order: Order
    """Without parts: the units, tolerance and remarks of them all."""


def read_drawings(path: Path, options: Options) -> Order:
    entries = (
        sorted(entry for entry in path.iterdir() if not entry.name.startswith("."))
        if path.is_dir()
        else [path]
    )
    files = [entry for entry in entries if suffix(entry) in DRAWINGS]
    require(files, f"{path}: the folder holds no .svg or .dxf file")
    if isinstance(options.drawn_in, Mapping):
        for name in options.drawn_in:
            require_choice("a file in problem.drawn_in", str(name), dict.fromkeys(map(stem_of, files)))
    found, order = read_files(files, options, is_whole_order=len(files) == 1 and options.copies is None)
    parts = distinct([part for parts in found.values() for part in parts])
    return replace(
        order, source=str(path), parts=parts, warnings=(*order.warnings, *_folder_doubts(entries, files))
    )


def read_files(
    files: list[Path], options: Options, is_whole_order: bool = False, is_stock: bool = False
) -> Drawings:
    """All sizes are in `problem.units`, or else in the units of the first file that states any."""
    sketches = [_sketch(file, options.units, options) for file in files]
    leading = sketches[:1] if isinstance(options, FirstReading) else sketches
    units = next((sketch for sketch in leading if sketch.unit.is_stated), sketches[0]).units
    sketches = [
        sketch if sketch.units == units else _sketch(file, units, options)
        for file, sketch in zip(files, sketches, strict=True)
    ]
    selection = selection_from(options, sketches)._replace(is_stock=is_stock)
    some_state_units = any(sketch.unit.is_stated for sketch in sketches)
    parts = {}
    remarks = dict[tuple[str, bool], list[str]]()
    for file, sketch in zip(files, sketches, strict=True):
        if isinstance(options, EarlierReading):
            found = contained_parts(sketch, selection, isinstance(options, FirstReading))
        else:
            found = assemble(sketch, selection, is_whole_order)
        parts[file] = _named(found, stem_of(file))
        if some_state_units and not (sketch.unit.is_stated or sketch.unit.doubt):
            sketch.warn(
                f"no real units are given: assumed {sketch.unit.name}; set problem.drawn_in if that is wrong"
            )
        if _drawn_in(file, options) is None:
            _warn_of_size(parts[file], sketch)
        for remark in sketch.remarks.items():
            remarks.setdefault(remark, []).append(file.name)
    told: dict[bool, list[str]] = {False: [], True: []}
    for (text, is_warning), names in remarks.items():
        told[is_warning].append(text if len(names) == len(files) else f"{listing(names)}: {text}")
    tolerance = float(f"{max(sketch.tolerance for sketch in sketches):.6g}")
    return Drawings(parts, Order("", (), None, units, tuple(told[False]), tuple(told[True]), tolerance))


def stem_of(file: Path) -> str:
    return Path(file.name.removesuffix(".gz")).stem


def _folder_doubts(entries: list[Path], files: list[Path]) -> list[str]:
    doubts = []
    stems = Counter(map(stem_of, files))
    if unread := [
        entry.name
        for entry in entries
        if (suffix(entry) in OTHER_DRAWINGS and entry.stem not in stems)
        or (entry.is_dir() and any(suffix(inner) in DRAWINGS for inner in entry.glob("*")))
    ]:
        doubts.append(f"not read: {listing(unread)}; only the .svg and .dxf files in the folder itself are")
    if twice := [stem for stem, count in stems.items() if count > 1]:
        doubts.append(
            f"{listing(twice)}: each is in two files, and both are cut; remove one if they are the same part"
        )
    return doubts


def _drawn_in(file: Path, options: Options) -> str | None:
    if not isinstance(options.drawn_in, Mapping):
        return options.drawn_in
    return {str(name): unit for name, unit in options.drawn_in.items()}.get(stem_of(file))


def read_sketch(file: Path, scaling: Scaling) -> Sketch:
    if suffix(file) == ".dxf":
        from skerry.problems.nesting.reading.drawings.dxf import read_dxf as read
    else:
        from skerry.problems.nesting.reading.drawings.svg import read_svg as read
    return read(file, scaling)


# Absurd numbers overflow on their way to the check that refuses them.
@np.errstate(all="ignore")
def _sketch(file: Path, units: str | None, options: Options) -> Sketch:
    scaling = Scaling(units, _drawn_in(file, options), options.units, options.tolerance)
    read = read_sketch
    if isinstance(options, FirstReading):
        scaling = scaling._replace(unitless=units)
        if suffix(file) != ".dxf":
            from skerry.problems.nesting.reading.drawings.svg_first_release import read_first_svg as read
    sketch = read(file, scaling)
    if sketch.lines and options.tolerance is None:
        size = np.ptp(np.concatenate([line.path[:, :BULGE] for line in sketch.lines]), axis=0).max()
        if size * FINEST_SHARE < sketch.tolerance:
            sketch = read(file, scaling._replace(tolerance=float(f"{size * FINEST_SHARE:.1g}")))
    return sketch


def _warn_of_size(parts: list[Part], sketch: Sketch) -> None:
    millimetres = max(map(size_of, parts)) * MILLIMETRES[sketch.units]
    if sketch.unit.is_stated and not LIKELY_MILLIMETRES[0] <= millimetres <= LIKELY_MILLIMETRES[1]:
        size = f"{millimetres:.3g} mm" if millimetres < 1000 else f"{millimetres / 1000:.3g} m"
        sketch.warn(f"by the file's own unit a part measures {size}; set problem.drawn_in if that is wrong")


def _named(parts: list[Part], stem: str) -> list[Part]:
    if len(parts) == 1:
        return [replace(parts[0], name=parts[0].name or stem)]
    return [replace(part, name=part.name or f"{stem}_{number}") for number, part in enumerate(parts, 1)]


def distinct(parts: list[Part]) -> tuple[Part, ...]:
    """Settings go by name, so parts that share one are numbered."""
    totals = Counter(part.name for part in parts)
    seen = Counter[str]()
    named = []
    for part in parts:
        seen[part.name] += 1
        named.append(part if totals[part.name] == 1 else replace(part, name=f"{part.name}_{seen[part.name]}"))
    return tuple(named)
