"""The timetable of one route."""

import numpy as np

from .verdicts import Refused

# Times are sums of decimals, which doubles do not hold exactly.
TIME_TOLERANCE = 1e-6


def least_duration(
    route: np.ndarray, legs: np.ndarray, windows: np.ndarray, releases: np.ndarray | float = -np.inf
) -> float:
    """Refuse a route that is late anywhere. It may wait, and may leave late in order to wait less.

    `legs` has the time from the start of each visit to the next arrival, and `windows` a row for each stop.
    No visit starts before its entry in `releases`.
    """
    elapsed = np.append(0, np.cumsum(legs))
    # Each window, as the departures from the depot that would meet it without any waiting.
    opens, closes = windows[route].T - elapsed
    earliest = np.maximum.accumulate(np.maximum(opens, releases - elapsed))
    for late in np.flatnonzero(earliest > closes + TIME_TOLERANCE)[:1]:
        raise Refused(f"stop {route[late]} is reached {earliest[late] - closes[late]:g} late")
    return float(elapsed[-1] + max(0, earliest[-1] - closes.min()))
