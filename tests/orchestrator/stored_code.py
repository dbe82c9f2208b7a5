"""The user's code of the runs in `stored/format3`. Its text is in their fingerprints: never change it."""

import numpy as np

import skerry


def bowl(x):
    return float(((x - 0.3) ** 2).sum())


def noisy_bowl(x, rng):
    return bowl(x) + rng.normal(0, 0.1)


def two_bowls(x):
    return bowl(x), bowl(x - 1)


def fenced_bowl(x):
    return {"cost": bowl(x), "violation": 1 - x[0], "width": float(x[1])}


def mixed_bowl(x, counts):
    return bowl(x) + bowl(counts)


class Coins(skerry.Plugin):
    def __init__(self, instance):
        self.amount = int(instance)

    def create(self, rng):
        return [int(rng.choice([1, 7, 10]))]

    def mutate(self, solution, rng):
        return [coin for coin in solution if rng.random() < 0.8] + self.create(rng)

    def cost(self, solution):
        return len(solution) + abs(sum(solution) - self.amount)


class Stretch(skerry.Region):
    def __init__(self, rows, overlap):
        self.rows = rows
        self.overlap = overlap

    def cost(self, own, others):
        rows = np.append(self.rows, self.overlap)
        order = np.argsort(rows)
        steps = np.diff(np.append(own, others)[order])[np.diff(rows[order]) == 1]
        return np.square(own - self.rows % 7).sum() + np.square(steps).sum()

    def mutate(self, own, others, rng):
        own[rng.integers(len(own))] += rng.integers(-2, 3)
        return own


class Line(skerry.Divisible):
    def __init__(self, instance):
        self.size = int(instance)

    def create(self, rng):
        return rng.integers(20, size=self.size)

    def cut(self, solution, count, rng):
        return np.roll(np.arange(self.size) * count // self.size, rng.integers(self.size))

    def region(self, rows):
        near = np.clip(np.append(rows - 1, rows + 1), 0, self.size - 1)
        return Stretch(rows, np.setdiff1d(near, rows))


REALS = skerry.Reals(3, -2, 2)
PROBLEMS = {
    "custom-portfolio": skerry.Custom(REALS, bowl),
    "custom-mixed": skerry.Custom({"x": REALS, "counts": skerry.Integers(2, -5, 5)}, mixed_bowl),
    "custom-models": skerry.Custom(REALS, bowl),
    "custom-axes": skerry.Custom(skerry.Reals(8, -2, 2), bowl),
    "custom-quasi-newton": skerry.Custom(skerry.Reals(1, -2, 2), bowl),
    "custom-front": skerry.Custom(REALS, two_bowls, objectives=["near", "far"]),
    "custom-noisy": skerry.Custom(REALS, noisy_bowl, noisy=True),
    "custom-journal": skerry.Custom(REALS, fenced_bowl),
}
