"""A solution without capacities, where each customer takes the nearest open site."""

from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Score
from skerry.problems.facility.allocation import Allocation
from skerry.problems.facility.model import MapModel, Supply


class Siting(NamedTuple):
    is_open: np.ndarray
    sites: np.ndarray
    """Each customer's."""
    costs: np.ndarray
    """What each customer pays."""

    @classmethod
    def of(cls, model: MapModel, is_open: np.ndarray) -> "Siting":
        sites = nearest_among(model, is_open, model.costs.customers)
        return cls(is_open, sites, model.between(np.arange(len(sites)), sites))

    def score(self, model: MapModel) -> Score:
        return Score(0.0, float(model.fixed[self.is_open].sum() + self.costs.sum()))

    def allocation(self) -> Allocation:
        return Allocation(self.is_open, Supply.whole(self.sites))


def nearest_among(model: MapModel, is_chosen: np.ndarray, places: np.ndarray, rank: int = 1) -> np.ndarray:
    """For each place, the nearest of the chosen sites, or that of a later rank."""
    from scipy.spatial import KDTree

    chosen = np.flatnonzero(is_chosen)
    axes = 3 if model.costs.surface.geographic else 2
    tree = KDTree(model.costs.sites[chosen, :axes], balanced_tree=False)
    return chosen[tree.query(places[:, :axes], [rank])[1][:, 0]]
