"""The searches of a user's divisible problem: in rounds of regions, or whole on each island."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.contracts.island import Arrays, Island, Score, Scored
from skerry.islands.contracts.plan import Method, Plan
from skerry.islands.contracts.problem import Search
from skerry.islands.contracts.regions import Cut, DividedSearch, Joined, Round
from skerry.islands.own.faults import UserCodeError
from skerry.islands.own.parts import generator_for
from skerry.islands.support.rng import new_rng
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.custom.divided.calling import OwnProblem, OwnRegion, named
from skerry.problems.custom.divided.consistency import require_consistent
from skerry.problems.custom.divided.island import ClimbingIsland, Start
from skerry.problems.custom.divided.region import RowRegion
from skerry.problems.custom.divided.salvage import salvaged

_EPOCHS_IN_AN_UNTIMED_ROUND = 3
_MOST_IDLE_ROUNDS = 10
"""Without a time limit, a run has converged after so many rounds in a row without a gain."""


@dataclass(frozen=True)
class InRounds(Method, name="custom.rounds"):
    round_seconds: float


@dataclass(frozen=True)
class Whole:
    values: np.ndarray
    score: Score
    idle_rounds: int = 0
    is_kept_apart: bool = False
    """The next round's regions cannot clash. That lasts from a round that did until one gains nothing."""


@dataclass(frozen=True)
class WholeSearch(Search):
    everything: OwnRegion
    start: np.ndarray
    seed: int

    def first_solution(self) -> Arrays:
        return {"values": self.start}

    def island(self, number: int) -> Island:
        return ClimbingIsland(self.everything, Start(self.start, self.start[:0]), new_rng(self.seed, number))


class OwnRounds(DividedSearch):
    def __init__(self, problem: OwnProblem, everything: OwnRegion, start: np.ndarray, plan: Plan) -> None:
        self._problem = problem
        self._everything = everything
        self._start = Whole(start, everything.score_in(start))
        self._plan = plan

    def first_solution(self) -> Arrays:
        return {"values": self._start.values}

    def cut(self, whole: Arrays, round: Round) -> Cut | None:
        held = self._held(whole)
        if round.seconds is None and held.idle_rounds >= _MOST_IDLE_ROUNDS:
            return None
        plan = self._plan
        assert isinstance(plan.method, InRounds)
        generator = generator_for(plan.seed, round.number, 0)
        if round.number == 0:
            require_consistent(self._problem, self._everything, held.values, generator)
        groups = self._problem.parts(held.values, plan.regions, generator)
        if held.is_kept_apart:
            parts = self._kept_apart(groups, generator)
        else:
            parts = [self._problem.region(rows) for rows in groups]
        rims = self._rims(parts)
        regions = _laid_out(parts, rims, held.values, plan.seed, round.number)
        return Cut(
            _equipped(regions, parts, rims),
            plan.islands,
            round.time_share(plan.method.round_seconds) if round.number else plan.first_share,
            [(region.start.number, neighbour) for region in regions for neighbour in region.start.sent],
            [held.score.minus(part.score_in(held.values)) for part in parts],
        )

    def resumed(self, cut: Cut) -> Cut:
        regions = [region for region in cut.regions if isinstance(region, RowRegion)]
        parts = [self._problem.region(region.rows) for region in regions]
        for region, part in zip(regions, parts, strict=True):
            if not np.array_equal(region.overlap, part.overlap):
                raise UserCodeError(
                    f"{named(self._problem.problem.region)} gives another overlap for the same rows than in "
                    "the stored run. It must depend on the rows and the instance alone"
                )
        return replace(cut, regions=_equipped(regions, parts, self._rims(parts)))

    def _kept_apart(self, groups: Sequence[np.ndarray], generator: np.random.Generator) -> list[OwnRegion]:
        """Each leaves out the rows that an earlier one reads, so their gains add up exactly."""
        is_read = np.zeros(len(self._start.values), bool)
        parts = []
        for number in generator.permutation(len(groups)):
            rows = groups[number][~is_read[groups[number]]]
            if len(rows):
                parts.append(self._problem.region(rows))
                is_read[parts[-1].overlap] = True
        return parts

    def _rims(self, parts: Sequence[OwnRegion]) -> OwnRegion | None:
        if sum(len(part.rows) for part in parts) < len(self._start.values):
            return None  # They are kept apart.
        rows = np.unique(np.concatenate([part.overlap for part in parts]))
        return self._problem.region(rows) if len(rows) else None

    def join(self, whole: Arrays, pieces: list[Arrays]) -> Joined:
        """Neighbours may have made changes that clash. If that eats up all gains, only some are kept."""
        before = self._held(whole)
        values = before.values.copy()
        for piece in pieces:
            values[piece["rows"]] = piece["values"]
        score = self._everything.score_in(values)
        if score < before.score:
            after = Whole(values, score, 0, before.is_kept_apart)
        elif score == before.score:
            after = Whole(values, score, before.idle_rounds + 1)
        else:
            after = Whole(before.values, before.score, before.idle_rounds + 1, not before.is_kept_apart)
        if after.idle_rounds:
            values = salvaged(self._problem, before.values, pieces)
            score = self._everything.score_in(values)
            if score < before.score:
                after = Whole(values, score, 0, is_kept_apart=True)
        return Joined(Scored(after.score, {"values": after.values}), viewed(after))

    def _held(self, whole: Arrays) -> Whole:
        return unpacked(Whole, whole) if whole else self._start


def _laid_out(
    parts: Sequence[OwnRegion], rims: OwnRegion | None, solution: np.ndarray, seed: int, round: int
) -> list[RowRegion]:
    homes = np.full(len(solution), -1)
    for number, part in enumerate(parts):
        homes[part.rows] = number
    is_in_seam = np.zeros(len(solution), bool)
    if rims:
        is_in_seam[np.append(rims.rows, rims.overlap)] = True
    starts = [
        Start(solution[part.rows], solution[part.overlap], number, epochs=_EPOCHS_IN_AN_UNTIMED_ROUND)
        for number, part in enumerate(parts)
    ]
    for target, part in enumerate(parts):
        owners = homes[part.overlap]
        for source in np.unique(owners[owners >= 0]).tolist():
            places = np.flatnonzero(owners == source)
            starts[target].received[source] = places
            starts[source].sent[target] = np.searchsorted(parts[source].rows, part.overlap[places])
    return [
        RowRegion(part.rows, part.overlap, np.flatnonzero(is_in_seam[part.rows]), start, seed, round)
        for part, start in zip(parts, starts, strict=True)
    ]


def _equipped(
    regions: Sequence[RowRegion], parts: Sequence[OwnRegion], rims: OwnRegion | None
) -> list[RowRegion]:
    first, *others = (replace(region, own_region=part) for region, part in zip(regions, parts, strict=True))
    return [replace(first, rims=rims), *others]
