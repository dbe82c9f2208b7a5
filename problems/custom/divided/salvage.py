"""Keeps what pays of a round whose regions clash."""

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.problems.custom.divided.calling import OwnProblem


def salvaged(problem: OwnProblem, before: np.ndarray, pieces: list[Arrays]) -> np.ndarray:
    """One region after another takes whichever of its results suits the solution so far, if any does.

    A result is also tried without its changes to the rows that other regions read.
    """
    regions = [problem.region(piece["rows"]) for piece in pieces]
    is_read = np.zeros(len(before), bool)
    for region in regions:
        is_read[region.overlap] = True
    solution = before.copy()
    for region, piece in zip(regions, pieces, strict=True):
        old = before[region.rows]
        on_border = is_read[region.rows]
        choices = [old]
        for result in (piece["values"], piece["fallback"]):
            inner = result.copy()
            inner[on_border] = old[on_border]
            choices += [inner, result]
        scores = [region.score(choice, solution[region.overlap]) for choice in choices]
        solution[region.rows] = choices[scores.index(min(scores))]
    return solution
