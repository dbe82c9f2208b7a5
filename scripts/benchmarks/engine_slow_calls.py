"""How busy the CPUs stay with a cost function whose time varies tenfold.

The function sleeps, so any number of CPUs can be tried on a small machine. The span is from the first call's
start to the last call's end, with the final check inside it.
"""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from harness import markdown_table

import skerry

CASES: dict[str, dict[str, Any]] = {
    "default": {},
    "portfolio": {"algorithm": "portfolio"},
    "portfolio, one island": {"islands.count": 1, "algorithm": "portfolio"},
    "one island, `algorithm=de`": {"islands.count": 1, "algorithm": "de"},
    "one island, `ga.scheme=steady`": {"islands.count": 1, "ga.scheme": "steady"},
}


def slow(log: Path, shortest: float, genes: np.ndarray, rng: np.random.Generator) -> float:
    began = time.time()
    time.sleep(shortest * 10 ** rng.random())
    with log.open("a") as file:
        file.write(f"{began} {time.time()}\n")
    return float((100 * (genes[1:] - genes[:-1] ** 2) ** 2 + (1 - genes[:-1]) ** 2).sum())


def busy_share(settings: dict[str, Any], cpus: int, shortest: float) -> float:
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "calls.txt")
        problem = skerry.Custom(skerry.Reals(5, -5, 5), partial(slow, log, shortest))
        skerry.solve("custom", problem, **settings | {"cluster.cpus": cpus})
        starts, ends = np.loadtxt(log, unpack=True)
    return (ends - starts).sum() / (cpus * (ends.max() - starts.min()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpus", type=int, nargs="+", default=[2, 4])
    parser.add_argument("--cluster", default="local")
    parser.add_argument("--shortest", type=float, default=0.05, help="seconds that the quickest call takes")
    parser.add_argument("--calls", type=int, default=150, help="for each CPU")
    parser.add_argument("--seconds", type=float, help="a time limit in place of the budget")
    parser.add_argument("--only", type=int, nargs="+", default=range(len(CASES)), help="cases by number")
    options = parser.parse_args()
    rows = []
    for name in (list(CASES)[number] for number in options.only):
        rows.append([name])
        for cpus in options.cpus:
            stop = {"seconds": options.seconds} if options.seconds else {"evaluations": options.calls * cpus}
            settings = {"cluster": options.cluster, "stop": stop, **CASES[name]}
            rows[-1].append(f"{busy_share(settings, cpus, options.shortest):.1%}")
    print(markdown_table(["settings", *(f"{cpus} CPUs" for cpus in options.cpus)], rows))


if __name__ == "__main__":
    main()
