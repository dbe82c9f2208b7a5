"""Random jobs that mix all options of a route with windows, checked without any code of the product."""

import itertools
import math
import random
from types import SimpleNamespace

import pytest

from tests.problems import map_jobs as jobs
from tests.problems import timed_jobs as timed
from tests.problems.map_jobs import Job, chance
from tests.properties import assert_draws_every_option

PAPER = ("lst", "lsdc25", "lsdc50", "lsdc")
MOST_ENUMERATED = 8


def draw(job, folder):
    rng = random.Random(job)
    settings = jobs.run_keys(rng)
    jobs.draw_encoding(rng, settings)
    size = rng.choice([rng.randint(2, MOST_ENUMERATED), rng.randint(5, 25)])
    truth = SimpleNamespace(names=jobs.names_of(size), depot=rng.choice([0, rng.randrange(size)]))
    if chance(rng, 0.3):
        truth.names[truth.depot] = "depot"
    elif truth.depot:
        settings["problem.depot"] = jobs.name_or_row(rng, truth.names, truth.depot)
    barred = (0, 0.1, 0.4) if size <= MOST_ENUMERATED else (0, 0.1)
    places = timed.draw_travel(rng, folder, settings, truth, barred)
    stops = [row for row in rng.sample(range(size), size) if row != truth.depot]
    timed.draw_windows(rng, truth, [[truth.depot, *stops]])
    if size <= MOST_ENUMERATED and chance(rng, 0.3):
        for stop in rng.sample(stops, min(2, len(stops))):
            truth.opens[stop] = truth.opens[truth.depot]
            truth.closes[stop] = truth.opens[stop] + math.ceil(min(truth.times[truth.depot][stop], 50)) + 1
    if chance(rng, 0.4):
        settings["algorithm"] = rng.choice(PAPER)
        settings["ga.crossover_rate"] = rng.choice([None, 0, 1])
        settings["ga.mutation_rate"] = rng.choice([None, 0, 1])
    else:
        settings["stop.epochs"] += 4
        settings["migration.interval"] = 10
        settings.pop("stop.stall", None)
    columns = {"name": truth.names, **timed.time_columns(truth), **places}
    columns = jobs.renamed(rng, columns, settings, "problem.columns", "closes")
    return Job(jobs.as_table(rng, folder / "stops", columns, settings), settings, truth)


def has_punctual_route(truth):
    """The earliest start of service for each set of stops and last stop, while all the rest is in reach."""
    ways = jobs.shortest_ways(truth.times)
    states = {(frozenset(range(len(ways))) - {truth.depot}, truth.depot): truth.opens[truth.depot]}
    for _ in ways:
        following = {}
        for (left, here), time in states.items():
            for stop in left or [truth.depot]:
                begin = max(time + truth.service[here] + truth.times[here][stop], truth.opens[stop])
                state = (left - {stop}, stop)
                in_reach = (
                    begin + ways[stop][rest] <= truth.closes[rest] + timed.SLACK for rest in left | {stop}
                )
                if begin < following.get(state, math.inf) and all(in_reach):
                    following[state] = begin
        states = following
    return bool(states)


@pytest.mark.jobs(40)
def test_any_job_gets_a_true_answer(job, tmp_path):
    drawn = draw(job, tmp_path)
    truth = drawn.truth
    result = jobs.outcome("tsptw", drawn, job, tmp_path)
    if isinstance(result, str):
        assert any(repr(name) in result for name in truth.names), result
        assert not has_punctual_route(truth), result
        return
    order = result.solution["order"]
    assert order[0] == truth.depot and sorted(order) == list(range(len(truth.names)))
    time = truth.opens[truth.depot]
    travel = 0
    lateness = {}
    barred = []
    for (here, stop), row in zip(
        itertools.pairwise([*order, order[0]]), result.solution["timetable"][1:], strict=True
    ):
        leg = truth.times[here][stop]
        if leg == math.inf:
            barred.append(f"{truth.names[here]} to {truth.names[stop]}")
            leg = 0
        travel += leg
        time = max(time + truth.service[here] + leg, truth.opens[stop])
        if time > truth.closes[stop] + timed.SLACK:
            lateness[truth.names[stop]] = time - truth.closes[stop]
        assert (row["stop"], row["name"]) == (stop, truth.names[stop])
        assert row["arrival"] + row["wait"] == pytest.approx(time, abs=1e-6)
    assert result.objective == pytest.approx(travel, abs=1e-6)
    assert result.facts["stops"] == len(order) - 1
    assert result.facts["depot"] == truth.names[truth.depot]
    assert result.facts.get("barred_legs", []) == barred
    assert result.facts.get("late_stops", [])[:20] == list(lateness)[:20]
    assert result.facts.get("lateness", 0) == pytest.approx(sum(lateness.values()), abs=1e-5)
    assert [int(row["row"]) for row in jobs.written_rows(tmp_path)] == [*order, truth.depot]
    assert result.feasible == (not lateness and not barred)
    assert result.feasible or "algorithm" in drawn.settings or not has_punctual_route(truth)


def test_the_jobs_draw_every_option(tmp_path):
    assert_draws_every_option("tsptw", [draw(job, tmp_path).settings for job in range(40)])
