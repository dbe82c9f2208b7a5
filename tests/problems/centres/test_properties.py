"""Random jobs that mix all options of supply centres, checked without any code of the product."""

import math
import random
from types import SimpleNamespace

import pytest

from tests.problems import map_jobs as jobs
from tests.problems.map_jobs import Job, chance
from tests.properties import assert_draws_every_option

MOST_PACKED = 10


def draw_capacities(rng, demands, count):
    """Only a few customers may be hard to pack, since the checker must try every way."""
    share = math.ceil(sum(demands) / count)
    if len(demands) > MOST_PACKED:
        return [share + max(demands) + rng.randrange(3) for _ in range(count)]
    return [max(0, share + rng.choice([-1, 0, 0, 1, 2, 9, 50])) for _ in range(count)]


def draw(job, folder):
    rng = random.Random(job)
    settings = jobs.run_keys(rng)
    jobs.draw_encoding(rng, settings)
    size = rng.choice([rng.randint(1, MOST_PACKED), rng.randint(4, 40)])
    on_globe = chance(rng, 0.5)
    points = jobs.draw_map(rng, size, on_globe)
    columns = {"name": jobs.names_of(size), **jobs.coordinates(points, on_globe)}
    demands = [1] * size
    if chance(rng, 0.7):
        amounts = rng.choice([range(1, 10), range(1, 10), [0, 0, 3], [0], [0.25, 1.5, 1000]])
        demands = columns["demand"] = rng.choices(amounts, k=size)
    count = settings["problem.count"] = size + 1 if chance(rng, 0.03) else rng.randint(1, min(size, 6))
    handling = settings["problem.handling"] = rng.choice([None, 0, 2.5])
    capacities = None
    if chance(rng, 0.45):
        capacities = settings["problem.capacity"] = draw_capacities(rng, demands, count)
        if chance(rng, 0.4):
            settings["problem.capacity"] = capacities[0]
            capacities = capacities[:1] * count
        elif chance(rng, 0.5):
            del settings["problem.count"]
    if chance(rng, 0.05 if capacities else 0.35):
        settings |= {"algorithm": "ga", **jobs.bit_keys(rng)}
    elif 1 < count <= size and chance(rng, 0.5):
        settings["divide.regions"] = rng.randint(2, count)
        settings["divide.overlap"] = None if capacities else rng.choice([None, 0, 0.5, 3])
        settings.pop("islands.population", None)
    columns = jobs.renamed(rng, columns, settings, "problem.columns", "demand")
    truth = SimpleNamespace(points=points, on_globe=on_globe, demands=demands, count=count)
    vars(truth).update(handling=handling or 0, capacities=capacities)
    return Job(jobs.as_table(rng, folder / "customers", columns, settings), settings, truth)


def true_refusals(truth, settings):
    """Words of each refusal that the job deserves."""
    capacities = truth.capacities or [math.inf]
    is_paper = settings.get("algorithm") == "ga"
    reasons = {
        "customers": truth.count > len(truth.points),
        "capacit": sum(truth.demands) > sum(capacities) or max(truth.demands) > max(capacities),
        "knows no capacities": is_paper and truth.capacities,
        "ships whole units": is_paper and any(demand % 1 for demand in truth.demands),
    }
    return [words for words, holds in reasons.items() if holds]


@pytest.mark.jobs(40)
def test_any_job_gets_a_true_answer(job, tmp_path):
    drawn = draw(job, tmp_path)
    truth = drawn.truth
    result = jobs.outcome("centres", drawn, job, tmp_path)
    if isinstance(result, str):
        assert any(words in result for words in true_refusals(truth, drawn.settings)), result
        return
    centres = [centre[::-1] if truth.on_globe else centre for centre in result.solution["centres"]]
    assignment = result.solution["assignment"]
    assert len(centres) == truth.count == result.facts["centres"]
    assert len(assignment) == len(truth.points) == result.facts["customers"]
    assert set(assignment) <= set(range(truth.count))
    assert not truth.on_globe or all(abs(north) <= 90 and abs(east) <= 180 for north, east in centres)
    reach = jobs.distances(truth.points, centres, truth.on_globe)
    trips = [row[centre] for row, centre in zip(reach, assignment, strict=True)]
    cost = sum(demand * (trip + truth.handling) for demand, trip in zip(truth.demands, trips, strict=True))
    assert result.objective == pytest.approx(cost, rel=1e-7, abs=1e-6)
    assert result.facts["longest_distance"] == pytest.approx(max(trips), rel=1e-7, abs=1e-6)
    assert [row["centre"] for row in jobs.written_rows(tmp_path)] == [f"C{at + 1}" for at in assignment]
    if truth.capacities is None:
        assert result.feasible
        assert trips == pytest.approx(list(map(min, reach)), rel=1e-7, abs=1e-6)
        return
    room = list(truth.capacities)
    for demand, centre in zip(truth.demands, assignment, strict=True):
        room[centre] -= demand
    excess = -sum(min(left, 0) for left in room)
    assert result.facts.get("over_capacity", 0) == pytest.approx(excess)
    assert result.feasible == (excess == 0)
    assert result.feasible or not jobs.can_pack(truth.demands, truth.capacities)


def test_the_jobs_draw_every_option(tmp_path):
    assert_draws_every_option("centres", [draw(job, tmp_path).settings for job in range(40)])
