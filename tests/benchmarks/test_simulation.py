"""The replay against times worked out by hand, and the recording against a real run."""

import time

import pytest
from simulation.grafting import graft_search
from simulation.recording import record
from simulation.replay import Cluster, RayCosts, Replay
from simulation.trace import (
    DRIVER,
    MERGER,
    Call,
    NewActor,
    Step,
    Threads,
    Wait,
    Work,
    read_trace,
    write_trace,
)

import skerry
from tests.orchestrator.support import shrink_blocks

FREE = RayCosts()
GIGABYTE = 10**9


def epoch(seconds, sent=0, returned=0):
    """A call for each of as many actors as there are `seconds`."""
    calls = [
        Call(number, f"region-{number}", "evolve", [(DRIVER, sent)], each, returned)
        for number, each in enumerate(seconds)
    ]
    return [*calls, Wait([call.number for call in calls])]


def actors(count):
    return [NewActor(f"region-{number}") for number in range(count)]


@pytest.mark.parametrize(("cores", "seconds"), [(1, 3 + 10), (2, 3 + 6), (4, 3 + 4), (64, 3 + 4)])
def test_actors_take_turns_on_a_core_and_an_epoch_waits_for_the_slowest(cores, seconds):
    events = [Work(3), *actors(4), *epoch([1, 2, 3, 4])]
    assert Replay(events, Cluster(cores), FREE).seconds == seconds


@pytest.mark.parametrize("direction", ["sent", "returned"])
def test_all_other_nodes_share_the_link_of_the_driver(direction):
    events = [*actors(4), *epoch([0] * 4, **{direction: GIGABYTE})]
    assert Replay(events, Cluster(4, cores_per_node=1), FREE).seconds == pytest.approx(3 * 0.8)
    assert Replay(events, Cluster(4, cores_per_node=4), FREE).seconds == 0


@pytest.mark.parametrize(("numbers", "transfers"), [((0, 0, 0, 0), 1), ((0, 1, 0, 2), 2)])
def test_a_common_object_goes_to_each_other_node_once(numbers, transfers):
    *calls, wait = epoch([0] * 4)
    for call, number in zip(calls, numbers, strict=True):
        call.common = [(number, GIGABYTE)]
    replay = Replay([*actors(4), *calls, wait], Cluster(4, cores_per_node=2), FREE)
    assert replay.seconds == pytest.approx(transfers * 0.8)


def test_calls_cost_the_driver_one_after_the_other_but_travel_together():
    replay = Replay([*actors(4), *epoch([1] * 4)], Cluster(4), RayCosts(submit=0.1, latency=0.5))
    assert replay.seconds == pytest.approx(4 * 0.1 + 1 + 0.5)


@pytest.mark.parametrize(("cores", "processes_per_core"), [(1, 1), (4, 4), (16, 1)])
def test_each_process_pays_for_its_start_and_too_many_regions_share_one(cores, processes_per_core):
    events = [Step("start"), Work(1), Step("await"), *actors(16), *epoch([0] * 16)]
    assert Replay(events, Cluster(cores), RayCosts(start=5, process=2)).seconds == 5 + 2 * processes_per_core


@pytest.mark.parametrize(("cores", "checkpoints"), [(1, 2), (2, 1), (4, 0)])
def test_only_the_checkpoints_that_are_due_on_the_simulated_clock_count(cores, checkpoints):
    checkpoint = [Step("checkpoint due"), Work(0.25), Step("checkpoint done")]
    events = [Step("start"), *actors(4), *(epoch([1] * 4) + checkpoint) * 6]
    replay = Replay(events, Cluster(cores), FREE)
    assert replay.spent["checkpoints"] == 0.25 * checkpoints
    assert replay.seconds == 24 / cores + 0.25 * checkpoints


def test_the_checkpoint_that_a_first_epoch_forces_counts_though_none_is_due():
    events = [Step("start"), Step("checkpoint forced"), Work(0.25), Step("checkpoint done")]
    assert Replay(events, Cluster(4), FREE).spent["checkpoints"] == 0.25


