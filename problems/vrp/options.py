"""The `problem.*` keys."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from skerry.islands.support.checks import (
    listed,
    require_columns,
    require_flag,
    require_number,
    require_positive,
)
from skerry.islands.support.errors import require, require_choice
from skerry.problems.roads.address import check_roads
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.units import check_time_unit
from skerry.problems.vrp.instance import MOST_STOPS


@dataclass(frozen=True)
class Options:
    vehicles: Any = None
    capacity: Any = None
    depot: Any = None
    closed: bool = True
    speed: float | None = None
    matrix: Any = None
    distances: Any = None
    rounding: str | None = None
    initial: Any = None
    time_unit: str | None = None
    columns: dict[str, Any] = field(default_factory=dict)
    vehicle_columns: dict[str, Any] = field(default_factory=dict)
    encoding: str | None = None
    roads: str | None = None
    pickups: str | None = None
    change_cost: float = 0

    def __post_init__(self) -> None:
        if isinstance(self.vehicles, Real):
            require_number("problem.vehicles", self.vehicles, 1, MOST_STOPS, whole=True)
        for capacity in (
            self.capacity.values() if isinstance(self.capacity, Mapping) else listed(self.capacity)
        ):
            require(capacity is not None, "problem.capacity needs a number for each kind of load")
            require_positive("problem.capacity", capacity)
        require_flag("problem.closed", self.closed)
        require_positive("problem.speed", self.speed)
        require(
            self.speed is None or self.matrix is None,
            "problem.matrix already holds the times: leave problem.speed unset",
        )
        if self.rounding is not None:
            require_choice("problem.rounding", self.rounding, ("nearest", "dimacs", "exact"))
        check_roads(self, "speed", "matrix", "distances")
        if self.pickups is not None:
            require_choice("problem.pickups", self.pickups, ("mixed", "last"))
        require_number("problem.change_cost", self.change_cost, 0, LARGEST_TIME)
        require(
            self.initial is not None or not self.change_cost,
            "problem.change_cost is for changes to an earlier plan: give that as problem.initial",
        )
        check_time_unit(self.time_unit)
        require_columns("problem.columns", self.columns)
        require_columns("problem.vehicle_columns", self.vehicle_columns)

    @property
    def vehicle_count(self) -> int | None:
        if not isinstance(self.vehicles, Integral):
            return None
        return int(self.vehicles)

    @property
    def vehicle_table(self) -> Any:
        if self.vehicle_count is None:
            return self.vehicles
        return None
