"""What a resumed run notices, and what the fresh call at the end tells."""

import importlib.util
import itertools
import json
import shutil
import sys
import threading

import numpy as np
import pytest

from skerry import Bits, Choice, Custom, InputError, Integers, Permutation, Reals
from skerry import load as load_result
from skerry.islands.contracts.calls import Call, Outcome
from skerry.islands.contracts.plan import Plan
from skerry.orchestrator.calls.journal import Journal, claim_journal, run_of
from skerry.problems.custom import Options, load, load_plugin
from tests.problems.custom.jobs import Digits
from tests.support import call_main, solve

BOX = Reals(2, -1, 1)
QUIET = {"output.report": False, "cluster.cpus": 1}
PLAN = Plan("ga", 0, 1, 2, 1)
SCRIPTS = {
    "helper": "def model(x): return x + EDIT\ndef cost(x): return model(x)",
    "constant": "SHIFT = [EDIT]\ndef cost(x): return x + SHIFT[0]",
    "nested": "def model(x): return EDIT\ndef cost(x): return sum(model(each) for each in x)",
    "closure": "def model(x): return EDIT\ndef make(f): return lambda x: f(x)\ncost = make(model)",
    "method": "class A:\n def f(s): return EDIT\nclass B(A):\n def __call__(s, x): return s.f()\ncost = B()",
    "table": "def model(x): return EDIT\nMODELS = {1: [model]}\ndef cost(x): return MODELS[1][0](x)",
    "wrapped": "import numpy\n@numpy.vectorize\ndef model(x): return EDIT\ndef cost(x): return model(x)",
    "partial": "import functools as f\ndef m(x): return EDIT\ndef c(x, g): g(x)\ncost = f.partial(c, g=m)",
    "module": "import edited_helper\ndef cost(x): return edited_helper.model(x)",
    "late import": "def cost(x):\n import edited_helper\n return edited_helper.model(x)",
}


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_an_edit_to_code_that_is_reached_changes_the_fingerprint(tmp_path, monkeypatch, script):
    def loaded(folder, edit, unreached):
        folder.mkdir()
        (folder / "edited_helper.py").write_text(f"def model(x): return {edit}\n")
        (folder / "fit.py").write_text(f"{unreached}\n{script.replace('EDIT', edit)}\n")
        monkeypatch.syspath_prepend(folder)
        try:
            return load(Custom(BOX, imported(folder / "fit.py", monkeypatch).cost), Options())
        finally:
            sys.modules.pop("edited_helper", None)

    first = loaded(tmp_path / "a", "1", "budget = 1")
    same = loaded(tmp_path / "b", "1", "budget = 2\ndef plot(): pass")
    edited = loaded(tmp_path / "c", "2", "budget = 1")
    assert same.as_stored(first.fingerprint()) and not edited.as_stored(first.fingerprint())


def imported(file, monkeypatch):
    spec = importlib.util.spec_from_file_location("fit", file)
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "fit", module)
    spec.loader.exec_module(module)
    return module


def released(bits):
    return bits.sum()


def test_the_fingerprint_of_the_releases_is_still_known():
    problem = load(Custom(Bits(3), released), Options())
    stored = "fab431ed6187b72c14c0bf2999a03eafe96f2a03282daf2e2bbd342f956f2c77"
    assert problem.fingerprint() != stored and problem.as_stored(stored)


class Sums(Digits):
    def __init__(self, instance):
        self.instance = instance


@pytest.mark.parametrize("make", [int, lambda n: {"a": [n]}, lambda n: np.full(3, n), lambda n: {(n, "a")}])
def test_a_plugins_data_is_part_of_its_fingerprint(make):
    first, same, other = (load_plugin(Sums, make(number), {}).fingerprint() for number in (1, 1, 2))
    assert first == same != other


def guarded_in_threads(cost):
    lock = threading.Lock()  # It cannot be pickled, so threads make the calls.
    return Custom(BOX, lambda x: lock and cost(x), on_error="skip")


@pytest.mark.parametrize(
    "make",
    [
        lambda f: Custom(BOX, f),
        guarded_in_threads,
        lambda f: Custom(BOX, lambda x: (f(x), x[0]), objectives=["a", "b"]),
    ],
)
def test_changed_data_is_refused_but_noise_is_not(tmp_path, make):
    data = {"shift": itertools.repeat(0)}
    problem = make(lambda x: x @ x + next(data["shift"]))
    solve("custom", problem, folder=tmp_path, stop={"evaluations": 20}, **QUIET)
    data["shift"] = itertools.repeat(5)
    with pytest.raises(InputError, match=r"scored .* but scores .*5(\.\d+)?.* now"):
        solve("custom", problem, resume=tmp_path, stop={"evaluations": 40})
    data["shift"] = itertools.count(1)
    assert solve("custom", problem, resume=tmp_path, stop={"evaluations": 40}).evaluations == 40


MIXED = {"x": BOX, "n": Integers(2, 0, 9), "order": Permutation(3), "pick": Choice({1: 2, 2: 1})}


