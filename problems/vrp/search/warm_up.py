"""Tiny instances that need the same kernels as a real one."""

from dataclasses import replace

import numpy as np

from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.generators import generate
from skerry.problems.vrp.rules import Rules
from skerry.problems.vrp.search.forms import Form, form_of

_STOPS = 40
_STOPS_IN_A_ROUTE = 20
"""This limit binds in the whole, but not in the smaller of two regions, which then has only pairs."""


def tiny_like(instance: Instance, has_only_pairs: bool) -> Instance:
    """On the globe and without windows, where the most kernels are needed.

    A region or a seam may get the search for pairs although the whole does not.
    """
    tiny = generate("uniform", _STOPS)
    if form_of(instance) is Form.RICH:
        receivers = {sender: sender + 1 for sender in range(1, _STOPS, 2)}
        pickups = tiny.demands * np.isin(np.arange(tiny.size), list(receivers))[:, None]
        tiny = replace(tiny, demands=0 * pickups, rules=Rules(pickups=pickups, receivers=receivers))
        if not has_only_pairs:
            tiny = replace(tiny, fleet=[replace(tiny.fleet[0], max_stops=_STOPS_IN_A_ROUTE)])
    assert tiny.points is not None
    return replace(tiny, points=tiny.points / tiny.points.max(), geographic=True)
