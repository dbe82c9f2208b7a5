"""Instances like the paper's: a fifth of the stops have a half-day or a one-hour window."""

import re

import numpy as np

from skerry.islands.errors import require
from skerry.problems.tsptw.instance import Instance, require_size

WINDOW_MINUTES = {"weak": 240, "strong": 60}
_START, _DAY = 8 * 60, 8 * 60


def is_generator(text: str) -> bool:
    return text.partition(":")[0] in WINDOW_MINUTES and ":" in text


def generate(text: str) -> Instance:
    """`weak:N` or `strong:N`, with `:MAP` for another map. The windows lie round a hidden eight-hour route."""
    parts = re.fullmatch(r"(\w+):(\d{1,9})(?::(\d{1,9}))?", text)
    require(parts, f"instance={text} should look like strong:100, or strong:100:2 for the second map")
    assert parts
    width, size = WINDOW_MINUTES[parts[1]], int(parts[2])
    require_size(text, size)
    points = np.random.default_rng([int(parts[3] or 1), width]).random((size, 2))
    travel = np.hypot(*(axis[:, None] - axis for axis in points.T))
    timed = np.arange(1, 1 + size // 5)
    route = _hidden_route(travel, len(timed))
    covered = np.cumsum(travel[route[:-1], route[1:]])
    minutes_per_unit = _DAY / covered[-1]
    arrival = np.zeros(size)
    arrival[route[1:]] = covered * minutes_per_unit
    opens, closes = np.zeros(size), np.full(size, np.inf)
    opens[0] = _START
    opens[timed] = _START + arrival[timed] // width * width
    closes[timed] = opens[timed] + width
    return Instance(
        source=text,
        names=["depot", *map(str, range(1, size))],
        travel=travel * minutes_per_unit,
        opens=opens,
        closes=closes,
        service=np.zeros(size),
        rows=np.arange(size),
        points=points * minutes_per_unit,
        clock=True,
    )


def _hidden_route(travel: np.ndarray, timed: int) -> np.ndarray:
    """The timed stops in their random order, and the others where they add least."""
    route = np.array([0, *range(1, timed + 1), 0])
    for stop in range(timed + 1, len(travel)):
        detours = travel[stop, route[:-1]] + travel[stop, route[1:]] - travel[route[:-1], route[1:]]
        route = np.insert(route, detours.argmin() + 1, stop)
    return route
