"""Benchmark the TSP on TSPLIB files, beside any of GA-EAX, linkern and LKH.

    python scripts/benchmarks/tsp.py DATA --suite peers --lkh --linkern PATH --record runs.jsonl

A case is named INSTANCE or INSTANCE/VARIANT. `tsp_plot.py` draws a record.
"""

import argparse
import json
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean

import numpy as np
import tsp_peers
from checks.tsp import tour_length
from harness import (
    Case,
    Measurement,
    argument_parser,
    case_from,
    chosen,
    markdown_table,
    measure,
    references,
    summary,
)

import skerry
from skerry.problems.tsp.instance import Instance
from skerry.problems.tsp.reading.instances import read_instance

SUITES = {
    "peers": {14: "pcb3038", 33: "rl5915", 43: "fnl4461", 60: "usa13509 d18512 pla85900 mona-lisa100K"},
    "half-time": {3: "pr2392", 7: "pcb3038", 16: "rl5915", 21: "fnl4461"},
    "small": {30: "eil101 att532 gr666 pr1002 pr2392 ftv170 kro124p rbg443"},
    "families": {
        60: "dsj1000 fl3795 u2319 pla7397 lu980 mu1979 ca4663 fi10639 it16862 xit1083 xmc10150 ali535"
    },
    "scale": {30: "E100k.0", 60: "mona-lisa100K", 300: "E1M.0", 450: "E10M.0"},
    "maps": {60: "C100k.0 hyg109399 sra104815 usa115475 pla85900", 120: "C316k.0"},
    "regions": {60: "C100k.0 hyg109399 sra104815"},
    "ablation": {60: "E100k.0 C100k.0"},
}
_DIVIDED = {"divide.regions": 8}
VARIANTS: dict[str, dict[str, dict[str, object]]] = {
    "regions": {"undivided": {"divide.regions": 1}, "default": {}, "sixteen": {"divide.regions": 16}},
    "ablation": {
        "everything": _DIVIDED,
        "no-migration": _DIVIDED | {"migration.count": 0},
        "no-overlap": _DIVIDED | {"divide.overlap": 0},
        "random-walk": _DIVIDED | {"divide.merge": "random_walk"},
    },
}


def cases_of(options: argparse.Namespace) -> Iterator[Case]:
    known = {row["instance"]: row for row in references(options.data, "tsp")}
    suite = {60: " ".join(options.instances)} if options.instances else SUITES[options.suite]
    for seconds, names in suite.items():
        for name in names.split():
            case = case_from(known[name], "tsp") if name in known else Case(name, "tsp", name)
            case = replace(case, seconds=seconds)
            if options.suite not in VARIANTS:
                yield case
            for label, keys in VARIANTS.get(options.suite, {}).items():
                yield replace(case, name=f"{name}/{label}", settings=keys)


def as_file(case: Case, instance: Instance, folder: Path) -> Path:
    """A generated instance is written out, for programs that read only files."""
    if Path(case.instance).is_file():
        return Path(case.instance)
    assert instance.points is not None
    header = f"NAME : generated\nTYPE : TSP\nDIMENSION : {instance.size}\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    rows = np.column_stack([np.arange(1, instance.size + 1), instance.points])
    np.savetxt(
        folder / "generated.tsp", rows, "%d", header=header + "NODE_COORD_SECTION", footer="EOF", comments=""
    )
    return folder / "generated.tsp"


def measure_peers(case: Case, seed: int, options: argparse.Namespace) -> Iterator[tuple[str, Measurement]]:
    if not (options.ga_eax or options.linkern or options.lkh):
        return
    instance = read_instance(str(case.instance), metric=None, columns={})
    with tempfile.TemporaryDirectory() as folder:
        file = as_file(case, instance, Path(folder))
        peers: dict[str, Callable[[], list[int]] | None] = {
            "GA-EAX": options.ga_eax and partial(tsp_peers.ga_eax, options.ga_eax, file),
            "linkern": options.linkern
            and partial(tsp_peers.linkern, options.linkern, file, case.seconds, seed),
            "LKH": options.lkh and partial(tsp_peers.lkh, file, instance.size, case.seconds, seed),
        }
        for name, peer in peers.items():
            if peer:
                started = time.monotonic()
                order = peer()
                seconds = time.monotonic() - started
                length = tour_length(file, order)
                yield name, Measurement(case, seed, seconds, {"objective": length})


def record(file: Path, solver: str, run: Measurement) -> None:
    row = {"solver": solver, "case": run.case.name, "seed": run.seed, "limit": run.case.seconds}
    row |= {"seconds": run.seconds, "objective": run.objective, "gap": run.gap, "megabytes": run.megabytes}
    facts = {key: run.result.get(key) for key in ("sizes", "phases")}
    with file.open("a", encoding="utf-8") as lines:
        print(json.dumps(row | facts | {"fault": run.fault}), file=lines)


def after_the_merge(runs: list[Measurement]) -> str:
    """The gaps before the global GA."""
    gaps = defaultdict(list)
    for run in runs:
        merges = [phase for phase in run.result.get("phases", ()) if phase["name"] == "merge"]
        gaps[run.case.name] += [run.case.gap(phase["objective"]) for phase in merges]
    rows = [[name, *(f"{of(each):.4f}" for of in (fmean, min, max))] for name, each in gaps.items() if each]
    return markdown_table(["case", "mean gap % after the merge", "least", "most"], rows)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--suite", choices=SUITES, default="peers")
    parser.add_argument("--instances", nargs="+", help="names or generators, in place of the suite's")
    parser.add_argument("--ga-eax", type=Path, metavar="BINARY")
    parser.add_argument("--linkern", type=Path, metavar="BINARY")
    parser.add_argument("--lkh", action="store_true", help="through the elkai package")
    parser.add_argument("--peers-only", action="store_true")
    parser.add_argument("--record", type=Path, metavar="FILE", help="append a JSON line for each run")
    options = parser.parse_args()
    if options.call:
        # Loading the kernels is not part of a warm call.
        skerry.solve("tsp", "uniform:100", cluster="inprocess")
    runs = []
    for case in chosen(cases_of(options), options):
        for seed in options.seeds:
            ours = (
                [] if options.peers_only else [(f"skerry, {options.cpus} CPU", measure(case, seed, options))]
            )
            for solver, run in [*ours, *measure_peers(case, seed, options)]:
                runs.append(replace(run, case=replace(case, name=f"{case.name}, {solver}")))
                if options.record:
                    record(options.record, solver, run)
    print(summary(runs))
    if options.suite == "ablation":
        print("", after_the_merge(runs), sep="\n")


if __name__ == "__main__":
    main()
