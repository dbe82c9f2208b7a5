import importlib
import subprocess
import sys
from pathlib import Path

import cloudpickle
import pytest

from skerry import InputError, Plugin
from skerry.islands.contracts.plan import Request
from skerry.problems.custom import load_plugin
from tests.support import assert_restores, solve

XS = range(-3, 4)


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent / "sample_package")
    (tmp_path / "points.csv").write_text("".join(f"{x},{x * x + x}\n" for x in XS))
    return tmp_path / "points.csv"


@pytest.mark.parametrize("name", ["formula", "formulas:Formula"])
def test_the_command_finds_a_problem_by_name_or_path_and_passes_its_keys(table, command, name):
    run = command(
        f"problem={name}",
        f"instance={table}",
        "problem.largest=5",
        "stop.evaluations=1500",
        "output.report=false",
    )
    assert run.status == 0, run.output
    trees, tree = importlib.import_module("formulas.trees"), run.result["solution"]["genes"]
    assert trees.size(tree) == 5 and [trees.value(tree, x) for x in XS] == [x * x + x for x in XS]


def test_it_has_fronts_logs_and_resumes_like_any_other(table, tmp_path):
    settings = {"stop.evaluations": 1500, "islands.count": 2, "output.report": False, "output.calls": True}
    solve("formulas.ShortFormula", table, folder=tmp_path / "run", callback=lambda update: True, **settings)
    resumed = solve("formulas.ShortFormula", resume=tmp_path / "run")
    assert resumed.solution == solve("formulas.ShortFormula", table, **settings).solution
    assert [member["objectives"] for member in resumed.solution["front"]][:2] == [[0, 5], [12, 3]]


def test_its_islands_restore_and_reach_a_worker_without_the_package(table):
    problem = load_plugin(importlib.import_module("formulas").Formula, table, {})
    assert_restores(problem, population=10, interval=2, ga={"scheme": "memetic", "cache": 50})
    worker = "import pickle, sys; c = pickle.load(sys.stdin.buffer)._source.custom; print(c.cost('x'))"
    callee = cloudpickle.dumps(problem.callee(problem.plan(Request("auto"))))
    assert subprocess.run(
        [sys.executable, "-c", worker], input=callee, capture_output=True
    ).stdout.split() == [b"28.0"]


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("formulas:Missing", {}, "cannot be imported"),
        ("formulas:trees", {}, "not a subclass of skerry.Plugin"),
        ("formla", {}, "Did you mean formula"),
        ("formula", {"problem.smallest": 1}, "smallest"),
    ],
)
def test_mistakes_are_named(table, name, keys, message):
    with pytest.raises(InputError, match=message):
        solve(name, table, **keys)


class Number(Plugin):
    noisy = True

    def create(self, rng):
        return int(rng.integers(100))

    def mutate(self, solution, rng):
        return solution + int(rng.integers(-3, 4))

    def cost(self, solution):
        return abs(solution)


class NumberWithItsOwnWords(Number):
    def __init__(self):
        self.known = {3, 5}
        self.tolerance = "wide"

    def cost(self, solution):
        return min(abs(solution - each) for each in self.known) + (self.tolerance == "narrow") * self.noisy


def test_an_attribute_that_its_own_methods_read_is_left_to_it():
    assert load_plugin(Number, None, {})._source.custom.noisy
    custom = load_plugin(NumberWithItsOwnWords, None, {})._source.custom
    assert not custom.noisy and custom.known is None and custom.tolerance != "wide"
