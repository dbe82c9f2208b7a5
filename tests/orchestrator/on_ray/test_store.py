"""An object on a node that is cut off never arrives, and Ray says nothing about it."""

import pytest

from skerry.orchestrator.actors.base import Actor
from skerry.orchestrator.cluster import ray_internals
from skerry.orchestrator.cluster.backend import ActorLost, unwatched
from tests.orchestrator.support import wait_until


@pytest.fixture
def held(backend):
    """An actor, and an object that it has put."""
    store = backend.store
    (cpu,) = backend.reserve(1, unwatched)
    actor = backend.start_actor(Actor, "holder", cpu.node)
    ((reference,),) = backend.wait([actor.call("run", lambda: [store.put("migrants")])], unwatched)
    yield actor, reference
    backend.stop_actors([actor], busy=True)


def time_out(monkeypatch, times):
    """Returns the time-outs that were asked for."""
    import ray

    get = ray.get
    asked = []

    def slow_get(reference, timeout):
        asked.append(timeout)
        if len(asked) <= times:
            raise ray.exceptions.GetTimeoutError
        return get(reference)

    monkeypatch.setattr(ray, "get", slow_get)
    return asked


def test_a_living_actors_object_is_given_ever_more_time(backend, held, monkeypatch):
    asked = time_out(monkeypatch, 3)
    assert backend.store.get(held[1]) == "migrants"
    assert len(asked) == 4 and asked == sorted(set(asked))


def test_a_dead_actors_object_is_not_waited_for(backend, held, monkeypatch):
    actor, reference = held
    backend.stop_actors([actor], busy=True)
    wait_until(lambda: ray_internals.has_maker_died(reference))
    asked = time_out(monkeypatch, 3)
    with pytest.raises(ActorLost):
        backend.store.get(reference)
    assert len(asked) == 1


def test_the_drivers_object_is_waited_for(backend, monkeypatch):
    reference = backend.store.put("region")
    time_out(monkeypatch, 1)
    assert backend.store.get(reference) == "region"


def test_a_time_out_inside_a_call_is_that_calls_failure(backend, held):
    def give_up():
        import ray

        raise ray.exceptions.GetTimeoutError("of the user's own")

    with pytest.raises(Exception, match="of the user's own"):
        backend.wait([held[0].call("run", give_up)], unwatched)
