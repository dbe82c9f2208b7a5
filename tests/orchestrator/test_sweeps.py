import json
import math
import shutil
import signal
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import cloudpickle
import pyarrow.parquet as pq
import pytest
import yaml
from hydra._internal.core_plugins import basic_launcher
from omegaconf import OmegaConf

from skerry.orchestrator.checkpoints import files
from skerry.orchestrator.cli import plugins
from skerry.orchestrator.sweep import runner
from skerry.orchestrator.sweep.claims import Claims
from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.request import Sweep
from skerry.orchestrator.sweep.runner import SweepRunner
from tests.orchestrator.support import PLANTED, before_each_epoch
from tests.support import run_command

SWEEP = ("-m", *PLANTED, "stop.epochs=2,3", "+problem.gain=1,2", "seed=1,2")
THROUGH_HYDRA = "+hydra.job.env_set.COMPOSED_BY=hydra"


def table(folder):
    return pq.read_table(folder / "sweep.parquet").to_pylist()


def test_a_sweep_has_a_row_for_each_job_and_a_report(command):
    run = command(*SWEEP)
    rows = table(run.folder)
    assert run.status == 0 and len(rows) == 8
    assert all(row["objective"] == -row["stop.epochs"] * row["problem.gain"] for row in rows)
    page = (run.folder / "report.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("Over seeds", 'class="heat"', "<polyline"))


def test_failed_jobs_leave_the_others_alone(command):
    run = command("-m", *PLANTED, "+problem.fail_at=0,null", "stop.epochs=-1,2")
    assert run.status == 1
    assert [row["status"] for row in table(run.folder)] == ["refused", "failed", "refused", "solved"]
    assert "planted failure" in table(run.folder)[1]["error"]


def test_a_failed_job_keeps_one_row_while_the_folder_grows(tmp_path):
    def failures(epochs):
        run_command(tmp_path, "-m", *PLANTED, "+problem.gain=1", f"stop.epochs={epochs}")
        return [(row["stop.epochs"], row["status"], row["error"]) for row in table(tmp_path) if row["error"]]

    first = failures("2,-1")
    assert [row[:2] for row in first] == [(-1, "refused")]
    assert [failures(epochs) for epochs in ("2", "3,4", "2", "-1,2")] == [first] * 4
    assert len(table(tmp_path)) == 4


def test_a_retry_replaces_its_failure_however_it_spells_the_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sweep = tmp_path / "sweep"
    keys = ("-m", "output.report=false", "seed=1")
    assert run_command(sweep, *keys, "instance=cities.csv").status == 2
    (tmp_path / "cities.csv").write_text("x,y\n0,0\n0,1\n1,1\n1,0\n", encoding="utf-8")
    assert run_command(sweep, *keys, f"instance={tmp_path / 'cities.csv'}").status == 0
    assert [row["status"] for row in table(sweep)] == ["solved"]


def test_an_interim_table_costs_no_row_of_a_job_that_never_began(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "_SECONDS_BETWEEN_TABLES", -1)
    run_command(tmp_path, "-m", *PLANTED, "stop.epochs=-1")
    run_command(tmp_path, "-m", *PLANTED, "stop.epochs=-2,1")
    assert sorted(row["stop.epochs"] for row in table(tmp_path)) == [-2, -1, 1]


def test_a_sweep_run_again_does_only_what_is_missing(tmp_path):
    first = run_command(tmp_path, "-m", *PLANTED, "seed=1,2,3")
    (tmp_path / "1/result.json").unlink()
    written = (tmp_path / "0/result.json").stat().st_mtime_ns
    again = run_command(tmp_path, "-m", *PLANTED, "seed=1,2,4")
    assert (first.output.count("already done"), again.output.count("already done")) == (0, 1)
    assert (tmp_path / "0/result.json").stat().st_mtime_ns == written
    assert [(row["seed"], row["status"]) for row in table(tmp_path)] == [
        (1, "solved"),
        (2, "solved"),
        (3, "solved"),
        (4, "solved"),
    ]


def test_an_interrupted_job_goes_on_and_opens_its_checkpoint_once(tmp_path, monkeypatch):
    sweep, opened, open_file = ("-m", *PLANTED, "+problem.gain=1", "stop.epochs=5"), [], files.read_contents
    with monkeypatch.context() as patch:
        before_each_epoch(
            patch,
            lambda run, count: (
                count == 1 and setattr(run.actors._context.interruption, "signal", signal.SIGINT)
            ),
        )
        assert run_command(tmp_path, *sweep).status == 130
    assert [(row["status"], row["objective"]) for row in table(tmp_path)] == [("interrupted", -2)]
    monkeypatch.setattr(files, "read_contents", lambda file: opened.append(file) or open_file(file))
    before_each_epoch(monkeypatch, lambda run, count: opened.append("epoch"))
    assert run_command(tmp_path, *sweep).status == 0
    assert opened[1:] == ["epoch"] * 3 and table(tmp_path)[0]["objective"] == -5


def test_jobs_that_a_launcher_sends_away_end_in_the_table_and_report(tmp_path, monkeypatch):
    run_job = basic_launcher.run_job

    def sent_away(task_function, **arguments):
        return run_job(task_function=cloudpickle.loads(cloudpickle.dumps(task_function)), **arguments)

    monkeypatch.setattr(basic_launcher, "run_job", sent_away)
    monkeypatch.setattr(SweepRunner, "submit", lambda *arguments: pytest.fail("a job ran at home"))
    words = ("-m", *PLANTED, "+problem.gain=1", THROUGH_HYDRA)
    first = run_command(tmp_path, *words, "stop.epochs=2,-1,3")
    assert first.status == 2 and "<polyline" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert [(row["status"], row["objective"]) for row in table(tmp_path)] == [
        ("solved", -2),
        ("refused", None),
        ("solved", -3),
    ]
    progress = json.loads((tmp_path / "progress.json").read_bytes())
    assert (progress["epoch"], progress["objective"], progress["stop_reason"]) == (3, -3, "finished")
    assert progress["figures"] == {"jobs": 3, "running": 0, "failed": 1}
    again = run_command(tmp_path, *words, "stop.epochs=4,2")
    assert again.status == 0 and again.output.count("already done") == 1
    assert [(row["folder"], row["objective"]) for row in table(tmp_path)] == [
        ("0", -2),
        ("1", -4),
        ("2", -3),
        ("", None),
    ]


@pytest.mark.parametrize(
    ("launcher", "cpus"),
    [
        ({"n_jobs": -1}, 1),
        ({"n_jobs": 3}, 2),
        ({"cpus_per_task": None}, 1),
        ({"cpus_per_task": 4}, 4),
        ({}, 8),
    ],
)
def test_a_launched_job_takes_its_share_of_the_machine(monkeypatch, launcher, cpus):
    monkeypatch.setattr(plugins, "local_cpus", lambda: 8)
    assert plugins.launched_cpus(OmegaConf.create({"launcher": launcher})) == cpus


def test_a_sweeper_gets_a_number_that_it_can_use():
    def given(sweeper, **fields):
        outcome = Future()
        outcome.set_result(Outcome({}, [], "0", **fields))
        return plugins.for_sweeper(outcome, OmegaConf.create({"sweeper": {"_target_": sweeper}}))

    assert -1 * given("a.NevergradSweeper", status="solved", objective=4.0) == -4
    assert -1 * given("a.NevergradSweeper", status="infeasible", objective=4.0, maximise=True) == math.inf
    assert -1 * given("a.NevergradSweeper", status="failed") == math.inf
    assert type(given("an.UnknownSweeper", status="solved", objective=4.0)) is float


def test_optuna_finds_the_best_setting(command):
    search = (
        "hydra/sweeper=optuna",
        "hydra/sweeper/sampler=grid",
        "hydra.sweeper.n_trials=3",
        "hydra.sweeper.n_jobs=2",
    )
    run = command("-m", *PLANTED, *search, "+problem.gain=1", "stop.epochs=choice(2,5,3)")
    best = yaml.safe_load((run.folder / "optimization_results.yaml").read_text())
    assert (run.status, best["best_value"], best["best_params"]) == (0, -5, {"stop.epochs": 5})


def results(folder):
    return {file: file.read_bytes() for file in folder.glob("*/result.json")}


@pytest.mark.parametrize("how", [[], [THROUGH_HYDRA]])
def test_a_folder_only_gains_results(tmp_path, how):
    words = ("-m", *PLANTED, "+problem.gain=1", *how)
    run_command(tmp_path, *words, "stop.epochs=2,3", "seed=1")
    before = results(tmp_path)
    grown = run_command(tmp_path, *words, "seed=2,1", "stop.epochs=3,2", "cluster.cpus=1")
    assert grown.output.count("already done") == 2
    assert run_command(tmp_path, *words, "stop.epochs=2", "seed=7").status == 0
    assert before.items() < results(tmp_path).items()
    jobs = [(2, 1), (3, 1), (3, 2), (2, 2), (2, 7)]
    assert [(row["stop.epochs"], row["seed"]) for row in table(tmp_path)] == jobs
    for number, job in enumerate(jobs):
        recorded = OmegaConf.load(tmp_path / str(number) / ".hydra/config.yaml")
        assert (recorded.stop.epochs, recorded.seed) == job
    assert json.loads((tmp_path / "progress.json").read_text())["epoch"] == 1


def test_jobs_are_composed_as_hydra_composes_them(tmp_path):
    words = ("-m", *PLANTED, "cluster=inprocess", "instance='1e3',null", "islands.topology=none,[[0,1]]")
    run_command(tmp_path / "own", *words, "stop.epochs=1")
    run_command(tmp_path / "hydra", *words, "stop.epochs=1", THROUGH_HYDRA)
    own, hydras = (sorted(tmp_path.glob(f"{name}/*/.hydra/[co]*.yaml")) for name in ("own", "hydra"))
    assert len(own) == 8 and list(map(OmegaConf.load, own)) == list(map(OmegaConf.load, hydras))
    assert OmegaConf.load(own[0]).instance == "1e3"


def test_an_interpolation_follows_each_jobs_own_values(command):
    run = command("-m", *PLANTED, "+problem.gain=1", "seed=2,3", "stop.epochs=${seed}")
    assert [row["objective"] for row in table(run.folder)] == [-2, -3]


def test_a_swept_number_of_cpus_tells_jobs_apart(tmp_path):
    words = ("-m", *PLANTED, "stop.epochs=1")
    run_command(tmp_path, *words, "cluster.cpus=1,2")
    assert "already done" not in run_command(tmp_path, *words, "cluster.cpus=3").output
    assert pq.read_table(tmp_path / "comparison.parquet")["cluster.cpus"].to_pylist() == [1, 2, 3]


def test_a_named_folder_is_not_given_to_another_job(tmp_path):
    words = ("-m", *PLANTED, "+problem.gain=1", "seed=1", "hydra.sweep.subdir=seeds/${seed}")
    for epochs in (2, 3, 2):
        run_command(tmp_path, *words, f"stop.epochs={epochs}")
    found = sorted((row["folder"], row["objective"]) for row in table(tmp_path))
    assert found == [(str(Path("seeds/1")), -2), (str(Path("seeds/1-2")), -3)]


@pytest.mark.parametrize("release", ["format1", "format2"])
def test_a_releases_job_is_found_among_new_ones(tmp_path, release):
    job = shutil.copytree(Path(__file__).parent / "stored" / release / "centres", tmp_path / "0")
    stored = json.loads((job / "settings.json").read_text())["settings"]
    seed = stored.pop("seed", 0)
    words = [f"{key}={value}" for key, value in stored.items() if not key.startswith("cluster.")]
    assert run_command(tmp_path, "-m", *words, f"seed={seed + 1},{seed}").status == 0
    assert [(row["folder"], row["seed"]) for row in table(tmp_path)] == [("0", seed), ("1", seed + 1)]
    assert pq.read_table(tmp_path / "comparison.parquet")["runs"].to_pylist() == [2]


def test_a_job_spares_a_later_jobs_input(tmp_path):
    run_command(tmp_path, "-m", *PLANTED, "+problem.gain=1", "stop.epochs=2")
    result = tmp_path / "0/result.json"
    result.write_text(json.dumps(json.loads(result.read_text()) | {"stop_reason": "interrupted"}))
    solution = tmp_path / "0/solution.csv"
    before = solution.stat().st_mtime_ns
    run = run_command(
        tmp_path, "-m", *PLANTED, "+problem.gain=1", "stop.epochs=2", f"instance=null,x,{solution}"
    )
    assert run.status == 0 and solution.stat().st_mtime_ns == before


def test_a_run_and_a_sweep_share_a_folder_and_lose_nothing(tmp_path):
    def files(*words):
        assert run_command(tmp_path, *PLANTED, "stop.epochs=1", *words).status == 0
        return {file.name: file.read_bytes() for file in tmp_path.glob("[!.]*.*") if file.stem != "progress"}

    sweep = files("-m", "seed=1,2")
    assert sweep.items() < files("output.report=false").items()
    run = files()
    assert run.pop("sweep-report.html") == sweep.pop("report.html") and sweep.items() < run.items()
    grown = files("-m", "seed=3")
    assert grown["run-report.html"] == run["report.html"] and grown["result.json"] == run["result.json"]
    assert b"A sweep of 3 jobs" in grown["report.html"] and "sweep-report.html" not in grown


def test_a_users_files_with_the_names_of_summaries_do_not_stop_a_sweep(tmp_path):
    names = ("comparison.parquet", "comparison.csv", "figures")
    for name in names:
        (tmp_path / name).write_text("mine")
    assert run_command(tmp_path, "-m", *PLANTED, "stop.epochs=1").status == 0
    assert {(tmp_path / name).read_text() for name in names} == {"mine"}
    assert len(pq.read_table(tmp_path / "comparison.skerry-1.parquet")) == 1


def test_a_command_leaves_anothers_folders_alone_but_shares_its_results(tmp_path):
    words = ("-m", *PLANTED, "stop.epochs=1")
    run_command(tmp_path, *words, "seed=1")
    other = Claims(Sweep(tmp_path))
    with other.held():
        assert other.take("0") and other.take("1")
        run = run_command(tmp_path, *words, "seed=1,2")
    assert run.status == 0 and run.output.count("already done") == 1
    # Without `held`, it is as if that command had been killed.
    assert other.take("1")
    run_command(tmp_path, *words, "seed=3")
    assert [(row["folder"], row["seed"]) for row in table(tmp_path)] == [("0", 1), ("1", 3), ("2", 2)]


@pytest.mark.slow
def test_commands_sweep_in_one_folder_at_once(tmp_path):
    def sweep(first):
        seeds = f"seed=range({first},{first + 10})"
        return run_command(tmp_path, "-m", *PLANTED, "stop.epochs=1", seeds, process=True)

    with ThreadPoolExecutor() as pool:
        assert [run.status for run in pool.map(sweep, (0, 10))] == [0, 0]
    assert sorted(row["seed"] for row in table(tmp_path)) == list(range(20))
    assert not list(tmp_path.rglob("*.skerry-1.*"))
