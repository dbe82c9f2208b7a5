"""Facility location on the files of OR-Library, UflLib and Holmberg et al., and on TSPLIB's points."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .tsplib import read_tsplib, straight_distances
from .verdicts import ROUNDING, indexes, require, require_figure, support


class Instance(NamedTuple):
    capacity: np.ndarray
    fixed: np.ndarray
    demand: np.ndarray
    costs: Callable[[np.ndarray, np.ndarray], np.ndarray]
    """Of whole demands, by customers and their sites."""


def check(
    file: Path,
    result: dict[str, Any],
    *,
    capacity: str = "none",
    site_capacity: float | None = None,
    format: str | None = None,
    count: int | None = None,
    rounding: str = "exact",
) -> None:
    support(capacity in ("none", "split", "single"), f"the capacity {capacity}")
    if file.suffix == ".tsp":
        instance = _read_points(file, rounding)
    else:
        # Holmberg's files have as many numbers as OR-Library's, and are the single-source set.
        instance = _read(file, format == "holmberg" if format else capacity == "single")
    customer_count = len(instance.demand)
    site_count = len(instance.fixed)
    opened = indexes(result["solution"]["open"], site_count, "an open site")
    require(len(set(opened)) == len(opened), "a site is opened twice")
    require(count in (None, len(opened)), f"{len(opened)} sites are open, not {count}")
    customers, sites, shares = zip(*result["solution"]["supply"], strict=True)
    customers = indexes(customers, customer_count, "a customer")
    sites = indexes(sites, site_count, "a site")
    shares = np.array(shares, float)
    require(np.isin(sites, opened).all(), "a site that is shut supplies a customer")
    require((shares >= 0).all(), "a share is negative")
    served = np.bincount(customers, shares, customer_count)
    require((abs(served - 1) <= ROUNDING).all(), "a customer's shares do not add up to 1")
    require(capacity != "single" or len(customers) == customer_count, "a customer has several sites")
    if capacity != "none":
        limits = instance.capacity if site_capacity is None else np.full(site_count, site_capacity)
        support(not np.isnan(limits).any(), "this file's capacities: give site_capacity")
        loads = np.bincount(sites, shares * instance.demand[customers], site_count)
        require((loads <= limits * (1 + ROUNDING)).all(), "a site is over its capacity")
    cost = instance.fixed[opened].sum() + shares @ instance.costs(customers, sites)
    require_figure("objective", result["objective"], cost)
    bound = result.get("facts", {}).get("lower_bound", 0)
    require(bound <= cost * (1 + ROUNDING), "the lower bound is above the cost")


def _read_points(file: Path, rounding: str) -> Instance:
    """Each point is a customer of demand 1, and a site that opens for nothing."""
    points = read_tsplib(file).points()

    def costs(customers: np.ndarray, sites: np.ndarray) -> np.ndarray:
        lengths = straight_distances(points, customers, sites)
        return {"exact": lengths, "nearest": np.floor(lengths + 0.5), "floor": np.floor(lengths)}[rounding]

    return Instance(np.full(len(points), np.nan), np.zeros(len(points)), np.ones(len(points)), costs)


def _read(file: Path, is_holmberg: bool) -> Instance:
    text = file.read_text(encoding="utf-8").replace("\0", " ")
    if text.startswith("FILE:"):
        sites, customers, _, *numbers = text.partition("\n")[2].split()
        rows = np.array(numbers, float).reshape(int(sites), 2 + int(customers))
        return Instance(
            np.full(len(rows), np.nan), rows[:, 1], np.ones(int(customers)), _cells(rows[:, 2:].T)
        )
    numbers = np.array(text.replace("capacity", "nan").split(), float)
    sites, customers = numbers[:2].astype(int)
    (capacity, fixed) = numbers[2 : 2 + 2 * sites].reshape(sites, 2).T
    # Holmberg's p47 has some numbers left over at its end.
    rest = numbers[2 + 2 * sites :][: (1 + sites) * customers]
    rows = rest.reshape(1 + sites, customers).T if is_holmberg else rest.reshape(customers, 1 + sites)
    return Instance(capacity, fixed, rows[:, 0], _cells(rows[:, 1:]))


def _cells(matrix: np.ndarray) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    return lambda customers, sites: matrix[customers, sites]
