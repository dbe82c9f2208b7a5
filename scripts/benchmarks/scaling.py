"""Measure what the orchestrator costs: two CPUs against one, many islands, tiny jobs, checkpoints."""

import argparse
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import psutil
from harness import markdown_table, peak_megabytes

import skerry
from skerry.orchestrator.checkpoints.contents import read_manifest
from skerry.orchestrator.checkpoints.files import Checkpoints, States

Row = tuple[str, str]
FIXED_WORK = {
    "islands": "problem=nesting instance=polygons:40 islands.count=4 stop.epochs=90",
    "tours": "instance=uniform:16000 divide.regions=1 islands.count=4 islands.population=40",
    "regions": "instance=uniform:80000 divide.regions=8 islands.population=30",
    "centres": "problem=centres instance=clustered:100000 problem.count=500 divide.regions=2 "
    "migration.interval=10 stop.epochs=16",
    "facility": "problem=facility instance=uniform:20000x100000 problem.count=4000 divide.regions=4 "
    "stop.epochs=20",
}
FEW_SITES = (
    "problem=facility instance=uniform:200x1000000 problem.count=20",
    "problem=centres instance=clustered:1000000 problem.count=20",
)


def command(folder: str, arguments: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a whole command on Ray."""
    places = [f"hydra.run.dir={folder}", f"hydra.sweep.dir={folder}"]
    started = time.monotonic()
    process = psutil.Popen(
        [sys.executable, "-m", "skerry", *arguments.split(), *places], stdout=subprocess.DEVNULL
    )
    megabytes = peak_megabytes(process)
    if process.returncode:
        raise SystemExit(f"failed: {arguments}")
    return time.monotonic() - started, megabytes


def last_checkpoint_bytes(folder: Path) -> int:
    """With the files of its regions."""
    file = max(folder.glob("*.arrow"))
    regions = [folder / "regions" / name for name in read_manifest(file)["regions"]]
    return sum(each.stat().st_size for each in [file, *regions])


def speed_up(kind: str) -> Iterator[Row]:
    whole = []
    working = []
    solutions = []
    for cpus in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            whole.append(command(folder, f"{FIXED_WORK[kind]} cluster=local cluster.cpus={cpus}")[0])
            result = skerry.load(folder)
            size = last_checkpoint_bytes(Path(folder, "checkpoint"))
        working.append(sum(phase["seconds"] for phase in result.phases if phase["name"] != "setup"))
        solutions.append(result.solution)
        phases = ", ".join(f"{phase['name']} {phase['seconds']:.1f}" for phase in result.phases)
        yield f"{kind}, {cpus} CPU", f"{whole[-1]:.1f} s ({phases}); last checkpoint {size / 1e6:.1f} MB"
    assert solutions[0] == solutions[1], "the two runs did not do the same work"
    yield (
        f"{kind}, speed-up",
        f"{working[0] / working[1]:.2f} after start-up, {whole[0] / whole[1]:.2f} in all",
    )


def crowds() -> Iterator[Row]:
    for arguments in (
        "instance=uniform:10000 islands.count=64",
        "instance=uniform:100000 divide.regions=256",
    ):
        with tempfile.TemporaryDirectory() as folder:
            seconds, megabytes = command(folder, f"{arguments} stop.seconds=25 cluster.cpus=2")
        yield arguments, f"{seconds:.1f} s for a limit of 25, {megabytes:.0f} MB"


def shared_cpus() -> Iterator[Row]:
    """Evaluations a second once all actors have started, with one actor on each CPU and with four."""
    for islands in (2, 8):
        with tempfile.TemporaryDirectory() as folder:
            keys = f"islands.count={islands} stop.seconds=20 cluster=local cluster.cpus=2"
            command(folder, f"problem=nesting instance=polygons:40 {keys}")
            result = skerry.load(folder)
        first = result.history[islands : 2 * islands]
        last = result.history[-islands:]
        work = sum(row["evaluations"] for row in last) - sum(row["evaluations"] for row in first)
        pace = work / (last[0]["seconds"] - first[0]["seconds"])
        yield (
            f"{islands} actors",
            f"{pace:,.0f} evaluations a second, after {result.phases[0]['seconds']:.1f} s",
        )


def few_sites() -> Iterator[Row]:
    """The share of the search for which each actor works, on maps that are not divided."""
    for arguments in FEW_SITES:
        with tempfile.TemporaryDirectory() as folder:
            seconds, _ = command(folder, f"{arguments} stop.seconds=50 cluster=local cluster.cpus=2")
            result = skerry.load(folder)
        searched = result.phases[-1]["seconds"]
        busy: dict[str, float] = defaultdict(float)
        for row in result.history:
            busy[row["actor"]] += row["busy_seconds"]
        shares = " and ".join(f"{each / searched:.0%}" for each in busy.values())
        yield arguments, f"actors busy for {shares} of {searched:.1f} s; {seconds:.1f} s for a limit of 50"


def tiny_jobs() -> Iterator[Row]:
    seconds = []
    for jobs in (2, 83):
        with tempfile.TemporaryDirectory() as folder:
            seconds.append(command(folder, f"-m problem=custom stop.epochs=1 seed=range({jobs})")[0])
    yield "81 more tiny jobs", f"{(seconds[1] - seconds[0]) / 81:.3f} s each"


def checkpoints() -> Iterator[Row]:
    write = Checkpoints.write
    spent = []

    def timed(*arguments: object) -> States:
        started = time.monotonic()
        states = write(*arguments)  # type: ignore[arg-type]
        spent.append(time.monotonic() - started)
        return states

    Checkpoints.write = timed  # type: ignore[method-assign]
    result = skerry.solve("tsp", "uniform:100000", cluster="local", stop={"seconds": 40})
    yield (
        "checkpoints",
        f"{len(spent)} took {100 * sum(spent) / result.seconds:.1f}% of a 40 s run on 100,000 cities",
    )


PARTS: dict[str, Callable[[], Iterator[Row]]] = {
    **{kind: partial(speed_up, kind) for kind in FIXED_WORK},
    "actors": shared_cpus,
    "crowds": crowds,
    "few-sites": few_sites,
    "sweep": tiny_jobs,
    "checkpoints": checkpoints,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    rows = [row for name in parser.parse_args().only for row in PARTS[name]()]
    print(markdown_table(["case", "measured"], rows))
