"""Which actors a run has, and on which of its CPUs each works."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from skerry.islands.contracts.plan import most_actors
from skerry.orchestrator.actors.activity import Activity
from skerry.orchestrator.actors.island import IslandActor
from skerry.orchestrator.actors.merge import MergeActor
from skerry.orchestrator.actors.region import RegionActor
from skerry.orchestrator.actors.stage import Stage
from skerry.orchestrator.cluster.backend import POLL_SECONDS, ActorHandle, Cpu, Node, Watch
from skerry.orchestrator.runtime.context import RunContext


@dataclass(eq=False)
class Placed:
    """An island's or region's actor."""

    number: int
    cpu: Cpu
    handle: ActorHandle
    groups: list[range] = field(default_factory=list)
    is_loaded: bool = False
    is_used: bool = False
    """It may hold islands of this run."""

    @property
    def islands(self) -> list[int]:
        return [island for group in self.groups for island in group]


class Placement:
    def __init__(
        self, context: RunContext, watch: Watch, prepare: Callable[[list[ActorHandle]], None]
    ) -> None:
        """`prepare` is given new actors once they have answered."""
        self._context = context
        self._backend = context.backend
        self._watch = watch
        self._prepare = prepare
        self._cpus: list[Cpu] = []
        self._for_calls: list[Cpu] = []
        self._kind: type[IslandActor] = IslandActor
        self._allowed = 0
        self._unprepared: list[ActorHandle] = []
        self.is_waiting_for_nodes = False
        self.actors: list[Placed] = []
        self.merger: ActorHandle | None = None
        self.activities: dict[str, Activity] = {}
        """By the actors' names, with those that have gone."""

    @property
    def threads(self) -> int:
        """For each actor. Spare CPUs serve as threads where they are on the actors' one node."""
        if self._backend.one_machine:
            return max(1, self._allowed // len(self.actors))
        if len(self.actors) == 1:
            return len(self._cpus)
        return 1

    def queues(self, actors: Sequence[Placed]) -> list[list[Placed]]:
        """For each CPU, those of `actors` that take turns on it."""
        by_cpu: dict[Cpu, list[Placed]] = {}
        for actor in actors:
            by_cpu.setdefault(actor.cpu, []).append(actor)
        return list(by_cpu.values())

    def arrange(self, stage: Stage) -> None:
        """Give each island or region an actor. Those of the phase before serve again."""
        groups = stage.groups()
        if not self._cpus:
            self._kind = RegionActor if stage.cut else IslandActor
        self._reserve(len(groups))
        count = len(groups)
        if count > most_actors(self._allowed):
            count = len(self._cpus)
            noun = "regions" if stage.cut else "islands"
            self._context.display.say_once(
                f"{len(groups)} {noun} are too many for an actor each, so {count} actor(s) share them."
            )
        if count == 1 and not self._backend.one_machine:
            self._keep_one_node()
        self._stop(self.actors[count:])
        unused = sorted(set(range(count)) - {actor.number for actor in self.actors})
        for number in unused[: count - len(self.actors)]:
            self.actors.append(self._start(number))
        self.actors.sort(key=lambda actor: actor.number)
        for place, actor in enumerate(self.actors):
            actor.groups = groups[place::count]
            actor.is_loaded = False
        if stage.cut and not self.merger:
            self.merger = self._start_merger()

    def _reserve(self, wanted: int) -> None:
        """Have up to `wanted` CPUs. Only a run without any waits."""
        while not self._cpus:
            self.is_waiting_for_nodes = not self._backend.one_machine
            self._backend.await_start(self._watch)
            self.is_waiting_for_nodes = False
            self._allowed = self._context.allowed_cpus()
            self._cpus = self._backend.reserve(min(wanted, self._allowed), self._watch)
            if self._cpus:
                return
            self._watch()
            time.sleep(10 * POLL_SECONDS)
        if (missing := min(wanted, self._allowed) - len(self._cpus)) > 0:
            self._cpus += self._backend.reserve(missing, self._watch)

    def _keep_one_node(self) -> None:
        """A lone island gets all the CPUs that this run may have on the node where it has the most."""
        node: Node = Counter(cpu.node for cpu in self._cpus).most_common(1)[0][0]
        self._stop([actor for actor in self.actors if actor.cpu.node != node], busy=True)
        self._backend.release([cpu for cpu in self._cpus if cpu.node != node])
        self._cpus = [cpu for cpu in self._cpus if cpu.node == node]
        self._cpus += self._backend.reserve(max(0, self._allowed - len(self._cpus)), self._watch, node)

    def cpus_for_calls(self, all_allowed: bool) -> list[Node | None]:
        """The node of each CPU, or None on one machine. More than the islands' are taken on demand."""
        if self._backend.one_machine:
            return [None] * self._allowed
        if all_allowed and sum(len(actor.groups) for actor in self.actors) <= len(self._cpus):
            wanted = max(0, self._context.allowed_cpus() - len(self._cpus))
            draining = self._backend.draining()
            if wanted != len(self._for_calls) or any(cpu.node.id in draining for cpu in self._for_calls):
                self._release_cpus_for_calls()
                if wanted:
                    self._for_calls = self._backend.reserve(wanted, self._watch)
        return [cpu.node for cpu in self._cpus + self._for_calls]

    def _release_cpus_for_calls(self) -> None:
        self._backend.release(self._for_calls)
        self._for_calls = []

    def _start(self, number: int) -> Placed:
        load = Counter(actor.cpu for actor in self.actors)
        cpu = min(self._cpus, key=lambda cpu: load[cpu])
        role = "region" if self._kind is RegionActor else "island"
        return Placed(number, cpu, self._start_actor(self._kind, f"{role}-{number}", cpu.node))

    def _start_merger(self) -> ActorHandle:
        return self._start_actor(MergeActor, "merge", self._cpus[0].node)

    def _start_actor(self, kind: type, role: str, node: Node) -> ActorHandle:
        handle = self._backend.start_actor(kind, role, node)
        self._unprepared.append(handle)
        self.activities[handle.name] = Activity(handle.name, handle.node.name)
        return handle

    def _stop_actors(self, handles: list[ActorHandle], busy: bool, are_lost: bool = False) -> None:
        for handle in handles:
            self.activities[handle.name].leave("lost" if are_lost else "ended")
        self._backend.stop_actors(handles, busy)

    def await_actors(self) -> None:
        """Those that have died are found by their first call."""
        if self._unprepared:
            with self._context.off_a_jobs_clock():
                alive = [handle for handle in self._unprepared if handle.has_answered]
                new = [handle for handle in self._unprepared if not handle.has_answered]
                alive += self._backend.responding(new, self._watch)
                self._unprepared = []
            self._prepare(alive)
            for handle in alive:
                self.activities[handle.name].state = "waiting"

    def replace_lost(self) -> None:
        """Start an actor for each that has died or whose node is drained, on the CPUs that can be had now."""
        handles = self._handles()
        draining = self._backend.draining()
        staying = [handle for handle in handles if handle.node.id not in draining]
        alive = self._backend.responding(staying, self._watch)
        self._stop_actors([handle for handle in handles if handle not in alive], busy=True, are_lost=True)
        lost = [actor for actor in self.actors if actor.handle not in alive]
        self.actors = [actor for actor in self.actors if actor not in lost]
        self._backend.release([cpu for cpu in self._cpus if cpu.node.id in draining])
        self._cpus = [cpu for cpu in self._cpus if cpu.node.id not in draining]
        if lost:
            self._replace(lost)
        if self.merger and self.merger not in alive:
            self.merger = self._start_merger()
        self.actors.sort(key=lambda actor: actor.number)

    def _replace(self, lost: list[Placed]) -> None:
        self._release_cpus_for_calls()
        in_use = {actor.cpu for actor in self.actors}
        wanted = len(self.actors) + len(lost)
        self._backend.release([cpu for cpu in self._cpus if cpu not in in_use])
        self._cpus = [cpu for cpu in self._cpus if cpu in in_use]
        self._allowed = min(self._allowed, self._context.allowed_cpus())
        self._reserve(wanted)
        if len(lost) == 1 and not self.actors and not self._backend.one_machine:
            self._keep_one_node()
        for old in lost:
            self.actors.append(self._start(old.number))
            self.actors[-1].groups = old.groups

    @property
    def is_drained(self) -> bool:
        """Whether any of the run's actors or CPUs is on a node that is about to go."""
        nodes = {handle.node.id for handle in self._handles()} | {cpu.node.id for cpu in self._cpus}
        return not nodes.isdisjoint(self._backend.draining())

    @property
    def has_a_silent_actor(self) -> bool:
        """No call need have failed yet: others may be waiting for what it holds on a node that is cut off."""
        return any(handle.is_given_up for handle in self._handles())

    @property
    def could_spread(self) -> bool:
        """Whether the cluster has grown while some islands wait for a CPU."""
        groups = sum(len(actor.groups) for actor in self.actors)
        return groups > len(self._cpus) and self._context.allowed_cpus() > self._allowed

    def _handles(self) -> list[ActorHandle]:
        handles = [actor.handle for actor in self.actors]
        if self.merger:
            handles.append(self.merger)
        return handles

    def _stop(self, actors: list[Placed], busy: bool = False) -> None:
        self._stop_actors([actor.handle for actor in actors], busy)
        self.actors = [actor for actor in self.actors if actor not in actors]

    def close(self, busy: bool) -> None:
        self._stop_actors(self._handles(), busy)
        self._backend.release(self._cpus)
        self._release_cpus_for_calls()
        self.actors = []
        self.merger = None
        self._cpus = []
        self._unprepared = []
