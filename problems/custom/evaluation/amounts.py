"""Constraints as a table of signed amounts: a row for each candidate, 0 or less where one holds."""

from typing import Any

import numpy as np

from skerry.islands.ga.genome import as_numbers


def amounts_in(values: Any, rows: int, filler: float = -np.inf) -> np.ndarray | None:
    """None unless there is an entry for each row. Short rows are filled; one without numbers is NaN."""
    table = as_numbers(values)
    if table is None and isinstance(values, list):  # Candidates may break different numbers of rules.
        each = [np.ravel(np.nan if row is None else row) for row in map(as_numbers, values)]
        table = np.full((len(each), max(map(len, each))), filler)
        for row, amounts in enumerate(each):
            table[row, : len(amounts)] = amounts
    if table is None or table.shape[:1] != (rows,):
        return None
    return table.reshape(rows, table.size // rows)


def within_tolerance(values: np.ndarray, tolerance: Any) -> np.ndarray | None:
    """Each equality as two amounts, since a model fits those better than an absolute value.

    None unless there is one tolerance, or one for each column.
    """
    if np.size(tolerance) not in (1, values.shape[1]):
        return None
    return np.hstack([values - tolerance, -values - tolerance])


def total_violations(amounts: np.ndarray) -> np.ndarray:
    return np.maximum(amounts, 0).sum(axis=-1)
