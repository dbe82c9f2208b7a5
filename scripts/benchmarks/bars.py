"""Bar cutting: how often the optimum is reached in each set, and the time for a large order.

python scripts/benchmarks/bars.py DATA
"""

import time
from pathlib import Path
from statistics import fmean

from harness import Measurement, argument_parser, case_from, markdown_table, measure_all, references

import skerry


def figures(runs: list[Measurement]) -> list[object]:
    over = [run.objective - (run.case.best_known or 0) for run in runs if not run.fault]
    seconds = [run.seconds for run in runs]
    return [
        f"{over.count(0)}/{len(runs)}",
        f"{max(over, default=float('nan')):.0f}",
        len(runs) - len(over),
        f"{fmean(seconds):.2f}",
        f"{max(seconds):.2f}",
    ]


def main() -> None:
    options = argument_parser(__doc__, seeds=[1], call=True).parse_args()
    skerry.solve("bars", "uniform:100:10", cluster="inprocess")  # Loads the kernels.
    sets: dict[str, list[Measurement]] = {}
    for run in measure_all(
        [case_from(row, "bars", seconds=10.0) for row in references(options.data)], options
    ):
        sets.setdefault(Path(run.case.instance).parent.name, []).append(run)
    header = ["set", "optimal", "most bars over", "faults", "mean s", "longest s"]
    print(markdown_table(header, [[name, *figures(runs)] for name, runs in sets.items()]))
    for seed in options.seeds:
        started = time.monotonic()
        result = skerry.solve(
            "bars", f"uniform:100000:50:{seed}", cluster="inprocess", **{"stop.seconds": 10}
        )
        print(f"100,000 pieces in 50 lengths: {time.monotonic() - started:.2f} s, {result.facts}")


if __name__ == "__main__":
    main()
