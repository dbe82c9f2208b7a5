"""A user's script runs once in a Ray session of its own; the tests read what it saw."""

import json
import os
import subprocess
import sys

import pytest

from skerry.islands.compiling import cache_folder

TARIFF = """
def price(bits):
    return int(bits[::2].sum() - bits[1::2].sum())
"""
SCRIPT = """
import faulthandler, json, os, sys, threading
import ray, skerry

sys.path.insert(0, "library")
import tariff
sys.path.remove("library")


class Distance:
    def __init__(self, target):
        self.target = target

    def __call__(self, bits):
        return abs(bits.sum() - self.target)


def closure(weights):
    return lambda bits: bits @ weights


def raising(bits):
    return {}["no such tariff"]


def next_step():
    # Each run has its own time limit, and one that hangs shows where.
    faulthandler.dump_traceback_later(300, exit=True)


def solve(cost, cluster="auto", **settings):
    next_step()
    settings = {"islands.count": 2, "islands.population": 10, "stop.epochs": 3} | settings
    try:
        result = skerry.solve("custom", skerry.Custom(skerry.Bits(40), cost), cluster=cluster, **settings)
    except RuntimeError as error:
        return str(error)
    return [result.objective, result.solution, [row["best"] for row in result.history]]


next_step()
ray.init("local", num_cpus=2, include_dashboard=False, object_store_memory=100 * 2**20)
keepsake, lock = ray.put("still here"), threading.Lock()
costs = {"closure": closure(range(-20, 20)), "class": Distance(35), "module": tariff.price}
costs["ties"] = lambda bits: 0
seen = {name: [solve(cost), solve(cost, "inprocess")] for name, cost in costs.items()}
seen["one cpu"] = [solve(costs["closure"], **{"cluster.cpus": 1}), seen["closure"][1]]
seen["processes"] = [solve(lambda bits: os.getpid())[2][0], os.getpid()]
faults = {"raises": raising, "nan": lambda bits: float("nan"), "lock": lambda bits: lock.locked()}
seen |= {name: solve(cost, **{"stop.epochs": 10**9}) for name, cost in faults.items()}


def fragile(x):
    if x[0] == 1:
        os._exit(3)
    return float("nan") if x[1] > 0.5 else x @ x


next_step()
guarded = skerry.Custom(skerry.Reals(2, -1, 1), fragile, on_error="skip", initial=[[1, 0], [0, 1], [0, 0]])
runs = (skerry.solve("custom", guarded, cluster=at, stop={"evaluations": 90}) for at in ("auto", "inprocess"))
seen["failures"] = [[run.solution, run.evaluations, run.facts["failed_evaluations"]] for run in runs]


def simulation(x, rng):
    return {"cost": x @ x + rng.normal(), "violation": 1 - x[0], "first": x[0]}


known = [{"genes": [0, 0, 1], "cost": 1}]
for name, problem in {
    "noise": skerry.Custom(skerry.Reals(2, -2, 2), simulation, noisy=True),
    "memory": skerry.Custom(skerry.Integers(3, 0, 4), sum, known=known),
}.items():
    next_step()
    settings = {"algorithm": "de", "islands.count": 2, "stop.evaluations": 60}
    runs = (skerry.solve("custom", problem, cluster=at, **settings) for at in ("auto", "inprocess"))
    seen[name] = [[run.solution, run.objective, run.evaluations, run.facts] for run in runs]
seen["session"] = [ray.get(keepsake), ray.get(ray.remote(num_cpus=2)(lambda: "free").remote(), timeout=120)]
ray.shutdown()
print(json.dumps(seen))
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("user")
    (folder / "library").mkdir()
    (folder / "library/tariff.py").write_text(TARIFF)
    (folder / "script.py").write_text(SCRIPT)
    # These keep Ray on loopback, and from asking cloud metadata addresses where it runs.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    quiet = {"HOME": str(folder), "RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
    environment = os.environ | quiet | {"SKERRY_CACHE_DIR": str(cache_folder())}
    # Ray's workers would otherwise get a thirtieth of the CPU time that a busy neighbour gets.
    environment["RAY_worker_niceness"] = "0"
    ended = subprocess.run(
        [sys.executable, "script.py"], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert ended.returncode == 0, ended.stderr
    return json.loads(ended.stdout.splitlines()[-1])


@pytest.mark.parametrize(
    "case", ["closure", "class", "module", "ties", "one cpu", "failures", "noise", "memory"]
)
def test_ray_and_threads_agree(seen, case):
    on_ray, in_process = seen[case]
    assert isinstance(on_ray, list) and on_ray == in_process


def test_the_callers_session_is_used_and_left_with_its_objects_and_cpus(seen):
    worker, driver = seen["processes"]
    assert worker != driver and seen["session"] == ["still here", "free"]


def test_faults_end_an_endless_run_in_the_users_terms(seen):
    assert seen["raises"].startswith("your cost function")
    assert 'return {}["no such tariff"]' in seen["raises"] and "KeyError" in seen["raises"]
    assert "script.py" in seen["nan"] and "returned NaN" in seen["nan"]
    assert "cannot be pickled" in seen["lock"]


def test_the_command_carries_a_sibling_module_to_the_embedded_ray(tmp_path, command):
    (tmp_path / "tariff.py").write_text(TARIFF)
    (tmp_path / "problems.py").write_text(
        "import skerry, tariff\ngenome = skerry.Bits(10)\ndef cost(bits):\n    return tariff.price(bits)\n"
    )
    keys = ["problem=custom", f"problem.file={tmp_path / 'problems.py'}", "output.report=false"]
    run = command(*keys, "cluster=local", "cluster.cpus=1", "stop.epochs=2", process=True)
    assert run.status == 0, run.output
    assert run.result["solution"]["genes"] == [0, 1] * 5
