"""The TSPLIB format: points, matrices, fixed edges and tours."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.islands.support.errors import InputError, require
from skerry.problems.files.cells.costs import parse_costs, require_costs
from skerry.problems.files.cells.names import Names
from skerry.problems.files.formats.tokens import LARGEST_NUMBER, MOST_VALUES, Tokens

_FLAT = ("EUC_2D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT", "GEO", "EXACT_2D")
_SOLID = ("EUC_3D", "MAN_3D", "MAX_3D")
# The speeds of a diffractometer's three motors, of which the first turns in a full circle.
_MOTOR_SPEEDS = {"XRAY1": (1.0, 1.0, 1.0), "XRAY2": (1.25, 1.5, 1.15)}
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
    names: Sequence[str] | None
    """The nodes' numbers, where they do not run from 1 in file order."""


class Nodes(NamedTuple):
    ids: np.ndarray
    points: np.ndarray
    lines: int
    """How many they took."""
    where: Callable[[int], str]
    """The file and line of a row. It may be slow."""


class TsplibFile:
    def __init__(self, text: str, source: str, nodes: Nodes | None = None) -> None:
        """`nodes` is a NODE_COORD_SECTION that was read beforehand, and cut out of the text."""
        self._source = source
        self._headings = 0
        self._nodes = nodes
        self.node_names: list[str] | None = None
        """What follows the nodes' coordinates, once they have been read."""
        self._keys: dict[str, tuple[str, str]] = {}
        self._sections: dict[str, Tokens] = {}
        headings = _HEADING.finditer(text)
        line = 1
        read = 0
        heading = next(headings, None)
        while heading and (heading[1] or heading[2]):
            following = next(headings, None)
            line = line + text.count("\n", read, heading.start())
            read = heading.start()
            is_after_nodes = nodes is not None and "NODE_COORD" in self._sections
            self._take(
                heading,
                text[heading.end() : following.start() if following else None],
                line + (nodes.lines if nodes and is_after_nodes else 0),
            )
            heading = following

    def _take(self, heading: re.Match[str], data: str, line: int) -> None:
        where = f"{self._source}, line {line}"
        name = (heading[1] or heading[2]).upper()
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

    def instance(self, *, barred: bool = False, own_metric: bool = False) -> TsplibInstance:
        """`barred` allows infinite costs. `own_metric` means that the caller measures distances itself."""
        self._choice("TYPE", ("TSP", "ATSP"), "TSP")
        metric = self._choice("EDGE_WEIGHT_TYPE", (*_FLAT, *_SOLID, *_MOTOR_SPEEDS, "EXPLICIT", "SPECIAL"))
        size = self._dimension()
        points = None
        matrix = None
        if metric == "SPECIAL" and "EDGE_WEIGHT" in self._sections:
            metric = "EXPLICIT"
        require(
            metric != "SPECIAL" or own_metric,
            f"{self._source}: EDGE_WEIGHT_TYPE SPECIAL means a distance that the file does not give: "
            "add an EDGE_WEIGHT_SECTION, or for the TSP choose one, as in problem.metric=euclidean",
        )
        if metric == "EXPLICIT":
            matrix = self._matrix(size, barred)
            ids = np.arange(1.0, size + 1)
            if drawn := [name for name in ("DISPLAY_DATA", "NODE_COORD") if name in self._sections]:
                numbers, points = self._points(drawn[0], size, 2)
                points = points[np.argsort(numbers)]
        else:
            is_solid = metric in (*_SOLID, *_MOTOR_SPEEDS) or (metric == "SPECIAL" and self._axes() == 3)
            ids, points = self._points("NODE_COORD", size, 3 if is_solid else 2)
            if metric in _MOTOR_SPEEDS and not own_metric:
                matrix = _motor_times(points, metric, self._source)
        in_order = np.array_equal(ids, np.arange(1, size + 1))
        names = None if in_order else Names.of_numbers(ids)
        fixed = self._rows("FIXED_EDGES", ids) if "FIXED_EDGES" in self._sections else np.empty(0, np.int64)
        require(len(fixed) % 2 == 0, f"{self._source}: FIXED_EDGES_SECTION ends in half an edge")
        name = self._keys.get("NAME", ("",))[0]
        return TsplibInstance(name, metric, points, matrix, fixed.reshape(-1, 2), names)

    def tour(self, ids: np.ndarray) -> np.ndarray:
        """The rows of the first tour, given the node number of each row."""
        return self._rows("TOUR", ids)

    def _axes(self) -> int:
        if self._nodes is not None:
            return self._nodes.points.shape[1]
        return int(self._section("NODE_COORD").words_per_line().max(initial=0)) - 1

    def _points(self, section: str, size: int, axes: int) -> tuple[np.ndarray, np.ndarray]:
        tokens = self._section(section)
        if self._nodes is not None and section == "NODE_COORD":
            ids = self._nodes.ids
            points = self._nodes.points
            where = self._nodes.where
            if self._axes() != axes:
                raise InputError(f"{where(0)}: a node needs its number and {axes} coordinates")
            if len(ids) != size:
                raise InputError(
                    f"{where(min(size, len(ids) - 1))}: the file lists {len(ids):,} nodes for DIMENSION "
                    f"{size}. Check the stated size"
                )
            _check_ids(ids, where)
            return ids, points
        if len(tokens.words_per_line()) == size:
            self.node_names = tokens.cut_names(axes + 1)
            require_node_lines(tokens, axes)
        what = f"{section}_SECTION (DIMENSION {size})"
        rows = tokens.numbers(size * (axes + 1), what, -LARGEST_NUMBER, LARGEST_NUMBER).reshape(size, -1)
        tokens.finish()
        _check_ids(rows[:, 0], lambda row: tokens.where(row * (axes + 1)))
        return rows[:, 0], np.ascontiguousarray(rows[:, 1:])

    def _matrix(self, size: int, barred: bool) -> np.ndarray:
        layout = self._choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES))
        tokens = self._section("EDGE_WEIGHT")
        diagonal = "DIAG" in layout
        count = size * size if layout == "FULL_MATRIX" else size * (size + (1 if diagonal else -1)) // 2
        what = f"the {layout} of DIMENSION {size}"
        words = tokens.take(count, what)
        values = parse_costs(words)[0]
        require_costs(values, words, lambda at: f"{tokens.where(at)}: {what}", -LARGEST_NUMBER, barred)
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


