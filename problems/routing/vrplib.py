"""VRPLIB: the TSPLIB format with sections for demands, windows, depots and vehicles."""

import math
import re

import numpy as np

from skerry.islands.support.errors import InputError, require
from skerry.problems.files.formats.tokens import Tokens
from skerry.problems.files.formats.tsplib import TsplibFile
from skerry.problems.files.scope import gather_warnings_of, warn
from skerry.problems.routing.clock import LARGEST_TIME

_SAMPLE = 10_000
_LEAST_ROUNDED_LEG = 1.5
_GEOMETRY = ("NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA")
_DESCRIPTIVE_KEYS = (
    "NAME",
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
)


class VrplibFile(TsplibFile):
    def __init__(self, text: str, source: str, known: tuple[str, ...]) -> None:
        """`known` names the keys and sections that the problem reads."""
        self._known = known
        super().__init__(text, source)
        gather_warnings_of(source)
        self._metric = self._choice("EDGE_WEIGHT_TYPE", ("EUC_2D", "EXACT_2D", "EXPLICIT"))
        # LKH's SCALE only says how finely it stores exact distances.
        harmless = (*known, *_DESCRIPTIVE_KEYS, *["SCALE"] * (self._metric == "EXACT_2D"))
        for key in (key for key in self._keys if key not in harmless):
            warn(f"{self._keys[key][1]}: {key} is not used: remove it if it sets no rule")
        self.size = self._dimension()
        self.points: np.ndarray | None = None
        self.matrix: np.ndarray | None = None
        if self._metric != "EXPLICIT":
            self.numbers, self.points = self._points("NODE_COORD", self.size, 2)
            return
        self.matrix = self._matrix(self.size, barred=True)
        self.numbers = np.arange(1.0, self.size + 1)
        if drawn := [name for name in ("DISPLAY_DATA", "NODE_COORD") if self.has(name)]:
            numbers, points = self._points(drawn[0], self.size, 2)
            self.numbers = np.sort(numbers)
            self.points = points[np.argsort(numbers)]

    def _take(self, heading: re.Match[str], data: str, line: int) -> None:
        name = (heading[1] or "").upper()
        if not name or name in _GEOMETRY:
            return super()._take(heading, data, line)
        where = f"{self._source}, line {line}"
        require(
            name in self._known, f"{where}: {name}_SECTION sets a rule that this problem lacks: remove it"
        )
        require(name not in self._sections, f"{where}: {name}_SECTION appears twice")
        self._sections[name] = Tokens(data, self._source, line)

    @property
    def names(self) -> list[str]:
        if self.matrix is None and self.node_names:
            return self.node_names
        return [f"{number:.0f}" for number in self.numbers.tolist()]

    def rounding(self, remedy: str) -> str:
        """EUC_2D rounds to whole numbers, which leaves nothing of the legs between degrees."""
        if self._metric != "EUC_2D" or self.points is None:
            return "exact"
        if np.array_equal(self.points, self.points.round()):
            return "nearest"
        from scipy.spatial import KDTree

        places = np.unique(self.points, axis=0)
        if np.median(KDTree(places).query(places[:_SAMPLE], [2])[0]) >= _LEAST_ROUNDED_LEG:
            return "nearest"
        warn(f"{self._source}: distances are not rounded, since short legs would become 0 or 1: {remedy}")
        return "exact"

    def kind(self, choices: tuple[str, ...]) -> str:
        return self._choice("TYPE", choices, choices[0])

    def has(self, name: str) -> bool:
        return name in self._sections or name in self._keys

    def key(self, name: str, default: float) -> np.ndarray:
        """The numbers after a key. There are several where there are several kinds of load."""
        if name not in self._keys:
            return np.array([default])
        value, where = self._keys[name]
        tokens = Tokens(value, self._source, int(where.rpartition(" ")[2]))
        return tokens.numbers(max(tokens.remaining, 1), name, 0, LARGEST_TIME)

    def values(
        self, name: str, numbers: np.ndarray, default: float, width: int | None = 1, lowest: float = 0
    ) -> np.ndarray:
        """A row for each of the nodes or vehicles with these numbers, from a section or else from a key."""
        if name not in self._sections:
            row = self.key(name, default)
            require(len(row) in (1, width or len(row)), f"{self._source}: {name} needs {width} number(s)")
            return np.tile(np.broadcast_to(row, width or len(row)), (len(numbers), 1))
        tokens = self._sections[name]
        tokens.position = 0
        width = width or max(int(tokens.words_per_line()[:1].sum()) - 1, 1)
        rows = tokens.numbers(len(numbers) * (1 + width), f"{name}_SECTION", lowest).reshape(len(numbers), -1)
        tokens.finish()
        order = np.argsort(rows[:, 0], kind="stable")
        if not np.array_equal(rows[order, 0], np.sort(numbers)):
            raise InputError(
                f"{tokens.where(0)}: "
                f"{name}_SECTION needs one line for each number, and {width} value(s) on it"
            )
        return rows[order[np.argsort(np.argsort(numbers))], 1:]

    def lists(self, name: str, numbers: np.ndarray) -> list[list[float]] | None:
        """What a section lists after each of these numbers, however long. None without the section."""
        if name in self._keys:
            return [self.key(name, 0).tolist()] * len(numbers)
        if name not in self._sections:
            return None
        tokens = self._sections[name]
        lines = [tokens.numbers(width, f"{name}_SECTION", 0).tolist() for width in tokens.words_per_line()]
        listed = {number: rest for number, *rest in lines}
        require(
            len(lines) == len(numbers) and listed.keys() == set(numbers.tolist()),
            f"{self._source}: {name}_SECTION needs one line for each number",
        )
        return [listed[number] for number in numbers.tolist()]

    def windows(self) -> tuple[np.ndarray, np.ndarray]:
        if "TIME_WINDOW" not in self._sections:
            return np.zeros(self.size), np.full(self.size, math.inf)
        opens, closes = self.values("TIME_WINDOW", self.numbers, 0, 2).T.copy()
        return opens, closes

    def service(self, depots: list[int]) -> np.ndarray:
        """A time given once is that of every stop, but not of the depots."""
        service = self.values("SERVICE_TIME", self.numbers, 0)[:, 0].copy()
        if "SERVICE_TIME" not in self._sections:
            service[depots] = 0
        return service

    def depots(self) -> list[int]:
        rows = self._rows("DEPOT", self.numbers).tolist() if "DEPOT" in self._sections else []
        depots = list(dict.fromkeys(rows)) or [0]
        demands = np.count_nonzero(self.values("DEMAND", self.numbers, 0, None), axis=1) > 0
        if not demands[depots].any():
            return depots
        # Some files number their nodes from 0, but their depot from 1.
        others = np.flatnonzero(~demands).tolist()
        taken = others if len(others) == len(depots) == 1 and self.numbers[others[0]] == 0 else depots
        outcome = "it is not served" if taken == depots else "node 0, which has none, is taken as the depot"
        loaded = self.numbers[depots[int(demands[depots].argmax())]]
        warn(f"{self._source}: the depot, node {loaded:.0f}, has a demand, so {outcome}: check DEPOT_SECTION")
        return taken
