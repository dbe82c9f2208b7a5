"""Sizes the population that is carried, and shares the cooling and the time among the rounds."""

import itertools
import math
from dataclasses import replace

import numpy as np

from skerry.islands.contracts.plan import Plan, Request
from skerry.problems.tsp.search.eax.schedule import Schedule
from skerry.problems.tsp.search.methods import Carried, GlobalRound, Tiled
from skerry.problems.tsp.search.sizing import MOST_GENERATIONS, brief_population, generations_per_epoch
from skerry.problems.tsp.search.tuning import Brief, Carrying

_LARGEST = 300
_FEWEST_LEADERS = 4
_UNTIMED_POPULATION = 48
_FEWEST_GENERATIONS = 20
# A generation takes up to a second, and each epoch leaves the CPUs idle for a moment.
_TIMED_EPOCHS = 14


def carried_plan(request: Request, cities: int, tiled: Plan) -> Plan | None:
    """`tiled` is the plan for regions that hand on one tour. None if size or time forbid more."""
    tuning = Carrying.of(request.tuning)
    brief = Brief.of(request.tuning)
    passes = tiled.method
    assert isinstance(passes, Tiled)
    population = request.population or _population(request, cities, tiled, tuning, brief)
    if cities > tuning.largest_region * tiled.regions or cities * population > tuning.most_cities_held:
        return None
    if population < tuning.least_population and not request.population:
        return None
    leaders = min(population, max(_FEWEST_LEADERS, round(tuning.leaders_share * population)))

    # The work of each stage, in generations.
    building = brief.building_generations
    generations = max(_FEWEST_GENERATIONS, round(brief.generations_per_member * population))
    handover_at = tuning.handover_at * math.sqrt(2 / tiled.regions)
    regions_share = tuning.warm_cost * handover_at
    first_work = building + regions_share * generations
    middle_work = (1 - regions_share) * generations
    last_work = (first_work + middle_work) * tuning.last_share / (1 - tuning.last_share)

    # Their stretches of the cooling.
    last_generations = math.ceil(tuning.last_generations_per_member * leaders / (1 - tuning.last_from))
    if request.seconds is not None:
        generations = MOST_GENERATIONS
        last_generations = MOST_GENERATIONS
    first = Schedule(
        start=0.0,
        end=handover_at,
        generations=generations,
        filling=min(tuning.building_leeway * building / first_work, 1.0),
        is_brief=True,
        handed_on=population,
    )
    middle = Schedule(handover_at, 1.0, generations, is_brief=True, handed_on=leaders)
    last = Schedule(tuning.last_from, 1.0, last_generations, is_brief=True)

    # The way round a cluster changes along cycles that no small slice holds. So the members are shared out
    # first, and the map only among the actors that are left.
    actors = min(passes.windows, tiled.regions)
    most_teams = actors * tuning.largest_region // cities
    middle_teams = _divisor(actors, min(most_teams, tuning.most_teams, population // 2))
    last_teams = _divisor(actors, min(most_teams, leaders // 2))
    breeding = GlobalRound(middle, middle_teams, actors // middle_teams, middle_work, is_contracted=False)
    combining = GlobalRound(last, last_teams, actors // last_teams, last_work, is_contracted=True)
    rounds = _rounds(breeding, population, tuning) + _rounds(combining, leaders, tuning)
    return replace(
        tiled,
        population=population,
        interval=request.interval or generations_per_epoch(cities / tiled.regions, population),
        first_share=first_work / (first_work + tuning.moving_generations + middle_work + last_work),
        timed_epochs=_TIMED_EPOCHS,
        method=Carried(first, rounds, replace(passes, rounds=[])),
    )


def _population(request: Request, cities: int, tiled: Plan, tuning: Carrying, brief: Brief) -> int:
    if request.seconds is None:
        return _UNTIMED_POPULATION
    seconds = max(request.seconds - tiled.closing_seconds, request.seconds / 2) * (1 - tuning.last_share)
    cpu_seconds = seconds * min(request.cpus or 1, tiled.regions) / tiled.islands
    moved = replace(brief, building_generations=brief.building_generations + tuning.moving_generations)
    return min(round(brief_population(cpu_seconds, cities, moved)), _LARGEST)


def _divisor(number: int, most: int) -> int:
    """The largest one up to `most`."""
    return max(each for each in range(1, max(1, min(number, most)) + 1) if number % each == 0)


def _rounds(stage: GlobalRound, members: int, tuning: Carrying) -> list[GlobalRound]:
    """No slice can change an edge across its border, so slices take several rounds with other borders."""
    count = 1 if stage.slices == 1 else tuning.sliced_rounds
    schedule = stage.schedule
    points = np.linspace(schedule.start, schedule.end, count + 1).tolist()
    stretches = [replace(schedule, start=start, end=end) for start, end in itertools.pairwise(points)]
    stretches[:-1] = [replace(stretch, handed_on=members) for stretch in stretches[:-1]]
    return [replace(stage, schedule=stretch, work=stage.work / count) for stretch in stretches]
