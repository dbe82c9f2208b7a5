import numpy as np
from scipy.spatial import KDTree

import skerry

from .district import District


class Masts(skerry.Divisible):
    """`instance` is the number of masts. They stand at random, one to a unit of area."""

    def __init__(self, instance, channels=4, reach=1.5):
        self.size = int(instance or 1000)
        self.channels = channels
        self.places = np.random.default_rng(0).random((self.size, 2)) * self.size**0.5
        self.pairs = KDTree(self.places).query_pairs(reach, output_type="ndarray")

    def create(self, rng):
        return rng.integers(self.channels, size=self.size)

    def cut(self, solution, count, rng):
        """Strips with equally many masts, in a random direction."""
        ranks = np.argsort(np.argsort(self.places @ rng.normal(size=2)))
        return ranks * count // self.size

    def region(self, rows):
        pairs = self.pairs[np.isin(self.pairs, rows).any(axis=1)]
        overlap = np.setdiff1d(pairs, rows)
        # The district numbers its own masts from 0, and those of the overlap after them.
        numbers = np.empty(self.size, int)
        numbers[np.append(rows, overlap)] = np.arange(len(rows) + len(overlap))
        return District(overlap, numbers[pairs], self.channels)

    def draw(self, solution, figure):
        axes = figure.subplots()
        clashes = self.pairs[solution[self.pairs[:, 0]] == solution[self.pairs[:, 1]]]
        axes.plot(*self.places[clashes].T, color="black", linewidth=1)
        axes.scatter(*self.places.T, s=12, c=solution, cmap="tab10", vmax=9)
        axes.set_aspect("equal")
