"""The `problem.*` keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from skerry.islands.errors import require, require_choice
from skerry.problems.files.numerals import STYLES

ENCODINGS = ("connection", "path")


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Sequence) and not isinstance(value, str) else [value]


@dataclass(frozen=True)
class Options:
    hidden: int | list[int] = 10
    label: str | int | None = None
    ignore: str | int | list[str | int] | None = None
    test: str | None = None
    encoding: str | None = None
    rounds: int = 100
    rate: float | None = None
    columns: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require(
            all(type(size) is int and size >= 1 for size in self.hidden_layers),
            f"problem.hidden={self.hidden} must be a layer's size or a list of sizes, such as [16,8]",
        )
        require(
            type(self.rounds) is int and 1 <= self.rounds <= 10**6,
            f"problem.rounds={self.rounds} must be a whole number from 1 to 1000000",
        )
        require(
            self.rate is None or (isinstance(self.rate, int | float) and 0 < self.rate <= 1000),
            f"problem.rate={self.rate} must be above 0 and at most 1000",
        )
        if self.encoding is not None:
            require_choice("problem.encoding", self.encoding, ENCODINGS)
        for column in [*self.ignored, *([] if self.label is None else [self.label])]:
            require(
                type(column) in (str, int),
                f"problem.label and problem.ignore take names or 0-based positions, not {column!r}",
            )
        require(isinstance(self.columns, Mapping), "write problem.columns.sheet=NAME")
        for key, value in self.columns.items():
            require_choice("problem.columns key", key, ("sheet", "decimal"))
            if key == "decimal" and value is not None:
                require_choice("problem.columns.decimal", value, STYLES)

    @property
    def hidden_layers(self) -> list[int]:
        return _listed(self.hidden)

    @property
    def ignored(self) -> list[str | int]:
        return [] if self.ignore is None else _listed(self.ignore)
