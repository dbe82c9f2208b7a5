"""Makes the model of an instance, and the models of its regions."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from skerry.islands.compiling import hot
from skerry.problems.routing.clock import search_limits
from skerry.problems.routing.travel import ordinary_limit
from skerry.problems.vrp.instance import Instance, VehicleType
from skerry.problems.vrp.search.forms import Form, form_of
from skerry.problems.vrp.search.model import (
    DIMACS,
    EXACT,
    NEAREST,
    NODE,
    VEHICLE,
    WAY,
    Model,
    RuleModel,
    by_node,
    distance,
    index,
    with_nodes,
)
from skerry.problems.vrp.search.neighbours import nearest_neighbours, spatial_order
from skerry.problems.vrp.search.rich.building import with_rules
from skerry.problems.vrp.search.routes import list_job, price_route
from skerry.problems.vrp.search.skills import with_skills

_NO_MATRIX = np.zeros((0, 0))
_SCALE_NEIGHBOURS = 8
_LOCAL_WEIGHT = 0.7
"""Of a stop's own surroundings in its scale, against the mean. Towns need less heat than the country."""
_MOST_TABULATED = 1200
"""Great circles are slow to compute, so up to this many places get a matrix."""
_MOST_TABULATED_WITH_RULES = 500
"""Rich routes ask for each leg many times, so a matrix pays while it fits into the cache."""


def node_rows(instance: Instance) -> np.ndarray:
    """The instance's row for each node. Stops that are near each other get near numbers."""
    stops = instance.stops
    if instance.points is not None:
        stops = stops[spatial_order(instance.vectors[stops])]
    if instance.senders:
        leaders = (stop for stop in stops.tolist() if stop not in instance.senders)
        stops = np.concatenate([instance.job_of(stop) for stop in leaders])
    return np.concatenate([instance.depots[:1], instance.depots, stops]).astype(np.int64)


def build_model(instance: Instance, rows: np.ndarray) -> Model:
    """Without neighbours, which `prepared` adds on the actor that needs them."""
    nodes = np.zeros(len(rows), NODE)
    first_stop = 1 + len(instance.depots)
    if instance.points is not None:
        nodes["x"], nodes["y"], nodes["z"] = instance.vectors[rows].T
    nodes["demand"] = instance.demands[rows, 0]
    nodes["prize"] = instance.prizes[rows]
    nodes["opens"] = instance.opens[rows]
    nodes["closes"] = search_limits(instance.closes[rows])
    nodes["service"] = instance.service[rows]
    vehicles, capacities = _vehicles(instance)
    limits_duration = bool(np.isfinite(vehicles["max_duration"]).any())
    model = Model(
        nodes=nodes,
        vehicles=vehicles,
        other_demands=np.array(instance.demands[rows, 1:], order="C"),
        other_capacities=np.array(capacities[:, 1:], order="C"),
        distances=_between(instance.distances, rows),
        times=_between(instance.times, rows),
        neighbours=np.zeros((len(rows), 0), np.uint32),
        first_stop=first_stop,
        rounding={"exact": EXACT, "nearest": NEAREST, "dimacs": DIMACS}[instance.rounding],
        geographic=instance.geographic,
        pace=float(instance.pace),
        timed=bool(
            limits_duration or np.isfinite([*vehicles["closes"], nodes["closes"][first_stop:].min()]).any()
        ),
        limits_duration=limits_duration,
        has_prizes=bool(np.isfinite(nodes["prize"][first_stop:]).any()),
        penalty=_penalty(instance, nodes, vehicles),
    )
    form = form_of(instance)
    if form is Form.SKILLS:
        return with_skills(model, instance, rows)
    if form is Form.RICH:
        return with_rules(model, instance, rows, capacities)
    return model


def _between(matrix: np.ndarray | None, rows: np.ndarray) -> np.ndarray:
    if matrix is None or not len(matrix):
        return _NO_MATRIX
    values = np.array(matrix[np.ix_(rows, rows)], float, order="C")
    values[0, :] = values[:, 0] = 0.0
    return values


