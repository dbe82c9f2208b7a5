"""Nesting: density on the ESICUP instances, with spyrrow beside it on request.

python scripts/benchmarks/nesting.py DATA --peer
python scripts/benchmarks/nesting.py DATA --gardeyn --only gardeyn4
"""

import json
import math
import sys
from pathlib import Path
from statistics import fmean

from harness import Case, Measurement, argument_parser, case_from, chosen, markdown_table, measure, references


def density_of(run: Measurement) -> float:
    return math.nan if run.fault else run.result["facts"]["density_percent"]


def by_spyrrow(case: Case, seed: int, cpus: int) -> float:
    """The density that it reports after the whole time, with a worker for each core."""
    import spyrrow

    data = json.loads(Path(case.instance).read_text(encoding="utf-8"))
    items = [
        spyrrow.Item(
            str(item["id"]),
            list(map(tuple, item["shape"]["data"])),
            item["demand"],
            item.get("allowed_orientations"),
        )
        for item in data["items"]
    ]
    settings = spyrrow.StripPackingConfig(
        early_termination=False, total_computation_time=round(case.seconds), num_workers=cpus, seed=seed
    )
    density = (
        100 * spyrrow.StripPackingInstance(case.name, data["strip_height"], items).solve(settings).density
    )
    print(f"{case.name} seed {seed}: spyrrow's density {density:.2f}%", file=sys.stderr, flush=True)
    return density


def main() -> None:
    parser = argument_parser(__doc__, seeds=[1])
    parser.add_argument("--peer", action="store_true", help="run spyrrow after each case")
    parser.add_argument("--gardeyn", action="store_true", help="Gardeyn's instances instead of ESICUP's")
    options = parser.parse_args()
    rows = {row["instance"]: row for row in references(options.data)}
    cases = [
        case_from(row, "nesting", seconds=60)
        for name, row in rows.items()
        if name.startswith("gardeyn") == options.gardeyn
    ]
    table = {}
    for case in chosen(cases, options):
        ours, theirs = [], []
        for seed in options.seeds:
            ours.append(density_of(measure(case, seed, options)))
            theirs.append(by_spyrrow(case, seed, options.cpus) if options.peer else math.nan)
        table[case.name] = [fmean(ours), fmean(theirs), float(rows[case.name]["density_pct"])]
    table["mean"] = [fmean(column) for column in zip(*table.values(), strict=True)]
    lines = [[name, *(f"{density:.2f}" for density in densities)] for name, densities in table.items()]
    print(markdown_table(["instance", "skerry", "spyrrow", "best known"], lines))


if __name__ == "__main__":
    main()
