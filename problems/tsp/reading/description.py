"""Says what was read."""

import numpy as np

from skerry.islands.contracts.problem import Description
from skerry.problems.common.wording import counted
from skerry.problems.tsp.instance import Instance

_MEASURES = {
    "euclidean": "straight-line distances",
    "manhattan": "Manhattan distances",
    "chebyshev": "Chebyshev distances",
    "great_circle": "latitude and longitude, great-circle kilometres",
}


def describe(instance: Instance) -> Description:
    fixed = len(instance.fixed_edges)
    return instance.remarks.description(
        counted(instance.size, "city", "cities"),
        *_measure(instance),
        counted(fixed, "fixed edge") if fixed else None,
    )


def _measure(instance: Instance) -> list[str]:
    matrix = instance.matrix
    points = instance.points
    if matrix is None:
        measure = _MEASURES.get(instance.metric, f"TSPLIB's {instance.metric} distances")
        if points is not None and points.shape[1] == 3:
            return [f"{measure} in three dimensions"]
        return [measure]
    kind = "an asymmetric matrix"
    if instance.roads:
        kind = "kilometres by road"
    elif np.array_equal(matrix, matrix.T):
        kind = "a symmetric matrix"
    barred = int(np.isinf(matrix).sum())
    if barred:
        return [kind, counted(barred, "barred leg")]
    return [kind]
