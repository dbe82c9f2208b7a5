"""PyVRP on a fleet's file. Our check of its routes decides what they cost."""

import itertools
import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from harness import Case, Measurement

from skerry.problems.vrp import Options, load
from skerry.problems.vrp.checking import check
from skerry.problems.vrp.instance import Instance

MOST_STOPS = 21_000
"""PyVRP holds two full matrices."""
ROUNDINGS = {"nearest": "round", "dimacs": "dimacs", "exact": "exact"}


def all_by_pyvrp(cases: list[Case], seeds: list[int], cpus: int) -> list[Measurement]:
    """One run on each CPU at a time."""
    with ThreadPoolExecutor(cpus) as threads:
        return list(threads.map(lambda run: by_pyvrp(*run), itertools.product(cases, seeds)))


def by_pyvrp(case: Case, seed: int) -> Measurement:
    """On one core, with the same limit in CPU seconds, but without the time for reading.

    It has a process of its own, since nothing else can end a local search that does not return.
    """
    patience = 120 + 3 * (case.seconds or 0)
    with multiprocessing.get_context("spawn").Pool(1) as process:
        try:
            return process.apply_async(_run_pyvrp, (case, seed)).get(patience)
        except multiprocessing.TimeoutError:
            return Measurement(case, seed, patience, {}, fault="did not return")


def _run_pyvrp(case: Case, seed: int) -> Measurement:
    import pyvrp

    rounding = case.checks["rounding"]
    instance = load(case.instance, Options(rounding=rounding)).instance
    if instance.size > MOST_STOPS:
        return Measurement(case, seed, 0, {}, fault="too large")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(case.instance)
        if file.suffix == ".vrpspd":
            file = _in_pyvrps_dialect(instance, Path(folder, "instance.vrp"))
        data = pyvrp.read(file, ROUNDINGS[rounding])
    if data.num_profiles > 1:
        data = _with_shorter_barred_legs(data)
    started = time.process_time()

    def is_over(_: Any) -> bool:
        return time.process_time() - started > (case.seconds or 0)

    best = pyvrp.solve(data, is_over, seed=seed, collect_stats=False).best
    seconds = time.process_time() - started
    # PyVRP names each type of vehicle by the numbers of its vehicles.
    vehicles = [map(int, kind.name.split(",")) for kind in data.vehicle_types()]
    routes = {
        next(vehicles[route.vehicle_type()]): [
            int(instance.stops[visit.idx]) if visit.is_client() else instance.depots[visit.idx]
            for visit in route
        ][1:-1]
        for route in best.routes()
    }
    return judged("PyVRP", case, seed, seconds, instance, routes)


def _with_shorter_barred_legs(data: Any) -> Any:
    """PyVRP's reader keeps a vehicle from a client by legs of 2**44.

    A few of those times its highest penalty overflow 64 bits, and its first local search then never ends.
    A leg that outlasts every shift bars the client just as well.
    """
    from pyvrp.constants import MAX_VALUE

    barred = min(2 * max(kind.tw_late for kind in data.vehicle_types()), MAX_VALUE)
    return data.replace(
        distance_matrices=[np.minimum(matrix, barred) for matrix in data.distance_matrices()],
        duration_matrices=[np.minimum(matrix, barred) for matrix in data.duration_matrices()],
    )


def _in_pyvrps_dialect(instance: Instance, file: Path) -> Path:
    """For LKH's files with simultaneous pickups, which have no times."""
    (vehicle,) = instance.fleet
    keys = {"DIMENSION": instance.size, "VEHICLES": vehicle.count, "CAPACITY": f"{vehicle.capacity[0]:.0f}"}
    lines = [*(f"{key}: {value}" for key, value in keys.items()), "EDGE_WEIGHT_TYPE: EUC_2D"]
    sections = {"NODE_COORD": instance.points, "DEMAND": instance.demands, "BACKHAUL": instance.rules.pickups}
    for name, rows in sections.items():
        lines.append(f"{name}_SECTION")
        lines += [" ".join(map(str, [number, *row])) for number, row in enumerate(np.asarray(rows), 1)]
    file.write_text("\n".join([*lines, "DEPOT_SECTION", "1", "EOF"]), encoding="utf-8")
    return file


def judged(
    peer: str, case: Case, seed: int, seconds: float, instance: Instance, routes: dict[int, list[int]]
) -> Measurement:
    checked = check(instance, routes)
    is_feasible = not len(checked.left_out) and not any(checked.violations())
    run = Measurement(
        case, seed, seconds, {"objective": checked.cost}, fault="" if is_feasible else "infeasible"
    )
    outcome = run.fault or f"{checked.cost:.10g}, gap {run.gap:.4f}%"
    print(f"{case.name} seed {seed}, {peer}: {outcome}, {seconds:.1f} s", file=sys.stderr, flush=True)
    return run
