"""Plays a recorded run on a described cluster, and says how long it would take there.

Actors are dealt to the nodes in turn, and those of one core take turns on it. The driver runs on the first
node. Each node's link carries one transfer at a time in each direction.
"""

import heapq
from collections import Counter, defaultdict
from dataclasses import dataclass

from simulation.trace import DRIVER, MERGER, Call, Event, Fetch, NewActor, Step, Threads, Wait, Work
from skerry.islands.contracts.plan import most_actors
from skerry.islands.support.spreading import MOST_THREADS
from skerry.orchestrator.checkpoints.timing import usual_interval

_CAUSES = {
    "evolve": "search",
    "clear": "start-up",
    "run": "start-up",
    "work": "lent actors",
    "merge": "merge actor",
}


@dataclass(frozen=True)
class RayCosts:
    """In seconds."""

    start: float = 0.0
    stop: float = 0.0
    reserve: float = 0.0
    """The driver's wait for each CPU."""
    create: float = 0.0
    """The driver's work for each actor."""
    process: float = 0.0
    """An actor's own, until it can answer."""
    kernels: float = 0.0
    """An actor's own, for loading the compiled kernels."""
    submit: float = 0.0
    """The driver's work for each call."""
    latency: float = 0.0
    """There and back."""
    byte: float = 0.0
    """Of copying into the object store."""


