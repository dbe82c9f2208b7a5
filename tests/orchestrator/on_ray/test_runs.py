"""Whole runs. SKERRY_FAULT_RUNS sets how many runs have actors killed."""

import ctypes
import functools
import os
import random
import signal
import threading
from collections import Counter
from contextlib import closing, suppress

import numpy as np
import psutil
import pyarrow.parquet as pq
import pytest

import skerry
from skerry.islands.support.errors import RunError
from skerry.orchestrator.actors.base import Actor
from skerry.orchestrator.actors.pool import ActorPool
from skerry.orchestrator.actors.recovery import RecoveringPool
from skerry.orchestrator.cluster import connection, lookout, ray_internals
from skerry.orchestrator.cluster.backend import unwatched
from skerry.orchestrator.cluster.demand import Demand
from skerry.orchestrator.cluster.fallback import with_fallback
from skerry.orchestrator.cluster.pulse import Knock
from skerry.orchestrator.cluster.ray_backend import RayActor
from skerry.orchestrator.cluster.shipments import Shipment
from skerry.orchestrator.cluster.threads import ThreadBackend
from skerry.orchestrator.launch import solve_loaded
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.display import Lines
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.settings.catalogue import load_problem
from skerry.orchestrator.settings.resuming import settled
from tests.orchestrator.on_ray.support import DIVISIBLE, on_ray, process_of
from tests.orchestrator.support import (
    CITIES,
    DIVIDED,
    before_each_epoch,
    is_alive,
    outcome_of,
    wait_until,
    words,
)
from tests.support import solve

MOMENTS = ("regions", "merge", "merge actor", "global", "checkpoint")


@functools.cache
def on_threads(problem):
    instance, settings = DIVISIBLE[problem]
    return solve(problem, instance, **settings)


@pytest.fixture
def undisturbed():
    return on_threads("tsp")


def listed_actors():
    """The class of each named actor, by the end of its name."""
    import ray

    names = [entry["name"] for entry in ray.util.list_named_actors(all_namespaces=True)]
    return {name.split("-", 2)[2]: repr(ray.get_actor(name)) for name in names}


def test_ray_finds_what_threads_find_on_an_actor_for_each_region(backend, undisturbed, monkeypatch):
    seen = {}
    before_each_epoch(monkeypatch, lambda run, count: count or seen.update(listed_actors()))
    result = on_ray(backend)
    assert outcome_of(result) == outcome_of(undisturbed)
    assert seen.keys() == {"region-0", "region-1", "region-2", "merge"}
    assert "RegionActor" in seen["region-2"] and "MergeActor" in seen["merge"]
    regional = [row for row in result.history if row["phase"] == "regions"]
    assert all(row["actor"].endswith(f"-region-{row['region']}") for row in regional)


@pytest.mark.parametrize("interval", [0, 10**6])
def test_islands_have_their_own_actors_and_migrants_do_not_pass_the_driver(backend, monkeypatch, interval):
    """A checkpoint has to fetch the members, so the test says when one is due, and not the wall clock."""
    import ray

    seen, held, sent, call = {}, [], [], RayActor.call

    def look(run, count):
        seen.update(listed_actors())
        held.extend(each.members is not None for each in run.progress.emigrants.values())

    def overheard(actor, method, *arguments):
        if method == "evolve":
            sent.extend((type(each.reference), each.members) for each in arguments[-1].values())
        return call(actor, method, *arguments)

    before_each_epoch(monkeypatch, look)
    monkeypatch.setattr(RayActor, "call", overheard)
    settings = {"divide.regions": 1, "islands.count": 3, "stop.epochs": 10, "checkpoint.seconds": interval}
    result = on_ray(backend, **settings)
    assert all("IslandActor" in seen[f"island-{number}"] for number in range(3))
    assert len({row["actor"] for row in result.history if row["phase"] == "islands"}) == 3
    assert sent and all(each == (ray.ObjectRef, None) for each in sent)
    assert set(held) == {interval == 0}


def test_a_shared_array_goes_straight_into_the_store_and_arrives_writable(backend):
    def doubled(table):
        table *= 2
        return table

    table = np.arange(30_000.0).reshape(3, -1).T
    task = functools.partial(doubled, table)
    assert [np.shares_memory(each, table) for each in Shipment.of(task).arrays] == [True]
    actor = backend.start_actor(Actor, "doubling", backend.reserve(1, unwatched)[0].node)
    shared = backend.share(task)
    for answer in backend.wait([actor.call("run", shared) for _ in range(2)], unwatched):
        assert np.array_equal(answer, 2 * table)
    backend.stop_actors([actor], busy=True)


