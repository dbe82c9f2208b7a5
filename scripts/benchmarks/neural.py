"""The paper's XOR in both encodings, parity, and pruning on the UCI sets MONK-1 and wdbc."""

import argparse
from functools import partial
from pathlib import Path
from statistics import fmean, median
from typing import Any

import checks
from harness import markdown_table

import skerry

PARTS = ("xor", "parity", "data")


def runs(instance: str | Path, seeds: int, **options: Any) -> list[skerry.Result]:
    keys = {f"problem.{key}": value for key, value in options.items()}
    cluster = {"kind": "inprocess", "cpus": 1}
    results = [
        skerry.solve("neural", instance, seed=1 + seed, cluster=cluster, **keys) for seed in range(seeds)
    ]
    for result in results:
        if result.feasible:
            checks.check("neural", instance, result.to_json(), **options)
    return results


def fact(results: list[skerry.Result], name: str) -> list[float]:
    return [result.facts[name] for result in results]


def span(values: list[float]) -> str:
    return f"{median(values):.3g} ({min(values):.3g} to {max(values):.3g})"


def xor_table() -> str:
    rows = []
    for encoding in ("connection", "path"):
        results = runs("xor", 10, encoding=encoding)
        columns = [fact(results, name) for name in ("hidden_units", "connections", "worst_error")]
        met = sum(
            units <= 3 and links <= 7 and error <= 0.15 for units, links, error in zip(*columns, strict=True)
        )
        rows.append([encoding, *map(span, columns), span([each.objective for each in results]), f"{met}/10"])
    return markdown_table(["encoding", "hidden units", "connections", "worst error", "fitness", "met"], rows)


def parity_table() -> str:
    rows = []
    for bits in (2, 3, 4):
        results = runs(f"parity:{bits}", 5)
        columns = [fact(results, name) for name in ("hidden_units", "connections")]
        rows.append([bits, *map(span, columns), f"{sum(result.feasible for result in results)}/5"])
    return markdown_table(["bits", "hidden units", "connections", "learnt"], rows)


def data_table(data: Path) -> str:
    sets = {
        "MONK-1": runs(data / "monks-1.train", 5, label=0, test=str(data / "monks-1.test")),
        "wdbc": runs(data / "wdbc.data", 5, label=1, ignore=0),
    }
    rows = [
        [
            name,
            f"{fmean(fact(results, 'connections')):.1f} of {results[0].facts['unpruned_connections']}",
            max(fact(results, "connections")),
            *(f"{fmean(fact(results, key)):.1%}" for key in ("test_accuracy", "unpruned_test_accuracy")),
            f"{fmean(result.seconds for result in results):.1f}",
        ]
        for name, results in sets.items()
    ]
    return markdown_table(["set", "connections", "at most", "test accuracy", "unpruned", "seconds"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with monks-1.train, monks-1.test and wdbc.data")
    parser.add_argument("--part", nargs="+", choices=PARTS, default=list(PARTS))
    options = parser.parse_args()
    tables = {"xor": xor_table, "parity": parity_table, "data": partial(data_table, options.data)}
    for part in options.part:
        print(tables[part](), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
