"""Chooses regions, islands and populations from the instance's size, the CPUs and the time."""

import math

from skerry.islands.ga_settings import refuse_ga
from skerry.islands.plan import Plan, Request

FEWEST_PER_REGION = 8

# Work is counted in cities × members × generations. The pace only sets the population: the cooling
# follows the clock, so a slower or quicker machine gets fewer or more generations.
_WORK_PER_SECOND = 5e6
_GENERATIONS_PER_MEMBER = 1.2
_SMALLEST, _LARGEST = 8, 1000
_MOST_CITIES_HELD = 40_000_000
_MOST_GENERATIONS = 600

_UNTIMED_ISLANDS = 2
_UNTIMED_GENERATIONS = 160
_WORK_PER_EPOCH = 4e6

# The first phase's share of the time, the point of the cooling that it reaches, and the global GA's start.
_UNDIVIDED = 0.3, 0.2, 0.2
_DIVIDED = 0.6, 0.5, 0.4
# Where the global GA can afford few generations, the regions converge, and it only mends the seams.
_MOSTLY_DIVIDED = 0.7, 1.0, 0.4
_SEAMS_ONLY_FROM, _SEAM_MENDERS = 50_000, 12

_REGION_SIZE = 10_000
_UNDIVIDED_UP_TO = 150_000
# With more CPUs than one node is likely to have, only regions can use them all.
_ONE_NODE_CPUS = 16
_LEAST_PER_CPU = 2000


def choose_regions(request: Request, cities: int) -> int:
    cpus = request.cpus or 1
    if cpus > _ONE_NODE_CPUS and cities >= _LEAST_PER_CPU * _ONE_NODE_CPUS:
        return min(cities // _LEAST_PER_CPU, cpus * math.ceil(cities / _REGION_SIZE / cpus))
    if cities <= _UNDIVIDED_UP_TO:
        return 1
    return cpus * math.ceil(cities / _REGION_SIZE / cpus)


def eax_plan(request: Request, cities: int, regions: int) -> Plan:
    refuse_ga(request.ga, "eax")
    members = _members(request, cities, regions)
    seams_only = regions > 1 and (cities >= _SEAMS_ONLY_FROM or (request.cpus or 1) > _ONE_NODE_CPUS)
    if regions == 1:
        wanted = min(request.cpus or _UNTIMED_ISLANDS, _ONE_NODE_CPUS)
        islands = request.islands or max(1, min(wanted, members // _SMALLEST))
        first_share, handover_at, global_from = _UNDIVIDED
    else:
        islands = request.islands or 1
        first_share, handover_at, global_from = _MOSTLY_DIVIDED if seams_only else _DIVIDED
    population = request.population or max(members // islands, _SMALLEST // 2)
    pooled = population * islands
    return Plan(
        algorithm=request.algorithm,
        seed=request.seed,
        islands=islands,
        population=population,
        interval=request.interval
        or max(1, min(10, round(_WORK_PER_EPOCH * regions / (cities * population)))),
        stall=None,
        regions=regions,
        first_share=first_share,
        details={
            "generations": _UNTIMED_GENERATIONS if request.seconds is None else _MOST_GENERATIONS,
            "handover_at": handover_at,
            "global_from": global_from,
            "global_population": min(
                pooled, _SEAM_MENDERS if seams_only else max(_SMALLEST, _MOST_CITIES_HELD // cities)
            ),
        },
    )


def _members(request: Request, cities: int, regions: int) -> int:
    # Regions are never held together, so their memory may grow with the CPUs.
    held = _MOST_CITIES_HELD * (max(1, (request.cpus or 1) // 4) if regions > 1 else 1)
    if request.seconds is None:
        wanted = min(200.0, max(30.0, 14_000 / math.sqrt(cities)))
    else:
        work = request.seconds * (request.cpus or 1) * _WORK_PER_SECOND
        wanted = math.sqrt(work / cities / _GENERATIONS_PER_MEMBER)
    return max(_SMALLEST, min(round(wanted), _LARGEST, 2 * cities, held // cities))
