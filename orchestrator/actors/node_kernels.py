"""Brings a run's kernels to its nodes. Those with the same kind of CPU compile once between them."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from skerry.islands.compiling import inventory
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.cluster.backend import ActorHandle, Backend, Watch


class NodeKernels:
    """The driver has been through the warm-up. Its own cache holds the files on their way between nodes."""

    def __init__(self, backend: Backend, watch: Watch, warm_up: WarmUp) -> None:
        self._backend = backend
        self._watch = watch
        self._warm_up = warm_up
        self._files: dict[str, list[Path]] = {}
        """By the kind of machine."""

    def load(self, actors: list[ActorHandle]) -> float:
        """Returns the seconds for which the run had to wait for compiling."""
        seconds = 0.0
        if not self._backend.one_machine:
            seconds = self._fill_caches(actors)
        # Where a node could not keep the files, its actors compile now.
        return seconds + max(self._run((actor, self._warm_up) for actor in actors))

    def _run(self, tasks: Iterable[tuple[ActorHandle, Callable[[], Any]]]) -> list[Any]:
        calls = [actor.call("run", self._backend.share(task)) for actor, task in tasks]
        return self._backend.wait(calls, self._watch)

    def _fill_caches(self, actors: list[ActorHandle]) -> float:
        agents = list({actor.node: actor for actor in actors}.values())
        machines = dict(zip(agents, self._run((agent, inventory.machine) for agent in agents), strict=True))
        self._files[inventory.machine()] = inventory.files_in_use()
        pioneers = {machine: agent for agent, machine in machines.items() if machine not in self._files}
        cpus = Counter(actor.node for actor in actors)
        compiled = self._run(
            (agent, partial(_compiled, self._warm_up, cpus[agent.node])) for agent in pioneers.values()
        )
        for (machine, agent), (_, files) in zip(pioneers.items(), compiled, strict=True):
            (contents,) = self._run([(agent, partial(inventory.read_files, inventory.lacking(files)))])
            inventory.write_files(contents)
            self._files[machine] = files
        lacking = self._run(
            (agent, partial(inventory.lacking, self._files[machines[agent]])) for agent in agents
        )
        self._run(
            (agent, partial(inventory.write_files, inventory.read_files(files)))
            for agent, files in zip(agents, lacking, strict=True)
            if files
        )
        return max((seconds for seconds, _ in compiled), default=0.0)


def _compiled(warm_up: WarmUp, cpus: int) -> tuple[float, list[Path]]:
    return warm_up(cpus), inventory.files_in_use()
