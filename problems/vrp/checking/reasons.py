"""Why a stop is in no route."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from skerry.problems.common.wording import listing
from skerry.problems.vrp.checking.plans import Checked, overdrafts, sent_out
from skerry.problems.vrp.checking.routes import drive
from skerry.problems.vrp.checking.violations import Rule
from skerry.problems.vrp.instance import Instance

_EFFORT = 20_000
"""In stops driven. An answer must be quick, so beyond this a stop gets a general reason."""
_EFFORT_OF_A_DRIVE = 15
_EFFORT_OF_BREAKS = 8
"""For each stop of a route in which they must be placed."""
_PLACES_TRIED = 10
_NEEDS_COMPANY = (Rule.DRIVEN, Rule.DELIVERS_FIRST, Rule.BARRED)


def reasons_for(instance: Instance, checked: Checked) -> list[str]:
    """For each stop that is left out. The required ones are examined first."""
    examiner = _Examiner(instance, checked)
    stops = checked.left_out.tolist()
    reasons = {stop: examiner.reason(stop) for stop in sorted(stops, key=lambda stop: -instance.prizes[stop])}
    return [reasons[stop] for stop in stops]


def obstacle_alone(instance: Instance, job: list[int]) -> str | None:
    """Why no vehicle can serve a stop or a pair, even if it has nothing else to do."""
    kinds = instance.kinds_for(job)
    if not kinds:
        return _why_no_vehicle(instance, job)
    obstacles = []
    for kind in kinds:
        # A vehicle that has left can come back for the goods.
        excused = (*_NEEDS_COMPANY, Rule.RELEASE) if kind.terms.reloads else _NEEDS_COMPANY
        faults = [each for each in drive(instance, kind.first, job).violations if each.rule not in excused]
        if not faults:
            return None
        obstacles.append((len(faults), faults[0].amount, faults[0].sentence(instance, kind.first)))
    return f"even with nothing else to do, {min(obstacles)[2]}"


class _Examiner:
    def __init__(self, instance: Instance, checked: Checked) -> None:
        self._instance = instance
        self._checked = checked
        self._effort = 0
        self._left_out = set(checked.left_out.tolist())

    def reason(self, stop: int) -> str:
        instance = self._instance
        job = instance.job_of(stop)
        if served := [each for each in job if each not in self._left_out]:
            return f"the plan has only the other stop of its pair, {instance.names[served[0]]!r}"
        prize = float(instance.prizes[job].sum())
        if self._effort > _EFFORT:
            if prize < math.inf:
                return "no place was found for it that costs less than its prize"
            return "no route was found that has the room and the time for it"
        kinds = instance.kinds_for(job)
        self._effort += len(instance.kinds) + _EFFORT_OF_A_DRIVE * len(kinds)
        if obstacle := obstacle_alone(instance, job):
            return obstacle
        spare = [
            next((each for each in kind.numbers() if each not in self._checked.trips), None) for kind in kinds
        ]
        routes = [*self._nearest_places(job), *itertools.islice(self._further_trips(job), _PLACES_TRIED)]
        routes += [(vehicle, job) for vehicle in spare if vehicle is not None]
        return self._why_not_there(job, prize, routes)

    def _nearest_places(self, job: list[int]) -> Iterator[tuple[int, list[int]]]:
        """The routes that take the job with the least detours."""
        instance = self._instance
        places = []
        for vehicle, rows in self._checked.routes.items():
            if all(instance.may_serve(vehicle, each) for each in job):
                detours = _detours(instance, vehicle, rows, job)
                first = len(instance.rules.driven[vehicle].stops) if vehicle in instance.rules.driven else 0
                places += [
                    (detour, vehicle, place)
                    for place, detour in enumerate(detours.tolist())
                    if place >= first
                ]
        self._effort += len(self._checked.routes) * 3 + len(places) // 20
        for _, vehicle, place in sorted(places)[:_PLACES_TRIED]:
            rows = self._checked.routes[vehicle]
            yield vehicle, [*rows[:place], *job, *rows[place:]]

    def _further_trips(self, job: list[int]) -> Iterator[tuple[int, list[int]]]:
        """Of the vehicles that may reload once more, those that are back first."""
        instance = self._instance
        trips = self._checked.trips
        for vehicle in sorted(trips, key=lambda vehicle: trips[vehicle].events[-1].arrival):
            terms = instance.type_of(vehicle)
            rows = self._checked.routes[vehicle]
            may_reload = rows.count(terms.start) < terms.reloads
            if may_reload and all(instance.may_serve(vehicle, each) for each in job):
                yield vehicle, [*rows, terms.start, *job]

    def _why_not_there(self, job: list[int], prize: float, routes: list[tuple[int, list[int]]]) -> str:
        instance = self._instance
        trips = self._checked.trips
        costs = []
        obstacles = []
        for vehicle, rows in routes:
            has_breaks = bool(instance.type_of(vehicle).breaks)
            self._effort += _EFFORT_OF_A_DRIVE + len(rows) * (1 + _EFFORT_OF_BREAKS * has_breaks)
            trip = drive(instance, vehicle, rows)
            faults = trip.violations
            if (depot := instance.type_of(vehicle).start) in instance.rules.depot_capacities:
                amounts = sent_out(instance, depot, trips) + instance.demands[job].sum(axis=0)
                faults = [*faults, *overdrafts(instance, depot, amounts)]
            if faults:
                obstacles.append((len(faults), faults[0].sentence(instance, vehicle)))
            else:
                costs.append((trip.cost - (trips[vehicle].cost if vehicle in trips else 0), vehicle))
        if not costs:
            nearest = min(obstacles, key=lambda obstacle: obstacle[0])[1]
            return f"neither a spare vehicle nor a route nearby can take it: at best, {nearest}"
        cost, vehicle = min(costs)
        name = instance.vehicle_name(vehicle)
        if cost >= prize:
            return f"it would cost {cost:.6g} with {name}, and its prize is {prize:.6g}"
        return f"the plan lacks it, although {name} could serve it for {cost:.6g}"


def _detours(instance: Instance, vehicle: int, rows: list[int], job: list[int]) -> np.ndarray:
    """For each place in the route."""
    terms = instance.type_of(vehicle)
    path = np.array([terms.start, *rows, *([] if terms.end is None else [terms.end])])
    detours = instance.legs(path[: len(rows) + 1], job[0])[0]
    spared = np.nan_to_num(instance.legs(path[:-1], path[1:])[0], posinf=0)
    detours[: len(spared)] += instance.legs(job[-1], path[1:])[0] - spared
    return detours


def _why_no_vehicle(instance: Instance, job: list[int]) -> str:
    skills = listing(sorted(frozenset().union(*(instance.rules.skills.get(stop, ()) for stop in job))))
    if not any(stop in instance.rules.locks for stop in job):
        return f"no vehicle has all of its skills: {skills}"
    if skills:
        return f"no vehicle that it is locked to is in use and has all of its skills: {skills}"
    return "no vehicle that it is locked to is in use"
