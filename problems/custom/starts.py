"""The points that each island scores first."""

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Plan
from skerry.islands.pareto.front import survivors
from skerry.problems.custom.evaluation.function import count_rows
from skerry.problems.custom.instance import Custom, known_results, starting_points
from skerry.problems.custom.search.methods import method_of


def starts_of(custom: Custom, plan: Plan, island: int) -> Arrays | None:
    """Its share of `initial`, and then of the best known points, as far as its population has room."""
    starts = _dealt(starting_points(custom), island, plan.islands)
    room = plan.population - count_rows(starts)
    if not method_of(plan).spending.remembers:  # Each is scored anew.
        room = min(room, 1)
    if room > 0:
        best = _dealt(_best_known(custom, room * plan.islands), island, plan.islands)
        starts = {name: np.concatenate([rows, best[name]]) for name, rows in starts.items()}
    return starts if count_rows(starts) else None


def _dealt(points: Arrays, island: int, islands: int) -> Arrays:
    """Round the islands, and round again until each has one."""
    first = island % max(count_rows(points), 1)
    return {name: rows[first::islands] for name, rows in points.items()}


def _best_known(custom: Custom, count: int) -> Arrays:
    members = known_results(custom).members
    if not members.size:
        return members.genes
    if custom.objectives:
        return members.rows(survivors(members, count)[0]).genes
    return members.rows(members.ranking()[:count]).genes
