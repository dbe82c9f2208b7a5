"""Small generated models, plain references for them, and a way to run one island."""

import itertools

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request


def random_data(seed, sites=8, customers=20, room=2.0):
    rng = np.random.default_rng(seed)
    demand = rng.integers(1, 20, customers).astype(float)
    capacity = rng.uniform(1, 3, sites)
    return {
        "costs": np.round(rng.uniform(0, 100, (customers, sites)), 2),
        "fixed": np.round(rng.uniform(20, 150, sites), 2),
        "demand": demand,
        "capacity": np.ceil(capacity * room * demand.sum() / capacity.sum()),
    }


def random_map(seed, sites, customers):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(0, 100, (2, sites))
    site_table = {"x": x, "y": y, "fixed cost": rng.uniform(300, 900, sites)}
    site_table["capacity"] = np.round(rng.uniform(10, 30, sites) * customers / sites)
    x, y = rng.uniform(0, 100, (2, customers))
    return {"x": x, "y": y, "demand": rng.integers(0, 10, customers)}, site_table


def plain_cost(costs, fixed, opened):
    return fixed[list(opened)].sum() + costs[:, list(opened)].min(axis=1).sum()


def subsets(sites):
    return itertools.chain.from_iterable(
        itertools.combinations(range(sites), size + 1) for size in range(sites)
    )


def textbook_optimum(model, is_open=None, is_relaxed=False):
    """By a mixed-integer program, for the model's rules or for the given sites."""
    costs, rules = model.matrix(), model.rules
    customers, sites = costs.shape
    to_sites = np.tile(np.eye(sites), customers)
    rows = [
        LinearConstraint(np.c_[np.zeros((customers, sites)), np.eye(customers).repeat(sites, axis=1)], 1, 1),
        LinearConstraint(np.c_[-to_sites.T, np.eye(costs.size)], ub=0),
        LinearConstraint(np.c_[-np.diag(model.capacity), to_sites * model.demand.repeat(sites)], ub=0),
        LinearConstraint(np.r_[np.ones(sites), np.zeros(costs.size)], rules.least, rules.most),
    ]
    low, high = (rules.forced, ~rules.shut) if is_open is None else (is_open, is_open)
    result = milp(
        np.r_[model.fixed, costs.ravel()],
        constraints=rows,
        integrality=np.r_[np.ones(sites), np.full(costs.size, model.sourcing == "single")] * (not is_relaxed),
        bounds=Bounds(np.r_[low, np.zeros(costs.size)], np.r_[high, np.ones(costs.size)]),
        options={"mip_rel_gap": 0},
    )
    return result.fun if result.success else np.inf


def new_island(problem, algorithm="memetic", **request):
    return problem.search(problem.plan(Request(algorithm, **request))).island(0)


def solved(problem, offspring=60, algorithm="memetic", **request):
    island = new_island(problem, algorithm, **request)
    island.evolve(Epoch(0, offspring))
    return problem.answer(island.best())


def assert_resumes(problem, offspring, algorithm="memetic", **request):
    """A run repeats exactly, and a restored copy goes on as the original does."""
    original, again, restored = (new_island(problem, algorithm, **request) for _ in range(3))
    original.evolve(Epoch(0, offspring))
    again.evolve(Epoch(0, offspring))
    restored.restore(original.save())
    for island in (original, again, restored):
        island.evolve(Epoch(1, offspring))
    np.testing.assert_equal(again.save(), original.save())
    np.testing.assert_equal(restored.save(), original.save())
