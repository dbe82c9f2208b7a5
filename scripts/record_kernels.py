"""Writes the recipes of each problem's default algorithm, by compiling it with an empty cache."""

import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor

from numba.core import event

from skerry.islands.compiling.inventory import Overload
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.cluster.resources import local_cpus
from skerry.orchestrator.kernels.recipes import FOLDER, Step, write_recipe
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


def worth_recording(problems: Iterable[str]) -> list[WarmUp]:
    # Its few kernels follow the user's genome, so a recipe would mostly compile the wrong ones.
    foreseeable = [problem for problem in problems if problem != "custom"]
    return [warm_up for problem in foreseeable for warm_up in warm_ups_of(problem, is_default_only=True)]


def record_all(problems: list[str]) -> None:
    wanted = worth_recording(problems)
    names = {warm_up.recipe for warm_up in wanted}
    for file in FOLDER.glob("*.json"):
        if file.name.partition("-")[0] in problems and file.stem not in names:
            file.unlink()
    # Each needs a process that has compiled nothing yet.
    with ProcessPoolExecutor(
        local_cpus(), multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for line in pool.map(record, wanted):
            print(line, flush=True)


if __name__ == "__main__":
    record_all(sys.argv[1:] or list(problem_files()))