def test_an_array_that_several_arguments_hold_is_stored_once(backend, monkeypatch):
    def added(common, own):
        common += own
        return common

    stored = []
    put = backend.store.put
    monkeypatch.setattr(backend.store, "put", lambda value: stored.append(value) or put(value))
    common = np.arange(30_000.0)
    tasks = [functools.partial(added, common, own) for own in (1.0, 2.0, np.full(30_000, 3.0))]
    actor = backend.start_actor(Actor, "adding", backend.reserve(1, unwatched)[0].node)
    calls = [actor.call("run", shared) for shared in backend.share_each(tasks)]
    for own, answer in enumerate(backend.wait(calls, unwatched), 1):
        assert np.array_equal(answer, common + own)
    assert [round(each.size / common.nbytes) for each in stored] == [1, 1]
    backend.stop_actors([actor], busy=True)


def test_far_more_regions_than_cpus_share_actors_within_a_time_limit(backend, capsys):
    result = on_ray(backend, **{"divide.regions": 13, "migration.interval": None, "stop.seconds": 2})
    assert sorted(result.solution["order"]) == list(range(900)) and result.sizes["regions"] == 13
    assert capsys.readouterr().err.count("13 regions are too many for an actor each") == 1


@pytest.mark.parametrize("seed", range(int(os.environ.get("SKERRY_FAULT_RUNS", len(MOMENTS)))))
@pytest.mark.parametrize("problem", DIVISIBLE)
def test_a_killed_actor_changes_nothing_and_costs_only_its_own_work(
    backend, monkeypatch, capsys, problem, seed
):
    rng, moment, undisturbed = random.Random(seed), MOMENTS[seed % len(MOMENTS)], on_threads(problem)
    phases = [row["phase"] for row in undisturbed.history if row["island"] == 0]
    call = rng.choice([epoch for epoch, phase in enumerate(phases) if moment in (phase, "checkpoint")] or [0])
    method = {"merge": "merge", "merge actor": "merge", "checkpoint": "save"}.get(moment, "evolve")
    original, evolve, calls, replayed = getattr(RecoveringPool, method), ActorPool._evolve, [], Counter()

    def with_a_kill(pool, *arguments):
        calls.append(None)
        if len(calls) - 1 == call:
            placement = pool.placement
            victim = process_of(
                placement.merger if moment == "merge actor" else rng.choice(placement.actors).handle
            )
            killing = threading.Timer(rng.random() * 0.002, victim.kill)
            # Stopped first, the victim cannot finish the call before it is killed.
            victim.suspend()
            killing.start()
        return original(pool, *arguments)

    def counting(pool, allowance, exchanges, migrants, reports):
        replayed.update(exchanges.keys() & pool._behind)
        return evolve(pool, allowance, exchanges, migrants, reports)

    monkeypatch.setattr(RecoveringPool, method, with_a_kill)
    monkeypatch.setattr(ActorPool, "_evolve", counting)
    interval = 0 if moment == "checkpoint" else rng.choice([0.1, 1000])
    disturbed = on_ray(backend, problem=problem, **{"checkpoint.seconds": interval})
    assert outcome_of(disturbed) == outcome_of(undisturbed)
    assert "An actor was lost" in capsys.readouterr().err
    assert len(replayed) <= DIVIDED["islands.count"]


@pytest.mark.parametrize("victim", ["region", pytest.param("merge", marks=pytest.mark.slow)])
def test_a_stopped_actor_is_ended_and_changes_nothing(backend, undisturbed, monkeypatch, capsys, victim):
    stopped = []

    def stop(run, count):
        placement = run.actors.placement
        if count == 1:
            stopped.append(process_of(placement.merger if victim == "merge" else placement.actors[0].handle))
            stopped[0].suspend()

    monkeypatch.setattr(lookout, "LONGEST_SILENCE_SECONDS", 2.0)
    before_each_epoch(monkeypatch, stop)
    assert outcome_of(on_ray(backend)) == outcome_of(undisturbed)
    assert f"-{victim}" in capsys.readouterr().out.partition("gave no sign of life")[0]
    wait_until(lambda: not is_alive(stopped[0]))


