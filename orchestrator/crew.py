"""The workers that one run holds, and which of them has which island."""

import itertools
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from typing import Any

import cloudpickle

from skerry.islands.island import Arrays
from skerry.islands.plan import Plan
from skerry.orchestrator.backends.contract import Backend, Ticket, Watch, Worker
from skerry.orchestrator.host import Mail, Report, Round
from skerry.orchestrator.rehearsal import Rehearsal

# States on their way to or from a checkpoint. More would fill the driver's memory.
_IN_FLIGHT = 4


class Crew:
    def __init__(self, backend: Backend, cpus: int, islands: int, watch: Watch) -> None:
        self._backend, self._cpus, self._watch = backend, cpus, watch
        self.workers = backend.lease(min(cpus, islands), watch)
        self._homes = {number: self.workers[number % len(self.workers)] for number in range(islands)}
        self.threads = max(1, cpus // islands) if backend.one_machine else 1

    def _wait(self, tickets: Iterable[Ticket]) -> list[Any]:
        return self._backend.wait(list(tickets), self._watch)

    def node_of(self, island: int) -> str:
        return self._homes[island].node

    @property
    def islands_per_worker(self) -> int:
        return max(Counter(self._homes.values()).values())

    def warm_up(self, rehearsal: Rehearsal) -> float:
        """One worker on each node compiles, and the others then load. Returns the longest compilation."""
        payload, by_node = cloudpickle.dumps(rehearsal), {worker.node: worker for worker in self.workers}
        seconds = max(self._wait(worker.call("warm_up", payload) for worker in by_node.values()))
        self._wait(
            worker.call("warm_up", payload) for worker in self.workers if worker not in by_node.values()
        )
        return seconds

    def prepare(self, shared_search: Any) -> None:
        self._wait(worker.call("prepare", shared_search) for worker in self.workers)

    def evolve(self, work: Round, mail: dict[int, Mail]) -> dict[int, Report]:
        by_worker: dict[Worker, dict[int, Mail]] = {}
        for number, post in mail.items():
            by_worker.setdefault(self._homes[number], {})[number] = post
        answers = self._wait(worker.call("evolve", work, share) for worker, share in by_worker.items())
        return dict(sorted(entry for reports in answers for entry in reports.items()))

    def states(self) -> Iterator[tuple[int, Arrays]]:
        calls = ((number, worker.call("save", number)) for number, worker in self._homes.items())
        ahead = deque(itertools.islice(calls, _IN_FLIGHT))
        while ahead:
            number, ticket = ahead.popleft()
            ahead.extend(itertools.islice(calls, 1))
            yield number, self._wait([ticket])[0]

    def restore(self, states: Iterable[tuple[int, Arrays]], is_global: bool) -> None:
        sent: deque[Ticket] = deque()
        for number, state in states:
            sent.append(self._homes[number].call("restore", number, state, is_global))
            if len(sent) > _IN_FLIGHT:
                self._wait([sent.popleft()])
        self._wait(sent)

    def merge(self, plan: Plan) -> None:
        """Pool each region's islands, and integrate the regions up their tree into the global GA.

        A merge starts when its two parts are ready. Calls are made level by level, so that no worker waits
        for a part that lies behind it in a queue.
        """
        populations = {}
        for region in range(plan.regions):
            numbers = range(region * plan.islands, (region + 1) * plan.islands)
            parts = [self._homes[number].call("hand_over", number) for number in numbers]
            populations[region, region + 1] = self._homes[numbers[0]].call("pool", *parts)
        for (low, high), worker in zip(_merge_order(plan.regions), itertools.cycle(self.workers)):
            middle = (low + high) // 2
            halves = populations.pop((low, middle)), populations.pop((middle, high))
            populations[low, high] = worker.call("merge", *halves, low, high)
        self._wait([self._roomiest().call("unite", populations.pop((0, plan.regions)))])
        self.gather()

    def _roomiest(self) -> Worker:
        sizes = Counter(worker.node for worker in self.workers)
        return max(self.workers, key=lambda worker: sizes[worker.node])

    def gather(self) -> None:
        """Keep one island, with all the CPUs of its node that this run may have."""
        leader = self._roomiest()
        self._homes, self.threads = {0: leader}, self._cpus
        if not self._backend.one_machine:
            elsewhere = [worker for worker in self.workers if worker.node != leader.node]
            self._backend.release(elsewhere, busy=True)
            self.workers = [worker for worker in self.workers if worker not in elsewhere]
            self.workers += self._backend.lease(self._cpus - len(self.workers), self._watch, leader.node)
            self.threads = len(self.workers)

    def disband(self, busy: bool) -> None:
        self._backend.release(self.workers, busy)


def _merge_order(regions: int) -> list[tuple[int, int]]:
    """The spans of the merges, deepest first."""
    spans = [(0, regions)]
    for low, high in spans:
        if high - low > 1:
            spans += [(low, (low + high) // 2), ((low + high) // 2, high)]
    return [(low, high) for low, high in reversed(spans) if high - low > 1]
