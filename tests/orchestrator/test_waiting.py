"""What a run waits for before its search: compiling, and Ray."""

import ctypes
import json
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import numba
import numpy as np
import pytest

import skerry
from scripts.record_kernels import worth_recording
from skerry.islands.compiling import inventory
from skerry.islands.compiling.inventory import Overload
from skerry.islands.compiling.signatures import decoded, encoded
from skerry.orchestrator.actors import node_kernels
from skerry.orchestrator.cli import main
from skerry.orchestrator.cluster import choice, connection, keeper
from skerry.orchestrator.cluster.connection import Connection
from skerry.orchestrator.cluster.embedded import Embedded
from skerry.orchestrator.kernels import parallel, recipes
from skerry.orchestrator.kernels.agenda import Agenda
from skerry.orchestrator.kernels.recipes import Step
from skerry.orchestrator.run.ahead import warm_ups_of
from skerry.orchestrator.settings.catalogue import problem_files
from skerry.problems.vrp.search.routes import _by_rules
from tests.orchestrator import kernels
from tests.orchestrator.support import outcome_of

BUNDLE = kernels.Bundle(np.arange(3.0), 2.0)
RECORDS = np.zeros(2, np.dtype([("a", np.int32), ("b", np.float64, 2)], align=True))


@pytest.mark.parametrize(
    "value",
    [1, True, None, (1, 2), (1, 2.0), (), np.eye(2)[:, 0], np.frombuffer(b"a", np.uint8), RECORDS, BUNDLE],
)
def test_a_type_survives_json(value):
    kind = numba.typeof(value)
    assert decoded(json.loads(json.dumps(encoded(kind)))) == kind


def test_callees_go_first_and_of_those_the_one_with_the_longest_way():
    agenda = Agenda({0: 2.0, 1: 1.0, 2: 5.0}, {0: set(), 1: set(), 2: {1}})
    assert [agenda.take(), agenda.take()] == [1, 0]
    assert agenda.finish(1) == 1 / 8
    assert [agenda.take(), agenda.take()] == [2, None]


def test_a_helper_compiles_its_share_of_a_recipe_that_is_partly_out_of_date(tmp_path, monkeypatch):
    monkeypatch.setenv("SKERRY_CACHE_DIR", str(tmp_path / "cache"))
    recipe = str(tmp_path / "recipe")
    sound = [
        Overload(kernel, (numba.typeof(BUNDLE),)) for kernel in (kernels.first, kernels.last, kernels.span)
    ]
    stale = Overload(kernels.first, (numba.int64,))
    recipes.write_recipe(recipe, [Step(overload, 9.0) for overload in (*sound, stale)])
    file = Path(f"{recipe}.json")
    file.write_text(file.read_text().replace('"steps": [', '"steps": [["skerry.islands:gone", 1],'))
    # This process keeps to its first step until the helper has done one.
    shares, helped, compile_step = [], threading.Event(), parallel._compile_step
    monkeypatch.setattr(parallel, "_compile_step", lambda *step: helped.wait(240) and compile_step(*step))
    parallel.compile_recipe(recipe, 2, lambda share: (shares.append(share), helped.set()))
    assert not inventory.lacking(overload.file for overload in sound) and max(shares) == 1
    assert kernels.span(BUNDLE) == 4
    assert not all(kernel.stats.cache_misses[arguments] for kernel, arguments in sound)


def test_nodes_with_the_same_cpu_compile_once_between_them(tmp_path, monkeypatch):
    """Each node is a cache folder, and its name begins with its kind of CPU."""
    compiled = []

    def here():
        return Path(os.environ["SKERRY_CACHE_DIR"]).name

    def files():
        return [Path(f"kernel-for-{here()[0]}")]

    def warm_up(cpus=1):
        if inventory.lacking(files()):
            compiled.append(here())
            inventory.write_files(dict.fromkeys(files(), b"code"))
        return 0.0

    class Actor(str):
        node = property(str.__str__)

        def call(self, method, task):
            with monkeypatch.context() as moved:
                moved.setenv("SKERRY_CACHE_DIR", str(tmp_path / self))
                return task()

    monkeypatch.setenv("SKERRY_CACHE_DIR", str(tmp_path / "a-driver"))
    monkeypatch.setattr(inventory, "machine", lambda: here()[0])
    monkeypatch.setattr(inventory, "files_in_use", files)
    warm_up()
    backend = SimpleNamespace(one_machine=False, share=lambda task: task, wait=lambda answers, _: answers)
    loader = node_kernels.NodeKernels(backend, None, warm_up)
    loader.load([Actor(name) for name in ("a1", "b1", "b2")])
    loader.load([Actor("b3")])
    assert compiled == ["a-driver", "b2"]


