"""Lets long routes be overloaded while the annealing is warm.

A long route that is full can take a stop here only if it gives up another far away, and no small change does
both. So each route gets a price for its load, which follows its overload, and a spring that pulls it back to
its capacity: an augmented Lagrangian (Hestenes 1969). The spring stiffens as the annealing cools.
"""

import numpy as np

from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.search.model import Model
from skerry.problems.vrp.search.solution import Solution
from skerry.problems.vrp.search.tuning import ElasticTuning


def suits_springs(instance: Instance, routes: float, tuning: ElasticTuning) -> bool:
    """Only where nothing but one capacity limits a route, and a spare vehicle can always end an overload."""
    kind = instance.kinds[0]
    limits = [instance.closes.min(), kind.terms.closes, kind.terms.max_duration, instance.prizes.min()]
    return bool(
        len(instance.kinds) == len(instance.load_names) == 1
        and not instance.has_rules
        and np.isinf(limits).all()
        and 2 < routes <= min(len(instance.stops) / tuning.route_size, kind.count / 2)
        and (instance.distances is None or np.isfinite(instance.distances).all())
    )


class Springs:
    """Those of one solution, whose routes are kept in the looser `model`."""

    def __init__(self, model: Model, solution: Solution, tuning: ElasticTuning) -> None:
        stops = model.nodes[model.first_stop :]
        self._unit = float(stops["scale"].mean()) / (float(stops["demand"].mean()) or 1.0) ** 2
        self._tuning = tuning
        self._solution = solution
        self._tolerance = tuning.most_overload * float(model.vehicles["capacity"][0])
        self.model = model._replace(vehicles=model.vehicles.copy())
        self.model.vehicles["capacity"] += self._tolerance
        self._prices = np.zeros(len(solution.free_slots))
        """For a unit of load, by slot."""

    @property
    def _routes(self) -> np.ndarray:
        return self._solution.routes[: self._solution.counts["slots"][0]]

    @property
    def prices(self) -> np.ndarray:
        """In the order in which the routes are encoded."""
        return self._prices[np.flatnonzero(self._routes["size"])]

    def set_prices(self, prices: np.ndarray | None) -> None:
        """For routes that were just decoded."""
        self._prices[:] = 0
        if prices is not None:
            self._prices[: len(prices)] = prices

    def tighten(self, share: float) -> None:
        """Set the springs for a batch of iterations, with the prices that the loads now call for."""
        tuning = self._tuning
        stiffness = self._unit * tuning.stiffness_at(share)
        routes = self._routes
        prices = self._prices[: len(routes)]
        overloads = np.where(routes["size"] > 0, self._tolerance - routes["room"], -np.inf)
        prices[:] = np.maximum(prices + tuning.price_rate * 2 * stiffness * overloads, 0)
        margins = self._tolerance + self._prices / (2 * stiffness)
        self._solution.routes["margin"][: len(margins)] = margins
        self._solution.counts["stiffness"] = stiffness

    def release(self) -> None:
        self._solution.counts["stiffness"] = 0
