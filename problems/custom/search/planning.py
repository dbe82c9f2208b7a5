"""Chooses the methods and their sizes from the genome, the budget and the CPUs."""

import math
from dataclasses import replace

import numpy as np

from skerry.islands.continuous.cmaes import usual_population
from skerry.islands.continuous.space import Space
from skerry.islands.contracts.calling import Spending, repeats_within
from skerry.islands.contracts.plan import UNTIMED_ISLANDS, Plan, Request, undivided_plan
from skerry.islands.ga.genome import Bits, Choice, Integers, NamedParts, Reals
from skerry.islands.ga.settings import refuse_ga
from skerry.islands.support.errors import require
from skerry.problems.custom.evaluation.compiled import is_all_compiled
from skerry.problems.custom.evaluation.function import count_rows
from skerry.problems.custom.instance import Custom, is_guarded, starting_points
from skerry.problems.custom.search.methods import Continuous, Front, Genetic, Modelled, Role, method_of

ALGORITHMS = ("auto", "models", "portfolio", "ga", "cmaes", "de")
_FRONT_KEYS = ("tournament", "crossover", "crossover_rate", "mutation", "mutation_rate", "cache")
_SHARES = {"cmaes": 0.62, "local": 0.25, "de": 0.1, "small_cmaes": 0.12, "ga": 0.3}
_CONSTRAINED_SHARES = _SHARES | {"cmaes": 0.4, "de": 0.4, "local": 0.05}
_MOST_LOCAL_GENES = 1500  # A gradient is a table of genes × genes.
_MOST_MODELLED_CALLS = 1000
_MODELLED_CALLS_PER_GENE = 200
_MOST_MODELLED_GENES = 60
_EPOCHS = 80
_MOST_EPOCHS = 1000
_FRONT_EPOCHS = 25
_FEWEST_CALLS_IN_AN_EPOCH = 30
_UNBUDGETED_EPOCH = 1000  # Evaluations on each island.


def plan_for(custom: Custom, request: Request) -> Plan:
    closing = _closing_evaluations(custom, request)
    budget = request.evaluations and request.evaluations - closing
    least = (request.islands or 1) + closing
    require(
        (request.evaluations or least) >= least,
        f"stop.evaluations={request.evaluations} is too few: this run needs at least {least}",
    )
    request = replace(request, algorithm=_algorithm(custom, request), evaluations=budget)
    if custom.objectives:
        plan = _front_plan(custom, request)
    elif request.algorithm == "ga":
        plan = _ga_plan(custom, request)
    elif request.algorithm == "models":
        plan = _modelled_plan(request)
    else:
        plan = _continuous_plan(custom, request)
    method = method_of(plan)
    ahead = _calls_ahead(custom, request, plan)
    spending = replace(method.spending, ahead=ahead, closing_evaluations=closing)
    lookahead = _lookahead(custom, request, plan.islands)
    return replace(plan, method=replace(method, lookahead=lookahead, spending=spending))


def _closing_evaluations(custom: Custom, request: Request) -> int:
    """One call checks the answer. Release 0.2 took budgets without room for it, for these kinds."""
    if custom.noisy:
        return repeats_within(request.evaluations or 0, request.islands or 1)
    has_no_room = request.evaluations is not None and request.evaluations <= (request.islands or 1)
    if has_no_room and (custom.objectives or is_guarded(custom)):
        return 0
    return 1


