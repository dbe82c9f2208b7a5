"""The arrays that one iteration works in."""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import inner_inlined
from skerry.problems.vrp.search.model import Model

MOST_GAPS = 32
GAP = np.dtype([(name, np.uint32) for name in ("slot", "before", "after")])


class Scratch(NamedTuple):
    removed: np.ndarray
    keys: np.ndarray
    """By which the removed stops are sorted."""
    gaps: np.ndarray
    """Where the strings were."""
    sequences: np.ndarray
    """Four rows, each with room for any route."""
    tuning: np.ndarray
    """One record: `FleetTuning.for_kernels`."""


def new_scratch(model: Model, tuning: np.ndarray) -> Scratch:
    size = len(model.nodes)
    return Scratch(
        removed=np.zeros(size, np.uint32),
        keys=np.zeros(size),
        gaps=np.zeros(MOST_GAPS, GAP),
        sequences=np.zeros((4, size), np.uint32),
        tuning=tuning,
    )


@inner_inlined
def sort_in(stops: np.ndarray, keys: np.ndarray, place: int, key: float) -> None:
    """Move the stop at `place` among the sorted ones before it: a step of insertion sort, for a few stops."""
    stop = stops[place]
    while place and keys[place - 1] > key:
        keys[place] = keys[place - 1]
        stops[place] = stops[place - 1]
        place -= 1
    keys[place] = key
    stops[place] = stop
