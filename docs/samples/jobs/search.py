"""Islands of whole solutions."""

from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Score
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Search
from skerry.islands.memetic.island import Breeder, Member, MemeticIsland, MemeticSettings
from skerry.islands.support.rng import new_rng, numpy_generator


@dataclass(frozen=True)
class JobBreeder(Breeder):
    hours: np.ndarray
    workers: int

    def create(self, rng, epoch):
        return self.scored(numpy_generator(rng).integers(self.workers, size=len(self.hours)))

    def breed(self, first, second, rng, epoch):
        """Takes each job's worker from either parent, and then moves a job or swaps two."""
        random = numpy_generator(rng)
        count = len(self.hours)
        child = np.where(random.random(count) < 0.5, first.arrays["worker_of"], second.arrays["worker_of"])
        job, other = random.integers(count, size=2)
        if child[job] == child[other]:
            child[job] = self.loads(child).argmin()
        else:
            child[[job, other]] = child[[other, job]]
        return self.scored(child)

    def distance(self, first, second):
        return float(np.mean(first.arrays["worker_of"] != second.arrays["worker_of"]))

    def loads(self, worker_of):
        return np.bincount(worker_of, self.hours, self.workers)

    def scored(self, worker_of):
        return Member(Score(0.0, np.square(self.loads(worker_of)).sum()), {"worker_of": worker_of})


@dataclass(frozen=True)
class JobSearch(Search):
    breeder: JobBreeder
    plan: Plan

    def island(self, number):
        rng = new_rng(self.plan.seed, number)
        return MemeticIsland(self.breeder, rng, MemeticSettings(self.plan.population))