def _algorithm(custom: Custom, request: Request) -> str:
    genome = NamedParts(custom.genome)
    chosen = request.algorithm
    parts = genome.parts.values()
    is_box = all(isinstance(part, Bits | Integers | Reals) for part in parts)
    varying = [part for part in parts if (part.high > part.low).any()]
    kinds = Reals if custom.objectives else Integers | Reals
    suits = any(isinstance(part, kinds) for part in varying) and (is_box or bool(custom.objectives))
    if chosen == "auto":
        wants_ga = any(value is not None for value in request.ga.values()) or custom.improve
        if suits and not wants_ga and not custom.objectives and _is_worth_modelling(genome, request):
            return "models"
        # Noise misleads local search, and differential evolution keeps its lucky members for ever.
        is_graded = not any(isinstance(part, Bits | Choice) for part in varying)
        if suits and not wants_ga and custom.noisy and is_graded and not custom.objectives:
            return "cmaes"
        if suits and not wants_ga:
            return "portfolio"
        return "ga"
    if chosen != "ga":
        refuse_ga(request.ga, chosen)
        if custom.objectives:
            require(
                chosen not in ("cmaes", "models"),
                f"algorithm={chosen} has one objective: leave it unset, or choose de or ga",
            )
            require(suits, f"with several objectives, algorithm={chosen} needs real genes: leave it unset")
        else:
            require(
                is_box and varying,
                f"algorithm={chosen} needs numbers that can vary, and no permutation: leave it unset",
            )
    return chosen


def _is_worth_modelling(genome: NamedParts, request: Request) -> bool:
    """With more calls the portfolio catches up, and with more genes the models take too long."""
    genes = Space(genome).box.dimensions
    most_calls = min(_MODELLED_CALLS_PER_GENE * genes, _MOST_MODELLED_CALLS)
    return (request.evaluations or math.inf) <= most_calls and genes <= _MOST_MODELLED_GENES


def _starts_each(custom: Custom, islands: int) -> int:
    return math.ceil(count_rows(starting_points(custom)) / islands)


def _holding_starts(custom: Custom, request: Request, plan: Plan) -> Plan:
    starts = _starts_each(custom, plan.islands)
    require(
        (request.population or starts) >= starts,
        f"an island gets {starts} of the initial points: raise islands.population to that, or leave it unset",
    )
    return replace(plan, population=max(plan.population, starts))