@pytest.mark.parametrize(
    "make",
    [
        lambda f: Custom(BOX, f, maximise=True, violation=lambda x: 5 + x[0]),
        lambda f: Custom(MIXED, lambda x, n, order, pick: f(x) + n[0] + order[0] + 9 * pick),
        lambda f: Custom(BOX, lambda x: (f(x), x[0]), objectives=["a", "b"], maximise=[False, True]),
    ],
)
def test_a_result_without_checkpoints_is_scored_again(tmp_path, make):
    data = {"shift": 0}
    problem = make(lambda x: x @ x + data["shift"])
    first = solve("custom", problem, folder=tmp_path, algorithm="ga", stop={"evaluations": 30}, **QUIET)
    shutil.rmtree(tmp_path / "checkpoint")
    data["shift"] = 50
    with pytest.raises(InputError, match="but scores"):
        solve("custom", problem, resume=tmp_path)
    data["shift"] = 0
    assert solve("custom", problem, resume=tmp_path).objective == first.objective


@pytest.mark.parametrize("is_finished", [True, False])
def test_a_sweep_starts_a_job_anew_if_its_data_has_changed_but_not_if_it_is_missing(tmp_path, is_finished):
    data = tmp_path / "shift"
    (tmp_path / "fit.py").write_text(
        "import pathlib, skerry\ngenome = skerry.Bits(2)\n"
        f"def cost(x): return float(pathlib.Path({str(data)!r}).read_text())\n"
    )

    def sweep():
        words = [f"problem.file={tmp_path}/fit.py", f"hydra.sweep.dir={tmp_path}/sweep", "stop.evaluations=9"]
        status, output = call_main(["-m", "problem=custom", "cluster=inprocess", *words])
        return status, "already done" in output, load_result(tmp_path / "sweep/0").objective

    data.write_text("1")
    assert sweep() == (0, False, 1)
    assert sweep() == (0, True, 1)
    if not is_finished:
        file = tmp_path / "sweep/0/result.json"
        file.write_text(json.dumps(json.loads(file.read_text()) | {"stop_reason": "interrupted"}))
    data.unlink()
    assert sweep() == (2, False, 1) and list(tmp_path.glob("sweep/0/checkpoint/*.arrow"))
    if is_finished:
        data.write_text("7")
        assert sweep() == (0, False, 1) and load_result(tmp_path / "sweep/1").objective == 7


def test_an_answer_at_which_a_callback_stops_is_checked():
    problem = Custom(BOX, lambda x, rng: rng.normal())
    result = solve("custom", problem, callback=lambda update: True, stop={"epochs": 9}, **QUIET)
    assert result.stop_reason == "callback" and "not repeatable" in result.facts["warnings"][0]


@pytest.mark.parametrize("guards", [{}, {"timeout": 600}], ids=str)
def test_a_noisy_answer_is_a_fresh_call_with_a_warning_also_when_reopened(tmp_path, guards):
    problem = Custom(BOX, lambda x, rng: rng.normal(), **guards)
    result = solve("custom", problem, folder=tmp_path, stop={"evaluations": 60}, **QUIET)
    assert result.objective > min(row["best"] for row in result.history) and result.evaluations == 60
    assert "not repeatable" in result.facts["warnings"][0]
    if not guards:
        reopened = solve("custom", problem, resume=tmp_path)
        assert (reopened.objective, reopened.facts) == (result.objective, result.facts)


def test_a_skipped_check_keeps_the_searchs_value_and_says_so():
    calls = itertools.count(1)
    problem = guarded_in_threads(lambda x: 7 // (next(calls) < 10))
    result = solve("custom", problem, stop={"evaluations": 10}, **QUIET)
    assert result.objective == 7 and "could not be checked" in result.facts["warnings"][0]


def test_a_budget_without_room_for_the_check_is_kept():
    calls = []
    solve("custom", guarded_in_threads(lambda x: calls.append(x) or 0), stop={"evaluations": 1}, **QUIET)
    assert len(calls) == 1


def finds(path):
    journal = Journal(path, run_of(path))
    try:
        return journal.find("key") is not None
    finally:
        journal.close()


def test_a_journal_answers_only_its_own_run(tmp_path):
    own, other = tmp_path / "own/calls.jsonl", tmp_path / "other/calls.jsonl"
    for path in (own, other):
        claim_journal(path, "problem", PLAN, resume=False)
    journal = Journal(own, run_of(own))
    journal.add(Call("key", 0, 0, 1, None), Outcome([{"cost": 1}], 0.1))
    journal.close()
    other.write_bytes(own.read_bytes())
    claim_journal(own, "problem", PLAN, resume=True)
    assert finds(own) and not finds(other)
    claim_journal(own, "edited", PLAN, resume=True)
    assert not finds(own)


def test_a_journal_of_release_0_2_is_used_on_a_resume(tmp_path):
    path = tmp_path / "calls.jsonl"
    entry = {"key": "key", "island": 0, "number": 0, "ended": 1.0, "rows": [{"cost": 1}], "seconds": 0.1}
    path.write_text(f"\n{json.dumps(entry)}\n")
    path.with_suffix(".owner").write_text("released 0")
    claim_journal(path, "present", PLAN, resume=True, as_stored=lambda stored: stored == "released")
    assert finds(path)
