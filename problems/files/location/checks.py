"""Refuses numbers that no location problem can use."""

from collections.abc import Callable, Mapping
from numbers import Integral, Real

import numpy as np

from skerry.islands.errors import InputError, require
from skerry.problems.files.location.transport import LOAD_TOLERANCE

LARGEST = 1e30
"""Sums and squares of such numbers stay far from overflow."""


def require_count(key: str, value: object) -> None:
    if value is not None:
        require(
            isinstance(value, Integral) and not isinstance(value, bool) and int(value) > 0,
            f"problem.{key}={value} must be a whole number from 1",
        )


def require_amount(key: str, value: object) -> None:
    if value is not None:
        number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else np.nan
        cause = "is negative, but " if number < 0 else ""
        require(
            0 <= number <= LARGEST, f"problem.{key}={value} {cause}must be a number from 0 to {LARGEST:.0e}"
        )


def require_columns(key: str, value: object) -> None:
    require(isinstance(value, Mapping), f"problem.{key} is a mapping: write problem.{key}.x=HEADER")


def require_room(demand: np.ndarray, capacity: np.ndarray, suppliers: str, remedy: str) -> None:
    require(
        demand.sum() <= capacity.sum() * (1 + LOAD_TOLERANCE / 10),
        f"the total demand, {demand.sum():,.12g}, is above the total capacity of {suppliers}, "
        f"{capacity.sum():,.12g}: {remedy}",
    )


def require_amounts(values: np.ndarray, describe: Callable[..., str]) -> None:
    """NaN and infinity pass, as marks of a missing value. `describe` names a value from its indexes."""
    faults = (values < 0) | ((values > LARGEST) & (values < np.inf))
    if faults.any():
        place = np.unravel_index(faults.argmax(), values.shape)
        cause = "is negative" if values[place] < 0 else "is too large"
        raise InputError(
            f"{describe(*map(int, place))} {cause} ({values[place]:g}): give a number from 0 to {LARGEST:.0e}"
        )
