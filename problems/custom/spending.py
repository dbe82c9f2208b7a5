"""Adds to a plan what keeps its calls from being wasted: the memory, the starting points, the repeats."""

import math
from dataclasses import replace

from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.ga.genome import Bits, Integers, NamedParts, Part, Permutation
from skerry.islands.ga.unseen import gene_keys
from skerry.problems.custom.evaluation.function import is_repeatable
from skerry.problems.custom.instance import Custom, known_results, rewrites, starting_points
from skerry.problems.custom.search.methods import method_of

# A larger budget shows a quick function, for which remembering would cost more than it saves.
_LARGEST_BUDGET_REMEMBERED = 2000
_MOST_POINTS = 10**6
_MOST_RECENT = 2000
_FEWEST_RECENT = 50
_MOST_RECENT_GENES = 100_000  # Every checkpoint holds them.


def thrifty(custom: Custom, request: Request, plan: Plan) -> Plan:
    method = method_of(plan)
    remembers = _remembers(custom, request)
    spending = replace(method.spending, starts=_starts(custom, plan.islands, remembers))
    if remembers:
        # Only the pool can tell that a point was asked about in the same epoch, or was repaired before.
        shares_calls = (plan.islands > 1 or rewrites(custom)) and not custom.vectorised
        spending = replace(spending, remembers=True, shares_calls=shares_calls, points=_points(custom))
    if custom.noisy:
        genes = sum(part.length for part in NamedParts(custom.genome).parts.values())
        recent = min(max(_MOST_RECENT_GENES // genes, _FEWEST_RECENT), _MOST_RECENT)
        spending = replace(spending, recent=recent)
    return replace(plan, method=replace(method, spending=spending))


def _remembers(custom: Custom, request: Request) -> bool:
    """With `ga.cache`, the user has said how much is to be remembered."""
    if not is_repeatable(custom):
        return False
    if custom.known is not None:
        return True
    return request.ga.get("cache") is None and (request.evaluations or math.inf) <= _LARGEST_BUDGET_REMEMBERED


def _starts(custom: Custom, islands: int, remembers: bool) -> list[int] | None:
    if custom.initial is None:
        return None
    seen = set(gene_keys(known_results(custom).members.genes))
    starts = [0] * islands
    for number, key in enumerate(gene_keys(starting_points(custom))):
        if not (remembers and key in seen):
            starts[number % islands] += 1
        seen.add(key)
    return starts


def _points(custom: Custom) -> int | None:
    points = 1
    for part in NamedParts(custom.genome).parts.values():
        for values in _counts_of(part):
            points *= values
            if not 0 < points <= _MOST_POINTS:
                return None
    return points - known_results(custom).members.size


def _counts_of(part: Part) -> list[int]:
    """How many values each gene can take, given those before it. 0 is without number."""
    if isinstance(part, Permutation):
        return list(range(part.length, 0, -1))
    if isinstance(part, Bits | Integers):
        return (part.high - part.low + 1).astype(int).tolist()
    return [0]
