import contextlib
import errno
import io
import json
import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest

import skerry
from skerry.islands.support.errors import InputError, RunError
from skerry.orchestrator.output.lock import occupied
from tests.orchestrator.stored_code import PROBLEMS
from tests.orchestrator.support import (
    CITIES,
    DIVIDED,
    before_each_epoch,
    outcome_of,
    relay,
    start_command,
    wait_until,
    words,
)
from tests.support import call_main, solve

QUIET = {"output.report": False, "checkpoint.seconds": 0}


@pytest.fixture(scope="module")
def unbroken():
    return solve("tsp", CITIES, **DIVIDED)


def interrupt_at(epoch, folder, instance=CITIES):
    with pytest.MonkeyPatch.context() as patch:
        before_each_epoch(patch, lambda run, count: count == epoch and signal.raise_signal(signal.SIGINT))
        result = solve("tsp", instance, folder=folder, **DIVIDED, **QUIET)
    assert result.stop_reason == "interrupted"


def resume(folder, *arguments):
    return call_main([f"resume={folder}", "cluster=inprocess", *arguments])


@pytest.mark.parametrize("moment", ["first epoch", "last of the regions", "first of the global GA"])
def test_a_resumed_run_ends_as_an_unbroken_one(tmp_path, unbroken, moment):
    merged = next(row["epoch"] for row in unbroken.history if row["phase"] == "global")
    interrupt_at({"first epoch": 0, "last of the regions": merged - 1}.get(moment, merged), tmp_path)
    assert resume(tmp_path, "cluster.cpus=1")[0] == 0
    assert outcome_of(skerry.load(tmp_path)) == outcome_of(unbroken)


