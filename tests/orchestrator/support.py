import contextlib
import subprocess
import sys
import time

import psutil

from skerry.orchestrator.phases.epochs import Evolution
from tests.support import ROOT, solve

PLANTED = ("problem=custom", "problem.package=tests.orchestrator.planted")
# Short epochs, so that a test can act between several of those of the regions.
DIVIDED = {"divide.regions": 3, "islands.count": 2, "islands.population": 8, "migration.interval": 3}
DIVIDED |= {
    "tuning.tour_brief.generations_per_member": 4,
    "tuning.tour_rounds.handover_at": 0.7,
    "tuning.tour_rounds.sliced_rounds": 1,
}
CITIES = "uniform:900"


def relay(options=None, **settings):
    return solve("planted", problem={"package": "tests.orchestrator.planted", **(options or {})}, **settings)


def words(settings):
    return [f"{'+' * key.startswith('tuning.')}{key}={value}" for key, value in settings.items()]


def outcome_of(result):
    """All that must not depend on where or how often a run was started."""
    keys = ("phase", "epoch", "island", "evaluations", "best", "mean")
    return result.solution, [[row[key] for key in keys] for row in result.history], result.migrations


def before_each_epoch(monkeypatch, action):
    """Call `action(run, count)` on the driver, with the number of epochs begun before."""
    run_epoch, calls = Evolution._run_epoch, []

    def watched(run, *arguments):
        calls.append(None)
        action(run, len(calls) - 1)
        return run_epoch(run, *arguments)

    monkeypatch.setattr(Evolution, "_run_epoch", watched)


def start_command(folder, *arguments, cwd=ROOT, **options):
    command = [sys.executable, "-m", "skerry", *arguments, f"hydra.run.dir={folder}"]
    return psutil.Popen(
        command, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    )


def wait_until(holds, seconds=240):
    deadline = time.monotonic() + seconds
    while not holds():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def shrink_blocks(monkeypatch):
    """So that the answer to a small instance is priced and formatted in several tasks."""
    monkeypatch.setattr("skerry.orchestrator.output.atomic._ITEMS_AT_ONCE", 100)
    monkeypatch.setattr("skerry.problems.files.writing._BLOCK_ROWS", 100)
    monkeypatch.setattr("skerry.problems.tsp.checking._LEGS_AT_ONCE", 100)
