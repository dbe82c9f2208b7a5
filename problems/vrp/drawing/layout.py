"""What the picture and the report's map share: the routes' lines, and where their numbers go."""

import itertools
from typing import NamedTuple

import numpy as np

from skerry.problems.roads.network import course
from skerry.problems.vrp.exports.solved import Solved

MOST_NUMBERED = 60
"""With more routes, their numbers and their legs to the depots would hide all else."""
_CLEARANCE = 0.06
"""Between two numbers, as a share of the map's side."""


class Stretch(NamedTuple):
    route: int
    is_depot_leg: bool
    line: np.ndarray


def dot_size(places: int) -> float:
    return min(max(2000 / places, 0.05), 14)


def stretches(solved: Solved) -> list[Stretch]:
    """The routes, cut where they lead to or from a depot."""
    instance = solved.instance
    assert instance.points is not None
    kinds = []
    paths = []
    for route, trip in enumerate(solved.checked.trips.values()):
        legs = itertools.pairwise(trip.visits)
        for is_depot_leg, run in itertools.groupby(
            legs, lambda leg: not leg[0].kind == leg[1].kind == "stop"
        ):
            origins, targets = zip(*run, strict=True)
            kinds.append((route, is_depot_leg))
            paths.append([visit.stop for visit in (origins[0], *targets)])
    lines = course(instance.roads, instance.points, paths)
    return [Stretch(*kind, line) for kind, line in zip(kinds, lines, strict=True)]


def number_places(solved: Solved, places: np.ndarray) -> list[np.ndarray]:
    """For each route, its stop that is farthest from the depot and clear of the numbers before it."""
    trips = solved.checked.trips.values()
    if len(trips) > MOST_NUMBERED:
        return []
    clearance = _CLEARANCE * np.ptp(places, axis=0).max()
    taken = list(places[solved.instance.depots])
    for trip in trips:
        depot = trip.events[0].stop
        stops = places[trip.stops or [depot]]
        room = np.linalg.norm(stops[:, None] - np.array(taken), axis=2).min(axis=1)
        reach = np.linalg.norm(stops - places[depot], axis=1)
        taken.append(stops[np.lexsort((reach, np.minimum(room, clearance)))[-1]])
    return taken[len(solved.instance.depots) :]
