"""A population on its way from the merge to the driver: its tours travel as one long row of cities."""

import numpy as np

from skerry.islands.contracts.island import Arrays


def stacked(by_member: list[list[Arrays]], sizes: np.ndarray) -> list[Arrays]:
    """One patch for each region, from its patches for all members. Its tours have `sizes` cities each."""
    counts = [sum(len(patch["ranks"]) for patch in patches) for patches in by_member]
    first_ranks = np.cumsum(counts) - counts
    stacks = []
    for region, size in enumerate(sizes):
        own = [patches[region] for patches in by_member]
        segments = [patch["segments"] + [member * size, 0, 0] for member, patch in enumerate(own)]
        ranks = [patch["ranks"] + first for patch, first in zip(own, first_ranks, strict=True)]
        stacks.append({"segments": np.vstack(segments), "ranks": np.concatenate(ranks)})
    return stacks
