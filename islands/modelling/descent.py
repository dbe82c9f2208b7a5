"""Newton steps on a quadratic model that is measured by finite differences, for smooth costs.

The curvature is learnt by BFGS, scaled down whenever it proves too high (Al-Baali 1998) and damped where the
cost is not convex (Powell 1978). Differences are taken along the model's own axes, so that the steep ones do
not blur the slopes of the flat ones.
"""

import math
from dataclasses import dataclass

import numpy as np

from skerry.islands.continuous.quasi_newton import parabola_vertex
from skerry.islands.continuous.space import Box
from skerry.islands.support.storing import Named

_DIFFERENCE = 1e-8
_NEAR_A_BOUND = 1e-5
_FIRST_STEP = 0.2
_LONGEST_STEP = 0.5
_MULTIPLES = np.array([0.5, 1.5])
_LONGER = np.array([2.5, 6.25])
_MOST_LINE_POINTS = 13


@dataclass
class Descent(Named, name="engine.descent"):
    """It asks in batches: a gradient, or two steps on a line. Its fields are its whole state."""

    position: np.ndarray
    value: float
    """NaN where the position is to be scored together with its gradient."""
    hessian: np.ndarray
    """Empty until a gradient has given it a size."""
    gradient: np.ndarray
    origin: np.ndarray
    """Where `gradient` was taken."""
    direction: np.ndarray
    line: np.ndarray
    """A row of multiples of `direction` that were tried, and a row of their values."""
    multiples: np.ndarray
    """Those to try next; none when a gradient is due."""
    gains: np.ndarray
    """Of the last few iterations."""
    has_gained: bool = False
    """Since the curvature was last forgotten."""
    was_overtaken: bool = False
    finished: bool = False

    @classmethod
    def starting_at(cls, position: np.ndarray, value: float, hessian: np.ndarray | None = None) -> "Descent":
        nothing = np.zeros(0)
        return cls(
            position=position,
            value=value,
            hessian=nothing if hessian is None else hessian,
            gradient=nothing,
            origin=position,
            direction=nothing,
            line=np.zeros((2, 0)),
            multiples=nothing,
            gains=np.full(3, math.inf),
        )

    @property
    def is_probing(self) -> bool:
        return not len(self.multiples)

    def has_stumbled(self) -> bool:
        """Whether one of its first steps was far too long, as among ripples on a wide bowl."""
        return bool(math.isinf(self.gains[0]) and 0 < self.line[0, 1:].min(initial=1.0) < 0.1)

    def ask(self, box: Box) -> np.ndarray:
        if not self.is_probing:
            return self._along(box, self.multiples)
        probes = self._probes(box)
        if math.isnan(self.value):
            return np.concatenate([self.position[None], probes])
        return probes

    def tell(self, box: Box, values: np.ndarray) -> None:
        if self.is_probing:
            self._take_gradient(box, values)
        else:
            self._search_line(box, values)

    def move_to(self, position: np.ndarray, value: float) -> None:
        """Only while it is probing. It keeps what it has learnt."""
        self.position = position
        self.value = value

    def _along(self, box: Box, multiples: np.ndarray) -> np.ndarray:
        return box.clipped(self.origin + np.outer(multiples, self.direction))

    def _probes(self, box: Box) -> np.ndarray:
        offsets = np.diag(np.where(self.position > box.centre, -1.0, 1.0))
        is_inside = abs(self.position - box.centre) < 0.5 - _NEAR_A_BOUND
        if self.hessian.size and is_inside.any():
            block = np.ix_(is_inside, is_inside)
            curvatures, axes = np.linalg.eigh(self.hessian[block])
            flatness = abs(curvatures[-1]) / (abs(curvatures) + 1e-8 * abs(curvatures[-1]) + 1e-300)
            offsets[block] = (axes * flatness**0.25).T
        return self.position + _DIFFERENCE * offsets

    def _take_gradient(self, box: Box, values: np.ndarray) -> None:
        if math.isnan(self.value):
            if not self._arrive(box, float(values[0])):
                return
            values = values[1:]
        changes = values - self.value
        changes[~(abs(changes) < 1e100)] = 0.0
        gradient = np.linalg.lstsq(self._probes(box) - self.position, changes)[0]
        if self.gradient.size:
            self._learn(self.position - self.origin, gradient - self.gradient)
        self.gradient = gradient
        self.origin = self.position
        self._aim(box)

    def _arrive(self, box: Box, value: float) -> bool:
        """Take the value of a position that was chosen unseen. False if it is no better than the origin."""
        if self.line.size and not value < self.line[1, 0]:
            self._go(box, *self.line[:, self.line[1].argmin()].tolist())
            return False
        self.value = value
        self.finished |= math.isinf(value)
        return not self.finished

    def _learn(self, move: np.ndarray, change: np.ndarray) -> None:
        expected = self.hessian @ move
        if not move @ expected > 1e-200:
            return
        scale = 1.0
        if 0 < move @ change < move @ expected:
            scale = max(move @ change / (move @ expected), 0.1)
        expected *= scale
        curvature = move @ expected
        if move @ change < 0.2 * curvature:
            share = 0.8 * curvature / (curvature - move @ change)
            change = share * change + (1 - share) * expected
        forgotten = np.outer(expected, expected / curvature)
        self.hessian = scale * self.hessian - forgotten + np.outer(change, change / (move @ change))

    def _aim(self, box: Box) -> None:
        """Genes that would leave the box at once are held."""
        gradient = self.gradient
        if not self.hessian.size:
            self.hessian = np.eye(len(gradient)) * np.linalg.norm(gradient) / _FIRST_STEP
        is_low = self.origin <= box.low
        is_high = self.origin >= box.high
        is_free = np.ones(len(gradient), bool)
        direction = -gradient
        for attempt in range(len(gradient) + 1):
            is_leaving = np.where(direction < 0, is_low, is_high & (direction > 0))
            if attempt and not is_leaving.any():
                break
            is_free &= ~is_leaving
            direction = np.zeros(len(gradient))
            direction[is_free] = -np.linalg.lstsq(self.hessian[np.ix_(is_free, is_free)], gradient[is_free])[
                0
            ]
        if not direction @ gradient < 0:
            self._start_afresh(box)
            return
        self.direction = direction * min(1.0, _LONGEST_STEP / abs(direction).max())
        self.line = np.array([[0.0], [self.value]])
        self.multiples = _MULTIPLES

    def _start_afresh(self, box: Box) -> None:
        self.finished = not self.has_gained
        if self.has_gained:
            self.has_gained = False
            self.hessian = np.zeros(0)
            self._aim(box)

    def _search_line(self, box: Box, values: np.ndarray) -> None:
        line = np.concatenate([self.line, [self.multiples, values]], axis=1)
        self.line = line[:, line[0].argsort()]
        multiples, values = self.line
        best = int(values.argmin())
        may_go_on = len(values) < _MOST_LINE_POINTS
        if best == 0:
            shorter = np.clip(self._vertex_from_slope(1), multiples[1] / 1000, multiples[1] / 2)
            if may_go_on and shorter * abs(self.direction).max() > _DIFFERENCE / 1000:
                self.multiples = shorter * _MULTIPLES
            else:
                self._start_afresh(box)
        elif best < len(values) - 1:
            self._end_line(box, best, parabola_vertex(*self.line[:, best - 1 : best + 2].copy())[0])
        elif may_go_on and self._vertex_from_slope(best) > 2 * multiples[best]:
            self.multiples = multiples[best] * _LONGER
        else:
            self._end_line(box, best, min(self._vertex_from_slope(best), 2 * multiples[best]))

    def _vertex_from_slope(self, place: int) -> float:
        """Of the parabola with the origin's slope through one point of the line."""
        multiple, value = self.line[:, place].tolist()
        descent = -float(self.gradient @ self.direction) * multiple
        rise = value - self.value + descent
        if rise <= 0:
            return math.inf
        return multiple * descent / (2 * rise)

    def _end_line(self, box: Box, best: int, vertex: float) -> None:
        multiple, value = self.line[:, best].tolist()
        gain = self.value - value
        self.gains = np.append(self.gains[1:], gain)
        self.has_gained = True
        self.finished = gain < 1e-14 * abs(value) + 1e-30
        if abs(vertex / multiple - 1) > 0.05:
            self._go(box, vertex, math.nan)
        else:
            self._go(box, multiple, value)

    def _go(self, box: Box, multiple: float, value: float) -> None:
        self.multiples = np.zeros(0)
        self.move_to(self._along(box, np.array([multiple]))[0], value)
