"""A run sets time aside only for the outputs that it has."""

from dataclasses import replace

import pytest

import skerry
from skerry.islands.contracts.plan import Request
from skerry.orchestrator.run.end.outputs import Outputs
from skerry.orchestrator.run.planning import planned
from skerry.problems import centres, rectangles
from skerry.problems.centres.problem import Centres
from skerry.problems.tsp.search.divided.rounds import tiled_plan


class PlannedError(Exception):
    pass


@pytest.mark.parametrize(
    "has_folder, report, outputs",
    [
        (False, None, (False, False)),
        (False, True, (False, False)),
        (True, False, (True, False)),
        (True, None, (True, True)),
    ],
)
def test_a_problem_is_told_what_the_run_writes(monkeypatch, tmp_path, has_folder, report, outputs):
    def plan(self, request):
        raise PlannedError(request.writes_files, request.draws_pictures)

    monkeypatch.setattr(Centres, "plan", plan)
    keys = {"problem.count": 2, "output.report": report, "stop.seconds": 5}
    with pytest.raises(PlannedError) as told:
        skerry.solve("centres", "uniform:20", folder=tmp_path if has_folder else None, **keys)
    assert told.value.args == outputs


def with_fewer_outputs(plan, algorithm):
    """The seconds set aside with everything, without pictures, and without a folder."""
    everything = Request(algorithm, seconds=20, cpus=2)
    undrawn = replace(everything, draws_pictures=False)
    requests = (everything, undrawn, replace(undrawn, writes_files=False))
    return [plan(request).closing_seconds for request in requests]


def test_a_tour_sets_less_aside_for_fewer_outputs():
    seconds = with_fewer_outputs(lambda request: tiled_plan(request, 1_000_000, 8), "eax")
    assert seconds == pytest.approx([3.4, 0.9, 0.2])


def test_a_map_sets_less_aside_for_fewer_outputs():
    problem = centres.load("uniform:100000", centres.Options(count=10))
    assert with_fewer_outputs(problem.plan, "memetic") == pytest.approx([0.7503, 0.3, 0.25])


def test_rectangles_set_time_aside_for_their_layouts_only_with_a_folder():
    sizes = range(10, 1010)
    order = {"width": list(sizes), "height": list(sizes), "quantity": [5] * len(sizes)}
    problem = rectangles.load(order, rectangles.Options(width=2440, height=1220))
    assert with_fewer_outputs(problem.plan, problem.algorithms[0]) == pytest.approx([0.575, 0.575, 0])


def test_a_resumed_run_sets_time_aside_for_pictures_that_it_had_not_before():
    problem = centres.load("uniform:100000", centres.Options(count=10))
    request = Request("memetic", seconds=20, cpus=2)
    stored = problem.plan(replace(request, draws_pictures=False))
    resumed, _, _ = planned(problem, replace(request, cpus=1), stored)
    assert resumed == replace(stored, closing_seconds=problem.plan(request).closing_seconds) != stored


def test_a_resumed_run_sets_no_time_aside_for_pictures_that_it_has_no_more():
    problem = centres.load("uniform:100000", centres.Options(count=10))
    request = Request("memetic", seconds=20, cpus=2)
    resumed, _, _ = planned(problem, replace(request, draws_pictures=False), problem.plan(request))
    assert resumed.closing_seconds == pytest.approx(0.3)


def test_a_divided_run_keeps_its_estimate_where_a_fresh_plan_is_undivided():
    problem = centres.load("uniform:100", centres.Options(count=10))
    request = Request("memetic", seconds=20, cpus=1)
    stored = replace(problem.plan(request), regions=4, closing_seconds=3.0)
    assert planned(problem, request, stored)[0] == stored


@pytest.mark.parametrize(
    "limit, searched, is_drawn", [(11, 8.0, True), (11, 1.0, False), (9, 12.0, False), (None, 12.0, True)]
)
def test_a_job_draws_the_pictures_that_it_set_time_aside_for(
    monkeypatch, tmp_path, limit, searched, is_drawn
):
    write = Outputs.write

    def as_a_job(self, result, answer, progress):
        job = replace(self, is_job=True, plan=replace(self.plan, closing_seconds=3.0))
        return write(job, replace(result, seconds=searched), answer, progress)

    monkeypatch.setattr(Outputs, "write", as_a_job)
    stop = {"seconds": limit, "epochs": 1}
    skerry.solve("centres", "paper", folder=tmp_path, stop=stop, cluster="inprocess")
    assert (tmp_path / "solution.png").exists() == is_drawn
