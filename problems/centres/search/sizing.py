"""Chooses how a map is searched, and the sizes of that search."""

from dataclasses import replace

from skerry.islands.contracts.plan import UNTIMED_ISLANDS, Plan, Request, undivided_plan
from skerry.islands.ga.classic import check_ga
from skerry.islands.ga.genome import Bits
from skerry.islands.ga.settings import ga_settings, refuse_ga
from skerry.islands.support.errors import require, require_use
from skerry.islands.support.speed import relative_speed
from skerry.problems.centres.instance import Instance
from skerry.problems.centres.paper import PAPER_GA, PAPER_POPULATION, Coding
from skerry.problems.centres.search.methods import InRounds, Summarised
from skerry.problems.location.closing import closing_seconds

ALGORITHMS = ("memetic", "ga")

_MANY_CENTRES = 200
_FEW_CENTRES = 50
_MANY_CUSTOMERS = 10_000
_MANY_CAPACITATED_PAIRS = 500_000
_MOST_CAPACITATED_PAIRS = 10_000_000
_LEAST_CENTRES_IN_A_REGION = 20
_CRAMPED_CENTRES = 3
_CRAMPED_CUSTOMERS = 1000
_OVERLAP = 1.3
_LEAST_CELLS = 4000
_CELLS_PER_CENTRE = 60
_LEAST_CUSTOMERS_PER_CELL = 5
_MOST_ROUNDS = 20
# In seconds, on the core that `relative_speed` compares with.
_SHORTEST_ROUND = 0.8
_ROUND_PER_CUSTOMER = 1.5e-5
_CLOSING_PER_CUSTOMER = 2.5e-6


def make_plan(instance: Instance, request: Request) -> Plan:
    customers = len(instance.demand)
    closing = closing_seconds(request, instance.surface, customers, instance.count, _CLOSING_PER_CUSTOMER)
    return replace(_search_plan(instance, request), closing_seconds=closing)


def _search_plan(instance: Instance, request: Request) -> Plan:
    if request.algorithm == "ga":
        plan = undivided_plan(request, population=PAPER_POPULATION, interval=10, islands=1)
        for number in range(plan.islands):
            check_ga(Bits(Coding(instance).bits), ga_settings(plan.ga, PAPER_GA, number), plan.population)
        return plan
    refuse_ga(request.ga, request.algorithm)
    regions = request.regions or _regions(instance, request)
    return _divided(instance, request, regions) if regions > 1 else _on_islands(instance, request)


def _pairs(instance: Instance) -> int:
    """The distances that an island of whole solutions works with."""
    return len(instance.demand) * (1 if instance.capacity is None else instance.count)


def _fits_an_island(instance: Instance) -> bool:
    return instance.capacity is None or instance.count == 1 or _pairs(instance) <= _MOST_CAPACITATED_PAIRS


def summary_for(instance: Instance) -> Summarised | None:
    cells = max(_LEAST_CELLS, _CELLS_PER_CENTRE * instance.count)
    if instance.capacity is None and len(instance.demand) >= _LEAST_CUSTOMERS_PER_CELL * cells:
        return Summarised(cells)
    return None


def _is_better_divided(instance: Instance) -> bool:
    if instance.count >= _MANY_CENTRES:
        return True
    if instance.count < _FEW_CENTRES or summary_for(instance):
        return False
    return _pairs(instance) >= (_MANY_CUSTOMERS if instance.capacity is None else _MANY_CAPACITATED_PAIRS)


def _regions(instance: Instance, request: Request) -> int:
    """At least two even on one CPU, since only regions are searched in windows."""
    wants_islands = request.islands or request.population
    if _fits_an_island(instance) and (wants_islands or not _is_better_divided(instance)):
        return 1
    roomy = instance.count // _LEAST_CENTRES_IN_A_REGION
    # A region runs on one CPU, so with customers enough a cramped one is better than an idle CPU.
    cramped = min(instance.count // _CRAMPED_CENTRES, len(instance.demand) // _CRAMPED_CUSTOMERS)
    return max(min(request.cpus or UNTIMED_ISLANDS, max(roomy, cramped)), 2)


def _on_islands(instance: Instance, request: Request) -> Plan:
    require(
        _fits_an_island(instance),
        "with problem.capacity and divide.regions=1, centres times customers may be up to "
        f"{_MOST_CAPACITATED_PAIRS:,}: leave divide.regions unset",
    )
    method = summary_for(instance)
    work = method.cells if method else _pairs(instance)
    # Offspring are costly with many customers, and many centres take many generations to combine.
    if work > 20_000:
        plan = undivided_plan(request, population=3, interval=1, stall=10)
    else:
        plan = undivided_plan(request, population=6 if instance.count > 200 else 12, interval=10, stall=10)
    return replace(plan, method=method)


def _divided(instance: Instance, request: Request, regions: int) -> Plan:
    require(
        regions <= instance.count, f"divide.regions={regions} is more than the {instance.count} centre(s)"
    )
    require_use(
        request.merge == "guided", "centres are joined in one way, without divide.merge", "divide.merge"
    )
    require_use(
        request.population in (None, 1),
        "a region improves one placement, so islands.population applies only with divide.regions=1",
        "islands.population",
    )
    overlap = _OVERLAP if request.overlap is None else request.overlap
    if instance.capacity is not None:
        # Two regions would each count on the same room.
        require_use(not request.overlap, "with capacities, regions have no divide.overlap", "divide.overlap")
        overlap = 0.0
    seconds = max(request.seconds or 0, 1e-3)
    speed = 1.0 if request.seconds is None else relative_speed()
    length = max(_SHORTEST_ROUND, _ROUND_PER_CUSTOMER * len(instance.demand)) / speed
    length = max(length, seconds / _MOST_ROUNDS)
    return Plan(
        algorithm=request.algorithm,
        seed=request.seed,
        islands=request.islands or 1,
        population=1,
        interval=request.interval or 2,
        stall=10,
        regions=regions,
        first_share=min(length / seconds, 0.5),
        method=InRounds(overlap, length),
    )
