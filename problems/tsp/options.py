"""The `problem.*` keys."""

from dataclasses import dataclass, field
from typing import Any

from skerry.islands.support.errors import require
from skerry.problems.roads.address import check_roads


@dataclass(frozen=True)
class Options:
    closed: bool = True
    start: str | int | None = None
    end: str | int | None = None
    metric: str | None = None
    initial: Any = None
    columns: dict[str, Any] = field(default_factory=dict)
    encoding: str | None = None
    roads: str | None = None

    def __post_init__(self) -> None:
        check_roads(self)
        require(
            self.roads is None or self.metric in (None, "great_circle"),
            f"problem.roads gives the distances: leave problem.metric unset, not {self.metric}",
        )
