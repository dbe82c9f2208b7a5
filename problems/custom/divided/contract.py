"""The two public classes. They say nothing of seams, patches or where a solution is held."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np


class Region(ABC):
    """What is needed to improve some rows of a `Divisible`'s solution. It is pickled and sent to an actor.

    Its attribute `overlap` lists the other rows on whose values its cost depends, each once. The methods get
    copies of two arrays: `own` has the values of the region's rows, and `others` those of `overlap`.

    A subclass may also define `violation(own, others)`, a number that is positive while a rule is broken.
    Like the cost, it counts all that `own` can change. Less violation always beats lower cost.
    """

    overlap: Any

    @abstractmethod
    def cost(self, own: np.ndarray, others: np.ndarray) -> float:
        """A finite number that changes with `own` exactly as the cost of the whole solution does."""

    @abstractmethod
    def mutate(self, own: np.ndarray, others: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """New values for `own`, from one random change or from a whole local search."""


class Divisible(ABC):
    """A problem that is solved in regions. A solution is an array of numbers with a row for each item.

    The constructor takes the instance, and then the `problem.*` keys by name. It sets the attribute `size`,
    which is the number of rows. `rng` is a `numpy.random.Generator` that follows the run's seed.

    A subclass may also set `maximise`, and define `draw(solution, figure)`.
    """

    size: int

    @abstractmethod
    def create(self, rng: np.random.Generator) -> np.ndarray:
        """A first solution. All later ones have its shape and its type of number."""

    @abstractmethod
    def cut(self, solution: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
        """Each row's region, as a number from 0 to `count` - 1. The borders should be new each time."""

    @abstractmethod
    def region(self, rows: np.ndarray) -> Region:
        """The region of any one or more rows, in rising order. That of all rows gives the objective."""
