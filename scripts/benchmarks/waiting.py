"""Measure the waits of a new user: for a tiny job, for a large one to begin, and for compilation."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from statistics import median
from typing import NamedTuple

from harness import markdown_table

import skerry

CALL = """
import time, skerry
started = time.monotonic()
skerry.solve("tsp", "uniform:50", **{keys})
print(time.monotonic() - started)
"""


class Seconds(NamedTuple):
    whole: float
    before_search: float


def call_seconds(keys: dict[str, str]) -> float:
    """Of the first call in a new process."""
    ended = subprocess.run([sys.executable, "-c", CALL.format(keys=keys)], capture_output=True, check=True)
    return float(ended.stdout.split()[-1])


def run(*words: str, cache: str | None = None) -> Seconds:
    environment = os.environ | ({"SKERRY_CACHE_DIR": cache} if cache else {})
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "skerry", *words, f"hydra.run.dir={folder}"]
        started = time.monotonic()
        subprocess.run(command, env=environment, capture_output=True, check=True)
        return Seconds(time.monotonic() - started, skerry.load(folder).phases[0]["seconds"])


def warm_seconds() -> dict[str, float]:
    tiny = "instance=uniform:50"
    return {
        "`skerry.solve` on 50 cities": call_seconds({}),
        "The same with `cluster=inprocess`": call_seconds({"cluster": "inprocess"}),
        f"`skerry {tiny}`": run(tiny).whole,
        f"`skerry {tiny} cluster=inprocess`": run(tiny, "cluster=inprocess").whole,
        "The bare command, until its search begins": run("stop.epochs=1").before_search,
    }


def compiling_seconds(problem: str) -> float:
    """What an empty cache adds to a short run of the problem's example."""
    words = [f"problem={problem}", "stop.epochs=1", "cluster=inprocess"]
    if problem == "tsp":
        words.append("instance=uniform:2000")
    with tempfile.TemporaryDirectory() as cache:
        first, second = (run(*words, cache=cache).whole for _ in range(2))
    return first - second


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="of the runs with a filled cache")
    parser.add_argument("--compile", nargs="*", default=["tsp", "vrp", "bars", "nesting"], metavar="PROBLEM")
    options = parser.parse_args()
    # The first round fills the cache.
    _, *rounds = (warm_seconds() for _ in range(options.repeats + 1))
    rows = [(wait, f"{median(each[wait] for each in rounds):.1f}") for wait in rounds[0]]
    rows += [(f"Compiling `problem={each}`", f"{compiling_seconds(each):.0f}") for each in options.compile]
    print(markdown_table(["wait", "seconds"], rows))


if __name__ == "__main__":
    main()
