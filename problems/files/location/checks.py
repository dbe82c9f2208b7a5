"""Refuses numbers that no location problem can use."""

from collections.abc import Callable
from numbers import Integral, Real

import numpy as np

from skerry.islands.errors import InputError, require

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
        require(
            isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= LARGEST,
            f"problem.{key}={value} must be a number from 0 to {LARGEST:.0e}",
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
