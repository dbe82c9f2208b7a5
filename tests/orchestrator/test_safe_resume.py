"""A resume keeps the better result, notices what has changed, and runs no stranger's code."""

import json
import shutil
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

import skerry
from skerry.islands.support.errors import InputError
from tests.orchestrator.planted import Planted
from tests.orchestrator.support import relay
from tests.support import call_main, solve

SMALL = {"output.report": False, "islands.count": 1, "islands.population": 4, "migration.interval": 1}
CODE = "open({!r}, 'w').close()\nimport skerry\ngenome = skerry.Bits(4)\ncost = sum\n"


def resume(folder, *words):
    return call_main([f"resume={folder}", "cluster=inprocess", *words])


@pytest.mark.parametrize("loss", ["removed", "damaged"])
def test_a_result_outlasts_its_checkpoints_until_it_is_beaten(tmp_path, loss):
    relay({"gain": 1}, folder=tmp_path, stop={"epochs": 5}, **SMALL)
    for file in tmp_path.glob("checkpoint/*"):
        file.unlink() if loss == "removed" else file.write_bytes(b"x")
    for epochs, objective in ((1, -5), (2, -5), (7, -7)):
        status, output = resume(tmp_path, f"stop.epochs={epochs}")
        assert status == 0 and ("is kept" in output) == (epochs < 5)
        assert skerry.load(tmp_path).objective == objective
        assert (tmp_path / "solution.csv").read_text() == f"cost\n{objective}.0\n"


def test_a_damaged_log_does_not_cost_the_result(tmp_path):
    relay({"gain": 1}, folder=tmp_path, stop={"epochs": 5}, **SMALL)
    for file in [*tmp_path.glob("checkpoint/*"), tmp_path / "history.parquet"]:
        file.write_bytes(b"x")
    assert resume(tmp_path, "stop.epochs=1")[0] == 0 and skerry.load(tmp_path).objective == -5


def test_a_damaged_result_is_written_again(tmp_path):
    relay({"gain": 1}, folder=tmp_path, stop={"epochs": 2}, **SMALL)
    (tmp_path / "result.json").write_text("{")
    assert resume(tmp_path)[0] == 0 and skerry.load(tmp_path).objective == -2
    assert (tmp_path / "result.json.damaged").read_text() == "{"


@pytest.mark.parametrize("gone", [None, "result.json", "the check"])
def test_a_solution_that_scores_differently_is_refused(tmp_path, monkeypatch, gone):
    with monkeypatch.context() as patch:
        if gone == "the check":
            patch.setattr("skerry.orchestrator.run.end.checking._FREE_SECONDS", -np.inf)
        relay({"gain": 1}, folder=tmp_path, stop={"epochs": 2}, **SMALL)
    if gone == "result.json":
        (tmp_path / gone).unlink()
    answer = Planted.answer
    monkeypatch.setattr(Planted, "answer", lambda *given: replace(answer(*given), objective=9.0))
    status, output = resume(tmp_path, "stop.epochs=3")
    assert status == 2 and "scored -2, but scores 9 now" in output


class Distance(skerry.Plugin):
    def __init__(self, target):
        self.target = np.sum(target)

    def create(self, rng):
        return float(rng.random())

    def mutate(self, genes, rng):
        return genes + float(rng.normal())

    def cost(self, genes):
        return abs(genes - self.target)


@pytest.mark.parametrize(("kind", "message"), [(int, "instance cannot change"), (np.ones, "has changed")])
def test_a_plug_in_with_another_instance_is_refused(tmp_path, kind, message):
    name = f"{__name__}:Distance"
    solve(name, kind(3), folder=tmp_path, stop={"epochs": 1}, **SMALL)
    with pytest.raises(InputError, match=message):
        solve(name, kind(8), resume=tmp_path, stop={"epochs": 2})
    assert solve(name, kind(3), resume=tmp_path, stop={"epochs": 2}).stop_reason == "epochs"


@pytest.mark.parametrize("objectives", [None, ["a", "b"]])
def test_changed_data_of_a_function_is_refused(tmp_path, objectives):
    data = tmp_path / "shift"

    def cost(genes):
        value = genes.sum() + float(data.read_text())
        return (value, -genes[0]) if objectives else value

    custom = skerry.Custom(skerry.Reals(2, 0, 1), cost, objectives=objectives)
    data.write_text("1")
    solve("custom", custom, folder=tmp_path, stop={"evaluations": 30}, algorithm="ga", **SMALL)
    data.write_text("2")
    with pytest.raises(InputError, match="but scores"):
        solve("custom", custom, resume=tmp_path, stop={"evaluations": 60})
    data.write_text("1")
    assert solve("custom", custom, resume=tmp_path, stop={"evaluations": 60}).evaluations == 60


