"""Hypervolume and time on ZDT, DTLZ and WFG, beside pymoo's NSGA-II and NSGA-III."""

import argparse
import time
from typing import Any

import moocore
import numpy as np
from harness import markdown_table
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import skerry
from skerry.islands.ga.population import Population
from skerry.islands.pareto.front import front_of

PROBLEMS: dict[str, dict[str, int]] = {
    **{f"zdt{number}": {} for number in (1, 2, 3, 4, 6)},
    **{f"dtlz{number}": {"n_var": 7 if number == 1 else 12, "n_obj": 3} for number in (1, 2, 3, 4)},
    "wfg4": {"n_var": 24, "n_obj": 3},
    **{f"wfg{number}-2": {"n_var": 12, "n_obj": 2} for number in range(1, 10)},
}
NADIRS = {"zdt3": [0.852, 1], "dtlz1": [0.5] * 3, "wfg4": [2, 4, 6]}
NADIRS |= {f"wfg{number}-2": [2, 4] for number in range(1, 10)}
"""The worst values on the true front, where they are not all 1."""


def ours(problem: Any, budget: int, seed: int) -> np.ndarray:
    names = [f"f{number}" for number in range(problem.n_obj)]
    genome = skerry.Reals(problem.n_var, problem.xl, problem.xu)
    custom = skerry.Custom(genome, lambda table: problem.evaluate(table), objectives=names, vectorised=True)
    result = skerry.solve(
        "custom", custom, seed=seed, cluster={"kind": "inprocess", "cpus": 1}, stop={"evaluations": budget}
    )
    return np.array([member["objectives"] for member in result.solution["front"]])


def nsga2(problem: Any, budget: int, seed: int) -> np.ndarray:
    return minimize(problem, NSGA2(100), ("n_eval", budget), seed=seed).F


def nsga3(problem: Any, budget: int, seed: int) -> np.ndarray:
    directions = get_reference_directions(
        "das-dennis", problem.n_obj, n_partitions=99 if problem.n_obj == 2 else 12
    )
    return minimize(problem, NSGA3(directions), ("n_eval", budget), seed=seed).F


SOLVERS = {"skerry": ours, "NSGA-II": nsga2, "NSGA-III": nsga3}


def hypervolume(name: str, front: np.ndarray, most: int | None = None) -> float:
    """With the true front's worst values scaled to 1, against 1.1."""
    if most:
        front = front_of(Population({}, front, np.zeros(len(front))), most).costs
    return moocore.hypervolume(front / NADIRS.get(name, 1), ref=[1.1] * front.shape[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluations", type=int, default=25_000)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--only", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    options = parser.parse_args()
    rows = []
    solvers = {name: SOLVERS[name] for name in SOLVERS if name in options.solvers}
    for name in options.only:
        problem = get_problem(name.partition("-")[0], **PROBLEMS[name])
        volumes = []
        seconds = []
        for solver in solvers.values():
            solver(problem, 500, 0)  # Imports and compiles.
            began = time.process_time()
            fronts = [solver(problem, options.evaluations, seed) for seed in options.seeds]
            seconds.append(f"{(time.process_time() - began) / len(fronts):.3f}")
            for most in (None, 100) if solver is ours else (None,):
                volumes.append(f"{np.mean([hypervolume(name, front, most) for front in fronts]):.4f}")
        rows.append([name, *volumes, *seconds])
    header = ["problem", *solvers, *(f"{name}, CPU s" for name in solvers)]
    if "skerry" in solvers:
        header.insert(2, "thinned to 100")
    print(markdown_table(header, rows))


if __name__ == "__main__":
    main()
