"""Checks an allocation against the instance, and prices it."""

from typing import Any

import numpy as np

from skerry.islands.contracts.problem import Answer
from skerry.problems.facility.allocation import Allocation, score
from skerry.problems.facility.bound.proof import proof_facts
from skerry.problems.facility.instance import Instance, Places
from skerry.problems.facility.model import Model, Supply


def checked_answer(instance: Instance, model: Model, allocation: Allocation, bound: float | None) -> Answer:
    _check_rules(model, allocation)
    is_open, supply = allocation
    fixed = float(model.fixed[is_open].sum())
    total = float(fixed + delivery_costs(instance, model, supply).sum())
    facts: dict[str, Any] = {
        "customers": len(model.demand),
        "open_sites": f"{np.count_nonzero(is_open):,} of {len(is_open):,}",
        "fixed_cost": fixed,
        "supply_cost": total - fixed,
    }
    faults = {
        "over_capacity": score(model, allocation).violation,
        "barred_pairs_used": int(_is_barred(instance, supply).sum()),
    }
    facts |= {fault: amount for fault, amount in faults.items() if amount}
    if bound is not None and not any(faults.values()):
        facts |= proof_facts(total, bound)
    if notes := instance.remarks.notes():
        facts["notes"] = notes
    rows = [list(row) for row in zip(*(column.tolist() for column in supply), strict=True)]
    solution = {"open": np.flatnonzero(is_open).tolist(), "supply": rows}
    return Answer(total, not any(faults.values()), solution, facts)


def _check_rules(model: Model, allocation: Allocation) -> None:
    """A failure here is a fault in the search, not in the input."""
    is_open, supply = allocation
    rules = model.rules
    served = np.bincount(supply.customers, supply.shares, len(model.demand))
    if not (is_open[supply.sites].all() and np.allclose(served, 1, rtol=0, atol=1e-7)):
        raise RuntimeError("the search left a customer without its whole supply from open sites")
    keeps_count = rules.least <= np.count_nonzero(is_open) <= rules.most
    if not (keeps_count and is_open[rules.forced].all()) or is_open[rules.shut].any():
        raise RuntimeError("the search broke a rule on which sites may open")


def delivery_costs(instance: Instance, model: Model, supply: Supply) -> np.ndarray:
    """A barred pair counts as 0. Its price in the model only steers the search."""
    return np.where(_is_barred(instance, supply), 0.0, model.row_costs(supply))


def _is_barred(instance: Instance, supply: Supply) -> np.ndarray:
    if isinstance(instance.costs, Places):
        return np.zeros(len(supply.sites), bool)
    return np.asarray(np.isinf(instance.costs[supply.customers, supply.sites]))
