"""An island for several objectives: parents and children compete by non-dominated sorting, then by spread."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Island, Scored, Status
from skerry.islands.ga.evaluator import Evaluator, EvaluatorState
from skerry.islands.ga.genome import NamedParts, Reals
from skerry.islands.ga.population import Population
from skerry.islands.ga.rows import Rows
from skerry.islands.ga.settings import GaSettings
from skerry.islands.ga.tuning import ParetoTuning
from skerry.islands.ga.variation import Variation
from skerry.islands.pareto.breeding import DENSE, GENETIC, Survival, add_differences, choose_by_level
from skerry.islands.pareto.front import front_of, survivors
from skerry.islands.support.rng import Rng, numpy_generator, uniform
from skerry.islands.support.storing import packed, unpacked

_SETTLED_SHARE = 0.6  # Of members that nobody dominates.


@dataclass(frozen=True)
class ParetoSettings:
    objectives: int
    population: int
    front: int
    """The most non-dominated solutions that are remembered."""
    ga: GaSettings
    variation: str = "portfolio"
    """Of real genes: `ga`, `de`, or `portfolio` for both."""
    lookahead: int = 0
    tuning: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class ParetoState:
    rng: np.ndarray
    population: Rows
    levels: np.ndarray
    archive: Rows
    queue: Rows
    """The children that have been bred."""
    is_dense: np.ndarray
    scored: int
    survival: Survival
    evaluator: EvaluatorState


class ParetoIsland(Island):
    """Its `best` is an archive of the non-dominated solutions that it has held."""

    def __init__(
        self,
        genome: NamedParts,
        evaluator: Evaluator,
        settings: ParetoSettings,
        rng: Rng,
        start: Arrays | None = None,
    ) -> None:
        self._genome = genome
        self._evaluator = evaluator
        self._settings = settings
        self._tuning = ParetoTuning.of(settings.tuning)
        self._rng = rng
        self._variation = Variation(genome, settings.ga, settings.tuning)
        self._reals = {
            name: (each, each._linear(np.stack([each.low, each.high])))
            for name, each in genome.parts.items()
            if isinstance(each, Reals)
        }
        self._members = Population.empty(genome, 0, settings.objectives)
        self._archive = Population.empty(genome, 0, settings.objectives)
        self._levels = np.zeros(0, np.int64)
        drawn = genome.draw(numpy_generator(rng), settings.population + settings.lookahead)
        for name, rows in (start or {}).items():
            drawn[name][: len(rows)] = rows
        self._queue = Population.unscored(drawn, settings.objectives)
        self._is_dense = np.zeros(self._queue.size, np.int64)
        self._survival = Survival()
        self._scored = 0

    def evolve(self, epoch: Epoch) -> None:
        self._evaluator.begin(epoch)
        size = self._settings.population
        found = []
        for _ in epoch.generations():
            if self._queue.size < size:
                self._breed()
            before = self._scored
            self._scored = self._evaluator.score(self._queue, before, size)
            if self._scored < size:
                found.append(self._queue.rows(slice(before, self._scored)))
                break
            found.append(self._finish_generation())
            if len(found) * size >= 4 * self._settings.front:
                self._remember(found)
        self._remember(found)

    def _remember(self, found: list[Population]) -> None:
        self._archive = front_of(self._archive.joined(*found), self._settings.front)
        found.clear()

    def _is_opening(self) -> bool:
        """Two objectives take few calls to cover, which leaves room for a slower start.

        While many members are dominated, the front is still moving fast, and crossover serves it best.
        """
        calls = self._tuning.opening_generations * self._settings.population
        if self._settings.objectives != 2 or self._evaluator.evaluations >= calls:
            return False
        return bool((self._levels == 0).mean() >= _SETTLED_SHARE)

    def _kinds_of_children(self) -> np.ndarray:
        variation = self._settings.variation
        size = self._settings.population
        if variation == "ga" or not self._reals:
            return np.full(size, GENETIC)
        dense_share = self._survival.dense_share(self._tuning, self._settings.objectives)
        if self._is_opening():
            dense_share = self._tuning.most_dense_share
        genetic_share = 0.0
        if variation != "de":
            genetic_share = self._tuning.genetic_share * (1 - dense_share)
        draws = (np.arange(size) + uniform(self._rng)) / size
        return np.searchsorted((genetic_share, 1 - dense_share), draws, side="right")

    def _breed(self) -> None:
        size = self._settings.population
        genes = self._members.genes
        children = Population.empty(self._genome, size, self._settings.objectives)
        parents = np.empty((size, 2), np.int64)
        choose_by_level(self._rng, parents, self._levels, self._settings.ga.tournament)
        self._variation.breed(self._rng, genes, parents, children.genes)
        kinds = self._kinds_of_children()
        is_opening = self._is_opening()
        for name, (reals, bounds) in self._reals.items():
            rows = reals._linear(children.genes[name])
            add_differences(self._rng, reals._linear(genes[name]), parents, kinds, rows, bounds, is_opening)
            if reals.log:
                children.genes[name][:] = reals._nearest(rows)
        self._queue = self._queue.joined(children)
        self._is_dense = np.concatenate([self._is_dense, kinds == DENSE])

    def _finish_generation(self) -> Population:
        """Gives the children for the archive: those that survived, or all while it has room."""
        size = self._settings.population
        children = self._queue.rows(slice(size))
        self._queue = self._queue.rows(slice(size, None))
        is_dense = self._is_dense[:size]
        self._is_dense = self._is_dense[size:]
        is_first = self._members.size < size
        self._scored = 0
        kept = self._admit(children)
        if not is_first:
            self._survival.note(is_dense, kept, self._tuning)
        if self._archive.size < self._settings.front:
            return children
        return children.rows(kept)

    def _admit(self, newcomers: Population) -> np.ndarray:
        """The rows of those that stay."""
        rivals = self._members.joined(newcomers)
        rows, self._levels = survivors(rivals, self._settings.population)
        first_new = self._members.size
        self._members = rivals.rows(rows)
        return rows[rows >= first_new] - first_new

    def status(self) -> Status:
        """Costs are those of the first objective. The run's own score comes from all fronts together."""
        archive = _by_first_objective(self._archive)
        members = archive
        if self._members.size:
            members = _by_first_objective(self._members)
        return members.status(
            self._genome,
            archive.rows(archive.ranking()[:1]),
            self._evaluator.evaluations,
            self._evaluator.is_concurrent,
        )

    def best(self) -> Arrays:
        return self._archive.packed()

    def last_members(self) -> list[Scored]:
        """Each as a front of its own."""
        members = self._members if self._members.size else self._archive
        scored = _by_first_objective(members)
        return [
            Scored(scored.score(row), members.rows(np.array([row])).packed()) for row in range(members.size)
        ]

    def emigrants(self, count: int, choice: str) -> Arrays:
        """The best are drawn from all over the front."""
        members = self._members
        if choice == "best" or not members.size:
            members = self._archive
        return members.rows(numpy_generator(self._rng).permutation(members.size)[:count]).packed()

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        """They compete as children do, so `replacement` does not apply."""
        arrivals = Population.unpacked(migrants)
        return np.isin(np.arange(arrivals.size), self._admit(arrivals)).tolist()

    def save(self) -> Arrays:
        state = ParetoState(
            rng=self._rng,
            population=self._members.stored(),
            levels=self._levels,
            archive=self._archive.stored(),
            queue=self._queue.stored(),
            is_dense=self._is_dense,
            scored=self._scored,
            survival=self._survival,
            evaluator=self._evaluator.state(),
        )
        return packed(state)

    def restore(self, state: Arrays) -> None:
        saved = unpacked(ParetoState, state)
        self._rng[:] = saved.rng
        self._members = Population.restored(saved.population)
        self._levels = saved.levels
        self._archive = Population.restored(saved.archive)
        self._queue = Population.restored(saved.queue)
        self._is_dense = saved.is_dense
        self._scored = saved.scored
        self._survival = saved.survival
        self._evaluator.restore(saved.evaluator)


def _by_first_objective(members: Population) -> Population:
    return members._replace(costs=members.costs[:, 0])
