"""Instances named by a recipe, such as `uniform:1000`. They do not depend on the run's seed."""

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np

from skerry.islands.errors import require, require_choice

SIDE = 1_000_000
_POINTS_PER_CLUSTER = 100


def parse_recipe(instance: object, kinds: Collection[str], most: int) -> tuple[str, int, int] | None:
    """The kind, size and variant of `KIND:SIZE` or `KIND:SIZE:VARIANT`; None for a file or data."""
    recipe = re.fullmatch(r"([A-Za-z_]{2,}):([^/\\]*)", instance) if isinstance(instance, str) else None
    if recipe is None or Path(recipe[0]).exists():
        return None
    require_choice("instance", recipe[1], kinds)
    numbers = re.fullmatch("([0-9]{1,12})(?::([0-9]{1,12}))?", recipe[2])
    require(
        numbers and 1 <= int(numbers[1]) <= most,
        f"instance={instance} needs a size from 1 to {most:,}, as in {recipe[1]}:100",
    )
    assert numbers
    return recipe[1], int(numbers[1]), int(numbers[2] or 0)


def scattered_points(kind: str, count: int, variant: int = 0) -> np.ndarray:
    """Whole coordinates in a square of `SIDE`, `uniform` or `clustered`."""
    # Unlike the newer generators, this one promises the same numbers in every NumPy.
    chance = np.random.RandomState([count, variant % 2**32])
    if kind == "uniform":
        return np.floor(chance.random_sample((count, 2)) * SIDE)
    centres = chance.random_sample((-(-count // _POINTS_PER_CLUSTER), 2)) * SIDE
    spread = chance.standard_normal((count, 2)) * SIDE / np.sqrt(count)
    return np.floor(centres[chance.randint(len(centres), size=count)] + spread)
