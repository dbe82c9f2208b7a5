"""What the islands of one region search."""

from dataclasses import dataclass

import numpy as np

from skerry.problems.centres.search.supply import Supply


@dataclass(frozen=True)
class Area:
    number: int
    supply: Supply
    """Its own centres and customers, and after them those of its overlap, whose centres are pinned."""
    own_customers: int
    pinned_by: np.ndarray
    """The region that each pinned centre belongs to."""
    shared: dict[int, np.ndarray]
    """For each neighbour, the customers that both regions hold."""
    is_raw: bool
    """The centres have not been settled yet."""
