"""Raises the lower bound step by step, by moving the customers' prices."""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Epoch
from skerry.problems.facility.allocation import Allocation
from skerry.problems.facility.bound.audit import Audit
from skerry.problems.facility.bound.guide import Guide
from skerry.problems.facility.bound.priced import Priced, first_prices
from skerry.problems.facility.bound.relaxation import ascend, relaxed
from skerry.problems.facility.model import MapModel, Model
from skerry.problems.facility.pairs import Pairs, count_within, pairs_within


class Cooling(NamedTuple):
    """A pass, in which the step shrinks from a share of each price to a smaller one."""

    first_step: float
    last_step: float
    iterations: int


_FIRST_PASS = Cooling(2e-2, 3e-5, 600)
_GUIDING_PASS = Cooling(2e-2, 1e-4, 300)
_LONG_PASS = Cooling(1e-2, 1e-6, 2400)
"""It follows where it is cheap."""
_MOST_WORK_OF_A_LONG_PASS = 4e9
_SHORT_PASS = Cooling(5e-3, 3e-5, 300)
"""It follows where the first had to hurry."""
_LATE_GAIN = 1e-3
"""A pass that gains this share in its second half has cooled too soon, and is repeated."""
_FIRST_PASS_TIME = 0.5
"""The share of a timed phase by which the first pass ends, however few iterations it has had."""
MAP_PACE = 200
_MEMORY = 0.015
_ITERATIONS_PER_LISTING = 25
_PRUNING_ITERATIONS = (50, 200)
_STRAINED_SHARE = 5e-4
_FLOOR = 0.1
_MOST_PAIRS = 60_000_000
# Work is counted in pairs read.
_WORK_PER_CUSTOMER = 10
_WORK_PER_TURN = 150_000_000
_WORK_PER_AUDITED_PAIR = 3
_EARLY_AUDITS = ((0.03, 0), (0.15, 30), (0.4, 80))
"""The points of the first pass at which groups give a rough bound, and the iterations that must come first.

Without those, one audit after another would use up the time of a hurried pass.
"""


@dataclass
class PricingState:
    """But for the guide, its customers and sites are those of `Priced.model`."""

    opened: int
    """A guess at the number of open sites."""
    prices: np.ndarray
    heading: np.ndarray
    floors: np.ndarray
    """Room for a price to grow from nothing."""
    limits: np.ndarray
    """No price passes its limit, so the pairs that cost more cannot matter."""
    shares: np.ndarray
    """How often each site has been open of late."""
    net_costs: np.ndarray
    cooling: Cooling | None
    """None once the last pass has ended."""
    iterations: int = 0
    turns: int = 0
    progress: float = 0.0
    """Through this pass, from 0 to 1."""
    bound: float = 0.0
    peak: float = 0.0
    """The highest value of the relaxation, which for groups is no bound."""
    halfway_peak: float = 0.0
    guide: Guide | None = None
    """From the last whole pass."""
    audit: Audit | None = None
    """The prices rest while it lasts."""

    @property
    def is_finished(self) -> bool:
        return self.cooling is None and self.audit is None


