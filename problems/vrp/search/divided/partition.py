"""Groups routes by their centres, which Santini et al. (2023) found to divide best."""

from typing import NamedTuple

import numpy as np

from skerry.problems.routing.travel import ordinary_limit
from skerry.problems.vrp.search.encoding import LEFT_OUT, Tour, depot_loads, vehicles_used
from skerry.problems.vrp.search.model import Model, depot_limits, with_share
from skerry.problems.vrp.search.neighbours import coordinates

_LANDMARKS = 6


class Partition(NamedTuple):
    """By place in the tour."""

    regions: np.ndarray
    from_border: np.ndarray


def node_positions(model: Model) -> np.ndarray:
    """Coordinates, or for a bare matrix the distances to a few stops that lie far apart."""
    points = coordinates(model)
    if points.any() or not len(model.distances):
        return points
    limit = ordinary_limit(model.distances[:200])
    columns = []
    landmark = model.first_stop
    for _ in range(_LANDMARKS):
        columns.append(np.minimum(model.distances[landmark], limit))
        landmark = model.first_stop + int(np.min(columns, axis=0)[model.first_stop :].argmax())
    return np.column_stack(columns)


def partition(
    generator: np.random.Generator, points: np.ndarray, groups: np.ndarray, count: int
) -> Partition:
    """Halve the routes again and again, each time along a random direction and with stops in proportion.

    `points` and `groups` give each place of a tour its position and its route.
    """
    sizes = np.bincount(groups)
    centres = np.column_stack([np.bincount(groups, axis) for axis in points.T]) / sizes[:, None]
    region_of = np.zeros(len(sizes), np.int64)
    from_border = np.full(len(groups), np.inf)
    waiting = [(np.arange(len(sizes)), 0, min(count, len(sizes)))]
    while waiting:
        members, low, parts = waiting.pop()
        region_of[members] = low
        if parts == 1:
            continue
        # The difference of two random routes tends to follow the longer side, so regions stay compact.
        direction = np.subtract(*centres[generator.choice(members, 2, replace=False)])
        direction /= np.linalg.norm(direction) or 1
        members = members[np.argsort(centres[members] @ direction, kind="stable")]
        stops = np.cumsum(sizes[members])
        half = parts // 2
        cut = int(
            np.clip(np.searchsorted(stops, stops[-1] * half / parts), half, len(members) - parts + half)
        )
        inside = np.isin(groups, members)
        heights = (points[inside] - centres[members[cut]]) @ direction
        from_border[inside] = np.minimum(from_border[inside], np.abs(heights))
        waiting += [(members[:cut], low, half), (members[cut:], low + half, parts - half)]
    return Partition(region_of[groups], from_border)


def shared_out(generator: np.random.Generator, model: Model, parts: list[Tour]) -> list[Model]:
    """A region gets the vehicles and goods that it uses, and a share of the rest: more if it lacks any."""
    needs = np.array([1.0 + np.count_nonzero(tour.kinds == LEFT_OUT) for tour in parts])
    shares = needs / needs.sum()
    used = np.array([vehicles_used(model, tour) for tour in parts])
    spare = model.vehicles["count"] - used.sum(axis=0)
    bounds = np.floor(np.cumsum(shares)[:, None] * spare + generator.random(len(spare)))
    vehicles = used + np.diff(np.minimum(bounds, spare), axis=0, prepend=0).astype(np.int64)
    taken = np.array([depot_loads(model, tour) for tour in parts])
    supplies = taken + shares[:, None, None] * (depot_limits(model) - taken.sum(axis=0))
    return [with_share(model, *share) for share in zip(vehicles, supplies, strict=True)]
