"""One problem from its plan to its run folder."""

import contextlib
import math
import tempfile
from dataclasses import asdict
from pathlib import Path

from skerry.islands.errors import require, require_choice
from skerry.islands.island import Arrays, Score
from skerry.islands.plan import Plan, Request
from skerry.islands.problem import Problem, Search, StagedSearch
from skerry.islands.topology import check_topology
from skerry.orchestrator import compilation
from skerry.orchestrator.backends.choice import local_cpus
from skerry.orchestrator.checkpoints import Checkpoints, Saved
from skerry.orchestrator.course import Course
from skerry.orchestrator.evolution import Evolution
from skerry.orchestrator.output import folder as run_folder
from skerry.orchestrator.output.atomic import write_bytes
from skerry.orchestrator.output.picture import picture
from skerry.orchestrator.progress import Progress
from skerry.orchestrator.rehearsal import Rehearsal
from skerry.orchestrator.report.run_page import run_page
from skerry.orchestrator.result import Result
from skerry.orchestrator.settings import Settings
from skerry.orchestrator.surroundings import Surroundings

_SHORTEST_SEARCH = 0.01
# Drawing would take longer than a shorter job of a sweep does.
_SHORTEST_REPORTED_JOB = 10.0


class Run:
    def __init__(
        self, problem: Problem, settings: Settings, around: Surroundings, folder: Path | None
    ) -> None:
        self._problem, self._settings, self._around, self._folder = problem, settings, around, folder
        self._fingerprint = problem.fingerprint()
        self._algorithm = settings.algorithm or problem.algorithms[0]
        require_choice("algorithm", self._algorithm, problem.algorithms)

    def solve(self, resume: bool = False) -> Result:
        """A failure is raised after the best solution so far has been written."""
        display = self._around.display
        with contextlib.ExitStack() as stack:
            stack.enter_context(compilation.announced(display.say_once))
            checkpoints = self._checkpoints(stack)
            saved = self._resumed(checkpoints) if resume and checkpoints else None
            plan = saved.plan if saved else self._plan(self._settings.cluster.cpus or local_cpus())
            finished = saved and saved.progress.position.stopped_under == asdict(self._settings.stop)
            if saved and finished:
                position = saved.progress.position
                return self._conclude(
                    plan, saved.progress, saved.progress.best, str(position.stop_reason), position.seconds
                )
            evolution, plan = self._prepare(plan, checkpoints, saved)
            try:
                reason = evolution.run()
            except Exception:
                # The cause matters more than a second failure while saving.
                with contextlib.suppress(Exception):
                    if evolution.best is not None:
                        self._conclude(plan, evolution.progress, evolution.best, "error")
                raise
            finally:
                display.close()
            return self._conclude(plan, evolution.progress, evolution.best, reason)

    def _checkpoints(self, stack: contextlib.ExitStack) -> Checkpoints | None:
        if self._folder:
            stack.enter_context(run_folder.occupied(self._folder))
            return Checkpoints(self._folder / "checkpoint")
        # Only processes can be lost, so threads without a folder need none.
        if not self._around.backend.has_processes:
            return None
        return Checkpoints(
            Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="skerry-checkpoint-")))
        )

    def _resumed(self, checkpoints: Checkpoints) -> Saved | None:
        saved = checkpoints.latest(self._around.display.say)
        if saved is None:
            self._around.display.say("There is no checkpoint yet; starting from the beginning.")
            return None
        require(
            saved.fingerprint == self._fingerprint,
            f"the instance has changed since the run in {self._folder} began: restore it, or start a new run",
        )
        self._around.clock.add(saved.progress.position.seconds)
        return saved

    def _request(self, cpus: int) -> Request:
        settings, around, limit = self._settings, self._around, self._settings.stop.seconds
        left = limit and max(
            _SHORTEST_SEARCH, limit - around.clock.seconds() - around.backend.seconds_to_start()
        )
        return Request(
            algorithm=self._algorithm,
            seed=settings.seed,
            seconds=left,
            cpus=cpus if limit or settings.islands.free_running else None,
            islands=settings.islands.count or _islands_in(settings.islands.topology),
            population=settings.islands.population,
            interval=settings.migration.interval,
            regions=settings.divide.regions,
            overlap=settings.divide.overlap,
            merge=settings.divide.merge,
            ga=settings.ga,
        )

    def _plan(self, cpus: int) -> Plan:
        plan = self._problem.plan(self._request(cpus))
        check_topology(self._settings.islands.topology, plan.islands)
        return plan

    def _prepare(
        self, plan: Plan, checkpoints: Checkpoints | None, saved: Saved | None
    ) -> tuple[Evolution, Plan]:
        """The settings have passed a first plan, so Ray may start; it does so while the rest is done."""
        problem, around = self._problem, self._around
        around.backend.start()
        cpus = around.allowed_cpus()
        if rehearsal := Rehearsal.of(problem, self._request(cpus)):
            with around.off_a_jobs_clock():
                rehearsal.run()
        plan = plan if saved else self._plan(cpus)
        search = problem.search(plan)
        course = Course(self._settings, plan, isinstance(search, StagedSearch), problem.maximise)
        regions = f"{plan.regions} regions with " * (plan.regions > 1)
        around.display.say(
            f"{self._settings.problem} by {plan.algorithm}: {regions}{plan.islands} island(s) "
            f"of {plan.population}, on {cpus} CPU(s), cluster={around.backend.name}"
        )
        start = saved or self._beginning(course, search)
        around.interruption.defer()
        if self._folder and checkpoints:
            if not saved:
                checkpoints.clear()
                run_folder.forget_results(self._folder)
            run_folder.write_settings(self._folder, self._settings.stored())
        evolution = Evolution(course, search, rehearsal, around, checkpoints, self._fingerprint, start)
        evolution.reopen()
        return evolution, plan

    def _beginning(self, course: Course, search: Search) -> Progress:
        progress = Progress(course.start(), search.first_solution())
        if progress.best is not None:
            answer = self._problem.answer(progress.best)
            violation = 0.0 if answer.feasible else math.inf
            progress.position.score = Score(violation, course.signed(answer.objective), math.inf)
        return progress

    def _conclude(
        self, plan: Plan, progress: Progress, best: Arrays | None, reason: str, seconds: float | None = None
    ) -> Result:
        if best is None:
            raise KeyboardInterrupt
        problem, settings, around = self._problem, self._settings, self._around
        answer = problem.answer(best)
        result = Result(
            problem=settings.problem,
            objective=answer.objective,
            feasible=bool(answer.feasible),
            maximise=problem.maximise,
            seconds=seconds or around.clock.seconds(),
            seed=settings.seed,
            stop_reason=reason,
            algorithm=plan.algorithm,
            facts=answer.facts,
            phases=progress.position.phases,
            settings=settings.stored(),
            sizes={"regions": plan.regions, "islands": plan.islands, "population": plan.population},
            fingerprint=self._fingerprint,
            solution=answer.solution,
            _history=progress.history.table(),
            _migrations=progress.migrations.table(),
        )
        if self._folder:
            run_folder.write_result(self._folder, result)
            run_folder.write_solution(self._folder, problem, answer)
            worthwhile = not around.is_job or result.seconds >= _SHORTEST_REPORTED_JOB
            if worthwhile if settings.output.report is None else settings.output.report:
                image = picture(problem, answer, plan)
                write_bytes(self._folder / "solution.png", image)
                write_bytes(self._folder / "report.html", run_page(result, image))
        return result


def _islands_in(topology: object) -> int | None:
    """A user's own graph implies a count."""
    return 1 + max(map(max, topology)) if isinstance(topology, list | tuple) and topology else None
