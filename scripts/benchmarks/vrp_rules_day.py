"""A generated day with breaks, skills, pairs and wages, beside VROOM at its highest setting on request.

python scripts/benchmarks/vrp_rules_day.py --peer

Both get the same whole seconds and metres. VROOM cannot charge for waiting, so its routes are priced
like skerry's: with the departures and breaks that make them cheapest.
"""

import csv
import json
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from harness import Case, Measurement, argument_parser, markdown_table, measure
from vrp_peers import judged

from skerry.problems.vrp import Options, load
from skerry.problems.vrp.instance import Instance

SECONDS = 20
HOUR = 3600
TOWN_METRES = 30_000
METRES_A_SECOND = 10
SKILLS = ("chiller", "lift")
CENTS = 100
"""VROOM's costs are whole numbers."""


class Day(NamedTuple):
    stops: dict[str, list[Any]]
    vehicles: dict[str, list[Any]]
    metres: np.ndarray


def make_day(stops: int, seed: int) -> Day:
    """A fifth of the stops are in pairs, a quarter need a skill, and half have a window of two hours."""
    rng = np.random.RandomState(seed)
    size = stops + 1
    points = rng.rand(size, 2) * TOWN_METRES
    points[0] = TOWN_METRES / 2
    pairs = stops // 10
    is_paired = np.arange(size) <= 2 * pairs
    loads = rng.randint(1, 11, size)
    opens = np.where(is_paired | (rng.rand(size) < 0.5), 7, rng.randint(8, 15, size))
    closes = np.where(opens == 7, 18, opens + 2)
    skills = rng.choice(["", *SKILLS], size, p=[0.75, 0.125, 0.125])
    skills[pairs + 1 : 2 * pairs + 1] = skills[1 : pairs + 1]
    skills[0] = ""
    table = {
        "name": ["depot", *(f"s{row}" for row in range(1, size))],
        "demand": np.where(is_paired, 0, loads).tolist(),
        "pickup": [int(loads[row]) if 0 < row <= pairs else 0 for row in range(size)],
        "deliver to": [f"s{row + pairs}" if 0 < row <= pairs else "" for row in range(size)],
        "skills": skills.tolist(),
        "opens": (opens * HOUR).tolist(),
        "closes": (closes * HOUR).tolist(),
        "service": [0, *(60 * rng.randint(5, 16, stops)).tolist()],
    }
    vehicles = {
        "name": ["van", "chilled van", "lorry"],
        "count": [stops // 25] * 3,
        "capacity": [100, 100, 160],
        "skills": ["", "chiller", "chiller; lift"],
        "fixed cost": [40, 55, 80],
        "cost per km": [0.3, 0.35, 0.5],
        "cost per hour": [24, 24, 28],
        "break duration": [HOUR // 2] * 3,
        "break window": [f"{11 * HOUR}-{13 * HOUR}"] * 3,
    }
    return Day(table, vehicles, np.linalg.norm(points[:, None] - points, axis=2).round())


def written(day: Day, folder: Path) -> tuple[Path, dict[str, str]]:
    """The table of stops, and the options that go with it."""

    def table(name: str, rows: list[Any]) -> str:
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return str(folder / name)

    def columns(name: str, cells: dict[str, list[Any]]) -> str:
        return table(name, [list(cells), *zip(*cells.values(), strict=True)])

    def matrix(name: str, corner: str, legs: np.ndarray) -> str:
        names = day.stops["name"]
        return table(name, [[corner, *names], *([own, *row] for own, row in zip(names, legs, strict=True))])

    options = {
        "vehicles": columns("vehicles.csv", day.vehicles),
        "distances": matrix("distances.csv", "distance (m)", day.metres),
        "matrix": matrix("times.csv", "time (s)", (day.metres / METRES_A_SECOND).round()),
        "time_unit": "s",
    }
    return Path(columns("stops.csv", day.stops)), options


def in_vrooms_format(instance: Instance) -> dict[str, Any]:
    """Only this format, and not the Python classes, takes a wage for the time of service."""

    def skills(words: frozenset[str]) -> list[int]:
        return sorted(map(SKILLS.index, words))

    def visit(stop: int) -> dict[str, Any]:
        window = [int(instance.opens[stop]), int(instance.closes[stop])]
        service = int(instance.service[stop])
        return {"id": stop, "location_index": stop, "service": service, "time_windows": [window]}

    def vehicle(number: int) -> dict[str, Any]:
        terms = instance.type_of(number)
        meal = [int(terms.breaks.opens), int(terms.breaks.closes)]
        prices = {
            "fixed": terms.fixed_cost,
            "per_hour": terms.time_cost * HOUR,
            "per_task_hour": terms.time_cost * HOUR,
            "per_km": terms.distance_cost * 1000,
        }
        return {
            "id": number,
            "start_index": 0,
            "end_index": 0,
            "capacity": [int(terms.capacity[0])],
            "skills": skills(terms.skills),
            "time_window": list(map(int, instance.shift(terms))),
            "breaks": [{"id": number, "time_windows": [meal], "service": int(terms.breaks.duration)}],
            "costs": {name: round(CENTS * price) for name, price in prices.items()},
        }

    jobs = []
    shipments = []
    for stop in instance.stops.tolist():
        needs = skills(instance.rules.skills.get(stop, frozenset()))
        if stop in instance.rules.receivers:
            pickup, delivery = map(visit, instance.job_of(stop))
            amount = [int(np.asarray(instance.rules.pickups)[stop, 0])]
            shipments.append({"pickup": pickup, "delivery": delivery, "amount": amount, "skills": needs})
        elif stop not in instance.senders:
            jobs.append(visit(stop) | {"delivery": [int(instance.demands[stop, 0])], "skills": needs})
    legs = {"durations": instance.times, "distances": instance.distances}
    return {
        "vehicles": list(map(vehicle, range(instance.first_vehicles[-1]))),
        "jobs": jobs,
        "shipments": shipments,
        "matrices": {"car": {name: np.asarray(each, int).tolist() for name, each in legs.items()}},
    }


def by_vroom(case: Case, instance: Instance, threads: int) -> Measurement:
    import vroom

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "day.json")
        file.write_text(json.dumps(in_vrooms_format(instance)), encoding="utf-8")
        problem = vroom.Input.from_json(file)
    started = time.process_time()
    steps = problem.solve(exploration_level=5, nb_threads=threads).routes
    seconds = time.process_time() - started
    visits = steps[steps["type"].isin(["job", "pickup", "delivery"])]
    routes = {int(number): list(map(int, own["id"])) for number, own in visits.groupby("vehicle_id")}
    return judged("VROOM", case, 0, seconds, instance, routes)


def main() -> None:
    parser = argument_parser(__doc__, seeds=[1], data=False)
    parser.add_argument("--stops", type=int, default=300)
    parser.add_argument("--days", type=int, nargs="+", default=[1, 2, 3], help="the seeds of the days")
    parser.add_argument("--peer", action="store_true", help="run VROOM on each day, to its end")
    options = parser.parse_args()
    options.check = False  # The benchmarks' own check reads no tables.
    rows = []
    for number in options.days:
        with tempfile.TemporaryDirectory() as folder:
            stops, keys = written(make_day(options.stops, number), Path(folder))
            settings = {f"problem.{key}": value for key, value in keys.items()}
            case = Case(f"day {number}", "vrp", stops, options.seconds or SECONDS, settings=settings)
            runs = [("skerry", measure(case, seed, options)) for seed in options.seeds]
            if options.peer:
                instance = load(stops, Options(**keys)).instance
                runs.append(("VROOM, in CPU s", by_vroom(case, instance, options.cpus)))
        rows += [
            [case.name, solver, run.fault or f"{run.objective:.2f}", f"{run.seconds:.1f}"]
            for solver, run in runs
        ]
    print(markdown_table(["day", "solver", "cost", "seconds"], rows))


if __name__ == "__main__":
    main()
