"""The instance, or a region of it, as kernels see it.

Node 0 is where open routes end, at no distance from anywhere. The depots follow, and then the stops.
Fields that are read together share a record, and so a cache line.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from skerry.islands.compiling import inner_inlined
from skerry.problems.common.geometry import EARTH_RADIUS

OPEN_END = 0
EXACT, NEAREST, DIMACS = range(3)
index = cast(Callable[[Any], int], np.uint32)
"""Nodes, slots and kinds all have this type, so each kernel compiles once and never checks for negatives."""
flag = cast(Callable[[bool], bool], np.bool_)
"""Numba would compile a kernel once more for a bare True or False."""
MOST_BARRED_KINDS = 63
"""The bits of `barred` and `peers`, which are set only where the model `has_skills`."""

NODE = np.dtype(
    [
        *((name, float) for name in ("x", "y", "z", "demand", "opens", "closes", "service")),
        ("prize", float),  # infinite for a required stop
        ("alone", float),  # the least cost of a route that serves only this stop
        ("scale", float),  # the cost of a typical leg nearby, which is the unit of temperature
        ("barred", np.int64),  # a bit for each kind of vehicle that may not serve it
    ]
)
VEHICLE = np.dtype(
    [
        *((name, np.uint32) for name in ("start", "end", "count")),
        ("larger", np.int32),  # by the first load, the next larger kind with the same depots and hours, or -1
        *((name, float) for name in ("capacity", "opens", "closes", "loading", "max_duration")),
        *((name, float) for name in ("fixed_cost", "distance_cost")),
        ("peers", np.int64),  # a bit for each kind with the same depots and hours
        ("next_peer", np.int64),  # in a ring of those kinds, by their full loads
        ("full_load", float),  # what it carries of the usual mix of loads, in units of the first
    ]
)

SENDER, RECEIVER = 1, 2
"""The roles in a pair. A receiver's node follows its sender's."""
DELIVERS, COLLECTS = 1, 2
"""The bits of `goods`. They are set only where pickups must come last."""
# A rich field comes first in both, or Numba would take them for subtypes of the plain ones, and warn.
RICH_NODE = np.dtype(
    [
        ("release", float),
        *NODE.descr,
        ("goods", np.int64),
        ("windows", np.int32),  # their number if there are several, and otherwise 0
        ("role", np.int32),
        ("needs", np.int32),  # its row in `RuleModel.allowed`
        ("promised", np.int32),  # the kind that serves it without a cost for the change, or -1
        ("place", np.int32),  # in the part of its route that has been driven, from 1, and otherwise 0
        ("reloads", np.int32),  # whether a reload came before it there
    ]
)
RICH_VEHICLE = np.dtype(
    [
        ("time_cost", float),
        *VEHICLE.descr,
        *((name, float) for name in ("max_distance", "leaves_by", "reload_time", "reloads_by")),
        *((name, float) for name in ("break_duration", "break_opens", "break_closes", "break_after")),
        *((name, np.int64) for name in ("max_stops", "reloads", "driven")),
    ]
)
LOAD = np.dtype([(name, float) for name in ("delivered", "left", "peak", "passing")])
WAY = np.dtype(
    [*((name, float) for name in ("busy", "latest_start", "earliest_end", "work")), ("needs_meal", np.bool_)],
    align=True,
)
RELOAD_MARK = 2**31
"""Added to a stop in a list, it says that the vehicle reloads on its way there."""


class RuleModel(NamedTuple):
    loads: np.ndarray
    """By node and kind of load."""
    windows: np.ndarray
    """By node, the opening and the closing of each window where there are several."""
    capacities: np.ndarray
    allowed: np.ndarray
    """By a stop's needs and the kind of vehicle."""
    depot_limits: np.ndarray
    """By node and kind of load; empty if no depot has one."""
    ways: np.ndarray
    """Pricing works in this and in `expected`, so no two threads may share them."""
    expected: np.ndarray
    """For each receiver the last pricing that met its sender. Node 0 counts the pricings."""
    change_cost: float
    delivers_first: bool
    has_choices: bool
    """Whether any route has breaks to place or windows to choose."""


if TYPE_CHECKING:
    OptionalRules = RuleModel | Any  # The rich kernels never meet None, and cannot afford to test for it.
else:
    OptionalRules = RuleModel | None


