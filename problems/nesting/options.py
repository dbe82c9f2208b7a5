"""The `problem.*` keys."""

from dataclasses import dataclass
from typing import Any

from skerry.islands.support.checks import (
    by_name_or_one,
    is_list,
    is_number,
    require_columns,
    require_flag,
    require_number,
    require_positive,
)
from skerry.islands.support.errors import InputError, require, require_choice
from skerry.problems.nesting.order import LARGEST_COORDINATE, MILLIMETRES, Rotations

MOST_ANGLES = 360


@dataclass(frozen=True)
class Options:
    width: float | None = None
    spacing: float = 0
    margin: float = 0
    rotations: Any = None
    copies: Any = None
    units: str | None = None
    tolerance: float | None = None
    layers: Any = None
    colours: Any = None
    frame: bool | None = None
    drawn_in: Any = None
    encoding: str | None = None
    goal: str | None = None
    length: float | None = None
    stock: Any = None
    mirror: Any = None
    min_offcut: float | None = None
    columns: Any = None
    nest_in_holes: Any = True
    views: bool | None = None

    def __post_init__(self) -> None:
        for key in ("width", "length", "tolerance"):
            require_positive(f"problem.{key}", getattr(self, key), LARGEST_COORDINATE)
        for key in ("spacing", "margin", "min_offcut"):
            require_number(f"problem.{key}", getattr(self, key), 0, LARGEST_COORDINATE)
        if self.units is not None:
            require_choice("problem.units", self.units, MILLIMETRES)
        for unit in by_name_or_one({} if self.drawn_in is None else self.drawn_in):
            require_choice("problem.drawn_in", unit, MILLIMETRES)
        require_flag("problem.frame", self.frame)
        require_flag("problem.views", self.views)
        for setting in by_name_or_one({} if self.rotations is None else self.rotations):
            rotations_from(setting, "problem.rotations")
        for setting in by_name_or_one({} if self.copies is None else self.copies):
            count_from(setting, "problem.copies")
        for setting in by_name_or_one(self.mirror):
            require_flag("problem.mirror", setting)
        for setting in by_name_or_one(self.nest_in_holes):
            require_flag("problem.nest_in_holes", setting)
        require_columns("problem.columns", self.columns)
        self._check_goal()

    def _check_goal(self) -> None:
        if self.goal is not None:
            require_choice("problem.goal", self.goal, ("strip", "sheets"))
        require(
            self.goal != "strip" or (self.length is None and self.stock is None),
            "a strip has no problem.length or problem.stock: set problem.goal=sheets",
        )
        require(
            self.stock is None or (self.length is None and self.width is None),
            "problem.stock gives the sizes of the sheets: leave problem.length and problem.width unset",
        )

    @property
    def wants_sheets(self) -> bool:
        return self.goal == "sheets" or self.length is not None or self.stock is not None


class EarlierReading(Options):
    """The same keys, with drawings and the stock's grain taken as release 0.2 took them."""


class FirstReading(EarlierReading):
    """As release 0.1 took them."""


def is_coordinate(value: Any) -> bool:
    return is_number(value, -LARGEST_COORDINATE, LARGEST_COORDINATE)


def count_from(value: Any, where: str) -> int:
    require(
        is_number(value, 0, LARGEST_COORDINATE) and value % 1 == 0,
        f"{where} must be a whole number, 0 or more, not {value!r:.40}",
    )
    return int(value)


def rotations_from(value: Any, where: str) -> Rotations:
    """A lone number other than 0 is refused: some programs mean a count of angles by it, and some a step."""
    if isinstance(value, str) and value == "any":
        return None
    if is_number(value) and value == 0:
        return (0.0,)
    if not (is_list(value) and 0 < len(value) <= MOST_ANGLES and all(map(is_number, value))):
        raise InputError(
            f"{where} must be `any` or a list of up to {MOST_ANGLES} angles in degrees, such as [0,180], "
            f"not {value!r:.40}"
        )
    return tuple(dict.fromkeys(float(angle) % 360 for angle in value))
