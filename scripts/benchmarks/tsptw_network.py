"""A network of generated routes, every stop with a window, solved by one whole command."""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import checks
import numpy as np
from harness import markdown_table


def write_route(path: Path, stops: int, seed: int) -> None:
    """In the benchmark format. The windows lie round a nearest-neighbour route, so one is feasible."""
    rng = np.random.RandomState(seed)
    points = 50 * rng.random_sample((stops + 1, 2))
    times = np.hypot(*(axis[:, None] - axis for axis in points.T)).round()
    arrival = np.zeros(stops + 1)
    here = 0
    left = set(range(1, stops + 1))
    while left:
        following = min(left, key=times[here].__getitem__)
        arrival[following] = arrival[here] + times[here, following]
        here = following
        left.remove(here)
    before, after = rng.randint(0, 60, (2, stops + 1))
    windows = np.column_stack([np.maximum(arrival - before, 0), arrival + after])
    windows[0] = 0, arrival[here] + times[here, 0] + 60
    lines = [[stops + 1], *times, *windows]
    path.write_text("\n".join(" ".join(f"{value:g}" for value in line) for line in lines), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--routes", type=int, default=200)
    parser.add_argument("--stops", type=int, default=50)
    parser.add_argument("--verify", metavar="PROGRAM", help="also run PROGRAM tsptw INSTANCE RESULT_JSON")
    parser.add_argument("settings", nargs="*", metavar="KEY=VALUE")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        routes = Path(scratch, "routes")
        run = Path(scratch, "run")
        routes.mkdir()
        for number in range(options.routes):
            write_route(routes / f"{number}.txt", options.stops, number)
        keys = ["problem=tsptw", f"instance={routes}", f"hydra.run.dir={run}", *options.settings]
        started = time.monotonic()
        status = subprocess.run([sys.executable, "-m", "skerry", *keys], stdout=subprocess.DEVNULL).returncode
        seconds = time.monotonic() - started
        with (run / "summary.csv").open(newline="", encoding="utf-8") as file:
            good = [row for row in csv.DictReader(file) if row["status"] == "feasible"]
        for row in good:
            instance = routes / f"{row['name']}.txt"
            result = run / row["folder"] / "result.json"
            checks.check("tsptw", instance, json.loads(result.read_text(encoding="utf-8")))
            if options.verify:
                command = [options.verify, "tsptw", instance, result]
                subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    travel = sum(float(row["objective"]) for row in good)
    cells = [status, f"{len(good)} of {options.routes}", f"{travel:g}", f"{seconds:.1f}"]
    print(markdown_table(["status", "punctual routes", "travel", "seconds"], [cells]))


if __name__ == "__main__":
    main()
