"""Writes the recipes of each problem's default algorithm, by compiling it with an empty cache."""

import multiprocessing
import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

from numba.core import event

from skerry.islands.compiling.inventory import Overload
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.cluster.resources import local_cpus
from skerry.orchestrator.kernels.recipes import Step, write_recipe
from skerry.orchestrator.run.ahead import warm_ups_of
from skerry.orchestrator.settings.catalogue import problem_files


class Recorder(event.Listener):
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._under_way: list[float] = []
        """For each kernel, when it began, by a clock that stops while its callees are compiled."""

    def _clock(self) -> float:
        return time.process_time() - sum(step.seconds for step in self.steps)

    def on_start(self, started: event.Event) -> None:
        self._under_way.append(self._clock())

    def on_end(self, ended: event.Event) -> None:
        seconds = self._clock() - self._under_way.pop()
        overload = Overload(ended.data["dispatcher"], tuple(ended.data["args"]))
        if overload.arguments in overload.kernel.overloads and overload.to_json():
            self.steps.append(Step(overload, seconds))


def record(warm_up: WarmUp) -> str:
    recorder = Recorder()
    with tempfile.TemporaryDirectory() as empty, event.install_listener("numba:compile", recorder):
        os.environ["SKERRY_CACHE_DIR"] = empty
        warm_up.solve()
    write_recipe(warm_up.recipe, recorder.steps)
    seconds = sum(step.seconds for step in recorder.steps)
    return f"{warm_up.recipe}: {len(recorder.steps)} kernels, {seconds:.0f} CPU s"


def defaults_of(problem: str) -> list[WarmUp]:
    warm_ups = list(warm_ups_of(problem))
    first = {
        each.recipe: each for each in warm_ups if each.request.algorithm == warm_ups[0].request.algorithm
    }
    return list(first.values())


if __name__ == "__main__":
    wanted = [warm_up for problem in sys.argv[1:] or problem_files() for warm_up in defaults_of(problem)]
    # Each needs a process that has compiled nothing yet.
    with ProcessPoolExecutor(
        local_cpus(), multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for line in pool.map(record, wanted):
            print(line, flush=True)
