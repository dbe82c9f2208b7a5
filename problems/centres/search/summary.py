"""Breeds a few centres for very many customers on a summary of those, and prices only its records in full."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Score
from skerry.islands.memetic.breeder import Breeder, Member
from skerry.islands.support.rng import Rng
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.centres.instance import Instance
from skerry.problems.centres.search.breeding import FreeBreeder
from skerry.problems.centres.search.cells import cells_of
from skerry.problems.centres.search.clusters import new_clusters, new_work, settle
from skerry.problems.centres.search.median import Customers

_LEAST_GAIN = 1e-6
_QUIET_BIRTHS = 20
"""A record that stands for so long is settled on all the customers."""
_TOLERANCE = 1e-9
_ROUNDS_PER_CLOCK_CHECK = 3
_MOST_ROUNDS = 90


@dataclass(frozen=True)
class Summary:
    instance: Instance
    """Its customers are the cells."""
    customers: Customers
    """The real ones, cell by cell, which keeps those of a centre together in memory."""
    cells: np.ndarray

    @classmethod
    def of(cls, instance: Instance, count: int) -> "Summary":
        surface = instance.surface
        vectors = surface.vectors(instance.coordinates)
        summary, cells = cells_of(Customers(vectors, instance.demand, surface.radius), count)
        order = np.argsort(cells, kind="stable")
        # Where the demand lies at fewer places than there are centres, empty cells make up the number.
        size = max(len(summary.demand), instance.count)
        coarse = replace(
            instance,
            names=(),
            coordinates=surface.coordinates(np.resize(summary.vectors, (size, 3))),
            demand=np.pad(summary.demand, (0, size - len(summary.demand))),
        )
        return cls(coarse, Customers(vectors[order], instance.demand[order], surface.radius), cells[order])


@dataclass
class Record:
    """The cheapest placement for the summary."""

    member: Member
    excess: float
    """What it costs more for the real customers."""
    age: int = 0


class SummaryBreeder(Breeder):
    """A member that is no record is taken to have the record's excess, so it can never pass for the best."""

    def __init__(self, summary: Summary) -> None:
        self._summary = summary
        self._coarse = FreeBreeder(summary.instance)
        self._record: Record | None = None

    def create(self, rng: Rng, epoch: Epoch) -> Member:
        return self._priced(self._coarse.create(rng, epoch), epoch)

    def breed(self, first: Member, second: Member, rng: Rng, epoch: Epoch) -> Member:
        return self._priced(self._coarse.breed(first, second, rng, epoch), epoch)

    def _priced(self, member: Member, epoch: Epoch) -> Member:
        record = self._record
        cost = member.score.cost
        if record is None or cost < record.member.score.cost * (1 - _LEAST_GAIN):
            priced = self._settled(member, _ROUNDS_PER_CLOCK_CHECK, epoch)
            self._record = Record(member, priced.score.cost - cost)
            return priced
        record.age += 1
        if record.age == _QUIET_BIRTHS:
            return self._settled(record.member, _MOST_ROUNDS, epoch)
        estimate = max(cost, record.member.score.cost) + record.excess
        return member._replace(score=Score(0.0, estimate * (1 + _LEAST_GAIN)))

    def _settled(self, member: Member, rounds: int, epoch: Epoch) -> Member:
        """On the real customers. Its `assignment` stays that of the cells."""
        customers = self._summary.customers
        clusters = new_clusters(member.arrays["centres"], member.arrays["assignment"][self._summary.cells])
        work = new_work(len(customers.demand), len(clusters.centres))
        for _ in range(rounds // _ROUNDS_PER_CLOCK_CHECK):
            if settle(customers, clusters, work, _ROUNDS_PER_CLOCK_CHECK, _TOLERANCE) or epoch.expired():
                break
        cost = clusters.costs.sum() + self._summary.instance.handling * customers.demand.sum()
        return Member(Score(0.0, float(cost)), member.arrays | {"centres": clusters.centres})

    def distance(self, first: Member, second: Member) -> float:
        return self._coarse.distance(first, second)

    def distances(self, member: Member, others: Sequence[Member]) -> Sequence[float]:
        return self._coarse.distances(member, others)

    def is_optimal(self, best: Member) -> bool:
        return self._coarse.is_optimal(best)

    def save(self) -> Arrays:
        return packed(self._record) if self._record else {}

    def restore(self, state: Arrays) -> None:
        self._record = unpacked(Record, state) if state else None
