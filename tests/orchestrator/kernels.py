"""Kernels that another process can import."""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot


class Bundle(NamedTuple):
    values: np.ndarray
    scale: float


@hot
def first(bundle):
    return bundle.values[0] * bundle.scale


@hot
def last(bundle):
    return bundle.values[-1] * bundle.scale


@hot
def span(bundle):
    return last(bundle) - first(bundle)
