"""Quadratic models round a centre, fitted to any number of points as a Gaussian process.

Its covariance is a sum of the terms of a Taylor series. How much each term matters is learnt from the data by
MacKay's (1992) fixed-point rule, so few points give a simple model, and far points count for little.
"""

from typing import NamedTuple

import numpy as np

from skerry.islands.modelling.algebra import inverse_factor, typical_size

# A slope, the same curvature everywhere, any curvature, curvature along the genes, cubic terms, and the rest.
SLOPE, ROUND, CURVED, AXIAL, CUBIC, REST = range(6)
FIRST_VARIANCES = np.array([1.0, 0.3, 0.3, 0.3, 0.01, 0.01])
_LEAST_VARIANCES = np.array([1e-2, 1e-2, 1e-2, 1e-2, 1e-9, 1e-9])
_MOST_VARIANCE = 1e6


class Quadratics(NamedTuple):
    """Several functions, by their changes from the centre."""

    gradients: np.ndarray
    hessians: np.ndarray

    def changes(self, step: np.ndarray) -> np.ndarray:
        return (self.gradients + self.hessians @ step / 2) @ step

    def slopes(self, step: np.ndarray) -> np.ndarray:
        return self.gradients + self.hessians @ step


class Sample:
    """Points by their steps from the centre. `axes` turns a step into the change of each gene."""

    def __init__(self, steps: np.ndarray, axes: np.ndarray) -> None:
        self.unit = float(np.median(np.linalg.norm(steps, axis=1)))
        self.steps = steps / self.unit
        self.axes = axes * np.linalg.norm(np.linalg.inv(axes), axis=0)[:, None]
        self.squares = (self.steps**2).sum(axis=1)
        self.axial = (self.steps @ self.axes.T) ** 2
        self.terms = self.covariances(self.steps)

    def covariances(self, steps: np.ndarray) -> np.ndarray:
        """Of each term but the rest, between `steps` and the sample."""
        products = steps @ self.steps.T
        curved = products * products
        round_ = np.outer((steps**2).sum(axis=1), self.squares)
        axial = (steps @ self.axes.T) ** 2 @ self.axial.T
        return np.array([products, round_, curved, axial, curved * products])


class Fit:
    """To `changes`, a column for each function. They share the variances, each at its own size."""

    def __init__(self, sample: Sample, changes: np.ndarray, variances: np.ndarray) -> None:
        self._sample = sample
        self._variances = variances
        self._sizes = typical_size(changes)
        covariance = np.tensordot(variances[:REST], sample.terms, 1)
        covariance.flat[:: len(changes) + 1] += variances[REST] * sample.squares**3
        self._factor = inverse_factor(covariance)
        self._weights = self._factor.T @ (self._factor @ (changes / self._sizes))

    def quadratics(self) -> Quadratics:
        sample = self._sample
        variances = self._variances
        weights = (self._weights * self._sizes).T
        gradients = variances[SLOPE] * weights @ sample.steps
        round_ = (weights @ sample.squares)[:, None, None] * np.eye(len(sample.axes))
        curved = (sample.steps.T * weights[:, None]) @ sample.steps
        axial = (sample.axes.T * (weights @ sample.axial)[:, None]) @ sample.axes
        hessians = 2 * (variances[ROUND] * round_ + variances[CURVED] * curved + variances[AXIAL] * axial)
        return Quadratics(gradients / sample.unit, hessians / sample.unit**2)

    def next_variances(self) -> np.ndarray:
        sample = self._sample
        seen = self._weights @ self._weights.T / len(self._sizes)
        expected = self._factor.T @ self._factor
        ratios = _by_term(sample, seen) / np.maximum(_by_term(sample, expected), 1e-300)
        return np.clip(self._variances * np.clip(ratios, 0.2, 10), _LEAST_VARIANCES, _MOST_VARIANCE)

    def errors(self, step: np.ndarray) -> np.ndarray:
        """The standard deviation of each function at a step."""
        sample = self._sample
        step = step / sample.unit
        square = step @ step
        axial = ((sample.axes @ step) ** 4).sum()
        prior = self._variances @ [square, square**2, square**2, axial, square**3, square**3]
        explained = self._factor @ (self._variances[:REST] @ sample.covariances(step[None])[:, 0])
        return self._sizes * np.sqrt(max(prior - explained @ explained, 0.0))

    def curvature_errors(self, directions: np.ndarray) -> np.ndarray:
        """The standard deviation of the first function's curvature along each column."""
        sample = self._sample
        variances = self._variances[ROUND:CUBIC]
        covariances = np.tensordot(variances, sample.covariances(directions.T)[ROUND:CUBIC], 1)
        prior = variances[:2].sum() + variances[2] * ((sample.axes @ directions) ** 4).sum(axis=0)
        explained = ((covariances @ self._factor.T) ** 2).sum(axis=1)
        return 2 * self._sizes[0] * np.sqrt(np.maximum(prior - explained, 0)) / sample.unit**2


def _by_term(sample: Sample, matrix: np.ndarray) -> np.ndarray:
    return np.append(np.tensordot(sample.terms, matrix, 2), sample.squares**3 @ matrix.diagonal())
