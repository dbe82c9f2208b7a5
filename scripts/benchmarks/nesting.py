"""Benchmark nesting on sparrow JSON files, beside spyrrow with the same time and cores."""

import json
from pathlib import Path
from statistics import fmean

from harness import Case, argument_parser, case_from, chosen, markdown_table, measure, references

SECONDS = 60


def spyrrow_density(case: Case, seed: int, cpus: int) -> float:
    import spyrrow

    order = json.loads(Path(case.instance).read_text(encoding="utf-8"))
    items = [
        spyrrow.Item(
            str(item["id"]),
            list(map(tuple, item["shape"]["data"])),
            item["demand"],
            item.get("allowed_orientations"),
        )
        for item in order["items"]
    ]
    config = spyrrow.StripPackingConfig(
        early_termination=False,
        total_computation_time=round(case.seconds or SECONDS),
        num_workers=cpus,
        seed=seed,
    )
    return 100 * spyrrow.StripPackingInstance(case.name, order["strip_height"], items).solve(config).density


def main() -> None:
    parser = argument_parser(__doc__, seeds=(1,))
    parser.add_argument("--peer", action="store_true", help="also run spyrrow")
    options = parser.parse_args()
    known = {row["instance"]: row for row in references(options.data)}
    rows = []
    for case in chosen([case_from(row, "nesting", seconds=SECONDS) for row in known.values()], options):
        runs = [measure(case, seed, options) for seed in options.seeds]
        densities = [float(known[case.name]["density_pct"])]
        densities.append(
            fmean(float("nan") if run.fault else run.result["facts"]["density_percent"] for run in runs)
        )
        if options.peer:
            densities.append(fmean(spyrrow_density(case, seed, options.cpus) for seed in options.seeds))
        rows.append([case.name, *densities])
    rows.append(["mean", *map(fmean, list(zip(*rows, strict=True))[1:])])
    header = ["instance", "best known %", "skerry %", *["spyrrow %"] * options.peer]
    print(markdown_table(header, [[name, *(f"{value:.2f}" for value in values)] for name, *values in rows]))


if __name__ == "__main__":
    main()
