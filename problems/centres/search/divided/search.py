"""A divided run, as the driver sees it: each round cuts the whole solution elsewhere."""

import math
from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.contracts.island import Arrays, Score, Scored
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.regions import Cut, DividedSearch, Joined, Round
from skerry.islands.support.rng import new_rng, numpy_generator
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.centres.instance import Instance
from skerry.problems.centres.search.divided.area import Area
from skerry.problems.centres.search.divided.region import CentreRegion, Piece, Setting
from skerry.problems.centres.search.divided.start import first_supply
from skerry.problems.centres.search.median import Customers
from skerry.problems.centres.search.methods import InRounds
from skerry.problems.centres.search.supply import Supply, score_of
from skerry.problems.centres.search.tuning import WindowTuning
from skerry.problems.location.regions import Division, divide

_WORK_OF_A_CENTRE = 20
"""Besides that of its customers, and counted in customers."""
_UNTIMED_COOLING_ROUNDS = 8
_LEAST_GAIN = 3e-5
_MOST_IDLE_ROUNDS = 3
"""Without a time limit, a run has converged after so many rounds in a row gain less than that share."""


@dataclass(frozen=True)
class Whole:
    centres: np.ndarray
    assignment: np.ndarray
    costs: np.ndarray
    """With `loads`, for each centre."""
    loads: np.ndarray
    idle_rounds: int = 0


class CentreRounds(DividedSearch):
    def __init__(self, instance: Instance, plan: Plan, method: InRounds) -> None:
        self._plan = plan
        self._method = method
        self._capacity = instance.capacity
        self._handling = Score(0.0, instance.handling * float(instance.demand.sum()))
        surface = instance.surface
        self._customers = Customers(
            surface.vectors(instance.coordinates), instance.demand.copy(), surface.radius
        )
        start = first_supply(
            numpy_generator(new_rng(plan.seed)), self._customers, instance.count, self._capacity
        )
        self._start = Whole(start.centres, start.assignment, start.costs(), start.loads())

    def first_solution(self) -> Arrays:
        return _solution(self._start)

    def cut(self, whole: Arrays, round: Round) -> Cut | None:
        held = self._held(whole)
        score = self._score(held)
        is_cold = round.seconds is None and round.number >= _UNTIMED_COOLING_ROUNDS
        is_idle = is_cold and held.idle_rounds >= _MOST_IDLE_ROUNDS
        if round.number and (is_idle or score == Score(0.0, 0.0)):
            return None
        plan = self._plan
        work = np.bincount(held.assignment, minlength=len(held.centres)) + _WORK_OF_A_CENTRE
        generator = numpy_generator(new_rng(plan.seed, round.number, 0))
        neighbours = math.ceil(math.pi * min(self._method.overlap, 10) ** 2)
        division = divide(generator, held.centres, work, plan.regions, neighbours)
        supply = Supply(self._customers, held.centres, held.assignment, self._capacity)
        setting = Setting(plan.seed, round.number, self._cooled(round))
        regions = [_region(supply, division, number, setting) for number in range(division.count)]
        whole_score = score.plus(self._handling)
        rests = [whole_score.minus(self._score(held, region.centres)) for region in regions]
        return Cut(regions, plan.islands, self._time_share(round), division.borders(), rests)

    def _cooled(self, round: Round) -> WindowTuning:
        tuning = WindowTuning.of(self._plan.tuning)
        gone = round.number / _UNTIMED_COOLING_ROUNDS
        if round.share_gone is not None:
            gone = round.share_gone
        # The first round may be the only one, and the last ends the run.
        if round.number == 0 or (round.seconds is not None and self._time_share(round) == 1):
            gone = 1.0
        return replace(tuning, heat=tuning.heat * max(1 - gone / tuning.cold_from, 0.0))

    def _time_share(self, round: Round) -> float:
        if round.number == 0:
            return self._plan.first_share
        return round.time_share(self._method.round_seconds)

    def join(self, whole: Arrays, pieces: list[Arrays]) -> Joined:
        before = self._held(whole)
        parts = [unpacked(Piece, piece) for piece in pieces]
        assignment = np.empty_like(before.assignment)
        for part in parts:
            assignment[part.customers] = part.assignment
        costs = np.sum([part.costs for part in parts], axis=0)
        after = Whole(parts[0].places, assignment, costs, np.sum([part.loads for part in parts], axis=0))
        score = self._score(after)
        to_beat = self._score(before)
        if score >= to_beat._replace(cost=to_beat.cost * (1 - _LEAST_GAIN)):
            after = replace(after, idle_rounds=before.idle_rounds + 1)
        return Joined(Scored(score.plus(self._handling), _solution(after)), viewed(after))

    def _held(self, whole: Arrays) -> Whole:
        return unpacked(Whole, whole) if whole else self._start

    def _score(self, whole: Whole, centres: np.ndarray | slice = slice(None)) -> Score:
        capacity = None if self._capacity is None else self._capacity[centres]
        return score_of(whole.costs[centres], whole.loads[centres], capacity)


def _solution(whole: Whole) -> Arrays:
    return {"centres": whole.centres, "assignment": whole.assignment}


def _region(whole: Supply, division: Division, number: int, setting: Setting) -> CentreRegion:
    own = division.own(number)
    overlap = division.overlap(number)
    customers = whole.served_by(own)
    centres = np.append(own, overlap)
    supply = whole.part(centres, np.append(customers, whole.served_by(overlap)))
    shared = {}
    for neighbour in np.unique(division.homes[overlap]).tolist():
        both_sides = np.append(division.rim(number, neighbour), division.rim(neighbour, number))
        shared[neighbour] = supply.served_by(np.flatnonzero(np.isin(centres, both_sides)))
    area = Area(
        number=number,
        supply=replace(supply, pinned=len(overlap)),
        own_customers=len(customers),
        pinned_by=division.homes[overlap],
        shared=shared,
        is_raw=setting.round == 0,
    )
    return CentreRegion(area, own, customers.astype(np.int32), setting)