def test_an_actor_that_holds_the_gil_still_gives_signs_of_life(backend, tmp_path):
    def hold_the_gil():
        (tmp_path / "holding").touch()
        while True:
            ctypes.PyDLL(None).sleep(1000)

    actor = backend.start_actor(Actor, "busy", backend.reserve(1, unwatched)[0].node)
    actor.call("run", hold_the_gil)
    wait_until((tmp_path / "holding").exists)
    address, _ = ray_internals.actor_process(actor.handle)
    with closing(Knock(address)) as knock:
        wait_until(knock.is_answered)
    backend.stop_actors([actor], busy=True)


def test_a_search_that_outlasts_rays_start_moves_there_and_finds_the_same(backend):
    keys = {"islands.count": 2, "islands.population": 8, "migration.interval": 1, "stop.epochs": 4}
    settings = settled({"instance": "uniform:300"} | keys)
    with closing(ThreadBackend(2)) as threads:
        context = RunContext(with_fallback(backend, threads, print), Clock(), Lines(), Interruption())
        moved = solve_loaded(load_problem(settings), settings, context, None, False)
    assert outcome_of(moved) == outcome_of(solve("tsp", "uniform:300", **keys))
    on_threads = [row["actor"].startswith("skerry-island") for row in moved.history]
    assert on_threads[:2] == [True, True] and not any(on_threads[2:])


def test_a_timed_run_goes_on_after_a_loss(backend, monkeypatch, capsys):
    before_each_epoch(
        monkeypatch,
        lambda run, count: count == 1 and process_of(run.actors.placement.actors[0].handle).kill(),
    )
    result = on_ray(backend, **{"stop.seconds": 1000, "stop.epochs": 8, "migration.interval": 2})
    assert result.stop_reason == "epochs" and sorted(result.solution["order"]) == list(range(900))
    assert "An actor was lost" in capsys.readouterr().err


def test_a_loss_that_repeats_ends_the_run_with_the_best_so_far(backend, monkeypatch, tmp_path):
    evolve = ActorPool._evolve

    def with_a_kill(pool, *arguments):
        with suppress(psutil.NoSuchProcess):
            process_of(pool.placement.actors[0].handle).kill()
        return evolve(pool, *arguments)

    monkeypatch.setattr("skerry.orchestrator.actors.recovery._MOST_LOSSES_IN_A_ROW", 2)
    monkeypatch.setattr(ActorPool, "_evolve", with_a_kill)
    with pytest.raises(RunError, match="lost 2 times"):
        on_ray(backend, tmp_path, **{"divide.regions": 1, "islands.count": 1})
    assert skerry.load(tmp_path).stop_reason == "error" and (tmp_path / "solution.tour").exists()


@pytest.fixture
def callers_session(backend, monkeypatch):
    """The Ray that skerry has started for these tests stands for one that the caller has."""
    monkeypatch.setattr(connection, "_process", connection._Process())


def test_a_run_begun_on_threads_goes_on_in_the_callers_session(callers_session, undisturbed, tmp_path):
    import ray

    with pytest.MonkeyPatch.context() as patch:
        before_each_epoch(patch, lambda run, count: count == 1 and signal.raise_signal(signal.SIGINT))
        solve("tsp", CITIES, folder=tmp_path, output={"report": False}, **DIVIDED)
    assert outcome_of(skerry.solve("tsp", resume=tmp_path)) == outcome_of(undisturbed)
    assert ray.is_initialized()


def test_a_cluster_with_no_free_cpu_is_refused(callers_session, monkeypatch):
    import ray

    held = ray.util.placement_group([{"CPU": 2}])
    assert held.wait(240)
    wait_until(lambda: not ray.available_resources().get("CPU"))
    with pytest.raises(skerry.InputError, match="no free CPU"):
        skerry.solve("tsp", "uniform:50", cluster={"wait": 1})
    # Nor does a patient run keep the user waiting after Ctrl-C.
    monkeypatch.setattr(Demand, "is_met_in_part", lambda *arguments: signal.raise_signal(signal.SIGINT))
    monkeypatch.setattr(Interruption, "urgent", False)
    assert skerry.solve("tsp", "uniform:50", cluster={"cpus": 2}).stop_reason == "interrupted"
    assert [entry["state"] for entry in ray.util.placement_group_table().values()].count("PENDING") == 0
    ray.util.remove_placement_group(held)


def test_a_sweep_shares_the_cluster(backend, undisturbed, command):
    run = command("-m", "cluster=local", f"instance={CITIES}", *words(DIVIDED), "seed=0,1,2")
    rows = pq.read_table(run.folder / "sweep.parquet").to_pylist()
    assert run.status == 0 and len(rows) == 3 and rows[0]["objective"] == undisturbed.objective
