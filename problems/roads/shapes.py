"""The shapes of legs. They only adorn an answer, so a leg whose shape cannot be had stays straight."""

import itertools
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from skerry.islands.contracts.fetching import Fetching
from skerry.islands.contracts.island import Arrays
from skerry.problems.roads.address import Address
from skerry.problems.roads.archives import read_arrays
from skerry.problems.roads.cache import Cache
from skerry.problems.roads.client import Client, NoRoute, ServerError, TooBig
from skerry.problems.roads.supply import not_named

Leg = tuple[int, int]
"""The keys of two places."""
_LEGS_AT_ONCE = 80
_SAME_DEGREES = 2e-6
_STORED: dict[str, type] = {"legs": np.int64, "sizes": np.int64, "points": np.float64}
# A table's legs start in any direction, so these must be free to turn round at a stop too.
_OPTIONS = {"overview": "full", "geometries": "geojson", "continue_straight": "false"}


class Shapes:
    """Each is an array of latitudes and longitudes, from road to road."""

    def __init__(self, address: Address, terms: Fetching, name: str) -> None:
        """`name` is that of their file. It stands for the whole table, and so changes with the map."""
        self.name = name
        self.trouble = ""
        """Why some are missing."""
        self._address = address
        self._terms = terms
        self._known: dict[Leg, np.ndarray] = {}
        self._tried: set[Leg] = set()
        self._legs_at_once = _LEGS_AT_ONCE

    def of(self, legs: Iterable[Leg]) -> dict[Leg, np.ndarray]:
        """Each leg is asked for only once, so a silent server holds up only the first output."""
        legs = list(dict.fromkeys(legs))
        if untried := [leg for leg in legs if leg not in self._tried]:
            self._tried.update(untried)
            self._look_up(untried)
        return {leg: self._known[leg] for leg in legs if leg in self._known}

    def _look_up(self, legs: list[Leg]) -> None:
        cache = Cache(self._address)
        for file in filter(None, [cache.file(self.name), self._terms.stored.get(self.name)]):
            self._known |= _read(file)
        unknown = [leg for leg in legs if leg not in self._known]
        if not unknown:
            return
        if not self._terms.may_ask:
            self.trouble = not_named(self._address)
            return
        try:
            self._fetch(unknown)
        except ServerError as error:
            self.trouble = str(error)
        if any(leg in self._known for leg in unknown):
            cache.keep(self.name, as_arrays(self._known))

    def _fetch(self, legs: list[Leg]) -> None:
        client = Client(self._address, self._terms.say)
        deadline = time.monotonic() + self._terms.closing_seconds
        done = 0
        while done < len(legs):
            some = legs[done : done + self._legs_at_once]
            try:
                self._fetch_together(client, some, deadline)
                done += len(some)
            except TooBig:
                self._legs_at_once = len(some) // 2
                if not self._legs_at_once:
                    raise

    def _fetch_together(self, client: Client, legs: list[Leg], deadline: float) -> None:
        """As one route, which also leads from the end of each leg to the start of the next."""
        places = [place for place, _ in itertools.groupby(itertools.chain(*legs))]
        try:
            answer = client.ask("route", np.array(places), _OPTIONS, deadline)
        except NoRoute as error:
            if len(legs) == 1:
                self.trouble = str(error)
                return
            self._fetch_together(client, legs[: len(legs) // 2], deadline)
            self._fetch_together(client, legs[len(legs) // 2 :], deadline)
            return
        try:
            shapes = dict(zip(itertools.pairwise(places), _cut_at_stops(answer), strict=True))
        except (KeyError, IndexError, TypeError, ValueError, OverflowError):
            raise client.unsound() from None
        self._known |= {leg: shapes[leg] for leg in legs}


def _cut_at_stops(answer: dict[str, Any]) -> list[np.ndarray]:
    """The quickest way to a stop ends where it first gets there."""
    line = np.array(answer["routes"][0]["geometry"]["coordinates"], float)[:, [1, 0]]
    if not np.isfinite(line).all():
        raise ValueError("a point has no coordinates")
    shapes = []
    for stop in answer["waypoints"][1:]:
        offsets = np.abs(line - np.array(stop["location"], float)[[1, 0]]).max(axis=1)
        end = int(np.argmax(offsets <= offsets.min() + _SAME_DEGREES))
        shapes.append(line[: end + 1])
        line = line[end:]
    return shapes


def as_arrays(shapes: dict[Leg, np.ndarray]) -> Arrays:
    return {
        "legs": np.array(list(shapes), np.int64).reshape(-1, 2),
        "sizes": np.array([len(shape) for shape in shapes.values()], np.int64),
        "points": np.concatenate([np.empty((0, 2)), *shapes.values()]),
    }


def _read(file: Path) -> dict[Leg, np.ndarray]:
    arrays = read_arrays(file, _STORED)
    if arrays is None:
        return {}
    legs, sizes, points = arrays.values()
    is_sound = sizes.ndim == 1 and legs.shape == (sizes.size, 2) and points.shape == (sizes.sum(), 2)
    if not (is_sound and np.isfinite(points).all()):
        return {}
    return dict(zip(map(tuple, legs.tolist()), np.split(points, np.cumsum(sizes)), strict=False))
