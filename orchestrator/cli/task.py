"""What Hydra calls for each job: a run of its own, or one job of a sweep.

A lone run does not wait for the imports of sweeps and their statistics.
"""

import itertools
from concurrent.futures import Future
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsFloat

from omegaconf import DictConfig

from skerry.islands.support.errors import require
from skerry.orchestrator.cli.composed import Composed
from skerry.orchestrator.cli.plugins import for_sweeper, launched_cpus
from skerry.orchestrator.launch import launch
from skerry.orchestrator.output.folder import settings_to_resume
from skerry.orchestrator.output.result import Result
from skerry.orchestrator.report.charts import number
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.runtime.display import for_people
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.settings.resuming import settled
from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.request import Sweep

if TYPE_CHECKING:
    from skerry.orchestrator.sweep.launch_watch import LaunchWatch
    from skerry.orchestrator.sweep.runner import SweepRunner

_LONGEST_FACT = 200


class Task:
    def __init__(self, launched: float, interruption: Interruption, sweep: Sweep | None) -> None:
        self._launched = launched
        self._interruption = interruption
        self._sweep = sweep
        self._runner: SweepRunner | None = None
        self._status = 0

    def __call__(self, config: DictConfig, hydra: Any) -> SupportsFloat | None:
        """Returns the objective, for sweepers that optimise it."""
        job = Composed.of(config, hydra)
        if self._sweep:
            return for_sweeper(self.submit(job), hydra)
        if job.compared is not None:
            _compare(job, job.compared)
            return None
        if job.resume:
            folder = job.resume
            settings = settings_to_resume(folder, job.changes())
        else:
            folder = job.folder
            settings = settled(job.keys)
        display = for_people()
        if settings.sweep.best_known:
            display.warn("sweep.best_known applies only to sweeps and to compare. The setting is ignored")
        result = launch(
            settings, folder, bool(job.resume), Clock(self._launched), display, self._interruption
        )
        print(_summary(result, folder))
        self._status = _status(result)
        return result.objective

    def submit(self, job: Composed) -> "Future[Outcome]":
        from skerry.orchestrator.sweep.runner import SweepRunner

        assert self._sweep
        request = job.as_job_of(self._sweep)
        self._runner = self._runner or SweepRunner(self._sweep, self._interruption)
        return self._runner.submit(request)

    def finish(self) -> int:
        if not self._runner:
            return self._status
        return self._runner.finish()


def _compare(job: Composed, sources: list[Path]) -> None:
    from skerry.orchestrator.sweep.compare import compare_folders
    from skerry.orchestrator.sweep.writing import print_study

    changes = job.changes()
    others = [key for key in changes if key != "sweep.best_known" and not key.startswith("cluster.")]
    require(job.resume is None, "compare solves nothing, so leave out resume")
    require(not others, f"compare solves nothing, so leave out {' and '.join(others)}")
    named = settled(job.keys).sweep.best_known
    best_known = None if named is None else job.from_origin(str(named))
    print_study(compare_folders(sources, job.folder, best_known, for_people().warn), job.folder)


def launched_job(config: DictConfig, hydra: Any, sweep: Sweep) -> float:
    """In a process of a launcher plug-in."""
    from skerry.orchestrator.sweep.launched import Records, run_launched

    request = Composed.of(config, hydra).as_job_of(sweep)
    records = Records(sweep.folder, sweep.launch)
    return run_launched(request, launched_cpus(hydra), records, int(hydra.job.num)).value


def finish_launched(sweep: Sweep, watch: "LaunchWatch", interruption: Interruption) -> int:
    from skerry.orchestrator.sweep.launched import Records
    from skerry.orchestrator.sweep.writing import conclude_sweep, sweep_folder

    ending = "error"
    try:
        watch.catch_up(is_over=True)
        outcomes = Records(sweep.folder, sweep.launch).collect()
        status = conclude_sweep(sweep, sweep_folder(sweep).inputs, outcomes)
        is_cut_short = interruption.signal or any(outcome.notice for outcome in outcomes)
        ending = "interrupted" if is_cut_short else "finished"
        return status
    finally:
        watch.finish(ending)


def _status(result: Result) -> int:
    if result.stop_reason == "batch" and (result.facts["failed"] or result.facts["refused"]):
        if result.facts["failed"]:
            return 1
        return 2
    if result.feasible or result.stop_reason == "preview":
        return 0
    return 3


def _summary(result: Result, folder: Path) -> str:
    if result.stop_reason == "preview":
        return f"Nothing was solved. What was read is drawn in {folder}"
    verdict = ""
    if not result.feasible:
        verdict = ", NOT FEASIBLE,"
    head = f"Objective {result.objective:.12g}{verdict} after {result.seconds:.1f} s ({result.stop_reason})"
    facts = (
        f"  {name}: {number(value)[:_LONGEST_FACT]}"
        for name, value in result.facts.items()
        if name not in ("warnings", "violations")  # The `faults` say those in words.
    )
    warnings = (f"Warning: {warning}" for warning in result.facts.get("warnings", ()))
    return "\n".join(itertools.chain([head], facts, warnings, [f"Written to {folder}"]))
