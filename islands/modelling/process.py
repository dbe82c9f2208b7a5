"""A Gaussian process with a Matérn 5/2 covariance and a length scale for each gene."""

import math
from dataclasses import dataclass

import numpy as np

from skerry.islands.modelling.algebra import inverse_factor

_LEAST_NOISE = math.log(1e-8)
_MOST_NOISE = math.log(10.0)
_PRIOR_SPREAD = 1.5  # Of the logarithm of a gene's weight.


@dataclass
class Scales:
    """The logarithms of each gene's weight in a squared distance, and last that of the share of noise.

    They climb the likelihood a little with each fit, by Rprop (Riedmiller and Braun 1993).
    """

    logs: np.ndarray
    moves: np.ndarray

    @classmethod
    def first(cls, genes: int, is_noisy: bool) -> "Scales":
        noise = math.log(0.1 if is_noisy else 1e-4)
        return cls(np.append(np.full(genes, _usual_weight(genes)), noise), np.full(genes + 1, 0.2))

    def climb(self, slopes: np.ndarray) -> None:
        usual = _usual_weight(len(self.logs) - 1)
        slopes = slopes - np.append(self.logs[:-1] - usual, 0.0) / _PRIOR_SPREAD**2
        factors = np.where(slopes * self.moves > 0, 1.3, 0.5)
        self.moves = np.copysign(np.clip(abs(self.moves) * factors, 0.05, 0.7), slopes)
        self.logs = self.logs + self.moves
        self.logs[-1] = min(max(self.logs[-1], _LEAST_NOISE), _MOST_NOISE)


def _usual_weight(genes: int) -> float:
    """Distances grow with the genes, so the length scales do too (Hvarfner, Hellsten and Nardi 2024)."""
    return math.log(10 / genes)


class Process:
    """`features` has a row for each point, and `owners` gives the gene of each of its columns."""

    def __init__(self, features: np.ndarray, owners: np.ndarray, scales: Scales) -> None:
        self._owners = owners
        self._stretch = np.exp(scales.logs[owners] / 2)
        self._noise = math.exp(scales.logs[-1])
        self._points = features * self._stretch
        self._distances = _distances(self._points, self._points)
        self._factor = inverse_factor(_matern(self._distances) + self._noise * np.eye(len(features)))

    def _fitted(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each column: the likeliest level, what is left once whitened, and the likeliest variance."""
        ones = self._factor.sum(axis=1)
        whitened = self._factor @ values
        levels = ones @ whitened / (ones @ ones)
        rests = whitened - np.outer(ones, levels)
        return levels, rests, (rests**2).mean(axis=0) + 1e-30

    def predict(self, values: np.ndarray, features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The means and standard deviations, a column for each of `values`."""
        levels, rests, variances = self._fitted(values)
        links = _matern(_distances(features * self._stretch, self._points)) @ self._factor.T
        unexplained = np.maximum(1 - (links**2).sum(axis=1), 1e-12)
        return levels + links @ rests, np.sqrt(np.outer(unexplained, variances))

    def likelihood_slopes(self, values: np.ndarray) -> np.ndarray:
        """Of all columns together, by each of the `Scales`."""
        _, rests, variances = self._fitted(values)
        weights = self._factor.T @ (rests / np.sqrt(variances))
        surprise = weights @ weights.T / len(variances) - self._factor.T @ self._factor
        pulls = surprise * (1 + self._distances) * np.exp(-self._distances)
        points = self._points
        by_column = -5 / 6 * (pulls.sum(axis=1) @ points**2 - (points * (pulls @ points)).sum(axis=0))
        return np.append(np.bincount(self._owners, by_column), self._noise * surprise.trace() / 2)


def _distances(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Times the root of 5."""
    squares = (points**2).sum(axis=1)[:, None] + (others**2).sum(axis=1) - 2 * points @ others.T
    return np.sqrt(5 * np.maximum(squares, 0))


def _matern(distances: np.ndarray) -> np.ndarray:
    return (1 + distances * (1 + distances / 3)) * np.exp(-distances)