class Pricing:
    """`pace` is the iterations of a turn. One that only guides leaves the fine work to another."""

    def __init__(
        self, model: Model, pace: int, state: PricingState | None = None, only_guides: bool = False
    ) -> None:
        self._pace = pace
        self._only_guides = only_guides
        self.state = state
        self.model = model
        self._pairs: Pairs | None = None
        self._steps_left = 0
        self._work_left = 0.0
        self._priced_for = functools.cache(functools.partial(Priced, model))

    @property
    def bound(self) -> float:
        """No solution costs less."""
        return self.state.bound if self.state else 0.0

    @property
    def guide(self) -> Guide | None:
        return self.state.guide if self.state else None

    @property
    def is_within_a_turn(self) -> bool:
        """Only a deadline can have interrupted it, so a checkpoint need not hold this."""
        return self._steps_left > 0 and self._work_left > 0

    def restore(self, state: PricingState | None) -> None:
        self.state = state
        self._pairs = None
        self._steps_left = 0

    def begin(self, start: Allocation) -> PricingState:
        """From any solution, which gives a first guess at the prices."""
        opened = int(np.count_nonzero(start.is_open))
        prices = self._priced_for(opened).gathered(first_prices(self.model, start))
        sites = len(self.model.fixed)
        self.state = PricingState(
            opened=opened,
            prices=prices,
            heading=np.zeros(len(prices)),
            floors=_FLOOR * prices,
            limits=prices,
            shares=np.zeros(sites),
            net_costs=np.zeros(sites),
            cooling=_GUIDING_PASS if self._only_guides else _FIRST_PASS,
        )
        self._set_limits(self.state)
        return self.state

    @property
    def _priced(self) -> Priced:
        assert self.state
        return self._priced_for(self.state.opened)

    def advance(self, epoch: Epoch) -> None:
        """One turn, or the rest of one. On a large model it has fewer iterations."""
        state = self.state
        assert state
        state.turns += not state.is_finished
        if not self.is_within_a_turn:
            self._steps_left = self._pace
            self._work_left = _WORK_PER_TURN
        while self.is_within_a_turn:
            self._steps_left -= 1
            if state.audit:
                self._work_left -= self._audit(state, state.audit)
            elif state.cooling:
                self._work_left -= self._iterate(state, state.cooling, epoch)
            else:
                self._pairs = None
                self._steps_left = 0
            if epoch.expired():
                return

    def _iterate(self, state: PricingState, cooling: Cooling, epoch: Epoch) -> float:
        model = self._priced.model
        if self._pairs is None:
            self._pairs = pairs_within(model, state.limits, np.arange(len(model.fixed)))
        work = len(self._pairs.costs) + _WORK_PER_CUSTOMER * len(state.prices)
        found = relaxed(model, self._pairs, state.prices, model.fixed)
        if not self._priced.auditor:
            self._note(state, found.bound)
        state.peak = max(state.peak, found.bound)
        if state.progress < 0.5:
            state.halfway_peak = state.peak
        step = cooling.first_step * (cooling.last_step / cooling.first_step) ** state.progress
        ascend(state.prices, state.heading, found.unmet, state.limits, step)

        stride = 1 / cooling.iterations
        if state.guide is None:
            stride = max(stride, (epoch.progress() or 0.0) / _FIRST_PASS_TIME - state.progress)
            points = [point for point, iterations in _EARLY_AUDITS if state.iterations >= iterations]
            if any(state.progress < point <= state.progress + stride for point in points):
                self._begin_audit(state, is_rough=True)
        state.progress += stride
        state.iterations += 1
        memory = max(_MEMORY, 1 / state.iterations)
        state.shares *= 1 - memory
        state.shares[found.opened] += memory
        state.net_costs += memory * (found.net_costs - state.net_costs)
        if state.progress >= 1:
            self._end_pass(state, work)
        elif state.iterations % _ITERATIONS_PER_LISTING == 0:
            strained = np.count_nonzero((state.prices == state.limits) & (state.limits > 0))
            if strained > _STRAINED_SHARE * len(state.prices) or state.iterations in _PRUNING_ITERATIONS:
                self._set_limits(state)
        return work

    def _set_limits(self, state: PricingState) -> None:
        model = self._priced.model
        self._pairs = None
        if not isinstance(model, MapModel):
            state.limits = 1.5 * state.prices + state.floors
            return
        # On a map the pairs grow with the square of a limit, and must fit in memory.
        state.limits = (1.15 * state.prices + state.floors) * (model.costs.weights > 0)
        for factor in (0.7,) * 8 + (0.0,):
            if model.cells <= _MOST_PAIRS or count_within(model.costs, state.limits) <= _MOST_PAIRS:
                break
            state.limits *= factor
        np.minimum(state.prices, state.limits, out=state.prices)

    def _note(self, state: PricingState, bound: float) -> None:
        if self._priced.has_whole_costs:
            bound = float(math.ceil(bound))
        state.bound = max(state.bound, bound)

    def _end_pass(self, state: PricingState, work: float) -> None:
        is_first = state.guide is None
        prices = self._priced.spread(state.prices)
        places = self._priced.site_places
        state.guide = Guide.of(self.model, prices, state.shares[places], state.net_costs[places])
        state.progress = 0.0
        state.cooling = None
        if self._only_guides:
            return
        if is_first and work * _LONG_PASS.iterations <= _MOST_WORK_OF_A_LONG_PASS:
            state.cooling = _LONG_PASS
        elif is_first and state.iterations < _SHORT_PASS.iterations:
            state.cooling = _SHORT_PASS
        elif state.halfway_peak < (1 - _LATE_GAIN) * state.peak:
            state.cooling = _FIRST_PASS
        if is_first or state.cooling is None:
            self._begin_audit(state, is_rough=False)

    def _begin_audit(self, state: PricingState, is_rough: bool) -> None:
        """The groups' prices prove nothing until they have been tried on the real customers."""
        if self._priced.auditor and not self._only_guides:
            state.audit = self._priced.auditor.begin(is_rough)

    def _audit(self, state: PricingState, audit: Audit) -> float:
        assert self._priced.auditor
        step = self._priced.auditor.step(audit, state.prices)
        self._note(state, step.bound)
        if step.is_last:
            state.audit = None
        return _WORK_PER_AUDITED_PAIR * step.pairs