@pytest.mark.parametrize(("cores", "threads", "seconds"), [(1, 8, 16), (4, 8, 4), (64, 8, 2), (64, 2, 8)])
def test_a_pass_has_the_cores_of_one_node_on_the_driver_and_the_merge_actor(cores, threads, seconds):
    tasks = [1.0] * 16
    merge = Call(0, MERGER, "merge", [(DRIVER, 0)], seconds=16 + 3, passes=[tasks])
    replay = Replay(
        [Threads(tasks), NewActor(MERGER), merge, Wait([0])], Cluster(cores, most_threads=threads), FREE
    )
    assert replay.spent == {"driver": seconds, "merge actor": seconds + 3}


@pytest.mark.parametrize(("cores", "seconds"), [(1, 2 + 2 + 1), (2, 2 + 1), (3, 2)])
def test_the_driver_streams_beside_its_crew_only_on_a_core_that_is_idle(cores, seconds):
    *calls, wait = epoch([2, 2])
    assert Replay([*actors(2), *calls, Work(1), wait], Cluster(cores), FREE).seconds == seconds


def test_the_merge_actors_errand_holds_up_no_crew_on_a_node_with_an_idle_core():
    drawing = Call(9, MERGER, "work", [(DRIVER, 0)], 3)
    events = [*actors(2), NewActor(MERGER), drawing, *epoch([2, 2]), Wait([9])]
    assert Replay(events, Cluster(4), FREE).seconds == 3


def test_the_crews_tasks_are_recorded_with_their_bytes(monkeypatch, tmp_path):
    shrink_blocks(monkeypatch)
    keys = ["divide.regions=3", "islands.population=4", "output.report=false", "stop.target=1e12"]
    events = record(["instance=uniform:600", f"hydra.run.dir={tmp_path}", *keys], 3, time.monotonic())
    tasks = [event for event in events if isinstance(event, Call) and event.method == "work"]
    assert {task.actor for task in tasks} == {"region-0", "region-1", "region-2"}
    assert sum(task.result_bytes for task in tasks) > (tmp_path / "solution.csv").stat().st_size
    assert Replay(events, Cluster(3), FREE).spent["lent actors"] > 0


def test_an_actor_that_serves_again_does_not_start_again():
    events = [*actors(4), *actors(4), *epoch([1] * 4)]
    assert Replay(events, Cluster(4), RayCosts(process=2)).seconds == 2 + 1


def test_a_grafted_search_has_all_the_time_of_its_sample():
    merge = [Call(9, MERGER, "merge", [(DRIVER, 0)])]
    events = [*epoch([0.1] * 4), *epoch([0.1] * 4), *merge]
    assert graft_search(events, [*epoch([1, 2]), *epoch([3, 4]), *epoch([5, 6]), *merge]) == [(2, 3)]
    seconds = [call.seconds for call in events if isinstance(call, Call)]
    assert seconds == [1, 2, 1, 2, 8, 10, 8, 10, 0]


def test_a_recorded_run_is_the_real_one(tmp_path):
    keys = {"divide.regions": 4, "islands.population": 6, "output.report": False}
    words = [f"{key}={value}" for key, value in keys.items()]
    events = record(["instance=uniform:4000", f"hydra.run.dir={tmp_path}", *words], 4, time.monotonic())
    real = skerry.solve("tsp", "uniform:4000", cluster="inprocess", **keys)
    assert skerry.load(tmp_path).solution == real.solution

    calls = [event for event in events if isinstance(event, Call)]
    assert sum(call.method == "evolve" for call in calls) == len(real.history)
    senders = [{sender for sender, _ in call.inputs} for call in calls if call.method == "merge"]
    # The last rounds of so small a population have two teams.
    everyone, two = ({DRIVER, *(f"region-{n}" for n in range(count))} for count in (4, 2))
    assert senders[0] == senders[1] == everyone and senders[-1] == two
    assert next(call for call in calls if call.method == "merge").passes
    write_trace(tmp_path / "trace", events)
    searching = sum(call.seconds for call in calls if call.method == "evolve")
    alone, spread = (Replay(read_trace(tmp_path / "trace"), Cluster(cores), FREE) for cores in (1, 4))
    assert alone.seconds >= searching > 0
    assert searching / 4 <= spread.seconds < alone.seconds
