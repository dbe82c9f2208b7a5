"""The roads between the places of one instance, as the problems use them."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from skerry.islands.contracts.fetching import FETCHED, SERVER_KEY, Fetching, fetching_terms
from skerry.islands.contracts.problem import Export
from skerry.islands.support.errors import InputError, require
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.common.wording import counted
from skerry.problems.files.writing import as_exports
from skerry.problems.roads.address import Address, read_address
from skerry.problems.roads.archives import write_arrays
from skerry.problems.roads.cache import Cache
from skerry.problems.roads.doubts import check_gaps, warn_of_missing_roads
from skerry.problems.roads.places import place_keys
from skerry.problems.roads.shapes import Leg, Shapes, as_arrays
from skerry.problems.roads.supply import complete_table, stored_name
from skerry.problems.roads.table import RoadTable

MOST_PAIRS = 25_000_000
Paths = Iterable[Sequence[int] | np.ndarray]
"""For each route, the rows of its places."""


class Roads:
    def __init__(self, points: np.ndarray, sites: int | None, address: Address, terms: Fetching) -> None:
        """The legs join all points, or lead from the first `sites` of them to the others."""
        self._points = points
        self._keys = place_keys(points)
        origins, self._rows = np.unique(self._keys[:sites], return_inverse=True)
        targets, self._columns = np.unique(self._keys[sites:], return_inverse=True)
        self.table = complete_table(RoadTable.blank(origins, targets), address, terms)
        version = fingerprint(self.table.name, self.table.legs)[:16]
        self.shapes = Shapes(address, terms, f"{FETCHED}shapes-{version}.npz")
        places = np.append(self._rows, len(origins) + self._columns)
        self.gaps = self.table.gaps[places[: len(points)]]
        """The metres from each place to its road."""

    def kilometres(self) -> np.ndarray:
        """From row to column, and infinite without a road."""
        return self._measure(0) / 1000

    def minutes(self) -> np.ndarray:
        return self._measure(1) / 60

    def _measure(self, layer: int) -> np.ndarray:
        """OSRM gives one decimal, which single precision only comes near."""
        table = self.table
        values = table.legs[..., layer].astype(float).round(1)
        values[table.origins[:, None] == table.targets] = 0
        return values[np.ix_(self._rows, self._columns)]

    def _legs(self, paths: Paths) -> list[Leg]:
        """Those that a road leads along."""
        table = self.table
        pairs = [pair for path in paths for pair in itertools.pairwise(self._keys[path].tolist())]
        origins, targets = np.array(pairs, np.int64).reshape(-1, 2).T
        metres = table.legs[
            np.searchsorted(table.origins, origins), np.searchsorted(table.targets, targets), 0
        ]
        return list(itertools.compress(pairs, np.isfinite(metres) & (origins != targets)))

    def lines(self, paths: Paths) -> list[np.ndarray]:
        """The latitudes and longitudes along each path, through its places."""
        paths = list(paths)
        shapes = self.shapes.of(self._legs(paths))
        lines = []
        for path in paths:
            pieces = [self._points[path[:1]]]
            for row, leg in zip(path[1:], itertools.pairwise(self._keys[path].tolist()), strict=True):
                if leg in shapes:
                    pieces.append(shapes[leg])
                pieces.append(self._points[[row]])
            lines.append(np.concatenate(pieces))
        return lines

    def write_shapes(self, paths: Paths, file: Path) -> str | None:
        legs = self._legs(paths)
        shapes = self.shapes.of(legs)
        write_arrays(as_arrays(shapes), file)
        if straight := len(set(legs)) - len(shapes):
            reason = self.shapes.trouble.removeprefix(f"{SERVER_KEY}: ")
            return (
                f"the maps show {counted(straight, 'leg')} as straight, though all figures are by road, "
                f"because {reason}. Resuming the run draws them again"
            )
        return None


def table_file(roads: Roads | None) -> dict[str, Export]:
    """For the run's folder, so that a resumed run has the same distances."""
    if roads is None:
        return {}
    return as_exports({stored_name(roads.table): partial(write_arrays, roads.table.arrays())})


def shapes_file(roads: Roads | None, paths: Paths) -> dict[str, Export]:
    """Likewise for its maps. This is the export that warns of legs without a shape."""
    if roads is None:
        return {}
    return as_exports({roads.shapes.name: partial(roads.write_shapes, list(paths))})


def course(roads: Roads | None, points: np.ndarray, paths: Paths) -> list[np.ndarray]:
    """The line of each path: along the roads if there are any, and otherwise from place to place."""
    if roads:
        return roads.lines(paths)
    return [points[path] for path in paths]


@dataclass(frozen=True)
class Server:
    address: Address
    terms: Fetching

    def roads(
        self,
        source: str,
        points: np.ndarray | None,
        geographic: bool,
        names: Sequence[str],
        sites: int | None = None,
    ) -> Roads:
        """`points` are latitudes and longitudes. Doubts about them are raised as warnings."""
        if points is None or not geographic:
            raise needs_degrees(source)
        pairs = len(points[:sites]) * len(points[sites:])
        require(
            pairs <= MOST_PAIRS,
            f"{source}: has {pairs:,} pairs of places, but {SERVER_KEY} takes {MOST_PAIRS:,} at most: "
            "split it, or use straight distances",
        )
        roads = Roads(points, sites, self.address, self.terms)
        check_gaps(source, names, roads.gaps)
        warn_of_missing_roads(source, names[:sites], names[sites:], np.isinf(roads.kilometres()))
        return roads


def named_server(address: str | None) -> Server | None:
    """Call it while the problem is loaded, which is when the terms are known. It contacts nobody."""
    if address is None:
        return None
    server = Server(read_address(address), fetching_terms())
    Cache(server.address).forget_old_answers()
    return server


def needs_degrees(source: str) -> InputError:
    return InputError(
        f"{source}: has no latitudes and longitudes, which {SERVER_KEY} needs: add them, name their columns "
        "as in problem.columns.latitude=HEADER, or leave it unset"
    )
