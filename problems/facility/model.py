"""The numbers that a search works on."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from skerry.problems.common.geometry import Surface

MOST_CELLS = 25_000_000
"""The largest cost matrix."""
ROUNDING_OFFSETS = {"exact": -1.0, "nearest": 0.5, "floor": 0.0}
"""What is added to a distance before its fraction is dropped. A negative offset keeps the fraction."""


class Supply(NamedTuple):
    """Rows of who gets what share of their demand from where."""

    customers: np.ndarray
    sites: np.ndarray
    shares: np.ndarray

    @classmethod
    def whole(cls, sites: np.ndarray) -> "Supply":
        return cls(np.arange(len(sites)), sites, np.ones(len(sites)))

    def rows(self, chosen: np.ndarray) -> "Supply":
        return Supply(*(column[chosen] for column in self))

    def merged(self) -> "Supply":
        """In the customers' order, with one row for each pair."""
        width = int(self.sites.max()) + 1
        pairs, rows = np.unique(self.customers.astype(np.int64) * width + self.sites, return_inverse=True)
        return Supply(*np.divmod(pairs, width), np.minimum(np.bincount(rows, self.shares), 1.0))

    def joined(self, other: "Supply") -> "Supply":
        return Supply(*map(np.concatenate, zip(self, other, strict=True)))


@dataclass(frozen=True)
class Distances:
    """Supply costs that are worked out when asked for, and never stored."""

    surface: Surface
    customers: np.ndarray
    sites: np.ndarray
    weights: np.ndarray
    """The cost of carrying each customer's whole demand over a unit of distance."""
    rounding: str = "exact"

    def between(self, customers: np.ndarray, sites: np.ndarray) -> np.ndarray:
        """Index arrays that broadcast, as for a matrix."""
        return self.weights[customers] * self.lengths(customers, sites)

    def lengths(self, customers: np.ndarray, sites: np.ndarray) -> np.ndarray:
        lengths = self.surface.distances(self.customers[customers], self.sites[sites])
        if self.rounding == "exact":
            return lengths
        return np.floor(lengths + ROUNDING_OFFSETS[self.rounding])


@dataclass(frozen=True)
class Rules:
    """Which sets of sites may be open."""

    forced: np.ndarray
    shut: np.ndarray
    least: int
    most: int

    @classmethod
    def none(cls, sites: int) -> "Rules":
        return cls(np.zeros(sites, bool), np.zeros(sites, bool), 1, sites)

    @classmethod
    def within(cls, forced: np.ndarray, shut: np.ndarray, least: int, most: int) -> "Rules":
        fewest = max(int(forced.sum()), 1)
        allowed = int((~shut).sum())
        return cls(forced, shut, min(max(least, fewest), allowed), min(max(most, fewest), allowed))

    @property
    def free(self) -> np.ndarray:
        return ~(self.forced | self.shut)

    @property
    def limits_count(self) -> bool:
        return self.most < int(np.count_nonzero(~self.shut))


@dataclass(frozen=True)
class Model:
    costs: np.ndarray | Distances
    """By customer and site, for the customer's whole demand."""
    fixed: np.ndarray
    demand: np.ndarray
    capacity: np.ndarray
    """Finite: a site without a limit has the total demand."""
    rules: Rules
    sourcing: str = "none"
    """none (capacities do not count), split or single."""

    @property
    def cells(self) -> int:
        return len(self.demand) * len(self.fixed)

    def between(self, customers: np.ndarray, sites: np.ndarray) -> np.ndarray:
        if isinstance(self.costs, Distances):
            return self.costs.between(customers, sites)
        return self.costs[customers, sites]

    def matrix(self) -> np.ndarray:
        if isinstance(self.costs, Distances):
            return self.costs.between(np.arange(len(self.demand))[:, None], np.arange(len(self.fixed)))
        return self.costs

    def with_matrix(self) -> "Model":
        return Model(self.matrix(), self.fixed, self.demand, self.capacity, self.rules, self.sourcing)

    def row_costs(self, supply: Supply) -> np.ndarray:
        return supply.shares * self.between(supply.customers, supply.sites)

    def loads(self, supply: Supply) -> np.ndarray:
        return np.bincount(supply.sites, supply.shares * self.demand[supply.customers], len(self.fixed))


@dataclass(frozen=True)
class MapModel(Model):
    """Unlike a matrix, it can be cut into regions."""

    costs: Distances

    def of_customers(self, customers: np.ndarray, portions: np.ndarray | float = 1.0) -> "MapModel":
        costs = self.costs
        costs = replace(
            costs, customers=costs.customers[customers], weights=portions * costs.weights[customers]
        )
        return replace(self, costs=costs, demand=portions * self.demand[customers])

    def of_sites(self, sites: np.ndarray, least: int, most: int) -> "MapModel":
        """The limits on their number are brought within what these sites allow."""
        rules = self.rules
        return replace(
            self,
            costs=replace(self.costs, sites=self.costs.sites[sites]),
            fixed=self.fixed[sites],
            capacity=self.capacity[sites],
            rules=Rules.within(rules.forced[sites], rules.shut[sites], least, most),
        )
