"""Actors that serve the other actors of a run."""

import functools
import os
import signal
import threading
from types import SimpleNamespace

import pytest

from skerry.orchestrator.cluster import lookout, services
from skerry.orchestrator.cluster.backend import ActorLost, unwatched
from skerry.orchestrator.cluster.shipments import Shipment


def test_a_service_never_answers_with_an_earlier_runs_object(monkeypatch):
    monkeypatch.setattr(services, "introduce", lambda with_version: None)
    restarted = services.ServiceActor()
    orders = [services.Order(number, Shipment.of(functools.partial(str, number))) for number in (1, 2)]
    assert [restarted.call(order, "strip") for order in orders] == ["1", "2"]


def test_a_service_that_never_starts_is_not_waited_for_without_end(backend, monkeypatch):
    handle, answered = object(), threading.Event()
    backend._lookout.follow(handle, lookout.Watched("Actor unborn", lambda: None, lambda: None))
    monkeypatch.setattr("skerry.orchestrator.cluster.ray_backend.SLOWEST_START_SECONDS", 0.2)
    with pytest.raises(ActorLost, match="no process"):
        backend._ask_service(handle, lambda: answered.wait(30))
    answered.set()
    backend._lookout.forget(handle)


def test_a_service_leaves_its_process_to_the_next(backend):
    def holding(name):
        return lambda: SimpleNamespace(who=lambda: (name, os.getpid()), close=lambda: None)

    first = backend.start_service(holding("first"), "service", 2)
    _, process = first.who()
    backend.stop_services([first], busy=False)
    backend.wait([host.vacated for host in backend._services._hosts], unwatched)
    second = backend.start_service(holding("second"), "service", 2)
    assert second.who() == ("second", process)
    with pytest.raises(ActorLost, match="has ended"):
        first.who()
    # Ray restarts it, and it still knows what to hold.
    os.kill(process, signal.SIGKILL)
    assert second.who()[0] == "second"
    backend.stop_services([second])
