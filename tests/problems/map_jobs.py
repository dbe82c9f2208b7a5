"""Draws what the jobs of several property tests have in common: maps, tables and the keys of a run."""

import contextlib
import csv
import math
from dataclasses import dataclass
from types import SimpleNamespace
from unittest import mock

import pyarrow as pa
import pyarrow.parquet as pq

import skerry
from skerry.problems.roads import cache
from tests.problems.roads import town
from tests.support import solve

PLANE = ("uniform", "clusters", "lattice", "one spot", "few spots", "line", "upright", "two rows", "far away")
GLOBE = ("town", "world", "one spot", "few spots", "pole", "both poles", "near pole", "date line", "equator")
_WITH_REPORT = 100


@dataclass
class Job:
    instance: object
    settings: dict
    truth: SimpleNamespace
    """The instance as it was drawn, for the checker."""


def chance(rng, share):
    return rng.random() < share


def draw_map(rng, count, on_globe, shape=None):
    """Pairs of x and y, or of latitude and longitude."""
    shape = shape or rng.choice(GLOBE if on_globe else PLANE)
    spots = [(rng.uniform(0, 60), rng.uniform(0, 100)) for _ in range(rng.randint(2, 12))]
    draw = {
        "uniform": lambda: (rng.uniform(-100, 100), rng.uniform(0, 100)),
        "clusters": lambda: tuple(rng.gauss(middle, 1) for middle in rng.choice(spots)),
        "lattice": lambda: (rng.randrange(9), rng.randrange(9)),
        "one spot": lambda: spots[0],
        "few spots": lambda: rng.choice(spots),
        "line": lambda: (along := rng.randrange(200), 2 * along),
        "upright": lambda: (5, rng.uniform(0, 200)),
        "two rows": lambda: (rng.randrange(100), rng.choice([0, 300])),
        "far away": lambda: (4e6 + rng.uniform(0, 50), 5e6 + rng.uniform(0, 50)),
        "town": lambda: (rng.uniform(53, 53.2), rng.uniform(-2.3, -2)),
        "world": lambda: (rng.uniform(-90, 90), rng.uniform(-180, 180)),
        "pole": lambda: (90, rng.uniform(-180, 180)),
        "both poles": lambda: (rng.choice([-90, 90]), rng.uniform(-180, 180)),
        "near pole": lambda: (rng.choice([-90, rng.uniform(-90, -89.8)]), rng.uniform(-180, 180)),
        "date line": lambda: (rng.randrange(40) / 100, rng.choice([-180, 180, 180, 179.9, -179.9])),
        "equator": lambda: (0, rng.randrange(-12, 13) * 15),
    }[shape]
    return [tuple(round(float(value), 5) for value in draw()) for _ in range(count)]


def draw_town(rng, count, settings):
    """Places for `problem.roads`, some of them shared. `outcome` starts the server."""
    settings["problem.roads"] = "the town"
    spots = town.points_of(town.places(rng.choice([3, count, 5 * count]), rng.randrange(1000)))
    return rng.choices(spots, k=count)


def coordinates(points, on_globe):
    headers = ("latitude", "longitude") if on_globe else ("x", "y", "z")
    return dict(zip(headers, map(list, zip(*points, strict=True)), strict=False))


def kilometres(here, there):
    """By the arctangent, which is exact for neighbours and for opposite places alike."""
    first = math.radians(here[0])
    second = math.radians(there[0])
    east = math.radians(there[1] - here[1])
    across = math.cos(second) * math.sin(east)
    along = math.cos(first) * math.sin(second) - math.sin(first) * math.cos(second) * math.cos(east)
    inner = math.sin(first) * math.sin(second) + math.cos(first) * math.cos(second) * math.cos(east)
    return 6371.0088 * math.atan2(math.hypot(across, along), inner)


def distances(origins, targets, on_globe):
    measure = kilometres if on_globe else math.dist
    return [[measure(here, there) for there in targets] for here in origins]


def draw_matrix(rng, count, barred=0.0, least=0):
    """Whole costs that need not keep the triangle inequality."""
    most = rng.choice([2, 30, 100])
    matrix = [
        [math.inf if chance(rng, barred) else rng.randint(least, most) for _ in range(count)]
        for _ in range(count)
    ]
    is_symmetric = chance(rng, 0.5)
    for row in range(count):
        matrix[row][row] = 0
        for column in range(row if is_symmetric else 0):
            matrix[row][column] = matrix[column][row]
    return matrix


def names_of(count, stem="Двор"):
    return [f"{stem} {number}" for number in range(count)]


def name_or_row(rng, names, row):
    return rng.choice([names[row], row])


def draw_encoding(rng, settings):
    if chance(rng, 0.25):
        settings["problem.encoding"] = "cp1251"


