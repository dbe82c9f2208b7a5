"""A user's own problem: a genome and a cost function."""

from skerry.problems.custom.problem import Options, load

__all__ = ["Options", "load"]