def _islands(request: Request, evaluations_each: int, untimed: int) -> int:
    """One for each CPU, as far as the budget can feed them."""
    wanted = request.cpus or untimed
    if not request.evaluations:
        return wanted
    return max(1, min(wanted, request.evaluations // evaluations_each))


def _ga_plan(custom: Custom, request: Request) -> Plan:
    population = 100
    interval = 10
    if custom.improve is not None:
        population = 25
        interval = 2
    islands = request.islands or _islands(request, 2000, UNTIMED_ISLANDS)
    if budget := request.evaluations:
        elite = max(
            (each for each in np.ravel(request.ga.get("elite") or 0) if isinstance(each, np.integer)),
            default=0,
        )
        population = request.population or min(
            population, max(8, 2 * int(elite), round(math.sqrt(budget / islands)))
        )
        generations = budget // (islands * population)
        interval = max(1, min(interval, generations // 10), generations // _MOST_EPOCHS)
    plan = undivided_plan(request, population=population, interval=interval, islands=islands)
    return _holding_starts(custom, request, replace(plan, method=Genetic()))


def _front_plan(custom: Custom, request: Request) -> Plan:
    refuse_ga(request.ga, "ga with several objectives", _FRONT_KEYS)
    islands = request.islands or _islands(request, 12_000, UNTIMED_ISLANDS)
    population = 50
    interval = 20
    if budget := request.evaluations:
        population = request.population or max(8, min(100, round(0.4 * math.sqrt(budget / islands))))
        generations = budget // (islands * population)
        interval = max(1, min(interval, generations // _FRONT_EPOCHS), generations // _MOST_EPOCHS)
    plan = undivided_plan(request, population=population, interval=interval, islands=islands)
    plan = _holding_starts(custom, request, plan)
    size = 200 if len(custom.objectives or ()) <= 5 else 100
    return replace(plan, method=Front(max(plan.population, size)))


def _modelled_plan(request: Request) -> Plan:
    """One island can keep all CPUs busy, and learns of each call at once. Several share theirs often."""
    islands = request.islands or 1
    # Results are taken in order, so some CPUs would otherwise wait for the slowest call.
    in_flight = max(1.5 * (request.cpus or 0), UNTIMED_ISLANDS)
    population = request.population or math.ceil(in_flight / islands)
    interval = math.ceil(_FEWEST_CALLS_IN_AN_EPOCH / population) if islands == 1 else 2
    plan = undivided_plan(request, population=population, interval=interval, islands=islands)
    spending = Spending(reports_genes=islands > 1)
    return replace(plan, method=Modelled(request.evaluations, spending=spending))


def _methods(custom: Custom, request: Request, dimensions: int) -> list[str]:
    """One for each island, in the order of the ring."""
    budget = request.evaluations
    if request.algorithm != "portfolio":
        return [request.algorithm] * (
            request.islands or _islands(request, 20_000 * dimensions, UNTIMED_ISLANDS)
        )
    parts = NamedParts(custom.genome).parts.values()
    last = "small_cmaes" if all(isinstance(part, Reals) for part in parts) else "ga"
    second = "local" if dimensions <= _MOST_LOCAL_GENES else "small_cmaes"
    methods = ["cmaes", second, "de", last]
    count = 4
    if last != "ga" and budget and budget <= 5000 * dimensions:
        count = 3
    count = max(count, _islands(request, 20_000 * dimensions, 1))
    if budget:
        count = max(1, min(count, budget // 10))
    count = request.islands or count
    if request.cpus in (2, 3) and not budget and count == 4:  # Islands 0 and 2 share a CPU, as 1 and 3 do.
        return [methods[place] for place in (0, 1, 3, 2)]
    extra = ["cmaes", "de", "cmaes", last, "cmaes", second]
    return (methods + extra * count)[:count]


def _continuous_plan(custom: Custom, request: Request) -> Plan:
    dimensions = Space(NamedParts(custom.genome)).box.dimensions
    budget = request.evaluations
    methods = _methods(custom, request, dimensions)
    claims = _CONSTRAINED_SHARES if custom.violation else _SHARES
    weights = np.array([claims[method] for method in methods])
    shares = weights / weights.sum()
    usual = usual_population(dimensions)
    if request.algorithm == "de" and budget:
        population = min(max(round(math.sqrt(budget * shares[0]) / 2), 8), 18 * dimensions, 300)
    elif request.algorithm == "de":
        population = min(10 + 5 * dimensions, 100)
    else:
        # Large populations see through local optima, and local search makes up for their slow start.
        generations_per_gene = 35 if "local" in methods else 150
        affordable = (budget or 0) * shares[0] / (generations_per_gene * dimensions)
        if custom.noisy:  # A large population averages the noise away.
            affordable = math.sqrt((budget or _UNBUDGETED_EPOCH) * shares[0])
        population = round(min(max(affordable, usual), 5 * usual))
    population = request.population or population
    islands = len(methods)
    epoch = _UNBUDGETED_EPOCH * islands
    if budget:
        epoch = max(_FEWEST_CALLS_IN_AN_EPOCH, min(budget // _EPOCHS, 10 * epoch), budget // _MOST_EPOCHS)
    interval = max(1, round(epoch / (islands * population)))
    plan = undivided_plan(replace(request, islands=islands), population=population, interval=interval)
    horizons = [budget and max(1, round(budget * share)) for share in shares.tolist()]
    roles = list(map(Role, methods, horizons))
    return replace(plan, method=Continuous(roles, spending=Spending(shares.tolist())))


def _lookahead(custom: Custom, request: Request, islands: int) -> int:
    """Where islands alone cannot keep the CPUs busy with slow calls, they breed some candidates early.

    That costs a little of the search's quality. Whether calls are slow must not change an untimed run, so the
    choice cannot wait for their timing.
    """
    is_short_of_work = islands == 1
    if request.cpus:
        is_short_of_work = request.cpus > islands
    if custom.vectorised or is_all_compiled(custom) or not is_short_of_work:
        return 0
    return math.ceil(2 * (request.cpus or UNTIMED_ISLANDS) / islands)


def _calls_ahead(custom: Custom, request: Request, plan: Plan) -> int:
    if custom.vectorised:
        return 0
    ahead = math.ceil(3 * (request.cpus or UNTIMED_ISLANDS) / plan.islands)
    if isinstance(plan.method, Modelled):
        return max(ahead, plan.population)
    return ahead
