"""Makes a whole solution of one that lacks stops or has overloaded routes."""

import numpy as np

from skerry.islands.support.rng import Rng
from skerry.problems.vrp.search.annealing import insert_left_out
from skerry.problems.vrp.search.encoding import Tour, decode, encode, tour_of
from skerry.problems.vrp.search.model import Model
from skerry.problems.vrp.search.scratch import new_scratch
from skerry.problems.vrp.search.solution import new_solution
from skerry.problems.vrp.search.tuning import FleetTuning


def completed(
    rng: Rng, model: Model, tour: Tour, tuning: FleetTuning, ranks: np.ndarray | None = None
) -> Tour:
    """With the stops that it leaves out inserted wherever they fit.

    The required go first, then those with the lowest of the stops' `ranks`, and then the farthest.
    """
    solution = new_solution(model)
    whole = tour.copy()
    decode(model, tour, solution)
    stops = model.nodes[model.first_stop :]
    if ranks is None:
        ranks = np.zeros(len(stops))
    order = model.first_stop + np.lexsort([-stops["alone"], ranks, np.isfinite(stops["prize"])])
    scratch = new_scratch(model, tuning.for_kernels(model.has_skills))
    insert_left_out(rng, model, solution, scratch, order.astype(np.uint32))
    encode(model, solution, whole)
    return whole


def unloaded(rng: Rng, model: Model, tour: Tour, tuning: FleetTuning) -> Tour:
    """An overloaded route gives up its stops that are nearest to the depot, which others serve cheaply."""
    routes = []
    for kind, stops in tour.routes():
        order = np.argsort(-model.nodes["alone"][stops], kind="stable")
        fits = np.cumsum(model.nodes["demand"][stops[order]]) <= model.vehicles["capacity"][kind]
        routes.append((kind, stops[np.sort(order[fits])]))
    return completed(rng, model, tour_of(routes, tour.stops), tuning)
