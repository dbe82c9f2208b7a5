"""What a few hundred calls reach: on BBOB beside COBYQA, SLSQP and lq-CMA-ES, and on others beside TPE."""

import argparse
import contextlib
import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from engine_bbob import TARGETS, Finished
from harness import markdown_table
from scipy.optimize import minimize

import skerry

CLUSTER = {"kind": "inprocess", "cpus": 2}
SCIPY_OPTIONS = {"COBYQA": {"final_tr_radius": 1e-9}, "SLSQP": {"ftol": 1e-15, "maxiter": 1000}}
PEERS = [*SCIPY_OPTIONS, "lq-CMA-ES"]


def our_error(function: Any, budget: int, seed: int, algorithm: str | None) -> float:
    problem = skerry.Custom(skerry.Reals(function.meta_data.n_variables, -5, 5), function)
    stop = {"evaluations": budget, "target": function.optimum.y + TARGETS[-1] / 2}
    result = skerry.solve("custom", problem, algorithm=algorithm, seed=seed, cluster=CLUSTER, stop=stop)
    return result.objective - function.optimum.y


def peer_errors(peer: str, function: Any, budgets: list[int], seed: int) -> list[float]:
    """It starts at the centre, and at a random point whenever it ends. One run serves all budgets."""
    import cma

    errors = [math.inf]

    def cost(genes: np.ndarray) -> float:
        if len(errors) > max(budgets) or errors[-1] <= TARGETS[-1]:
            raise Finished
        value = function(np.clip(genes, -5, 5))
        errors.append(value - function.optimum.y)
        return value

    generator = np.random.default_rng(seed)
    start = np.zeros(function.meta_data.n_variables)
    with contextlib.suppress(Finished):
        while True:
            if peer in SCIPY_OPTIONS:
                minimize(cost, start, method=peer, bounds=[(-5, 5)] * len(start), options=SCIPY_OPTIONS[peer])
            else:
                cma.fmin_lq_surr2(cost, start, 2, {"bounds": [-5, 5], "seed": seed + 1, "verbose": -9})
            start = generator.uniform(-4, 4, len(start))
    return [min(errors[: budget + 1]) for budget in budgets]


def bbob_row(solver: str, options: argparse.Namespace) -> list[str]:
    import ioh

    errors = []
    began = time.process_time()
    for instance in options.instances:
        for number in range(1, 25):
            function = ioh.get_problem(number, instance, options.dimensions)
            seed = 100 * instance + number
            if solver in PEERS:
                errors.append(peer_errors(solver, function, options.evaluations, seed))
            else:
                algorithm = None if solver == "default" else solver
                errors.append([our_error(function, each, seed, algorithm) for each in options.evaluations])
    shares = (np.array(errors)[..., None] <= TARGETS).mean(axis=(0, 2))
    return [solver, *(f"{share:.3f}" for share in shares), f"{time.process_time() - began:.0f}"]


def branin(x: np.ndarray) -> float:
    valley = x[1] - 5.1 * x[0] ** 2 / (4 * math.pi**2) + 5 * x[0] / math.pi - 6
    return valley**2 + 10 * (1 - 1 / (8 * math.pi)) * math.cos(x[0]) + 10 - 5 / (4 * math.pi)


HARTMANN_DEPTHS = np.array([1.0, 1.2, 3.0, 3.2])
HARTMANN_WIDTHS = np.array(
    [
        [10, 3, 17, 3.5, 1.7, 8],
        [0.05, 10, 17, 0.1, 8, 14],
        [3, 3.5, 1.7, 10, 17, 8],
        [17, 8, 0.05, 10, 0.1, 14],
    ]
)
HARTMANN_CENTRES = 1e-4 * np.array(
    [
        [1312, 1696, 5569, 124, 8283, 5886],
        [2329, 4135, 8307, 3736, 1004, 9991],
        [2348, 1451, 3522, 2883, 3047, 6650],
        [4047, 8828, 8732, 5743, 1091, 381],
    ]
)


def hartmann(x: np.ndarray) -> float:
    return 3.32236802 - HARTMANN_DEPTHS @ np.exp(-(HARTMANN_WIDTHS * (x - HARTMANN_CENTRES) ** 2).sum(axis=1))


