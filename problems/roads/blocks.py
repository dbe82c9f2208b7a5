"""Fills a table, in blocks of a size that the server accepts."""

import itertools
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from skerry.islands.contracts.fetching import Fetching
from skerry.problems.roads.address import Address
from skerry.problems.roads.client import Client, TooBig
from skerry.problems.roads.table import RoadTable

USUAL_SIDE = 100
"""The default of `osrm-routed --max-table-size`."""
_SECONDS_BETWEEN_LINES = 3.0


class Blocks:
    def __init__(self, address: Address, terms: Fetching) -> None:
        self._client = Client(address, self._on_retry)
        self._terms = terms
        self._side = USUAL_SIDE

    def fill(self, table: RoadTable, wanted: np.ndarray) -> None:
        """`wanted` marks the pairs to ask for. What has arrived stays in the table if this fails."""
        total = np.count_nonzero(wanted)
        wanted = wanted.copy()
        said_at = time.monotonic()
        while wanted.any():
            try:
                for rows, columns in _blocks(wanted, self._side):
                    self._heed_signals()
                    self._ask(table, rows, columns)
                    wanted[np.ix_(rows, columns)] = False
                    if time.monotonic() > said_at + _SECONDS_BETWEEN_LINES:
                        said_at = time.monotonic()
                        done = total - np.count_nonzero(wanted)
                        self._terms.say(f"Roads: {done:,} of {total:,} legs ({done / total:.0%})")
            except TooBig:
                self._side = max(len(rows), len(columns)) // 2
                if not self._side:
                    raise

    def _heed_signals(self) -> None:
        """The jobs of a sweep or a batch run on threads, which no signal reaches."""
        if self._terms.is_interrupted():
            raise KeyboardInterrupt

    def _on_retry(self, trouble: str) -> None:
        self._heed_signals()
        self._terms.say(trouble)

    def _ask(self, table: RoadTable, rows: np.ndarray, columns: np.ndarray) -> None:
        keys = np.append(table.origins[rows], table.targets[columns])
        places, numbers = np.unique(keys, return_inverse=True)
        # OSRM takes no request with a single place.
        places = np.resize(places, max(len(places), 2))
        options = {
            "sources": ";".join(map(str, numbers[: len(rows)])),
            "destinations": ";".join(map(str, numbers[len(rows) :])),
            "annotations": "distance,duration",
        }
        answer = self._client.ask("table", places, options, time.monotonic() + self._terms.patience_seconds)
        legs, gaps = self._read(answer, len(rows), len(columns))
        table.legs[np.ix_(rows, columns)] = legs
        table.gaps[np.append(rows, len(table.origins) + columns)] = gaps

    def _read(self, answer: dict[str, Any], rows: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
        try:
            legs = np.stack(
                [np.array(answer[key], np.float32) for key in ("distances", "durations")], axis=-1
            )
            places = [*answer["sources"], *answer["destinations"]]
            gaps = np.array([place.get("distance", 0) for place in places], np.float32)
        except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
            raise self._client.unsound() from None
        if legs.shape != (rows, columns, 2) or gaps.shape != (rows + columns,):
            raise self._client.unsound()
        # No road is a null. Between two places on one short piece of road, OSRM may answer just below 0.
        has_road = np.isfinite(legs).all(axis=-1, keepdims=True)
        return np.where(has_road, np.maximum(legs, 0), np.inf), np.nan_to_num(gaps)


def _blocks(wanted: np.ndarray, side: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Rows and columns. Those that lack as much go together, so a few new places take few, thin blocks."""
    for rows, columns in itertools.product(
        _bands(wanted.sum(axis=1), side), _bands(wanted.sum(axis=0), side)
    ):
        block = wanted[np.ix_(rows, columns)]
        if block.any():
            yield rows[block.any(axis=1)], columns[block.any(axis=0)]


def _bands(counts: np.ndarray, side: int) -> list[np.ndarray]:
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return [order[start : start + side] for start in range(0, len(order), side)]
