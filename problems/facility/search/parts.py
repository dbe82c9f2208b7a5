"""Some sites of a map, with all that they supply, as a problem of its own."""

from dataclasses import dataclass

import numpy as np

from skerry.problems.facility.allocation import Allocation
from skerry.problems.facility.model import MapModel, Supply


@dataclass(frozen=True)
class Part:
    model: MapModel
    start: Allocation
    sites: np.ndarray
    """Their numbers in the whole, as are `customers`."""
    customers: np.ndarray
    portions: np.ndarray
    """The share of each customer's demand that is in this part."""

    @classmethod
    def of(cls, model: MapModel, whole: Allocation, sites: np.ndarray, slack: float = 1.0) -> "Part":
        """It may use the share `slack` of the room that the whole has for more sites, or for fewer."""
        places = np.full(len(whole.is_open), -1)
        places[sites] = np.arange(len(sites))
        inside = whole.supply.rows(places[whole.supply.sites] >= 0)
        customers, rows = np.unique(inside.customers, return_inverse=True)
        portions = np.bincount(rows, inside.shares)
        supply = Supply(rows, places[inside.sites], inside.shares / portions[rows])

        count = int(whole.is_open[sites].sum())
        total = int(whole.is_open.sum())
        least = count - int(slack * (total - model.rules.least))
        most = count + int(slack * (model.rules.most - total))
        own = model.of_customers(customers, portions).of_sites(sites, least, most)
        return cls(own, Allocation(whole.is_open[sites], supply), sites, customers, portions)

    def outward(self, supply: Supply) -> Supply:
        """In the numbers and shares of the whole."""
        rows = supply.customers
        return Supply(self.customers[rows], self.sites[supply.sites], supply.shares * self.portions[rows])

    def narrowed(self, allocation: Allocation, sites: np.ndarray) -> "Part":
        """A part of this part, numbered as the whole is."""
        inner = Part.of(self.model, allocation, sites)
        portions = inner.portions * self.portions[inner.customers]
        return Part(inner.model, inner.start, self.sites[sites], self.customers[inner.customers], portions)
