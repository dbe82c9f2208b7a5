"""Lets long routes be overloaded while the annealing is warm.

A long route that is full can take a stop here only if it gives up another far away, and no small change does
both. So each route gets a price for its load, which follows its overload, and a spring that pulls it back to
its capacity: an augmented Lagrangian (Hestenes 1969). The spring stiffens as the annealing cools.
"""

import numpy as np

from skerry.problems.vrp.search.model import Model
from skerry.problems.vrp.search.solution import Solution
from skerry.problems.vrp.search.tuning import ElasticTuning


def suits(model: Model, route_size: float, tuning: ElasticTuning) -> bool:
    """Only where nothing but one capacity limits a route, and a spare vehicle can always end an overload."""
    stops = model.nodes[model.first_stop :]
    if model.rules is not None or model.timed or model.has_prizes or model.other_demands.size:
        return False
    (vehicle, *others) = model.vehicles
    routes = len(stops) / route_size
    return bool(
        not others
        and route_size >= tuning.route_size
        and stops["demand"].sum() > 2 * vehicle["capacity"]
        and vehicle["count"] >= 2 * routes
        and not np.isinf(model.distances).any()
    )


def loosened(model: Model, tuning: ElasticTuning) -> Model:
    """With room for the largest overload."""
    vehicles = model.vehicles.copy()
    vehicles["capacity"] *= 1 + tuning.most_overload
    return model._replace(vehicles=vehicles)


class Springs:
    """Those of one solution, whose routes are kept in the looser `model`."""

    def __init__(self, model: Model, solution: Solution, tuning: ElasticTuning) -> None:
        stops = model.nodes[model.first_stop :]
        self._unit = float(stops["scale"].mean()) / (float(stops["demand"].mean()) or 1.0) ** 2
        self._tuning = tuning
        self._solution = solution
        self._capacity = float(model.vehicles["capacity"][0])
        self._rate = float(model.vehicles["distance_cost"][0])
        self.model = loosened(model, tuning)
        self._tolerance = float(self.model.vehicles["capacity"][0]) - self._capacity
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
        """For routes that were just decoded. By default, the longer a route, the dearer its room."""
        lengths = self._routes["distance"]
        if prices is None or len(prices) != len(lengths):
            prices = self._tuning.first_price * self._rate * lengths / self._capacity
        self._prices[:] = 0
        self._prices[: len(prices)] = prices

    def tighten(self, share: float) -> None:
        """Set the springs for a batch of iterations, with the prices that the loads now call for."""
        tuning = self._tuning
        stiffness = self._unit * tuning.stiffness_at(share)
        routes = self._routes
        prices = self._prices[: len(routes)]
        overloads = np.where(routes["size"] > 0, self._tolerance - routes["room"], -np.inf)
        prices[:] = np.maximum(prices + tuning.price_rate * 2 * stiffness * overloads, 0)
        self._solution.routes["margin"][: len(self._prices)] = self._tolerance + self._prices / (
            2 * stiffness
        )
        self._solution.counts["stiffness"] = stiffness

    def release(self) -> None:
        self._solution.counts["stiffness"] = 0
