"""Random instances with every rule, and slow plain references to compare the kernels with."""

import functools
import itertools
import math
from dataclasses import replace

import numpy as np

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.problems.vrp.instance import Instance, VehicleType
from skerry.problems.vrp.rules import Rules

VRPLIB = """NAME: mixed
TYPE: HFVRP
DIMENSION: 4
VEHICLES: 3
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 1
3 10 0
4 9 1
DEMAND_SECTION
1 0
2 5
3 0
4 8
CAPACITY_SECTION
1 5
2 5
3 9
VEHICLES_DEPOT_SECTION
1 1
2 1
3 3
VEHICLES_FIXED_COST_SECTION
1 100
2 100
3 200
DEPOT_SECTION
1
3
-1
EOF
"""


def random_instance(stops, seed, *, windows=True, matrix=False, prizes=False, skills=False, count=2):
    """Two depots, two kinds of load, and vehicles that differ in everything."""
    rng, size = np.random.default_rng(seed), stops + 2
    points, opens = rng.random((size, 2)) * 40, rng.integers(0, 100, size).astype(float)
    closes, demands = opens + rng.integers(60, 120, size), rng.integers(1, 6, (size, 2)).astype(float)
    opens[:2], closes[:2], demands[:2] = 0, 300, 0
    fleet = [
        VehicleType("small", count, (8, 9), 0, 0, fixed_cost=10),
        VehicleType("large", count, (15, 12), 0, 0, fixed_cost=25, distance_cost=1.2),
        VehicleType("one way", count, (10, 10), 1, None, 20, 200, 90, 5, 1.5),
        VehicleType("across", count, (12, 9), 1, 0, max_duration=120),
    ]
    if not windows:
        opens[:], closes[:] = 0, math.inf
        fleet = [replace(vehicle, closes=math.inf, max_duration=math.inf) for vehicle in fleet]
    distances = times = None
    if matrix:
        distances, times = rng.integers(1, 40, (2, size, size)) * (1 - np.eye(size))
        barred = (rng.random((size, size)) < 0.15) & (distances > 0)
        barred[:2] = barred[:, :2] = False
        distances[barred] = times[barred] = math.inf
    instance = Instance(
        source="test",
        names=[f"s{row}" for row in range(size)],
        depots=[0, 1],
        fleet=fleet,
        demands=demands,
        opens=opens,
        closes=closes,
        service=rng.integers(0, 8, size).astype(float),
        prizes=np.where(prizes & (rng.random(size) < 0.5), rng.random(size) * 40, math.inf),
        points=None if matrix else points,
        distances=distances,
        times=times,
        load_names=("weight", "volume"),
    )
    if not skills:
        return instance
    offers = map(frozenset, ["a", "b", "ab", "a"])
    fleet = [replace(vehicle, skills=own) for vehicle, own in zip(fleet, offers, strict=True)]
    needs = {stop: frozenset(rng.choice(["", "a", "a", "b", "b", "ab"])) for stop in range(2, size)}
    return replace(instance, fleet=fleet, rules=Rules(skills=needs))


def plain_cost(instance, vehicle, stops):
    """Infinite if the route breaks a rule."""
    if (instance.demands[list(stops)].sum(axis=0) > vehicle.capacity).any():
        return math.inf
    if any(instance.rules.skills.get(stop, set()) - vehicle.skills for stop in stops):
        return math.inf
    path = [vehicle.start, *stops, *([] if vehicle.end is None else [vehicle.end])]
    clock, latest_start, busy, length = max(vehicle.opens, instance.opens[path[0]]), math.inf, 0, 0
    for origin, target in itertools.pairwise(path):
        if instance.distances is None:
            leg = time = math.dist(instance.points[origin], instance.points[target])
        else:
            leg, time = instance.distances[origin, target], instance.times[origin, target]
        spent = instance.service[origin] + time
        clock, busy, length = max(clock + spent, instance.opens[target]), busy + spent, length + leg
        if clock > instance.closes[target] or leg == math.inf:
            return math.inf
        latest_start = min(latest_start, instance.closes[target] - busy)
    if vehicle.end is None:
        clock, busy = clock + instance.service[path[-1]], busy + instance.service[path[-1]]
    duration = max(busy, clock - min(latest_start, vehicle.closes - busy))
    is_feasible = clock <= vehicle.closes and duration <= vehicle.max_duration
    return vehicle.fixed_cost + vehicle.distance_cost * length if is_feasible else math.inf


def plain_objective(instance, solution):
    vehicles = [vehicle for vehicle in instance.fleet for _ in range(vehicle.count)]
    routes = solution["routes"]
    assert len({route["vehicle"] for route in routes}) == len(routes)
    assert sorted(itertools.chain(solution["left_out"], *(route["stops"] for route in routes))) == list(
        instance.stops
    )
    prizes = sum(prize for prize in instance.prizes[solution["left_out"]] if prize < math.inf)
    return prizes + sum(plain_cost(instance, vehicles[route["vehicle"]], route["stops"]) for route in routes)


def by_enumeration(instance):
    """The fewest required stops that can be left out, and then the least cost."""
    vehicles = [vehicle for vehicle in instance.fleet for _ in range(vehicle.count)]

    @functools.cache
    def best_order(vehicle, stops):
        return min(plain_cost(instance, vehicle, order) for order in itertools.permutations(stops))

    @functools.cache
    def best(number, stops):
        if number == len(vehicles):
            prizes = instance.prizes[list(stops)]
            return np.isinf(prizes).sum(), prizes[np.isfinite(prizes)].sum()
        choices = [best(number + 1, stops)]
        for size in range(1, len(stops) + 1):
            for taken in itertools.combinations(stops, size):
                if (cost := best_order(vehicles[number], taken)) < math.inf:
                    missing, rest = best(number + 1, tuple(stop for stop in stops if stop not in taken))
                    choices.append((missing, cost + rest))
        return min(choices)

    return best(0, tuple(instance.stops.tolist()))


def island_of(problem, **request):
    return problem.search(problem.plan(Request("memetic", **{"regions": 1, **request}))).island(0)


def solved(problem, generations=30, **request):
    island = island_of(problem, **request)
    island.evolve(Epoch(0, generations))
    return problem.answer(island.best())