@dataclass(frozen=True)
class Cluster:
    cores: int
    cores_per_node: int = 8
    bits_per_second: float = 10e9
    most_threads: int = MOST_THREADS
    """Of the driver and of the merge actor, which work while the other cores of their node wait."""

    @property
    def nodes(self) -> int:
        return -(-self.cores // self.cores_per_node)

    @property
    def first_node(self) -> range:
        """Its cores."""
        return range(0, self.cores, self.nodes)

    @property
    def threads(self) -> int:
        return min(self.cores, self.cores_per_node, self.most_threads)

    def on_threads(self, tasks: list[float]) -> float:
        """The seconds of a pass in which each task goes to the first thread that is free."""
        ends = [0.0] * self.threads
        for seconds in tasks:
            heapq.heapreplace(ends, ends[0] + seconds)
        return max(ends)


class Replay:
    def __init__(self, events: list[Event], cluster: Cluster, costs: RayCosts) -> None:
        self._cluster = cluster
        self._costs = costs
        self.seconds = 0.0
        self.spent: Counter[str] = Counter()
        """The driver's time, by what it did or waited for."""
        actors = len({event.actor for event in events if isinstance(event, NewActor)} - {MERGER})
        self._processes = actors if actors <= most_actors(cluster.cores) else cluster.cores
        self._process_of: dict[str, int] = {}
        self._warm: set[int] = set()
        self._free: dict[tuple[str, int], float] = defaultdict(float)
        """When each core, and each node's link in and out, is next free."""
        self._running: dict[int, tuple[float, Call]] = {}
        self._arrivals: dict[tuple[int, int], float] = {}
        """When each common object reaches each node."""
        self._ready = 0.0
        self._checkpoint_due = float("inf")
        self._checkpoint_began = None
        self._play(events)

    def _play(self, events: list[Event]) -> None:
        is_skipping = False
        for event in events:
            if event == Step("checkpoint due") and self.seconds < self._checkpoint_due:
                is_skipping = True
            elif is_skipping:
                is_skipping = event != Step("checkpoint done")
            else:
                self._apply(event)

    def _apply(self, event: Event) -> None:
        match event:
            case Work(seconds):
                self._work(seconds, 1)
            case Threads(tasks):
                self._work(self._cluster.on_threads(tasks), min(len(tasks), self._cluster.threads))
            case Step(name):
                self._step(name)
            case NewActor(actor):
                self._start(actor)
            case Call():
                self._call(event)
            case Wait(calls):
                self._wait(calls)
            case Fetch(owner, size):
                self._pass_until(self._transfer(owner, DRIVER, size, self.seconds), "calls")

    def _work(self, seconds: float, threads: int) -> None:
        """The driver takes idle cores of its node first. An actor whose core it takes has to wait."""
        cores = [("core", core) for core in self._cluster.first_node]
        for core in sorted(cores, key=self._free.__getitem__)[:threads]:
            if self._free[core] > self.seconds:
                self._free[core] += seconds
                self._put_off_calls(core[1], seconds)
        self._pass_until(self.seconds + seconds, "driver")

    def _put_off_calls(self, core: int, seconds: float) -> None:
        for number, (done, call) in self._running.items():
            if done > self.seconds and self._core(call.actor) == core:
                self._running[number] = done + seconds, call

    def _pass_until(self, moment: float, cause: str) -> None:
        if moment > self.seconds:
            self.spent[cause if self._checkpoint_began is None else "checkpoints"] += moment - self.seconds
            self.seconds = moment

    def _step(self, name: str) -> None:
        match name:
            case "start":
                self._ready, self._checkpoint_due = (
                    self.seconds + self._costs.start,
                    self.seconds + usual_interval(0.0),
                )
            case "await":
                self._pass_until(self._ready, "start-up")
            case "reserve":
                self._pass_until(self.seconds + self._costs.reserve * self._cluster.cores, "start-up")
            case "checkpoint due" | "checkpoint forced":
                self._checkpoint_began = self.seconds
            case "checkpoint done":
                self._checkpoint_due = self.seconds + usual_interval(self.seconds - self._checkpoint_began)
                self._checkpoint_began = None
            case "end":
                self._pass_until(self.seconds + self._costs.stop, "start-up")

    def _core(self, actor: str) -> int:
        if actor == DRIVER:
            return 0
        if actor == MERGER:
            # The crew is made of the first actors, so this core is the likeliest to be idle.
            return self._cluster.first_node[-1]
        return self._process_of[actor] % self._cluster.cores

    def _occupy(self, actor: str, earliest: float, seconds: float) -> float:
        core = "core", self._core(actor)
        self._free[core] = max(self._free[core], earliest) + seconds
        return self._free[core]

    def _start(self, actor: str) -> None:
        """One that a round has left out is kept for the next."""
        if actor in self._process_of:
            return
        process = -1 if actor == MERGER else len(self._process_of.keys() - {MERGER}) % self._processes
        is_new = process not in self._process_of.values()
        self._process_of[actor] = process
        if is_new:
            self._pass_until(self.seconds + self._costs.create, "start-up")
            self._occupy(actor, self.seconds, self._costs.process)

    def _transfer(self, sender: str, receiver: str, size: int, earliest: float) -> float:
        """Returns when it has arrived."""
        source, target = (self._core(actor) % self._cluster.nodes for actor in (sender, receiver))
        if source != target:
            links = ("out", source), ("in", target)
            earliest = max(earliest, *(self._free[link] for link in links))
            earliest += 8 * size / self._cluster.bits_per_second
            self._free.update(dict.fromkeys(links, earliest))
        return earliest + self._costs.latency / 2

    def _call(self, call: Call) -> None:
        costs = self._costs
        ((_, sent), *fetched) = call.inputs
        self._pass_until(self.seconds + costs.submit + costs.byte * sent, "calls")
        moment = self._transfer(DRIVER, call.actor, sent, self.seconds)
        for number, size in call.common:
            place = number, self._core(call.actor) % self._cluster.nodes
            if place not in self._arrivals:
                self._arrivals[place] = self._transfer(DRIVER, call.actor, size, self.seconds)
            moment = max(moment, self._arrivals[place])
        # The actor asks for these itself, one after the other.
        fetching = sum(costs.latency + 8 * size / self._cluster.bits_per_second for _, size in fetched)
        seconds = fetching + call.seconds + costs.byte * call.result_bytes
        if call.actor == MERGER:
            seconds -= sum(sum(tasks) - self._cluster.on_threads(tasks) for tasks in call.passes)
        if call.method == "run" and self._process_of[call.actor] not in self._warm:
            self._warm.add(self._process_of[call.actor])
            seconds += costs.kernels
        self._running[call.number] = self._occupy(call.actor, moment, seconds), call

    def _wait(self, numbers: list[int]) -> None:
        for done, call in sorted(map(self._running.pop, numbers), key=lambda each: each[0]):
            cause = _CAUSES.get(call.method, "calls")
            self._pass_until(self._transfer(call.actor, DRIVER, call.result_bytes, done), cause)