class Model(NamedTuple):
    nodes: np.ndarray
    vehicles: np.ndarray
    """One for each kind of vehicle."""
    other_demands: np.ndarray
    """The kinds of load after the first."""
    other_capacities: np.ndarray
    distances: np.ndarray
    """Empty where distances are computed from coordinates."""
    times: np.ndarray
    """Empty where a leg takes its distance times `pace`."""
    neighbours: np.ndarray
    """For each stop, the nearest others, the nearest first."""
    first_stop: int
    rounding: int
    geographic: bool
    pace: float
    timed: bool
    """Whether any window, shift or duration could bind."""
    limits_duration: bool
    has_prizes: bool
    penalty: float
    """For a required stop that is left out. It is more than serving any stop could cost."""
    kinds_cost_alike: bool = False
    """Whether it is known that no route gets cheaper with another kind of vehicle."""
    has_skills: bool = False
    """Whether the stops of a plain model bar some kinds of vehicle."""
    rules: OptionalRules = None
    """With these, the nodes and vehicles have their rich fields."""


def by_node(model: Model) -> list[np.ndarray]:
    """All that has an entry for each node, except the matrices and the neighbours."""
    arrays = [model.nodes, model.other_demands]
    if model.rules is not None:
        arrays += [model.rules.loads, model.rules.windows, model.rules.expected]
    return arrays


def with_nodes(model: Model, arrays: list[np.ndarray]) -> Model:
    """The reverse of `by_node`."""
    nodes, other_demands, *rich = arrays
    rules = model.rules
    if rules is not None:
        loads, windows, expected = rich
        rules = rules._replace(loads=loads, windows=windows, expected=np.zeros_like(expected))
    neighbours = np.zeros((len(nodes), 0), np.uint32)
    return model._replace(nodes=nodes, other_demands=other_demands, neighbours=neighbours, rules=rules)


def depot_limits(model: Model) -> np.ndarray:
    if model.rules is None:
        return np.zeros((0, 0))
    return model.rules.depot_limits


def with_share(model: Model, vehicles: np.ndarray, supplies: np.ndarray) -> Model:
    """With so many vehicles of each kind, and these limits on the depots."""
    kinds = model.vehicles.copy()
    kinds["count"] = vehicles
    return model._replace(vehicles=kinds, rules=model.rules and model.rules._replace(depot_limits=supplies))


def demands_and_capacities(model: Model) -> tuple[np.ndarray, np.ndarray]:
    """New arrays, by node and by kind of vehicle, with a column for each kind of load."""
    return (
        np.column_stack([model.nodes["demand"], model.other_demands]),
        np.column_stack([model.vehicles["capacity"], model.other_capacities]),
    )


@inner_inlined
def marked(stop: int, reloads: bool) -> int:
    return index(stop + RELOAD_MARK * reloads)


@inner_inlined
def unmarked(entry: int) -> int:
    return index(entry & (RELOAD_MARK - 1))


@inner_inlined
def has_reload(entry: int) -> bool:
    return entry >= RELOAD_MARK


@inner_inlined
def bars(barred: int, kind: int) -> bool:
    """The mask keeps the shift defined for a larger fleet, in which nothing is barred."""
    return (barred >> (kind & MOST_BARRED_KINDS)) & 1 != 0


@inner_inlined
def nearby_stop(model: Model, stop: int, rank: int) -> int:
    """The stop itself has rank -1."""
    if rank < 0:
        return stop
    return model.neighbours[stop, rank]


@inner_inlined
def distance(model: Model, origin: int, target: int) -> float:
    if len(model.distances):
        return model.distances[origin, target]
    if target == OPEN_END:
        return 0.0
    first = model.nodes[origin]
    second = model.nodes[target]
    square = (first.x - second.x) ** 2 + (first.y - second.y) ** 2
    if model.geographic:
        chord = math.sqrt(square + (first.z - second.z) ** 2)
        length = 2 * EARTH_RADIUS * math.asin(min(chord / (2 * EARTH_RADIUS), 1.0))
    else:
        length = math.sqrt(square)
    if model.rounding == NEAREST:
        return np.floor(length + 0.5)
    if model.rounding != DIMACS:
        return length
    return np.floor(10 * length) / 10


@inner_inlined
def travel_time(model: Model, origin: int, target: int, length: float) -> float:
    """`length` is the leg's distance, which callers already have."""
    if len(model.times):
        return model.times[origin, target]
    return length * model.pace
