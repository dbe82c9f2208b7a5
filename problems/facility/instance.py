"""Sites, customers and costs as the user gave them, and the instances that need no file."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from skerry.problems.files.geometry import Surface
from skerry.problems.location.sources import row_names


@dataclass(frozen=True)
class Places:
    """Where sites and customers are."""

    surface: Surface
    sites: np.ndarray
    customers: np.ndarray


@dataclass(frozen=True)
class Instance:
    """NaN stands for a fixed cost or a capacity that was not given."""

    source: str
    """What messages call it."""
    site_names: Sequence[str]
    customer_names: Sequence[str]
    fixed: np.ndarray
    capacity: np.ndarray
    demand: np.ndarray
    costs: np.ndarray | Places
    """A matrix by customer and site is for whole demands, and infinite where a site may not serve."""
    notes: list[str] = field(default_factory=list)
    """What was assumed in reading."""


def numbered(
    source: str, fixed: np.ndarray, capacity: np.ndarray, demand: np.ndarray, costs: np.ndarray | Places
) -> Instance:
    return Instance(source, row_names(len(fixed)), row_names(len(demand)), fixed, capacity, demand, costs)


def thesis_example() -> Instance:
    """Tables 4.1 and 4.2 of Yokotani's thesis."""
    by_site = [
        [4, 5, 3, 5, 5, 5, 3],
        [3, 2, 1, 4, 4, 5, 3],
        [6, 3, 4, 3, 4, 3, 4],
        [5, 5, 5, 2, 3, 1, 2],
        [6, 2, 7, 3, 6, 4, 6],
    ]
    return Instance(
        source="thesis",
        site_names=[f"i{number}" for number in range(1, 6)],
        customer_names=[f"j{number}" for number in range(1, 8)],
        fixed=np.array([18.0, 2, 20, 1, 17]),
        capacity=np.full(5, np.nan),
        demand=np.ones(7),
        costs=np.array(by_site, float).T.copy(),
    )


def uniform(sites: int, customers: int, variant: int = 0) -> Instance:
    """Unit demands on a square of side 100, and fixed costs from 10 to 50: near the thesis's totals."""
    # NumPy never changes this generator's stream.
    chance = np.random.RandomState([sites, customers, variant % 2**32])
    places = Places(Surface(False), 100 * chance.rand(sites, 2), 100 * chance.rand(customers, 2))
    fixed = np.round(chance.uniform(10, 50, sites))
    return numbered(f"uniform:{sites}x{customers}", fixed, np.full(sites, np.nan), np.ones(customers), places)
