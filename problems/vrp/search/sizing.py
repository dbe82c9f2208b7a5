"""How a run is shared among regions, islands, members and rounds, and how hot its annealing is."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.plan import UNTIMED_ISLANDS, Plan, Request
from skerry.islands.support.errors import require, require_use
from skerry.islands.support.speed import relative_speed
from skerry.problems.vrp.search.annealer import ITERATIONS_PER_STOP, Cooling
from skerry.problems.vrp.search.encoding import Tour
from skerry.problems.vrp.search.forms import Form
from skerry.problems.vrp.search.methods import InRounds, Memetic
from skerry.problems.vrp.search.model import Model
from skerry.problems.vrp.search.tuning import CoolingTuning, DivisionTuning, ElasticTuning, SizingTuning

_POPULATION = 3
_INTERVAL = 20
_REGION_INTERVAL = 3
EPOCHS_IN_A_ROUND = 2
_UNTIMED_COOLINGS = (2, 4, 8, 16, 32, 64)
"""Without a time limit, a divided run cools over this many rounds, again and again."""


class Pace(NamedTuple):
    """How long things take. The defaults are those of the core that `relative_speed` compares with."""

    iteration: float = 1 / 300_000
    iteration_with_skills: float = 1 / 120_000
    iteration_with_rules: float = 1 / 60_000
    shortest_round: float = 0.8
    shortest_round_with_rules: float = 3.0
    """Its merge takes longer."""
    round_per_stop: float = 6e-4
    """A round must be long against the finding of its regions' neighbours."""
    round_per_leg: float = 5e-7
    """And against the sending of their matrices."""
    closing_per_stop: float = 4e-5

    @classmethod
    def of(cls, request: Request) -> "Pace":
        """Measured only for a timed run, since no other may depend on the machine."""
        if request.seconds is None:
            return cls()
        speed = relative_speed()
        return cls(*(seconds / speed for seconds in cls()))

    def times_for(self, form: Form) -> tuple[float, float]:
        """Of an iteration and of the shortest round."""
        return {
            Form.PLAIN: (self.iteration, self.shortest_round),
            Form.SKILLS: (self.iteration_with_skills, self.shortest_round),
            Form.RICH: (self.iteration_with_rules, self.shortest_round_with_rules),
        }[form]


class Effort(NamedTuple):
    """The annealing of a member ends when either limit is reached. Iterations are counted for each stop."""

    iterations: float
    time_share: float
    expected_iterations: float


def plan_run(
    request: Request,
    stops: int,
    routes: float,
    *,
    has_matrix: bool,
    form: Form,
    has_only_pairs: bool,
    suits_springs: bool,
) -> Plan:
    """`routes` is an estimate of their number."""
    require_use(request.overlap is None, "regions of routes have no divide.overlap", "divide.overlap")
    require_use(
        request.merge == "guided", "routes are joined in one way, without divide.merge", "divide.merge"
    )
    require(
        (request.regions or 1) <= stops, f"divide.regions={request.regions} is more than the {stops} stops"
    )
    division = DivisionTuning.of(request.tuning)
    pace = Pace.of(request)
    cpus = request.cpus or UNTIMED_ISLANDS
    iteration, shortest_round = pace.times_for(form)
    on_one_core = (request.seconds or 0.0) / iteration / stops  # Iterations for each stop.
    regions = request.regions or 1
    if has_only_pairs:
        division = replace(division, whole_from=division.pairs_whole_from)
    if not request.regions and _is_better_divided(request, stops, on_one_core, division):
        regions = max(min(cpus, stops // division.least_stops, int(routes / division.least_routes)), 1)
    # Regions would have to learn the prices of their routes anew in every round.
    elastic = ElasticTuning.of(request.tuning)
    is_elastic = suits_springs and on_one_core >= elastic.least_iterations and regions <= elastic.most_regions
    is_elastic = is_elastic and request.regions in (None, 1)
    if is_elastic:
        regions = 1
    budget = on_one_core * regions
    population = _POPULATION
    is_short = budget < SizingTuning.of(request.tuning).population_from
    if budget and (is_short or (is_elastic and budget <= division.whole_from)):
        population = 1
    plan = Plan(
        algorithm=request.algorithm,
        seed=request.seed,
        islands=request.islands or max(cpus // regions, 1),
        population=request.population or population,
        interval=request.interval or _INTERVAL,
        stall=30,
        closing_seconds=pace.closing_per_stop * stops,
        method=Memetic(budget, is_elastic),
        tuning=request.tuning,
    )
    if regions == 1:
        return plan
    require_use(
        request.population in (None, 1),
        "a region anneals one solution, so islands.population applies only with divide.regions=1",
        "islands.population",
    )
    seconds = max(request.seconds or 0, 1e-3)
    length = pace.round_per_stop * stops / regions
    if has_matrix:
        length += pace.round_per_leg * stops**2
    length = max(length, seconds / division.most_rounds)
    length = min(length, seconds / division.fewest_rounds)
    length = max(length, shortest_round)
    return replace(
        plan,
        regions=regions,
        population=1,
        interval=request.interval or _REGION_INTERVAL,
        first_share=min(length / seconds, 0.5),
        method=InRounds(budget, length),
    )


def _is_better_divided(request: Request, stops: int, on_one_core: float, division: DivisionTuning) -> bool:
    if request.islands or request.population:
        return False
    if request.seconds is None:
        return stops >= division.untimed_stops
    return on_one_core <= division.whole_from


def effort_of(plan: Plan, member: int, is_timed: bool, sizing: SizingTuning) -> Effort:
    """Without a time limit the first members are quick, so that a run of few epochs has an answer too."""
    assert isinstance(plan.method, Memetic)
    budget = plan.method.iterations_per_stop
    if not (is_timed and budget):
        iterations = min(_INTERVAL * ITERATIONS_PER_STOP * 2 ** min(member, 10), sizing.untimed_iterations)
        return Effort(iterations, 1.0, iterations)
    if plan.population == 1:
        return Effort(math.inf, 1.0, budget)
    if member < plan.population:
        iterations = sizing.initial_iterations
        share = sizing.initial_time_share / plan.population
    else:
        iterations = sizing.child_iterations
        share = sizing.child_time_share
    return Effort(iterations, share, min(iterations, share * budget))


class UntimedRound(NamedTuple):
    shares: tuple[float, float]
    """Of its cooling, at the round's start and end."""
    iterations_per_stop: float
    """In the whole cooling."""


def untimed_round(plan: Plan, number: int) -> UntimedRound | None:
    """The first division is round 0. None after the last round."""
    for rounds in _UNTIMED_COOLINGS:
        if number < rounds:
            iterations = rounds * EPOCHS_IN_A_ROUND * plan.interval * ITERATIONS_PER_STOP
            return UntimedRound((number / rounds, (number + 1) / rounds), iterations)
        number -= rounds
    return None


def cooling_for(
    model: Model, tour: Tour, iterations_per_stop: float, heat: float, cooling: CoolingTuning
) -> Cooling:
    """A short run cannot recover from much heat. Windows and long routes need more of it."""
    route_size = len(tour.stops) / max(int(np.count_nonzero(tour.kinds >= 0)), 1)
    first = cooling.first_for(route_size, model.timed)
    first *= min(iterations_per_stop / cooling.short_run, 1.0) ** 0.5
    last = cooling.last_for(model.timed)
    return Cooling(max(heat * first, last), last)
