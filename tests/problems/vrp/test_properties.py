"""Random jobs that mix all options of a fleet, checked without any code of the product."""

import itertools
import json
import math
import random
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from tests.problems import map_jobs as jobs
from tests.problems import timed_jobs as timed
from tests.problems.map_jobs import Job, chance
from tests.problems.timed_jobs import SLACK
from tests.problems.vrp import days
from tests.properties import assert_draws_every_option

MOST_ENUMERATED = 6
ROUNDINGS = {"exact": float, "nearest": lambda x: math.floor(x + 0.5), "dimacs": lambda x: int(10 * x) / 10}


@dataclass
class Vehicle:
    count: int | None
    capacity: list
    start: int
    end: int | None
    opens: float = 0
    closes: float = math.inf
    duration: float = math.inf
    fixed: float = 0
    rate: float = 1


def draw_distances(rng, folder, settings, truth):
    """Costs may come from the times, from straight lines, from roads or from a matrix of their own."""
    truth.distances = truth.by_road or truth.straight or truth.times
    if not truth.by_road and chance(rng, 0.2):
        matrix = truth.distances = jobs.draw_matrix(rng, len(truth.names), least=1)
        path = folder / "distances.csv"
        rows = [["", *truth.names], *([name, *row] for name, row in zip(truth.names, matrix, strict=True))]
        settings["problem.distances"] = jobs.as_csv(path, rows, settings)
    elif truth.straight and chance(rng, 0.4):
        rounding = settings["problem.rounding"] = rng.choice(list(ROUNDINGS))
        truth.distances = [list(map(ROUNDINGS[rounding], row)) for row in truth.straight]
    if truth.straight:
        truth.times = [[distance * truth.pace for distance in row] for row in truth.distances]


