"""Chooses regions, islands and populations from the instance's size, the CPUs and the time."""

import math
from typing import NamedTuple

from skerry.islands.contracts.plan import Plan, Request, most_actors
from skerry.islands.support.speed import relative_speed
from skerry.problems.tsp.search.methods import WholeEax
from skerry.problems.tsp.search.tuning import Brief, Sizes

FEWEST_PER_REGION = 8

_SMALLEST = 8
_LARGEST = 1000
# Even a dozen cities need this many members where most legs are barred.
_ENOUGH_FOR_FEW = 120
_MOST_CITIES_HELD = 40_000_000
MOST_GENERATIONS = 600

_UNTIMED_ISLANDS = 2
_WORK_PER_EPOCH = 4e6


class _Stages(NamedTuple):
    first_share: float
    """Of the time, before the global GA."""
    handover_at: float
    """The point of the cooling that the first phase reaches."""
    global_from: float


_FEWEST_SEPARATE = 3
_MOST_SEPARATE = 32
_ISLAND_PER_ROOT_OF_CITIES = 0.55

# Past this size a region's first tour takes too much memory.
_LARGEST_REGION = 1_250_000
_UNTIMED_REGION = 250_000
_FEWEST_UNTIMED_REGIONS = 4
# With more CPUs than one node is likely to have, only regions can use them all.
_ONE_NODE_CPUS = 16
_LEAST_PER_CPU = 2000


def choose_regions(request: Request, cities: int) -> int:
    cpus = request.cpus or 1
    is_spread = cpus > _ONE_NODE_CPUS and cities >= _LEAST_PER_CPU * _ONE_NODE_CPUS
    if not is_spread and cities < Sizes.of(request.tuning).divided_from:
        return 1
    if request.cpus is None:
        return max(_FEWEST_UNTIMED_REGIONS, math.ceil(cities / _UNTIMED_REGION))
    per_cpu = min(math.ceil(cities / _LARGEST_REGION / cpus), most_actors(cpus) // cpus)
    return max(2, min(cities // _LEAST_PER_CPU, cpus * per_cpu))


class _Sizes(NamedTuple):
    stages: _Stages
    islands: int
    population: int
    most_pooled: int


def undivided_plan(request: Request, cities: int) -> Plan:
    tuning = Sizes.of(request.tuning)
    sizes = _separate(request, cities, tuning) or _shared(request, cities, tuning)
    population = request.population or max(sizes.population, _SMALLEST // 2)
    generations = MOST_GENERATIONS
    if request.seconds is None:
        generations = tuning.untimed_generations
    return Plan(
        algorithm=request.algorithm,
        seed=request.seed,
        islands=sizes.islands,
        population=population,
        interval=request.interval or generations_per_epoch(cities, population),
        stall=None,
        first_share=sizes.stages.first_share,
        method=WholeEax(
            generations=generations,
            handover_at=sizes.stages.handover_at,
            global_from=sizes.stages.global_from,
            global_population=min(population * sizes.islands, max(_SMALLEST, sizes.most_pooled)),
        ),
    )


def generations_per_epoch(cities: float, population: int) -> int:
    return max(1, min(10, round(_WORK_PER_EPOCH / (cities * population))))


def _shared(request: Request, cities: int, tuning: Sizes) -> _Sizes:
    """Islands are parts of one population, which the global GA cools."""
    stages = _Stages(tuning.shared_first_share, handover_at=0.2, global_from=0.2)
    held = _MOST_CITIES_HELD // cities
    members = _members(_affordable(request, cities, tuning), cities, held)
    wanted = min(request.cpus or _UNTIMED_ISLANDS, _ONE_NODE_CPUS)
    islands = request.islands or max(1, min(wanted, members // _SMALLEST))
    return _Sizes(stages, islands, members // islands, held)


def _separate(request: Request, cities: int, tuning: Sizes) -> _Sizes | None:
    """One large population settles into one shape. Separate ones find several to combine.

    None where the time does not suffice for several whole searches.
    """
    stages = _Stages(tuning.separate_first_share, handover_at=0.7, global_from=0.45)
    affordable = _affordable(request, cities, tuning)
    cpus = request.cpus or 1
    size = max(tuning.least_island, _ISLAND_PER_ROOT_OF_CITIES * math.sqrt(cities))
    searches = min((affordable / size) ** 2, most_actors(cpus) // cpus * cpus, max(_MOST_SEPARATE, cpus))
    islands = request.islands or cpus * math.ceil(searches / cpus)
    if request.seconds is None or min(searches, islands) < _FEWEST_SEPARATE:
        return None
    held = _MOST_CITIES_HELD // cities
    population = round(min(affordable / math.sqrt(islands), _LARGEST // 4, cities / 4, held / islands))
    return _Sizes(stages, islands, population, min(2 * (request.population or population), held))


def _affordable(request: Request, cities: int, tuning: Sizes) -> float:
    """The members of one population that would converge as the time ends."""
    if request.seconds is None:
        return min(200.0, max(30.0, 14_000 / math.sqrt(cities)))
    # The pace only sets the population. The cooling follows the clock, whatever the pace turns out to be.
    work = max(request.seconds, 0.0) * (request.cpus or 1) * tuning.work_per_second * relative_speed()
    return math.sqrt(work / cities / tuning.generations_per_member)


def brief_population(cpu_seconds: float, cities: float, tuning: Brief) -> float:
    """The same in a divided search, where building the members takes much of the time."""
    work = max(cpu_seconds, 0.0) * tuning.work_per_second * relative_speed() / cities
    building = tuning.building_generations
    per_member = tuning.generations_per_member
    return (math.sqrt(building**2 + 4 * per_member * work) - building) / (2 * per_member)


def _members(affordable: float, cities: int, held: int) -> int:
    useful = min(_LARGEST, max(2 * cities, _ENOUGH_FOR_FEW), held)
    return max(_SMALLEST, min(round(affordable), useful))