@pytest.mark.parametrize(("ending", "status"), [(signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_an_ended_command_goes_on(tmp_path, ending, status):
    settings = {**DIVIDED, "migration.interval": 1}
    process = start_command(tmp_path, f"instance={CITIES}", "cluster=inprocess", *words(settings | QUIET))
    wait_until(lambda: any(tmp_path.glob("checkpoint/*.arrow")))
    process.send_signal(ending)
    process.communicate()
    assert process.returncode == status
    assert (tmp_path / "solution.tour").exists() == (ending == signal.SIGTERM)
    assert resume(tmp_path, "checkpoint.seconds=null")[0] == 0
    assert outcome_of(skerry.load(tmp_path)) == outcome_of(solve("tsp", CITIES, **settings))


@pytest.mark.parametrize("damage", ["cut short", "a byte changed", "both gone"])
def test_a_damaged_checkpoint_falls_back(tmp_path, unbroken, damage):
    interrupt_at(2, tmp_path)
    older, newer = sorted(tmp_path.glob("checkpoint/*.arrow"))
    data = bytearray(newer.read_bytes())
    data[len(data) // 4] ^= 1
    newer.write_bytes(data if damage == "a byte changed" else data[:-100])
    if damage == "both gone":
        older.write_bytes(b"")
    status, output = resume(tmp_path)
    assert status == 0 and "is damaged" in output
    assert outcome_of(skerry.load(tmp_path)) == outcome_of(unbroken)


@pytest.mark.parametrize("name", ["checkpoint/*.arrow", "result.json"])
def test_a_file_that_may_not_be_read_is_left_alone(tmp_path, monkeypatch, name):
    def refusing(opener):
        def opened(file, *arguments, **keywords):
            if Path(file).match(name):
                raise PermissionError(errno.EACCES, "Permission denied")
            return opener(file, *arguments, **keywords)

        return opened

    relay(folder=tmp_path, **QUIET)
    before = sorted(tmp_path.rglob("*"))
    monkeypatch.setattr(pa, "OSFile", refusing(pa.OSFile))
    monkeypatch.setattr(Path, "open", refusing(Path.open))
    with pytest.raises(InputError, match=r"cannot be read .*Permission denied"):
        relay(resume=tmp_path, **QUIET)
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize("has_checkpoint", [True, False])
def test_a_release_may_have_read_a_refused_instance_differently(tmp_path, has_checkpoint):
    folder = shutil.copytree(Path(__file__).parent / "stored/format2/tsp-islands", tmp_path / "run")
    if not has_checkpoint:
        shutil.rmtree(folder / "checkpoint")
    status, output = resume(folder, "instance=uniform:9")
    assert status == 2 and "read the file differently" in output


def test_a_changed_instance_is_refused_and_a_moved_one_is_not(tmp_path):
    file, moved, folder = tmp_path / "a.csv", tmp_path / "b.csv", tmp_path / "run"
    np.savetxt(file, np.random.default_rng(0).random((200, 2)), delimiter=",")
    interrupt_at(0, folder, file)
    shutil.copy(file, moved)
    file.write_text(file.read_text() + "5,5\n")
    before = (folder / "result.json").read_bytes()
    status, output = resume(folder)
    assert status == 2 and "instance has changed" in output and "earlier release" not in output
    assert (folder / "result.json").read_bytes() == before
    assert resume(folder, f"instance={moved}")[0] == 0


def test_a_run_of_the_first_releases_example_goes_on_with_that_example(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("skerry.problems.tsp._EXAMPLE", "uniform:5000")
        solve("tsp", folder=tmp_path, stop={"epochs": 2}, islands={"population": 2}, **QUIET)
    assert solve("tsp", resume=tmp_path, stop={"epochs": 3}).facts["cities"] == 5000


def test_a_larger_budget_extends_a_finished_run(tmp_path):
    relay({"gain": 1}, folder=tmp_path, stop={"epochs": 3}, **QUIET)
    assert resume(tmp_path)[0] == 0
    assert skerry.load(tmp_path).objective == -3
    assert resume(tmp_path, "stop.epochs=7")[0] == 0
    assert outcome_of(skerry.load(tmp_path)) == outcome_of(relay({"gain": 1}, stop={"epochs": 7}))


def test_a_converged_tour_search_uses_more_time(tmp_path):
    first = solve("tsp", CITIES, folder=tmp_path, islands={"population": 2}, **QUIET)
    again = solve("tsp", CITIES, resume=tmp_path, stop={"epochs": 200})
    assert len(again.history) > len(first.history) + 1 and again.objective <= first.objective
    assert again.seconds > first.seconds


def test_only_the_budget_and_the_machines_may_change(tmp_path):
    relay(folder=tmp_path, **QUIET)
    status, output = resume(tmp_path, "seed=4")
    assert status == 2 and "seed cannot change" in output
    assert resume(tmp_path / "nowhere")[0] == 2 and not (tmp_path / "nowhere").exists()


def test_data_from_python_must_be_given_again(tmp_path):
    points = np.random.default_rng(0).random((30, 2))
    first = solve("tsp", points, folder=tmp_path, **QUIET)
    assert "from Python" in resume(tmp_path)[1]
    assert solve("tsp", points, resume=tmp_path).solution == first.solution


def test_a_full_disk_spoils_nothing(tmp_path, unbroken, monkeypatch):
    interrupt_at(1, tmp_path)

    def contents():
        files = tmp_path.rglob("*.*")
        return {file: file.read_bytes() for file in files if file.stem not in ("settings", "progress")}

    before = contents()

    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        before_each_epoch(patch, lambda run, count: patch.setattr(os, "fsync", full))
        with pytest.raises(RunError, match="No space left"):
            solve("tsp", resume=tmp_path)
    assert contents() == before
    assert outcome_of(solve("tsp", resume=tmp_path)) == outcome_of(unbroken)


def test_two_runs_cannot_share_a_folder(tmp_path):
    with occupied(tmp_path), pytest.raises(InputError, match="another run"):
        relay(folder=tmp_path)


def test_a_newer_format_is_refused(tmp_path):
    relay(folder=tmp_path, **QUIET)
    file = tmp_path / "result.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"format_version": 99}))
    with pytest.raises(InputError, match="newer skerry"):
        skerry.load(tmp_path)


def resume_stored(folder, name):
    """A user's code has to be given again, since these runs are someone else's."""
    problem = skerry.load(folder).settings["problem"]
    if name not in PROBLEMS:
        words = [f"problem={problem}"] if ":" in problem else []
        return resume(folder, *words)
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        solve(problem, PROBLEMS[name], resume=folder, progress=True)
    return 0, printed.getvalue()


@pytest.mark.parametrize(
    "stored",
    sorted((Path(__file__).parent / "stored").glob("*/*")),
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_stored_runs_open_whole_and_go_on(tmp_path, monkeypatch, stored):
    """Each folder was written by a release, by store_runs.py. Never write one again."""
    folder = shutil.copytree(stored, tmp_path / "run")
    before = skerry.load(folder)
    assert before.to_json() == json.loads((stored / "result.json").read_text(encoding="utf-8"))
    epochs = {row["epoch"] for row in before.history}
    assert epochs and epochs == set(range(len(epochs)))
    begun = []
    before_each_epoch(monkeypatch, lambda run, count: begun.append(run.position.epoch))
    status, output = resume_stored(folder, stored.name)
    after = skerry.load(folder)
    assert begun[:1] == [len(epochs)], output
    assert status in (0, 3) and "damaged" not in output and "no checkpoint" not in output
    assert after.history[: len(before.history)] == before.history and len(after.history) > len(before.history)
    to_match = before.objective
    if stored.name == "centres-global":
        # Its answer came from a round that was cut short. The annealing goes on, and may lose that gain.
        to_match = before.phases[-1]["objective"]
    # An interrupted noisy run shows its luckiest draw, and a finished one a mean.
    if "standard_error" not in after.facts:
        # From Python 3.12, sums round their last digit differently.
        assert (after.objective - to_match) * (-1 if after.maximise else 1) <= 1e-9


def test_a_stored_journal_keeps_its_calls(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "stored/format3/custom-journal", tmp_path / "run")
    before = skerry.load(folder).tables["calls"].to_pylist()
    (folder / "calls.parquet").unlink()
    after = solve("custom", PROBLEMS["custom-journal"], resume=folder).tables["calls"].to_pylist()
    assert before and all(call in after for call in before)
    assert len(after) > len(before)
