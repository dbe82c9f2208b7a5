"""A distributed island-model optimiser. The names in `__all__` are public; everything else may change."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from skerry.islands.ga.genome import Bits, Choice, Integers, Permutation, Reals
    from skerry.islands.support.errors import InputError
    from skerry.orchestrator.library import compare, solve
    from skerry.orchestrator.output.result import Result, load
    from skerry.problems.bars.cutter import BarCutter
    from skerry.problems.custom.divided.contract import Divisible, Region
    from skerry.problems.custom.instance import Custom
    from skerry.problems.custom.reading.plugin import Plugin

__all__ = [
    "BarCutter",
    "Bits",
    "Choice",
    "Custom",
    "Divisible",
    "InputError",
    "Integers",
    "Permutation",
    "Plugin",
    "Reals",
    "Region",
    "Result",
    "compare",
    "load",
    "solve",
]

# Imported on first use, so that `skerry --help` does not wait for Numba.
_HOMES = {
    "BarCutter": "problems.bars.cutter",
    "Custom": "problems.custom.instance",
    "InputError": "islands.support.errors",
    "Plugin": "problems.custom.reading.plugin",
    **dict.fromkeys(("Divisible", "Region"), "problems.custom.divided.contract"),
    **dict.fromkeys(("compare", "solve"), "orchestrator.library"),
    **dict.fromkeys(("Result", "load"), "orchestrator.output.result"),
    **dict.fromkeys(("Bits", "Choice", "Integers", "Permutation", "Reals"), "islands.ga.genome"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'skerry' has no attribute {name!r}")
    return getattr(importlib.import_module(f"skerry.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
