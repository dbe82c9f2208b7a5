"""Measures what Ray costs on this machine, through skerry's own back end."""

import time
from collections.abc import Callable
from contextlib import closing
from statistics import median

import numpy as np

from simulation.replay import RayCosts
from skerry.islands.contracts.plan import Request
from skerry.orchestrator.actors.region import RegionActor
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.cluster.backend import unwatched
from skerry.orchestrator.cluster.embedded import Embedded
from skerry.orchestrator.cluster.ray_backend import RayBackend
from skerry.problems.tsp import Options, load

_ACTORS = 5
_CALLS = 500
_BYTES = 2**25


def _seconds(action: Callable[[], object]) -> float:
    began = time.monotonic()
    action()
    return time.monotonic() - began


def _reserve() -> None:
    import ray

    ray.util.placement_group([{"CPU": 0.1}]).wait(10)


def measure_costs() -> RayCosts:
    problem = load("uniform:1000", Options())
    request = Request("eax", regions=2)
    warm_up = WarmUp.of(problem, request, problem.plan(request))
    with closing(RayBackend(Embedded(1), 1, print)) as backend:
        start = _seconds(backend.await_start)
        (cpu,) = backend.reserve(1, unwatched)
        task = backend.share(warm_up)
        actors = []

        def ask(calls: int, method: str, *arguments: object) -> None:
            backend.wait([actors[-1].call(method, *arguments) for _ in range(calls)], unwatched)

        def start_one() -> tuple[float, float, float]:
            return (
                _seconds(lambda: actors.append(backend.start_actor(RegionActor, "region", cpu.node))),
                _seconds(lambda: backend.responding(actors[-1:], unwatched)),
                _seconds(lambda: ask(1, "run", task)),
            )

        create, process, kernels = np.median([start_one() for _ in range(_ACTORS)], axis=0).tolist()
        reserve = median(_seconds(_reserve) for _ in range(_ACTORS))
        latency = median(_seconds(lambda: ask(1, "clear")) for _ in range(_CALLS))
        submit = _seconds(lambda: ask(_CALLS, "clear")) / _CALLS
        data = np.ones(_BYTES, np.uint8)
        byte = median(_seconds(lambda: backend.store.put(data)) for _ in range(_ACTORS)) / _BYTES
        stop = _seconds(backend.close)
    return RayCosts(start, stop, reserve, create, process, kernels, submit, latency, byte)
