"""Some customers with their centres: a whole map, a region of it, or a window in a region."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.contracts.island import Score
from skerry.islands.support.rng import Rng
from skerry.problems.centres.search.clusters import FINE_TOLERANCE, centre_on_groups, new_clusters
from skerry.problems.centres.search.median import Customers
from skerry.problems.common.geometry import Surface
from skerry.problems.location.single_source import single_source
from skerry.problems.location.transport import LOAD_TOLERANCE, overflow, transport

_ASSIGNMENT_ROUNDS = 20


@dataclass(frozen=True)
class Supply:
    customers: Customers
    centres: np.ndarray
    """As vectors."""
    assignment: np.ndarray
    capacity: np.ndarray | None = None
    pinned: int = 0
    """So many centres, the last, are another region's. They serve customers, but stay where they are."""

    @classmethod
    def union(cls, parts: Sequence["Supply"]) -> "Supply":
        """Of parts without pinned centres."""
        firsts = np.cumsum([0, *(len(part.centres) for part in parts[:-1])])
        customers = Customers(
            np.vstack([part.customers.vectors for part in parts]),
            np.concatenate([part.customers.demand for part in parts]),
            parts[0].customers.radius,
        )
        capacities = [part.capacity for part in parts if part.capacity is not None]
        return cls(
            customers,
            np.vstack([part.centres for part in parts]),
            np.concatenate([part.assignment + first for part, first in zip(parts, firsts, strict=True)]),
            np.concatenate(capacities) if capacities else None,
        )

    @property
    def movable(self) -> int:
        return len(self.centres) - self.pinned

    @property
    def surface(self) -> Surface:
        return Surface(self.customers.radius > 0)

    def part(self, centres: np.ndarray, customers: np.ndarray) -> "Supply":
        """The customers must be served by those centres, of which any pinned ones come last."""
        renumbered = np.empty(len(self.centres), np.int32)
        renumbered[centres] = np.arange(len(centres))
        vectors, demand, radius = self.customers
        return Supply(
            Customers(vectors.take(customers, axis=0), demand[customers], radius),
            self.centres[centres],
            renumbered[self.assignment[customers]],
            None if self.capacity is None else self.capacity[centres],
            int(np.count_nonzero(centres >= self.movable)),
        )

    def served_by(self, centres: np.ndarray) -> np.ndarray:
        is_chosen = np.zeros(len(self.centres), bool)
        is_chosen[centres] = True
        return np.flatnonzero(is_chosen[self.assignment])

    def costs(self, customers: np.ndarray | slice = slice(None)) -> np.ndarray:
        """For each centre, of all its customers or of those among some."""
        assignment = self.assignment[customers]
        ends = self.centres.take(assignment, axis=0)
        distances = self.surface.distances(self.customers.vectors[customers], ends)
        return np.bincount(assignment, self.customers.demand[customers] * distances, len(self.centres))

    def loads(self) -> np.ndarray:
        return np.bincount(self.assignment, self.customers.demand, len(self.centres))

    def overfull(self) -> np.ndarray:
        if self.capacity is None:
            return np.zeros(0, np.int64)
        return np.flatnonzero(self.loads() > self.capacity * (1 + LOAD_TOLERANCE))

    def score(self) -> Score:
        return score_of(self.costs(), self.loads(), self.capacity)

    def alternated(self, rng: Rng) -> "Supply":
        """Each customer gets one centre within the capacities, and each centre moves to its median."""
        vectors, demand, _ = self.customers
        assert self.capacity is not None
        costs = demand[:, None] * self.surface.distances(vectors[:, None], self.centres)
        relaxed = transport(costs, demand, self.capacity)
        sites = single_source(costs, demand, self.capacity, relaxed, rng, _ASSIGNMENT_ROUNDS).sites
        clusters = new_clusters(self.centres, sites)
        centre_on_groups(self.customers, clusters, np.empty(len(demand), np.int32), FINE_TOLERANCE)
        return replace(self, centres=clusters.centres, assignment=sites.astype(np.int32))


def score_of(costs: np.ndarray, loads: np.ndarray, capacity: np.ndarray | None) -> Score:
    """From each centre's cost and load, without handling."""
    if capacity is None:
        return Score(0.0, float(costs.sum()))
    return Score(overflow(loads, capacity), float(costs.sum()))
