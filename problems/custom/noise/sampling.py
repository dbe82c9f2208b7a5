"""Repeated calls at a few points, and what they say."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from skerry.islands.contracts.calling import Trial
from skerry.islands.contracts.calls import NO_ISLAND, Call, Row
from skerry.islands.contracts.island import Arrays
from skerry.islands.ga.unseen import gene_keys
from skerry.problems.custom.evaluation.callee import digest_of


def amounts_table(rows: Sequence[Row]) -> np.ndarray:
    """Where calls differ in the number of their constraints, the violation stands for them all."""
    amounts = [row.get("amounts", ()) for row in rows]
    if len(set(map(len, amounts))) == 1 and np.isfinite(table := np.array(amounts, float)).all():
        return table
    return np.array([[row["violation"]] for row in rows], float)


def standard_errors(draws: np.ndarray) -> np.ndarray:
    """Of the mean of the rows, of which there are at least two."""
    return draws.std(axis=0, ddof=1) / np.sqrt(len(draws))


@dataclass(eq=False)
class Sample:
    """The calls at one point that gave a finite cost."""

    genes: Arrays
    """A table of one row."""
    rows: list[Row] = field(default_factory=list)

    @property
    def costs(self) -> np.ndarray:
        return np.array([row["cost"] for row in self.rows])

    @property
    def violation(self) -> float:
        """A constraint holds if it does so on average."""
        return float(np.maximum(amounts_table(self.rows).mean(axis=0), 0).sum())


class Sampler:
    def __init__(self, trial: Trial, is_vectorised: bool) -> None:
        self.left = trial.calls
        self._trial = trial
        self._is_vectorised = is_vectorised

    def draw(self, samples: Sequence[Sample], calls: int, share_of_time: float) -> None:
        """The points take turns, so that they have about as many calls each when the time runs out."""
        turns = [samples[turn % len(samples)] for turn in range(min(calls, self.left))]
        first = self._trial.first_number + self._trial.calls - self.left
        size = max(len(turns), 1) if self._is_vectorised else 1
        asked = [_call(turns[turn : turn + size], first + turn) for turn in range(0, len(turns), size)]
        outcomes = self._trial.ask(asked, share_of_time)
        self.left -= len(turns)
        for sample, row in zip(turns, (row for each in outcomes for row in each.rows), strict=False):
            if np.isfinite(row["cost"]).all():
                sample.rows.append(row)


def _call(samples: Sequence[Sample], number: int) -> Call:
    genes = {name: np.concatenate([each.genes[name] for each in samples]) for name in samples[0].genes}
    key = f"repeat-{number}-{digest_of(gene_keys(genes))}"
    return Call(key, NO_ISLAND, number, len(samples), genes, priority=np.inf, is_kept=True)
