"""A divided run, as the driver sees it: each round cuts the whole solution elsewhere."""

import functools
from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Score, Scored
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.regions import Cut, DividedSearch, Joined, Round
from skerry.islands.support.storing import unpacked, viewed
from skerry.problems.facility.allocation import Allocation, score
from skerry.problems.facility.bound.pricing import MAP_PACE, Pricing, PricingState
from skerry.problems.facility.bound.proof import BOUND, meets
from skerry.problems.facility.curve import curve_order
from skerry.problems.facility.model import MapModel, Supply
from skerry.problems.facility.search.divided.cutting import Cutting
from skerry.problems.facility.search.divided.region import Outcome, Proving
from skerry.problems.facility.search.divided.setting import Setting
from skerry.problems.facility.search.guided.crossover import crossed
from skerry.problems.facility.search.guided.siting import Siting
from skerry.problems.facility.search.guided.start import first_sites
from skerry.problems.facility.search.methods import InRounds
from skerry.problems.facility.search.sweep import first_allocation

_FEWEST_PASSES = 1.0
_UNTIMED_PASSES = 4.0
_LAST_ROUND_SHARE = 0.7
"""A round that has taken this much of the time left takes the rest too."""
_LEAST_GAIN = 1e-4
_MOST_IDLE_ROUNDS = 2
"""Without a time limit, a run has converged after so many rounds in a row gain less than that share."""


@dataclass(frozen=True)
class Whole:
    allocation: Allocation
    """Its customers are in the curve's order."""
    pricing: PricingState
    idle_rounds: int = 0


class SiteRounds(DividedSearch):
    def __init__(self, model: MapModel, plan: Plan, method: InRounds) -> None:
        self._order = curve_order(model.costs)
        self._model = model.of_customers(self._order)
        self._plan = plan
        self._method = method

    @functools.cached_property
    def _start(self) -> Whole:
        model = self._model
        if model.sourcing == "none":
            allocation = Siting.of(model, first_sites(model)).allocation()
        else:
            allocation = first_allocation(model)
        pricing = Pricing(model, MAP_PACE)
        return Whole(allocation, pricing.begin(allocation))

    def first_solution(self) -> Arrays:
        return self._solution(self._start)

    def cut(self, whole: Arrays, round: Round) -> Cut | None:
        plan = self._plan
        held = self._held(whole)
        pricing = held.pricing
        if round.seconds is None and held.idle_rounds >= _MOST_IDLE_ROUNDS and pricing.is_finished:
            return None
        time_share = 1.0
        passes = _FEWEST_PASSES
        ending = (0.0, 1.0)
        if round.number == 0:
            # It ends early, once the prices are there to guide the later rounds.
            time_share = plan.first_share
        elif round.seconds is None:
            passes = _UNTIMED_PASSES
        else:
            # The regions end it themselves, since on a slow machine a deadline would cut every round short.
            ending = (round.time_share(self._method.round_seconds), _LAST_ROUND_SHARE)
        setting = Setting(plan.seed, round.number, plan.population, plan.tuning, passes, ending)
        cutting = Cutting(self._model, held.allocation, plan.regions, self._method.overlap, setting)
        guide = pricing.guide if self._model.sourcing == "none" else None
        proving = None if pricing.is_finished else Proving(self._model, pricing)
        regions = [
            cutting.region(number, guide, None if number else proving)
            for number in range(cutting.division.count)
        ]
        whole_score = score(self._model, held.allocation)
        rests = [whole_score.minus(score(region.part.model, region.part.start)) for region in regions]
        return Cut(regions, plan.islands, time_share, cutting.borders(), rests)

    def join(self, whole: Arrays, pieces: list[Arrays]) -> Joined:
        before = self._held(whole)
        outcomes = [unpacked(Outcome, piece) for piece in pieces]
        allocation = self._allocation(before.allocation, outcomes)
        pricing = outcomes[0].pricing or before.pricing
        found = score(self._model, allocation)
        to_beat = score(self._model, before.allocation)
        if found > to_beat:
            # Only rounding can make it dearer, but the run would then pass over its new bound too.
            allocation = before.allocation
            found = to_beat
        is_idle = found >= Score(to_beat.violation, to_beat.cost * (1 - _LEAST_GAIN))
        after = Whole(allocation, pricing, (before.idle_rounds + 1) * is_idle)
        best = Scored(found._replace(tiebreak=-pricing.bound), self._solution(after))
        return Joined(best, viewed(after), is_optimal=meets(found, pricing.bound))

    def _allocation(self, before: Allocation, outcomes: list[Outcome]) -> Allocation:
        model = self._model
        is_open = np.zeros(len(model.fixed), bool)
        is_open[np.concatenate([outcome.piece.opened for outcome in outcomes])] = True
        if model.sourcing != "none":
            supply = functools.reduce(Supply.joined, (outcome.piece.supply for outcome in outcomes))
            return Allocation(is_open, supply.merged())
        if not is_open.any():
            return before
        # Where overlapping regions disagreed and the merge could not mend it, the old sites stay.
        old = Siting(before.is_open, before.supply.sites, model.row_costs(before.supply))
        new = Siting.of(model, is_open)
        child = crossed(model, old, new)
        return (new if np.array_equal(child, is_open) else Siting.of(model, child)).allocation()

    def _held(self, whole: Arrays) -> Whole:
        return unpacked(Whole, whole) if whole else self._start

    def _solution(self, whole: Whole) -> Arrays:
        is_open, (customers, sites, shares) = whole.allocation
        rows = {"customers": self._order[customers], "sites": sites, "shares": shares}
        return {"open": is_open, **rows, BOUND: np.array(whole.pricing.bound)}
