"""Compiles the kernels that a user's problem needs, without calling its functions, which may be costly."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from skerry.islands.continuous.differential_evolution import DeSettings, DifferentialEvolution
from skerry.islands.continuous.local_search import LocalSearch
from skerry.islands.continuous.method import Method, Results
from skerry.islands.continuous.space import Space
from skerry.islands.contracts.island import Island
from skerry.islands.contracts.problem import Search
from skerry.islands.ga.encoded import Encoded
from skerry.islands.ga.genome import NamedParts, Reals
from skerry.islands.support.rng import new_rng
from skerry.problems.custom.instance import Custom

_BATCHES = 20


def _zeros(shape: tuple[int, ...], /, *tables: np.ndarray, **parts: np.ndarray) -> np.ndarray:
    return np.zeros((len([*tables, *parts.values()][0]), *shape))


def free_version(custom: Custom) -> Custom | None:
    """None where the operators are the user's too."""
    if isinstance(custom.genome, Encoded):
        return None
    shape = (len(custom.objectives),) if custom.objectives else ()
    return Custom(custom.genome, partial(_zeros, shape), vectorised=True, objectives=custom.objectives)


@dataclass(frozen=True)
class WarmUpSearch(Search):
    """A warm-up has one island and few calls, so the methods that it would not reach are run on the side."""

    search: Search
    has_several_methods: bool

    def island(self, number: int) -> Island:
        if self.has_several_methods:
            box = Space(NamedParts(Reals(3, -1, 2))).box
            rng = new_rng(0)
            _practise(LocalSearch(box, rng))
            _practise(DifferentialEvolution(box, DeSettings(4), rng))
        return self.search.island(number)


def _practise(method: Method) -> None:
    for _ in range(_BATCHES):
        positions = method.ask()
        costs = 100 * (positions[:, 1:] - positions[:, :-1]) ** 2 + positions[:, 1:] ** 2
        method.tell(Results(costs.sum(axis=1), np.zeros(len(positions))))
