"""Random jobs that mix all of the TSP's options, checked without any code of the product."""

import itertools
import json
import math
import random
from types import SimpleNamespace

import numpy as np
import pytest

from tests.problems import map_jobs as jobs
from tests.problems.map_jobs import Job, chance
from tests.problems.roads import town
from tests.properties import assert_draws_every_option

METRICS = {
    "euclidean": math.dist,
    "manhattan": lambda a, b: sum(abs(p - q) for p, q in zip(a, b, strict=True)),
    "chebyshev": lambda a, b: max(abs(p - q) for p, q in zip(a, b, strict=True)),
    "great_circle": jobs.kilometres,
}
TSPLIB_METRICS = {
    "EUC_2D": lambda a, b: int(math.dist(a, b) + 0.5),
    "CEIL_2D": lambda a, b: math.ceil(math.dist(a, b)),
    "MAN_2D": lambda a, b: int(METRICS["manhattan"](a, b) + 0.5),
    "MAX_2D": lambda a, b: int(METRICS["chebyshev"](a, b) + 0.5),
    "ATT": lambda a, b: math.ceil(math.sqrt(((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / 10)),
}
MOST_ENUMERATED = 8


def draw_points(rng, folder, settings, truth):
    on_globe = chance(rng, 0.45)
    points = jobs.draw_map(rng, truth.size, on_globe)
    metric = "great_circle" if on_globe else rng.choice(["euclidean", "euclidean", "manhattan", "chebyshev"])
    if not on_globe and chance(rng, 0.2):
        points = [(*point, float(rng.randrange(30))) for point in points]
    if metric in ("manhattan", "chebyshev") or chance(rng, 0.3):
        settings["problem.metric"] = metric
    truth.cost = lambda a, b: METRICS[metric](points[a], points[b])
    if on_globe and truth.size <= 40 and chance(rng, 0.5):
        points = jobs.draw_town(rng, truth.size, settings)
        matrix = town.matrix(town.metres, points) / 1000
        truth.cost = lambda a, b: matrix[a, b]
        truth.is_directed = not np.array_equal(matrix, matrix.T)
    columns = {"name": truth.names, **jobs.coordinates(points, on_globe)}
    columns = jobs.renamed(rng, columns, settings, "problem.columns", "latitude" if on_globe else "x")
    return jobs.as_table(rng, folder / "cities", columns, settings)


def draw_tsplib(rng, folder, settings, truth):
    points = jobs.draw_map(rng, truth.size, on_globe=False)
    metric = rng.choice(list(TSPLIB_METRICS))
    truth.cost = lambda a, b: TSPLIB_METRICS[metric](points[a], points[b])
    truth.names = [str(row + 1) for row in range(truth.size)]
    lines = ["TYPE: TSP", f"DIMENSION: {truth.size}", f"EDGE_WEIGHT_TYPE: {metric}", "NODE_COORD_SECTION"]
    lines += [f"{row + 1} {x} {y}" for row, (x, y) in enumerate(points)]
    if truth.size > 4 and chance(rng, 0.5):
        inner = truth.planted[1:-1]
        truth.fixed = [edge for edge in itertools.pairwise(inner) if chance(rng, 0.3)][: truth.size - 4]
    if truth.fixed:
        lines += ["FIXED_EDGES_SECTION", *(f"{a + 1} {b + 1}" for a, b in truth.fixed), "-1"]
    (folder / "cities.tsp").write_text("\n".join([*lines, "EOF"]))
    return str(folder / "cities.tsp")


def draw_costs(rng, folder, settings, truth):
    barred = rng.choice([0, 0.2, 0.6] if truth.size <= MOST_ENUMERATED else [0, 0.2])
    matrix = jobs.draw_matrix(rng, truth.size, barred, least=rng.choice([0, 1, -20]))
    if truth.size > MOST_ENUMERATED:
        for a, b in itertools.pairwise([*truth.planted, truth.planted[0]]):
            matrix[a][b] = min(matrix[a][b], 100)
            matrix[b][a] = min(matrix[b][a], 100)
    truth.cost = lambda a, b: matrix[a][b]
    truth.is_directed = not np.array_equal(matrix, np.transpose(matrix))
    truth.has_barred_legs = bool(np.isinf(matrix).any())
    if truth.size > 3 and chance(rng, 0.6):
        rows = [["", *truth.names], *([name, *row] for name, row in zip(truth.names, matrix, strict=True))]
        return jobs.as_csv(folder / "costs.csv", rows, settings)
    settings["problem.metric"] = "matrix"
    truth.names = None
    return np.array(matrix)


def draw_initial(rng, folder, settings, truth):
    order = rng.choice([truth.planted, rng.sample(truth.planted, truth.size)])
    form = rng.choice(["list", "json", "tour", "csv"])
    if form == "list":
        return order
    if form == "csv":
        return jobs.as_csv(folder / "first.csv", [["row"], *zip(order)], settings)
    numbers = "\n".join(str(row + 1) for row in order)
    texts = {
        "json": json.dumps({"solution": {"order": order}}),
        "tour": f"TYPE: TOUR\nDIMENSION: {truth.size}\nTOUR_SECTION\n{numbers}\n-1\nEOF",
    }
    (folder / f"first.{form}").write_text(texts[form])
    return str(folder / f"first.{form}")


def draw(job, folder):
    rng = random.Random(job)
    settings = jobs.run_keys(rng)
    jobs.draw_encoding(rng, settings)
    reader = rng.choice([draw_points, draw_points, draw_points, draw_tsplib, draw_costs])
    size = rng.choice([rng.randint(1, 8), rng.randint(8, 40), rng.randint(16, 40), rng.randint(40, 130)])
    truth = SimpleNamespace(size=size, names=jobs.names_of(size), planted=rng.sample(range(size), size))
    vars(truth).update(fixed=[], is_directed=False, has_barred_legs=False, start=None, end=None)
    instance = reader(rng, folder, settings, truth)
    truth.closed = settings["problem.closed"] = chance(rng, 0.55)
    if chance(rng, 0.4):
        truth.start = truth.planted[0]
    if not truth.closed and chance(rng, 0.4):
        truth.end = truth.planted[-1]
    for key, row in {"problem.start": truth.start, "problem.end": truth.end}.items():
        if row is not None:
            by_name = truth.names and (reader is draw_tsplib or chance(rng, 0.5))
            settings[key] = truth.names[row] if by_name else row
    if chance(rng, 0.3):
        settings["problem.initial"] = draw_initial(rng, folder, settings, truth)
    if chance(rng, 0.05 if is_constrained(truth) else 0.35):
        settings["algorithm"] = "genitor"
        settings |= jobs.ga_keys(rng, ["pmx", "ox", "cx", "edge"], ["swap", "insertion", "inversion"])
    if chance(rng, 0.65):
        settings["islands.count"] = min(settings["islands.count"], 2)
        settings["divide.regions"] = rng.choice([2, 2, 3, 4, 7])
        settings["divide.overlap"] = rng.choice([None, 0, 0.5, 3, 50])
        settings["divide.merge"] = rng.choice(["guided", "random_walk"])
        if job % 4 == 0:
            settings["tuning.tour_rounds.largest_region"] = 8
    return Job(instance, settings, truth)


def is_constrained(truth):
    has_ends = not truth.closed and (truth.start, truth.end) != (None, None)
    return truth.is_directed or truth.fixed or has_ends


def legs_of(truth, order):
    return list(itertools.pairwise([*order, order[0]] if truth.closed and truth.size > 1 else order))


def keeps_the_rules(truth, order):
    edges = set(map(frozenset, legs_of(truth, order)))
    has_ends = truth.start in (None, order[0]) and truth.end in (None, order[-1])
    return has_ends and edges >= set(map(frozenset, truth.fixed))


def length(truth, order):
    return sum(truth.cost(*leg) for leg in legs_of(truth, order))


def optimum(truth):
    orders = itertools.permutations(range(truth.size))
    return min(length(truth, order) for order in orders if keeps_the_rules(truth, order))


@pytest.mark.jobs(30)
def test_any_job_gets_a_true_answer(job, tmp_path):
    drawn = draw(job, tmp_path)
    truth = drawn.truth
    is_paper = drawn.settings.get("algorithm") == "genitor"
    result = jobs.outcome("tsp", drawn, job, tmp_path)
    if isinstance(result, str):
        assert is_paper and is_constrained(truth) and "genitor handles neither" in result, result
        return
    order = result.solution["order"]
    assert sorted(order) == list(range(truth.size))
    assert keeps_the_rules(truth, order)
    costs = [truth.cost(*leg) for leg in legs_of(truth, order)]
    assert result.objective == pytest.approx(sum(filter(math.isfinite, costs)), rel=1e-9, abs=1e-6)
    assert result.facts["cities"] == truth.size
    assert len(result.facts.get("barred_legs", [])) == costs.count(math.inf)
    assert result.feasible == (math.inf not in costs)
    assert [int(row["row"]) for row in jobs.written_rows(tmp_path)][: truth.size] == order
    if not result.feasible and not is_paper:
        assert truth.size <= MOST_ENUMERATED and optimum(truth) == math.inf
    if result.feasible and truth.size <= 3:
        assert result.objective == pytest.approx(optimum(truth), abs=1e-6)


def test_the_jobs_draw_every_option(tmp_path):
    assert_draws_every_option("tsp", [draw(job, tmp_path).settings for job in range(30)])
