from dataclasses import dataclass

import numpy as np

import skerry


@dataclass
class District(skerry.Region):
    overlap: np.ndarray
    pairs: np.ndarray
    """The masts that are within reach of each other, of which one or both are the district's own."""
    channels: int

    def cost(self, own, others):
        first, second = np.append(own, others)[self.pairs.T]
        return np.count_nonzero(first == second)

    def mutate(self, own, others, rng):
        """Some masts, of which no two are a pair, each take a channel that is quietest where they stand."""
        channel = np.append(own, others)
        first, second = self.pairs.T
        noise = rng.random((len(channel), self.channels))
        np.add.at(noise, (first, channel[second]), 1)
        np.add.at(noise, (second, channel[first]), 1)
        turn = rng.random(len(channel))
        waits = np.zeros(len(channel), bool)
        waits[np.where(turn[first] < turn[second], second, first)] = True
        return np.where(waits, channel, noise.argmin(axis=1))[: len(own)]
