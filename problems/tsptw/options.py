"""The `problem.*` keys."""

import math
from dataclasses import dataclass, field
from typing import Any

from skerry.islands.errors import require


@dataclass(frozen=True)
class Options:
    speed: float | None = None
    matrix: Any = None
    depot: str | int | None = None
    columns: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.speed is not None:
            require(
                isinstance(self.speed, int | float) and 0 < self.speed < math.inf,
                f"problem.speed={self.speed} must be a number above 0",
            )
            require(self.matrix is None, "problem.matrix already holds the times: leave problem.speed unset")
