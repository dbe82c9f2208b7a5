"""Simulate a divided TSP on more cores than this machine has. docs/scaling.md describes the model.

    python scripts/benchmarks/simulate.py record TRACE --cpus 256 instance=FILE divide.regions=256
    python scripts/benchmarks/simulate.py replay TRACE --cores 1 64 256 --picture speed-up.png
    python scripts/benchmarks/simulate.py validate instance=FILE divide.regions=4

Give no time limit, so that the run does the same work on any number of cores, and record only once the
kernels are compiled.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from harness import markdown_table
from matplotlib.figure import Figure
from simulation.grafting import graft_search
from simulation.ray_costs import measure_costs
from simulation.recording import record
from simulation.replay import Cluster, Replay
from simulation.trace import Call, read_trace, write_trace

import skerry

PARTS = ("search", "driver", "start-up", "merge actor", "lent actors", "calls", "checkpoints")


def record_command(options: argparse.Namespace) -> None:
    launched = time.monotonic() - sum(psutil.Process().cpu_times()[:2])
    with tempfile.TemporaryDirectory() as folder:
        events = record([f"hydra.run.dir={folder}", *options.keys], options.cpus, launched)
    write_trace(options.trace, events)


def replay_command(options: argparse.Namespace) -> None:
    events = read_trace(options.trace)
    if options.search_from:
        for own, sampled in graft_search(events, read_trace(options.search_from)):
            print(f"A round of {own} epochs has the search of one of {sampled}.")
    costs = measure_costs()
    for call in events:
        if isinstance(call, Call) and call.method == "evolve":
            call.seconds *= options.work
    clusters = [Cluster(cores, most_threads=options.threads) for cores in sorted({1, *options.cores})]
    replays = {cluster.cores: Replay(events, cluster, costs) for cluster in clusters}
    speed_ups = {cores: replays[1].seconds / replay.seconds for cores, replay in replays.items()}
    rows = []
    for cores, replay in replays.items():
        figures = [speed_ups[cores], replay.seconds, *(replay.spent[part] for part in PARTS)]
        rows.append([cores, *(f"{figure:.1f}" for figure in figures)])
    print(costs, markdown_table(["cores", "simulated speed-up", "seconds", *PARTS], rows), sep="\n")
    if options.picture:
        draw(speed_ups, options.picture)


def draw(speed_ups: dict[int, float], picture: Path) -> None:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    cores = list(speed_ups)
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="cores", ylabel="times as fast as one core")
    axes.plot(cores, cores, "--", color="grey", label="ideal")
    axes.plot(cores, list(speed_ups.values()), "o-", label="simulated, whole command")
    for place in list(speed_ups.items())[1:]:
        axes.annotate(f"{place[1]:.3g}", place, xytext=(4, -13), textcoords="offset points")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks(cores, map(str, cores))
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(picture, dpi=100)


def real_run(keys: list[str], cores: int, folder: Path) -> float:
    """On Ray, with all its processes kept to so many cores."""
    allowed = ",".join(map(str, psutil.Process().cpu_affinity()[:cores]))
    keys = [*keys, "cluster=local", f"cluster.cpus={cores}", f"hydra.run.dir={folder}"]
    began = time.monotonic()
    subprocess.run(["taskset", "-c", allowed, sys.executable, "-m", "skerry", *keys], check=True)
    return time.monotonic() - began


def validate_command(options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        real = {1: real_run(options.keys, 1, folder / "1")}
        recording = ["record", str(folder / "trace"), *options.keys, f"hydra.run.dir={folder / 'recorded'}"]
        subprocess.run([sys.executable, __file__, *recording], check=True)
        real[2] = real_run(options.keys, 2, folder / "2")
        events = read_trace(folder / "trace")
        costs = measure_costs()
        tours = [skerry.load(folder / run).solution for run in ("1", "2", "recorded")]
    if not tours[0] == tours[1] == tours[2]:
        raise SystemExit("the runs found different tours, so they did not do the same work")
    rows = []
    for cores, seconds in real.items():
        predicted = Replay(events, Cluster(cores), costs).seconds
        rows.append([cores, f"{seconds:.1f}", f"{predicted:.1f}", f"{predicted / seconds - 1:+.1%}"])
    print(markdown_table(["cores", "real seconds", "simulated seconds", "error"], rows))
    print(f"Two real cores are {real[1] / real[2]:.2f} times as fast as one.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(required=True)
    recording, replaying, validating = map(commands.add_parser, ("record", "replay", "validate"))
    for command in (recording, replaying):
        command.add_argument("trace", type=Path)
    for command in (recording, validating):
        command.add_argument("keys", nargs="+", metavar="KEY=VALUE")
    recording.add_argument("--cpus", type=int, default=256)
    replaying.add_argument("--cores", type=int, nargs="+", default=[2**power for power in range(9)])
    replaying.add_argument(
        "--work", type=float, default=1, help="as if the search took so many times as long"
    )
    replaying.add_argument(
        "--search-from",
        type=Path,
        metavar="TRACE",
        help="take the search's times from fewer regions of the same size",
    )
    replaying.add_argument(
        "--threads",
        type=int,
        default=Cluster.most_threads,
        help="the most that the driver and the merge actor use",
    )
    replaying.add_argument("--picture", type=Path)
    recording.set_defaults(command=record_command)
    replaying.set_defaults(command=replay_command)
    validating.set_defaults(command=validate_command)
    options = parser.parse_args()
    options.command(options)


if __name__ == "__main__":
    main()
