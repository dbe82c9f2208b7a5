"""Passes over millions of cities, in blocks that fit the cache and share the cores."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from skerry.islands.support.spreading import side_by_side

Outcome = TypeVar("Outcome")
BLOCK = 2**16


def blocks_of(size: int, rows: int = BLOCK) -> list[slice]:
    """They are the same on every machine, and so are sums over them."""
    return [slice(low, low + rows) for low in range(0, max(size, 1), rows)]


def in_blocks(work: Callable[[slice], Outcome], size: int) -> list[Outcome]:
    return side_by_side(work, blocks_of(size))


def by_blocks(work: Callable[[slice], np.ndarray], size: int) -> np.ndarray:
    """The array of `size` rows of which `work` gives a block."""
    first, *others = blocks_of(size)
    rows = work(first)
    if not others:
        return rows
    whole = np.empty((size, *rows.shape[1:]), rows.dtype)
    whole[first] = rows
    side_by_side(lambda block: np.copyto(whole[block], work(block)), others)
    return whole


def rows_of(array: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """`array[rows]`, for rows in an order that no cache can follow."""
    return by_blocks(lambda block: array.take(rows[block], axis=0), len(rows))


def rows_where(is_wanted: Callable[[slice], np.ndarray], size: int) -> np.ndarray:
    return np.concatenate(in_blocks(lambda block: np.flatnonzero(is_wanted(block)) + block.start, size))


def end_to_end(parts: Sequence[np.ndarray]) -> np.ndarray:
    """`np.concatenate`. Most of its time goes into the first touch of new memory, which threads can share."""
    ends = np.cumsum([len(part) for part in parts])
    whole = np.empty((ends[-1], *parts[0].shape[1:]), parts[0].dtype)
    side_by_side(lambda pair: np.copyto(*pair), zip(np.split(whole, ends[:-1]), parts, strict=True))
    return whole
