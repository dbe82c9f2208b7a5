"""Says which models have only pairs, and anneals those a batch at a time."""

import math

import numpy as np

from skerry.islands.support.rng import Rng
from skerry.problems.vrp.search.building import all_distances
from skerry.problems.vrp.search.encoding import LEFT_OUT, Tour, route_costs
from skerry.problems.vrp.search.model import RECEIVER, Model
from skerry.problems.vrp.search.paired.annealing import Work, anneal_pairs
from skerry.problems.vrp.search.paired.routes import ROUTE, STOP, VISIT, Legs, Paired
from skerry.problems.vrp.search.tuning import FleetTuning, as_record

_MOST_STOPS = 1500
"""The search holds full matrices, and tries a pair in every route."""
_OVER_USUAL_COST = 1.2
_SPARE_ROUTES = 8
_SPARE_PLACES = 64
"""A batch can add so many routes, and so many stops to the longest."""


def has_only_pairs(model: Model) -> bool:
    """Whether one capacity, one shift and single windows are all the other rules."""
    rules = model.rules
    if rules is None or len(model.vehicles) > 1 or len(model.nodes) > _MOST_STOPS:
        return False
    vehicle = model.vehicles[0]
    stops = model.nodes[model.first_stop :]
    has_more = (
        model.has_prizes
        or rules.has_choices
        or rules.change_cost
        or rules.depot_limits.size
        or rules.capacities.size > 1
        or rules.loads["delivered"].any()
        or (rules.loads["left"] != rules.loads["passing"]).any()
        or stops["release"].any()
        or any(vehicle[name] for name in ("time_cost", "reloads", "driven"))
        or any(vehicle[name] < math.inf for name in ("max_duration", "max_distance", "leaves_by"))
        or vehicle["max_stops"] < len(stops)
    )
    has_open_roads = np.isfinite(model.distances).all() and np.isfinite(model.times).all()
    is_paid_by_distance = vehicle["distance_cost"] > 0
    is_paired = stops["role"].all() and rules.allowed.all()
    return bool(is_paired and has_open_roads and is_paid_by_distance and not has_more)


class PairSearch:
    def __init__(self, model: Model, tuning: FleetTuning, prices: np.ndarray) -> None:
        """`prices` is all that it keeps between batches, and is the caller's to store."""
        self._model = model
        self._tuning = tuning.pairs
        self._stops = _stops(model)
        self._legs = _legs(model)
        self._vehicles = model.vehicles.copy()
        self._vehicles["capacity"] = model.rules.capacities[:, 0]
        size = len(model.nodes)
        self._work = Work(
            neighbours=self._neighbours(tuning.recreate.neighbours),
            prices=prices,
            absent=np.zeros(size, np.uint32),
            removed=np.zeros(size, np.uint32),
            keys=np.zeros(size),
            tuning=as_record(tuning.pairs),
        )

    def _neighbours(self, count: int) -> np.ndarray:
        """Near in time as well as in place, since only such stops can trade places."""
        first = self._model.first_stop
        apart = np.maximum(self._stops["opens"][:, None] - self._stops["closes"], 0)
        times = np.minimum(self._legs.times, self._legs.times_into)
        times += self._tuning.window_weight * np.maximum(apart, apart.T)
        np.fill_diagonal(times, -1)
        return (first + np.argsort(times[:, first:], axis=1, kind="stable")[:, : count + 1]).astype(np.uint32)

    def anneal(
        self, rng: Rng, tour: Tour, iterations: int, temperature: float, share: float, has_full_plan: bool
    ) -> Tour:
        """Change `tour`, and return the best solution on the way. `share` is how far the cooling has come."""
        tuning = self._tuning
        self._work.tuning["price_rise"] = tuning.price_rise
        if not has_full_plan:
            self._work.tuning["price_rise"] *= tuning.urgency ** min(share, 1.0)
        vehicles = int(self._vehicles["count"][0])
        starts = np.flatnonzero(tour.kinds >= 0)
        is_served = tour.kinds != LEFT_OUT
        longest = int(np.diff(starts, append=is_served.sum()).max(initial=0))
        routes = min(len(starts) + _SPARE_ROUTES, vehicles)
        paired = Paired(
            stops=self._stops,
            legs=self._legs,
            vehicles=self._vehicles,
            routes=np.zeros(2 * routes, ROUTE),
            visits=np.zeros((2 * routes, longest + _SPARE_PLACES + 2), VISIT),
            first_stop=self._model.first_stop,
        )
        self._stops["least_price"] = self._model.penalty
        if share < tuning.absent_until and len(starts) == vehicles:
            self._stops["least_price"] = self._least_prices(tour.select(is_served))
        best = tour.copy()
        anneal_pairs(rng, paired, self._work, tour, best, iterations, temperature * tuning.heat_at(share))
        if (tour.kinds != LEFT_OUT).all():
            self._work.prices[:] *= 1 - tuning.price_decay
        return best

    def _least_prices(self, served: Tour) -> np.ndarray:
        """Above what the pairs cost on average, or it would pay to leave whole routes out."""
        alone = self._stops["alone"]
        senders = np.unique(self._stops["sender"][served.stops])
        usual = route_costs(self._model, served).sum() / (alone[senders].sum() or 1.0)
        return max(self._tuning.least_price, _OVER_USUAL_COST * usual) * alone


def _stops(model: Model) -> np.ndarray:
    nodes = model.nodes
    stops = np.zeros(len(nodes), STOP)
    for name in ("opens", "closes", "service", "scale"):
        stops[name] = nodes[name]
    stops["alone"] = np.minimum(nodes["alone"], model.penalty)
    stops["load"] = model.rules.loads["left"][:, 0]
    stops["sender"] = np.arange(len(nodes)) - (nodes["role"] == RECEIVER)
    return stops


def _legs(model: Model) -> Legs:
    distances = all_distances(model)
    times = model.times if len(model.times) else distances * model.pace
    matrices: list[np.ndarray] = []
    for matrix in (distances, distances.T, times, times.T):
        equals = [other for other in matrices if np.array_equal(matrix, other)]
        matrices.append(equals[0] if equals else np.array(matrix, order="C"))
    return Legs(*matrices)
