"""A label for each piece: as sheets of stickers, and as a table for a label printer."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from skerry.formats.pages import write_page
from skerry.formats.svg import Element, element
from skerry.problems.cutting.units import rounded, tape_text
from skerry.problems.files.writing import write_csv

MOST_STICKERS = 3000


class Part(NamedTuple):
    """What the labels of one row of the order say."""

    mark: str
    name: str
    material: str
    sizes: tuple[Fraction, ...]
    """As it is cut."""
    ordered: int | None
    remarks: tuple[str, ...] = ()
    sketch: Element | None = None


class Batch(NamedTuple):
    """Bars or sheets that are cut alike."""

    number: int
    repeats: int
    parts: Sequence[tuple[Part, int]]
    """In the order in which they come off the saw, each with its copies."""


class Stationery(NamedTuple):
    """A sheet of stickers in three columns, in millimetres."""

    paper: str
    rows: int
    width: float
    height: float
    gap: float
    top: float
    left: float
    points: float


_A4 = Stationery("A4", rows=7, width=63.5, height=38.1, gap=2.54, top=15.15, left=7.21, points=9)
_LETTER = Stationery("letter", rows=10, width=66.675, height=25.4, gap=3.175, top=12.7, left=4.76, points=7)
_COLUMNS = 3
_USUAL_LINES = 4
"""Below the name and the size. With more, the text is made smaller."""
_ROOM = 7.5
"""A sticker's height, in lines."""
_STYLE = """
@page {{ size: {paper}; margin: 0 }}
body {{ font: {points}pt/1.2 sans-serif; margin: 0; print-color-adjust: exact }}
section {{ display: grid; grid-template-columns: repeat(3, {width}mm); grid-auto-rows: {height}mm;
  column-gap: {gap}mm; padding: {top}mm 0 0 {left}mm }}
section + section {{ break-before: page }}
article {{ display: flex; gap: 1.5mm; align-items: center; padding: 1.5mm 3mm; overflow: hidden }}
article div {{ flex: 1; min-width: 0 }} svg {{ flex: none; width: 13mm; height: 13mm }}
h2, article p {{ margin: 0; overflow: hidden }} article p {{ white-space: nowrap; text-overflow: ellipsis }}
h2 {{ font-size: 1.1em; max-height: 2.4em; overflow-wrap: anywhere }} .size {{ font-size: 1.3em }}
@media screen {{ article {{ outline: 0.2mm dashed #999 }} }}
"""


def sticker_writers(
    batches: Callable[[], Iterable[Batch]], noun: str, sides: Sequence[str], unit: str | None
) -> dict[str, Callable[[Path], None]]:
    """`noun` is what the plan calls a batch, and `sides` are the names of a part's sizes."""
    return {
        "labels.html": lambda path: _write_stickers(path, batches(), noun, unit),
        "labels.csv": lambda path: _write_table(path, batches(), noun, sides, unit),
    }


def _write_table(
    path: Path, batches: Iterable[Batch], noun: str, sides: Sequence[str], unit: str | None
) -> None:
    sizes = [f"{side} ({unit})" if unit else side for side in sides]
    rows = (
        [batch.number, batch.repeats * copies, *_cells(part)]
        for batch in batches
        for part, copies in batch.parts
    )
    write_csv(path, [noun, "copies", "mark", "name", "material", *sizes, "remarks"], rows)


def _cells(part: Part) -> list[object]:
    return [part.mark, part.name, part.material, *map(rounded, part.sizes), "; ".join(part.remarks)]


def _write_stickers(path: Path, batches: Iterable[Batch], noun: str, unit: str | None) -> None:
    stationery = _LETTER if unit in ("in", "ft") else _A4
    stickers = list(islice(_stickers(batches, noun, unit), MOST_STICKERS + 1))
    if len(stickers) > MOST_STICKERS:
        stickers[-1] = element("article", f"These are the first {MOST_STICKERS:,}. All are in labels.csv.")
    on_a_page = _COLUMNS * stationery.rows
    pages = (element("section", *stickers[at : at + on_a_page]) for at in range(0, len(stickers), on_a_page))
    write_page(path, "Labels", _STYLE.format(**stationery._asdict()), pages)


def _stickers(batches: Iterable[Batch], noun: str, unit: str | None) -> Iterator[Element]:
    made = Counter[Part]()
    for batch in batches:
        for _ in range(batch.repeats):
            for part, copies in batch.parts:
                for _ in range(copies):
                    made[part] += 1
                    copy = f"{made[part]:,} of {part.ordered:,}" if part.ordered else f"{made[part]:,}"
                    yield _sticker(part, f"{noun} {batch.number}, piece {copy}", unit)


def _sticker(part: Part, origin: str, unit: str | None) -> Element:
    lines = [element("p", line) for line in (part.material, *part.remarks, origin) if line]
    extra_lines = max(len(lines) - _USUAL_LINES, 0)
    shrunk = f"font-size: {100 * _ROOM / (_ROOM + extra_lines):.0f}%" if extra_lines else None
    size = element("p", f"{tape_text(*part.sizes, unit=unit)} {unit or ''}".strip(), class_="size")
    text = element("div", element("h2", f"{part.mark} {part.name[:120]}".strip()), size, *lines, style=shrunk)
    return element("article", text, part.sketch or "")
