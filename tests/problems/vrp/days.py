"""Random days with any mixture of the further rules, and a reference that drives them minute by minute.

Nothing here uses the product. Rows 0 and 1 are depots, and all times are whole minutes.
"""

import itertools
import math
from dataclasses import dataclass, field
from types import SimpleNamespace

INF = math.inf
DAY = 70
LOADS = ("weight", "volume")
RULES = (
    *("wages", "break window", "break after", "pickups", "pickups last", "pairs", "skills", "locks"),
    *("reloads", "releases", "windows", "several windows", "limits", "depot capacity", "prizes"),
)


@dataclass
class Van:
    name: str
    count: int
    capacity: tuple
    start: int
    end: int | None
    fixed: int
    rate: int
    duration: float = INF
    wage: int = 0
    skills: set = field(default_factory=set)
    pause: int = 0
    meal: tuple | None = None
    after: float = INF
    reloads: int = 0
    reload_time: int | None = None
    distance: float = INF
    stops: float = INF


def draw_day(rng, stops, rules=None, count=1):
    rules = set(rules or rng.sample(RULES, rng.randint(2, len(RULES))))
    size = stops + 2
    day = SimpleNamespace(rules=rules, stops=list(range(2, size)), names=[f"s{row}" for row in range(size)])

    def some(rule, rate=0.4):
        return [stop for stop in day.stops if rule in rules and rng.random() < rate]

    points = [(rng.randrange(7), rng.randrange(7)) for _ in range(size)]
    day.distances = [[abs(a - c) + abs(b - d) for c, d in points] for a, b in points]
    day.times = [[(distance + 1) // 2 for distance in row] for row in day.distances]
    day.service = [rng.randint(0, 3) for _ in range(size)]
    day.demands = {stop: (rng.randint(0, 4), rng.randint(0, 3)) for stop in day.stops}
    paired = some("pairs", 0.6)
    rng.shuffle(paired)
    day.pairs = dict(zip(paired[::2], paired[1::2], strict=False))
    collected = {*some("pickups"), *some("pickups last"), *day.pairs}
    day.pickups = {stop: (rng.randint(1, 4), rng.randint(0, 3)) for stop in sorted(collected)}
    day.demands |= {stop: (0, 0) for stop in day.pickups if rng.random() < 0.6}
    day.pickups_last = "pickups last" in rules and bool(day.pickups)
    day.releases = {stop: rng.randint(1, 25) for stop in some("releases")}
    day.windows = {}
    for stop in some("windows", 0.6):
        opens = rng.randint(0, 35)
        day.windows[stop] = [(opens, opens + rng.randint(8, 20))]
    for stop in some("several windows"):
        moments = sorted(rng.sample(range(5, 50), rng.choice([4, 6])))
        day.windows[stop] = list(zip(moments[::2], moments[1::2], strict=True))
    day.skills = {stop: set(rng.sample(["lift", "cold box"], rng.randint(1, 2))) for stop in some("skills")}
    day.supplies = (2 * stops // 3 + 2, INF) if "depot capacity" in rules else (INF, INF)
    day.prizes = {stop: rng.randint(1, 40) for stop in some("prizes")}
    day.types = [_draw_van(rng, rules, name, count) for name in ("van", "lorry")]
    day.types[0].skills = {"lift", "cold box"}
    day.fleet = [van for van in day.types for _ in range(van.count)]
    day.locks = {stop: rng.choice(["van", "van #1" if count > 1 else "lorry"]) for stop in some("locks", 0.2)}
    day.promised = {}
    day.change_cost = 0
    return day


def _draw_van(rng, rules, name, count):
    def has(rule):
        return rule in rules and rng.random() < 0.8

    start = rng.randrange(2)
    capacity = (rng.randint(5, 12), rng.randint(5, 9))
    van = Van(name, count, capacity, start, rng.choice([start, start, 0, None]), rng.randint(0, 9), 1)
    van.rate = rng.choice([1, 1, 2, 0])
    van.duration = rng.choice([INF, 45])
    van.skills = set(rng.sample(["lift", "cold box"], rng.randint(0, 2)))
    if has("wages"):
        van.wage = rng.randint(1, 2)
    if has("break window"):
        opens = rng.randint(8, 25)
        van.meal = (opens, opens + rng.randint(0, 6))
    if has("break after"):
        van.after = rng.choice([4, 9, 15])
    if van.meal or van.after < INF:
        van.pause = rng.randint(1, 4)
    if has("reloads"):
        van.capacity = (rng.randint(4, 6), 5)
        van.reloads = rng.randint(1, 2)
        van.reload_time = rng.choice([None, 0, 4])
    if has("limits"):
        van.distance = rng.choice([INF, 26, 34])
        van.stops = rng.choice([INF, 2, 4])
    return van


def _limit(value):
    return None if value == INF else value


def stop_columns(day):
    rows = range(len(day.names))
    windows = {0: [(0, DAY)], 1: [(0, DAY)]} | day.windows
    columns = {
        "name": day.names,
        "service": day.service,
        "window": ["; ".join(f"{a}-{b}" for a, b in windows.get(row, ())) for row in rows],
        "deliver to": [day.names[day.pairs[row]] if row in day.pairs else None for row in rows],
        "skills": [", ".join(sorted(day.skills.get(row, ()))) for row in rows],
        "vehicle": list(map(day.locks.get, rows)),
        "release": list(map(day.releases.get, rows)),
        "prize": list(map(day.prizes.get, rows)),
    }
    for number, load in enumerate(LOADS):
        columns[load] = [day.demands.get(row, (0, 0))[number] for row in rows]
        columns[f"pickup {load}"] = [day.pickups.get(row, (0, 0))[number] for row in rows]
        columns[f"depot capacity {load}"] = [
            _limit(day.supplies[number]) if row == 0 else None for row in rows
        ]
    return columns


def vehicle_columns(day):
    rows = [
        {
            "name": van.name,
            "count": van.count,
            **{f"max {load}": most for load, most in zip(LOADS, van.capacity, strict=True)},
            "depot": day.names[van.start],
            "end depot": "none" if van.end is None else day.names[van.end],
            "max duration": _limit(van.duration),
            "fixed cost": van.fixed,
            "cost per distance": van.rate,
            "cost per hour": 60 * van.wage,
            "skills": ";".join(sorted(van.skills)).upper(),
            "break duration": van.pause or None,
            "break window": van.meal and "{}-{}".format(*van.meal),
            "break after": _limit(van.after),
            "reloads": van.reloads,
            "reload time": van.reload_time,
            "max distance": _limit(van.distance),
            "max stops": _limit(van.stops),
        }
        for van in day.types
    ]
    return {header: [row[header] for row in rows] for header in rows[0]}


def options_of(day):
    options = {"vehicles": vehicle_columns(day), "depot": day.names[:2], "time_unit": "min"}
    if day.pickups_last:
        options["pickups"] = "last"
    return options | {"matrix": day.times, "distances": day.distances}


def _trips(rows):
    return [list(stops) for is_stop, stops in itertools.groupby(rows, lambda row: row > 1) if is_stop]


def _may_serve(day, vehicle, rows):
    van = day.fleet[vehicle]
    labels = (van.name, f"{van.name} #{vehicle % van.count + 1}")
    stops = [row for row in rows if row > 1]
    for sender, receiver in day.pairs.items():
        if [stop for stop in stops if stop in (sender, receiver)] not in ([], [sender, receiver]):
            return False
    return (
        all(
            day.skills.get(stop, set()) <= van.skills and day.locks.get(stop, van.name) in labels
            for stop in stops
        )
        and len(stops) <= van.stops
        and len(rows) - len(stops) <= van.reloads
        and set(rows) - set(stops) <= {van.start}
    )


def _can_carry(day, van, rows):
    on_board = []  # Each piece of goods with the row that it goes to.
    for trip in _trips(rows):
        on_board = [piece for piece in on_board if piece[0] != "depot"]
        on_board += [(stop, day.demands[stop]) for stop in trip]
        for stop in [None, *trip]:
            has_returns = any(target == "depot" for target, _ in on_board)
            if day.pickups_last and has_returns and any(day.demands[stop]):
                return False
            on_board = [piece for piece in on_board if piece[0] != stop]
            if stop in day.pickups:
                on_board.append((day.pairs.get(stop, "depot"), day.pickups[stop]))
            if any(sum(goods[load] for _, goods in on_board) > van.capacity[load] for load in range(2)):
                return False
    return True


def _with_breaks(van, states, may_eat):
    """A state is the time, the work since the last break, and whether the break with a window is over."""
    states = set(states)
    if van.meal and may_eat:
        opens, closes = van.meal
        states |= {
            (max(time, opens) + van.pause, 0, True) for time, _, fed in states if time <= closes and not fed
        }
    if van.after < INF:
        states |= {(time + van.pause, 0, fed) for time, work, fed in states if work}
    return states


def _worked(van, states, minutes, windows):
    earliest = {}
    for (time, work, fed), (opens, closes) in itertools.product(states, windows):
        if time <= closes and work + minutes <= van.after:
            key = ((work + minutes) * (van.after < INF), fed)
            earliest[key] = min(earliest.get(key, INF), max(time, opens) + minutes)
    return {(time, *key) for key, time in earliest.items()}


def _end_of_day(day, van, rows, start):
    """The earliest, for a vehicle that begins to load at `start`."""
    releases = (max(day.releases.get(stop, 0) for stop in trip) for trip in _trips(rows))
    if start < next(releases):
        return INF
    states = _worked(van, [(start, 0, False)], day.service[van.start], [(0, INF)])
    for here, row in itertools.pairwise([van.start, *rows, None]):
        target = van.end if row is None else row
        states = _with_breaks(van, states, True)
        for _ in range(0 if target is None else day.times[here][target]):
            # With both kinds of break, the one with a window is taken at a stop.
            states = _with_breaks(van, _worked(van, states, 1, [(0, INF)]), van.after == INF)
        states = _with_breaks(van, states, True)
        if row is None:
            states = _worked(van, states, 0, [(0, INF if target is None else DAY)])
        elif row > 1:
            states = _worked(van, states, day.service[row], day.windows.get(row, [(0, INF)]))
        else:
            minutes = day.service[row] if van.reload_time is None else van.reload_time
            states = _worked(van, states, minutes, [(next(releases), DAY)])
    opens, closes = van.meal or (0, 0)
    return min((end for end, _, fed in states if fed or start >= opens or end <= closes), default=INF)


def route_cost(day, vehicle, rows, starts=range(DAY)):
    """Infinite if the route breaks a rule. A depot among the rows is a reload."""
    van = day.fleet[vehicle]
    path = [van.start, *rows, *([] if van.end is None else [van.end])]
    distance = sum(day.distances[a][b] for a, b in itertools.pairwise(path))
    if distance > van.distance or not (_may_serve(day, vehicle, rows) and _can_carry(day, van, rows)):
        return INF
    duration = INF
    for start in starts:
        end = _end_of_day(day, van, rows, start)
        if end < INF:
            duration = min(duration, end - start)
    if duration == INF or duration > van.duration:
        return INF
    changes = sum(day.promised.get(row, vehicle) != vehicle for row in rows)
    return van.fixed + van.rate * distance + van.wage * duration + day.change_cost * changes


def supplied(day, vehicle, rows):
    """The weight that a route takes from the depot that has a limit."""
    return sum(day.demands[row][0] for row in rows if row > 1) * (day.fleet[vehicle].start == 0)


def job_of(day, stop):
    return next((list(pair) for pair in day.pairs.items() if stop in pair), [stop])


def is_optional(day, stop):
    return any(each in day.prizes for each in job_of(day, stop))


def plan_cost(day, solution, departures=None):
    """Of a plan that must keep every rule. `departures` fixes when some vehicles leave."""
    routes = {route["vehicle"]: route["stops"] for route in solution["routes"]}
    assert len(routes) == len(solution["routes"])
    served = [row for rows in routes.values() for row in rows if row > 1]
    assert sorted(served + solution["left_out"]) == day.stops
    assert sum(supplied(day, *route) for route in routes.items()) <= day.supplies[0]
    starts = {vehicle: [time] for vehicle, time in (departures or {}).items()}
    costs = [
        route_cost(day, vehicle, rows, starts.get(vehicle, range(DAY))) for vehicle, rows in routes.items()
    ]
    assert INF not in costs
    return sum(costs) + sum(day.prizes.get(stop, 0) for stop in solution["left_out"])


def routes_through(van, stops):
    """Every order, with every choice of reloads that the vehicle's number allows."""
    for order in itertools.permutations(stops):
        for count in range(min(van.reloads, len(order) - 1) + 1):
            for places in itertools.combinations(range(1, len(order)), count):
                yield [
                    row
                    for place, stop in enumerate(order)
                    for row in [van.start, stop][place not in places :]
                ]


def best_plan(day, cost_of):
    """The fewest required stops or pairs that can be left out, and then the least cost."""
    plans = {(frozenset(), 0): 0}
    subsets = [stops for size in day.stops for stops in itertools.combinations(day.stops, size - 1)]
    for vehicle, van in enumerate(day.fleet):
        earlier = dict(plans)
        for stops in subsets:
            routes = (rows for rows in routes_through(van, stops) if _may_serve(day, vehicle, rows))
            cost = min((cost_of(vehicle, rows) for rows in routes if _can_carry(day, van, rows)), default=INF)
            for (served, weight), others in earlier.items():
                key = (served.union(stops), weight + supplied(day, vehicle, stops))
                if served.isdisjoint(stops) and key[1] <= day.supplies[0]:
                    plans[key] = min(plans.get(key, INF), others + cost)
    return min(
        (missing_jobs(day, rest), cost + sum(day.prizes.get(stop, 0) for stop in rest))
        for (served, _), cost in plans.items()
        if cost < INF and (rest := set(day.stops) - served) is not None
    )


def missing_jobs(day, left_out):
    return sum(not is_optional(day, stop) and stop not in day.pairs.values() for stop in left_out)
