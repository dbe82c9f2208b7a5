import os

import psutil

from skerry.orchestrator.launch import solve_loaded
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.display import Lines
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.settings.catalogue import load_problem
from skerry.orchestrator.settings.resuming import settled
from tests.orchestrator.support import CITIES, DIVIDED

DIVISIBLE = {
    "tsp": (CITIES, DIVIDED),
    "vrp": (
        "windows:90",
        {"divide.regions": 3, "islands.count": 2, "migration.interval": 3, "stop.epochs": 7},
    ),
}


def on_ray(backend, folder=None, problem="tsp", **changes):
    instance, keys = DIVISIBLE[problem]
    settings = settled({"problem": problem, "instance": instance, "output.report": False, **keys, **changes})
    context = RunContext(backend, Clock(), Lines(), Interruption())
    return solve_loaded(load_problem(settings), settings, context, folder, resume=False)


def process_of(actor):
    import ray

    return psutil.Process(ray.get(actor.call("run", os.getpid)))
