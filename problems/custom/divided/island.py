"""An island that holds one solution of a user's region, and keeps each mutation that is no worse."""

from dataclasses import dataclass, field

import numpy as np

from skerry.islands.contracts.island import WORST, Arrays, Epoch, Island, Score, Status
from skerry.islands.support.rng import Rng, numpy_generator
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.custom.divided.calling import OwnRegion


@dataclass(frozen=True)
class Start:
    own: np.ndarray
    others: np.ndarray
    number: int = 0
    """The region's."""
    sent: dict[int, np.ndarray] = field(default_factory=dict)
    """For each neighbour, the places in `own` that are in its overlap, in the order that they have there."""
    received: dict[int, np.ndarray] = field(default_factory=dict)
    """For each neighbour, the places in `others` that are its own."""
    epochs: int | None = None
    """Of a round without a time limit."""


@dataclass
class ClimbState:
    rng: np.ndarray
    own: np.ndarray
    others: np.ndarray
    score: Score = WORST
    best: Score = WORST
    """A neighbour's elites may make the score worse again."""
    evaluations: int = 0
    is_done: bool = False
    fallback: np.ndarray | None = None
    """The values that have done best beside the overlap as it was at the start."""
    fallback_score: Score = WORST


class ClimbingIsland(Island):
    """A generation is one mutation."""

    def __init__(self, region: OwnRegion, start: Start, rng: Rng) -> None:
        self._region = region
        self._start = start
        self.state = ClimbState(rng, start.own, start.others.copy())

    def evolve(self, epoch: Epoch) -> None:
        state = self.state
        generator = numpy_generator(state.rng)
        if state.score == WORST:
            state.score = self._region.score(state.own, state.others)
        for _ in epoch.generations():
            self._offer(self._region.mutated(state.own, state.others, generator))
        state.best = min(state.best, state.score)
        self._note_fallback()
        epochs = self._start.epochs
        state.is_done = epochs is not None and epoch.progress() is None and epoch.number + 1 >= epochs

    def _note_fallback(self) -> None:
        state = self.state
        score = state.score
        if not np.array_equal(state.others, self._start.others):
            score = self._region.score(state.own, self._start.others)
        if score < state.fallback_score:
            state.fallback = state.own
            state.fallback_score = score

    def _offer(self, own: np.ndarray) -> bool:
        state = self.state
        score = self._region.score(own, state.others)
        state.evaluations += 1
        if score > state.score:
            return False
        state.own = own
        state.score = score
        return True

    def handed_on_score(self) -> Score:
        return self.state.score

    def status(self) -> Status:
        state = self.state
        return Status(state.best, state.score.cost, 0.0, state.evaluations, state.is_done)

    def best(self) -> Arrays:
        return {"values": self.state.own.copy()}

    def emigrants(self, count: int, choice: str) -> Arrays:
        return {
            "cost": np.array([self.state.score.cost])[:count],
            "values": np.array([self.state.own])[:count],
        }

    def border_elites(self, neighbour: int) -> Arrays:
        return {
            "cost": np.array([self.state.score.cost]),
            "rim": self.state.own[self._start.sent[neighbour]][None],
            "from": np.array([self._start.number]),
        }

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        if "rim" not in migrants:
            return [self._offer(values) for values in migrants["values"]]
        state = self.state
        places = self._start.received[int(migrants["from"][0])]
        if np.array_equal(state.others[places], migrants["rim"][0]):
            return [False]
        state.others[places] = migrants["rim"][0]
        state.score = self._region.score(state.own, state.others)
        return [True]

    def save(self) -> Arrays:
        return packed(self.state)

    def restore(self, state: Arrays) -> None:
        self.state = unpacked(ClimbState, state)
