"""The structure of a layered neural net."""

from skerry.problems.neural.options import Options
from skerry.problems.neural.problem import load

__all__ = ["Options", "load"]
