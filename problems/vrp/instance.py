"""Depots, stops and the fleet. Places are numbered by their 0-based rows in the file."""

import bisect
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from skerry.problems.common.geometry import Surface
from skerry.problems.common.remarks import Remarks
from skerry.problems.roads.network import Roads
from skerry.problems.routing.clock import show_time
from skerry.problems.routing.own_columns import OwnColumns
from skerry.problems.routing.travel import rounded
from skerry.problems.vrp.rules import Breaks, Rules, Vehicles, Window

MOST_STOPS = 1_000_000


@dataclass(frozen=True)
class VehicleType:
    name: str
    count: int
    capacity: tuple[float, ...]
    """One for each kind of load."""
    start: int
    end: int | None
    """None where a route ends at its last stop."""
    opens: float = 0.0
    closes: float = math.inf
    max_duration: float = math.inf
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    """For each unit of time from leaving to returning."""
    skills: frozenset[str] = frozenset()
    breaks: Breaks = field(default_factory=Breaks)
    reloads: int = 0
    reload_time: float | None = None
    """None for as long as the first loading, which is the depot's service time."""
    max_distance: float = math.inf
    max_stops: float = math.inf

    @property
    def has_rules(self) -> bool:
        """Any beyond its capacity and its hours. Skills are a rule of the stops that need them."""
        is_limited = min(self.max_distance, self.max_stops) < math.inf
        return bool(self.time_cost or self.breaks or self.reloads or is_limited)


@dataclass(frozen=True)
class Kind:
    """Vehicles that no rule tells apart."""

    terms: VehicleType
    vehicles: Vehicles

    @property
    def first(self) -> int:
        return self.vehicles[0].start

    @property
    def count(self) -> int:
        return sum(map(len, self.vehicles))

    def numbers(self) -> Iterator[int]:
        return itertools.chain(*self.vehicles)


