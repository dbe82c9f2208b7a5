"""Bar cutting: optima reached in each set, a large order, priced stock, and the product mix.

python scripts/benchmarks/bars.py DATA [--part sets|large|priced|mix ...]
"""

import argparse
import math
from pathlib import Path
from statistics import fmean

import numpy as np
from harness import (
    REACHED,
    Case,
    Measurement,
    argument_parser,
    case_from,
    markdown_table,
    measure_all,
    references,
)

import skerry


def figures(runs: list[Measurement]) -> list[object]:
    over = [run.objective - (run.case.best_known or 0) for run in runs if not run.fault]
    seconds = [run.seconds for run in runs]
    return [
        f"{over.count(0)}/{len(runs)}",
        f"{max(over, default=math.nan):.0f}",
        len(runs) - len(over),
        f"{fmean(seconds):.2f}",
        f"{max(seconds):.2f}",
    ]


def solve(instance: object, **settings: object) -> skerry.Result:
    return skerry.solve("bars", instance, cluster="inprocess", **settings)


def sets(options: argparse.Namespace) -> str:
    by_set: dict[str, list[Measurement]] = {}
    cases = [case_from(row, "bars", seconds=10.0) for row in references(options.data, "bars")]
    for run in measure_all(cases, options):
        by_set.setdefault(Path(run.case.instance).parent.name, []).append(run)
    header = ["set", "optimal", "most bars over", "faults", "mean s", "longest s"]
    return markdown_table(header, [[name, *figures(runs)] for name, runs in by_set.items()])


def beside_the_bound(title: str, cases: list[Case], options: argparse.Namespace) -> str:
    runs = measure_all(cases, options)
    bounds = [run.result.get("facts", {}).get("lower_bound", math.nan) for run in runs]
    gaps = 100 * (np.array([run.objective for run in runs]) / bounds - 1)
    row = [
        title,
        f"{np.sum(gaps <= 100 * REACHED)}/{len(runs)}",
        f"{gaps.max():.3f}",
        sum(bool(run.fault) for run in runs),
        f"{max(run.seconds for run in runs):.2f}",
    ]
    return markdown_table(["orders", "at the bound", "worst gap %", "faults", "longest s"], [row])


def large(options: argparse.Namespace) -> str:
    names = [f"uniform:100000:50:{variant}" for variant in range(5)]
    return beside_the_bound("large", [Case(name, "bars", name, 10) for name in names], options)


def priced(options: argparse.Namespace) -> str:
    files = sorted((options.data.resolve() / "multi_length").iterdir())
    return beside_the_bound("priced stock", [Case(file.stem, "bars", file, 3) for file in files], options)


def mix(options: argparse.Namespace) -> str:
    """The paper's cases, and its 2:2:1:1 mix on 40 bars of its range of lengths."""
    longer = np.random.RandomState(0).randint(123, 152, 40).tolist()
    cases = [("paper:single", None), ("paper:equal", None), ("paper:2211", None), ("paper:2211", longer)]
    rows = []
    for instance, stock in cases:
        for algorithm in ("weighted_ga", "balanced", "ahead"):
            seeds = options.seeds[:3] if stock else options.seeds
            problem = {"goal": "mix", "stock": stock}
            results = [solve(instance, algorithm=algorithm, seed=seed, problem=problem) for seed in seeds]
            means = [fmean(run.facts.get(key, 0) for run in results) for key in ("waste", "pieces_off_mix")]
            optimal = sum(run.objective <= run.facts["lower_bound"] + 1e-5 for run in results)
            figures = [*(f"{mean:.2f}" for mean in means), f"{optimal}/{len(results)}"]
            rows.append([instance, results[0].facts["bars"], algorithm, *figures])
    return markdown_table(["case", "bars", "algorithm", "scrap", "pieces off the mix", "at the bound"], rows)


PARTS = {"sets": sets, "large": large, "priced": priced, "mix": mix}


def main() -> None:
    parser = argument_parser(__doc__, seeds=[1], call=True)
    parser.add_argument("--part", nargs="+", choices=PARTS, default=list(PARTS))
    options = parser.parse_args()
    solve("uniform:100:10")  # Loads the kernels.
    for part in options.part:
        print(PARTS[part](options), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
