"""An island of whole solutions: a memetic GA in which every member is annealed."""

import math
from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Island, Score, Scored, Status
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Search
from skerry.islands.support.rng import Rng, below, new_rng, numpy_generator
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.vrp.search.annealer import Annealer, AnnealerState, Cooling
from skerry.problems.vrp.search.building import prepared
from skerry.problems.vrp.search.construction import first_tour
from skerry.problems.vrp.search.crossover import best_of_both, broken_pairs, exchange_routes
from skerry.problems.vrp.search.encoding import Tour, score_of
from skerry.problems.vrp.search.members import Member, stacked, unstacked
from skerry.problems.vrp.search.methods import Memetic
from skerry.problems.vrp.search.model import Model
from skerry.problems.vrp.search.sizing import cooling_for, effort_of
from skerry.problems.vrp.search.tuning import FleetTuning

_TINY = 10
_TINY_PATIENCE = 12
"""An instance of this many stops has converged after so many members without a gain."""
_TIME_TO_FINISH = 0.995


@dataclass
class Offspring:
    """The annealing of one new member, which may span many epochs."""

    number: int = 0
    first_iteration: int = 0
    first_share: float = 0.0
    """Of the run's time."""
    last_gain: int = 0
    """The number of the last member that gave a new best."""


@dataclass(frozen=True)
class FleetState:
    offspring: Offspring
    members: Arrays
    annealer: AnnealerState