@dataclass(frozen=True)
class Instance:
    """A window bounds the start of service; an open one is 0 to infinity."""

    source: str
    names: list[str]
    depots: list[int]
    fleet: list[VehicleType]
    demands: np.ndarray
    """A column for each kind of load."""
    opens: np.ndarray
    closes: np.ndarray
    service: np.ndarray
    prizes: np.ndarray
    """The cost of leaving a stop out; infinite where it must be served."""
    points: np.ndarray | None = None
    """x and y, or latitude and longitude."""
    geographic: bool = False
    distances: np.ndarray | None = None
    """From row to column, and infinite where barred. Without it, distances follow from the points."""
    times: np.ndarray | None = None
    """Without it, a leg takes its distance times `pace`."""
    pace: float = 1.0
    rounding: str = "exact"
    clock: bool = False
    """Times are minutes since midnight."""
    load_names: tuple[str, ...] = ("load",)
    has_times: bool = True
    """False where no speed is known and no rule needs one."""
    numbers_vehicles: bool = True
    """False for a VRPLIB file with several depots and no list of vehicles, whose routes have no numbers."""
    remarks: Remarks = field(default_factory=Remarks)
    units: dict[str, str] = field(default_factory=dict)
    """Of the answer's distance, cost, loads and time, where the input names them."""
    labels: list[list[str]] = field(default_factory=list)
    """The stops' other columns by which an earlier plan may name them."""
    rules: Rules = field(default_factory=Rules)
    driven: frozenset[int] = frozenset()
    """The stops that are marked as driven. With an earlier plan, they give `rules.driven`."""
    roads: Roads | None = None
    own_columns: OwnColumns = field(default_factory=dict)
    """The stops' columns that only describe them, such as an address."""
    fleets_own_columns: OwnColumns = field(default_factory=dict)
    """The same for the vehicles, with a cell for each type of the fleet."""

    @property
    def size(self) -> int:
        return len(self.names)

    @cached_property
    def stops(self) -> np.ndarray:
        return np.delete(np.arange(self.size), self.depots)

    @cached_property
    def vectors(self) -> np.ndarray:
        assert self.points is not None
        return Surface(self.geographic).vectors(self.points[:, ::-1] if self.geographic else self.points)

    @cached_property
    def first_vehicles(self) -> list[int]:
        """Vehicles are numbered through the fleet. Each type's first number, and then the total."""
        return [0, *np.cumsum([vehicle.count for vehicle in self.fleet]).tolist()]

    @cached_property
    def has_rules(self) -> bool:
        """Any beyond capacities, single windows, shifts, durations and prizes."""
        return bool(self.rules) or any(vehicle.has_rules for vehicle in self.fleet)

    @cached_property
    def senders(self) -> dict[int, int]:
        """The stop whose pickup each receiver gets."""
        return {receiver: sender for sender, receiver in self.rules.receivers.items()}

    @cached_property
    def kinds(self) -> list[Kind]:
        rules = self.rules
        singled = {*rules.driven, *rules.promised.values()}
        named = [*set(rules.locks.values()), *((range(number, number + 1),) for number in singled)]
        cuts = {*self.first_vehicles}
        for part in itertools.chain(*named):
            cuts |= {part.start, part.stop}
        groups: dict[object, list[range]] = {}
        for first, end in itertools.pairwise(sorted(cuts)):
            terms = replace(self.type_of(first), name="", count=0)
            is_named = tuple(is_among(first, vehicles) for vehicles in named)
            groups.setdefault((terms, is_named), []).append(range(first, end))
        return [Kind(self.type_of(parts[0].start), tuple(parts)) for parts in groups.values()]

    def kind_of(self, vehicle: int) -> int:
        return next(number for number, kind in enumerate(self.kinds) if is_among(vehicle, kind.vehicles))

    def type_number(self, vehicle: int) -> int:
        return bisect.bisect(self.first_vehicles, vehicle) - 1

    def type_of(self, vehicle: int) -> VehicleType:
        return self.fleet[self.type_number(vehicle)]

    def vehicle_name(self, vehicle: int) -> str:
        number = self.type_number(vehicle)
        name = self.fleet[number].name
        count = self.fleet[number].count
        if count == 1:
            return name
        return f"{name} #{vehicle - self.first_vehicles[number] + 1}"

    def job_of(self, stop: int) -> list[int]:
        """The stop, or its pair in order."""
        sender = self.senders.get(stop, stop)
        if sender in self.rules.receivers:
            return [sender, self.rules.receivers[sender]]
        return [stop]

    def windows(self, stop: int) -> tuple[Window, ...]:
        return self.rules.windows.get(stop) or ((float(self.opens[stop]), float(self.closes[stop])),)

    def lacking_skills(self, vehicle: int, stop: int) -> frozenset[str]:
        return self.rules.skills.get(stop, frozenset()) - self.type_of(vehicle).skills

    def is_locked_out(self, vehicle: int, stop: int) -> bool:
        return stop in self.rules.locks and not is_among(vehicle, self.rules.locks[stop])

    def may_serve(self, vehicle: int, stop: int) -> bool:
        return not (self.lacking_skills(vehicle, stop) or self.is_locked_out(vehicle, stop))

    def kinds_for(self, job: list[int]) -> list[Kind]:
        return [kind for kind in self.kinds if all(self.may_serve(kind.first, stop) for stop in job)]

    def reload_time(self, vehicle: VehicleType) -> float:
        if vehicle.reload_time is None:
            return float(self.service[vehicle.start])
        return vehicle.reload_time

    def shift(self, vehicle: VehicleType) -> tuple[float, float]:
        """The earliest start and the latest end that both the vehicle and its depots allow."""
        closes = math.inf
        if vehicle.end is not None:
            closes = float(self.closes[vehicle.end])
        return max(vehicle.opens, float(self.opens[vehicle.start])), min(vehicle.closes, closes)

    def legs(self, origins: np.ndarray | int, targets: np.ndarray | int) -> tuple[np.ndarray, np.ndarray]:
        """Distances and travel times."""
        if self.distances is not None:
            distances = self.distances[origins, targets]
        else:
            exact = Surface(self.geographic).distances(self.vectors[origins], self.vectors[targets])
            distances = rounded(exact, self.rounding)
        if self.times is None:
            return distances, distances * self.pace
        return distances, self.times[origins, targets]

    def show(self, time: float) -> str:
        return show_time(time, self.clock)


def is_among(vehicle: int, vehicles: Vehicles) -> bool:
    return any(vehicle in part for part in vehicles)
