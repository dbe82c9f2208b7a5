"""A first solution for a large map with capacities, from runs of customers along a space-filling curve."""

import numpy as np

from skerry.problems.facility.allocation import Allocation, score
from skerry.problems.facility.curve import curve_order
from skerry.problems.facility.model import MapModel, Supply
from skerry.problems.facility.search.guided.siting import nearest_among
from skerry.problems.facility.search.guided.start import first_sites

_GROWTH = 1.5
# Placing a customer by itself is counted in the sites that it looks at.
_PLACING_OVERHEAD = 2000
_MOST_PLACING = 30_000_000


def first_allocation(model: MapModel) -> Allocation:
    """Runs fill tight capacities well. Where there is room, the nearest sites are far cheaper."""
    order = curve_order(model.costs)
    in_runs = _in_runs(model, order)
    sitings = (in_runs.is_open, first_sites(model.of_customers(order)))
    by_nearness = (_Sweep(model).by_nearness(is_open) for is_open in sitings)
    return min([in_runs, *filter(None, by_nearness)], key=lambda allocation: score(model, allocation))


def _in_runs(model: MapModel, order: np.ndarray) -> Allocation:
    """Try ever more runs until the cost rises."""
    rules = model.rules
    runs = rules.least
    if model.sourcing != "none":
        largest_first = np.sort(model.capacity[~rules.shut])[::-1].cumsum()
        runs = max(runs, 1 + int(np.searchsorted(largest_first, model.demand.sum())))
    best = _Sweep(model).in_runs(order, min(runs, rules.most))
    while runs < min(rules.most, len(order)):
        runs = min(int(runs * _GROWTH) + 1, rules.most)
        allocation = _Sweep(model).in_runs(order, runs)
        if score(model, allocation) < score(model, best):
            best = allocation
        elif runs > 10:
            break
    return best


class _Sweep:
    def __init__(self, model: MapModel) -> None:
        self._model = model
        self._distances = model.costs
        self._is_open = model.rules.forced.copy()
        self._is_unused = ~model.rules.shut
        self._room = np.full(len(model.fixed), np.inf) if model.sourcing == "none" else model.capacity.copy()
        self._rows: list[Supply] = []

    def in_runs(self, order: np.ndarray, runs: int) -> Allocation:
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
        return self._allocation()

    def by_nearness(self, is_open: np.ndarray) -> Allocation | None:
        """Each site takes its nearest customers while they fit. None if too many are left over."""
        model = self._model
        nearest = nearest_among(model, is_open, self._distances.customers)
        order = np.lexsort((self._distances.lengths(np.arange(len(nearest)), nearest), nearest))
        sites = nearest[order]
        demand = model.demand[order]
        reached = demand.cumsum()
        loads = reached - (reached - demand)[np.searchsorted(sites, sites)]
        fits = loads <= self._room[sites]
        left_over = order[~fits]
        if len(left_over) * (len(is_open) + _PLACING_OVERHEAD) > _MOST_PLACING:
            return None
        self._is_open |= is_open
        self._room -= np.bincount(sites[fits], demand[fits], len(is_open))
        self._rows.append(Supply(order, sites, np.ones(len(order))).rows(fits))
        for customer in left_over[np.argsort(-model.demand[left_over], kind="stable")]:
            self._place(customer)
        return self._allocation()

    def _allocation(self) -> Allocation:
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
