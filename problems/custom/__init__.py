"""A user's own problem: a genome and a cost function."""

from typing import TYPE_CHECKING

from skerry.problems.custom.options import Options

if TYPE_CHECKING:
    from skerry.islands.contracts.problem import Problem

__all__ = ["Options", "load", "load_plugin"]


def load(instance: object, options: Options) -> "Problem":
    # Imported here, so that a process that only calls the user's functions starts quickly.
    from skerry.problems.custom.problem import CustomProblem
    from skerry.problems.custom.reading.source import read_source

    return CustomProblem(read_source(instance, options))


def load_plugin(kind: object, instance: object, options: dict[str, object]) -> "Problem":
    from skerry.problems.custom.divided.contract import Divisible
    from skerry.problems.custom.divided.problem import DivisibleProblem
    from skerry.problems.custom.problem import CustomProblem
    from skerry.problems.custom.reading.plugin import read_plugin

    if isinstance(kind, type) and issubclass(kind, Divisible):
        return DivisibleProblem(kind, instance, options)
    return CustomProblem(read_plugin(kind, instance, options))
