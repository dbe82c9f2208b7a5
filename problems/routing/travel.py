"""Travel from coordinates and a speed, and what counts as an ordinary leg."""

import numpy as np

from skerry.islands.support.errors import InputError, require
from skerry.problems.common.geometry import Surface
from skerry.problems.routing.clock import LARGEST_TIME

_MARKER_RATIO = 50


def no_travel(source: str) -> InputError:
    return InputError(
        f"{source}: has no x and y, no latitude and longitude, and no column for each stop: "
        "add them, name them as in problem.columns.x=HEADER or problem.columns.latitude=HEADER, "
        "or give problem.matrix"
    )


def require_own_times(source: str, options: object) -> None:
    """For stops whose travel times are given."""
    for key in ("speed", "roads"):
        require(
            getattr(options, key) is None,
            f"{source}: already holds the travel times: leave problem.{key} unset",
        )


def require_speed(source: str, geographic: bool, clock: bool, speed: float | None) -> bool:
    """Say whether the speed is per hour, and so has no default."""
    unit = "km/h" if geographic else "units of x and y an hour"
    require(
        speed or not (geographic or clock),
        f"{source}: needs a speed in {unit}, such as problem.speed=30, or problem.matrix"
        + (", or problem.roads" if geographic else ""),
    )
    return geographic or clock


def times_by_speed(
    source: str, points: np.ndarray, geographic: bool, clock: bool, speed: float | None
) -> np.ndarray:
    hourly = require_speed(source, geographic, clock, speed)
    surface = Surface(geographic)
    vectors = surface.vectors(points[:, ::-1] if geographic else points)
    return surface.distances(vectors[:, None], vectors) * (60 if hourly else 1) / (speed or 1)


def rounded(distances: np.ndarray, rounding: str) -> np.ndarray:
    """TSPLIB rounds to the nearest whole number, and the DIMACS Challenge cuts to one decimal."""
    if rounding == "nearest":
        return np.floor(distances + 0.5)
    return np.floor(10 * distances) / 10 if rounding == "dimacs" else distances


def ordinary_limit(costs: np.ndarray) -> float:
    """The largest cost that is no marker for a closed road. Markers lie far above all the rest."""
    values = np.unique(costs[(costs > 0) & (costs < LARGEST_TIME)])
    jumps = np.flatnonzero(values[1:] > _MARKER_RATIO * values[:-1])
    # A jump right after the smallest values shows only that some stops share an address.
    jumps = jumps[jumps >= len(values) // 2 - 1]
    return float(values[jumps[0]] if len(jumps) else values.max(initial=0))
