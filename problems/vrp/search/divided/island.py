"""The island of one region, which anneals one solution for the length of a round."""

from dataclasses import dataclass

from skerry.islands.contracts.island import Arrays, Epoch, Island, Score, Status
from skerry.islands.support.rng import Rng
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.vrp.search.annealer import Annealer, AnnealerState
from skerry.problems.vrp.search.building import prepared
from skerry.problems.vrp.search.crossover import best_of_both, broken_pairs
from skerry.problems.vrp.search.divided.subproblem import RoundSchedule
from skerry.problems.vrp.search.encoding import Tour, score_of
from skerry.problems.vrp.search.members import Member, stacked, unstacked
from skerry.problems.vrp.search.model import Model
from skerry.problems.vrp.search.sizing import EPOCHS_IN_A_ROUND
from skerry.problems.vrp.search.tuning import FleetTuning


@dataclass(frozen=True)
class RegionState:
    annealer: AnnealerState
    is_done: bool


class RegionIsland(Island):
    def __init__(self, model: Model, start: Tour, schedule: RoundSchedule, interval: int, rng: Rng) -> None:
        tuning = FleetTuning.of(schedule.tuning)
        self.model = prepared(model, tuning.recreate.neighbours)
        self.annealer = Annealer(self.model, rng, start, tuning)
        self._schedule = schedule
        self._length = EPOCHS_IN_A_ROUND * interval * self.annealer.batches * self.annealer.batch
        """Of the round without a time limit, in iterations."""
        self._is_done = False

    def evolve(self, epoch: Epoch) -> None:
        annealer = self.annealer
        low, high = self._schedule.shares
        for _ in epoch.generations():
            for _ in range(annealer.batches):
                gone = epoch.progress()
                if gone is None:
                    gone = min(annealer.iterations / self._length, 1.0)
                annealer.run_batch(self._schedule.cooling, low + gone * (high - low))
                if epoch.expired():
                    break
        annealer.pause()
        self._is_done = epoch.progress() is None and annealer.iterations >= self._length

    def handed_on(self) -> Member:
        """While it is still warm, the next round goes on from the current solution and not from the best."""
        annealer = self.annealer
        is_cold = self._schedule.shares[1] >= 1
        if is_cold or annealer.best_score.violation < annealer.score.violation:
            return Member(annealer.best_score, annealer.best)
        return Member(annealer.score, annealer.current)

    def handed_on_score(self) -> Score:
        return self.handed_on().score

    def status(self) -> Status:
        annealer = self.annealer
        diversity = broken_pairs(annealer.best, annealer.current)
        return Status(annealer.best_score, annealer.score.cost, diversity, annealer.iterations, self._is_done)

    def best(self) -> Arrays:
        return self.annealer.best.arrays()

    def emigrants(self, count: int, choice: str) -> Arrays:
        return stacked([Member(self.annealer.score, self.annealer.current)][:count])

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        """From another island of the same region, whose better parts replace this one's."""
        taken = []
        for member in unstacked(migrants):
            own = self.annealer.score
            tour = best_of_both(self.model, self.annealer.current, member.tour)
            taken.append(score_of(self.model, tour) < own._replace(cost=own.cost * (1 - 1e-9)))
            self.annealer.move_to(tour)
        return taken

    def save(self) -> Arrays:
        return packed(RegionState(self.annealer.state(), self._is_done))

    def restore(self, state: Arrays) -> None:
        saved = unpacked(RegionState, state)
        self._is_done = saved.is_done
        self.annealer.restore(saved.annealer)
