"""A first solution for a large map: runs of customers along a space-filling curve, each with a site."""

import numpy as np

from skerry.problems.facility.allocation import Allocation, score
from skerry.problems.facility.curve import curve_order
from skerry.problems.facility.model import Distances, Model, Supply

_GROWTH = 1.5


def first_allocation(model: Model, distances: Distances) -> Allocation:
    """Try ever more runs until the cost rises."""
    order = curve_order(distances)
    rules = model.rules
    runs = rules.least
    if model.sourcing != "none":
        largest_first = np.sort(model.capacity[~rules.shut])[::-1].cumsum()
        runs = max(runs, 1 + int(np.searchsorted(largest_first, model.demand.sum())))
    best = _Sweep(model, distances).allocation(order, min(runs, rules.most))
    while runs < min(rules.most, len(order)):
        runs = min(int(runs * _GROWTH) + 1, rules.most)
        allocation = _Sweep(model, distances).allocation(order, runs)
        if score(model, allocation) < score(model, best):
            best = allocation
        elif runs > 10:
            break
    return best


class _Sweep:
    def __init__(self, model: Model, distances: Distances) -> None:
        self._model = model
        self._distances = distances
        self._is_open = model.rules.forced.copy()
        self._is_unused = ~model.rules.shut
        self._room = np.full(len(model.fixed), np.inf) if model.sourcing == "none" else model.capacity.copy()
        self._rows: list[Supply] = []

    def allocation(self, order: np.ndarray, runs: int) -> Allocation:
        demand = self._model.demand[order]
        reached = np.append(0.0, demand.cumsum())
        start = 0
        while start < len(order) and self._available().any():
            load = max((reached[-1] - reached[start]) / max(runs - len(self._rows), 1), demand[start])
            stop = min(max(int(np.searchsorted(reached, reached[start] + load)), start + 1), len(order))
            site = self._site_for(order[start:stop], reached[stop] - reached[start])
            stop = min(stop, int(np.searchsorted(reached, reached[start] + self._room[site], "right")) - 1)
            if stop == start:
                self._place(order[start])
                stop += 1
            else:
                self._serve(order[start:stop], site, 1.0)
            start = stop
        for customer in order[start:]:
            self._place(customer)
        self._open_enough()
        return Allocation(self._is_open, Supply(*map(np.concatenate, zip(*self._rows, strict=True))))

    def _may_open(self) -> bool:
        return int(np.count_nonzero(self._is_open)) < self._model.rules.most

    def _available(self) -> np.ndarray:
        return self._is_unused & (self._is_open | self._may_open())

    def _site_for(self, customers: np.ndarray, load: float) -> int:
        """The cheapest site that holds the load, or else the largest."""
        sites = np.flatnonzero(self._available())
        sites = sites[self._room[sites] >= min(load, self._room[sites].max())]
        vectors = self._distances.customers[customers]
        middle = vectors.mean(axis=0)
        spread = np.square(vectors - middle).sum(axis=1).mean()
        reach = np.sqrt(spread + np.square(self._distances.sites[sites] - middle).sum(axis=1))
        fixed = np.where(self._is_open[sites], 0.0, self._model.fixed[sites])
        return int(sites[np.argmin(fixed + reach * self._distances.weights[customers].sum())])

    def _serve(self, customers: np.ndarray, site: int, share: float) -> None:
        self._is_open[site] = True
        self._is_unused[site] = False
        self._room[site] -= share * self._model.demand[customers].sum()
        self._rows.append(Supply(customers, np.full(len(customers), site), np.full(len(customers), share)))

    def _place(self, customer: int) -> None:
        """Put one customer at the nearest sites with room; what fits nowhere overfills the emptiest."""
        model = self._model
        share = 1.0
        demand = self._model.demand[customer]
        while share > 0:
            sites = np.flatnonzero(self._is_open | self._available())
            room = self._room[sites]
            fits = room > 1e-9 * demand if model.sourcing == "split" else room >= demand
            if not fits.any():
                self._serve(np.array([customer]), sites[room.argmax()], share)
                return
            site = sites[fits][self._distances.between(np.array([customer]), sites[fits]).argmin()]
            taken = share if self._room[site] >= share * demand else self._room[site] / demand
            self._serve(np.array([customer]), site, taken)
            share -= taken

    def _open_enough(self) -> None:
        closed = np.flatnonzero(self._is_unused & ~self._is_open)
        missing = max(self._model.rules.least - np.count_nonzero(self._is_open), 0)
        self._is_open[closed[np.argsort(self._model.fixed[closed], kind="stable")[:missing]]] = True
