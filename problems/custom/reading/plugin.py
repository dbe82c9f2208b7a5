"""A problem from another package, with its own representation and operators."""

import dis
import inspect
import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from skerry.islands.ga.encoded import Encoded
from skerry.islands.own.faults import UserCodeError, described, users_traceback
from skerry.islands.own.reach import text_of
from skerry.islands.support.errors import require
from skerry.problems.custom.instance import Custom
from skerry.problems.custom.reading.constructing import constructed, homes_of, instance_hash, package_of
from skerry.problems.custom.reading.data import data_hash
from skerry.problems.custom.reading.source import Source, from_objects


class Plugin(ABC):
    """A problem with its own kind of solution: anything that JSON can hold.

    The constructor takes the instance, and then the `problem.*` keys by name. Each method gets its own copy
    of a solution, and `rng` is a `numpy.random.Generator` that follows the run's seed.

    A subclass may also define `crossover(first, second, rng)`, `draw(solution, figure)`, and as attributes or
    methods any other argument of `Custom` but `vectorised`, such as `maximise`, `violation` or `objectives`.
    If its own methods read `tolerance`, `known` or `noisy`, that name is its own, and skerry leaves it alone.
    """

    @abstractmethod
    def create(self, rng: np.random.Generator) -> Any:
        """A random solution."""

    @abstractmethod
    def mutate(self, solution: Any, rng: np.random.Generator) -> Any:
        """A solution near the given one."""

    @abstractmethod
    def cost(self, solution: Any) -> Any:
        """A number, or one for each objective."""


_ARGUMENTS = (
    "maximise",
    "violation",
    "repair",
    "improve",
    "objectives",
    "reference_point",
    "initial",
    "on_error",
    "timeout",
)
# A class that was written for release 0.2 may have these as attributes of its own.
_READ_IF_UNUSED = ("tolerance", "known", "noisy")


def _text(solution: Any) -> bytes:
    return json.dumps(
        solution, separators=(",", ":"), allow_nan=False, default=lambda array: array.tolist()
    ).encode()


class PluginGenes(Encoded):
    def __init__(self, plugin: Plugin) -> None:
        super().__init__(has_crossover=hasattr(plugin, "crossover"))
        self.plugin = plugin

    def __repr__(self) -> str:
        return f"the solutions of {type(self.plugin).__name__}"

    def _made_by(self, name: str, generator: np.random.Generator, *texts: bytes) -> bytes:
        method = getattr(self.plugin, name)
        try:
            solution = method(*map(json.loads, texts), generator)
        except (Exception, SystemExit) as error:
            given = "".join(f"\nfor {text.decode()[:2000]}" for text in texts)
            raise UserCodeError(
                f"{described(name, method)} failed{given}\n{users_traceback(error)}"
            ) from error
        rows = self._stored([solution])
        if solution is None or rows is None:
            raise UserCodeError(
                f"{described(name, method)} must return a solution that JSON can hold, not {solution!r:.200}"
            )
        return rows.item()

    def _created(self, generator: np.random.Generator) -> bytes:
        return self._made_by("create", generator)

    def _crossed(self, first: bytes, second: bytes, generator: np.random.Generator) -> bytes:
        return self._made_by("crossover", generator, first, second)

    def _mutated(self, text: bytes, generator: np.random.Generator) -> bytes:
        return self._made_by("mutate", generator, text)

    def _stored(self, presented: Any) -> np.ndarray | None:
        try:
            return np.fromiter(map(_text, presented), object)[:, None]
        except (AttributeError, TypeError, ValueError, RecursionError):
            return None


def _attributes_read_by(kind: type) -> set[str]:
    """In its own methods, and in the functions inside them."""
    members = [member for base in kind.__mro__ for member in vars(base).values()]
    functions = [
        getattr(member, "fget", None) or getattr(member, "__wrapped__", member) for member in members
    ]
    waiting = [function.__code__ for function in functions if inspect.isfunction(function)]
    names = set()
    while waiting:
        code = waiting.pop()
        waiting += filter(inspect.iscode, code.co_consts)
        reads = (step for step in dis.get_instructions(code) if step.opname in ("LOAD_ATTR", "LOAD_METHOD"))
        names |= {step.argval for step in reads}
    return names


def read_plugin(kind: Any, instance: Any, options: Mapping[str, Any]) -> Source:
    name = getattr(kind, "__name__", kind)
    require(
        inspect.isclass(kind) and issubclass(kind, Plugin),
        f"{name} is not a subclass of skerry.Plugin or skerry.Divisible",
    )
    data = data_hash(instance)  # The constructor may change it.
    plugin = constructed(kind, instance, options)
    keys = [*_ARGUMENTS, *sorted(set(_READ_IF_UNUSED) - _attributes_read_by(kind))]
    arguments = {key: getattr(plugin, key) for key in keys if hasattr(plugin, key)}
    custom = Custom(PluginGenes(plugin), plugin.cost, **arguments)
    source = from_objects(custom, homes_of(kind), package_of(kind))
    texts = (text_of(kind), instance_hash(instance))
    return replace(source, texts=texts, further_texts=(*source.further_texts, data))
