"""The `problem.*` keys."""

from dataclasses import dataclass, field
from typing import Any

from skerry.islands.checks import require_positive
from skerry.islands.errors import require


@dataclass(frozen=True)
class Options:
    speed: float | None = None
    matrix: Any = None
    depot: str | int | None = None
    columns: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_positive("problem.speed", self.speed)
        require(
            self.speed is None or self.matrix is None,
            "problem.matrix already holds the times: leave problem.speed unset",
        )
