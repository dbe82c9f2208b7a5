import random
from dataclasses import fields

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Region, Round, pieces_of
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.vrp import Options, load
from skerry.problems.vrp.problem import FleetProblem
from skerry.problems.vrp.search import sizing
from skerry.problems.vrp.search.tuning import FLEET_TUNINGS
from tests.problems.vrp.fleets import island_of, plain_objective, random_instance

LIMITS = {
    f"{tuning.group}.{field.name}": field.metadata["limits"]
    for tuning in FLEET_TUNINGS
    for field in fields(tuning)
}


@pytest.mark.parametrize("seed", range(8))
def test_the_search_keeps_every_rule_at_the_limits(seed):
    rng = random.Random(seed)
    tuning = {name: rng.choice(limits) for name, limits in LIMITS.items()}
    tuning["sizing.untimed_iterations"] = 10  # So that there are children.
    rules = {"windows": seed % 2 == 0, "prizes": seed % 4 < 2, "matrix": seed > 4, "skills": seed % 3 == 0}
    instance = random_instance(40, seed, count=3, **rules)
    problem = FleetProblem(instance)
    island = island_of(problem, tuning=tuning, population=2)
    island.evolve(Epoch(0, 8))
    assert island.offspring.number > 2
    search = problem.search(problem.plan(Request("memetic", regions=2, interval=1, tuning=tuning)))
    cut = search.cut({}, Round(0))
    islands = [region.island(0) for region in cut.regions]
    for each in islands:
        each.evolve(Epoch(0, 1))
    merged = search.join({}, pieces_of(cut, islands)).best
    for score, best in [(island.status().best, island.best()), merged]:
        assert plain_objective(instance, problem.answer(best).solution) == pytest.approx(score.cost)


@pytest.mark.parametrize("name", ["cooling.first", "ruin.mean_removed", "recreate.usual_neighbours"])
def test_a_stored_region_anneals_with_the_runs_values(name):
    def evolved(tuning):
        problem = load("uniform:80", Options())
        search = problem.search(problem.plan(Request("memetic", regions=2, tuning=tuning)))
        start = load("uniform:80", Options())
        whole = start.search(start.plan(Request("memetic"))).first_solution()
        island = unpacked(Region, packed(search.cut(whole, Round(0)).regions[0])).island(0)
        island.evolve(Epoch(0, 1))
        return island.annealer.rng

    assert not np.array_equal(evolved({}), evolved({name: 2}))


def test_only_a_timed_plan_follows_the_machines_speed(monkeypatch):
    def plans(speed):
        monkeypatch.setattr(sizing, "relative_speed", lambda: speed)
        return [problem.plan(Request("memetic", seconds=seconds, regions=2)) for seconds in (None, 60)]

    problem = load("uniform:300", Options())
    untimed, slow = plans(1.0)
    same, quick = plans(2.0)
    assert untimed == same
    assert quick.method.iterations_per_stop == pytest.approx(2 * slow.method.iterations_per_stop)
    assert quick.method.round_seconds == pytest.approx(slow.method.round_seconds / 2)
    assert quick.closing_seconds == pytest.approx(slow.closing_seconds / 2)
