"""One job of a sweep, wherever it runs."""

import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from skerry.islands.contracts.fetching import fetching_on
from skerry.islands.contracts.problem import Batch, Problem
from skerry.islands.support.errors import InputError
from skerry.orchestrator.cluster.backend import Backend
from skerry.orchestrator.jobs.batch import is_unchanged
from skerry.orchestrator.launch import solve_loaded
from skerry.orchestrator.output.folder import has_same_start
from skerry.orchestrator.output.inputs import noting_opened_files
from skerry.orchestrator.output.result import UNFINISHED, Result, stored_result
from skerry.orchestrator.report.live.jobs import JobsWatch
from skerry.orchestrator.run.fetching import fetching_for
from skerry.orchestrator.run.resumption import change_in_result
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.display import Display, Warnings
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.settings.catalogue import load_problem, problem_package
from skerry.orchestrator.settings.resuming import essential, settled
from skerry.orchestrator.settings.run_settings import Settings
from skerry.orchestrator.sweep.folders import JobFolders
from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.request import JobRequest
from skerry.orchestrator.sweep.stored import revision_in, write_note

# Jobs that end together would print into each other's line.
_saying = threading.Lock()


class Job:
    def __init__(
        self,
        request: JobRequest,
        folders: JobFolders,
        display: Display,
        interruption: Interruption,
        watch: JobsWatch | None = None,
    ) -> None:
        self._watch = watch
        self._request = request
        self._folders = folders
        self._display = display
        self._interruption = interruption
        self._blank = request.blank()
        self._alike: list[str] = []
        self._has_folder = False

    @property
    def _folder(self) -> Path:
        return self._folders.sweep / self._blank.folder

    @property
    def _name(self) -> str:
        return f"#{self._blank.folder} {' '.join(self._blank.overrides)}"

    @property
    def likely_folder(self) -> str:
        """Until its instance has been read, a job cannot be sure that an earlier one was the same."""
        return next(iter(self._alike), self._blank.folder)

    def prepare(self) -> Settings:
        """A new job takes its folder at once, so that the numbers follow the command's order."""
        settings = settled(self._request.keys)
        self._blank = replace(self._blank, settings=settings.stored())
        self._alike = self._folders.alike(self._blank)
        if not self._alike:
            self._take_new_folder()
        return settings

    def _take(self, name: str) -> None:
        self._blank = replace(self._blank, folder=name)
        self._has_folder = True

    def _take_new_folder(self) -> None:
        if not self._has_folder:
            self._take(self._folders.new(self._blank.folder))

    def run(
        self, settings: Settings, backend: Backend, cpus: int, release_cpus: Callable[[], None] | None = None
    ) -> Outcome:
        """Goes on from what the sweep's folder holds of it, and raises nothing."""
        try:
            # The import is shared by all jobs, so it comes before the first one's clock.
            problem_package(settings)
            clock = Clock()
            likely = self._folders.sweep / self.likely_folder
            terms = fetching_for(settings, likely if self._alike else None, self._display, self._interruption)
            with noting_opened_files(likely) as opened, fetching_on(terms):
                loaded = load_problem(settings)
            context = RunContext(
                backend, clock, self._display, self._interruption, cpus, opened_files=frozenset(opened)
            )
            with context.off_a_jobs_clock():
                resume, earlier = self._find_folder(loaded, settings)
                self._write_note(loaded)
                if isinstance(loaded, Problem) and earlier and _is_finished(earlier, settings):
                    return self._told(self._outcome(earlier), earlier, was_stored=True)
                self._request.write_records(self._folder)
                context.await_backend()
            display = Warnings(self._display, f"#{self._blank.folder}")
            context = replace(context, display=display, release_cpus=release_cpus)
            if self._watch:
                self._watch.begin(self._name, self._folder)
            result = solve_loaded(loaded, settings, context, self._folder, resume)
            return self._told(self._outcome(result), result)
        except (Exception, KeyboardInterrupt) as error:
            return self.failed(error)

    def _outcome(self, result: Result) -> Outcome:
        return replace(self._blank, revision=revision_in(self._folder)).with_result(result)

    def _find_folder(self, loaded: Problem | Batch, settings: Settings) -> tuple[bool, Result | None]:
        """Whether the job has begun there before, and the result that it left."""
        for name in self._alike:
            folder = self._folders.sweep / name
            earlier = stored_result(folder)
            is_written_again = not (earlier and _is_finished(earlier, settings))
            if is_written_again and self._holds_an_input(folder):
                continue
            is_same = has_same_start(folder, settings) and _still_holds(earlier, loaded, folder)
            only_to_read = isinstance(loaded, Problem) and not is_written_again
            if is_same and self._folders.claim(name, only_to_read):
                self._take(name)
                return True, earlier
        self._take_new_folder()
        return False, None

    def _holds_an_input(self, folder: Path) -> bool:
        return any(file.is_relative_to(folder.resolve()) for file in self._request.sweep.named_files)

    def _write_note(self, loaded: Problem | Batch) -> None:
        if isinstance(loaded, Problem):
            released = self._folders.released_fingerprints(self._blank)
            former = [fingerprint for fingerprint in released if loaded.as_stored(fingerprint)]
            self._blank = replace(self._blank, former_fingerprints=former)
        write_note(self._folder, self._blank)

    def failed(self, error: BaseException) -> Outcome:
        status = "failed"
        if isinstance(error, InputError):
            status = "refused"
        if isinstance(error, KeyboardInterrupt):
            status = "interrupted"
        # A result that it has from before stays in the summary, beside this row.
        self._take_new_folder()
        return self._told(replace(self._blank, status=status, error=str(error) or type(error).__name__))

    def _told(self, outcome: Outcome, result: Result | None = None, was_stored: bool = False) -> Outcome:
        note = "already done" if was_stored else f"{outcome.seconds:.1f} s"
        said = outcome.error or f"{outcome.objective:,.10g}, {note}"
        with _saying:
            self._display.say(f"{self._name}: {outcome.status}: {said}")
        if self._watch:
            self._watch.end(self._name, result, was_stored=was_stored)
        return replace(outcome, was_stored=was_stored)


def _is_finished(result: Result, settings: Settings) -> bool:
    return result.stop_reason not in UNFINISHED and essential(result.settings) == essential(settings.stored())


def _still_holds(earlier: Result | None, loaded: Problem | Batch, folder: Path) -> bool:
    """False if the data or the code has changed since."""
    if earlier is None:
        return True
    if isinstance(loaded, Batch):
        return is_unchanged(loaded, earlier, folder)
    problem = loaded.as_stored(earlier.fingerprint)
    return problem is not None and not change_in_result(problem, earlier)
