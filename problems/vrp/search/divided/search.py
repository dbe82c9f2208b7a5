"""A divided run, as the driver sees it: each round cuts the whole solution anew, and cools it further."""

import math

import numpy as np

from skerry.islands.contracts.island import Arrays, Scored, total
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.regions import Cut, DividedSearch, Joined, Round
from skerry.islands.support.rng import numpy_generator
from skerry.problems.vrp.search.construction import first_tour
from skerry.problems.vrp.search.divided.partition import node_positions, partition, shared_out
from skerry.problems.vrp.search.divided.region import FleetRegion
from skerry.problems.vrp.search.divided.seams import Legs, mostly_among
from skerry.problems.vrp.search.divided.subproblem import RoundSchedule, Subproblem
from skerry.problems.vrp.search.encoding import Tour, joined, route_groups, score_of
from skerry.problems.vrp.search.methods import InRounds
from skerry.problems.vrp.search.model import Model
from skerry.problems.vrp.search.sizing import cooling_for, untimed_round
from skerry.problems.vrp.search.tuning import FleetTuning

_COVERED_PER_BORDER_STOP = 4
"""With matrices, regions get the legs among this many times the border's stops, since routes change."""


class FleetRounds(DividedSearch):
    def __init__(self, model: Model, initial: Tour | None, plan: Plan, method: InRounds) -> None:
        self._model = model
        self._plan = plan
        self._method = method
        self._tuning = FleetTuning.of(plan.tuning)
        self._heat = 1.0
        if initial is not None:
            self._heat = self._tuning.cooling.given_plan_heat
        self._start = first_tour(model, initial, plan.seed, self._tuning)
        self._positions = node_positions(model)

    def first_solution(self) -> Arrays:
        return self._start.arrays()

    def cut(self, whole: Arrays, round: Round) -> Cut | None:
        plan = self._plan
        iterations = self._method.iterations_per_stop
        time_share = 1.0
        if round.number == 0:
            time_share = plan.first_share
        if round.number == 0 and iterations:
            shares = (0.0, plan.first_share)
        elif round.number and round.seconds is not None and round.share_gone is not None:
            time_share = 1 / max(int(round.seconds / self._method.round_seconds), 1)
            low = plan.first_share + (1 - plan.first_share) * round.share_gone
            shares = (low, 1 - (1 - time_share) * (1 - low))
        elif untimed := untimed_round(plan, round.number):
            shares, iterations = untimed
        else:
            return None
        cooling = cooling_for(self._model, self._start, iterations, self._heat, self._tuning.cooling)
        tour = self._start
        if whole:
            tour = Tour.of(whole)
        regions = self._regions(tour, RoundSchedule(cooling, shares, (plan.seed, round.number), plan.tuning))
        scores = [score_of(self._model, region.start) for region in regions]
        whole_score = total(scores)
        return Cut(regions, plan.islands, time_share, rests=[whole_score.minus(score) for score in scores])

    def _regions(self, tour: Tour, schedule: RoundSchedule) -> list[FleetRegion]:
        model = self._model
        generator = numpy_generator(schedule.rng(0))
        groups = route_groups(model, tour)
        homes, from_border = partition(generator, self._positions[tour.stops], groups, self._plan.regions)
        parts = [tour.select(homes == region) for region in range(int(homes.max()) + 1)]
        models = shared_out(generator, model, parts)
        division = self._tuning.division
        # A border's length follows the square root of the stops and of the regions.
        length = int(division.border_width * math.sqrt(len(tour.stops) * len(parts)))
        length = min(length, division.most_border_stops, len(tour.stops) // 3)
        border = tour.stops[np.argsort(from_border, kind="stable")[:length]]
        covered = tour.stops[
            mostly_among(groups, np.isin(tour.stops, border), _COVERED_PER_BORDER_STOP * length)
        ]
        return [
            FleetRegion(
                subproblem=Subproblem.of(share, part.stops),
                start=part,
                border=np.intersect1d(border, part.stops),
                legs=self._legs(np.intersect1d(covered, part.stops), covered),
                schedule=schedule,
                interval=self._plan.interval,
            )
            for part, share in zip(parts, models, strict=True)
        ]

    def _legs(self, origins: np.ndarray, targets: np.ndarray) -> Legs | None:
        model = self._model
        if not len(model.distances) and not len(model.times):
            return None
        depots = np.arange(model.first_stop)
        return Legs.of(model).between(np.union1d(depots, origins), np.union1d(depots, targets))

    def join(self, whole: Arrays, pieces: list[Arrays]) -> Joined:
        tour = joined(Tour.of(piece) for piece in pieces)
        sketch = None
        if not whole:
            homes = [np.where(piece["is_merged"], -1, region) for region, piece in enumerate(pieces)]
            sketch = tour.arrays() | {"pieces": np.concatenate(homes)}
        return Joined(Scored(score_of(self._model, tour), tour.arrays()), tour.arrays(), sketch)
