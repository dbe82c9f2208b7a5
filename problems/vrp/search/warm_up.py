"""Tiny instances that need the same kernels as a real one."""

from dataclasses import replace

import numpy as np

from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.reading.generators import generate
from skerry.problems.vrp.rules import Rules

_STOPS = 40


def tiny_like(instance: Instance, has_only_pairs: bool) -> Instance:
    """On the globe and without windows, where the most kernels are needed."""
    tiny = generate("uniform", _STOPS)
    if has_only_pairs:
        receivers = {sender: sender + 1 for sender in range(1, _STOPS, 2)}
        pickups = tiny.demands * np.isin(np.arange(tiny.size), list(receivers))[:, None]
        tiny = replace(tiny, demands=0 * pickups, rules=Rules(pickups=pickups, receivers=receivers))
    elif instance.has_rules:
        tiny = replace(tiny, fleet=[replace(tiny.fleet[0], max_stops=10)])
    assert tiny.points is not None
    return replace(tiny, points=tiny.points / tiny.points.max(), geographic=True)