def ackley(x: np.ndarray) -> float:
    """Its optimum is moved away from the centre, which skerry tries first."""
    z = x - [11.3, -7.9, 4.6, -15.2, 8.7]
    return (
        20
        + math.e
        - 20 * math.exp(-0.2 * math.sqrt((z**2).mean()))
        - math.exp(np.cos(2 * math.pi * z).mean())
    )


KINDS = {"a": (0.6, -2.0), "b": (0.0, -3.5), "c": (0.3, -1.0), "d": (1.0, -4.0)}


def mixed(x: np.ndarray, rate: np.ndarray, counts: np.ndarray, kind: str) -> float:
    """Like the tuning of a model: the best rate depends on a choice, and one real gene on a count."""
    penalty, best_exponent = KINDS[kind]
    whole = 0.05 * (counts[0] - 3) ** 2 + 0.1 * abs(counts[1] - 9)
    real = (x[0] - 0.4 * counts[0]) ** 2 + 1 - math.cos(3 * (x[1] + 0.8)) + 0.3 * (x[1] + 0.8) ** 2
    return penalty + 0.5 * (math.log10(rate[0]) - best_exponent) ** 2 + whole + real


class Case(NamedTuple):
    genome: dict[str, Any]
    error: Callable[..., float]


CASES = {
    "Branin": Case({"x": skerry.Reals(2, [-5, 0], [10, 15])}, branin),
    "Hartmann 6": Case({"x": skerry.Reals(6, 0, 1)}, hartmann),
    "Ackley 5": Case({"x": skerry.Reals(5, -32.768, 32.768)}, ackley),
    "mixed": Case(
        {
            "x": skerry.Reals(2, -3, 3),
            "rate": skerry.Reals(1, 1e-5, 1, log=True),
            "counts": skerry.Integers(2, 1, 12),
            "kind": skerry.Choice(list(KINDS)),
        },
        mixed,
    ),
}


def ours(case: Case, seed: int) -> float:
    problem = skerry.Custom(case.genome, case.error)
    return skerry.solve("custom", problem, seed=seed, cluster=CLUSTER, stop={"evaluations": 100}).objective


def suggested(trial: Any, name: str, part: Any) -> Any:
    if isinstance(part, skerry.Choice):
        return trial.suggest_categorical(name, part.values)
    suggest = trial.suggest_int
    if isinstance(part, skerry.Reals):
        suggest = partial(trial.suggest_float, log=part.log)
    bounds = np.column_stack([part.low, part.high]).astype(part.dtype).tolist()
    return np.array([suggest(f"{name}{gene}", *pair) for gene, pair in enumerate(bounds)])


def tpe(case: Case, seed: int) -> float:
    import optuna

    def cost(trial: Any) -> float:
        return case.error(**{name: suggested(trial, name, part) for name, part in case.genome.items()})

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(cost, n_trials=100)
    return study.best_value


def tuner_row(solver: str, seeds: list[int]) -> list[str]:
    solve = tpe if solver == "TPE" else ours
    began = time.process_time()
    medians = [np.median([solve(case, seed) for seed in seeds]) for case in CASES.values()]
    return [solver, *(f"{median:.2g}" for median in medians), f"{time.process_time() - began:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dimensions", type=int, default=10)
    parser.add_argument("--evaluations", type=int, nargs="+", default=[100, 200, 500])
    parser.add_argument("--instances", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--seeds", type=int, nargs="+", default=list(range(1, 10)))
    parser.add_argument(
        "--bbob", nargs="*", choices=["default", "models", "portfolio", *PEERS], default=["default", *PEERS]
    )
    parser.add_argument("--others", nargs="*", choices=["default", "TPE"], default=["default", "TPE"])
    options = parser.parse_args()
    if options.bbob:
        header = ["share of BBOB's targets", *map(str, options.evaluations), "CPU s"]
        print(markdown_table(header, [bbob_row(solver, options) for solver in options.bbob]), flush=True)
    if options.others:
        header = ["median error in 100 calls", *CASES, "CPU s"]
        print(markdown_table(header, [tuner_row(solver, options.seeds) for solver in options.others]))


if __name__ == "__main__":
    main()
