"""The TSPLIB format: points, matrices, fixed edges and tours."""

import re
from dataclasses import dataclass

import numpy as np

from skerry.islands.errors import InputError, require
from skerry.problems.files.table import LARGEST_NUMBER
from skerry.problems.files.tokens import MOST_VALUES, Tokens

_FLAT = ("EUC_2D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT", "GEO")
_SOLID = ("EUC_3D", "MAN_3D", "MAX_3D")
_TRIANGLES = [
    f"{half}_{kind}" for half in ("UPPER", "LOWER") for kind in ("ROW", "COL", "DIAG_ROW", "DIAG_COL")
]
_MOST_HEADINGS = 10_000
_SECTIONS = ("NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA", "FIXED_EDGES", "TOUR")
_HEADING = re.compile(
    r"(?im)^[ \t]*(?:([a-z_]{1,40})_SECTION\b[ \t]*:?|EOF[ \t]*$|([a-z_]{1,40})[ \t]*:(.*))"
)
_SIGN = re.compile(
    r"(?im)^[ \t]*(?:(?:DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:|(?:NODE_COORD|EDGE_WEIGHT|TOUR)_SECTION)"
)


def is_tsplib(text: str) -> bool:
    return _SIGN.search(text, 0, 2**16) is not None


@dataclass(frozen=True)
class TsplibInstance:
    name: str
    metric: str
    """The EDGE_WEIGHT_TYPE."""
    points: np.ndarray | None
    matrix: np.ndarray | None
    fixed_edges: np.ndarray
    names: list[str] | None
    """The nodes' numbers, where they do not run from 1 in file order."""


