"""Breeds placements of centres, with or without capacities."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from skerry.islands.contracts.island import Epoch, Score
from skerry.islands.memetic.breeder import Breeder, Member
from skerry.islands.support.rng import Rng, numpy_generator
from skerry.problems.centres.instance import Instance
from skerry.problems.centres.search.clusters import FINE_TOLERANCE, new_clusters, new_work, settle
from skerry.problems.centres.search.median import Customers
from skerry.problems.centres.search.relocation import TRIAL_TOLERANCE, Effort, relocate
from skerry.problems.centres.search.supply import Supply
from skerry.problems.common.geometry import closest, nearest

_MOST_SETTLING_ROUNDS = 400
_CUSTOMER_ROUNDS_PER_CLOCK_CHECK = 1_000_000
_SAMPLED_CUSTOMERS = 2000
_MOST_SEEDS = 20_000
_MOST_ALTERNATIONS = 30
_MOST_FAILURES = 40
_TRIALS_PER_CLOCK_CHECK = 4


class CentreBreeder(Breeder):
    """Members hold `centres`, as vectors, and their `assignment`."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._vectors = instance.surface.vectors(instance.coordinates)
        self._customers = Customers(self._vectors, instance.demand.copy(), instance.surface.radius)

    @abstractmethod
    def improve(self, centres: np.ndarray, rng: Rng, epoch: Epoch) -> Member: ...

    def create(self, rng: Rng, epoch: Epoch) -> Member:
        return self.improve(self._spread(numpy_generator(rng)), rng, epoch)

    def _spread(self, generator: np.random.Generator) -> np.ndarray:
        """Customers drawn in batches, each by what it pays to reach those drawn before."""
        instance = self._instance
        vectors = self._vectors
        demand = self._instance.demand
        if len(demand) > (size := max(_MOST_SEEDS, 4 * instance.count)):
            sample = np.argpartition(-demand / generator.exponential(size=len(demand)), size)[:size]
            vectors = vectors[np.sort(sample)]
            demand = np.ones(size)
        chosen = np.zeros(0, np.int64)
        distances = np.ones(len(vectors))
        while len(chosen) < instance.count:
            urgency = demand * distances / generator.exponential(size=len(vectors))
            urgency[chosen] = -1
            batch = np.argsort(-urgency, kind="stable")[
                : min(1 + len(chosen) // 2, instance.count - len(chosen))
            ]
            chosen = np.append(chosen, batch)
            distances = instance.surface.distances(
                vectors, vectors[chosen][nearest(vectors[chosen], vectors)]
            )
        return vectors[chosen]

    def breed(self, first: Member, second: Member, rng: Rng, epoch: Epoch) -> Member:
        """The centres nearest to a random customer come from the second parent, and one may jump."""
        generator = numpy_generator(rng)
        centres = first.arrays["centres"].copy()
        donor = second.arrays["centres"]
        pivot, target = self._vectors[generator.integers(len(self._vectors), size=2)]
        count = int(generator.integers(1, len(centres) * 2 // 3 + 2))
        centres[closest(centres, pivot, count)] = donor[closest(donor, pivot, count)]
        if generator.random() < 0.5:
            centres[generator.integers(len(centres))] = target
        return self.improve(centres, rng, epoch)

    def _member(self, centres: np.ndarray, assignment: np.ndarray, overflow: float = 0.0) -> Member:
        cost = self._instance.cost(centres, assignment)
        # Rounding keeps the last digits of a median from counting as progress.
        score = Score(overflow, float(f"{cost:.11g}"))
        return Member(score, {"centres": centres, "assignment": assignment.astype(np.int32)})

    def distance(self, first: Member, second: Member) -> float:
        return self.distances(first, [second])[0]

    def distances(self, member: Member, others: Sequence[Member]) -> Sequence[float]:
        """How far the customers' distances to their centres differ, which ignores the centres' order."""
        sample = slice(None, None, 1 + len(self._vectors) // _SAMPLED_CUSTOMERS)
        places = np.array(
            [each.arrays["centres"][each.arrays["assignment"][sample]] for each in (member, *others)]
        )
        lengths = self._instance.surface.distances(places, self._vectors[sample])
        sums = np.maximum((lengths[1:] + lengths[0]).sum(axis=1), 1e-300)
        return (np.abs(lengths[1:] - lengths[0]).sum(axis=1) / sums).tolist()

    def is_optimal(self, best: Member) -> bool:
        handling = self._instance.handling * self._instance.demand.sum()
        return best.score <= Score(0.0, handling * (1 + 1e-10))


class FreeBreeder(CentreBreeder):
    def improve(self, centres: np.ndarray, rng: Rng, epoch: Epoch) -> Member:
        assignment = nearest(centres, self._vectors)
        clusters = new_clusters(centres, assignment)
        trial = new_clusters(centres, assignment)
        work = new_work(len(assignment), len(centres))
        rounds = min(1 + _CUSTOMER_ROUNDS_PER_CLOCK_CHECK // len(assignment), 20)

        def settle_all(tolerance: float) -> None:
            work.moved[:] = work.unsettled[:] = True
            for _ in range(_MOST_SETTLING_ROUNDS // rounds):
                if settle(self._customers, clusters, work, rounds, tolerance) or epoch.expired():
                    return

        settle_all(TRIAL_TOLERANCE)
        failures = 0
        patience = min(8 + len(centres) // 4, _MOST_FAILURES)
        while len(centres) > 1 and failures < patience and not epoch.expired():
            kept = relocate(self._customers, clusters, trial, work, rng, Effort(_TRIALS_PER_CLOCK_CHECK))
            failures = 0 if kept else failures + _TRIALS_PER_CLOCK_CHECK
        settle_all(FINE_TOLERANCE)
        return self._member(clusters.centres, nearest(clusters.centres, self._vectors))


class CapacitatedBreeder(CentreBreeder):
    """Alternates between single-source supply within the capacities and the medians of its groups."""

    def improve(self, centres: np.ndarray, rng: Rng, epoch: Epoch) -> Member:
        best = self._alternate(centres, rng)
        for _ in range(_MOST_ALTERNATIONS):
            if epoch.expired():
                break
            member = self._alternate(best.arrays["centres"], rng)
            if member.score >= best.score:
                break
            best = member
        return best

    def _alternate(self, centres: np.ndarray, rng: Rng) -> Member:
        unassigned = np.zeros(0, np.int32)
        found = Supply(self._customers, centres, unassigned, self._instance.capacity).alternated(rng)
        return self._member(found.centres, found.assignment, found.score().violation)
