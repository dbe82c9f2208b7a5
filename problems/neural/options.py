"""The `problem.*` keys."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from skerry.islands.errors import require, require_choice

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

    @property
    def hidden_layers(self) -> list[int]:
        return _listed(self.hidden)

    @property
    def ignored(self) -> list[str | int]:
        return [] if self.ignore is None else _listed(self.ignore)