def require_node_lines(tokens: Tokens, axes: int) -> None:
    counts = tokens.words_per_line()
    if (counts != axes + 1).any():
        row = int(np.argmax(counts != axes + 1))
        raise InputError(
            f"{tokens.where(counts[:row].sum())}: a node needs its number and {axes} coordinates"
        )


def _check_ids(ids: np.ndarray, where: Callable[[int], str]) -> None:
    sound = (ids == np.floor(ids)) & (ids >= 0) & (ids <= 2**53)
    if not (ids[1:] > ids[:-1]).all():
        is_first = np.zeros(len(ids), bool)
        is_first[np.unique(ids, return_index=True)[1]] = True
        sound &= is_first
    if not sound.all():
        row = int(sound.argmin())
        raise InputError(f"{where(row)}: node {ids[row]:.15g} needs a whole number of its own")


def _motor_times(angles: np.ndarray, metric: str, source: str) -> np.ndarray:
    """Bland and Shallcross's crystallography distance: the time of the slowest motor, in hundredths."""
    require(
        len(angles) ** 2 <= MOST_VALUES,
        f"{source}: {metric} is read as a matrix, which holds at most {math.isqrt(MOST_VALUES):,} nodes",
    )
    slowest = np.zeros((len(angles), len(angles)))
    for motor, speed in enumerate(_MOTOR_SPEEDS[metric]):
        turns = np.abs(angles[:, motor, None] - angles[:, motor])
        turns = np.minimum(turns, np.abs(turns - 360)) if motor == 0 else turns
        np.maximum(slowest, turns / speed, out=slowest)
    return np.floor(100 * slowest + 0.5)