class TsplibFile:
    def __init__(self, text: str, source: str) -> None:
        self._source, self._headings = source, 0
        self._keys: dict[str, tuple[str, str]] = {}
        self._sections: dict[str, Tokens] = {}
        headings, line, read = _HEADING.finditer(text), 1, 0
        heading = next(headings, None)
        while heading and (heading[1] or heading[2]):
            following = next(headings, None)
            line, read = line + text.count("\n", read, heading.start()), heading.start()
            self._take(heading, text[heading.end() : following.start() if following else None], line)
            heading = following

    def _take(self, heading: re.Match[str], data: str, line: int) -> None:
        where, name = f"{self._source}, line {line}", (heading[1] or heading[2]).upper()
        self._headings += 1
        require(self._headings <= _MOST_HEADINGS, f"{where}: the header is too long")
        if heading[1]:
            require(name in _SECTIONS, f"{where}: {name}_SECTION is not part of a TSP: remove it")
            require(name not in self._sections, f"{where}: {name}_SECTION appears twice")
            self._sections[name] = Tokens(data, self._source, line)
        elif name != "COMMENT":
            value = heading[3].strip()
            require(self._keys.get(name, (value,))[0] == value, f"{where}: {name} is given twice")
            self._keys[name] = value, where

    def _choice(self, key: str, choices: tuple[str, ...], default: str | None = None) -> str:
        if key not in self._keys and default:
            return default
        require(key in self._keys, f"{self._source}: {key} is missing: add it as one of {', '.join(choices)}")
        value, where = self._keys[key]
        word = "".join(value.upper().split()[:1])
        require(word in choices, f"{where}: {key} {value[:40]} is unknown: use one of {', '.join(choices)}")
        return word

    def _section(self, name: str) -> Tokens:
        require(name in self._sections, f"{self._source}: {name}_SECTION is missing")
        return self._sections[name]

    def _dimension(self) -> int:
        require("DIMENSION" in self._keys, f"{self._source}: DIMENSION is missing: add the number of nodes")
        value, where = self._keys["DIMENSION"]
        require(
            re.fullmatch("[0-9]{1,12}", value) and 0 < int(value) <= MOST_VALUES,
            f"{where}: DIMENSION {value[:40]} must be a whole number from 1 to {MOST_VALUES:,}",
        )
        return int(value)

    def instance(self) -> TsplibInstance:
        self._choice("TYPE", ("TSP", "ATSP"), "TSP")
        metric, size = self._choice("EDGE_WEIGHT_TYPE", (*_FLAT, *_SOLID, "EXPLICIT")), self._dimension()
        points = matrix = None
        if metric == "EXPLICIT":
            matrix = self._matrix(size)
            ids = np.arange(1.0, size + 1)
            if drawn := [name for name in ("DISPLAY_DATA", "NODE_COORD") if name in self._sections]:
                numbers, points = self._points(drawn[0], size, 2)
                points = points[np.argsort(numbers)]
        else:
            ids, points = self._points("NODE_COORD", size, 3 if metric in _SOLID else 2)
        in_order = np.array_equal(ids, np.arange(1, size + 1))
        names = None if in_order else [f"{number:.0f}" for number in ids]
        fixed = self._rows("FIXED_EDGES", ids) if "FIXED_EDGES" in self._sections else np.empty(0, np.int64)
        require(len(fixed) % 2 == 0, f"{self._source}: FIXED_EDGES_SECTION ends in half an edge")
        name = self._keys.get("NAME", ("",))[0]
        return TsplibInstance(name, metric, points, matrix, fixed.reshape(-1, 2), names)

    def tour(self, ids: np.ndarray) -> np.ndarray:
        """The rows of the first tour, given the node number of each row."""
        return self._rows("TOUR", ids)

    def _points(self, section: str, size: int, axes: int) -> tuple[np.ndarray, np.ndarray]:
        tokens = self._section(section)
        counts = tokens.words_per_line()
        if len(counts) == size and (counts != axes + 1).any():
            row = int(np.argmax(counts != axes + 1))
            raise InputError(
                f"{tokens.where(counts[:row].sum())}: a node needs its number and {axes} coordinates"
            )
        what = f"{section}_SECTION (DIMENSION {size})"
        rows = tokens.numbers(size * (axes + 1), what, -LARGEST_NUMBER, LARGEST_NUMBER).reshape(size, -1)
        tokens.finish()
        ids, sound = rows[:, 0], np.zeros(size, bool)
        sound[np.unique(ids, return_index=True)[1]] = True
        sound &= (ids == np.floor(ids)) & (ids >= 0)
        if not sound.all():
            row = int(sound.argmin())
            raise InputError(
                f"{tokens.where(row * (axes + 1))}: node {ids[row]:g} needs a whole number of its own"
            )
        return ids, np.ascontiguousarray(rows[:, 1:])

    def _matrix(self, size: int) -> np.ndarray:
        layout = self._choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES))
        tokens, diagonal = self._section("EDGE_WEIGHT"), "DIAG" in layout
        count = size * size if layout == "FULL_MATRIX" else size * (size + (1 if diagonal else -1)) // 2
        values = tokens.numbers(count, f"the {layout} of DIMENSION {size}", -LARGEST_NUMBER, LARGEST_NUMBER)
        tokens.finish()
        if layout == "FULL_MATRIX":
            matrix = values.reshape(size, size)
        else:
            # One half by columns is the other half by rows.
            lower = np.tri(size, k=0 if diagonal else -1, dtype=bool)
            matrix = np.zeros((size, size))
            matrix[lower if layout.startswith("LOWER") == layout.endswith("ROW") else lower.T] = values
            matrix = matrix + matrix.T
        np.fill_diagonal(matrix, 0)
        return matrix

    def _rows(self, section: str, ids: np.ndarray) -> np.ndarray:
        tokens = self._section(section)
        numbers = tokens.numbers(tokens.remaining, f"a node in {section}_SECTION")
        numbers = numbers[: np.argmax(np.append(numbers, -1) == -1)]
        # Some programs number a tour's nodes from 0.
        if (
            section == "TOUR"
            and len(numbers)
            and numbers.min() == 0
            and np.array_equal(np.sort(numbers) + 1, ids)
        ):
            numbers = numbers + 1
        by_id = np.argsort(ids)
        rows = by_id[np.searchsorted(ids, numbers, sorter=by_id).clip(max=len(ids) - 1)]
        if (ids[rows] != numbers).any():
            place = int(np.argmax(ids[rows] != numbers))
            raise InputError(f"{tokens.where(place)}: the instance has no node {numbers[place]:g}")
        return rows
