"""Fleets: gaps to the best known, by set, with PyVRP beside them on request.

python scripts/benchmarks/vrp.py DATA --sets x windows fleets depots --peer
python scripts/benchmarks/vrp.py DATA --sets large
"""

import math
import sys
import time
from pathlib import Path
from statistics import fmean

import numpy as np
from harness import Case, Measurement, argument_parser, chosen, markdown_table, measure, references

from skerry.problems.vrp import Options, load
from skerry.problems.vrp.checking import check

SETS = ("x", "windows", "fleets", "depots", "large")
MOST_PEER_STOPS = 21_000
"""PyVRP holds two full matrices."""
PEER_ROUNDINGS = {"nearest": "round", "dimacs": "dimacs", "exact": "exact"}


def case_of(row: dict[str, str]) -> Case:
    stops = int(row["n"])
    seconds = 60 if stops < 2000 else 120 if stops < 50_000 else 300
    rounding = row["rounding"]
    return Case(
        row["instance"],
        "vrp",
        row["file"],
        seconds,
        float(row["best_known"]),
        settings={"problem.rounding": rounding},
        checks={"rounding": rounding},
    )


def by_pyvrp(case: Case, seed: int) -> Measurement:
    """On one core, with the same limit but without the time for reading. Our check of its routes decides."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    rounding = case.checks["rounding"]
    instance = load(case.instance, Options(rounding=rounding)).instance
    if instance.size > MOST_PEER_STOPS:
        return Measurement(case, seed, 0, {}, fault="too large")
    data = pyvrp.read(case.instance, PEER_ROUNDINGS[rounding])
    started = time.monotonic()
    best = pyvrp.solve(data, MaxRuntime(case.seconds), seed=seed, collect_stats=False).best
    seconds = time.monotonic() - started
    # PyVRP names each type of vehicle by the numbers of its vehicles.
    vehicles = [map(int, kind.name.split(",")) for kind in data.vehicle_types()]
    routes = {
        next(vehicles[route.vehicle_type()]): instance.stops[
            [visit.idx for visit in route if visit.is_client()]
        ].tolist()
        for route in best.routes()
    }
    checked = check(instance, routes)
    is_feasible = not len(checked.left_out) and not any(checked.violations())
    run = Measurement(
        case, seed, seconds, {"objective": checked.cost}, fault="" if is_feasible else "infeasible"
    )
    print(
        f"{case.name} seed {seed}, PyVRP: {run.fault or f'gap {run.gap:.4f}%'}", file=sys.stderr, flush=True
    )
    return run


def figures(runs: list[Measurement]) -> list[str]:
    """The gaps are over the feasible runs."""
    gaps = [run.gap for run in runs if not run.fault]
    megabytes = np.array([run.megabytes for run in runs]).max()
    quality = [fmean(gaps), max(gaps)] if gaps else [math.nan] * 2
    longest = max(run.seconds for run in runs)
    return [
        f"{len(gaps)}/{len(runs)}",
        *(f"{gap:.3f}" for gap in quality),
        f"{longest:.1f}",
        f"{megabytes:.0f}",
        f"{fmean(run.result.get('evaluations', math.nan) for run in runs) / 1e6:.1f}",
    ]


def main() -> None:
    parser = argument_parser(__doc__, seeds=[1])
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--peer", action="store_true", help="run PyVRP after each case")
    options = parser.parse_args()
    cases = [
        case_of(row)
        for row in references(options.data, "vrp")
        if Path(row["file"]).parent.name in options.sets
    ]
    runs: dict[tuple[str, str], list[Measurement]] = {}
    for case in chosen(cases, options):
        group = Path(case.instance).parent.name
        for seed in options.seeds:
            runs.setdefault((group, "skerry"), []).append(measure(case, seed, options))
            if options.peer:
                runs.setdefault((group, "PyVRP"), []).append(by_pyvrp(case, seed))
    header = ["set", "solver", "feasible", "mean gap %", "worst gap %", "longest s", "MB", "million steps"]
    print(markdown_table(header, [[*key, *figures(group)] for key, group in runs.items()]))


if __name__ == "__main__":
    main()
