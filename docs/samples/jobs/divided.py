"""The divided search. A region is a crew: some of the workers, with the jobs that they have."""

from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Score, Scored
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.regions import Cut, DividedSearch, Joined, Merged, Region
from skerry.islands.memetic.island import MemeticIsland, MemeticSettings
from skerry.islands.support.rng import new_rng, numpy_generator

from .search import JobBreeder

ROUNDS = 20
ROUND_SECONDS = 1.0
# A round ends when every crew has bred this many children without a gain.
PATIENCE = 40


@dataclass(frozen=True)
class Crew(Region, name="jobs.crew"):
    workers: np.ndarray
    jobs: np.ndarray
    hours: np.ndarray
    start: np.ndarray
    """Each job's worker, as a place in `workers`."""
    population: int
    seed: int
    round: int

    def breeder(self):
        return JobBreeder(self.hours, len(self.workers))

    def first_member(self):
        return self.breeder().scored(self.start)

    def island(self, number):
        rng = new_rng(self.seed, self.round, number)
        settings = MemeticSettings(self.population, converged_after=PATIENCE)
        island = MemeticIsland(self.breeder(), rng, settings)
        island.admit(self.first_member())
        return island

    def seam(self, island):
        """Offers the busiest worker's shortest job, and the time of the least busy worker."""
        worker_of = island.best()["worker_of"]
        loads = self.breeder().loads(worker_of)
        job = np.lexsort((self.hours, -loads[worker_of]))[0]
        return {
            "job": self.jobs[job],
            "hours": self.hours[job],
            "load_without_job": loads[worker_of[job]] - self.hours[job],
            "idle_worker": self.workers[loads.argmin()],
            "idle_load": loads.min(),
        }

    @staticmethod
    def merge(seams):
        """Moves one job between any two crews, if that evens the loads."""
        giver = max(seams, key=lambda seam: seam["load_without_job"])
        taker = min(seams, key=lambda seam: seam["idle_load"])
        move = {}
        if taker["idle_load"] < giver["load_without_job"]:
            move = {"job": giver["job"], "worker": taker["idle_worker"]}
        return Merged([move for _ in seams])

    def apply(self, island, patch):
        worker_of = self.workers[island.best()["worker_of"]]
        if patch:
            worker_of[self.jobs == patch["job"]] = patch["worker"]
        return {"jobs": self.jobs, "worker_of": worker_of}


@dataclass(frozen=True)
class CrewSearch(DividedSearch):
    breeder: JobBreeder
    plan: Plan

    def cut(self, whole, round):
        if round.number == ROUNDS:
            return None
        dealt = np.arange(len(self.breeder.hours)) % self.breeder.workers
        worker_of = whole.get("worker_of", dealt)
        random = numpy_generator(new_rng(self.plan.seed, round.number))
        groups = np.array_split(random.permutation(self.breeder.workers), self.plan.regions)
        crews = [self._crew(np.sort(workers), worker_of, round.number) for workers in groups]
        crews = [crew for crew in crews if len(crew.jobs)]
        cost = self.breeder.scored(worker_of).score.cost
        rests = [Score(0.0, cost - crew.first_member().score.cost) for crew in crews]
        return Cut(crews, self.plan.islands, round.time_share(ROUND_SECONDS), rests=rests)

    def _crew(self, workers, worker_of, round):
        jobs = np.flatnonzero(np.isin(worker_of, workers))
        start = np.searchsorted(workers, worker_of[jobs])
        hours = self.breeder.hours[jobs]
        return Crew(workers, jobs, hours, start, self.plan.population, self.plan.seed, round)

    def join(self, whole, pieces):
        worker_of = np.empty(len(self.breeder.hours), int)
        for piece in pieces:
            worker_of[piece["jobs"]] = piece["worker_of"]
        member = self.breeder.scored(worker_of)
        return Joined(Scored(member.score, member.arrays), member.arrays)
