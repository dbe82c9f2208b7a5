"""Orders a map's customers along a space-filling curve, and cuts that into runs of neighbours."""

from dataclasses import replace

import numpy as np

from skerry.problems.facility.model import Distances, MapModel

_CURVE_BITS = 16
_LEVELLING_ROUNDS = 8


def curve_order(distances: Distances, of_sites: bool = False) -> np.ndarray:
    """The order of the customers, or of the sites, along a Hilbert curve."""
    coordinates = distances.surface.coordinates(distances.sites if of_sites else distances.customers)
    side = 2**_CURVE_BITS - 1
    extent = np.ptp(coordinates, axis=0).max() or 1.0
    x, y = ((coordinates - coordinates.min(axis=0)) / extent * side).astype(np.int64).T
    position = np.zeros(len(x), np.int64)
    for bit in reversed(range(_CURVE_BITS)):
        right = (x >> bit) & 1
        upper = (y >> bit) & 1
        position = 4 * position + ((3 * right) ^ upper)
        mirror = side * (right & (1 - upper))
        x, y = np.where(upper, x, y ^ mirror), np.where(upper, y, x ^ mirror)
    return np.argsort(position, kind="stable")


def runs(distances: Distances, count: int) -> np.ndarray:
    """Each customer's run, of at most `count`. The customers must be in the curve's order.

    The runs cost about the same to supply from their middles, as the cells of a good solution do. For that,
    their density follows the demand's to the power of 2/3.
    """
    places = distances.customers
    steps = np.linalg.norm(np.diff(places, axis=0, prepend=places[:1]), axis=1)
    shares = (distances.weights * steps) ** (2 / 3)
    shares += 1e-6 * (shares.mean() or 1.0)
    # No customer can fill more than one run.
    for _ in range(_LEVELLING_ROUNDS):
        shares = np.minimum(shares * (count / shares.sum()), 1.0)
    numbers = np.minimum((shares.cumsum() - shares / 2).astype(int), count - 1)
    return np.cumsum(np.diff(numbers, prepend=numbers[0]) > 0)


def middles(distances: Distances, groups: np.ndarray) -> np.ndarray:
    """The centre of each group's demand."""
    weights = distances.weights + 1e-9 * (distances.weights.mean() or 1.0)
    sums = np.column_stack([np.bincount(groups, weights * axis) for axis in distances.customers.T])
    return sums / np.bincount(groups, weights)[:, None]


def grouped(model: MapModel, groups: np.ndarray) -> MapModel:
    """A rough model with one customer for each group."""
    costs = model.costs
    costs = replace(costs, customers=middles(costs, groups), weights=np.bincount(groups, costs.weights))
    return replace(model, costs=costs, demand=np.bincount(groups, model.demand))
