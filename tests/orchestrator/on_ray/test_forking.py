"""A private Ray forks its workers from one process."""

import os
import random
import signal
import socket
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

from skerry.orchestrator.actors.base import Actor
from skerry.orchestrator.cluster import ray_internals
from skerry.orchestrator.cluster.backend import unwatched
from skerry.orchestrator.cluster.forking import stand_in

WHERE_FORKED = pytest.mark.skipif(
    sys.platform != "linux" or not ray_internals.can_fork_workers(), reason="workers are not forked here"
)


@WHERE_FORKED
def test_actors_are_copies_of_one_process_with_random_numbers_of_their_own(backend):
    def drawn():
        return os.getppid(), np.random.random(), random.random()

    (cpu,) = backend.reserve(1, unwatched)
    actors = [backend.start_actor(Actor, f"copy-{number}", cpu.node) for number in range(2)]
    answers = backend.wait([actor.call("run", backend.share(drawn)) for actor in actors], unwatched)
    backend.stop_actors(actors, busy=True)
    (parent,), by_numpy, by_python = map(set, zip(*answers, strict=True))
    assert psutil.Process(parent).name() != "raylet" and len(by_numpy) == len(by_python) == 2


@WHERE_FORKED
def test_a_forked_actor_is_guarded_as_rays_own_are(backend):
    def state():
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [])
        mode = Path(os.environ["RAY_TMPDIR"]).stat().st_mode & 0o777
        return signal.SIGINT in blocked, int(Path("/proc/self/oom_score_adj").read_text()), mode

    (cpu,) = backend.reserve(1, unwatched)
    actor = backend.start_actor(Actor, "guarded", cpu.node)
    assert backend.wait([actor.call("run", backend.share(state))], unwatched) == [(True, 1000, 0o700)]
    backend.stop_actors([actor], busy=True)


@pytest.mark.parametrize(("version", "forks"), [("2.55.1", False), ("2.61.0", True), ("2.100.0.dev0", True)])
def test_an_older_ray_starts_its_own_workers(monkeypatch, version, forks):
    monkeypatch.setattr("ray.__version__", version)
    assert ray_internals.can_fork_workers() == forks


def test_only_a_knock_with_the_token_starts_the_agent(monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "secret")
    for request, is_let_in in [(b"", False), (b"GET /", False), (b"authorization: Bearer secret", True)]:
        door, visitor = socket.socketpair()
        with visitor:
            visitor.sendall(request)
        assert stand_in._has_the_token(door) == is_let_in
