"""Runs a sweep's jobs side by side on one back end, as they are handed over."""

import functools
import sys
import time
from concurrent.futures import Future
from contextlib import ExitStack, closing

from skerry.islands.support.errors import InputError
from skerry.orchestrator.cluster.backend import Backend
from skerry.orchestrator.cluster.choice import choose_backend
from skerry.orchestrator.jobs.scheduler import Jobs
from skerry.orchestrator.output.inputs import Inputs
from skerry.orchestrator.output.shared_folder import TABLE
from skerry.orchestrator.report.live.jobs import JobsWatch
from skerry.orchestrator.runtime import compilation
from skerry.orchestrator.runtime.display import Lines
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.settings.run_settings import Settings
from skerry.orchestrator.sweep.claims import Claims
from skerry.orchestrator.sweep.folders import JobFolders
from skerry.orchestrator.sweep.job import Job
from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.request import JobRequest, Sweep
from skerry.orchestrator.sweep.writing import conclude_sweep, sweep_folder, write_table

_SECONDS_BETWEEN_TABLES = 10.0


class SweepRunner:
    def __init__(self, sweep: Sweep, interruption: Interruption) -> None:
        self._sweep = sweep
        self._folder = sweep_folder(sweep)
        self._had_table = (sweep.folder / TABLE).exists()
        self._job_folders = JobFolders(sweep)
        self._interruption = interruption
        self._display = Lines()
        self._jobs = Jobs()
        self._stack = ExitStack()
        self._backends: dict[bool, Backend] = {}
        self._outcomes: list[Future[Outcome]] = []
        self._written_at = time.monotonic()
        self._watch = JobsWatch(sweep.folder, "Sweep", self._display.warn)
        if sweep.jobs:
            self._watch.expect(sweep.jobs)
        self._stack.enter_context(compilation.announced(self._display.say_once))
        interruption.defer()

    def submit(self, request: JobRequest) -> "Future[Outcome]":
        if self._interruption.signal:
            raise KeyboardInterrupt
        job = Job(request, self._job_folders, self._display, self._interruption, self._watch)
        future: Future[Outcome] = Future()
        try:
            settings = job.prepare()
        except InputError as error:
            future.set_result(job.failed(error))
        else:
            self._folder.inputs |= Inputs.of(settings)
            backend = self._backend(settings)
            most = settings.cluster.cpus
            backend.ask_for(most)
            expected = backend.expected_cpus()
            expected = min(expected, most or expected)
            # An untimed job finds the same on any number of CPUs, and one each wastes the least.
            is_timed = bool(settings.stop.seconds)
            cpus = min(expected, settings.sweep.job_cpus or (expected if is_timed else 1))
            run = functools.partial(job.run, settings, backend, cpus, self._jobs.release_cpus)
            future = self._jobs.submit(run, cpus, lambda: min(backend.cpus(), most or sys.maxsize), is_timed)
        self._outcomes.append(future)
        self._write_table_if_due()
        return future

    def _write_table_if_due(self) -> None:
        """Another command's table stays until the end, since this one would lack its rows."""
        is_due = time.monotonic() > self._written_at + _SECONDS_BETWEEN_TABLES
        if is_due and not self._had_table:
            done = [outcome.result() for outcome in self._outcomes if outcome.done()]
            with Claims(self._sweep).turn():
                if done and not self._folder.detours([TABLE]):
                    write_table(self._folder, done)
            self._written_at = time.monotonic()

    def _backend(self, settings: Settings) -> Backend:
        """Ray starts once, so no job's time limit is too short for it."""
        in_process = settings.cluster.kind == "inprocess"
        if in_process not in self._backends:
            backend = choose_backend(settings.cluster, None, self._display.say_once, is_shared=True)
            self._backends[in_process] = self._stack.enter_context(closing(backend))
            self._display.say(f"Sweeping on cluster={backend.name}")
        return self._backends[in_process]

    def finish(self) -> int:
        """Wait for the jobs, and sum them up. Returns the exit status."""
        ending = "error"
        try:
            with self._stack:
                outcomes = [outcome.result() for outcome in self._outcomes]
            status = conclude_sweep(self._sweep, self._folder.inputs, outcomes)
            ending = "interrupted" if self._interruption.signal else "finished"
            return status
        finally:
            self._watch.finish(ending)
