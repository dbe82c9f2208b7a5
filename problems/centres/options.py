"""The `problem.*` keys."""

from dataclasses import dataclass, field
from typing import Any

from skerry.islands.errors import require
from skerry.problems.files.location.checks import require_amount, require_columns, require_count


@dataclass(frozen=True)
class Options:
    count: int | None = None
    handling: float | None = None
    capacity: float | list[float] | None = None
    columns: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_count("count", self.count)
        require_amount("handling", self.handling)
        require_columns("columns", self.columns)
        if isinstance(self.capacity, list | tuple):
            require(
                self.capacity and None not in self.capacity, "problem.capacity needs a number for each centre"
            )
            for capacity in self.capacity:
                require_amount("capacity", capacity)
        else:
            require_amount("capacity", self.capacity)
