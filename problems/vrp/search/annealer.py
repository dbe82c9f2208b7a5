"""One annealing run that can be paused, saved and taken up again."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Score
from skerry.islands.support.rng import Rng
from skerry.problems.vrp.search.annealing import PROGRESS, Chain, anneal
from skerry.problems.vrp.search.completion import unloaded
from skerry.problems.vrp.search.elastic import Springs
from skerry.problems.vrp.search.encoding import Tour, decode, encode, score_of
from skerry.problems.vrp.search.model import Model
from skerry.problems.vrp.search.paired.search import PairSearch, has_only_pairs
from skerry.problems.vrp.search.scratch import new_scratch
from skerry.problems.vrp.search.solution import new_solution
from skerry.problems.vrp.search.tuning import FleetTuning

ITERATIONS_PER_STOP = 10
"""In a generation."""
_BATCH = 2000
_RICH_BATCH = 250
"""With pairs or breaks in long routes, an iteration can take fifty times as long."""
_PAIRED_BATCH = 1000


class Cooling(NamedTuple):
    """Temperatures, as multiples of the cost of a typical leg."""

    first: float
    last: float
    elastic_until: float = 0.0
    """The share of the cooling in which routes may be overloaded."""

    def at(self, share: float) -> float:
        return float(self.first * (self.last / self.first) ** min(share, 1.0))


@dataclass(frozen=True)
class AnnealerState:
    rng: np.ndarray
    iterations: int
    best_score: Score
    absences: np.ndarray
    current: Tour
    best: Tour
    prices: np.ndarray | None = None
    """Those of the routes' springs, while the capacity is elastic."""


class Annealer:
    def __init__(self, model: Model, rng: Rng, tour: Tour, tuning: FleetTuning) -> None:
        self.model = model
        self._tuning = tuning
        self.rng = rng
        self._solution = new_solution(model)
        self._scratch = new_scratch(model, tuning.for_kernels(model.has_skills))
        self._chain = Chain(np.zeros(1, PROGRESS), tour.copy(), np.zeros(len(model.nodes)))
        self.current = tour.copy()
        """As of the last `pause`."""
        generation = ITERATIONS_PER_STOP * max(len(tour.stops), 10)
        batch = _BATCH if model.rules is None else _RICH_BATCH
        self._pairs = None
        if has_only_pairs(model):
            self._pairs = PairSearch(model, tuning, self._chain.absences)
            batch = _PAIRED_BATCH
        self.batches = -(-generation // max(batch, len(tour.stops) // 5))
        """In a generation. The clock and the temperature are looked at between batches."""
        self.batch = generation // self.batches
        self._springs: Springs | None = None
        """With these, the current solution may have overloaded routes. The best one never has."""
        self.restart(tour)

    @property
    def _working_model(self) -> Model:
        return self._springs.model if self._springs else self.model

    @property
    def best(self) -> Tour:
        return self._chain.best

    @property
    def best_score(self) -> Score:
        progress = self._chain.progress[0]
        return Score(float(progress["best_missing"]), float(progress["best_cost"]))

    @property
    def score(self) -> Score:
        progress = self._chain.progress[0]
        return Score(float(progress["missing"]), float(progress["cost"]))

    @property
    def iterations(self) -> int:
        return int(self._chain.progress[0]["iterations"])

    def restart(self, tour: Tour) -> None:
        """Forget the best solution too. The prices of pairs take long to learn, so they stay."""
        self._chain.progress["best_missing"] = len(self.model.nodes)
        if not self._pairs:
            self._chain.absences[:] = 0
        self.move_to(tour)

    def move_to(self, tour: Tour, prices: np.ndarray | None = None) -> None:
        model = self._working_model
        decode(model, tour, self._solution)
        progress = self._chain.progress[0]
        progress["missing"], progress["cost"] = encode(model, self._solution, self.current)
        feasible = self.current
        score = self.score
        if self._springs:
            self._springs.set_prices(prices)
            feasible = unloaded(self.rng.copy(), self.model, self.current, self._tuning)
            score = score_of(self.model, feasible)
        if score < self.best_score:
            self._keep_best(feasible, score)

    def _keep_best(self, tour: Tour, score: Score) -> None:
        self.best.stops[:] = tour.stops
        self.best.kinds[:] = tour.kinds
        self._chain.progress["best_missing"] = score.violation
        self._chain.progress["best_cost"] = score.cost

    def run_batch(self, cooling: Cooling, share: float) -> None:
        """`share` is how far the cooling has come."""
        if self._pairs:
            self._run_pairs(self._pairs, cooling.at(share), share)
            return
        self._set_elastic(share < cooling.elastic_until)
        counts_absences = share < self._tuning.cooling.absences_until
        if not counts_absences and self._chain.absences.any():
            self._chain.absences[:] = 0
            if self.score.violation > self.best_score.violation:
                self.move_to(self.best)
        if self._springs:
            self._springs.tighten(share)
        anneal(
            self.rng,
            self._working_model,
            self._solution,
            self._scratch,
            self._chain,
            self.batch,
            cooling.at(share),
            counts_absences,
        )
        if self._springs:
            self._springs.release()

    def _run_pairs(self, pairs: PairSearch, temperature: float, share: float) -> None:
        """Its solutions count only once they are decoded, which prices them by the general rules."""
        if share >= self._tuning.pairs.absent_until and self.score.violation > self.best_score.violation:
            self.move_to(self.best)
        tour = self.current.copy()
        has_full_plan = not self.best_score.violation
        self.move_to(pairs.anneal(self.rng, tour, self.batch, temperature, share, has_full_plan))
        self.move_to(tour)
        self._chain.progress["iterations"] += self.batch

    def _set_elastic(self, is_elastic: bool) -> None:
        if is_elastic == bool(self._springs):
            return
        encode(self._working_model, self._solution, self.current)
        if is_elastic:
            self._springs = Springs(self.model, self._solution, self._tuning.elastic)
            self.move_to(self.current)
        else:
            self._springs = None
            self.move_to(unloaded(self.rng, self.model, self.current, self._tuning))

    def pause(self) -> None:
        """Rebuild the lists from `current`, so that a restored run finds them exactly as this one does."""
        encode(self._working_model, self._solution, self.current)
        self.move_to(self.current, self._prices)

    @property
    def _prices(self) -> np.ndarray | None:
        return self._springs.prices if self._springs else None

    def state(self) -> AnnealerState:
        """It shares the annealer's arrays."""
        absences = self._chain.absences
        return AnnealerState(
            self.rng, self.iterations, self.best_score, absences, self.current, self.best, self._prices
        )

    def restore(self, state: AnnealerState) -> None:
        self._springs = None
        if state.prices is not None:
            self._springs = Springs(self.model, self._solution, self._tuning.elastic)
        self.move_to(state.current, state.prices)
        self._keep_best(state.best, state.best_score)
        self.rng[:] = state.rng
        self._chain.absences[:] = state.absences
        self._chain.progress["iterations"] = state.iterations