def draw_vehicle(rng, truth, depot, capacity):
    """A large instance gets no rules that could leave a stop out, since the checker cannot try every plan."""
    vehicle = Vehicle(rng.choice([None, 1, 2]), capacity, depot, rng.choice([depot, depot, None]))
    vehicle.fixed = rng.choice([0, 0, 40])
    vehicle.rate = rng.choice([1, 1, 0, 2.5])
    if chance(rng, 0.4):
        vehicle.capacity = [rng.choice([most // 2 + 1, 2 * most, math.inf]) for most in capacity]
        vehicle.end = rng.choice([vehicle.end, *truth.depots])
        vehicle.opens = rng.choice([0, truth.opens[depot] + 10])
        vehicle.closes = rng.choice([math.inf, truth.opens[depot] + 200])
        vehicle.duration = rng.choice([math.inf, 100, 400])
    return vehicle


def vehicle_columns(truth):
    def limit(value):
        return None if value == math.inf else value

    rows = [
        {
            "name": f"Фургон {number}",
            "count": vehicle.count,
            **{f"max {load}": limit(most) for load, most in zip(truth.loads, vehicle.capacity, strict=True)},
            "depot": truth.names[vehicle.start],
            "end depot": None if vehicle.end is None else truth.names[vehicle.end],
            "returns": "no" if vehicle.end is None else "yes",
            "shift start": timed.moment(truth, vehicle.opens),
            "shift end": timed.moment(truth, vehicle.closes),
            "max duration": limit(vehicle.duration * truth.plain_unit),
            "fixed cost": vehicle.fixed,
            "cost per distance": vehicle.rate,
        }
        for number, vehicle in enumerate(truth.fleet)
    ]
    return {header.replace("max demand", "capacity"): [row[header] for row in rows] for header in rows[0]}


def draw_fleet(rng, folder, settings, truth):
    is_small = len(truth.stops) <= MOST_ENUMERATED
    capacity = [rng.choice([9, 15, 40, 1000]) for _ in truth.loads]
    truth.fleet = [Vehicle(None, capacity, depot, depot) for depot in truth.depots]
    if chance(rng, 0.55):
        drawn = [
            draw_vehicle(rng, truth, depot, capacity)
            for depot in rng.choices(truth.depots, k=rng.randint(1, 3))
        ]
        truth.fleet = drawn if is_small and chance(rng, 0.6) else drawn + truth.fleet
        columns = jobs.renamed(rng, vehicle_columns(truth), settings, "problem.vehicle_columns", "count")
        settings["problem.vehicles"] = jobs.as_table(rng, folder / "fleet", columns, settings)
    else:
        settings["problem.capacity"] = (
            dict(zip(truth.loads, capacity, strict=True)) if len(capacity) > 1 else capacity[0]
        )
        if len(truth.depots) == 1 and chance(rng, 0.6):
            count = rng.randint(1, 3) if is_small else len(truth.stops) + rng.randrange(2)
            settings["problem.vehicles"] = truth.fleet[0].count = count
    if chance(rng, 0.25):
        settings["problem.closed"] = False
        for vehicle in truth.fleet:
            vehicle.end = None


def draw_initial(rng, folder, settings, truth, routes):
    routes = [stops for _, *stops in routes if chance(rng, 0.85)] or [truth.stops]
    form = rng.choice(["list", "json", "sol", "csv"])
    if form == "list":
        return routes
    if form == "csv":
        rows = [[f"van {number}", truth.names[stop]] for number, stops in enumerate(routes) for stop in stops]
        return jobs.as_csv(folder / "plan.csv", [["vehicle", "name"], *rows], settings)
    numbered = [{"vehicle": number, "stops": stops} for number, stops in enumerate(routes)]
    texts = {
        "json": json.dumps({"solution": {"routes": numbered}}),
        "sol": "\n".join(f"Route #{at + 1}: {' '.join(map(str, stops))}" for at, stops in enumerate(routes)),
    }
    (folder / f"plan.{form}").write_text(texts[form])
    return str(folder / f"plan.{form}")


def draw(job, folder):
    rng = random.Random(job)
    settings = jobs.run_keys(rng)
    jobs.draw_encoding(rng, settings)
    depots = rng.choice([1, 1, 2, 3])
    size = depots + rng.choice([rng.randint(1, MOST_ENUMERATED), rng.randint(7, 20), rng.randint(7, 45)])
    truth = SimpleNamespace(names=jobs.names_of(size), depots=sorted(rng.sample(range(size), depots)))
    truth.stops = [row for row in range(size) if row not in truth.depots]
    places = timed.draw_travel(rng, folder, settings, truth)
    draw_distances(rng, folder, settings, truth)
    shuffled = rng.sample(truth.stops, len(truth.stops))
    count = max(depots, len(shuffled) // rng.choice([2, 5]))
    routes = [[truth.depots[number % depots], *shuffled[number::count]] for number in range(count)]
    timed.draw_windows(rng, truth, [route if route[1:] else route[:1] for route in routes])
    columns = {"name": truth.names, **timed.time_columns(truth)}
    truth.loads = rng.choice([["demand"], ["weight", "volume"]])
    amounts = rng.choice([range(10), range(1, 10), [0], [0.25, 4.5]])
    for load in truth.loads:
        columns[load] = [0 if row in truth.depots else rng.choice(amounts) for row in range(size)]
    truth.demands = [columns[load] for load in truth.loads]
    truth.prizes = [None] * size
    if chance(rng, 0.35):
        prizes = rng.choice([[None, None, 0, 20, 500], [0], [3, 1000]])
        truth.prizes = columns["prize"] = [
            None if row in truth.depots else rng.choice(prizes) for row in range(size)
        ]
    if chance(rng, 0.4):
        columns["type"] = ["depot" if row in truth.depots else "stop" for row in range(size)]
    else:
        settings["problem.depot"] = [jobs.name_or_row(rng, truth.names, row) for row in truth.depots]
    draw_fleet(rng, folder, settings, truth)
    if chance(rng, 0.3):
        settings["problem.initial"] = draw_initial(rng, folder, settings, truth, routes)
    if chance(rng, 0.5):
        settings["divide.regions"] = min(rng.choice([2, 2, 3, 5]), len(truth.stops))
        settings["islands.count"] = min(settings["islands.count"], 2)
        del settings["islands.population"]
    columns = jobs.renamed(rng, columns | places, settings, "problem.columns", "closes")
    stops = jobs.as_table(rng, folder / "stops", columns, settings)
    if chance(rng, 0.3):
        settings["tuning.ruin.mean_removed"] = rng.choice([6, 30])
        settings["tuning.cooling.first"] = rng.choice([0.5, 5])
    return Job(stops, settings, truth)


def path_of(vehicle, stops):
    return [vehicle.start, *stops, *([] if vehicle.end is None else [vehicle.end])]


def can_drive(truth, vehicle, stops):
    for demands, most in zip(truth.demands, vehicle.capacity, strict=True):
        if sum(demands[stop] for stop in stops) > most + SLACK:
            return False
    time = earliest = max(vehicle.opens, truth.opens[vehicle.start])
    waiting = 0
    delay = math.inf  # How much later the vehicle could have left.
    for here, stop in itertools.pairwise(path_of(vehicle, stops)):
        time += truth.service[here] + truth.times[here][stop]
        if time == math.inf:
            return False
        if stop in stops and time < truth.opens[stop]:
            waiting += truth.opens[stop] - time
            time = truth.opens[stop]
        if time > truth.closes[stop] + SLACK:
            return False
        delay = min(delay, waiting + truth.closes[stop] - time)
    if vehicle.end is None:
        time += truth.service[stops[-1]]
    return (
        time <= vehicle.closes + SLACK and time - earliest - min(delay, waiting) <= vehicle.duration + SLACK
    )


def drivable_sets(truth, vehicle):
    orders = (itertools.permutations(truth.stops, count + 1) for count in range(len(truth.stops)))
    return {frozenset(order) for order in itertools.chain(*orders) if can_drive(truth, vehicle, order)}


def has_full_plan(truth):
    served = {frozenset()}
    for vehicle in truth.fleet:
        routes = drivable_sets(truth, vehicle)
        for _ in range(vehicle.count or len(truth.stops)):
            served |= {stops | route for stops in served for route in routes if not stops & route}
    required = {stop for stop in truth.stops if truth.prizes[stop] is None}
    return any(required <= stops for stops in served)


def needs_company(truth, stop):
    """No vehicle could serve the stop by itself. The manual says that it may then be left out."""
    return not any(can_drive(truth, vehicle, [stop]) for vehicle in truth.fleet)


def check_refusal(truth, refusal):
    named = [stop for stop in truth.stops if repr(truth.names[stop]) in refusal]
    assert named and "no vehicle can serve it" in refusal, refusal
    assert all(truth.prizes[stop] is None and needs_company(truth, stop) for stop in named), refusal
    assert len(truth.stops) > MOST_ENUMERATED or not has_full_plan(truth), refusal


@pytest.mark.jobs(35)
def test_any_job_gets_a_true_answer(job, tmp_path):
    drawn = draw(job, tmp_path)
    truth = drawn.truth
    result = jobs.outcome("vrp", drawn, job, tmp_path)
    if isinstance(result, str):
        check_refusal(truth, result)
        return
    routes = result.solution["routes"]
    left_out = result.solution["left_out"]
    assert sorted(itertools.chain(left_out, *(route["stops"] for route in routes))) == truth.stops
    spare = dict(enumerate(each for each in truth.fleet for _ in range(each.count or len(truth.stops))))
    cost = sum(truth.prizes[stop] or 0 for stop in left_out)
    total = 0
    for route in routes:
        vehicle = spare.pop(route["vehicle"])
        assert route["stops"] and can_drive(truth, vehicle, route["stops"])
        distance = sum(truth.distances[a][b] for a, b in itertools.pairwise(path_of(vehicle, route["stops"])))
        assert route["distance"] == pytest.approx(distance, abs=1e-5)
        assert route["load"] == pytest.approx(
            [sum(load[at] for at in route["stops"]) for load in truth.demands]
        )
        cost += vehicle.fixed + vehicle.rate * distance
        total += distance
    assert result.objective == pytest.approx(cost, abs=1e-5)
    missed = [stop for stop in left_out if truth.prizes[stop] is None]
    assert result.facts["distance"] == pytest.approx(total, abs=1e-5)
    assert result.facts["vehicles"] == len(routes)
    assert result.facts["stops"] == len(truth.stops) - len(left_out)
    assert result.facts.get("left_out", [])[:20] == [truth.names[stop] for stop in missed[:20]]
    assert result.facts.get("skipped_optional_stops", 0) == len(left_out) - len(missed)
    written = [int(row["row"]) for row in jobs.written_rows(tmp_path) if int(row["row"]) not in truth.depots]
    assert written == [*(stop for route in routes for stop in route["stops"]), *left_out]
    assert result.feasible == (not missed)
    if missed and not any(needs_company(truth, stop) for stop in truth.stops if truth.prizes[stop] is None):
        assert len(truth.stops) <= MOST_ENUMERATED and not has_full_plan(truth)


def draw_with_rules(job, folder):
    rng = random.Random(job)
    settings = jobs.run_keys(rng)
    stops = rng.choice([rng.randint(2, 6), rng.randint(7, 20)])
    day = days.draw_day(rng, stops, count=rng.choice([1, 4]))
    # Most stops that no vehicle can serve are made optional, since a refusal tests little.
    for stop in day.stops:
        if not can_serve_alone(day, stop) and chance(rng, 0.9):
            day.prizes[stop] = 50
    settings |= {f"problem.{key}": value for key, value in days.options_of(day).items()}
    settings["problem.vehicles"] = jobs.as_table(rng, folder / "fleet", days.vehicle_columns(day), settings)
    columns = days.stop_columns(day)
    day.driven = {}
    if chance(rng, 0.5):
        draw_earlier_plan(rng, day, columns, settings)
    if chance(rng, 0.5):
        settings["divide.regions"] = 2
        settings["islands.count"] = min(settings["islands.count"], 2)
        del settings["islands.population"]
    return Job(jobs.as_table(rng, folder / "stops", columns, settings), settings, day)


def can_serve_alone(day, stop):
    return any(
        days.route_cost(day, vehicle, days.job_of(day, stop)) < math.inf
        for vehicle in (0, len(day.fleet) - 1)
    )


def draw_earlier_plan(rng, day, columns, settings):
    """Any routes, feasible or not. One may have left at once, and reached its first stop."""
    routes = {}
    for stop in day.stops:
        if stop not in day.pairs.values():
            routes.setdefault(rng.randrange(len(day.fleet)), []).extend(days.job_of(day, stop))
    for vehicle, rows in list(routes.items())[:1]:
        job = days.job_of(day, rows[0])
        has_no_wait = not {*day.windows, *day.releases} & {*job} and not day.fleet[vehicle].meal
        is_supplied = days.supplied(day, vehicle, job) <= day.supplies[0]
        if has_no_wait and is_supplied and days.route_cost(day, vehicle, job, [0]) < math.inf:
            routes[vehicle] = job
            day.driven = {vehicle: job}
            columns["driven"] = ["yes" if row == job[0] else "no" for row in range(len(day.names))]
    settings["problem.initial"] = [{"vehicle": vehicle, "stops": rows} for vehicle, rows in routes.items()]
    settings["problem.change_cost"] = day.change_cost = rng.choice([0, 3, 30])
    day.promised = {row: vehicle for vehicle, rows in routes.items() for row in rows}


@pytest.mark.jobs(12)
def test_any_day_with_further_rules_gets_a_true_answer(job, tmp_path):
    drawn = draw_with_rules(job, tmp_path)
    day = drawn.truth
    result = jobs.outcome("vrp", drawn, job, tmp_path)
    if isinstance(result, str):
        named = [stop for stop in day.stops if f"stop {day.names[stop]!r}" in result]
        assert named and not any(days.is_optional(day, stop) or can_serve_alone(day, stop) for stop in named)
        return
    left_out = result.solution["left_out"]
    routes = {route["vehicle"]: route["stops"] for route in result.solution["routes"]}
    for vehicle, job in day.driven.items():
        assert routes[vehicle][0] == job[0] and set(job) <= set(routes[vehicle])
    assert result.objective == pytest.approx(
        days.plan_cost(day, result.solution, dict.fromkeys(day.driven, 0))
    )
    assert result.feasible == (not days.missing_jobs(day, left_out))
    assert len(result.solution.get("reasons", [])) == len(left_out)


def test_the_jobs_draw_every_option(tmp_path):
    drawn = [draw(job, tmp_path) for job in range(35)] + [draw_with_rules(job, tmp_path) for job in range(12)]
    assert_draws_every_option("vrp", [job.settings for job in drawn])
