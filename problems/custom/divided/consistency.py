"""Finds the commonest fault of a divisible problem: a region that overlooks some rows beyond its border."""

import numpy as np

from skerry.islands.own.faults import UserCodeError
from skerry.problems.custom.divided.calling import OwnProblem, OwnRegion, named

_MUTATIONS = 8
_TOLERANCE = 1e-6
"""Of the amounts compared, which may be sums in single precision."""


def require_consistent(
    problem: OwnProblem, everything: OwnRegion, solution: np.ndarray, generator: np.random.Generator
) -> None:
    """A few mutations must change a region's score just as they change that of the whole solution."""
    # In a region of the user's cut, a mutation would seldom touch the border. Here most rows lie on it.
    scattered = generator.choice(len(solution), len(solution) // 2, replace=False)
    region = problem.region(np.sort(scattered))
    before = _amounts(region, everything, solution)
    changed = solution.copy()
    for _ in range(_MUTATIONS):
        changed[region.rows] = region.mutated(changed[region.rows], changed[region.overlap], generator)
        for name, after in _amounts(region, everything, changed).items():
            in_region, in_whole = after - before[name]
            if abs(in_region - in_whole) > _TOLERANCE * np.abs([after, before[name]]).sum():
                raise UserCodeError(
                    f"{named(problem.problem.region)} gave a region whose {name} changed by "
                    f"{in_region:.10g}, while that of all rows changed by {in_whole:.10g}. "
                    "A region of any rows, even scattered ones, must count every term that they take "
                    "part in, and list the other rows of those terms as its overlap"
                )


def _amounts(region: OwnRegion, everything: OwnRegion, solution: np.ndarray) -> dict[str, np.ndarray]:
    scores = np.array([region.score_in(solution), everything.score_in(solution)])
    return {"violation": scores[:, 0], "cost": region.sign * scores[:, 1]}
