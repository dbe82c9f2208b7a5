"""The `problem.*` keys."""

from dataclasses import dataclass
from fractions import Fraction

from skerry.islands.checks import require_flag
from skerry.islands.errors import require, require_choice
from skerry.problems.files.decimals import exact

GOALS = ("auto", "sheets", "strip", "knapsack")


@dataclass(frozen=True)
class Options:
    goal: str = "auto"
    width: float | str | None = None
    height: float | str | None = None
    rotate: bool = True
    kerf: float | str = 0
    margin: float | str = 0
    guillotine: bool = False
    measure: str = "value"
    columns: dict[str, str | int] | None = None

    def __post_init__(self) -> None:
        require_choice("problem.goal", self.goal, GOALS)
        require_choice("problem.measure", self.measure, ("value", "area"))
        for key in ("rotate", "guillotine"):
            require_flag(f"problem.{key}", getattr(self, key))
        for key in ("width", "height"):
            setting = getattr(self, key)
            require(setting is None or self.size(key) > 0, f"problem.{key}={setting} must be above 0")
        for key in ("kerf", "margin"):
            require(self.size(key) >= 0, f"problem.{key}={getattr(self, key)} must be 0 or more")

    def size(self, key: str) -> Fraction:
        """A size key, exactly; 0 when it is unset."""
        setting = getattr(self, key)
        return Fraction(0) if setting is None else exact(setting, f"problem.{key}")
