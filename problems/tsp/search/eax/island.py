"""An island that evolves the tours of a region or of a whole instance by EAX."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Island, Score, Scored, Status
from skerry.islands.support.rng import Rng, numpy_generator
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.tsp.search.eax.founding import Founding
from skerry.problems.tsp.search.eax.population import Population
from skerry.problems.tsp.search.eax.schedule import Schedule
from skerry.problems.tsp.search.graph import DIRECTED, Graph, tour_length
from skerry.problems.tsp.search.initial_tours import polished
from skerry.problems.tsp.search.tuning import EaxTuning

_FEWEST_MEMBERS = 2
_COMBINING_GENERATIONS = 6
_USUAL = EaxTuning()


@dataclass(frozen=True)
class EaxState:
    orders: np.ndarray
    lengths: np.ndarray
    best: np.ndarray
    rng: np.ndarray
    generation: int
    evaluations: int
    is_filled: bool
    start: float
    """Of its stretch of the cooling."""
    point: float
    filled_at: float
    """The share of the time that the initial population took."""
    refines: bool | None = None


class EaxIsland(Island):
    def __init__(
        self,
        graph: Graph,
        size: int,
        schedule: Schedule,
        rng: Rng,
        given: np.ndarray | None = None,
        tuning: EaxTuning = _USUAL,
    ) -> None:
        """`given` rows become members; with fewer than `size` of them, the rest are built."""
        self.graph = graph
        self._tuning = tuning
        self._size = size
        self._schedule = schedule
        self._rng = rng
        self._initial = [] if given is None else list(given)
        self._population: Population | None = None
        self._best = np.empty(0, np.int32)
        self._best_length = np.inf
        self._generation = 0
        self._evaluations = 0
        self._point = schedule.start
        self._paced_at = schedule.start
        self._filled_at = 0.0
        self._founding = Founding(graph, tuning.first_tours)

    def evolve(self, epoch: Epoch) -> None:
        if self._point >= 1 and (epoch.progress() or 0) < 0.5:
            self._start_again()
        with ThreadPoolExecutor(epoch.threads) as threads:
            if self._population is None:
                self._fill(epoch, threads)
            if self._population is None:
                return
            self._keep_pace(epoch)
            population = self._population
            for _ in epoch.generations():
                self._advance(epoch)
                if self._finished():
                    return
                self._breed(population, epoch, threads)
                self._generation += not epoch.expired()
                self._update_best(population)
        self._advance(epoch)

    def _breed(self, population: Population, epoch: Epoch, threads: ThreadPoolExecutor) -> None:
        leaders = self._schedule.leaders(self._point, population.size, self._tuning.cooling)
        if leaders is None:
            population.breed(self._temperature(), self._rng, epoch, threads)
        else:
            ranked = np.argsort(population.lengths, kind="stable")
            population.serve(ranked[:leaders], ranked[leaders:], self._rng, epoch, threads)

    @property
    def cooling(self) -> float:
        """From 0 to 1."""
        return self._point

    def combine_best_with(self, other: np.ndarray) -> None:
        """Let the best tour and another take from each other whatever shortens them."""
        pair = Population(self.graph, [self._best, other], tuning=self._tuning.crossing)
        with ThreadPoolExecutor(1) as threads:
            for _ in range(_COMBINING_GENERATIONS):
                pair.breed(0.0, self._rng, Epoch(0, None), threads)
        self._update_best(pair)

    def _population_of(self, orders: np.ndarray | list[np.ndarray]) -> Population:
        return Population(self.graph, orders, self._schedule.is_brief, self._tuning.crossing)

    def _temperature(self) -> float:
        return self._schedule.temperature(self._point, self._tuning.cooling)

    def _finished(self) -> bool:
        return self._point >= self._schedule.end

    def _advance(self, epoch: Epoch) -> None:
        assert self._population is not None
        share = ((epoch.progress() or 0) - self._filled_at) / max(1 - self._filled_at, 1e-9)
        self._point = self._schedule.point(self._generation, share)
        if self._population.diversity() == 0:
            self._point = self._schedule.end

    def _keep_pace(self, epoch: Epoch) -> None:
        """A population too large to converge in the time that is left loses its longest tours."""
        population = self._population
        assert population is not None
        cooling = self._tuning.cooling
        if epoch.progress() is None or self._point < self._paced_at + cooling.pace_checks or self._finished():
            return
        affordable = self._schedule.affordable(population.crossings / (self._point - self._paced_at), cooling)
        self._paced_at = self._point
        population.crossings = 0
        if affordable < population.size:
            kept = self.orders()[:affordable]
            self._population = None
            del population
            self._population = self._population_of(kept)

    def _start_again(self) -> None:
        """A finished search was given more budget: its best tour joins a new population."""
        self._initial = [self._best]
        self._population = None
        self._schedule = Schedule(0.0, 1.0, self._schedule.generations)
        self._generation = 0
        self._point = 0.0
        self._paced_at = 0.0

    def _needs_members(self, epoch: Epoch) -> bool:
        """On a machine slower than planned, the search goes on with fewer."""
        if (epoch.progress() or 0) > self._schedule.filling:
            return len(self._initial) < _FEWEST_MEMBERS
        return len(self._initial) < self._size

    def _fill(self, epoch: Epoch, threads: ThreadPoolExecutor) -> None:
        if len(self._initial) == 1 and not self._evaluations:
            self._initial[0] = polished(self.graph, self._initial[0].copy(), self._tuning.first_tours)
            self._consider(self._initial[0])
        while self._needs_members(epoch):
            lacking = max(1, self._size - len(self._initial))
            for tour in self._founding.some_tours(
                lacking, self._schedule.is_brief, self._rng, threads, epoch.threads
            ):
                self._initial.append(tour)
                self._evaluations += 1
                self._consider(tour)
            if epoch.expired() and self._needs_members(epoch):
                return
        # The old one holds the greedy tours' edges, which are no longer needed.
        self._founding = Founding(self.graph, self._tuning.first_tours, self._founding.refines)
        self._population = self._population_of(self._initial)
        self._initial = []
        self._filled_at = epoch.progress() or 0
        self._update_best(self._population)

    def _update_best(self, population: Population) -> None:
        self._evaluations += population.tried
        population.tried = 0
        shortest = population.lengths.argmin()
        if population.lengths[shortest] < self._best_length:
            self._consider(population.orders[shortest])

    def _consider(self, order: np.ndarray) -> None:
        length = tour_length(self.graph, order)
        if length < self._best_length:
            self._best = order.copy()
            self._best_length = length

    def _members(self) -> tuple[np.ndarray, np.ndarray]:
        if self._population:
            return self._population.orders, self._population.lengths
        return np.array(self._initial), np.array([tour_length(self.graph, row) for row in self._initial])

    def orders(self) -> np.ndarray:
        """The members, shortest first."""
        orders, lengths = self._members()
        return orders[np.argsort(lengths, kind="stable")]

    def _meets_bound(self) -> bool:
        """A directed graph's offset is the cost of its assignment relaxation."""
        return self.graph.kind == DIRECTED and self._best_length <= self.graph.offset

    def status(self) -> Status:
        return Status(
            best=Score(0.0, self._best_length),
            mean=float(self._members()[1].mean()),
            diversity=self._population.diversity() if self._population else 1.0,
            evaluations=self._evaluations,
            converged=self._finished(),
            optimal=self._meets_bound(),
        )

    def best(self) -> Arrays:
        return {"order": self._best.copy()}

    def last_members(self) -> list[Scored]:
        members = zip(*self._members(), strict=True)
        return [Scored(Score(0.0, length), {"order": order}) for order, length in members]

    def emigrants(self, count: int, choice: str) -> Arrays:
        orders, lengths = self._members()
        keys = lengths if choice == "best" else numpy_generator(self._rng).random(len(lengths))
        chosen = np.argsort(keys, kind="stable")[:count]
        return {"order": orders[chosen], "cost": lengths[chosen]}

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        """Immigrants serve as parents and replace nobody: copies of one elite would starve EAX."""
        population = self._population
        if population is None:
            return [False] * len(migrants["order"])
        heat = self._temperature()
        taken = [population.learn_from(order.copy(), heat, self._rng) for order in migrants["order"]]
        self._update_best(population)
        return taken

    def save(self) -> Arrays:
        orders, lengths = self._members()
        state = EaxState(
            orders=orders,
            lengths=lengths,
            best=self._best,
            rng=self._rng,
            generation=self._generation,
            evaluations=self._evaluations,
            is_filled=self._population is not None,
            start=self._schedule.start,
            point=self._point,
            filled_at=self._filled_at,
            refines=self._founding.refines,
        )
        return packed(state)

    def restore(self, state: Arrays) -> None:
        saved = unpacked(EaxState, state)
        self._rng = saved.rng
        self._generation = saved.generation
        self._evaluations = saved.evaluations
        self._schedule = replace(self._schedule, start=saved.start)
        self._point = saved.point
        self._paced_at = saved.point
        self._filled_at = saved.filled_at
        self._founding.refines = saved.refines
        self._best_length = np.inf
        self._consider(saved.best)
        self._initial = list(saved.orders)
        self._population = None
        if saved.is_filled:
            self._initial = []
            self._population = self._population_of(saved.orders)
            # The stored sums differ in their last digits, or wholly where a release scaled markers otherwise.
            lengths = self._population.lengths
            np.copyto(lengths, saved.lengths, where=np.isclose(lengths, saved.lengths))
