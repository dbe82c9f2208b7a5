"""Our side of the papers' experiments on supply centres, nesting, rectangles and time windows.

No run has a time limit, so the figures do not depend on the machine's speed.
"""

import argparse
from collections.abc import Iterable
from statistics import fmean, median
from typing import Any

import numpy as np
from harness import markdown_table

import skerry

JIGSAW_LENGTH = 110
FIRST_ORDERS = 50
SHEET_AREA = 25 * 16
# A row's algorithm, its instance of the second set, and what the paper prints for each set.
RECTANGLE_CASES = {
    "case 1": ("hirayama_case1", "paper:2", "100", "99"),
    "case 1, with the pieces transposed": ("hirayama_case1", "paper:2:transposed", "", "poor (figure 11)"),
    "case 2": ("hirayama_case2", "paper:2", "98.5", "90"),
    "case 3": ("hirayama_case3", "paper:2", "100", "100"),
}
CONTROLS = ("lst", "lsdc25", "lsdc50", "lsdc")
STRONG_MAPS = ("strong:100:1", "strong:100:2", "strong:100:3")
# About the work of the preset's one second.
ROUTES_SCORED = 40_000


def runs(problem: str, instance: str | None, seeds: int, **settings: Any) -> list[skerry.Result]:
    keys = {"cluster": {"kind": "inprocess", "cpus": 1}, **settings}
    results = [skerry.solve(problem, instance, seed=seed, **keys) for seed in range(1, seeds + 1)]
    if not all(result.feasible for result in results):
        raise SystemExit(f"a run on {instance} with {settings} is not feasible")
    return results


def objectives(results: Iterable[skerry.Result]) -> list[float]:
    return [result.objective for result in results]


def centres() -> str:
    results = runs("centres", None, 20, algorithm="ga", stop={"epochs": 30})
    costs = {
        "with the GA's own shipments": [min(row["best"] for row in each.history) for each in results],
        "with each customer served from the nearest centre": objectives(results),
    }
    rows = [[name, *(f"{pick(of):.1f}" for pick in (min, median, max))] for name, of in costs.items()]
    return markdown_table(["cost", "best", "median", "worst"], rows)


def jigsaw() -> str:
    rows = []
    for crossover in ("cx", "pmx", "ox"):
        keys = {"algorithm": "order_ga", "ga": {"crossover": crossover}, "stop": {"epochs": 400}}
        results = runs("nesting", "jigsaw:14", 5, **keys)
        solved = [each for each in results if round(each.objective, 3) == JIGSAW_LENGTH]
        births = [each.history[-1]["evaluations"] - FIRST_ORDERS for each in solved]
        needed = [f"{pick(births):,.0f}" if births else "" for pick in (min, median)]
        rows.append([crossover.upper(), f"{len(solved)} of {len(results)}", *needed])
    return markdown_table(["crossover", "runs that reached 110", "fewest births", "median"], rows)


def polygons() -> str:
    keys = {"algorithm": "order_ga", "ga": {"crossover": "cx"}, "stop": {"epochs": 10}}
    results = runs("nesting", "polygons:36", 10, **keys)
    first = fmean(each.history[0]["best"] for each in results)
    row = [f"{first:.1f}", f"{fmean(objectives(results)):.1f}"]
    return markdown_table(["best of the first 50 orders", "best of 500"], [row])


def coverage(instance: str, algorithm: str) -> str:
    results = runs("rectangles", instance, 10, algorithm=algorithm, stop={"epochs": 51})
    shares = [100 * area / SHEET_AREA for area in objectives(results)]
    if min(shares) == max(shares):
        return f"{shares[0]:g}"
    return f"{fmean(shares):.1f} ({min(shares):g} to {max(shares):g})"


def rectangles() -> str:
    rows = []
    for name, (algorithm, second_set, first_published, second_published) in RECTANGLE_CASES.items():
        first = coverage("paper:1", algorithm) if first_published else ""
        rows.append([name, first_published, first, second_published, coverage(second_set, algorithm)])
    return markdown_table(["", "set 1, published", "set 1, ours", "set 2, published", "set 2, ours"], rows)


def route_lengths(algorithm: str, seeds: int, stop: dict[str, int]) -> np.ndarray:
    """By map and seed."""
    keys = {"algorithm": algorithm, "islands": {"count": 1}, "stop": stop}
    return np.array([objectives(runs("tsptw", instance, seeds, **keys)) for instance in STRONG_MAPS])


def control() -> str:
    lengths = {name: route_lengths(name, 8, {"evaluations": ROUTES_SCORED}) for name in CONTROLS}
    by_default = route_lengths("memetic", 1, {"epochs": 3})
    best = np.hstack([*lengths.values(), by_default]).min(axis=1, keepdims=True)
    rows = []
    for name, found in lengths.items():
        errors = 100 * (found / best - 1)
        noise = np.sqrt(errors.var(axis=1, ddof=1).mean() / errors.size)
        figures = errors.min(axis=1).mean(), errors.mean(), noise, errors.max(axis=1).mean()
        rows.append([f"`{name}`", *(f"{figure:.2f}" for figure in figures)])
    header = ["`algorithm`", "best error", "mean error", "standard error of the mean", "worst error"]
    return markdown_table(header, rows)


TABLES = {table.__name__: table for table in (centres, jigsaw, polygons, rectangles, control)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    print(TABLES[parser.parse_args().table]())