def test_a_noisy_function_resumes(tmp_path):
    custom = skerry.Custom(skerry.Bits(8), lambda genes, rng: genes.sum() + rng.random())
    solve("custom", custom, folder=tmp_path, stop={"epochs": 1}, **SMALL)
    assert solve("custom", custom, resume=tmp_path, stop={"epochs": 2}).stop_reason == "epochs"


@pytest.mark.parametrize("form", ["file", "array"])
def test_a_rewritten_start_is_refused(tmp_path, form):
    def start(order):
        (tmp_path / "start.csv").write_text("row\n" + "\n".join(map(str, order)))
        return {"initial": tmp_path / "start.csv" if form == "file" else order}

    order = np.arange(20)
    solve("tsp", "uniform:20", folder=tmp_path, problem=start(order), stop={"epochs": 1}, **SMALL)
    with pytest.raises(InputError, match=r"problem\.initial has changed"):
        solve("tsp", resume=tmp_path, problem=start(order[::-1]))
    assert solve("tsp", resume=tmp_path, problem=start(order)).feasible


@pytest.fixture
def stored(tmp_path):
    """A run of a Python file, and the file that its code makes whenever it runs."""
    trace = tmp_path / "trace"
    (tmp_path / "mine.py").write_text(CODE.format(str(trace)))
    options = {"file": str(tmp_path / "mine.py")}
    solve("custom", folder=tmp_path / "run", problem=options, stop={"epochs": 1}, **SMALL)
    trace.unlink()
    return tmp_path / "run", trace


def rewrite(folder, keys, is_signed):
    content = json.loads((folder / "settings.json").read_text())
    content["settings"] |= keys
    if not is_signed:
        content = {key: content[key] for key in ("format_version", "settings")}
    (folder / "settings.json").write_text(json.dumps(content))


def test_anothers_code_runs_only_once_it_is_named(stored, tmp_path, monkeypatch):
    folder, trace = stored
    assert resume(folder)[0] == 0 and trace.exists()
    trace.unlink()
    monkeypatch.setattr("skerry.orchestrator.settings.trust._users_key", lambda: b"another user's")
    for words in ([], ["output.preview=true"], ["problem=custom"]):
        status, output = resume(folder, *words)
        assert status == 2 and not trace.exists()
    with pytest.raises(InputError, match="name it yourself"):
        solve("custom", resume=folder)
    assert resume(folder, "stop.epochs=2", *output.partition("name it yourself: ")[2].split())[0] == 0
    assert resume(folder)[0] == 0 and trace.exists()


@pytest.mark.parametrize("is_signed", [True, False])
@pytest.mark.parametrize(
    "keys",
    [
        {"problem.file": "theirs.py"},
        {"problem.file": "{}/theirs.py"},
        {"problem.file": None, "instance": "{}/theirs.py"},
        {"problem": "theirs:Class"},
        {"problem.name": "theirs:Class"},
        {"problem.package": "theirs"},
    ],
)
def test_code_that_came_with_a_folder_is_not_run(stored, monkeypatch, keys, is_signed):
    folder, trace = stored
    shutil.copy(folder.parent / "mine.py", folder / "theirs.py")
    monkeypatch.chdir(folder)
    rewrite(folder, {key: value and value.format(folder) for key, value in keys.items()}, is_signed)
    status, output = resume(Path.cwd(), "output.preview=true")
    assert status == 2 and "name it yourself" in output and not trace.exists()


def test_code_that_was_added_to_a_runs_settings_is_not_run(stored, tmp_path):
    solve("custom", folder=tmp_path / "plain", stop={"epochs": 1}, **SMALL)
    rewrite(tmp_path / "plain", {"problem.file": str(tmp_path / "mine.py")}, is_signed=True)
    assert resume(tmp_path / "plain")[0] == 2 and not stored[1].exists()


def test_a_releases_run_goes_on_with_its_own_users_code(stored, monkeypatch):
    folder, trace = stored
    rewrite(folder, {}, is_signed=False)
    with monkeypatch.context() as patch:
        patch.setattr("os.getuid", lambda: folder.stat().st_uid + 1)
        assert resume(folder)[0] == 2 and not trace.exists()
    assert resume(folder)[0] == 0 and trace.exists()


def test_a_user_without_a_home_runs_and_resumes_their_own_code(request, monkeypatch):
    monkeypatch.setattr("platformdirs.user_state_path", Mock(side_effect=RuntimeError("no home")))
    folder, trace = request.getfixturevalue("stored")
    assert resume(folder)[0] == 0 and trace.exists()
