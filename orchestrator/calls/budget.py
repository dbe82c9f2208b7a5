"""Shares evaluations out among islands: more to those that are gaining, and never more than the budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.calls import Quota
from skerry.islands.contracts.island import Score, Status

# The part of an epoch that follows the gains. The rest keeps the other methods going, and with them the CPUs.
_MOVABLE = 0.5
_MEMORY = 0.5  # Of its credit, from one epoch to the next.
_NEGLIGIBLE = 1e-12  # As a share of the cost.


@dataclass
class Budget:
    """Each list has an entry for each island. Checkpoints store it."""

    spent: list[int]
    granted: list[int]
    """The calls that an island may have started. It never falls, and its sum is within the budget."""
    credit: list[float]
    """From 0 to 1: an island's part in the recent gains, for each evaluation."""

    checks: int = 0
    """Calls that checked the answers of earlier endings."""
    unused: int = 0
    """Calls that had begun when the run last ended, and whose results no island took."""
    idle: int = 0
    """Epochs in a row in which no island had anything new to ask about."""
    shared: int = 0
    """Evaluations that were answered by another one's call, and so are free."""

    @classmethod
    def after(cls, spent: list[int]) -> "Budget":
        return cls(spent, list(spent), [0.0] * len(spent))

    @property
    def evaluations(self) -> int:
        return sum(self.spent) - self.shared + self.checks + self.unused

    def record(self, statuses: Sequence[Status], before: Score, shared: int = 0) -> None:
        """After an epoch. `before` is the run's best until then."""
        spent = [status.evaluations for status in statuses]
        used = np.subtract(spent, self.spent)
        rates = np.array([_gain(before, status.best) for status in statuses]) / np.maximum(used, 1)
        parts = rates / (rates.sum() or 1.0)
        updated = _MEMORY * np.array(self.credit) + (1 - _MEMORY) * parts
        self.credit = np.where(used > 0, updated, self.credit).tolist()
        self.spent = spent
        self.idle += 1
        self.shared += shared
        is_waiting = not shared and any(status.is_waiting for status in statuses)
        if np.maximum(used, 0).sum() > shared or is_waiting:
            self.idle = 0

    def weights(self, shares: Sequence[float] | None) -> np.ndarray:
        """Without `shares`, all islands are alike and stay so."""
        if shares is None:
            return np.full(len(self.spent), 1 / len(self.spent))
        usual = np.array(shares)
        credit = np.array(self.credit)
        return (1 - _MOVABLE * min(credit.sum(), 1)) * usual + _MOVABLE * credit / max(credit.sum(), 1)

    def allot(
        self, total: int, weights: np.ndarray, ahead: int, limit: int | None, starts: list[int] | None = None
    ) -> list[Quota]:
        """Share out an epoch's `total`, within `limit` for the whole run.

        A new island gets at least one, and then what it needs for its `starts`.
        """
        spent = np.array(self.spent)
        first = np.maximum(spent, starts or 0)
        wanted = np.maximum(spent + np.maximum(_apportioned(total, weights), 1), first)
        granted = np.maximum(self.granted, spent)
        if limit is not None and granted.sum() > limit:  # The run was resumed with a lower one.
            granted = spent.copy()
        for target in (np.maximum(spent, 1), first, wanted, wanted + ahead):
            lacking = np.maximum(target - granted, 0)
            if limit is not None and granted.sum() + lacking.sum() > limit:
                lacking = _apportioned(max(0, limit - granted.sum()), lacking)
            granted += lacking
        self.granted = granted.tolist()
        due = np.minimum(wanted, granted)
        if limit is not None and granted.sum() >= limit:  # The last epoch takes all that has been started.
            due = granted
        return list(map(Quota, due.tolist(), self.granted))


def _gain(before: Score, after: Score) -> float:
    if not (after < before and math.isfinite(before.violation)):
        return 0.0
    if before.violation:
        return before.violation - after.violation
    gain = before.cost - after.cost
    if _NEGLIGIBLE * abs(after.cost) < gain < math.inf:
        return gain
    return 0.0


def _apportioned(total: int, weights: np.ndarray) -> np.ndarray:
    """Whole numbers that add up to `total`, by the largest remainder."""
    if not total:
        return np.zeros(len(weights), np.int64)
    exact = weights * (total / weights.sum())
    counts = exact.astype(np.int64)
    counts[np.argsort(counts - exact, kind="stable")[: total - counts.sum()]] += 1
    return counts
