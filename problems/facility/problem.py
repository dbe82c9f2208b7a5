"""Facility location, as the orchestrator sees it."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from skerry.islands.fingerprint import fingerprint
from skerry.islands.genome import SOLE_PART
from skerry.islands.island import Arrays
from skerry.islands.plan import Plan, Request
from skerry.islands.problem import Answer, Problem, Search
from skerry.problems.facility.files.drawing import draw_layout
from skerry.problems.facility.files.exports import write_solution
from skerry.problems.facility.instance import Instance, Places, uniform
from skerry.problems.facility.layout import Layout, score, unpacked
from skerry.problems.facility.model import Distances, Supply
from skerry.problems.facility.modelling import build_model
from skerry.problems.facility.options import Options
from skerry.problems.facility.search import ALGORITHMS, make_plan, make_search

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Facility(Problem):
    algorithms = ALGORITHMS

    def __init__(self, instance: Instance, options: Options) -> None:
        if options.site_capacity is not None:
            instance = replace(instance, capacity=np.full(len(instance.fixed), float(options.site_capacity)))
        self.instance, self.model = instance, build_model(instance, options)
        self._patience = options.patience

    def fingerprint(self) -> str:
        model, rules, costs = self.model, self.model.rules, self.model.costs
        data = (costs.customers, costs.sites, costs.weights) if isinstance(costs, Distances) else (costs,)
        limits = (model.sourcing, rules.forced, rules.shut, rules.least, rules.most)
        return fingerprint(*data, model.fixed, model.demand, model.capacity, *limits)

    def plan(self, request: Request) -> Plan:
        return make_plan(self.model, request, self._patience)

    def search(self, plan: Plan) -> Search:
        return make_search(self.model, plan)

    def miniature(self) -> Problem:
        """Its capacities are tight, so that rounding a split supply does not do."""
        tiny = replace(uniform(5, 12), demand=np.arange(1.0, 13), capacity=np.full(5, 16.5))
        return Facility(tiny, Options(capacity=self.model.sourcing))

    def answer(self, best: Arrays) -> Answer:
        model = self.model
        if SOLE_PART in best:
            # The thesis's GA takes a genome without any site as one with all.
            bits = best[SOLE_PART].astype(bool)
            best = {"open": bits if bits.any() else ~bits}
        is_open, supply = unpacked(model, best)
        layout = Layout(is_open, supply.merged())
        self._check(layout)
        total, fixed = score(model, layout), float(model.fixed[is_open].sum())
        facts: dict[str, Any] = {
            "customers": len(model.demand),
            "open_sites": f"{np.count_nonzero(is_open):,} of {len(is_open):,}",
            "fixed_cost": fixed,
            "supply_cost": total.cost - fixed,
        }
        faults = {"over_capacity": total.violation, "barred_pairs_used": self._barred(layout.supply)}
        facts |= {fault: amount for fault, amount in faults.items() if amount}
        if notes := self._notes():
            facts["notes"] = list(notes)
        rows = [list(row) for row in zip(*(column.tolist() for column in layout.supply), strict=True)]
        solution = {"open": np.flatnonzero(is_open).tolist(), "supply": rows}
        return Answer(total.cost, not any(faults.values()), solution, facts)

    def _check(self, layout: Layout) -> None:
        (is_open, supply), rules = layout, self.model.rules
        served = np.bincount(supply.customers, supply.shares, len(self.model.demand))
        if not (is_open[supply.sites].all() and np.allclose(served, 1, rtol=0, atol=1e-7)):
            raise RuntimeError("the search left a customer without its whole supply from open sites")
        keeps_count = rules.least <= np.count_nonzero(is_open) <= rules.most
        if not (keeps_count and is_open[rules.forced].all()) or is_open[rules.shut].any():
            raise RuntimeError("the search broke a rule on which sites may open")

    def _barred(self, supply: Supply) -> int:
        costs = self.instance.costs
        return 0 if isinstance(costs, Places) else int(np.isinf(costs[supply.customers, supply.sites]).sum())

    def _notes(self) -> list[str]:
        is_ignored = self.model.sourcing == "none" and (self.instance.capacity > 0).any()
        return self.instance.notes + ["capacities are ignored: set problem.capacity to use them"] * int(
            is_ignored
        )

    def _layout(self, answer: Answer) -> Layout:
        is_open = np.isin(np.arange(len(self.model.fixed)), answer.solution["open"])
        customers, sites, shares = np.array(answer.solution["supply"]).T
        return Layout(is_open, Supply(customers.astype(int), sites.astype(int), shares))

    def export(self, answer: Answer, folder: Path) -> None:
        write_solution(self.instance, self.model, self._layout(answer), folder)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        draw_layout(self.instance, self.model, self._layout(answer), figure)
