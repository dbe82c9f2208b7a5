"""First solutions."""

import numpy as np

from skerry.islands.compiling import hot
from skerry.islands.support.rng import Rng, new_rng
from skerry.problems.vrp.search.annealer import Annealer, Cooling
from skerry.problems.vrp.search.building import prepared
from skerry.problems.vrp.search.completion import completed
from skerry.problems.vrp.search.encoding import Tour, left_out, score_of
from skerry.problems.vrp.search.filling import filled_tour
from skerry.problems.vrp.search.model import Model, index
from skerry.problems.vrp.search.paired.search import has_only_pairs
from skerry.problems.vrp.search.plain.editing import price_route
from skerry.problems.vrp.search.savings import savings_tour
from skerry.problems.vrp.search.tuning import FleetTuning

_NEIGHBOURS = 32
_QUICK_ITERATIONS = 20_000
_QUICK_RICH_ITERATIONS = 1500
_QUICK_GENERATIONS = 10
_MOST_QUICK_STOPS = 1000
_QUICK_COOLING = Cooling(1.0, 0.05)


def first_tour(model: Model, initial: Tour | None, seed: int, tuning: FleetTuning) -> Tour:
    """`model` need not be prepared."""
    model = prepared(model, _NEIGHBOURS)
    rng = new_rng(seed)
    if initial is None:
        tours = [construct(rng, model, tuning)]
    else:
        tours = [initial, completed(rng, model, initial, tuning)]
    annealer = Annealer(model, rng, min(tours, key=lambda tour: score_of(model, tour)), tuning)
    if len(annealer.best.stops) > _MOST_QUICK_STOPS:
        return annealer.best.copy()
    # A short time limit may be gone before any actor has started, and then this is the answer.
    iterations = _QUICK_ITERATIONS if model.rules is None else _QUICK_RICH_ITERATIONS
    batches = min(iterations // annealer.batch, _QUICK_GENERATIONS * annealer.batches)
    if has_only_pairs(model):
        # Before the end of a cooling, pairs stay out to learn their prices, which takes longer than this.
        shares = [1.0] * batches
    else:
        shares = [batch / batches for batch in range(batches)]
    for share in shares:
        annealer.run_batch(_QUICK_COOLING, share)
    return annealer.best.copy()


def construct(rng: Rng, model: Model, tuning: FleetTuning) -> Tour:
    """Stops that any vehicle may serve can fill the few that others need. Then those others go first."""
    tour = _construct_by_distance(rng, model, tuning)
    choices = _vehicles_allowed(model)
    if not np.ptp(choices) or not score_of(model, tour).violation:
        return tour
    again = completed(rng, model, left_out(tour.stops), tuning, choices)
    return min(tour, again, key=lambda each: score_of(model, each))


def _vehicles_allowed(model: Model) -> np.ndarray:
    """For each stop, how many its skills and its lock leave."""
    stops = model.nodes[model.first_stop :]
    counts = model.vehicles["count"].astype(np.int64)
    if model.rules is not None:
        return (model.rules.allowed @ counts)[stops["needs"]]
    if not model.has_skills:
        return np.full(len(stops), counts.sum())
    barred, needs = np.unique(stops["barred"], return_inverse=True)
    return ((~barred[:, None] >> np.arange(len(counts)) & 1) @ counts)[needs]


def _construct_by_distance(rng: Rng, model: Model, tuning: FleetTuning) -> Tour:
    """By savings or by filling vehicles in turn, or else by cheapest insertion, which knows every rule."""
    if model.timed or model.rules is not None:
        return completed(rng, model, left_out(np.arange(model.first_stop, len(model.nodes))), tuning)
    kinds = np.full(len(model.nodes), -1)
    _choose_kinds(model, kinds, np.zeros(1, np.uint32))
    tours = [completed(rng, model, method(model, kinds), tuning) for method in (savings_tour, filled_tour)]
    return min(tours, key=lambda tour: score_of(model, tour))


@hot
def _choose_kinds(model: Model, kinds: np.ndarray, route: np.ndarray) -> None:
    """For each stop, the kind of vehicle that would carry a full load to it at the least cost per unit."""
    for stop in range(model.first_stop, len(model.nodes)):
        route[0] = stop
        best = np.inf
        for kind in range(len(model.vehicles)):
            cost = price_route(model, index(kind), route) / model.vehicles[kind].full_load
            if cost < best and model.vehicles[kind].count:
                kinds[stop] = kind
                best = cost
