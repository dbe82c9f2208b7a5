"""Groups customers into compact cells of about equal cost, by halving the costliest again and again.

With a cell for each centre, that is a first solution. With many more, it is a summary of the map, which
is searched far more quickly and has nearly the same best placements.
"""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot
from skerry.problems.centres.search.median import Customers, put, row, squared_chord

_COSTLY = 0.4
"""Cells that cost this share of the costliest are halved together."""


class Cells(NamedTuple):
    summary: Customers
    """A customer for each cell, with all its demand, at its centre of gravity."""
    of_customers: np.ndarray


class _Tree(NamedTuple):
    rows: np.ndarray
    """Each customer's vector, demand and number. Those of a cell lie together."""
    spans: np.ndarray
    means: np.ndarray
    costs: np.ndarray
    axes: np.ndarray
    """Along which each cell is longest."""


def cells_of(customers: Customers, count: int) -> Cells:
    """Fewer than `count` only if the demand lies at fewer places."""
    size = len(customers.demand)
    rows = np.column_stack([customers.vectors, customers.demand, np.arange(size)])
    tree = _Tree(
        rows, np.zeros((count, 2), np.int64), np.zeros((count, 3)), np.zeros(count), np.zeros(count, np.int64)
    )
    _describe(tree, 0, 0, size)
    made = 1
    while made < count and (most := tree.costs.max()) > 0:
        costly = np.flatnonzero(tree.costs >= _COSTLY * most)
        made = _halve(tree, costly[np.argsort(-tree.costs[costly], kind="stable")][: count - made], made)
    starts, ends = tree.spans[:made].T
    order = np.argsort(starts)
    of_customers = np.empty(size, np.int32)
    of_customers[rows[:, 4].astype(np.int64)] = np.repeat(np.arange(made), (ends - starts)[order])
    places = tree.means[order]
    if customers.radius:
        # The centre of gravity of opposite points is under no place in particular.
        is_central = ~places.any(axis=1)
        places[is_central] = rows[starts[order][is_central], :3]
        places *= customers.radius / np.linalg.norm(places, axis=1, keepdims=True)
    demand = np.bincount(of_customers, customers.demand, made)
    return Cells(Customers(places, demand, customers.radius), of_customers)


@hot
def _describe(tree: _Tree, cell: int, start: int, end: int) -> None:
    rows = tree.rows
    # Offsets from one customer keep a cell of equal places at a cost of exactly 0.
    origin = row(rows, start)
    demand = x = y = z = 0.0
    for place in range(start, end):
        demand += rows[place, 3]
        x += rows[place, 3] * (rows[place, 0] - origin[0])
        y += rows[place, 3] * (rows[place, 1] - origin[1])
        z += rows[place, 3] * (rows[place, 2] - origin[2])
    mean = origin
    if demand > 0:
        mean = (origin[0] + x / demand, origin[1] + y / demand, origin[2] + z / demand)
    cost = x = y = z = 0.0
    for place in range(start, end):
        cost += rows[place, 3] * math.sqrt(squared_chord(row(rows, place), mean))
        x += rows[place, 3] * (rows[place, 0] - mean[0]) ** 2
        y += rows[place, 3] * (rows[place, 1] - mean[1]) ** 2
        z += rows[place, 3] * (rows[place, 2] - mean[2]) ** 2
    tree.spans[cell, 0] = start
    tree.spans[cell, 1] = end
    put(tree.means, cell, mean)
    tree.costs[cell] = cost
    tree.axes[cell] = 0
    if y > x:
        tree.axes[cell] = 1
    if z > max(x, y):
        tree.axes[cell] = 2


@hot
def _halve(tree: _Tree, cells: np.ndarray, made: int) -> int:
    """Each cell is cut through its centre of gravity. Returns how many there are then."""
    rows = tree.rows
    for cell in cells:
        start = tree.spans[cell, 0]
        end = tree.spans[cell, 1]
        axis = tree.axes[cell]
        middle = start
        for place in range(start, end):
            if rows[place, axis] < tree.means[cell, axis]:
                for column in range(rows.shape[1]):
                    rows[place, column], rows[middle, column] = rows[middle, column], rows[place, column]
                middle += 1
        if start < middle < end:
            _describe(tree, cell, start, middle)
            _describe(tree, made, middle, end)
            made += 1
        else:
            tree.costs[cell] = 0.0  # Its customers differ only by rounding.
    return made
