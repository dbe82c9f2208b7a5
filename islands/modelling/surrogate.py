"""Asks where a Gaussian process expects the most improvement (Jones, Schonlau and Welch 1998).

It needs neither smoothness nor ordered genes. Calls that are still being scored count as if they had given
what the process predicts, which spreads a batch out (Ginsbourger, Le Riche and Carraro 2010).
"""

from collections.abc import Callable

import numpy as np

from skerry.islands.continuous.space import Box
from skerry.islands.modelling.algebra import typical_size
from skerry.islands.modelling.history import History, is_among
from skerry.islands.modelling.process import Process, Scales

_MOST_POINTS = 120
_MOST_NOISY_POINTS = 240
_CELLS = 2000  # Along a gene. Of the points in one cell, only the best tells anything new.
_CANDIDATES = 150
_REFINEMENTS = (0.1, 0.03)
_PARENTS = 5
_MOST_CHOICE_COLUMNS = 64

Promise = Callable[[np.ndarray], np.ndarray]
"""The logarithm of what a call at each position is expected to bring."""


class Surrogate:
    """`is_choice` marks the genes whose values have no order. Its `scales` are its whole state."""

    def __init__(self, box: Box, is_choice: np.ndarray, is_noisy: bool) -> None:
        self._box = box
        self._is_choice = is_choice
        self._is_noisy = is_noisy
        self.scales = Scales.first(box.dimensions, is_noisy)
        # A choice has a column for each value, so that all are equally far apart.
        choices = np.flatnonzero(is_choice)
        self._widths = np.minimum(np.rint(1 / box.grain[choices]), _MOST_CHOICE_COLUMNS).astype(int)
        self._owners = np.concatenate([np.flatnonzero(~is_choice), choices.repeat(self._widths)])

    def propose(
        self, history: History, pending: np.ndarray, ambition: float, generator: np.random.Generator
    ) -> np.ndarray:
        """A new position, unless a small space has none. Only gains beyond `ambition` count."""
        candidates = self._box.snapped(self._box.low + generator.random((_CANDIDATES, self._box.dimensions)))
        if history.has_value().sum() > 1:
            promise, leaders = self._fit(self._informative(history), pending, ambition)
            candidates = np.concatenate([candidates[::3], self._neighbours(leaders, 0.4, generator)])
            promises = promise(candidates)
            for reach in _REFINEMENTS:
                parents = candidates[np.argsort(-promises, kind="stable")[:_PARENTS]]
                children = self._neighbours(parents, reach, generator)
                candidates = np.concatenate([candidates, children])
                promises = np.concatenate([promises, promise(children)])
            candidates = candidates[np.argsort(-promises, kind="stable")]
        taken = np.concatenate([history.positions, pending])
        if self._is_noisy:
            return candidates[0]
        return next((each for each in candidates if not is_among(each, taken)), candidates[0])

    def _informative(self, history: History) -> History:
        """The best calls, and an even selection of the others. With noise, the best would be the luckiest."""
        if self._is_noisy:
            older = _evenly(np.arange(history.size - _MOST_NOISY_POINTS // 2), _MOST_NOISY_POINTS // 2)
            return history.rows(np.append(older, np.arange(history.size)[-_MOST_NOISY_POINTS // 2 :]))
        order = history.ranking()
        cells = np.rint((history.positions[order] - self._box.low) * _CELLS)
        keys = (cells * np.sqrt(np.arange(self._box.dimensions) + np.pi)).sum(axis=1)
        order = order[np.sort(np.unique(keys, return_index=True)[1])]
        half = _MOST_POINTS // 2
        return history.rows(np.append(order[:half], _evenly(order[half:], half)))

    def _fit(self, history: History, pending: np.ndarray, ambition: float) -> tuple[Promise, np.ndarray]:
        """Also gives the best positions so far."""
        features = self._features(history.positions)
        values = self._warped(history)[:, None]
        slopes = Process(features, self._owners, self.scales).likelihood_slopes(values)
        self.scales.climb(slopes)
        process = Process(features, self._owners, self.scales)
        chance = self._chance_of_feasibility(history, features)
        # Take the pending calls at their predicted values.
        waiting = self._features(pending)
        believed = process.predict(values, np.concatenate([features, waiting]))[0]
        is_feasible = np.append(history.violations == 0, chance(waiting) > np.log(0.5))
        values = np.concatenate([values, believed[history.size :]])
        process = Process(np.concatenate([features, waiting]), self._owners, self.scales)
        best = believed[is_feasible].min(initial=np.inf) - ambition

        def promise(positions: np.ndarray) -> np.ndarray:
            candidates = self._features(positions)
            means, deviations = process.predict(values, candidates)
            if best == np.inf:
                return chance(candidates) + np.log(deviations[:, 0])
            return _log_improvement(best - means[:, 0], deviations[:, 0]) + chance(candidates)

        order = np.lexsort((believed[: history.size, 0], history.violations))
        return promise, history.positions[order[[0, 0, 0, 1 % len(order), 2 % len(order)]]]

    def _warped(self, history: History) -> np.ndarray:
        """Costs far above the median are drawn in, and a failed call counts as the worst."""
        has_value = history.has_value()
        if not has_value.any():
            return np.zeros(history.size)
        costs = history.costs[has_value]
        excess = np.where(has_value, history.costs, costs.max()) - costs.min()
        excess /= typical_size(excess[has_value])
        return np.minimum(excess, 1) + np.log(np.maximum(excess, 1))

    def _chance_of_feasibility(self, history: History, features: np.ndarray) -> Promise:
        """Its logarithm, as a function of features. That a call must not fail is one more constraint."""
        has_value = history.has_value()
        has_amounts = has_value & history.has_amounts()
        models = []
        if history.is_constrained and has_amounts.sum() > 1:
            amounts = history.amounts[has_amounts]
            # A gene that the cost ignores may well matter to a constraint, so its scales are of no use.
            scales = Scales.first(self._box.dimensions, self._is_noisy)
            process = Process(features[has_amounts], self._owners, scales)
            models.append((process, np.arcsinh(amounts / typical_size(amounts))))
        if not has_value.all():
            process = Process(features, self._owners, Scales.first(self._box.dimensions, is_noisy=True))
            models.append((process, np.where(has_value, -1.0, 1.0)[:, None]))

        def chance(candidates: np.ndarray) -> np.ndarray:
            logs = np.zeros(len(candidates))
            for process, values in models:
                means, deviations = process.predict(values, candidates)
                logs += _log_normal_share(-means / deviations).sum(axis=1)
            return logs

        return chance

    def _features(self, positions: np.ndarray) -> np.ndarray:
        units = positions - self._box.low
        values = (units[:, self._is_choice] / self._box.grain[self._is_choice]).astype(int)
        columns = [
            np.eye(width)[each % width] / 2 for each, width in zip(values.T, self._widths, strict=True)
        ]
        return np.hstack([units[:, ~self._is_choice], *columns])

    def _neighbours(self, parents: np.ndarray, reach: float, generator: np.random.Generator) -> np.ndarray:
        """Each moves some of its parent's genes, by anything from `reach` down to a thirtieth of it."""
        box = self._box
        shape = (_CANDIDATES, box.dimensions)
        origins = parents[generator.integers(len(parents), size=_CANDIDATES)]
        draws = generator.random(shape)
        is_moved = draws <= np.maximum(generator.random((_CANDIDATES, 1)), draws.min(axis=1, keepdims=True))
        moves = reach / 30 ** generator.random((_CANDIDATES, 1)) * generator.normal(size=shape)
        # Now and then, a whole number takes at least one step, and a choice any value.
        jumps = generator.random(shape) < 1 / max(int(np.count_nonzero(box.grain)), 2)
        moves += jumps * np.sign(moves) * box.grain
        drawn = np.where(jumps, box.low + generator.random(shape), origins)
        return box.snapped(np.where(is_moved, np.where(self._is_choice, drawn, origins + moves), origins))


def _log_normal_share(scores: np.ndarray) -> np.ndarray:
    # Imported here, so that runs without models start quickly.
    from scipy.special import log_ndtr

    return log_ndtr(scores)


def _log_improvement(leads: np.ndarray, deviations: np.ndarray) -> np.ndarray:
    """Of the expected one. Far behind, its two terms cancel, and their limit takes over."""
    scores = np.maximum(leads / deviations, -1e4)
    density = -(scores**2 + np.log(2 * np.pi)) / 2
    gains = np.maximum(scores * np.exp(_log_normal_share(scores)) + np.exp(density), 1e-300)
    return np.log(deviations) + np.where(scores > -10, np.log(gains), density - np.log1p(scores**2))


def _evenly(rows: np.ndarray, count: int) -> np.ndarray:
    if len(rows) <= count:
        return rows
    return rows[np.arange(count) * len(rows) // count]
