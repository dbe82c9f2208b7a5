"""Holds a cost against a lower bound."""

from typing import Any

from skerry.islands.contracts.island import Score

BOUND = "lower_bound"
"""Its name among the arrays of a solution."""
_TOLERANCE = 1e-9


def meets(score: Score, bound: float) -> bool:
    return not score.violation and score.cost - bound <= _TOLERANCE * score.cost


def proof_facts(cost: float, bound: float) -> dict[str, Any]:
    """For a feasible solution."""
    if meets(Score(0.0, cost), bound):
        return {"lower_bound": min(bound, cost), "proven_gap_percent": 0.0, "proven_optimal": True}
    gap = float(f"{100 * (cost - bound) / cost:.3g}")
    return {"lower_bound": bound, "proven_gap_percent": gap, "proven_optimal": False}
