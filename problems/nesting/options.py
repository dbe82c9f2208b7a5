"""The `problem.*` keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, TypeGuard

from skerry.islands.errors import InputError, require, require_choice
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

    def __post_init__(self) -> None:
        for key in ("width", "tolerance"):
            size = getattr(self, key)
            require(size is None or (is_number(size) and size > 0), f"problem.{key}={size} must be above 0")
        for key in ("spacing", "margin"):
            size = getattr(self, key)
            require(is_number(size) and size >= 0, f"problem.{key}={size} must be a number, 0 or more")
        if self.units is not None:
            require_choice("problem.units", self.units, MILLIMETRES)
        for setting in _each(self.rotations):
            rotations_from(setting, "problem.rotations")
        for setting in _each(self.copies):
            count_from(setting, "problem.copies")

    def chosen_layers(self) -> list[str] | None:
        if self.layers is None:
            return None
        return [str(name) for name in (self.layers if is_list(self.layers) else [self.layers])]


def _each(setting: Any) -> list[Any]:
    if setting is None:
        return []
    return list(setting.values()) if isinstance(setting, Mapping) else [setting]


def is_list(value: Any) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def is_number(value: Any) -> bool:
    return not isinstance(value, bool) and issubclass(type(value), Real) and abs(value) <= LARGEST_COORDINATE


def count_from(value: Any, where: str) -> int:
    whole = is_number(value) and (isinstance(value, Integral) or float(value).is_integer())
    require(whole and value >= 0, f"{where} must be a whole number, 0 or more, not {value!r:.40}")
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
