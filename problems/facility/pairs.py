"""Lists, for each site, the customers that it would supply for less than a limit of their own."""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined
from skerry.problems.facility.model import ROUNDING_OFFSETS, Distances, Model

_LEAF = 16
_SAMPLED_SITES = 300
_SAFETY = 1 + 1e-9


class Pairs(NamedTuple):
    """Row `k` runs from `starts[k]` to `starts[k + 1]`."""

    starts: np.ndarray
    partners: np.ndarray
    costs: np.ndarray

    def transposed(self, partners: int) -> "Pairs":
        from scipy.sparse import csr_array

        rows = csr_array((self.costs, self.partners, self.starts), (len(self.starts) - 1, partners))
        columns = rows.tocsc()
        return Pairs(columns.indptr.astype(np.int64), columns.indices.astype(np.uint32), columns.data)


class _Discs(NamedTuple):
    """Round each customer, the disc in which a site may be cheap enough."""

    centres: np.ndarray
    radii: np.ndarray
    weights: np.ndarray
    limits: np.ndarray
    boxes: np.ndarray
    """A binary tree, stored as a heap, of the boxes round runs of discs: the low corner, then the high."""
    globe_radius: float
    rounding_offset: float


def pairs_within(model: Model, limits: np.ndarray, sites: np.ndarray) -> Pairs:
    """A row for each of `sites`. On a map it is quick if neighbouring customers follow each other."""
    costs = model.costs
    if not isinstance(costs, Distances):
        rows, customers = np.nonzero((costs < limits[:, None]).T[sites])
        starts = np.searchsorted(rows, np.arange(len(sites) + 1))
        return Pairs(starts, customers.astype(np.uint32), costs[customers, sites[rows]].astype(float))
    discs = _discs(costs, limits)
    places = costs.sites[sites]
    starts = _starts(discs, places)
    pairs = Pairs(starts, np.empty(starts[-1], np.uint32), np.empty(starts[-1]))
    _gather(discs, places, pairs)
    return pairs


def count_within(distances: Distances, limits: np.ndarray) -> float:
    """An estimate of the pairs over all sites, from a sample of them."""
    sample = distances.sites[:: 1 + len(distances.sites) // _SAMPLED_SITES].copy()
    return float(_starts(_discs(distances, limits), sample)[-1]) * len(distances.sites) / len(sample)


def _starts(discs: _Discs, places: np.ndarray) -> np.ndarray:
    """With no room to write in, the kernel only counts."""
    starts = np.zeros(len(places) + 1, np.int64)
    _gather(discs, places, Pairs(starts, np.empty(0, np.uint32), np.empty(0)))
    return starts


def _discs(distances: Distances, limits: np.ndarray) -> _Discs:
    weights = distances.weights
    radii = np.where(limits > 0, np.inf, 0.0)
    np.divide(limits, weights, out=radii, where=weights > 0)
    offset = ROUNDING_OFFSETS[distances.rounding]
    if offset >= 0:
        radii = np.ceil(radii * _SAFETY) - offset
    # A chord is shorter than its arc, so these radii serve on the globe too.
    radii = np.maximum(radii, 0.0) * _SAFETY
    centres = distances.customers.copy()
    firsts = np.arange(0, len(radii), _LEAF)
    width = 1 << (len(firsts) - 1).bit_length()
    boxes = np.tile(np.repeat([np.inf, -np.inf], 3), (2 * width, 1))
    boxes[width : width + len(firsts), :3] = np.minimum.reduceat(centres - radii[:, None], firsts)
    boxes[width : width + len(firsts), 3:] = np.maximum.reduceat(centres + radii[:, None], firsts)
    while width := width // 2:
        children = boxes[2 * width : 4 * width]
        boxes[width : 2 * width, :3] = np.minimum(children[::2, :3], children[1::2, :3])
        boxes[width : 2 * width, 3:] = np.maximum(children[::2, 3:], children[1::2, 3:])
    return _Discs(centres, radii, weights.copy(), limits.copy(), boxes, distances.surface.radius, offset)


@inlined
def _holds(boxes: np.ndarray, node: int, places: np.ndarray, site: int) -> bool:
    holds = True
    for axis in range(3):
        holds &= (boxes[node, axis] <= places[site, axis]) & (places[site, axis] <= boxes[node, 3 + axis])
    return holds


@inlined
def _cost(discs: _Discs, customer: int, places: np.ndarray, site: int) -> float:
    """As `Distances.between`, but infinite outside the disc."""
    square = 0.0
    for axis in range(3):
        square += (discs.centres[customer, axis] - places[site, axis]) ** 2
    if square > discs.radii[customer] ** 2:
        return np.inf
    length = math.sqrt(square)
    if discs.globe_radius:
        length = 2 * discs.globe_radius * math.asin(min(length / (2 * discs.globe_radius), 1.0))
    if discs.rounding_offset >= 0:
        length = np.floor(length + discs.rounding_offset)
    return discs.weights[customer] * length


@hot
def _gather(discs: _Discs, places: np.ndarray, pairs: Pairs) -> None:
    first_leaf = len(discs.boxes) // 2
    count = 0
    for site in range(len(places)):
        node = 1
        while node:
            if _holds(discs.boxes, node, places, site):
                if node < first_leaf:
                    node *= 2
                    continue
                first = (node - first_leaf) * _LEAF
                for customer in range(first, min(first + _LEAF, len(discs.radii))):
                    cost = _cost(discs, customer, places, site)
                    if cost < discs.limits[customer]:
                        if count < len(pairs.costs):
                            pairs.partners[count] = customer
                            pairs.costs[count] = cost
                        count += 1
            # On to the next subtree on the right.
            while node & 1:
                node //= 2
            if node:
                node += 1
        pairs.starts[site + 1] = count
