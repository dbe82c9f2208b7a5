"""Adds an instance's further rules to its model."""

import math
from typing import Any

import numpy as np

from skerry.problems.routing.clock import search_limits
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.search.model import (
    COLLECTS,
    DELIVERS,
    LOAD,
    RECEIVER,
    RICH_NODE,
    RICH_VEHICLE,
    SENDER,
    WAY,
    Model,
    RuleModel,
)
from skerry.problems.vrp.search.skills import allowed_kinds

_MOST_WAYS = 64
_UNLIMITED = 2**40


def with_rules(model: Model, instance: Instance, rows: np.ndarray, capacities: np.ndarray) -> Model:
    rules = instance.rules
    node_of = np.zeros(instance.size, np.int64)
    node_of[rows[1:]] = np.arange(1, len(rows))
    nodes = _widened(model.nodes, RICH_NODE)
    loads = _loads(instance)[rows]
    loads[: model.first_stop] = 0
    nodes["demand"] = loads["peak"][:, 0]  # It only orders the insertions.
    if rules.releases is not None:
        nodes["release"] = rules.releases[rows]
    if rules.pickups_last:
        collects = (loads["left"] > loads["passing"]).any(axis=1)
        nodes["goods"] = DELIVERS * loads["delivered"].any(axis=1) + COLLECTS * collects
    _note_earlier_plan(instance, nodes, node_of)
    _join_pairs(instance, nodes, node_of)
    nodes["needs"][node_of], allowed = allowed_kinds(instance)
    vehicles = _vehicles(instance, model.vehicles)
    prices = vehicles[["start", "end", "fixed_cost", "distance_cost", "time_cost"]]
    leaders = nodes[model.first_stop :][nodes["role"][model.first_stop :] != RECEIVER]
    return model._replace(
        nodes=nodes,
        vehicles=vehicles,
        timed=_is_ruled_by_time(instance, vehicles),
        has_prizes=bool(np.isfinite(leaders["prize"]).any()),
        kinds_cost_alike=bool((prices == prices[0]).all()) and not rules.promised,
        rules=RuleModel(
            loads=loads,
            windows=_windows(instance, nodes, node_of),
            capacities=np.array(capacities, order="C"),
            allowed=allowed,
            depot_limits=_depot_limits(instance, rows[: model.first_stop]),
            ways=np.zeros((2, _MOST_WAYS), WAY),
            expected=np.zeros(len(nodes), np.int64),
            change_cost=float(rules.change_cost),
            delivers_first=rules.delivers_first,
            has_choices=bool(rules.windows) or any(kind.terms.breaks for kind in instance.kinds),
        ),
    )


def _is_ruled_by_time(instance: Instance, vehicles: np.ndarray) -> bool:
    """Times are always kept here. This only chooses the heat and the moves that suit windows."""
    stops = instance.stops
    has_windows = instance.opens[stops].any() or instance.closes[stops].min() < instance.closes[stops].max()
    return bool(has_windows or vehicles["time_cost"].any() or vehicles["reloads"].any())


def _widened(records: np.ndarray, kind: np.dtype[Any]) -> np.ndarray:
    wider = np.zeros(len(records), kind)
    for name in records.dtype.names or ():
        wider[name] = records[name]
    return wider


def _loads(instance: Instance) -> np.ndarray:
    """By row."""
    rules = instance.rules
    loads = np.zeros(instance.demands.shape, LOAD)
    loads["delivered"] = instance.demands
    if rules.pickups is not None:
        senders = list(rules.receivers)
        receivers = list(rules.receivers.values())
        loads["passing"][senders] = rules.pickups[senders]
        loads["passing"][receivers] = -rules.pickups[senders]
        loads["left"] = rules.pickups
        loads["left"][receivers] -= rules.pickups[senders]
    loads["peak"] = np.maximum(loads["delivered"], loads["left"])
    return loads


def _note_earlier_plan(instance: Instance, nodes: np.ndarray, node_of: np.ndarray) -> None:
    rules = instance.rules
    kinds = {vehicle: instance.kind_of(vehicle) for vehicle in set(rules.promised.values())}
    nodes["promised"] = -1
    nodes["promised"][node_of[list(rules.promised)]] = [kinds[each] for each in rules.promised.values()]
    for driven in rules.driven.values():
        place = 0
        reloads = False
        for row in driven.stops:
            if row not in instance.depots:
                place += 1
                nodes["place"][node_of[row]] = place
                nodes["reloads"][node_of[row]] = reloads
            reloads = row in instance.depots


def _join_pairs(instance: Instance, nodes: np.ndarray, node_of: np.ndarray) -> None:
    """A pair is one job, with both prizes on its sender. A load that is on board needs only its receiver."""
    senders = node_of[list(instance.rules.receivers)]
    senders = senders[nodes["place"][senders] == 0]
    nodes["role"][senders] = SENDER
    nodes["role"][senders + 1] = RECEIVER
    nodes["prize"][senders] += nodes["prize"][senders + 1]
    nodes["prize"][senders + 1] = 0


def _windows(instance: Instance, nodes: np.ndarray, node_of: np.ndarray) -> np.ndarray:
    several = instance.rules.windows
    windows = np.zeros((len(nodes), max(map(len, several.values()), default=0), 2))
    for stop, own in several.items():
        nodes["windows"][node_of[stop]] = len(own)
        windows[node_of[stop], : len(own)] = own
    windows[:, :, 1] = search_limits(windows[:, :, 1])
    return windows


def _depot_limits(instance: Instance, depots: np.ndarray) -> np.ndarray:
    capacities = instance.rules.depot_capacities
    if not capacities:
        return np.zeros((0, 0))
    unlimited = (math.inf,) * instance.demands.shape[1]
    return search_limits(np.array([capacities.get(row, unlimited) for row in depots.tolist()], float))


def _vehicles(instance: Instance, plain: np.ndarray) -> np.ndarray:
    vehicles = _widened(plain, RICH_VEHICLE)
    for vehicle, kind in zip(vehicles, instance.kinds, strict=True):
        terms = kind.terms
        vehicle["time_cost"] = terms.time_cost
        vehicle["max_distance"] = terms.max_distance
        vehicle["max_stops"] = min(terms.max_stops, _UNLIMITED)
        vehicle["reloads"] = min(terms.reloads, _UNLIMITED)
        vehicle["reload_time"] = instance.reload_time(terms)
        vehicle["reloads_by"] = instance.closes[terms.start]
        vehicle["break_duration"] = terms.breaks.duration
        vehicle["break_opens"] = terms.breaks.opens
        vehicle["break_closes"] = terms.breaks.closes
        vehicle["break_after"] = terms.breaks.after
        vehicle["leaves_by"] = math.inf
        if driven := instance.rules.driven.get(kind.first):
            vehicle["opens"] = driven.departure
            vehicle["leaves_by"] = driven.departure
            vehicle["driven"] = sum(row not in instance.depots for row in driven.stops)
    for limit in ("max_distance", "reloads_by", "break_closes", "break_after", "leaves_by"):
        vehicles[limit] = search_limits(vehicles[limit])
    return vehicles
