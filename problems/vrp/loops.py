"""First routes through one-way loops. Insertion cannot begin a route whose stops need each other."""

import itertools
from collections.abc import Iterator

import numpy as np

from skerry.problems.vrp.checking import drive
from skerry.problems.vrp.instance import Instance, VehicleType

_MOST_STEPS = 100_000
_MOST_ROUTES = 3000
_MOST_KINDS = 20
_MOST_NODES = 200

Route = tuple[int, list[int]]
"""A kind of vehicle, and its stops."""


def loop_routes(instance: Instance) -> list[Route] | None:
    """Routes that serve as many stranded stops as they can. None if no stop is stranded."""
    if instance.distances is None:
        return None
    is_open = np.isfinite(instance.distances)
    np.fill_diagonal(is_open, False)
    vehicles = [kind.terms for kind in instance.kinds]
    stranded = _stranded(instance, is_open, vehicles)
    if not stranded:
        return None
    is_stop = np.isin(np.arange(instance.size), instance.stops)
    share = min(len(vehicles), _MOST_KINDS)
    costs: dict[tuple[int, tuple[int, ...]], float] = {}
    for kind, vehicle in enumerate(vehicles[:share]):
        paths = itertools.chain(
            _shortest_loops(instance.distances, is_stop, vehicle, stranded),
            _walks(instance, is_open & is_stop, vehicle, _MOST_STEPS // share),
        )
        wanted = (path for path in paths if not stranded.isdisjoint(path))
        for path in itertools.islice(wanted, _MOST_ROUTES // share):
            if not (trip := drive(instance, instance.kinds[kind].first, path)).violations:
                costs[kind, tuple(path)] = trip.cost
    return _packed(instance, costs) or None


def _stranded(instance: Instance, is_open: np.ndarray, vehicles: list[VehicleType]) -> set[int]:
    """The stops that no route serves alone, or beside one stop that can be served alone."""
    stops = instance.stops
    is_served = np.zeros(len(stops), bool)
    for start, end in {(vehicle.start, vehicle.end) for vehicle in vehicles}:
        out = is_open[start, stops]
        back = np.ones(len(stops), bool) if end is None else is_open[stops, end]
        alone = stops[out & back]
        is_served |= out & (back | is_open[np.ix_(stops, alone)].any(axis=1))
        is_served |= back & is_open[np.ix_(alone, stops)].any(axis=0)
    return set(stops[~is_served].tolist())


def _shortest_loops(
    distances: np.ndarray, is_stop: np.ndarray, vehicle: VehicleType, stranded: set[int]
) -> Iterator[list[int]]:
    """The shortest way to each stranded stop and back, where it visits no stop twice."""
    from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

    def ways(lengths: np.ndarray, depot: int) -> dict[int, list[int]]:
        graph = csgraph_from_dense(np.where(is_stop, lengths, np.inf), null_value=np.inf)
        before = dijkstra(graph, indices=depot, return_predecessors=True)[1].tolist()
        found = {stop: [stop] for stop in sorted(stranded) if before[stop] >= 0}
        for way in found.values():
            while before[way[-1]] != depot:
                way.append(before[way[-1]])
        return found

    homeward = {stop: [stop] for stop in stranded} if vehicle.end is None else ways(distances.T, vehicle.end)
    for stop, way in ways(distances, vehicle.start).items():
        path = way[::-1] + homeward.get(stop, [stop, stop])[1:]
        if len(set(path)) == len(path):
            yield path


def _walks(instance: Instance, leads_on: np.ndarray, vehicle: VehicleType, steps: int) -> Iterator[list[int]]:
    """Depth first, every route within the capacity that the open legs allow, while the steps last."""
    assert instance.distances is not None
    path: list[int] = []
    rooms = [np.array(vehicle.capacity) * (1 + 1e-9)]
    choices = [iter(np.flatnonzero(leads_on[vehicle.start]).tolist())]
    for _ in range(steps):
        stop = next(choices[-1], None)
        if stop is None:
            if not path:
                return
            for stack in (path, rooms, choices):
                stack.pop()
        elif stop not in path and (room := rooms[-1] - instance.demands[stop]).min() >= 0:
            path.append(stop)
            rooms.append(room)
            choices.append(iter(np.flatnonzero(leads_on[stop]).tolist()))
            if vehicle.end is None or np.isfinite(instance.distances[stop, vehicle.end]):
                yield path.copy()


def _packed(instance: Instance, costs: dict[tuple[int, tuple[int, ...]], float]) -> list[Route]:
    """Routes that share no stop, with the most required stops and then the least cost."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import lil_array

    if not costs:
        return []
    routes = list(costs)
    uses = lil_array((instance.size + len(instance.kinds), len(routes)))
    for number, (kind, stops) in enumerate(routes):
        uses[[*stops, instance.size + kind], number] = 1
    counts = [kind.count for kind in instance.kinds]
    worth = np.minimum(instance.prizes, 1 + 2 * max(costs.values()) * min(instance.size, 100))
    gains = np.array([worth[list(stops)].sum() - cost for (_, stops), cost in costs.items()])
    found = milp(
        -gains / max(np.abs(gains).max(), 1e-300) * 1000,
        constraints=LinearConstraint(uses.tocsr(), ub=[1] * instance.size + counts),
        integrality=np.ones(len(routes)),
        bounds=Bounds(0, 1),
        options={"node_limit": _MOST_NODES},
    )
    chosen = [] if found.x is None else np.flatnonzero(found.x > 0.5).tolist()
    return [(routes[number][0], list(routes[number][1])) for number in chosen]
