"""The `problem.*` keys."""

from dataclasses import dataclass, field
from typing import Any

from skerry.islands.support.checks import require_columns, require_positive
from skerry.islands.support.errors import require
from skerry.problems.roads.address import check_roads
from skerry.problems.routing.units import check_time_unit


@dataclass(frozen=True)
class Options:
    speed: float | None = None
    matrix: Any = None
    depot: str | int | None = None
    columns: dict[str, Any] = field(default_factory=dict)
    time_unit: str | None = None
    encoding: str | None = None
    roads: str | None = None

    def __post_init__(self) -> None:
        require_positive("problem.speed", self.speed)
        check_roads(self, "speed", "matrix")
        check_time_unit(self.time_unit)
        require_columns("problem.columns", self.columns)
        require(
            self.speed is None or self.matrix is None,
            "problem.matrix already holds the times: leave problem.speed unset",
        )
