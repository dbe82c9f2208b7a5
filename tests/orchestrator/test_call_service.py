"""The pool of calls on a stand-in for a cluster, and its processes under a clock that the test moves."""

import os
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from skerry.islands.contracts.calls import Call, Callee, Outcome
from skerry.orchestrator.calls import runners
from skerry.orchestrator.calls.relay import prints_sent
from skerry.orchestrator.calls.service import CallService
from skerry.orchestrator.cluster.backend import ActorLost, Node
from skerry.orchestrator.runtime import clock

NODE = Node("id", "far")


class Idle(Callee):
    __call__ = failed = logged = None


class Runner:
    def __init__(self, is_broken):
        self.is_broken = is_broken

    def run(self, call):
        if self.is_broken:
            raise ActorLost("no more threads")
        return Outcome([{}], 0.0)

    def close(self):
        pass


class Cluster:
    has_processes = True

    def __init__(self, broken):
        self.threads = {}
        self.broken = broken

    def expected_cpus(self):
        return 4

    def start_service(self, make, name, callers, node=None):
        self.threads[name] = callers
        return Runner(name in self.broken) if node else make()

    def stop_services(self, services, busy=True):
        pass


@pytest.fixture
def service(tmp_path, monkeypatch):
    monkeypatch.setattr(
        "skerry.orchestrator.calls.service.runner_maker", lambda *_: lambda send: Runner(False)
    )
    cluster = Cluster(broken={"runner-0", "runner-1", "runner-2"})
    said = []
    with closing(CallService(cluster, Idle(), tmp_path / "calls.jsonl", False, 5000, said.append)) as calls:
        yield SimpleNamespace(access=calls.access, threads=cluster.threads, said=said)


def test_threads_follow_the_cpus(service):
    assert sum(service.access([NODE] * 2).cpus.values()) == 2
    assert sum(service.access([NODE] * 7).cpus.values()) == 7
    assert sum(service.access([NODE]).cpus.values()) == 1
    assert service.threads == {"calls": 68, "runner-0": 3, "runner-1": 6}


def test_a_lost_runner_is_named_and_replaced_a_few_times(service):
    for number in range(4):
        assert service.access([NODE]).run(0, [Call(str(number), 0, number, 1, None)], 1, 600)
    assert all("node far was lost (no more threads)" in line for line in service.said)
    assert ["Starting another" in line for line in service.said] == [True, True, False]


@pytest.mark.parametrize(("step", "is_killed"), [(3600.0, False), (0.1, True)], ids=["paused", "awake"])
def test_a_timeout_counts_only_time_awake(monkeypatch, step, is_killed):
    steps = iter([step, step, *[0.1] * (12 if is_killed else 3)])
    now = [0.0]
    killed = threading.Event()

    def wait(seconds):
        """The answer comes when the steps have run out."""
        passed = next(steps, 0.0)
        now[0] += passed
        return not passed

    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now[0]))
    runners._Process._kill_if_late(SimpleNamespace(kill=killed.set), 1.0, SimpleNamespace(wait=wait))
    assert killed.is_set() == is_killed


def test_output_of_any_kind_is_sent_whole():
    sent = []
    with prints_sent(sent.append):
        os.write(1, "é".encode()[:1])
        os.write(1, "é".encode()[1:] + b"\n")
        os.write(2, b"no newline")
    assert "".join(sent) == "é\nno newline\n"
