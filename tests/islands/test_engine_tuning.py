import dataclasses

import pytest

from skerry.islands.ga.tuning import ENGINE_TUNINGS
from tests.islands.engines import AS_RELEASED, NEW_ENGINES, engine, run_until

LIMITS = {
    f"{tuning.group}.{field.name}": field.metadata["limits"]
    for tuning in ENGINE_TUNINGS
    for field in dataclasses.fields(tuning)
}
# The islands that a parameter must reach, by its name or else by its group.
READERS = {
    "operators": ["generational", "pareto"],
    "memetic": ["memetic"],
    "memetic.diversity_weight": ["memetic", "memetic-genome"],
    "pareto": ["pareto"],
    "cmaes": ["cmaes"],
    "cmaes.near_elite_share": ["small-cmaes"],
    "cmaes.small_step_decades": ["small-cmaes"],
    "de": ["de"],
    "local": ["descent"],
    "local.axis_patience": ["axes"],
    "local.axis_rounds": ["axes"],
    "local.axis_depth": ["axes"],
    "models": ["models"],
    "models.wide_surrogate_share": ["wide-models"],
    "models.spared": ["wide-models"],
    "models.margin": ["constrained-models"],
}
EVALUATIONS = {"cmaes": 2000, "small-cmaes": 2000, "descent": 1000}
EVALUATIONS |= {"models": 40, "wide-models": 90, "constrained-models": 30}


def outcome(name, parameter, value):
    evaluations = EVALUATIONS.get(name, 200)
    island = run_until(engine(name, tuning=AS_RELEASED | {parameter: value}), evaluations)
    assert island.status().evaluations == evaluations
    if name in NEW_ENGINES:  # Few parameters change their best calls in so short a run.
        return island.save()["search.history.positions"].tobytes()
    return [rows.tobytes() for rows in island.emigrants(8, "random").values()]


@pytest.mark.parametrize("parameter", LIMITS)
def test_a_parameter_is_safe_at_both_limits_and_changes_the_search(parameter):
    for name in READERS.get(parameter) or READERS[parameter.partition(".")[0]]:
        low, high = LIMITS[parameter]
        assert outcome(name, parameter, low) != outcome(name, parameter, high), name
