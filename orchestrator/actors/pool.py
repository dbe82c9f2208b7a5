"""The driver's calls to a run's actors."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from skerry.islands.contracts.island import Arrays, Score
from skerry.islands.support.errors import RunError
from skerry.islands.support.spreading import ahead
from skerry.orchestrator.actors.crew import Crew
from skerry.orchestrator.actors.messages import Allowance, Exchange, Report
from skerry.orchestrator.actors.node_kernels import NodeKernels
from skerry.orchestrator.actors.placement import Placed, Placement
from skerry.orchestrator.actors.stage import Stage
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.calls.run_calls import RunCalls
from skerry.orchestrator.checkpoints.files import States
from skerry.orchestrator.cluster.backend import ActorHandle, ActorLost, Future, Watch
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.state.progress import Merge, Migrants, Origin

# States on their way to or from a checkpoint. More would fill the driver's memory.
_IN_FLIGHT = 4
_SECONDS_WORTH_TELLING = 1.0


class ActorPool:
    def __init__(
        self, context: RunContext, calls: RunCalls, watch: Watch, warm_up: WarmUp | None, resumed: States
    ) -> None:
        self._context = context
        self._backend = context.backend
        self._calls = calls
        self._watch = watch
        self._warm_up = warm_up
        self._kernels = warm_up and NodeKernels(context.backend, watch, warm_up)
        self.placement = Placement(context, watch, self._warm_up_nodes)
        self.crew = Crew(context, self.placement)
        self.is_warming_up = False
        self.own_parts: Callable[[], None] | None = None
        """Enrols the user's functions in an actor's process."""
        self.stage: Stage | None = None
        self._saved = resumed
        self.is_recovering = False
        """An actor has been lost, and its work has not been made up for yet."""

    @property
    def saved(self) -> States:
        """This stage's islands in the last checkpoint."""
        return self._saved

    @property
    def lacks_an_actor(self) -> bool:
        return self.is_recovering or self.placement.has_a_silent_actor

    def _wait(self, futures: Iterable[Future]) -> list[Any]:
        return self._backend.wait(list(futures), self._watch)

    def open(self, stage: Stage) -> None:
        """Start the stage's actors and give them their islands. Those of the first stage may be resumed."""
        if self.stage:
            self._saved = tuple
        self.stage = stage
        self._start()

    def _start(self) -> None:
        assert self.stage
        self.placement.arrange(self.stage)
        self._load()

    def _load(self) -> None:
        assert self.stage
        self.placement.await_actors()
        actors = [actor for actor in self.placement.actors if not actor.is_loaded]
        calls = [actor.handle.call("clear") for actor in actors if actor.is_used]
        for actor in actors:
            actor.is_used = True
        self._send_own_parts([actor.handle for actor in actors])
        if cut := self.stage.cut:
            loads = [(actor, group[0] // cut.islands, group) for actor in actors for group in actor.groups]
            regions = self._backend.share_each(cut.regions[number] for _, number, _ in loads)
            for (actor, number, group), region in zip(loads, regions, strict=True):
                calls.append(actor.handle.call("load_region", number, region, list(group)))
        elif actors:
            search = self._backend.share(self.stage.source)
            calls += [actor.handle.call("load", search, actor.islands) for actor in actors]
        self._wait(calls)
        if actors:
            self._restore(actors)
        for actor in actors:
            actor.is_loaded = True

    def _send_own_parts(self, actors: list[ActorHandle]) -> None:
        if self.own_parts and actors:
            task = self._backend.share(self.own_parts)
            self._wait(actor.call("run", task) for actor in actors)

    def _restore(self, actors: list[Placed]) -> None:
        homes = {island: actor.handle for actor in actors for island in actor.islands}
        restoring: deque[Future] = deque()
        for number, state in self._saved():
            if number in homes:
                restoring.append(homes[number].call("restore", number, state))
            if len(restoring) > _IN_FLIGHT:
                self._wait([restoring.popleft()])
        self._wait(restoring)

    def _warm_up_nodes(self, actors: list[ActorHandle]) -> None:
        """Whatever must be compiled for them is off the clock."""
        context = self._context
        if not (self._warm_up and self._kernels and self._backend.has_processes):
            return
        key = self._warm_up.key
        actors = [actor for actor in actors if key not in actor.warm_ups]
        # A lone run's actors load only what they use, of the kernels that the driver has compiled.
        if not actors or (self._backend.one_machine and not context.is_job):
            return
        self.is_warming_up = True
        try:
            with context.off_a_jobs_clock():
                seconds = self._kernels.load(actors)
        finally:
            self.is_warming_up = False
        for actor in actors:
            actor.warm_ups.add(key)
        if seconds > _SECONDS_WORTH_TELLING and not context.is_job:
            context.display.say(f"A node compiled its kernels in {seconds:.0f} s, outside the time limit.")
            context.clock.add(-seconds)

    @property
    def islands_per_cpu(self) -> int:
        return max(map(_count_islands, self.placement.queues(self.placement.actors)))

    def evolve(
        self, allowance: Allowance, exchanges: Mapping[int, Exchange], migrants: Mapping[Origin, Migrants]
    ) -> dict[int, Report]:
        """One epoch of every island."""
        reports: dict[int, Report] = {}
        self._evolve(allowance, exchanges, migrants, reports)
        return dict(sorted(reports.items()))

    def _evolve(
        self,
        allowance: Allowance,
        exchanges: Mapping[int, Exchange],
        migrants: Mapping[Origin, Migrants],
        reports: dict[int, Report],
    ) -> None:
        """Fill in the missing `reports`, with one actor at work on each CPU. A loss is raised at the end."""
        end = time.monotonic() + allowance.seconds
        running = {}
        loss = None
        activities = self.placement.activities
        quotas = self._calls.with_pool(allowance.quotas, self.placement.cpus_for_calls)

        def start_next(queue: list[Placed]) -> None:
            actor = queue[0]
            seconds = max(0.0, end - time.monotonic())
            if allowance.steps is None:
                seconds *= allowance.weight(actor.islands) / sum(
                    allowance.weight(each.islands) for each in queue
                )
            own = {island: exchanges[island] for island in actor.islands}
            arriving = {
                origin: _for_sending(migrants[origin]) for each in own.values() for origin in each.arrivals
            }
            turn = replace(allowance, seconds=seconds, threads=self.placement.threads, quotas=quotas)
            activities[actor.handle.name].begin_work()
            running[actor.handle.call("evolve", turn, own, arriving)] = queue

        due = exchanges.keys() - reports.keys()
        actors = [each for each in self.placement.actors if each.islands[0] in due]
        for queue in self._queues(actors):
            start_next(queue)
        while running:
            for future in self._backend.wait_any(running, self._watch):
                actor, *waiting = running.pop(future)
                if waiting:
                    start_next(waiting)
                handle = actor.handle
                try:
                    answered = self._backend.result(future)
                except ActorLost as error:
                    loss = error
                    self.is_recovering = True
                    activities[handle.name].end_work()
                    continue
                activities[handle.name].end_work(sum(report.seconds for report in answered.values()))
                for number, report in answered.items():
                    reports[number] = replace(report, actor=handle.name, node=handle.node.name)
        if loss:
            raise loss

    def _queues(self, actors: list[Placed]) -> list[list[Placed]]:
        # Islands that only wait for the pool need not take turns, and together they keep it full.
        if self._calls.is_awaited:
            return [[actor] for actor in actors]
        return self.placement.queues(actors)

    def best_members(self, count: int) -> list[Arrays]:
        """Of each island, in their order."""
        return self._gather(actor.handle.call("best_members", count) for actor in self.placement.actors)

    def shares(self) -> list[Score]:
        """Each region's part of a whole solution's score."""
        return self._gather(actor.handle.call("shares") for actor in self.placement.actors)

    def merge(self) -> Merge:
        """Seams go to the merge actor, patches back to the regions, and their pieces to the driver."""
        stage = self.stage
        merger = self.placement.merger
        assert stage and stage.cut and stage.join and merger
        if not all(actor.is_loaded for actor in self.placement.actors):
            raise RunError("the regions cannot be merged, since a lost actor has not been replaced")
        seams = self._gather(actor.handle.call("seams") for actor in self.placement.actors)
        self._send_own_parts([merger])
        activity = self.placement.activities[merger.name]
        activity.begin_work()
        try:
            merging = merger.call("merge", stage.cut.regions[0].merger(), seams)
            patches, is_discarded = self._wait([merging])[0]
        finally:
            activity.end_work()
        calls = []
        for actor in self.placement.actors:
            regions = [group[0] // stage.cut.islands for group in actor.groups]
            calls.append(actor.handle.call("apply", {region: patches[region] for region in regions}))
        return Merge(stage.join(self._gather(calls)), is_discarded)

    def _gather(self, calls: Iterable[Future]) -> list[Any]:
        """Each call answers by the numbers of its islands or regions."""
        by_number = {number: each for answer in self._wait(calls) for number, each in answer.items()}
        return [by_number[number] for number in sorted(by_number)]

    def save(self, migrants: Iterable[Migrants], write: Callable[[States], States]) -> None:
        """Fetch the travelling migrants, and have `write` store all islands. It returns their reader."""
        for each in migrants:
            if each.costs and each.members is None:
                each.members = self._backend.fetch(each.reference, self._watch)
        self._saved = write(self._states)

    def _states(self) -> Iterator[tuple[int, Arrays]]:
        calls = (
            (number, actor.handle.call("save", number))
            for actor in self.placement.actors
            for number in actor.islands
        )
        for number, future in ahead(calls, _IN_FLIGHT):
            yield number, self._wait([future])[0]

    def spread(self, migrants: Iterable[Migrants]) -> None:
        """Just after `save`, start all actors anew on the CPUs that can be had now, or on Ray."""
        for each in migrants:
            each.reference = None
        self.placement.close(busy=True)
        self._backend.leave_threads()
        self._start()

    def close(self, busy: bool) -> None:
        self.placement.close(busy)


def _count_islands(actors: list[Placed]) -> int:
    return sum(len(actor.islands) for actor in actors)


def _for_sending(migrants: Migrants) -> Migrants:
    """Only a reference, unless the migrants' sender is gone and they come from a checkpoint."""
    if migrants.reference is None:
        return migrants
    return replace(migrants, members=None)
