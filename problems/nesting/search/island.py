"""The default search: shorten the strip, then breed layouts on it until one has no overlap."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.islands.chance import Rng, new_rng, numpy_generator
from skerry.islands.ga_settings import refuse_ga
from skerry.islands.island import Arrays, Epoch, Island, Score, Status
from skerry.islands.plan import Plan, Request, undivided_plan
from skerry.islands.problem import Search
from skerry.islands.state import nested, part
from skerry.problems.nesting.search.job import Job
from skerry.problems.nesting.search.tuning import P
from skerry.problems.nesting.search.variation import crossed, squeezed, swapped
from skerry.problems.nesting.search.workshop import Layout, Workshop

MOVES_IN_GENERATION = 100


def shrinking_plan(request: Request) -> Plan:
    refuse_ga(request.ga, request.algorithm)
    return undivided_plan(request, population=int(P["pop"]), interval=100, stall=20)


class Member(NamedTuple):
    """A layout on the shortened strip."""

    poses: np.ndarray
    overlap: float


class ShrinkingIsland(Island):
    """A generation is a number of moves, so the separation of one child may span epochs."""

    def __init__(self, job: Job, population: int, rng: Rng) -> None:
        self._job, self._population, self._rng = job, population, rng
        self._workshop = Workshop(job, rng)
        self._best = Layout(np.zeros((0, 3)), math.inf)
        self._members: list[Member] = []
        self._target = math.inf
        self._progress: float | None = None
        self._failures = 0
        """Children that kept some overlap, since the island was made."""

    def evolve(self, epoch: Epoch) -> None:
        self._progress = epoch.progress()
        if self._best.length == math.inf:
            self._best = self._workshop.built(epoch)
            self._shorten()
        self._workshop.refresh()
        for _ in epoch.generations():
            if self._is_optimal():
                return
            if outcome := self._workshop.separate(MOVES_IN_GENERATION):
                self._judge(Member(*outcome), epoch)

    def _is_optimal(self) -> bool:
        return self._job.is_optimal(self._job.cost(self._best.length))

    def _step(self) -> float:
        """The share by which to shorten the best layout."""
        progress = self._progress
        if progress is None:
            progress = self._failures / (self._failures + 50)
        return P["first"] * 0.7**self._failures + P["step0"] * (1 - progress) ** P.get("pow", 1) + P["step1"]

    def _shorten(self) -> None:
        self._members = []
        self._target = max(self._best.length * (1 - self._step()), self._job.least_length)
        self._workshop.begin(self._child(), self._target)

    def _judge(self, child: Member, epoch: Epoch) -> None:
        self._failures += child.overlap > 0
        promising = not self._members or child.overlap < P["near"] * self._members[0].overlap
        settled = self._workshop.settled(child.poses, self._target, epoch) if promising else None
        if settled and settled.length < self._best.length - self._job.slack:
            self._best = settled
            if settled.length <= self._target * (1 + 0.5 * self._step()):
                self._shorten()
                return
        if self._best.length - self._target > 2 * self._step() * self._best.length:
            self._shorten()
            return
        self._members = sorted([*self._members, child], key=lambda member: member.overlap)[: self._population]
        self._workshop.begin(self._child(), self._target)

    def _child(self) -> np.ndarray:
        chance = numpy_generator(self._rng)
        if not self._members:
            return squeezed(*self._best, self._target, chance)
        first, second = (
            self._members[int(len(self._members) * draw ** P["bias"])].poses for draw in chance.random(2)
        )
        if first is not second and chance.random() < P["cross"]:
            return crossed(first, second, self._job.kind_of, chance.uniform(0, self._target))
        return swapped(first, self._workshop.items, chance) if chance.random() < P["swap"] else first

    def status(self) -> Status:
        cost, optimal = self._job.cost(self._best.length), self._is_optimal()
        return Status(Score(0.0, cost), cost, self._diversity(), self._workshop.moves, optimal, optimal)

    def _diversity(self) -> float:
        """The share of parts that lie elsewhere than in the leading member."""
        sizes = self._workshop.items["size"]
        shifts = [
            np.abs(member.poses - self._members[0].poses)[:, 1:].max(axis=1) for member in self._members[1:]
        ]
        return float(np.mean(np.array(shifts) > 0.25 * sizes)) if shifts else 0.0

    def best(self) -> Arrays:
        return {"poses": self._best.poses.copy()}

    def emigrants(self, count: int, choice: str) -> Arrays:
        """Only the best layout travels: the members belong to this island's length of strip."""
        rows = {
            "poses": self._best.poses,
            "length": self._best.length,
            "cost": self._job.cost(self._best.length),
        }
        return {name: np.array([row])[:count] for name, row in rows.items()}

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        taken = []
        for poses, length in zip(migrants["poses"], migrants["length"].tolist(), strict=True):
            taken.append(length < self._target * (1 - P["take"]))
            if taken[-1]:
                self._best = Layout(np.array(poses), length)
                self._shorten()
        return taken

    def save(self) -> Arrays:
        return {
            "rng": self._rng.copy(),
            "numbers": np.array([self._best.length, self._target, self._failures]),
            "best": self._best.poses.copy(),
            "poses": np.array([member.poses for member in self._members]),
            "overlaps": np.array([member.overlap for member in self._members]),
            **nested("child", self._workshop.save()),
        }

    def restore(self, state: Arrays) -> None:
        self._rng[:] = state["rng"]
        length, self._target, failures = state["numbers"].tolist()
        self._best, self._failures = Layout(state["best"], length), int(failures)
        self._members = list(map(Member, state["poses"], state["overlaps"].tolist()))
        self._workshop.restore(part("child", state), self._target)


@dataclass(frozen=True)
class ShrinkingSearch(Search):
    job: Job
    plan: Plan

    def island(self, number: int) -> ShrinkingIsland:
        return ShrinkingIsland(self.job, self.plan.population, new_rng(self.plan.seed, number))

    def first_solution(self) -> Arrays:
        return {"poses": self.job.stacked()[0]}
