"""What the models need beyond NumPy's linear algebra."""

import numpy as np
from scipy.linalg import lapack  # Numba loads it anyway. A run limits the threads of what is loaded.

_JITTER = 1e-12


def inverse_factor(covariance: np.ndarray) -> np.ndarray:
    """F with FᵀF the inverse of a covariance, whose variances may span many powers of ten."""
    scales = 1 / np.sqrt(covariance.diagonal())
    correlations = covariance * scales * scales[:, None]
    jitter = _JITTER
    while jitter < 10:
        correlations.flat[:: len(scales) + 1] = 1 + jitter
        factor, failure = lapack.dpotrf(correlations, lower=True)
        if not failure:
            return lapack.dtrtri(factor, lower=True)[0] * scales
        jitter *= 100
    return np.diag(scales)


def typical_size(values: np.ndarray) -> np.ndarray:
    """Of each column: the median, or the largest where that is next to nothing. It is never 0."""
    sizes = np.sort(abs(values), axis=0)
    return np.maximum(sizes[len(sizes) // 2], 1e-12 * sizes[-1] + 1e-100)
