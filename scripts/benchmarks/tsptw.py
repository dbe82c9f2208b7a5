"""Routes with time windows: gaps to the best known, by set, with PyVRP beside them on request.

python scripts/benchmarks/tsptw.py DATA --peer
python scripts/benchmarks/tsptw.py DATA --least-stops 100 --seconds 10 --cpus 2
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean

import numpy as np
from harness import Case, Measurement, argument_parser, case_from, chosen, markdown_table, measure, references

import skerry
from skerry.problems.tsptw import Options, load
from skerry.problems.tsptw.problem import RouteProblem

ROUNDING = 0.005
"""The published values have two decimals."""


def by_pyvrp(case: Case, seed: int, stop_at: float) -> Measurement:
    """The same limit and target, without the time for reading. Our check of the route decides."""
    import pyvrp
    from pyvrp.stop import MaxRuntime, MultipleCriteria

    problem = load(case.instance, Options())
    assert isinstance(problem, RouteProblem)
    instance = problem.instance
    scale = 1 if np.array_equal(instance.travel, instance.travel.round()) else 10_000
    times, opens, closes = (
        (scale * v).round().astype(int) for v in (instance.travel, instance.opens, instance.closes)
    )
    stops = range(instance.size)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in stops],
        clients=[pyvrp.Client(stop, tw_early=opens[stop], tw_late=closes[stop]) for stop in stops[1:]],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(1, tw_early=opens[0], tw_late=closes[0])],
        distance_matrices=[times],
        duration_matrices=[times],
    )
    started = time.monotonic()
    stop = MultipleCriteria([MaxRuntime(case.seconds), lambda best: best <= stop_at * scale])
    route = pyvrp.solve(data, stop, seed=seed, collect_stats=False).best.routes()[0]
    seconds = time.monotonic() - started
    order = [1 + visit.idx for visit in route if visit.is_client()]
    answer = problem.answer({"route": np.array([0, *order, 0])})
    return Measurement(
        case, seed, seconds, {"objective": answer.objective}, fault="" if answer.feasible else "late"
    )


def figures(runs: list[Measurement]) -> list[str]:
    """The gaps are over the feasible runs."""
    good = [run for run in runs if not run.fault]
    gaps = [run.gap for run in good] or [float("nan")]
    reached = sum(run.objective <= (run.case.best_known or 0) + ROUNDING + 1e-9 for run in good)
    seconds = [run.seconds for run in runs]
    counts = [f"{count}/{len(runs)}" for count in (len(good), reached)]
    times = [f"{fmean(seconds):.2f}", f"{max(seconds):.3f}"]
    return [*counts, f"{fmean(gaps):z.4f}", f"{max(gaps):z.3f}", *times]


def load_kernels() -> None:
    skerry.solve("tsptw", "strong:10", cluster="inprocess", stop={"epochs": 1})


def compare(case: Case, options: argparse.Namespace) -> list[tuple[str, Measurement]]:
    early = (case.proven or options.stop_at_best_known) and not options.full_time
    target = (case.best_known or 0) + ROUNDING if early else -1.0
    results = []
    for seed in options.seeds:
        results.append(("skerry", measure(replace(case, settings={"stop.target": target}), seed, options)))
        if options.peer:
            results.append(("PyVRP", by_pyvrp(case, seed, target)))
    return results


def main() -> None:
    parser = argument_parser(__doc__, seeds=[1], cpus=1, call=True)
    parser.add_argument("--least-stops", type=int, default=0)
    parser.add_argument("--peer", action="store_true", help="run PyVRP after each case")
    parser.add_argument("--stop-at-best-known", action="store_true", help="even where it is not proven")
    options = parser.parse_args()
    rows = [row for row in references(options.data, "tsptw") if int(row["n"]) >= options.least_stops]
    cases = chosen([case_from(row, "tsptw", seconds=1.0) for row in rows], options)
    runs: dict[tuple[str, str], list[Measurement]] = {}
    with ProcessPoolExecutor(options.jobs, initializer=load_kernels) as processes:
        for results in processes.map(partial(compare, options=options), cases):
            for solver, run in results:
                for group in (Path(run.case.instance).parent.name, "all"):
                    runs.setdefault((group, solver), []).append(run)
    header = ["set", "solver", "feasible", "best known", "mean gap %", "worst gap %", "mean s", "longest s"]
    print(markdown_table(header, [[*key, *figures(runs[key])] for key in sorted(runs)]))


if __name__ == "__main__":
    main()
