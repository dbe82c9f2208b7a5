"""Anneals the routes along the borders together, with all the vehicles that the regions left unused."""

from dataclasses import dataclass

import numpy as np

from skerry.problems.vrp.search.annealer import Annealer
from skerry.problems.vrp.search.building import prepared
from skerry.problems.vrp.search.divided.subproblem import RoundSchedule, Subproblem
from skerry.problems.vrp.search.encoding import Tour, joined
from skerry.problems.vrp.search.model import Model, by_node, depot_limits, with_nodes, with_share
from skerry.problems.vrp.search.tuning import FleetTuning


@dataclass(frozen=True)
class Legs:
    """Some rows and columns of an instance's matrices. A matrix that the instance lacks is empty."""

    origins: np.ndarray
    """Nodes of the whole model, ascending, as are the `targets`."""
    targets: np.ndarray
    distances: np.ndarray
    times: np.ndarray

    @classmethod
    def of(cls, model: Model) -> "Legs":
        nodes = np.arange(len(model.nodes))
        return cls(nodes, nodes, model.distances, model.times)

    def between(self, origins: np.ndarray, targets: np.ndarray) -> "Legs":
        cells = np.ix_(np.searchsorted(self.origins, origins), np.searchsorted(self.targets, targets))

        def part_of(matrix: np.ndarray) -> np.ndarray:
            if not len(matrix):
                return matrix
            return matrix[cells]

        return Legs(origins, targets, part_of(self.distances), part_of(self.times))


@dataclass(frozen=True)
class Seam:
    """The routes of one region that lie along its border."""

    tour: Tour
    subproblem: Subproblem
    """Their stops, with the vehicles that the rest of the region does not use. It has no matrices."""
    legs: Legs | None
    """From the depots and these stops to all that another seam may hold. None without matrices."""
    schedule: RoundSchedule


def mostly_among(groups: np.ndarray, is_on_border: np.ndarray, size: int) -> np.ndarray:
    """Marks the routes with the largest shares on the border, until they hold `size` stops."""
    sizes = np.bincount(groups)
    order = np.argsort(-np.bincount(groups, is_on_border) / sizes, kind="stable")
    return np.isin(groups, order[np.cumsum(sizes[order]) - sizes[order] < size])


def annealed(seams: list[Seam]) -> Tour:
    tour = joined(seam.tour for seam in seams)
    if not len(tour.stops):
        return tour
    subproblem = united(seams)
    schedule = seams[0].schedule
    tuning = FleetTuning.of(schedule.tuning)
    model = prepared(subproblem.model, tuning.recreate.neighbours)
    annealer = Annealer(model, schedule.rng(1), subproblem.inward(tour), tuning)
    for _ in range(annealer.batches):
        annealer.run_batch(schedule.cooling, schedule.shares[1])
    return subproblem.outward(annealer.best)


def united(seams: list[Seam]) -> Subproblem:
    models = [seam.subproblem.model for seam in seams]
    depots = np.arange(models[0].first_stop)
    # Every seam has the depots, and each stop is in just one.
    every_row = np.concatenate([np.append(depots, seam.subproblem.stops) for seam in seams])
    nodes, rows = np.unique(every_row, return_index=True)
    arrays = [np.concatenate(parts)[rows] for parts in zip(*map(by_node, models), strict=True)]
    model = with_share(
        with_nodes(models[0], arrays),
        np.sum([model.vehicles["count"] for model in models], axis=0),
        np.sum([depot_limits(model) for model in models], axis=0),
    )
    if legs := [seam.legs.between(seam.legs.origins, nodes) for seam in seams if seam.legs]:
        if len(legs[0].distances):
            model = model._replace(distances=np.concatenate([each.distances for each in legs])[rows])
        if len(legs[0].times):
            model = model._replace(times=np.concatenate([each.times for each in legs])[rows])
    return Subproblem(model, nodes[len(depots) :])