def test_compiling_ahead_covers_whole_and_divided_runs_and_refuses_a_wrong_name(capsys):
    assert [warm_up.family for warm_up in warm_ups_of("tsp")][:2] == ["tsp-eax", "tsp-eax-divided"]
    for words in (["--compile", "tsp", "tps"], ["problem=tps", "--compile"]):
        assert main(words) == 2 and "skerry: problem=tps is not one of" in capsys.readouterr().err


def test_compiling_ahead_refuses_a_cache_that_cannot_keep_the_kernels(tmp_path, monkeypatch, capsys):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SKERRY_CACHE_DIR", str(tmp_path / "file/cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert main(["--compile", "tsp"]) == 2 and "SKERRY_CACHE_DIR" in capsys.readouterr().err


def test_a_fleet_with_further_rules_has_a_recipe_of_its_own():
    plain, rich = [each for each in warm_ups_of("vrp") if each.family == "vrp-memetic"][:2]
    assert rich.problem.instance.has_rules and not plain.problem.instance.has_rules
    assert plain.recipe != rich.recipe


def test_an_unknown_variant_compiles_only_what_the_known_ones_share(tmp_path, monkeypatch):
    monkeypatch.setattr(recipes, "FOLDER", tmp_path)
    first, last, span = (
        Step(Overload(kernel, (numba.typeof(BUNDLE),)), 1.0)
        for kernel in (kernels.first, kernels.last, kernels.span)
    )
    recipes.write_recipe("toy-ga.a", [first, last, span])
    recipes.write_recipe("toy-ga.b", [last])
    recipes.write_recipe("toy-ga-divided.a", [first])
    assert recipes.read_recipe("toy-ga.a") == [first, last, span]
    assert recipes.read_recipe("toy-ga.c") == [last]
    assert recipes.read_recipe("toy-de.a") == []


def test_a_callee_is_found_behind_a_choice_that_is_made_while_compiling(monkeypatch):
    plain, rich = kernels.first, kernels.last
    monkeypatch.setattr(kernels, "first", _by_rules(plain, rich))
    monkeypatch.setattr(kernels, "last", None)
    assert inventory.callees(kernels.span) == {plain, rich}


def test_ctrl_c_is_not_lost_in_a_call_from_the_compiler():
    def compile_and_miss_the_code():
        ctypes.CFUNCTYPE(None)(lambda: signal.default_int_handler(signal.SIGINT, None))()
        raise RuntimeError("no compiled object yet")

    with pytest.raises(KeyboardInterrupt):
        parallel._compile_step([Step(SimpleNamespace(compile=compile_and_miss_the_code), 1.0)], 0)


def test_the_recipes_name_todays_instances_and_kernels():
    """`scripts/kernels PROBLEM` mends this. Only the slow test below sees a change of types."""
    files = list(recipes.FOLDER.glob("*.json"))
    problems = {file.name.partition("-")[0] for file in files}
    assert files and {file.stem for file in files} == {each.recipe for each in worth_recording(problems)}
    stale = [
        file.stem
        for file in files
        if len(recipes.read_recipe(file.stem)) < len(json.loads(file.read_bytes())["steps"])
    ]
    assert not stale


@pytest.mark.slow
@pytest.mark.parametrize("problem", problem_files())
def test_a_recipe_holds_the_kernels_that_its_warm_up_calls(problem):
    for warm_up in worth_recording([problem]):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            fresh.submit(warm_up.solve).result()
            called = set(fresh.submit(inventory.files_in_use).result())
        recorded = {step.overload.file for step in recipes.read_recipe(warm_up.recipe)}
        assert called and called <= recorded, warm_up.recipe


def test_a_short_search_does_not_start_ray(monkeypatch):
    monkeypatch.setattr(choice, "local_memory", lambda: 2**50)
    monkeypatch.setattr("skerry.orchestrator.cluster.fallback._SECONDS_BEFORE_RAY", 600)
    monkeypatch.setattr(Connection, "start", lambda _: pytest.fail("Ray was started"))
    runs = [skerry.solve("tsp", "uniform:20", cluster=kind) for kind in ("auto", "inprocess")]
    assert outcome_of(runs[0]) == outcome_of(runs[1])


def test_a_run_that_ends_does_not_wait_for_a_ray_that_is_starting(monkeypatch):
    never_ready = [sys.executable, "-S", "-c", "import sys; sys.stdin.read()"]
    monkeypatch.setattr(keeper, "command", lambda **_: never_ready)
    monkeypatch.setattr(connection, "_process", connection._Process())
    monkeypatch.setattr(connection, "PATIENCE_SECONDS", None)
    with closing(Connection(Embedded(1))) as starting:
        starting.start()
    assert starting.is_settled and not starting.is_open
