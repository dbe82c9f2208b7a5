"""Fleets: gaps to the best known, by set, with PyVRP beside them on request.

python scripts/benchmarks/vrp.py DATA --sets x windows fleets depots --peer
python scripts/benchmarks/vrp.py DATA --sets large
"""

import math
from pathlib import Path
from statistics import fmean

import numpy as np
from harness import Case, Measurement, argument_parser, chosen, markdown_table, measure, references
from vrp_peers import by_pyvrp

SETS = ("x", "windows", "fleets", "depots", "large")
HEADER = ["set", "solver", "feasible", "mean gap %", "worst gap %", "longest s", "MB", "million steps"]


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


def figures(runs: list[Measurement]) -> list[str]:
    """The gaps are over the feasible runs."""
    gaps = [run.gap for run in runs if not run.fault]
    megabytes = np.array([run.megabytes for run in runs]).max()
    quality = [fmean(gaps), max(gaps)] if gaps else [math.nan] * 2
    longest = max(run.seconds for run in runs)
    return [
        f"{len(gaps)}/{len(runs)}",
        *(f"{gap:z.3f}" for gap in quality),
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
    print(markdown_table(HEADER, [[*key, *figures(group)] for key, group in runs.items()]))


if __name__ == "__main__":
    main()
