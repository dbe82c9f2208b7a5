"""Runs other TSP solvers as black boxes, on one core, and returns their tours."""

import multiprocessing
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

POPMUSIC_ABOVE = 5000


def ga_eax(binary: Path, file: Path, population: int = 100) -> list[int]:
    """It has no time limit, and runs until it has converged."""
    with tempfile.TemporaryDirectory() as folder:
        # It reads its argument into a short buffer.
        Path(folder, "in.tsp").symlink_to(file)
        command = [str(binary.resolve()), "1", "out", str(population), "30", "in.tsp"]
        subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        return [int(word) - 1 for word in Path(folder, "out_BestSol").read_text().split()[2:]]


def linkern(binary: Path, file: Path, seconds: float, seed: int) -> list[int]:
    with tempfile.TemporaryDirectory() as folder:
        limits = ["-s", str(seed), "-t", str(seconds), "-R", "1000000000"]
        command = [str(binary.resolve()), "-Q", *limits, "-o", "out", str(file)]
        subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        return [int(word) for word in Path(folder, "out").read_text().split()[2::3]]


def lkh(file: Path, cities: int, seconds: float, seed: int) -> list[int]:
    """The limit leaves out preprocessing. LKH keeps global state, so each run gets a process."""
    settings = {
        "PROBLEM_FILE": ":stdin:",
        "RUNS": 1,
        "MAX_TRIALS": 10**8,
        "TIME_LIMIT": seconds,
        "SEED": seed,
    }
    if cities > POPMUSIC_ABOVE:
        settings |= {"CANDIDATE_SET_TYPE": "POPMUSIC", "INITIAL_PERIOD": 100}
    text = "".join(f"{key} = {value}\n" for key, value in settings.items())
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_call_lkh, text, file.read_text()).result()


def _call_lkh(settings: str, problem: str) -> list[int]:
    from elkai import _elkai

    return [city - 1 for city in _elkai.solve_problem(settings, problem)]
