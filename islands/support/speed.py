"""How quick this machine is, for plans that must turn a time limit into an amount of work."""

import functools
import time

import numpy as np

# The searches state their pace for a core that sorts this many numbers in this time.
_SORTED = 20_000
_REFERENCE_SECONDS = 1.6e-3
_TRIALS = 7
_SLOWEST = 0.25
_QUICKEST = 4.0
_SUSTAINED_SECONDS = 0.1


def relative_speed() -> float:
    """Above 1 on a core that is quicker than the reference. Only a run with a time limit may ask."""
    return min(max(_REFERENCE_SECONDS / _sorting_seconds(), _SLOWEST), _QUICKEST)


def sustained_speed() -> float:
    """As `relative_speed`, but however low, and with the waits of a core that is shared or rationed."""
    return min(_REFERENCE_SECONDS / _mean_sorting_seconds(), _QUICKEST)


@functools.cache
def _mean_sorting_seconds() -> float:
    numbers = np.random.default_rng(0).random(_SORTED)
    began = time.perf_counter()
    sorts = 0
    while (seconds := time.perf_counter() - began) < _SUSTAINED_SECONDS or not sorts:
        np.sort(numbers, kind="stable")
        sorts += 1
    return seconds / sorts


@functools.cache
def _sorting_seconds() -> float:
    """A stable sort branches as unpredictably as a search does, and uses no vector instructions."""
    numbers = np.random.default_rng(0).random(_SORTED)
    trials = []
    for _ in range(_TRIALS):
        began = time.perf_counter()
        np.sort(numbers, kind="stable")
        trials.append(time.perf_counter() - began)
    # The quickest trial is the one that nothing else interrupted.
    return min(trials)
