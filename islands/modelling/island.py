"""An island that keeps a few calls in flight, and proposes the next as soon as the first is known."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from skerry.islands.continuous.space import Space
from skerry.islands.contracts.calls import Row
from skerry.islands.contracts.island import Arrays, Epoch, Island, Scored, Status
from skerry.islands.ga.evaluator import Evaluator, EvaluatorState
from skerry.islands.ga.genome import NamedParts
from skerry.islands.ga.population import Population
from skerry.islands.ga.rows import Rows
from skerry.islands.modelling.history import History, is_among
from skerry.islands.modelling.search import ModelSearch, ModelSettings, SearchState
from skerry.islands.support.rng import Rng, numpy_generator
from skerry.islands.support.storing import packed, unpacked

_FEWEST_MEMBERS = 10

News = Callable[[Sequence[Row]], tuple[Population, np.ndarray]]
"""Reads `Quota.news` as the other islands' calls, with the amounts of their constraints."""


@dataclass
class ModelState:
    rng: np.ndarray
    members: Rows
    queue: Rows
    search: SearchState
    evaluator: EvaluatorState


class ModelIsland(Island):
    """Its members are its best calls, and a generation is as many calls as it keeps in flight."""

    def __init__(
        self,
        genome: NamedParts,
        evaluator: Evaluator,
        settings: ModelSettings,
        rng: Rng,
        start: Arrays | None = None,
        news: News | None = None,
    ) -> None:
        self._genome = genome
        self._space = Space(genome)
        self._evaluator = evaluator
        self._settings = settings
        self._rng = rng
        self._news = news
        self._search = ModelSearch(self._space.box, self._space.is_choice, settings, rng)
        self._members = Population.empty(genome, 0)
        self._queue = Population.empty(genome, 0)
        if start is not None:
            self._queue = Population.unscored({name: rows.copy() for name, rows in start.items()})
            self._search.expect(self._space.positions(start))

    def learn(self, calls: Population, amounts: np.ndarray) -> None:
        """Results that it has not asked for."""
        self._search.learn(self._as_history(calls, amounts))

    def evolve(self, epoch: Epoch) -> None:
        self._evaluator.begin(epoch)
        if self._news and epoch.quota.news:
            self.learn(*self._news(epoch.quota.news))
        for _ in epoch.generations():
            left = self._settings.in_flight
            while left > 0:
                scored = self._score_next()
                if not scored or epoch.expired():
                    return
                left -= scored

    def _score_next(self) -> int:
        """The first call in flight, or all of them where the function takes a table."""
        positions = self._search.ask()
        if len(positions):
            self._queue = self._queue.joined(Population.unscored(self._space.genes(positions)))
        wanted = self._queue.size if self._evaluator.whole_batches else 1
        count = self._evaluator.score(self._queue, 0, wanted)
        scored = self._queue.rows(slice(count))
        self._queue = self._queue.rows(slice(count, None))
        if count:
            self._admit(scored)
            calls = self._as_history(scored, self._evaluator.amounts)
            for row in range(count):
                self._search.tell(calls.rows(slice(row, row + 1)))
        return count

    def _as_history(self, calls: Population, amounts: np.ndarray) -> History:
        return History(self._space.positions(calls.genes), calls.costs, calls.violations, amounts)

    def _admit(self, calls: Population) -> None:
        rivals = self._members.joined(calls)
        self._members = rivals.rows(rivals.ranking()[: max(self._settings.in_flight, _FEWEST_MEMBERS)])

    def status(self) -> Status:
        evaluator = self._evaluator
        return self._members.status(
            self._genome, self._members, evaluator.evaluations, evaluator.is_concurrent
        )

    def best(self) -> Arrays:
        return self._members.member(0)

    def last_members(self) -> list[Scored]:
        members = self._members
        return [Scored(members.score(row), members.member(row)) for row in range(members.size)]

    def emigrants(self, count: int, choice: str) -> Arrays:
        order = np.arange(self._members.size)
        if choice != "best":
            order = numpy_generator(self._rng).permutation(order)
        return self._members.rows(order[:count]).packed()

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        """The models take in every call that is new to them, so `replacement` does not apply."""
        arrivals = Population.unpacked(migrants)
        held = self._search.state.history.positions
        is_new = np.array([not is_among(each, held) for each in self._space.positions(arrivals.genes)], bool)
        self._admit(arrivals.rows(is_new))
        if not self._news:  # Otherwise they are about to arrive with their constraints.
            self.learn(arrivals.rows(is_new), np.zeros((is_new.sum(), 0)))
        return is_new.tolist()

    def save(self) -> Arrays:
        state = ModelState(
            rng=self._rng,
            members=self._members.stored(),
            queue=self._queue.stored(),
            search=self._search.state,
            evaluator=self._evaluator.state(),
        )
        return packed(state)

    def restore(self, state: Arrays) -> None:
        saved = unpacked(ModelState, state)
        self._rng[:] = saved.rng
        self._members = Population.restored(saved.members)
        self._queue = Population.restored(saved.queue)
        self._search.restore(saved.search)
        self._evaluator.restore(saved.evaluator)
