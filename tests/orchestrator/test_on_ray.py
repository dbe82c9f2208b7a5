"""Runs on one real Ray session. SKERRY_FAULT_RUNS sets how many runs have workers killed."""

import os
import random
import signal
import threading
from contextlib import closing, suppress

import psutil
import pyarrow.parquet as pq
import pytest

import skerry
from skerry.islands.errors import RunError
from skerry.orchestrator.backends.actors import Actors
from skerry.orchestrator.backends.sessions import Embedded
from skerry.orchestrator.catalogue import load_problem
from skerry.orchestrator.clock import Clock
from skerry.orchestrator.crew import Crew
from skerry.orchestrator.display import Lines
from skerry.orchestrator.interruption import Interruption
from skerry.orchestrator.launch import solve_loaded
from skerry.orchestrator.resuming import settled
from skerry.orchestrator.surroundings import Surroundings
from tests.orchestrator.support import CITIES, DIVIDED, before_each_epoch, course_of, wait_until, words
from tests.support import solve

MOMENTS = ("regions", "merge", "global", "checkpoint")


@pytest.fixture(scope="module")
def backend():
    with closing(Actors(Embedded(2), 2)) as started:
        started.get_ready(2)
        yield started


@pytest.fixture(scope="module")
def undisturbed():
    return solve("tsp", CITIES, **DIVIDED)


def on_ray(backend, folder=None, **changes):
    settings = settled({"instance": CITIES, "output.report": False, **DIVIDED, **changes})
    around = Surroundings(backend, Clock(), Lines(), Interruption())
    return solve_loaded(load_problem(settings), settings, around, folder, resume=False)


def process_of(worker):
    import ray

    return psutil.Process(ray.get(worker.handle.__ray_call__.remote(lambda actor: os.getpid())))


def test_ray_finds_what_threads_find(backend, undisturbed):
    assert course_of(on_ray(backend)) == course_of(undisturbed)


def test_more_regions_than_cpus_work_within_a_time_limit(backend):
    result = on_ray(backend, **{"divide.regions": 13, "migration.interval": None, "stop.seconds": 4})
    assert sorted(result.solution["order"]) == list(range(900)) and result.sizes["regions"] == 13


@pytest.mark.parametrize("seed", range(int(os.environ.get("SKERRY_FAULT_RUNS", len(MOMENTS)))))
def test_a_killed_worker_changes_nothing(backend, undisturbed, monkeypatch, capsys, seed):
    chance, moment = random.Random(seed), MOMENTS[seed % len(MOMENTS)]
    phases = [row["phase"] for row in undisturbed.history if row["island"] == 0]
    call = chance.choice(
        [epoch for epoch, phase in enumerate(phases) if moment in (phase, "checkpoint")] or [0]
    )
    method = {"merge": "merge", "checkpoint": "states"}.get(moment, "evolve")
    original, calls = getattr(Crew, method), []

    def with_a_kill(crew, *arguments):
        calls.append(None)
        if len(calls) - 1 == call:
            victim = process_of(chance.choice(list(crew._homes.values())))
            killing = threading.Timer(chance.random() * 0.002, victim.kill)
            # Stopped first, the victim cannot finish the call before the blow lands.
            victim.suspend()
            killing.start()
        return original(crew, *arguments)

    monkeypatch.setattr(Crew, method, with_a_kill)
    interval = 0 if moment == "checkpoint" else chance.choice([0, 0.1, None])
    assert course_of(on_ray(backend, **{"checkpoint.seconds": interval})) == course_of(undisturbed)
    assert "A worker was lost" in capsys.readouterr().err


def test_a_loss_that_repeats_ends_the_run_with_the_best_so_far(backend, monkeypatch, tmp_path):
    def kill_one(crew, count):
        with suppress(psutil.NoSuchProcess):
            process_of(crew.workers[0]).kill()

    monkeypatch.setattr("skerry.orchestrator.evolution._MOST_LOSSES_IN_A_ROW", 2)
    before_each_epoch(monkeypatch, kill_one)
    with pytest.raises(RunError, match="lost 2 times"):
        on_ray(backend, tmp_path)
    assert skerry.load(tmp_path).stop_reason == "error" and (tmp_path / "solution.tour").exists()


def test_a_run_begun_on_threads_goes_on_in_the_callers_session(backend, undisturbed, tmp_path):
    import ray

    backend.release(list(backend._workers), busy=True)
    with pytest.MonkeyPatch.context() as patch:
        before_each_epoch(patch, lambda crew, count: count == 1 and signal.raise_signal(signal.SIGINT))
        solve("tsp", CITIES, folder=tmp_path, output={"report": False}, **DIVIDED)
    assert course_of(skerry.solve("tsp", resume=tmp_path)) == course_of(undisturbed)
    assert ray.is_initialized()


def test_a_cluster_with_no_free_cpu_is_refused(backend, monkeypatch):
    held = backend.lease(2, lambda: None)
    wait_until(lambda: not backend._ray().available_resources().get("CPU"))
    monkeypatch.setattr("skerry.orchestrator.backends.actors._PATIENCE_SECONDS", 1)
    with pytest.raises(skerry.InputError, match="no free CPU"):
        skerry.solve("tsp", "uniform:50")
    backend.release(held)


def test_a_sweep_shares_the_cluster(backend, undisturbed, command):
    backend.release(list(backend._workers), busy=True)
    run = command("-m", "cluster=local", f"instance={CITIES}", *words(DIVIDED), "seed=0,1,2")
    rows = pq.read_table(run.folder / "sweep.parquet").to_pylist()
    assert run.status == 0 and len(rows) == 3 and rows[0]["objective"] == undisturbed.objective
