"""How the divided search spends its budget: the regions, and then the rounds of the global GA."""

import math

import numpy as np

from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.regions import Round
from skerry.problems.common.closing import expected_closing
from skerry.problems.tsp.search.methods import Focus, PlannedRound, Tiled
from skerry.problems.tsp.search.sizing import MOST_GENERATIONS, brief_population, generations_per_epoch
from skerry.problems.tsp.search.tuning import Brief, Division

_MOST_PASSES = 12
_SMALLEST = 6
_LARGEST = 150
_UNTIMED_POPULATION = 36
_UNTIMED_GENERATIONS_PER_MEMBER = 1.0
# On the reference core, for checking, writing and drawing the answer, beyond what the time limit allows for.
_ANSWER_SECONDS_PER_CITY = 1.8e-6
_FILE_SECONDS_PER_CITY = 7e-7
_FREE_CLOSING_SECONDS = 1.0
_FREE_CLOSING_SHARE = 0.03
# The pictures of a larger tour show only this many of its cities.
_DRAWING_SECONDS_PER_CITY = 2.5e-5
_DRAWN_CITIES = 100_000
_SAMPLE = 4096
_SOLID_DEPTH = 3
# In space a border is a face, and a band as deep as a plane's would hold a third of the cities.
_SOLID_OVERLAP = 2.0


def _rounds(passes: int, seams: float) -> list[PlannedRound]:
    """The regions make the first pass. With no time for a second, one round mends their seams."""
    windows = [PlannedRound(Focus.WINDOWS, 1.0)] * (min(passes, _MOST_PASSES) - 1)
    return windows or [PlannedRound(Focus.SEAMS, seams)]


def fills_space(points: np.ndarray) -> bool:
    """Unlike a plane or a landscape, it is several cities deep along each of three axes."""
    if points.shape[1] < 3:
        return False
    # Along the map's own axes, since a plane may be tilted.
    sample = points[:: 1 + len(points) // _SAMPLE]
    spreads = np.linalg.svd(sample - sample.mean(axis=0), compute_uv=False)
    return bool(spreads.min() * len(points) ** (1 / 3) > _SOLID_DEPTH * spreads.max())


def tiled_plan(request: Request, cities: int, regions: int, is_solid: bool = False) -> Plan:
    sizes = Brief.of(request.tuning)
    tuning = Division.of(request.tuning)
    islands = request.islands or 1
    cpus = min(request.cpus or 1, regions)
    side = math.sqrt(cities / regions)
    passes = 2
    closing = _closing_seconds(request, cities)
    seconds = None
    if request.seconds is not None:
        seconds = max(request.seconds - closing, request.seconds / 2) * cpus
        passes = round((brief_population(seconds, cities, sizes) / tuning.ample_population) ** 2)
    seams = min(1.0, 4 * tuning.seam_width * (1 - 1 / math.sqrt(regions)) / side)
    rounds = _rounds(passes, seams)
    first_share = 1 / (1 + sum(work for _, work in rounds))
    first_seconds = seconds and seconds * first_share / islands
    population = request.population or _population(first_seconds, cities, 1.0, sizes)
    interval = generations_per_epoch(min(side * side, tuning.tile_cities), population)
    return Plan(
        algorithm=request.algorithm,
        seed=request.seed,
        islands=islands,
        population=population,
        interval=request.interval or interval,
        stall=None,
        regions=regions,
        first_share=first_share,
        closing_seconds=closing,
        method=Tiled(
            rounds=rounds,
            windows=cpus if request.cpus else regions,
            generations=MOST_GENERATIONS if request.seconds else _untimed_generations(population),
            population_is_set=request.population is not None,
            overlap=_overlap(side, is_solid) if request.overlap is None else request.overlap,
            merge=request.merge,
            sight=tuning.sight,
        ),
    )


def _closing_seconds(request: Request, cities: int) -> float:
    expected = expected_closing(
        request,
        answer=_ANSWER_SECONDS_PER_CITY * cities,
        files=_FILE_SECONDS_PER_CITY * cities,
        pictures=_DRAWING_SECONDS_PER_CITY * min(cities, _DRAWN_CITIES) if request.seconds else 0.0,
    )
    free = _FREE_CLOSING_SECONDS + _FREE_CLOSING_SHARE * (request.seconds or 0.0)
    return max(expected - free, 0.0)


def _overlap(side: float, is_solid: bool) -> float:
    """In city spacings, as is a region's `side`. Overlapping cities are searched twice, so they are few."""
    if is_solid:
        return _SOLID_OVERLAP
    return min(8.0, max(side / 28, min(4.0, side / 6)))


def _population(cpu_seconds: float | None, cities: float, work: float, sizes: Brief) -> int:
    if cpu_seconds is None:
        return round(_UNTIMED_POPULATION * math.sqrt(work))
    return max(_SMALLEST, min(round(brief_population(cpu_seconds, cities, sizes)), _LARGEST))


def _untimed_generations(population: int) -> int:
    return max(20, round(_UNTIMED_GENERATIONS_PER_MEMBER * population))


def next_round(plan: Plan, method: Tiled, round: Round, cities: int) -> tuple[PlannedRound, float] | None:
    """With its share of the time that is left."""
    if rounds := method.rounds[round.number - 1 :]:
        return rounds[0], rounds[0].work / sum(planned.work for planned in rounds)
    # Time is left where the planned rounds converged early, or where a finished run was given more.
    if round.seconds is None or round.number > 2 * _MOST_PASSES:
        return None
    if brief_population(round.seconds, cities, Brief.of(plan.tuning)) < _SMALLEST:
        return None
    return PlannedRound(Focus.WINDOWS, 1.0), 1.0


def tile_effort(
    plan: Plan, method: Tiled, cpu_seconds: float | None, cities: float, work: float
) -> tuple[int, int]:
    """The population and the most generations, for a window of so many cities."""
    population = plan.population
    if not method.population_is_set:
        population = _population(cpu_seconds, cities, work, Brief.of(plan.tuning))
    if cpu_seconds is None:
        return population, _untimed_generations(population)
    return population, MOST_GENERATIONS
