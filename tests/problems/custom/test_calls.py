"""Slow and failing functions. Where a test needs the pool whatever the clock says, it logs the calls."""

import contextlib
import os
import subprocess
import sys
import threading
import time

import numpy as np
import psutil
import pyarrow.parquet as pq
import pytest

from skerry import Bits, Custom, Reals
from skerry.islands.support.errors import RunError
from skerry.problems.custom.evaluation import dispatch
from tests.support import solve

BOX = Reals(3, -1, 1)
LOGGED = {"output.calls": True, "output.report": False}


def noisy(x, rng):
    return x @ x + 0.01 * rng.random()


@pytest.mark.parametrize(
    ("problem", "settings"),
    [
        (Custom(BOX, noisy, repair=abs), {"algorithm": "portfolio"}),
        (Custom(BOX, noisy), {"algorithm": "portfolio", "islands.count": 1}),
        (Custom(BOX, noisy, repair=abs), {}),
        (Custom(BOX, noisy), {"ga.scheme": "steady", "ga.restart": 1}),
        (Custom(BOX, lambda x: round(x[0], 1)), {"ga.cache": 999}),
        (Custom(BOX, lambda x: x[:, :2] ** 2, objectives=["a", "b"], vectorised=True), {}),
    ],
    ids=["portfolio", "one island", "models", "steady", "cached", "vectorised front"],
)
def test_the_pool_changes_nothing_and_logs_every_call(tmp_path, monkeypatch, problem, settings):
    settings = {"stop.evaluations": 150, "cluster.cpus": 3, **settings}
    monkeypatch.setattr(dispatch, "_SLOW_SECONDS", np.inf)
    direct = solve("custom", problem, **settings)
    pooled = solve("custom", problem, folder=tmp_path, **settings, **LOGGED)
    monkeypatch.setattr(dispatch, "_SLOW_SECONDS", 0.0)
    switching = solve("custom", problem, **settings)
    assert direct.solution == pooled.solution == switching.solution
    assert direct.evaluations == pooled.evaluations == switching.evaluations == 150
    calls = pq.read_table(tmp_path / "calls.parquet").to_pylist()
    assert len({(call["island"], call["evaluation"]) for call in calls}) == len(calls) == 149
    for member in pooled.solution.get("front", [pooled.solution]):
        assert member["genes"] in [call["genes"] for call in calls]


@pytest.mark.parametrize("settings", [{}, {"ga.scheme": "steady"}, {"algorithm": "de"}], ids=str)
def test_one_island_keeps_the_other_cpus_at_work_beyond_a_generation(settings):
    """The last call of a generation lasts until one of the next has begun."""
    calls, overtaken, lock = [], threading.Event(), threading.Lock()

    def cost(x):
        with lock:
            calls.append(number := len(calls))
        if number == 24:
            overtaken.set()
        if number == 23:
            assert overtaken.wait(60)
        return x @ x

    sizes = {"islands.count": 1, "islands.population": 12, "cluster.cpus": 2, "stop.evaluations": 60}
    solve("custom", Custom(BOX, cost), **sizes, **settings, **LOGGED)
    assert len(calls) == 60


def test_a_resumed_run_repeats_no_finished_call(tmp_path):
    calls, fatal = [], 77

    def cost(x):
        calls.append(x.tobytes())
        if len(calls) == fatal:
            raise OSError("the power has failed")
        return x @ x

    problem, settings = Custom(BOX, cost), {"stop.evaluations": 120, "cluster.cpus": 1, **LOGGED}
    with pytest.raises(RunError, match="the power has failed"):
        solve("custom", problem, folder=tmp_path, **settings)
    with (tmp_path / "checkpoint/calls.jsonl").open("a") as journal:
        journal.write('{"key": "cut sh')
    resumed = solve("custom", problem, resume=tmp_path, **{"cluster.cpus": 1})
    # Beyond the budget are the call that failed and the check of the stored result.
    assert len(calls) == 122 and pq.read_table(tmp_path / "calls.parquet").num_rows == 119
    assert resumed.solution == solve("custom", problem, **settings).solution


def fragile(x):
    print("chatter")
    if x[0] > 0.999:
        os._exit(3)
    if x[0] > 0.5:
        raise ValueError("the mesh is broken")
    return np.nan if x[1] > 0.5 else ((x + 0.5) ** 2).sum()


def test_failures_rank_last_and_are_counted_and_logged(tmp_path):
    problem = Custom(BOX, fragile, on_error="skip", initial=[[1, 0, 0], [0.6, 0, 0], [0, 0.6, 0]])
    result = solve(
        "custom", problem, folder=tmp_path, algorithm="cmaes", **{"stop.evaluations": 400, "cluster.cpus": 1}
    )
    failures = pq.read_table(tmp_path / "failures.parquet").to_pylist()
    assert (
        result.objective < 1e-3
        and result.evaluations == 400
        and result.facts["failed_evaluations"] == len(failures)
    )
    assert failures[0]["genes"] == [1, 0, 0] and "crashed its process (exit status 3)" in failures[0]["error"]
    assert "ValueError: the mesh is broken" in failures[1]["error"] and "returned NaN" in failures[2]["error"]


def test_a_call_past_the_timeout_is_ended_with_the_programs_that_it_started(tmp_path):
    def hanging(x):
        child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(600)"])
        (tmp_path / "child").write_text(str(child.pid))
        time.sleep(600)

    with pytest.raises(RunError, match=r"in hanging\) took over the timeout of 2 s\nfor genes = \["):
        solve("custom", Custom(BOX, hanging, timeout=2), **{"cluster.cpus": 1})
    for file in tmp_path.glob("child"):
        with contextlib.suppress(psutil.NoSuchProcess):
            child = psutil.Process(int(file.read_text()))
            while child.status() != psutil.STATUS_ZOMBIE:
                assert time.time() < child.create_time() + 300
                time.sleep(0.01)


@pytest.mark.parametrize("budget", [10, 10**6])
def test_a_run_in_which_every_call_fails_stops_with_the_traceback(budget):
    lock = threading.Lock()  # It cannot be pickled, so threads make the calls.
    with pytest.raises(RunError, match=r"(?s)(all 9|the first 40) calls.* failed.*KeyError: False"):
        solve(
            "custom", Custom(BOX, lambda x: {}[lock.locked()], on_error="skip"), stop={"evaluations": budget}
        )


def test_a_run_whose_cache_knows_every_candidate_ends_also_in_the_pool():
    settings = {
        "ga.cache": 99,
        "islands.count": 1,
        "migration.interval": 1,
        "stop.evaluations": 500,
        **LOGGED,
    }
    result = solve("custom", Custom(Bits(2), sum), callback=lambda update: update.epoch > 500, **settings)
    assert result.stop_reason == "converged" and result.objective == 0
