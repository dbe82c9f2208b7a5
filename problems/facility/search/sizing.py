"""Chooses a method for a model, and the sizes of its search."""

import math
from dataclasses import replace

import numpy as np

from skerry.islands.contracts.plan import UNTIMED_ISLANDS, Plan, Request, most_actors, undivided_plan
from skerry.islands.ga.classic import check_ga
from skerry.islands.ga.genome import Bits
from skerry.islands.ga.settings import ga_settings, refuse_ga
from skerry.islands.support.errors import require, require_use
from skerry.islands.support.speed import relative_speed
from skerry.problems.facility.curve import curve_order
from skerry.problems.facility.instance import Instance
from skerry.problems.facility.model import MOST_CELLS, MapModel, Model
from skerry.problems.facility.paper import THESIS_GA
from skerry.problems.facility.search.guided.start import likely_count
from skerry.problems.facility.search.methods import Guided, InRounds, InWindows, Thesis
from skerry.problems.location.closing import closing_seconds

ALGORITHMS = ("memetic", "greedy", "approximation", "ga")

_MOST_WHOLE_CELLS = 300_000
"""A larger map gets no matrix."""
_MANY_CUSTOMERS = {"none": 20_000, "split": 5_000, "single": 5_000}
_LEAST_SITES_IN_A_REGION = {"none": 150, "split": 50, "single": 50}
_CRAMPING = 3
_CUSTOMERS_IN_A_REGION = 60_000
_OVERLAP = 2.5
_MOST_ROUNDS = 16
# In seconds, on the core that `relative_speed` compares with.
_SHORTEST_ROUND = 2.0
_ROUND_PER_CUSTOMER = 2e-5
_CLOSING_PER_CUSTOMER = 4.5e-6
_LAST_MERGE_PER_CUSTOMER = 4e-6
_QUICKLY_COLOURED = 10_000
"""With fewer sites in doubt, estimating how many of them open saves no time to speak of."""
_THESIS_POPULATION = 1000
_THESIS_PATIENCE = 1000
_DRAWS_PER_SITE = 10


def is_large_map(model: Model) -> bool:
    return isinstance(model, MapModel) and model.cells > _MOST_WHOLE_CELLS


def with_closing(plan: Plan, instance: Instance, model: Model, request: Request) -> Plan:
    surface = instance.places.surface if instance.places else None
    per_customer = _CLOSING_PER_CUSTOMER
    if plan.regions > 1:
        per_customer += _LAST_MERGE_PER_CUSTOMER
    drawn = _sites_drawn(model) if request.draws_pictures else 0
    closing = closing_seconds(request, surface, len(instance.demand), drawn, per_customer)
    return replace(plan, closing_seconds=closing)


def _sites_drawn(model: Model) -> int:
    """Without a count every site may open, but few do."""
    rules = model.rules
    if isinstance(model, MapModel) and rules.most - rules.least > _QUICKLY_COLOURED:
        return _likely_open(model)
    return rules.most


def _likely_open(model: MapModel) -> int:
    opened = likely_count(model.of_customers(curve_order(model.costs)))
    if model.sourcing == "none":
        return opened
    return max(opened, int(model.demand.sum() / (np.max(model.capacity) or 1)))


def make_plan(model: Model, request: Request, patience: int | None, is_large: bool) -> Plan:
    require_use(
        patience is None
        or request.algorithm in ("approximation", "ga")
        or "problem.patience" in request.ignored,
        "problem.patience applies only to algorithm=approximation or ga: use stop.stall",
        "problem.patience",
    )
    if request.algorithm != "ga":
        refuse_ga(request.ga, request.algorithm)
    if request.algorithm != "memetic":
        return _thesis_plan(model, request, patience)
    if isinstance(model, MapModel) and (is_large or (request.regions or 1) > 1):
        return _map_plan(model, request)
    require_use(
        request.regions in (None, 1),
        "costs in a matrix cannot be divided by divide.regions",
        "divide.regions",
    )
    interval = 20 if model.cells < 200_000 else 10
    return undivided_plan(request, population=20, interval=interval)


def _map_plan(model: MapModel, request: Request) -> Plan:
    regions = request.regions or _regions(model, request)
    if regions > 1:
        return _divided_plan(model, request, regions)
    if model.sourcing == "none":
        return replace(undivided_plan(request, population=1, interval=4, stall=10), method=Guided())
    return replace(undivided_plan(request, population=2, interval=2, stall=8), method=InWindows())


def _regions(model: MapModel, request: Request) -> int:
    """Where few sites open, the regions would be all border. Islands then share out the windows."""
    customers = len(model.demand)
    if request.islands or customers < _MANY_CUSTOMERS[model.sourcing]:
        return 1
    cpus = request.cpus or UNTIMED_ISLANDS
    # A whole number for each CPU, and more where a smaller region makes each step quicker.
    wanted = min(cpus * math.ceil(customers / _CUSTOMERS_IN_A_REGION / cpus), most_actors(cpus))
    roomy = _likely_open(model) // _LEAST_SITES_IN_A_REGION[model.sourcing]
    if roomy < 2:
        return 1
    # A region runs on one CPU, so a cramped one is better than an idle CPU, and islands than many idle ones.
    regions = min(wanted, max(roomy, min(cpus, _CRAMPING * roomy)))
    return regions if 2 * regions >= cpus else 1


def _divided_plan(model: MapModel, request: Request, regions: int) -> Plan:
    require_use(
        request.merge == "guided", "sites are joined in one way, without divide.merge", "divide.merge"
    )
    overlap = _OVERLAP if request.overlap is None else request.overlap
    if model.sourcing != "none":
        # Two regions would each count on the same room.
        require_use(not request.overlap, "with capacities, regions have no divide.overlap", "divide.overlap")
        overlap = 0.0
    speed = 1.0 if request.seconds is None else relative_speed()
    length = max(_SHORTEST_ROUND, _ROUND_PER_CUSTOMER * len(model.demand)) / speed
    return Plan(
        algorithm=request.algorithm,
        seed=request.seed,
        islands=request.islands or 1,
        population=request.population or 1,
        interval=request.interval or 2,
        stall=None,
        regions=regions,
        first_share=0.5,
        method=InRounds(overlap, max(length, (request.seconds or 0) / _MOST_ROUNDS)),
    )


def _thesis_plan(model: Model, request: Request, patience: int | None) -> Plan:
    algorithm = request.algorithm
    rules = model.rules
    sites = len(model.fixed)
    require(
        model.sourcing == "none" and rules.free.all() and (rules.least, rules.most) == (1, sites),
        f"algorithm={algorithm} knows no capacities, counts or forced sites: use algorithm=memetic",
    )
    require(
        model.cells <= MOST_CELLS,
        f"algorithm={algorithm} takes up to {MOST_CELLS:,} pairs of site and customer: use algorithm=memetic",
    )
    if algorithm == "ga":
        plan = undivided_plan(request, population=_THESIS_POPULATION, interval=20, stall=None, islands=1)
        for number in range(plan.islands):
            check_ga(Bits(sites), ga_settings(plan.ga, THESIS_GA, number), plan.population)
        return replace(plan, method=Thesis(patience or _THESIS_PATIENCE))
    require_use(
        request.population in (None, 1),
        f"algorithm={algorithm} has no islands.population",
        "islands.population",
    )
    if algorithm == "greedy":
        interval = 10
        usual_patience = 1
    else:
        interval = sites
        usual_patience = _DRAWS_PER_SITE * sites
    plan = undivided_plan(request, population=1, interval=interval, stall=None, islands=1)
    return replace(plan, method=Thesis(patience or usual_patience))
