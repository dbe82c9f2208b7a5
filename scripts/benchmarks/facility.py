"""Facility location against the best known values, and HiGHS on the textbook model in the same time.

The data folder is that of the uncapacitated sets, that of the capacitated ones, or with --medians that of
the p-median's points.
"""

import argparse
import math
import time
from dataclasses import replace
from statistics import fmean

import numpy as np
from harness import (
    Case,
    Measurement,
    argument_parser,
    case_from,
    chosen,
    markdown_table,
    measure_all,
    references,
    summary,
)
from reference_values import published
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from skerry.problems.facility import Options, load

SECONDS = {
    "OR-Library, M*, Euclid": 5,
    "Körkel–Ghosh 250": 10,
    "Körkel–Ghosh 500, 750": 60,
    "GapA–C": 30,
    "Chess, FPP": 30,
    "cap41–134, split": 10,
    "capa–c, split": 10,
    "Holmberg, single": 10,
}


MEDIAN_SECONDS = {"fl1400": 30, "pcb3038": 30, "rl5934": 30}
LARGE_MEDIAN_SECONDS = 120
LARGE_MAP = "uniform:5000x100000"
SINGLE_SOURCE = {"problem.capacity": "single", "problem.site_capacity": 80}
LARGE_CASES = [
    Case("large", "facility", LARGE_MAP, 60),
    Case("large, single source", "facility", LARGE_MAP, 60, settings=SINGLE_SOURCE),
    Case("few sites", "facility", "uniform:200x1000000", 60, settings={"problem.count": 20}),
]


def family(row: dict[str, str]) -> str:
    name = row["instance"]
    if row.get("variant") == "single-source":
        return "Holmberg, single"
    if row.get("variant"):
        return "capa–c, split" if row.get("capacity") else "cap41–134, split"
    if name.startswith(("gs", "ga")):
        return "Körkel–Ghosh 250" if name[2:5] == "250" else "Körkel–Ghosh 500, 750"
    if "Gap" in name:
        return "GapA–C"
    return "Chess, FPP" if "Chess" in name or "FPP" in name else "OR-Library, M*, Euclid"


def make_case(row: dict[str, str]) -> Case:
    capacity = {"single-source": "single", "splittable": "split"}.get(row.get("variant", ""), "none")
    settings: dict[str, object] = {"problem.capacity": capacity}
    if row.get("capacity"):
        settings["problem.site_capacity"] = float(row["capacity"])
    seconds = SECONDS[family(row)]
    return case_from(row, "facility", seconds=seconds, settings=settings, checks={"capacity": capacity})


def median_case(row: dict[str, str]) -> Case:
    """It runs on after the best known value, since the bound is measured too."""
    rules = {"count": int(row["p"]), "rounding": "floor"}
    return case_from(
        row,
        "facility",
        name=f"{row['instance']}-{row['p']}",
        seconds=MEDIAN_SECONDS.get(row["instance"], LARGE_MEDIAN_SECONDS),
        proven=False,
        settings={f"problem.{key}": value for key, value in rules.items()},
        checks=rules,
    )


def with_bounds(runs: list[Measurement]) -> str:
    rows = []
    for run in runs:
        proven_gap = run.result.get("facts", {}).get("proven_gap_percent", math.nan)
        figures = [f"{run.objective:.10g}", f"{run.gap:z.4f}", proven_gap, f"{run.seconds:.1f}"]
        rows.append([run.case.name, run.seed, *figures, f"{run.megabytes:.0f}"])
    return markdown_table(["case", "seed", "cost", "gap %", "proven gap %", "s", "MB"], rows)


def highs_objective(case: Case) -> float:
    """A variable for each site and each pair, and a row that ties each pair to its site."""
    options = Options(**{key.removeprefix("problem."): value for key, value in case.settings.items()})
    model = load(case.instance, options).model
    costs = model.matrix()
    customers, sites = costs.shape
    site_of_pair = sparse.kron(np.ones((customers, 1)), sparse.eye(sites))
    served = sparse.kron(sparse.eye(customers), np.ones((1, sites)))
    rows = [
        LinearConstraint(sparse.hstack([sparse.csr_array((customers, sites)), served]), 1, 1),
        LinearConstraint(sparse.hstack([-site_of_pair, sparse.eye(costs.size)]), ub=0),
    ]
    if model.sourcing != "none":
        loads = sparse.kron(model.demand[None], sparse.eye(sites))
        rows.append(LinearConstraint(sparse.hstack([-sparse.diags(model.capacity), loads]), ub=0))
    result = milp(
        np.append(model.fixed, costs),
        constraints=rows,
        integrality=np.append(np.ones(sites), np.full(costs.size, model.sourcing == "single")),
        bounds=Bounds(0, 1),
        options={"time_limit": case.seconds, "mip_rel_gap": 0},
    )
    return math.nan if result.fun is None else result.fun


def beside_highs(runs: list[Measurement], cases: list[Case]) -> str:
    rows = []
    for case in cases:
        started = time.monotonic()
        gap = case.gap(highs_objective(case))
        seconds = time.monotonic() - started
        own = [run for run in runs if run.case.name == case.name]
        ours = [f"{fmean(run.gap for run in own):z.4f}", f"{fmean(run.seconds for run in own):.2f}"]
        rows.append([case.name, case.seconds, *ours, f"{gap:z.4f}", f"{seconds:.2f}"])
    return markdown_table(["case", "limit s", "gap %", "s", "HiGHS gap %", "HiGHS s"], rows)


def by_family(runs: list[Measurement], families: dict[str, str]) -> str:
    rows = []
    for name in SECONDS:
        if group := [run for run in runs if families[run.case.name] == name]:
            reached = f"{sum(run.reached for run in group)}/{len(group)}"
            seconds = [run.seconds for run in group]
            gap = fmean(run.gap for run in group)
            rows.append([name, reached, f"{gap:z.4f}", f"{fmean(seconds):.2f}", f"{max(seconds):.2f}"])
    return markdown_table(["set", "reached", "mean gap %", "mean s", "longest s"], rows)


def main(options: argparse.Namespace) -> None:
    if options.large:
        print(with_bounds(measure_all(LARGE_CASES, options)))
        return
    if options.medians:
        sample = {(row["instance"], row["p"]) for row in published("p_median")}
        rows = [row for row in references(options.data, "p_median") if (row["instance"], row["p"]) in sample]
        runs = measure_all(map(median_case, rows), options)
        print(summary(runs), with_bounds(runs), sep="\n\n")
        return
    rows = references(options.data, "facility", "facility_capacitated")
    cases = [make_case(row) for row in rows]
    if options.stop_at_best_known:
        cases = [replace(case, proven=True) for case in cases]
    runs = measure_all(cases, options)
    print(summary(runs), by_family(runs, {row["instance"]: family(row) for row in rows}), sep="\n\n")
    if options.highs:
        print("", beside_highs(runs, chosen(cases, options)), sep="\n")


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--highs", action="store_true", help="also run HiGHS once on each case")
    parser.add_argument("--stop-at-best-known", action="store_true", help="even where it is not proven")
    parser.add_argument("--large", action="store_true", help="run large generated maps in place of the data")
    parser.add_argument("--medians", action="store_true", help="run the p-median problem on sets of points")
    main(parser.parse_args())
