"""A run ends within 5% + 3 s of `stop.seconds`, on a clock that only the actors' work moves."""

import threading
import time

import pytest

from skerry.orchestrator.actors.pool import ActorPool
from skerry.orchestrator.cluster.backend import ActorHandle
from skerry.orchestrator.runtime.clock import Clock
from tests.orchestrator.planted import PlantedIsland
from tests.orchestrator.store_runs import RUNS
from tests.orchestrator.support import CITIES, DIVIDED, relay
from tests.support import solve

LIMIT = 20
PROMISE = 1.05 * LIMIT + 3
# Their least epoch or merge reads the clock some twenty times, and not once for each step.
CLOCK_WATCHERS = ("facility-regions", "facility-split-regions", "custom-portfolio", "custom-mixed")


class WorkClock:
    """Each time that an actor reads it, a step of work has passed. Waiting takes no time."""

    def __init__(self):
        self.now = float(round(time.monotonic()))
        self.step = 0.2

    def __call__(self):
        if threading.current_thread().name.startswith(("skerry-island", "skerry-region", "skerry-merge")):
            self.now += self.step
        return self.now


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(time, "monotonic", WorkClock())
    return time.monotonic


@pytest.mark.parametrize("name", RUNS)
def test_every_problem_ends_in_time(clock, name):
    problem, instance, keys = RUNS[name]
    untimed = {"stop.epochs": None, "migration.interval": None}
    settings = {"islands.count": 2, "islands.population": 4, **keys, **untimed, "cluster.cpus": 1}
    # A step must be small beside the limit: an epoch is some steps of each island, and a bar's GA 2,000.
    if "divide.regions" in keys:
        settings["islands.count"] = 1
    if name == "bars-mix":
        settings |= {"algorithm": "balanced", "islands.population": None}
    if name in CLOCK_WATCHERS:
        clock.step /= 4
    felt = Clock()
    result = solve(problem, instance, **settings | {"stop.seconds": LIMIT})
    assert 0 < felt.seconds() <= PROMISE
    if result.stop_reason == "seconds":
        assert felt.seconds() > 0.8 * LIMIT


@pytest.mark.parametrize(
    "settings",
    [
        {"islands.count": 1},
        {"islands.count": 30},
        {"islands.count": 3, "migration.interval": 10**9},
        {"islands.count": 3, "islands.free_running": True},
    ],
)
def test_no_layout_of_islands_or_length_of_an_epoch_overruns(clock, settings):
    clock.step = 0.01
    felt = Clock()
    result = relay({"gain": 1}, stop={"seconds": LIMIT}, **settings, **{"cluster.cpus": 1})
    assert result.stop_reason == "seconds" and LIMIT <= felt.seconds() <= PROMISE


def test_an_island_that_never_returns_is_left_behind_in_time(clock, monkeypatch):
    evolve = PlantedIsland.evolve
    evolve_all = ActorPool._evolve
    released = threading.Event()
    is_stuck = threading.Event()

    def stuck(island, epoch):
        if epoch.number == 3:
            is_stuck.set()
            released.wait()
        evolve(island, epoch)

    def with_time_passing(pool, *arguments):
        watch = pool._watch

        def tick():
            clock.now += 2.0 * is_stuck.is_set()
            assert felt.seconds() <= PROMISE
            watch()

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(pool, "_watch", tick)
            return evolve_all(pool, *arguments)

    monkeypatch.setattr(PlantedIsland, "evolve", stuck)
    monkeypatch.setattr(ActorPool, "_evolve", with_time_passing)
    felt = Clock()
    try:
        result = relay({"gain": 1}, stop={"seconds": LIMIT}, islands={"count": 1})
    finally:
        released.set()
    assert result.stop_reason == "seconds" and result.objective < 0


@pytest.mark.parametrize("trouble", [None, "recovering", "silent"])
def test_late_regions_are_waited_for_unless_an_actor_is_being_replaced(clock, monkeypatch, tmp_path, trouble):
    evolve = ActorPool.evolve

    def late(pool, allowance, *arguments):
        if allowance.number == 2:
            clock.now += PROMISE
            pool.is_recovering = trouble == "recovering"
            monkeypatch.setattr(ActorHandle, "is_given_up", trouble == "silent")
            pool._watch()
        return evolve(pool, allowance, *arguments)

    clock.step = 0.001
    monkeypatch.setattr(ActorPool, "evolve", late)
    settings = {"stop.seconds": LIMIT, "checkpoint.seconds": 0, "output.report": False}
    result = solve("tsp", CITIES, folder=tmp_path, **DIVIDED, **settings)
    assert result.stop_reason == "seconds" and sorted(result.solution["order"]) == list(range(900))
    assert result.history[-1]["epoch"] == (1 if trouble else 2)