def _vehicles(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    types = [kind.terms for kind in instance.kinds]
    capacities = search_limits(np.array([vehicle.capacity for vehicle in types], float))
    vehicles = np.zeros(len(types), VEHICLE)
    nodes = {row: 1 + node for node, row in enumerate(instance.depots)}
    vehicles["count"] = [min(kind.count, instance.size) for kind in instance.kinds]
    vehicles["start"] = [nodes[vehicle.start] for vehicle in types]
    vehicles["end"] = [0 if vehicle.end is None else nodes[vehicle.end] for vehicle in types]
    vehicles["loading"] = [instance.service[vehicle.start] for vehicle in types]
    vehicles["opens"], closes = np.array([instance.shift(vehicle) for vehicle in types]).T
    vehicles["closes"] = search_limits(closes)
    vehicles["max_duration"] = search_limits(np.array([vehicle.max_duration for vehicle in types], float))
    vehicles["fixed_cost"] = [vehicle.fixed_cost for vehicle in types]
    vehicles["distance_cost"] = [vehicle.distance_cost for vehicle in types]
    # The room in a route is kept by subtraction, which an infinite capacity would spoil.
    vehicles["capacity"] = np.minimum(capacities[:, 0], 2 * instance.demands[:, 0].sum() + 1)
    vehicles["full_load"] = _full_loads(instance, capacities, vehicles["capacity"])
    groups: dict[VehicleType, list[int]] = {}
    for kind in np.argsort(vehicles["full_load"], kind="stable").tolist():
        terms = replace(types[kind], name="", count=0, capacity=(), fixed_cost=0, distance_cost=0)
        groups.setdefault(terms, []).append(kind)
    for peers in groups.values():
        vehicles["next_peer"][peers] = np.roll(peers, -1)
        for kind in peers:
            larger = np.compress(capacities[peers, 0] > capacities[kind, 0], peers)
            vehicles["larger"][kind] = larger[capacities[larger, 0].argmin()] if len(larger) else -1
    return vehicles, capacities


def _full_loads(instance: Instance, capacities: np.ndarray, first_capacities: np.ndarray) -> np.ndarray:
    """The kind of load that runs out first decides. One that a vehicle never carries does not count."""
    totals = instance.demands.sum(axis=0)
    rates = (totals[0] or 1.0) / np.where(totals > 0, totals, 1.0)
    is_carried = (np.array([kind.terms.capacity for kind in instance.kinds]) > 0) & (totals > 0)
    loads = np.where(is_carried, np.minimum(capacities, 2 * totals + 1) * rates, math.inf).min(axis=1)
    return np.where(is_carried.any(axis=1), loads, first_capacities)


def _penalty(instance: Instance, nodes: np.ndarray, vehicles: np.ndarray) -> float:
    if instance.distances is None:
        longest = math.pi * math.hypot(*(float(np.ptp(nodes[axis])) for axis in "xyz"))
    else:
        longest = float(instance.distances[np.isfinite(instance.distances)].max())
    prizes = nodes["prize"][np.isfinite(nodes["prize"])]
    dearest = vehicles["fixed_cost"].max() + 2 * longest * vehicles["distance_cost"].max()
    if instance.has_rules:
        # A pair has two stops, and a stop may make its vehicle wait all day.
        dearest = 2 * (dearest + instance.rules.change_cost + _dearest_day(instance, longest))
    return float(1 + 10 * dearest + prizes.sum())


def _dearest_day(instance: Instance, longest_leg: float) -> float:
    travel = longest_leg * instance.pace
    if instance.times is not None:
        travel = float(instance.times[np.isfinite(instance.times)].max())
    moments = [instance.opens.max(), *(windows[-1][0] for windows in instance.rules.windows.values())]
    if instance.rules.releases is not None:
        moments.append(instance.rules.releases.max())
    hours = max(moments) + 2 * travel + instance.service.max()
    return max(
        vehicle.time_cost * (hours + vehicle.breaks.duration + instance.reload_time(vehicle))
        for vehicle in instance.fleet
    )


def region_model(model: Model, stops: np.ndarray) -> Model:
    """All depots, and these stops in this order."""
    nodes = np.concatenate([np.arange(model.first_stop), stops])
    model = with_nodes(model, [array[nodes] for array in by_node(model)])
    return model._replace(distances=_between(model.distances, nodes), times=_between(model.times, nodes))


def writable(model: Model) -> Model:
    """Arrays from another process may be read-only, and Numba would compile again for those."""
    if model.rules is not None:
        # Pricing works in the rules' arrays, so each search needs its own.
        parts = (np.array(part, order="C") if isinstance(part, np.ndarray) else part for part in model.rules)
        # A stored type of record forgets that it was aligned.
        ways = np.zeros(model.rules.ways.shape, WAY)
        model = model._replace(rules=RuleModel._make(parts)._replace(ways=ways))
    arrays = {name: part for name, part in model._asdict().items() if isinstance(part, np.ndarray)}
    copies: dict[str, Any] = {
        name: np.require(part, requirements=["C", "A", "W"]) for name, part in arrays.items()
    }
    return model._replace(**copies)


def prepared(model: Model, neighbours: int) -> Model:
    """With all that annealing needs: the neighbours, and each stop's scale."""
    model = writable(model._replace(nodes=model.nodes.copy()))
    model = model._replace(neighbours=nearest_neighbours(model, neighbours))
    _measure_stops(model, np.zeros(2, np.uint32))
    scales = model.nodes["scale"][model.first_stop :]
    ordinary = scales[scales <= ordinary_limit(scales)]
    mean = 1.0
    if ordinary.any():
        mean = float(ordinary.mean())
    rate = float(model.vehicles["distance_cost"].mean())
    if model.rules is not None:
        rate += float(model.vehicles["time_cost"].mean()) * _usual_pace(model)
    if not rate:
        rate = float(model.vehicles["fixed_cost"].mean()) / (100 * mean) or 1.0
    scales[:] = rate * mean * np.clip(scales / mean, 0.1, 10) ** _LOCAL_WEIGHT
    if not len(model.distances) and len(model.nodes) <= _most_tabulated(model):
        model = model._replace(distances=all_distances(model))
    return model


def all_distances(model: Model) -> np.ndarray:
    if len(model.distances):
        return model.distances
    distances = np.zeros((len(model.nodes),) * 2)
    _fill_distances(model, distances)
    return distances


def _most_tabulated(model: Model) -> int:
    if model.geographic:
        return _MOST_TABULATED
    return 0 if model.rules is None else _MOST_TABULATED_WITH_RULES


def _usual_pace(model: Model) -> float:
    if not len(model.times):
        return model.pace
    stops = np.arange(model.first_stop, len(model.nodes))[:, None]
    legs = (stops, model.neighbours[model.first_stop :, :_SCALE_NEIGHBOURS])
    is_open = np.isfinite(model.times[legs]) & (model.distances[legs] > 0)
    if not is_open.any():
        return 1.0
    return float(np.median(model.times[legs][is_open] / model.distances[legs][is_open]))


@hot
def _measure_stops(model: Model, row: np.ndarray) -> None:
    ranks = min(_SCALE_NEIGHBOURS, model.neighbours.shape[1])
    for stop in range(model.first_stop, len(model.nodes)):
        node = model.nodes[stop]
        # The cheapest route that serves only this stop.
        route = row[: list_job(model, index(stop), row)]
        node.alone = math.inf
        for kind in range(len(model.vehicles)):
            node.alone = min(node.alone, price_route(model, index(kind), route))
        # The mean leg to its nearest neighbours, without those that a huge length marks as barred.
        total = 0.0
        count = 0
        for other in model.neighbours[stop, :ranks]:
            length = min(distance(model, index(stop), other), distance(model, other, index(stop)))
            if length < math.inf and (count < 2 or total == 0 or length < 1000 * total):
                total = total + length
                count = count + 1
        node.scale = total / max(count, 1)


@hot
def _fill_distances(model: Model, distances: np.ndarray) -> None:
    for origin in range(len(distances)):
        for target in range(len(distances)):
            distances[origin, target] = distance(model, index(origin), index(target))
