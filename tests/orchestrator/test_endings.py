"""Rejected answers, closed terminals, a scheduler's notice, and what a caller is told on the way."""

import contextlib
import os
import signal
import sys
from dataclasses import replace

import numpy as np
import pytest

import skerry
from skerry.orchestrator.cli import main
from skerry.orchestrator.output.inputs import Inputs
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.sweep.launched import Records, run_launched
from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.request import JobRequest, Sweep
from skerry.orchestrator.sweep.writing import conclude_sweep
from tests.orchestrator.planted import Planted
from tests.orchestrator.support import PLANTED, before_each_epoch, relay
from tests.support import call_main, solve

GAINING = (*PLANTED, "+problem.gain=1", "output.report=false")
on_unix = pytest.mark.skipif(sys.platform == "win32", reason="Windows lacks these signals")


def reject_below(monkeypatch, limit, how="raises"):
    answer = Planted.answer

    def strict(problem, best):
        if best["cost"] < limit and how == "raises":
            raise RuntimeError("two pieces overlap")
        return replace(answer(problem, best), feasible=bool(best["cost"] >= limit))

    monkeypatch.setattr(Planted, "answer", strict)


@pytest.mark.parametrize("how", ["raises", "lists faults"])
@pytest.mark.parametrize(("seconds_for_checks", "epochs"), [(np.inf, 20), (-np.inf, 5)])
def test_a_rejected_answer_gives_way_to_the_last_that_passed(
    command, monkeypatch, how, seconds_for_checks, epochs
):
    monkeypatch.setattr("skerry.orchestrator.run.end.checking._FREE_SECONDS", seconds_for_checks)
    reject_below(monkeypatch, -3, how)
    run = command(*GAINING, f"stop.epochs={epochs}")
    assert run.status == 1 and "the final check rejected" in run.output and "Traceback" not in run.output
    assert (run.result["objective"], run.result["feasible"], run.result["stop_reason"]) == (-3, True, "error")
    assert (run.folder / "solution.csv").read_text() == "cost\n-3.0\n"
    call_main([f"resume={run.folder}", "cluster=inprocess"])
    assert (run.result["objective"], run.result["feasible"]) == (-3, True)


def test_it_is_said_when_no_answer_passes(command, monkeypatch):
    reject_below(monkeypatch, 1)
    run = command(*GAINING, "stop.epochs=2")
    assert run.status == 1 and "no earlier one passed it: RuntimeError: two pieces overlap" in run.output
    assert not (run.folder / "result.json").exists()


def test_a_callback_is_told_what_the_result_will_say():
    costs = np.random.default_rng(0).integers(1, 100, (12, 12)).astype(float)
    costs += costs.T
    costs[5, :] = costs[:, 5] = np.inf
    costs[5, 6] = costs[6, 5] = 10
    updates = []
    result = solve("tsp", costs, stop={"epochs": 2}, callback=updates.append)
    assert not any(update.feasible for update in updates) and not result.feasible
    assert (updates[-1].objective, updates[-1].solution) == (result.objective, result.solution)


def test_the_check_after_a_callbacks_stop_is_counted():
    calls = []
    counting = skerry.Custom(skerry.Bits(8), lambda genes: calls.append(genes) or genes.sum())
    result = solve("custom", counting, stop={"evaluations": 5000}, callback=lambda update: True)
    assert (result.stop_reason, result.evaluations) == ("callback", len(calls))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("divide.overlap", 2),
        ("divide.merge", "random_walk"),
        ("divide.regions", 2),
        ("output.calls", True),
        ("sweep.job_cpus", 1),
    ],
)
def test_a_key_without_a_use_gives_a_warning_and_has_no_effect(key, value):
    result = relay({"gain": 1}, stop={"epochs": 3}, **{key: value})
    (warning,) = result.facts["warnings"]
    assert key in warning and result.objective == -3


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ("bars", ["divide.overlap=2", "ga.elite=2"]),
        ("vrp", ["divide.overlap=2", "divide.merge=random_walk"]),
        ("facility", ["problem.patience=3", "ga.elite=2"]),
    ],
)
def test_a_preview_names_each_key_without_a_use(command, monkeypatch, problem, words):
    monkeypatch.setattr("skerry.orchestrator.run.preview.picture", lambda draw: b"")
    run = command(f"problem={problem}", "output.preview=true", *words)
    warnings = [line for line in run.output.splitlines() if line.endswith("is ignored")]
    assert run.status == 0 and len(warnings) == len(words)
    assert all(word.partition("=")[0] in "".join(warnings) for word in words)


