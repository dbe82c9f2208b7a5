"""Decides which model proposes the next call.

The trust region and the surrogate propose one call at a time, whatever is pending. A *stage* needs whole
batches: the first calls along the axes, a descent, or a search of independent genes. While one is under way,
the two models only fill the gaps at the ends of its batches. They take over when it ends, until they stall.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from skerry.islands.continuous.coordinate_search import CoordinateSearch
from skerry.islands.continuous.method import Point, is_far_behind
from skerry.islands.continuous.space import Box
from skerry.islands.contracts.island import Score
from skerry.islands.ga.tuning import LocalTuning, ModelTuning
from skerry.islands.modelling.axes import AxisDesign
from skerry.islands.modelling.descent import Descent
from skerry.islands.modelling.history import History, is_among
from skerry.islands.modelling.process import Scales
from skerry.islands.modelling.surrogate import Surrogate
from skerry.islands.modelling.trust_region import Forecast, Proposal, TrustRegion
from skerry.islands.support.rng import Rng, numpy_generator

_LEAD_TO_OVERTAKE = 10.0  # Times a descent's last gain.


@dataclass(frozen=True)
class ModelSettings:
    in_flight: int
    """The calls that are asked for before the first of them is known."""
    budget: int | None = None
    is_noisy: bool = False
    has_stages: bool = True
    """Of islands that share their calls, only one has, since the others would repeat its steps."""
    tuning: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class Pending:
    position: np.ndarray
    is_staged: bool = False
    is_probe: bool = False
    """It is so close to another point that it would only upset the models."""
    forecast: Forecast | None = None


@dataclass
class SearchState:
    history: History
    scales: Scales
    pending: list[Pending] = field(default_factory=list)
    region: TrustRegion | None = None
    stage: AxisDesign | Descent | CoordinateSearch | None = None
    stage_values: list[float] = field(default_factory=list)
    """Those of its batch so far."""
    told: int = 0
    proposals: int = 0
    stalled: int = 0
    """Calls since the last stage or the last gain worth the name."""
    last_stage_ended: int = 0
    is_open: bool = False
    """Whether the first calls have been laid out."""
    is_refined: bool = False
    """Whether a descent has started from the best point, or found it."""
    is_separable: bool = False
    """The genes act independently, and have yet to be searched one by one."""
    is_rough: bool = False
    """The last descent found nothing in its first direction."""


class ModelSearch:
    """It is told the results in the order in which it asked."""

    def __init__(self, box: Box, is_choice: np.ndarray, settings: ModelSettings, rng: Rng) -> None:
        self._box = box
        self._ordered = np.flatnonzero(~is_choice)
        self._settings = settings
        self._tuning = ModelTuning.of(settings.tuning)
        self._local_tuning = LocalTuning.of(settings.tuning)
        self._rng = rng
        self._surrogate = Surrogate(box, is_choice, settings.is_noisy)
        self._is_wide = box.dimensions > self._tuning.few_genes and not box.grain.any()
        self.state = SearchState(History.empty(box.dimensions), self._surrogate.scales)

    def restore(self, state: SearchState) -> None:
        self.state = state
        self._surrogate.scales = state.scales

    def expect(self, positions: np.ndarray) -> None:
        """Calls that are made without its asking, such as those of starting points."""
        self.state.pending += [Pending(position) for position in positions]

    def ask(self) -> np.ndarray:
        """As many new positions as keep enough calls in flight. That may be none."""
        state = self.state
        before = len(state.pending)
        if not state.is_open and before < self._settings.in_flight:
            self._open()
        if state.stage is None and self._is_stalled():
            self._begin_stage()
        if state.stage is not None and not any(each.is_staged for each in state.pending):
            self._ask_stage(state.stage)
        while len(state.pending) < self._wanted_in_flight():
            position, forecast = self._proposal()
            state.pending.append(Pending(position, forecast=forecast))
        return self._pending_positions()[before:]

    def tell(self, call: History) -> None:
        """The first pending call, at the position that was scored."""
        state = self.state
        asked = state.pending.pop(0)
        state.told += 1
        state.stalled += 1
        if asked.forecast and state.region:
            state.region.tell(asked.forecast, call, self._tuning)
        if is_among(call.positions[0], state.history.positions):
            # A repair has led back to a known point. Unless the models learn so, they ask the same again.
            call = replace(call, positions=asked.position[None])
        if not asked.is_probe:
            self._note(call, asked.is_staged)
        if asked.is_staged:
            state.stage_values.append(math.inf if call.violations[0] else float(call.costs[0]))
            if not any(each.is_staged for each in state.pending):
                self._tell_stage()

    def learn(self, calls: History) -> None:
        """Results from elsewhere."""
        if calls.size:
            self._note(calls, is_staged=False)

    def _note(self, calls: History, is_staged: bool) -> None:
        state = self.state
        found = calls.best()
        before = state.history
        state.history = before.joined(calls)
        if before.size and not found.score < before.best().score:
            return
        if not before.size or self._is_worth_the_name(before, found.score):
            state.stalled = 0
            state.is_refined = is_staged and isinstance(state.stage, Descent)
        if state.region and state.region.shares_held_genes(found.position[None])[0]:
            state.region.follow(found.position, self._tuning.radius)
        else:
            state.region = TrustRegion.around(found.position, self._ordered, self._tuning.radius)

    def _is_worth_the_name(self, history: History, found: Score) -> bool:
        """By the spread of the best few calls, which narrows as the search closes in."""
        order = history.ranking()
        best = history.point(order[0]).score
        rival = history.point(order[min(3 * self._box.dimensions, history.size - 1)]).score
        if rival.violation or math.isinf(rival.cost):
            return True
        least_gain = self._tuning.least_gain * (rival.cost - best.cost) + 1e-12 * abs(best.cost)
        return best.cost - found.cost > least_gain

    def _pending_positions(self) -> np.ndarray:
        return np.array([each.position for each in self.state.pending]).reshape(-1, self._box.dimensions)

    def _wanted_in_flight(self) -> int:
        """Among many genes, a stage needs nearly all of a small budget."""
        in_flight = self._settings.in_flight
        stage = self.state.stage
        if stage is None or not self._is_wide:
            return in_flight
        is_on_a_line = isinstance(stage, Descent) and not stage.is_probing
        return max(in_flight - self._tuning.spared - is_on_a_line, 1)

    def _open(self) -> None:
        """Lay out the first calls, less those that have been given."""
        state = self.state
        box = self._box
        settings = self._settings
        state.is_open = True
        budget = settings.budget or math.inf
        given = state.history.size + len(state.pending)
        if self._is_wide and self._may_stage() and given <= box.dimensions:
            origin = Point(box.centre, Score(0.0, math.nan))
            if state.pending:
                origin = Point(state.pending[0].position, origin.score)
            if state.history.size:
                origin = state.history.best()
            if budget > 4 * box.dimensions:
                state.stage = AxisDesign.around(box, origin.position, origin.score.cost, self._tuning.radius)
            else:
                state.stage = Descent.starting_at(origin.position, origin.score.cost)
            return
        if settings.has_stages and not given:
            self.expect(box.snapped(box.centre[None]))
        count = max(0, int(min(2 * box.dimensions + 4, budget / 4)) - given)
        generator = numpy_generator(self._rng)
        strata = generator.random((count, box.dimensions)).argsort(axis=0)  # A Latin hypercube.
        self.expect(box.snapped(box.low + (strata + generator.random(strata.shape)) / max(count, 1)))

    def _proposal(self) -> Proposal:
        state = self.state
        generator = numpy_generator(self._rng)
        pending = self._pending_positions()
        share = self._tuning.wide_surrogate_share if self._is_wide else self._tuning.surrogate_share
        state.proposals += 1
        is_surrogates_turn = int(state.proposals * share) > int((state.proposals - 1) * share)
        if state.region and not (is_surrogates_turn or self._settings.is_noisy):
            proposal = state.region.propose(self._box, state.history, pending, generator, self._tuning)
            if proposal:
                position = self._box.snapped(proposal.position)
                if not is_among(position, np.concatenate([state.history.positions, pending])):
                    return proposal._replace(position=position)
                state.region.radius *= self._tuning.shrinkage
        # The trust region refines the best point, so the surrogate mostly looks for a larger gain.
        ambition = 0.0 if self._settings.is_noisy else self._tuning.ambition * generator.random() ** 2
        return Proposal(self._surrogate.propose(state.history, pending, ambition, generator))

    def _may_stage(self) -> bool:
        """Differences need real genes and drown in noise, and a descent cannot follow a constraint's edge."""
        settings = self._settings
        is_suited = not (settings.is_noisy or self.state.history.is_constrained or self._box.grain.any())
        return settings.has_stages and is_suited

    def _is_stalled(self) -> bool:
        """Or the models have had their share of the budget, and a descent should finish their work."""
        state = self.state
        patience = self._tuning.patience * (self._box.dimensions + 3)
        if state.is_rough:
            return state.stalled >= 4 * patience
        turn = self._tuning.longest_turn * (self._settings.budget or 100 * self._box.dimensions)
        return state.stalled >= patience or state.told - state.last_stage_ended >= turn

    def _begin_stage(self) -> None:
        state = self.state
        box = self._box
        if not (self._may_stage() and state.history.has_value().any()):
            return
        best = state.history.best()
        if not state.is_refined:
            state.is_refined = True
            state.stage = Descent.starting_at(best.position, best.score.cost)
            return
        # Start afresh, from that of two random points which is farther from the best.
        starts = box.low + numpy_generator(self._rng).uniform(0.1, 0.9, (2, box.dimensions))
        start = starts[np.linalg.norm(starts - best.position, axis=1).argmax()]
        state.stage = Descent.starting_at(start, math.nan)

    def _ask_stage(self, stage: AxisDesign | Descent | CoordinateSearch) -> None:
        positions = stage.ask(self._box)
        probes = 0
        if isinstance(stage, Descent) and stage.is_probing:
            probes = self._box.dimensions
        for row, position in enumerate(positions):
            self.state.pending.append(Pending(position, True, row >= len(positions) - probes))

    def _tell_stage(self) -> None:
        state = self.state
        stage = state.stage
        values = np.array(state.stage_values)
        state.stage_values = []
        best = state.history.best()
        following: Descent | CoordinateSearch | None = None
        with np.errstate(all="ignore"):
            match stage:
                case AxisDesign():
                    stage.tell(values)
                    following = self._first_descent(stage, best)
                case Descent():
                    stage.tell(self._box, values)
                    self._steer(stage, best)
                    if stage.finished and state.is_separable:
                        state.is_separable = False
                        following = CoordinateSearch.starting_at(
                            self._box, best.position, best.score.cost, self._local_tuning
                        )
                case CoordinateSearch():
                    stage.tell(self._box, values, self._local_tuning)
        assert stage is not None
        if stage.finished or not self._may_stage():
            state.stage = following if self._may_stage() and math.isfinite(best.score.cost) else None
            state.stalled = 0
            state.last_stage_ended = state.told

    def _first_descent(self, design: AxisDesign, best: Point) -> Descent:
        """Curvatures along the axes mislead, unless the genes are independent."""
        self.state.is_separable = design.is_separable
        self.state.is_refined = True
        hessian = np.diag(design.parabolas()[1]) if design.is_separable else None
        return Descent.starting_at(best.position, best.score.cost, hessian)

    def _steer(self, descent: Descent, best: Point) -> None:
        """It follows the models if they overtake it, but only once. It gives up far behind an old best."""
        state = self.state
        if state.is_separable and descent.has_stumbled():
            descent.finished = True
        elif descent.finished:
            state.is_rough = bool(np.isinf(descent.gains).all())
        elif descent.is_probing and descent.line.size:
            score = Score(0.0, descent.line[1].min())
            if not is_far_behind(score, best.score, descent.gains[-1], _LEAD_TO_OVERTAKE):
                return
            if state.is_refined:
                far_behind = self._local_tuning.far_behind
                descent.finished = is_far_behind(score, best.score, descent.gains.sum(), far_behind)
            else:
                descent.finished = descent.was_overtaken
                descent.was_overtaken = True
                state.is_refined = not descent.finished
                descent.move_to(best.position, best.score.cost)
