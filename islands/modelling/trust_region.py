"""Steps on quadratic models of the cost and the constraints, within an ellipsoid round the best point.

The ellipsoid grows while the models predict well, and slowly takes the shape of the cost's contours. While a
step is still being scored, further calls go round it, in the directions about which least is known.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.islands.continuous.space import Box
from skerry.islands.contracts.island import Score
from skerry.islands.ga.tuning import ModelTuning
from skerry.islands.modelling.history import History
from skerry.islands.modelling.quadratic import FIRST_VARIANCES, Fit, Quadratics, Sample
from skerry.islands.modelling.steps import Walls, constrained_step, sizes_of, step_within

_SMALLEST_RADIUS = 1e-9
_MOST_POINTS = 150
_FARTHEST = 1e6  # In radii.
_GOOD_RATIO = 0.6
_POOR_RATIO = 0.1
_SHORTEST_AXIS = 1e-5  # As a share of the longest.
_FLATTEST = 1e-3  # Of the greatest curvature, in one change of the shape.


class Forecast(NamedTuple):
    """What a step should bring, by the merit that weighs cost against violation."""

    merit: float
    gain: float
    length: float
    prices: np.ndarray


class Proposal(NamedTuple):
    position: np.ndarray
    forecast: Forecast | None = None


@dataclass
class TrustRegion:
    """Its fields are its whole state."""

    centre: np.ndarray
    genes: np.ndarray
    """Those that it moves: no choices, and whole numbers only while it reaches their neighbours."""
    shape: np.ndarray
    """Its axes as columns, with a volume of 1."""
    radius: float
    cost_variances: np.ndarray
    constraint_variances: np.ndarray
    prices: np.ndarray
    """Of breaking each constraint, in units of the cost."""

    @classmethod
    def around(cls, centre: np.ndarray, genes: np.ndarray, radius: float) -> "TrustRegion":
        return cls(centre, genes, np.eye(len(genes)), radius, FIRST_VARIANCES, FIRST_VARIANCES, np.zeros(0))

    @property
    def finished(self) -> bool:
        return self.radius < _SMALLEST_RADIUS or not len(self.genes)

    def shares_held_genes(self, positions: np.ndarray) -> np.ndarray:
        return np.delete(abs(positions - self.centre) < 1e-14, self.genes, axis=1).all(axis=1)

    def follow(self, best: np.ndarray, most_radius: float) -> None:
        """After another search has found a better point, the region reaches back to where it was."""
        jump = np.linalg.solve(self.shape, (best - self.centre)[self.genes])
        self.radius = max(self.radius, min(float(np.linalg.norm(jump)), most_radius))
        self.centre = best

    def propose(
        self,
        box: Box,
        history: History,
        pending: np.ndarray,
        generator: np.random.Generator,
        tuning: ModelTuning,
    ) -> Proposal | None:
        self._hold_whole_genes(box)
        is_usable = history.has_value() & history.has_amounts() & self.shares_held_genes(history.positions)
        if self.finished or not is_usable.any():
            return None
        history = history.rows(is_usable)
        centre = self._central_row(history)
        self.centre = history.positions[centre].copy()
        steps = self._steps_to(history.positions)
        near = _nearest(steps, tuning)
        waiting = self._steps_to(pending[self.shares_held_genes(pending)])
        step = np.zeros(len(self.genes))
        if len(near) < len(self.genes):
            return self._exploring(box, step, np.concatenate([steps[near], waiting]), generator, tuning)
        # Fit the cost, and find the best step.
        sample = Sample(steps[near], self.shape)
        fit = Fit(sample, history.costs[near, None] - history.costs[centre], self.cost_variances)
        self.cost_variances = fit.next_variances()
        cost = fit.quadratics()
        step = step_within(cost.gradients[0], cost.hessians[0], self._walls(box))
        amounts = history.amounts[centre]
        expected = amounts
        is_free = True
        if history.is_constrained:
            amounts_fit = Fit(sample, history.amounts[near] - amounts, self.constraint_variances)
            self.constraint_variances = amounts_fit.next_variances()
            constraints = amounts_fit.quadratics()
            is_free = (amounts + constraints.changes(step) + amounts_fit.errors(step) <= 0).all()
            if not is_free:
                # Keep inside the constraints by as much as their models may err there.
                step = constrained_step(cost, constraints, amounts, self._walls(box), 0 * step)
                margins = tuning.margin * amounts_fit.errors(step)
                step = constrained_step(cost, constraints, amounts + margins, self._walls(box), step)
            expected = amounts + constraints.changes(step)
            self._set_prices(cost, constraints, step, amounts, expected)
        # Take the step, unless it promises nothing or is much like one that is being scored.
        merit = _merit(history.costs[centre], amounts, self.prices)
        gain = _merit(0.0, amounts, self.prices) - _merit(cost.changes(step)[0], expected, self.prices)
        length = float(np.linalg.norm(step))
        is_novel = (np.linalg.norm(waiting - step, axis=1) > tuning.novelty * length).all()
        promised = Score(float(np.maximum(expected, 0).sum()), history.costs[centre] + cost.changes(step)[0])
        if is_novel and gain > 0:
            forecast = Forecast(merit, gain, length * self.radius, self.prices)
            proposal = Proposal(box.clipped(self._position(step)), forecast)
        elif is_novel and history.violations[centre] and promised < history.best().score:
            # A centre that is barely infeasible has the best merit, but cannot be the answer.
            proposal = Proposal(box.clipped(self._position(step)))
        else:
            proposal = self._exploring(box, step, np.concatenate([steps[near], waiting]), generator, tuning)
        if gain <= 1e-14 * abs(merit):
            self.radius *= tuning.shrinkage
        if is_free:
            self._reshape(fit, cost.hessians[0], tuning.shape_rate)
        return proposal

    def tell(self, forecast: Forecast, call: History, tuning: ModelTuning) -> None:
        ratio = -np.inf
        if call.has_value()[0] and call.amounts.shape[1] == len(forecast.prices) and call.has_amounts()[0]:
            ratio = (forecast.merit - _merit(call.costs[0], call.amounts[0], forecast.prices)) / forecast.gain
        if ratio > _GOOD_RATIO:
            self.radius = max(self.radius, min(2 * forecast.length, 1.0))
        elif ratio < _POOR_RATIO:
            self.radius = max(self.radius / 2, tuning.shrinkage * min(self.radius, 2 * forecast.length))

    def _hold_whole_genes(self, box: Box) -> None:
        moves = self.radius * np.linalg.norm(self.shape, axis=1) >= box.grain[self.genes] / 2
        if not moves.all():
            self.genes = self.genes[moves]
            self.shape = np.eye(len(self.genes))

    def _central_row(self, history: History) -> int:
        if len(self.prices) != history.amounts.shape[1]:
            return int(history.ranking()[0])
        return int((history.costs + np.maximum(history.amounts, 0) @ self.prices).argmin())

    def _steps_to(self, positions: np.ndarray) -> np.ndarray:
        return (positions - self.centre)[:, self.genes] @ np.linalg.inv(self.radius * self.shape).T

    def _position(self, step: np.ndarray) -> np.ndarray:
        position = self.centre.copy()
        position[self.genes] += self.radius * self.shape @ step
        return position

    def _walls(self, box: Box) -> Walls:
        low = np.minimum(box.low + box.grain / 2 - self.centre, 0)
        high = np.maximum(box.high - box.grain / 2 - self.centre, 0)
        return Walls(self.radius * self.shape, low[self.genes], high[self.genes])

    def _exploring(
        self,
        box: Box,
        step: np.ndarray,
        others: np.ndarray,
        generator: np.random.Generator,
        tuning: ModelTuning,
    ) -> Proposal:
        """Beside `step`, in a direction that the points near it do not span."""
        distance = tuning.exploration * max(float(np.linalg.norm(step)), 0.3)
        offsets = (others - step) / distance
        weights = 1 / (1 + (offsets**2).sum(axis=1) ** 2)
        spreads, directions = np.linalg.eigh((offsets.T * weights) @ offsets)
        direction = directions @ (generator.normal(size=len(step)) / (spreads + 1e-9 * spreads[-1] + 1e-100))
        offset = distance * direction / np.linalg.norm(direction)
        sides = np.array([self._position(step + offset), self._position(step - offset)])
        inside = box.clipped(sides)
        return Proposal(inside[abs(sides - inside).sum(axis=1).argmin()])

    def _set_prices(
        self,
        cost: Quadratics,
        constraints: Quadratics,
        step: np.ndarray,
        amounts: np.ndarray,
        expected: np.ndarray,
    ) -> None:
        """Above the Lagrange multipliers, and so high that a step towards feasibility is worth its cost."""
        sizes = sizes_of(constraints)
        prices = sizes_of(cost) / sizes
        is_active = expected > -0.05 * sizes
        if is_active.any():
            slopes = constraints.slopes(step)[is_active] / sizes[is_active, None]
            multipliers = np.linalg.lstsq(slopes.T, -cost.slopes(step)[0], rcond=1e-3)[0]
            prices[is_active] = np.maximum(prices[is_active], abs(multipliers) / sizes[is_active])
        relief = _merit(0.0, amounts, prices) - _merit(0.0, expected, prices)
        if relief > 0:
            prices *= np.clip(cost.changes(step)[0] / relief, 1, 1e6)
        if len(self.prices) == len(prices):
            prices = np.maximum(prices, 0.4 * self.prices)
        self.prices = 2 * prices

    def _reshape(self, fit: Fit, hessian: np.ndarray, rate: float) -> None:
        """A direction is stretched only as far as its curvature is known to be low."""
        curvatures, directions = np.linalg.eigh(hessian)
        curvatures = np.hypot(curvatures, fit.curvature_errors(directions))
        logs = np.log(np.maximum(curvatures, _FLATTEST * curvatures.max() + 1e-300))
        stretch = (directions * np.exp(-rate / 2 * (logs - logs.mean()))) @ directions.T
        axes, lengths, _ = np.linalg.svd(self.shape @ stretch)
        logs = np.log(np.maximum(lengths, _SHORTEST_AXIS * lengths[0]))
        self.shape = axes * np.exp(logs - logs.mean())


def _merit(cost: float, amounts: np.ndarray, prices: np.ndarray) -> float:
    return float(cost + np.maximum(amounts, 0) @ prices)


def _nearest(steps: np.ndarray, tuning: ModelTuning) -> np.ndarray:
    """The rows to fit: a few more than a quadratic has terms, without the centre and its copies."""
    genes = steps.shape[1]
    terms = (genes + 1) * (genes + 2) / 2
    count = max(min(round(tuning.points_per_term * terms), _MOST_POINTS), 2 * genes + 2)
    lengths = np.linalg.norm(steps, axis=1)
    order = lengths.argsort(kind="stable")
    return order[(lengths[order] > 1 / _FARTHEST) & (lengths[order] < _FARTHEST)][:count]
