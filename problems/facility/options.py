"""The `problem.*` keys."""

from dataclasses import dataclass, field
from typing import Any

from skerry.islands.support.checks import require_columns, require_number
from skerry.islands.support.errors import require, require_choice
from skerry.problems.facility.model import ROUNDING_OFFSETS
from skerry.problems.location.checks import LARGEST
from skerry.problems.roads.address import check_roads

FORMATS = ("auto", "orlib", "ufllib", "holmberg", "tables", "matrix")

Names = str | int | list[str | int] | None


@dataclass(frozen=True)
class Options:
    capacity: str = "none"
    format: str = "auto"
    sites: Any = None
    count: int | None = None
    max_count: int | None = None
    open: Names = None
    shut: Names = None
    fixed_cost: float | None = None
    site_capacity: float | None = None
    rate: float | None = None
    columns: dict[str, str | int] = field(default_factory=dict)
    site_columns: dict[str, str | int] = field(default_factory=dict)
    patience: int | None = None
    encoding: str | None = None
    roads: str | None = None
    rounding: str = "exact"

    def __post_init__(self) -> None:
        require_choice("problem.capacity", self.capacity, ("none", "split", "single"))
        require_choice("problem.format", self.format, FORMATS)
        require_choice("problem.rounding", self.rounding, tuple(ROUNDING_OFFSETS))
        check_roads(self)
        for key in ("count", "max_count", "patience"):
            require_number(f"problem.{key}", getattr(self, key), 1, whole=True)
        for key in ("fixed_cost", "site_capacity", "rate"):
            require_number(f"problem.{key}", getattr(self, key), 0, LARGEST)
        for key in ("columns", "site_columns"):
            require_columns(f"problem.{key}", getattr(self, key))
        require(None in (self.count, self.max_count), "set problem.count or problem.max_count, not both")
        require(
            self.site_capacity is None or self.capacity != "none",
            "problem.site_capacity counts only with problem.capacity=split or single: set one of them",
        )