def renamed(rng, columns, settings, key, header):
    """Perhaps with a header that only a setting explains."""
    if len(columns) % 2:
        # Were it read, this column would move every place, or take the fleet out of use.
        decoy = "active" if "vehicle" in key else "z"
        settings[f"{key}.ignore"] = [decoy]
        columns = columns | {
            decoy: [0 if "vehicle" in key else 7 * row for row in range(len(columns["name"]))]
        }
    if header not in columns or not chance(rng, 0.25):
        return columns
    settings[f"{key}.{header}"] = "Spalte Q"
    return {("Spalte Q" if name == header else name): cells for name, cells in columns.items()}


def as_csv(path, rows, settings):
    with path.open("w", newline="", encoding=settings.get("problem.encoding", "utf-8")) as file:
        csv.writer(file).writerows(rows)
    return str(path)


def as_table(rng, path, columns, settings):
    """The columns as they are, or in a file."""
    form = rng.choice(["columns", "csv", "csv", "parquet"])
    if form == "columns":
        return columns
    if form == "csv":
        return as_csv(
            path.with_suffix(".csv"), [list(columns), *zip(*columns.values(), strict=True)], settings
        )
    pq.write_table(pa.table(columns), path.with_suffix(".parquet"))
    return str(path.with_suffix(".parquet"))


def as_matrix(rng, path, matrix, names, settings):
    """A file with labels whose rows are shuffled, or a list of legs."""
    rows = rng.sample(range(len(names)), len(names))
    if chance(rng, 0.7):
        return as_csv(path, [["", *names], *([names[row], *matrix[row]] for row in rows)], settings)
    legs = [[names[row], name, matrix[row][at]] for row in range(len(names)) for at, name in enumerate(names)]
    return as_csv(path, [["from", "to", "cost"], *legs], settings)


def run_keys(rng):
    islands = rng.choice([1, 1, 2, 3])
    settings = {
        "seed": rng.choice([0, -1, rng.getrandbits(60)]),
        "stop.epochs": rng.randint(1, 4),
        "islands.count": islands,
        "islands.population": rng.choice([2, 3, 5]),
        "islands.topology": rng.choice(["ring", "torus", "full", "random", "none"]),
        "migration.interval": rng.randint(1, 3),
        "migration.count": rng.choice([0, 1, 1, 2]),
        "migration.choice": rng.choice(["best", "random"]),
        "migration.replacement": rng.choice(["worst", "random", "similar"]),
        "cluster.cpus": rng.randint(1, 2),
    }
    if chance(rng, 0.2):
        settings["stop.stall"] = 1
    return settings


def ga_keys(rng, crossovers, mutations):
    """Nothing, which leaves the paper's preset, or other operators."""
    if chance(rng, 0.4):
        return {}
    return {
        "ga.scheme": rng.choice(["generational", "steady"]),
        "ga.selection": rng.choice(["tournament", "rank", "roulette"]),
        "ga.crossover": rng.choice(["auto", "none", *crossovers]),
        "ga.crossover_rate": rng.choice([0, 0.5, 1]),
        "ga.mutation": rng.choice(["auto", "none", *mutations]),
        "ga.mutation_rate": rng.choice([0, 0.2, 1]),
        "ga.restart": rng.choice([0, 1]),
        "ga.cache": rng.choice([0, 3]),
    }


def bit_keys(rng):
    return ga_keys(rng, ["one_point", "two_point", "uniform"], ["flip", "flip_one"])


def outcome(problem, drawn, job, folder):
    """The result, or the text of a refusal. A report takes long to draw, so few jobs have one."""
    settings = drawn.settings | {"output.report": job % _WITH_REPORT == _WITH_REPORT - 1}
    try:
        with _served(settings, job, folder) as address:
            return solve(problem, drawn.instance, folder=folder / "run", **settings | address)
    except skerry.InputError as refusal:
        return str(refusal)


@contextlib.contextmanager
def _served(settings, job, folder):
    """The setting that names the town's server, if the job needs one."""
    if "problem.roads" not in settings:
        yield {}
        return
    server = town.Server()
    server.most_places = 200 if job % 2 else 30
    try:
        with mock.patch.object(cache, "cache_folder", return_value=folder / "cache"):
            yield {"problem.roads": server.address}
    finally:
        server.stop()


def written_rows(folder, name="solution.csv"):
    with (folder / "run" / name).open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def shortest_ways(matrix):
    """Floyd and Warshall's."""
    ways = [list(row) for row in matrix]
    for middle, onward in enumerate(ways):
        for row in ways:
            row[:] = [min(direct, row[middle] + rest) for direct, rest in zip(row, onward, strict=True)]
    return ways


def can_pack(demands, capacities):
    """Whether whole demands fit, by trying every way."""
    if not demands:
        return True
    largest, *rest = sorted(demands, reverse=True)
    places = {room: place for place, room in enumerate(capacities) if room >= largest}
    return any(
        can_pack(rest, [*capacities[:place], room - largest, *capacities[place + 1 :]])
        for room, place in places.items()
    )