class FleetIsland(Island):
    def __init__(self, model: Model, start: Tour, is_given: bool, plan: Plan, rng: Rng) -> None:
        """`is_given` says that the start is the user's plan, which deserves a gentler annealing."""
        self.model = model
        self.start = start
        self.is_given = is_given
        self.plan = plan
        self.rng = rng
        self.tuning = FleetTuning.of(plan.tuning)
        self.annealer = Annealer(model, rng, start, self.tuning)
        self.offspring = Offspring()
        self.members: list[Member] = []
        """The best first."""

    def evolve(self, epoch: Epoch) -> None:
        for _ in epoch.generations():
            for _ in range(self.annealer.batches):
                self._work(epoch.progress())
                if epoch.expired():
                    break
        self.annealer.pause()

    def _work(self, time_gone: float | None) -> None:
        offspring = self.offspring
        effort = effort_of(self.plan, offspring.number, time_gone is not None, self.tuning.sizing)
        share = (self.annealer.iterations - offspring.first_iteration) / (
            effort.iterations * len(self.start.stops)
        )
        if time_gone is not None:
            # A resumed run may have more time, and so be less far on than it was.
            offspring.first_share = min(offspring.first_share, time_gone)
            allowed = min(effort.time_share, _TIME_TO_FINISH - offspring.first_share)
            if allowed > 0:
                share = max(share, (time_gone - offspring.first_share) / allowed)
            else:
                share = max(share, 0.999)
        self.annealer.run_batch(self.cooling(effort.expected_iterations), share)
        if share >= 1:
            self._finish_offspring()
            self.offspring = Offspring(
                offspring.number + 1, self.annealer.iterations, time_gone or 0.0, offspring.last_gain
            )
            self.annealer.restart(self._next_start())

    def cooling(self, iterations_per_stop: float) -> Cooling:
        cooling = self.tuning.cooling
        heat = 1.0
        if self.offspring.number >= self.plan.population:
            heat = cooling.child_heat
        elif self.is_given and not self.offspring.number:
            heat = cooling.given_plan_heat
        temperatures = cooling_for(self.model, self.start, iterations_per_stop, heat, cooling)
        assert isinstance(self.plan.method, Memetic)
        return temperatures._replace(elastic_until=self.tuning.elastic.until * self.plan.method.is_elastic)

    def _finish_offspring(self) -> None:
        before = Score(math.inf, math.inf)
        if self.members:
            before = self.members[0].score
        self._admit(self.annealer.best.copy(), "worst")
        if self.members[0].score < before._replace(cost=before.cost * (1 - 1e-9)):
            self.offspring.last_gain = self.offspring.number

    def _next_start(self) -> Tour:
        if self.offspring.number < self.plan.population:
            return self.start
        size = len(self.members)
        first = min(below(self.rng, size), below(self.rng, size))
        second = (first + 1 + below(self.rng, size - 1)) % size
        return exchange_routes(
            self.rng, self.model, self.members[first].tour, self.members[second].tour, self.tuning
        )

    def _admit(self, tour: Tour, replacement: str) -> bool:
        """The newcomer first takes whatever parts of the members are better than its own."""
        for member in self.members:
            improved = best_of_both(self.model, tour, member.tour)
            if score_of(self.model, improved) < member.score:
                tour = improved
        new = Member(score_of(self.model, tour), tour)
        distances = [broken_pairs(tour, member.tour) for member in self.members]
        alike = self.tuning.crossover.duplicate_distance
        rivals = [place for place, distance in enumerate(distances) if distance <= alike]
        if not rivals and len(self.members) >= self.plan.population:
            last = len(self.members) - 1
            choices = {
                "worst": last,
                "similar": int(np.argmin(distances)),
                "random": last - below(self.rng, last),
            }
            rivals = [choices[replacement]]
        if any(self.members[place].score <= new.score for place in rivals):
            return False
        kept = [member for place, member in enumerate(self.members) if place not in rivals]
        self.members = sorted([*kept, new], key=lambda member: member.score)
        return True

    def _best(self) -> Member:
        return min(
            [*self.members[:1], Member(self.annealer.best_score, self.annealer.best)],
            key=lambda member: member.score,
        )

    def status(self) -> Status:
        best = self._best()
        others = [*self.members, Member(self.annealer.score, self.annealer.current)]
        return Status(
            best=best.score,
            mean=float(np.mean([member.score.cost for member in others])),
            diversity=float(np.mean([broken_pairs(best.tour, member.tour) for member in others])),
            evaluations=self.annealer.iterations,
            converged=len(self.start.stops) <= _TINY
            and self.offspring.number - self.offspring.last_gain > _TINY_PATIENCE,
        )

    def best(self) -> Arrays:
        return self._best().tour.arrays()

    def last_members(self) -> list[Scored]:
        return [Scored(member.score, member.tour.arrays()) for member in self.members or [self._best()]]

    def displace(self, rank: int, migrant: Arrays) -> None:
        (self.members[rank],) = unstacked(migrant)
        self.members.sort(key=lambda member: member.score)

    def emigrants(self, count: int, choice: str) -> Arrays:
        size = len(self.members)
        order = range(size) if choice == "best" else numpy_generator(self.rng).permutation(size).tolist()
        return stacked([self.members[place] for place in order[:count]])

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        return [self._admit(member.tour, replacement) for member in unstacked(migrants)]

    def save(self) -> Arrays:
        return packed(FleetState(self.offspring, stacked(self.members), self.annealer.state()))

    def restore(self, state: Arrays) -> None:
        saved = unpacked(FleetState, state)
        self.offspring = saved.offspring
        self.members = unstacked(saved.members)
        self.annealer.restore(saved.annealer)


class WholeSearch(Search):
    def __init__(self, model: Model, initial: Tour | None, plan: Plan) -> None:
        self.model = model
        self.plan = plan
        self.is_given = initial is not None
        self.tuning = FleetTuning.of(plan.tuning)
        self.start = first_tour(model, initial, plan.seed, self.tuning)

    def first_solution(self) -> Arrays:
        return self.start.arrays()

    def island(self, number: int) -> Island:
        rng = new_rng(self.plan.seed, number)
        model = prepared(self.model, self.tuning.recreate.neighbours)
        return FleetIsland(model, self.start.copy(), self.is_given, self.plan, rng)
