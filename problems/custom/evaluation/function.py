"""One of the user's functions, called on a table of candidates."""

import inspect
import reprlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.ga.genome import SOLE_PART, NamedParts
from skerry.islands.own.faults import UserCodeError, described, users_traceback
from skerry.problems.custom.instance import ROLES, Custom, functions_of


class Stream(NamedTuple):
    """Names the random numbers of an evaluation, so that they are the same wherever it runs."""

    seed: int = 0
    island: int = 0
    number: int = 0
    """Of the table's first row among the island's evaluations."""


def count_rows(genes: Arrays) -> int:
    return len(next(iter(genes.values())))


def wants_rng(function: Callable[..., Any]) -> bool:
    try:
        return "rng" in inspect.signature(function).parameters
    except (TypeError, ValueError):  # Some built-in functions have no signature.
        return False


def is_repeatable(custom: Custom) -> bool:
    """Whether a second call at a point would tell nothing new, as far as the problem says."""
    return not (custom.noisy or any(map(wants_rng, functions_of(custom).values())))


class UserFunction:
    def __init__(self, role: str, custom: Custom) -> None:
        self._role = role
        self._function = getattr(custom, role)
        self._vectorised = custom.vectorised
        self._genome = NamedParts(custom.genome)
        self._wants_rng = wants_rng(self._function)
        self.is_plain = not (self._genome.named or self._vectorised or self._wants_rng)

    def arguments(self, genes: Arrays) -> Arrays:
        """Copies that the user may spoil."""
        return {name: part._presented(genes[name]) for name, part in self._genome.parts.items()}

    def __call__(self, genes: Arrays, stream: Stream, arguments: Arrays | None = None) -> Any:
        """What a vectorised function returns, or else what it returns for each row."""
        given = arguments or self.arguments(genes)
        outcomes = list[Any]()
        try:
            if self._vectorised:
                return self._call({name: _typed(rows) for name, rows in given.items()}, stream, 0)
            if self.is_plain:
                outcomes.extend(map(self._function, given[SOLE_PART]))
            for row in range(len(outcomes), count_rows(given)):
                outcomes.append(self._call({name: rows[row] for name, rows in given.items()}, stream, row))
        except (Exception, SystemExit) as error:
            row_at_fault = None if self._vectorised else len(outcomes)
            raise UserCodeError(
                f"{self.fault('failed', genes, row_at_fault)}\n{users_traceback(error)}"
            ) from error
        return outcomes

    def _call(self, given: dict[str, Any], stream: Stream, row: int) -> Any:
        extras = {}
        if self._wants_rng:
            entropy = [stream.seed % 2**64, stream.island, stream.number + row, ROLES.index(self._role)]
            extras["rng"] = np.random.default_rng(entropy)
        if self._genome.named:
            return self._function(**given, **extras)
        return self._function(given[SOLE_PART], **extras)

    def fault(self, complaint: str, genes: Arrays, row: int | None = None) -> str:
        message = f"{described(self._role, self._function)} {complaint}"
        if row is None:
            return message
        shown = [f"{name} = {_shown(rows[row])}" for name, rows in self.arguments(genes).items()]
        return f"{message}\nfor {', '.join(shown)}"


def _typed(rows: np.ndarray) -> np.ndarray:
    """A table of chosen values is numeric where they all are, so that arithmetic on it is too."""
    is_numeric = rows.dtype == object and all(isinstance(value, int | float | np.number) for value in rows)
    if is_numeric:
        return np.array(rows.tolist())
    return rows


def _shown(genes: Any) -> str:
    if isinstance(genes, np.ndarray):
        return np.array2string(genes, separator=", ", floatmode="unique")
    text = repr(genes)
    if len(text) < 2000:
        return text
    return reprlib.repr(genes)
