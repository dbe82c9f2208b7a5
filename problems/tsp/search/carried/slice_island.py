"""The island of one slice. It goes on cooling the population, whose members keep their places."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Island, Score, Status
from skerry.islands.support.rng import numpy_generator
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.tsp.search.carried.slicing import FIRST, MEMBER, Slice
from skerry.problems.tsp.search.carried.stretch import Stretch
from skerry.problems.tsp.search.eax.population import Population
from skerry.problems.tsp.search.neighbours import numbered_by_place, with_candidates
from skerry.problems.tsp.search.tuning import Carrying, EaxTuning


@dataclass(frozen=True)
class Team:
    """The members that an island improves and hands on. Other islands may have the same slice."""

    number: int
    members: np.ndarray
    slices: int


@dataclass(frozen=True)
class SliceState:
    orders: np.ndarray
    lengths: np.ndarray
    best: float
    rng: np.ndarray
    generation: int
    evaluations: int
    point: float
    told: np.ndarray
    """The lengths that the other teams last heard of."""
    told_at: float


class SliceIsland(Island):
    """Its costs are those of whole tours, with only its own changes."""

    def __init__(self, part: Slice, lengths: np.ndarray, stretch: Stretch, team: Team, number: int) -> None:
        graph, self.rows = numbered_by_place(part.graph)
        self.nodes = np.argsort(self.rows).astype(np.int32)
        self.graph = with_candidates(graph)
        self._tuning = EaxTuning.of(stretch.tuning)
        self._schedule = stretch.schedule
        self._rng = stretch.rng(number)
        self._team = team
        orders = self.nodes[part.orders]
        self._rim = np.zeros(len(self.rows), np.bool_)
        self._rim[orders[part.paths[:, MEMBER], part.paths[:, FIRST]]] = True
        self._rim[orders[part.paths[:, MEMBER], part.paths[:, FIRST] - 1]] = True
        self.population = self._population_of(orders)
        self._outside = lengths - self.population.lengths
        self._best = float(lengths.min())
        self._generation = 0
        self._evaluations = 0
        self._point = self._schedule.start
        self._between_letters = Carrying.of(stretch.tuning).between_teams_letters
        self._news = team.members[:0]
        self._told = self.population.lengths.copy()
        self._told_at = self._point

    def _population_of(self, orders: np.ndarray) -> Population:
        return Population(self.graph, orders, self._schedule.is_brief, self._tuning.crossing, self._rim)

    def _lengths(self) -> np.ndarray:
        return self._outside + self.population.lengths

    def _advance(self, epoch: Epoch) -> None:
        self._point = self._schedule.point(self._generation, epoch.progress() or 0.0)

    def evolve(self, epoch: Epoch) -> None:
        population = self.population
        with ThreadPoolExecutor(epoch.threads) as threads:
            for _ in epoch.generations():
                self._advance(epoch)
                if self._point >= self._schedule.end:
                    break
                self._breed(epoch, threads)
                self._generation += not epoch.expired()
                self._best = min(self._best, float(self._lengths().min()))
        self._advance(epoch)
        self._evaluations += population.tried
        population.tried = 0
        self._gather_news()

    def _gather_news(self) -> None:
        """Taking in members costs the other teams time, so they hear only every few generations."""
        team = self._team.members
        self._news = team[:0]
        is_serving = self._leaders() is not None
        if is_serving or self._point - self._told_at >= self._between_letters:
            self._news = team[self.population.lengths[team] != self._told[team]]
            self._told = self.population.lengths.copy()
            self._told_at = self._point

    def _leaders(self) -> int | None:
        return self._schedule.leaders(self._point, self.population.size, self._tuning.cooling)

    def _breed(self, epoch: Epoch, threads: ThreadPoolExecutor) -> None:
        population = self.population
        team = self._team.members
        leaders = self._leaders()
        if leaders is None:
            heat = self._schedule.temperature(self._point, self._tuning.cooling)
            population.breed(heat, self._rng, epoch, threads, team)
            return
        everyone = np.arange(population.size)
        served = self._own_share(leaders)
        donors = np.setdiff1d(everyone, served)
        if self._schedule.handed_on > 1:
            # Leaders that took from each other would leave the next round nothing to choose from.
            donors = np.setdiff1d(donors, self._by_length(everyone)[:leaders])
        chosen = numpy_generator(self._rng).permutation(donors)[: len(team)]
        population.serve(served, chosen, self._rng, epoch, threads)

    def _own_share(self, leaders: int) -> np.ndarray:
        """This team's part of so many leaders of the whole population."""
        return self._ranked()[: math.ceil(leaders * len(self._team.members) / self.population.size)]

    def _ranked(self) -> np.ndarray:
        return self._by_length(self._team.members)

    def _by_length(self, members: np.ndarray) -> np.ndarray:
        """All slices must agree on the order, so they go by the lengths at the cut."""
        if self._team.slices == 1:
            return members[np.argsort(self._lengths()[members], kind="stable")]
        return members

    def handed_on(self) -> np.ndarray:
        return self._own_share(self._schedule.handed_on)

    def status(self) -> Status:
        return Status(
            best=Score(0.0, self._best),
            mean=float(self._lengths()[self._team.members].mean()),
            diversity=self.population.diversity(),
            evaluations=self._evaluations,
            converged=self._point >= self._schedule.end,
        )

    def best(self) -> Arrays:
        return {"order": self.population.orders[self._lengths().argmin()].copy()}

    def emigrants(self, count: int, choice: str) -> Arrays:
        if choice == "best":
            return self._letter(self._ranked()[:count])
        return self._letter(numpy_generator(self._rng).permutation(self._team.members)[:count])

    def border_elites(self, neighbour: int) -> Arrays:
        """Another team of this slice gets the members that have changed."""
        return self._letter(self._news)

    def _letter(self, members: np.ndarray) -> Arrays:
        return {
            "order": self.population.orders[members],
            "member": members,
            "length": self.population.lengths[members],
            "cost": self._lengths()[members],
        }

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        """Each takes the place of its earlier self."""
        for row, member in enumerate(migrants["member"]):
            self.population.replace_donor(member, migrants["order"][row], migrants["length"][row])
        return [True] * len(migrants["member"])

    def save(self) -> Arrays:
        state = SliceState(
            orders=self.population.orders,
            lengths=self.population.lengths,
            best=self._best,
            rng=self._rng,
            generation=self._generation,
            evaluations=self._evaluations,
            point=self._point,
            told=self._told,
            told_at=self._told_at,
        )
        return packed(state)

    def restore(self, state: Arrays) -> None:
        saved = unpacked(SliceState, state)
        self.population = self._population_of(saved.orders)
        # The stored sums differ from new ones in their last digits.
        self.population.lengths[:] = saved.lengths
        self._best = saved.best
        self._rng = saved.rng
        self._generation = saved.generation
        self._evaluations = saved.evaluations
        self._point = saved.point
        self._told = saved.told
        self._told_at = saved.told_at