def test_a_closed_pipe_ends_nothing(tmp_path, monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    before_each_epoch(monkeypatch, lambda run, count: print("a user's own print", flush=True))
    with os.fdopen(writing, "w") as pipe, contextlib.redirect_stdout(pipe), contextlib.redirect_stderr(pipe):
        status = main([*GAINING, "stop.epochs=3", "cluster=inprocess", f"hydra.run.dir={tmp_path}"])
    assert status == 0 and skerry.load(tmp_path).objective == -3


@contextlib.contextmanager
def handled(number, handler):
    before = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, before)


def signal_in_the_second_epoch(monkeypatch, number):
    def send(run, count):
        # The default action would end the tests.
        assert signal.getsignal(number) != signal.SIG_DFL
        if count == 1:
            signal.raise_signal(number)

    before_each_epoch(monkeypatch, send)


@on_unix
@pytest.mark.parametrize("name", ["SIGHUP", "SIGUSR2"])
@pytest.mark.parametrize("is_ignored", [False, True])
def test_a_signal_ends_the_run_in_good_order_unless_it_is_ignored(command, monkeypatch, name, is_ignored):
    number = getattr(signal, name)
    signal_in_the_second_epoch(monkeypatch, number)
    with handled(number, signal.SIG_IGN if is_ignored else signal.SIG_DFL):
        run = command(*GAINING, "stop.epochs=5")
    assert (run.status, run.result["objective"]) == ((0, -5) if is_ignored else (128 + number, -2))
    assert any(run.folder.glob("checkpoint/*.arrow"))


@on_unix
def test_a_program_keeps_its_own_use_of_a_signal():
    with handled(signal.SIGUSR2, print), Interruption().listening():
        assert signal.getsignal(signal.SIGUSR2) is print


@on_unix
@pytest.mark.parametrize("is_preempted", [False, True])
def test_submitits_notice_saves_the_job_and_is_passed_on(tmp_path, monkeypatch, capsys, is_preempted):
    def submitits_handler(*given):
        assert skerry.load(tmp_path / "0").objective == -2
        raise SystemExit(-1) if is_preempted else RuntimeError("Job not requeued")

    monkeypatch.setenv("SUBMITIT_EXECUTOR", "slurm")
    signal_in_the_second_epoch(monkeypatch, signal.SIGUSR2)
    if is_preempted:
        signal_in_the_second_epoch(monkeypatch, signal.SIGTERM)
    keys = {"problem.package": "tests.orchestrator.planted", "problem.gain": 1, "cluster": "inprocess"}
    sweep = Sweep(tmp_path)
    request = JobRequest(sweep, keys | {"problem": "custom"}, Outcome({}, [], "0", "failed"))
    records = Records(tmp_path, "a")
    leaving = pytest.raises(SystemExit) if is_preempted else contextlib.nullcontext()
    with handled(signal.SIGUSR2, submitits_handler), leaving:
        run_launched(request, 1, records, 0)
    (outcome,) = records.collect()
    assert (outcome.status, outcome.objective) == ("interrupted", -2)
    assert conclude_sweep(sweep, Inputs(), [outcome]) == 128 + signal.SIGUSR2
    assert "run the command again" in capsys.readouterr().err
