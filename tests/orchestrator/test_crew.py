"""The actors check and format the answer, on a cluster that is made of threads."""

import json
import pickle
import signal
import threading
import time
from collections import Counter

import pytest

from skerry.orchestrator.actors import crew
from skerry.orchestrator.actors.base import Actor
from skerry.orchestrator.cluster.backend import ActorLost
from skerry.orchestrator.cluster.threads import ThreadBackend
from skerry.orchestrator.launch import solve_loaded
from skerry.orchestrator.output.atomic import write_json
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.display import Display
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.settings.catalogue import load_problem
from skerry.orchestrator.settings.resuming import settled
from tests.orchestrator.support import shrink_blocks

# The target ends the run in its regions, and so with all its actors.
KEYS = {"divide.regions": 3, "islands.population": 4, "output.report": False, "stop.target": 1e12}


class Nodes(ThreadBackend):
    one_machine = False


def written(backend, folder, instance="uniform:600", interruption=None, **keys):
    settings = settled({"problem": "tsp", "instance": instance, **KEYS, **keys})
    context = RunContext(backend, Clock(), Display(), interruption or Interruption())
    result = solve_loaded(load_problem(settings), settings, context, folder, resume=False)
    stored = json.loads((folder / "result.json").read_text())["solution"]
    return result.objective, stored, {file.name: file.read_bytes() for file in folder.glob("solution.*")}


@pytest.fixture
def errands(monkeypatch):
    """Counts them by actor. `errands.before` is called with the count so far."""
    done = Counter()
    done.before = lambda count: None

    def work(actor, errand):
        done[threading.current_thread().name] += 1
        done.before(done.total())
        return pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(errand))()))

    monkeypatch.setattr(Actor, "work", work)
    return done


@pytest.mark.parametrize("closed", [True, False])
def test_all_actors_help_and_the_files_are_those_of_one_pass(tmp_path, monkeypatch, errands, closed):
    table = tmp_path / "cities.csv"
    table.write_text("name,x,y\n" + "".join(f"c{n},{n * 0.37 % 11},{n * n % 599}\n" for n in range(601)))
    keys = {"instance": str(table), "problem.closed": closed}
    alone = written(Nodes(3), tmp_path / "alone", **keys)
    assert not errands
    shrink_blocks(monkeypatch)
    assert written(ThreadBackend(3), tmp_path / "threads", **keys) == alone
    assert not errands
    assert written(Nodes(3), tmp_path / "nodes", **keys) == alone
    assert errands.keys() == {f"skerry-region-{number}" for number in range(3)}


@pytest.mark.parametrize("fault", ["lost", "unable", "silent"])
def test_the_driver_makes_up_for_an_actor_that_fails(tmp_path, monkeypatch, errands, fault):
    alone = written(ThreadBackend(3), tmp_path / "alone")
    shrink_blocks(monkeypatch)
    monkeypatch.setattr(crew, "_PATIENCE_SECONDS", 0.2)
    is_over = threading.Event()

    def fail(count):
        if count == 2 and fault == "lost":
            raise ActorLost
        if count == 2 and fault == "unable":
            raise MemoryError
        if count == 2:
            is_over.wait(60)

    errands.before = fail
    assert written(Nodes(3), tmp_path / "nodes") == alone
    is_over.set()
    assert 2 <= errands.total() <= 6


def test_a_signal_ends_the_wait_for_a_silent_actor(tmp_path, monkeypatch, errands):
    alone = written(ThreadBackend(3), tmp_path / "alone")
    shrink_blocks(monkeypatch)
    monkeypatch.setattr(crew, "_PATIENCE_SECONDS", 60)
    interruption = Interruption()
    is_over = threading.Event()
    answered = []

    def fall_silent(count):
        if not (tmp_path / "nodes" / "result.json").exists():
            return
        time.sleep(0.2)
        interruption.signal = signal.SIGTERM
        is_over.wait(20)
        answered.append(count)

    errands.before = fall_silent
    assert written(Nodes(3), tmp_path / "nodes", interruption=interruption) == alone
    assert interruption.signal and not answered
    is_over.set()


@pytest.mark.parametrize("is_lost", [False, True])
def test_the_merge_actor_draws_a_huge_tour_as_the_driver_would(tmp_path, monkeypatch, errands, is_lost):
    monkeypatch.setattr("skerry.problems.tsp.drawing.tours._MOST_DRAWN", 500)
    monkeypatch.setattr("skerry.problems.tsp.drawing.tours._PART_DRAWN", 200)
    monkeypatch.setattr("skerry.orchestrator.output.picture._DOTS_PER_INCH", 20)
    monkeypatch.setattr(crew, "_PATIENCE_SECONDS", 60)
    keys = {"output.report": True}
    alone = written(ThreadBackend(3), tmp_path / "alone", **keys)

    def fail(count):
        if is_lost:
            raise ActorLost

    errands.before = fail
    assert written(Nodes(3), tmp_path / "nodes", **keys) == alone and "solution.png" in alone[2]
    assert (tmp_path / "nodes/merge.png").read_bytes() == (tmp_path / "alone/merge.png").read_bytes()
    assert errands == {"skerry-merge": 2}


def test_json_in_pieces_is_plain_json(tmp_path, monkeypatch):
    shrink_blocks(monkeypatch)
    content = {"long": list(range(250)), "solution": {"name": "é", "order": [[n, "a"] for n in range(101)]}}
    content["solution"] |= {None: 1, True: 2, 30: 3}
    write_json(tmp_path / "file", content)
    lines = [f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in content.items()]
    assert (tmp_path / "file").read_text(encoding="utf-8") == "{\n" + ",\n".join(lines) + "\n}\n"
