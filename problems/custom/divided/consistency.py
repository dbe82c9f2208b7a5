"""Finds the commonest fault of a divisible problem: a region that overlooks some rows beyond its border."""

import numpy as np

from skerry.islands.own.faults import UserCodeError
from skerry.problems.custom.divided.calling import OwnProblem, OwnRegion, named

_MUTATIONS = 8
_TOLERANCE = 1e-6
"""Of the amounts compared, which may be sums in single precision."""


def require_consistent(
    problem: OwnProblem,
    region: OwnRegion,
    everything: OwnRegion,
    solution: np.ndarray,
    generator: np.random.Generator,
) -> None:
    """A few mutations must change the region's score just as they change that of the whole solution."""
    changed = solution.copy()
    for _ in range(_MUTATIONS):
        changed[region.rows] = region.mutated(changed[region.rows], changed[region.overlap], generator)
    scores = [each.score_in(values) for each in (region, everything) for values in (solution, changed)]
    for name, sign in (("violation", 1), ("cost", problem.sign)):
        amounts = [sign * getattr(score, name) for score in scores]
        in_region = amounts[1] - amounts[0]
        in_whole = amounts[3] - amounts[2]
        if abs(in_region - in_whole) > _TOLERANCE * sum(map(abs, amounts)):
            raise UserCodeError(
                f"{named(problem.problem.region)} gave a region whose {name} changed by {in_region:.10g}, "
                f"while that of all rows changed by {in_whole:.10g}. A region must count every term that its "
                "rows take part in, and list the other rows of those terms as its overlap"
            )
