"""Which kinds of vehicle may serve a stop, by its skills and its lock.

Where those are the only further rules, a bit for each kind says it all, and the quicker plain search serves.
"""

import numpy as np

from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.search.model import Model


def with_skills(model: Model, instance: Instance, rows: np.ndarray) -> Model:
    """The plain model of an instance whose form is `SKILLS`."""
    nodes = model.nodes.copy()
    vehicles = model.vehicles.copy()
    bits = 1 << np.arange(len(vehicles), dtype=np.int64)
    needs, allowed = allowed_kinds(instance)
    nodes["barred"] = (~allowed @ bits)[needs[rows]]
    shifts = vehicles[["start", "end", "opens", "closes", "max_duration"]]
    vehicles["peers"] = (shifts[:, None] == shifts) @ bits
    prices = vehicles[["start", "end", "fixed_cost", "distance_cost"]]
    return model._replace(
        nodes=nodes, vehicles=vehicles, has_skills=True, kinds_cost_alike=bool((prices == prices[0]).all())
    )


def allowed_kinds(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """For each row the number of its needs, and for each such number the kinds that meet them."""
    rules = instance.rules
    needs = np.zeros(instance.size, np.int64)
    allowed = [[True] * len(instance.kinds)]
    numbers: dict[object, int] = {}
    limited = {*rules.skills, *rules.locks}
    for stop in sorted({each for one in limited for each in instance.job_of(one)}):
        job = instance.job_of(stop)
        key = tuple((rules.skills.get(each), rules.locks.get(each)) for each in job)
        if key not in numbers:
            numbers[key] = len(allowed)
            suitable = {kind.first for kind in instance.kinds_for(job)}
            allowed.append([kind.first in suitable for kind in instance.kinds])
        needs[stop] = numbers[key]
    return needs, np.array(allowed, np.bool_)
