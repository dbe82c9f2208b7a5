"""The placement that the first round cuts."""

import numpy as np

from skerry.problems.centres.search.cells import cells_of
from skerry.problems.centres.search.clusters import centre_on_groups, new_clusters
from skerry.problems.centres.search.median import Customers
from skerry.problems.centres.search.supply import Supply
from skerry.problems.location.regions import halved

_ROUGH_TOLERANCE = 1e-2
_BISECTIONS = 30


def first_supply(
    generator: np.random.Generator, customers: Customers, count: int, capacity: np.ndarray | None
) -> Supply:
    """A centre for each cell of about equal cost, but with more of them where capacities bind."""
    summary, cells = cells_of(customers, count)
    supply = Supply(customers, np.resize(summary.vectors, (count, 3)), cells)
    if capacity is None:
        return supply
    # In the order of their list, all large centres would lie side by side.
    order = generator.permutation(count)
    needs = _needs(customers.demand, cells, capacity)
    groups = order[halved(generator, customers.vectors, needs, capacity[order])]
    clusters = new_clusters(customers.vectors[np.unique(groups, return_index=True)[1]], groups)
    centre_on_groups(customers, clusters, np.empty(len(groups), np.int32), _ROUGH_TOLERANCE)
    return Supply(customers, clusters.centres, groups.astype(np.int32), capacity)


def _needs(demand: np.ndarray, cells: np.ndarray, capacity: np.ndarray) -> np.ndarray:
    """The capacity to set aside for each customer: its demand, and the more the emptier its cell is."""
    usage = demand.sum() / (capacity.sum() or 1)
    # Half of the spare room is spread evenly, so that whole demands can be packed everywhere.
    least = demand * 2 / (1 + usage)
    of_a_cell = 1 / np.bincount(cells)[cells]
    low = 0.0
    high = float(capacity.sum() / (cells.max() + 1))
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if np.maximum(least, middle * of_a_cell).sum() > capacity.sum():
            high = middle
        else:
            low = middle
    return np.maximum(least, low * of_a_cell)
